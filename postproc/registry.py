"""Finds readers, checks and outputs through entry points, and imports each only when asked."""

from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any, Literal

from postproc.errors import InputError
from postproc.language import joined

Kind = Literal["readers", "checks", "examiners", "outputs", "viewers"]


def names(kind: Kind) -> list[str]:
    return list(_installed(kind))


def load(kind: Kind, name: str) -> Any:
    found = _installed(kind).get(name, [])
    if not found:
        raise InputError(
            "'{name}' is not among the installed {kind}. Install postproc again.",
            name=name,
            kind=kind,
        )
    if len({entry.value for entry in found}) > 1:
        # Picking one could silently replace a check of the manual with somebody else's.
        raise InputError(
            "Two installed {kind} are named '{name}': {rivals}. Uninstall one.",
            kind=kind,
            name=name,
            rivals=joined((entry.value for entry in found), " and ", "、"),
        )
    try:
        return found[0].load()
    except (ImportError, AttributeError) as error:
        raise InputError(
            "The plugin '{name}' ({target}) does not load: {error}. Reinstall it.",
            name=name,
            target=found[0].value,
            error=error,
        ) from error


@cache
def _installed(kind: Kind) -> dict[str, list[EntryPoint]]:
    by_name: dict[str, list[EntryPoint]] = {}
    for entry in entry_points(group=f"postproc.{kind}"):
        by_name.setdefault(entry.name, []).append(entry)
    return dict(sorted(by_name.items()))
