"""The error that users see, and helpers for wording it."""

from collections.abc import Iterable
from difflib import get_close_matches

from postproc.language import in_language, joined, say, tr


class InputError(Exception):
    """Input that cannot be used. The message names the file, the place and the remedy.

    A message and its values are taken as by `tr`.
    """

    def __init__(self, message: object = "", /, *more: object, **values: object) -> None:
        super().__init__(tr(message, **values) if isinstance(message, str) else message, *more)


class CaseError(InputError):
    """A fault at a place in the case. The caller that knows the case's file adds its name."""

    def __init__(self, place: str, problem: str, /, **values: object) -> None:
        super().__init__(at(place, tr(problem, **values)))


def at(place: object, problem: object) -> str:
    """A message or an error, after the file or the key that it is about."""
    return joined([place, problem] if place else [problem], ": ", "：")


def listed(items: Iterable[object], most: int = 20) -> str:
    words = list(items)
    shown = joined(words[:most], ", ", ", ") if words else tr("none")
    return (
        shown
        if len(words) <= most
        else tr("{shown} and {n} more", shown=shown, n=len(words) - most)
    )


def counted(count: int, noun: str) -> str:
    """`noun` is a message, in the singular."""
    one = tr("{count:,} {noun}", count=count, noun=tr(noun))
    return one if count == 1 else say(f"{one}s", in_language(one, "ja"))


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """Say that a name is unknown, with the nearest known one and the choices."""
    choices = list(known)
    by_lower_case = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(name.lower(), by_lower_case, n=1)
    hints = [tr("Did you mean '{name}'?", name=by_lower_case[one]) for one in nearest]
    problem = tr("unknown {kind} '{name}'.", kind=tr(kind), name=name)
    return joined(
        [problem, *hints, tr("Known {kind}s: {all}.", kind=tr(kind), all=listed(choices))]
    )
