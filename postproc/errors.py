"""The error that users see, and helpers for wording it."""

from collections.abc import Iterable
from difflib import get_close_matches
from functools import reduce

from postproc.language import joined, reworded, tr

# Listed for the catalogue, in which `reason` looks up what the system says.
_SYSTEM_REASONS = (
    *(tr("No such file or directory"), tr("Is a directory"), tr("Not a directory")),
    *(tr("Permission denied"), tr("Read-only file system"), tr("No space left on device")),
    *(tr("File exists"), tr("File name too long")),
)


class Worded(Exception):
    """An error whose message and values are taken as by `tr`."""

    def __init__(self, message: object = "", /, *more: object, **values: object) -> None:
        super().__init__(tr(message, **values) if isinstance(message, str) else message, *more)


class InputError(Worded):
    """Input that cannot be used. The message names the file, the place and the remedy."""


class CaseError(InputError):
    """A fault at a place in the case. The caller that knows the case's file adds its name."""

    def __init__(self, place: str, problem: object, /, **values: object) -> None:
        super().__init__(at(place, Worded(problem, **values)))

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), ("", *self.args)


class BadValue(Worded, ValueError):
    """A refused value. The caller that knows its place adds that."""


def at(place: object, problem: object) -> str:
    """A message or an error, after the file or the key that it is about."""
    return joined([place, problem] if place else [problem], ": ", "：")


def listed(items: Iterable[object], most: int = 20) -> str:
    words = list(items)
    shown = joined(words[:most], ", ", ", ") if words else tr("none")
    more = len(words) - most
    return tr("{shown} and {n} more", shown=shown, n=more) if more > 0 else shown


def either(choices: Iterable[str]) -> str:
    return reduce(lambda one, other: tr("{one} or {other}", one=one, other=other), choices)


def reason(error: OSError) -> str:
    return tr(error.strerror) if error.strerror else at("", error)


def unexpected(error: Exception) -> str:
    return at(type(error).__name__, error)


def counted(count: int, noun: str) -> str:
    """`noun` is a message, in the singular."""
    one = tr("{count:,} {noun}", count=count, noun=tr(noun))
    return one if count == 1 else reworded(one, f"{one}s")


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
