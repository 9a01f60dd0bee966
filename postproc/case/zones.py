"""Stretches of a member that have sections of their own."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import create_model

from postproc.case.cells import Name
from postproc.case.section import Section
from postproc.case.table import Table, like, positive, word_or
from postproc.errors import CaseError

_ROUNDING = 1e-3  # of the length: a gap, an overlap or an overhang this small is none

_Distance = Annotated[
    float | Literal["start", "end"],
    word_or(("start", "end"), lambda value: positive(value, "length", or_zero=True)),
]
# `from` is no name for an attribute in Python's syntax.
_BOUNDS: dict[str, Any] = {"from": (_Distance, like('"0 m"')), "to": (_Distance, like('"2 m"'))}
_Bounds: Any = create_model("_Bounds", __base__=Table, **_BOUNDS)


class ZoneTable(_Bounds):  # type: ignore[misc]
    section: Name = like('"end"')


class Zone(NamedTuple):
    """In mm from the member's start."""

    begins: float
    ends: float
    name: str  # of its section
    section: Section


def zones_along(
    length: float,
    tables: Sequence[ZoneTable],
    elsewhere: str,
    sections: Mapping[str, Section],
    place: str,
) -> tuple[Zone, ...]:
    """From start to end, with no gaps. Equal neighbours are one."""
    words, near = {"start": 0.0, "end": length}, _ROUNDING * length
    given = []
    for table in tables:
        begins, ends = (words.get(x, x) for x in (getattr(table, "from"), table.to))
        if ends > length + near or ends - begins <= near:
            raise CaseError(
                place,
                "a zone from {begins:,g} to {ends:,g} mm does not fit a member {length:,.7g} mm "
                "long. Measure both from its start, and check the units.",
                begins=begins,
                ends=ends,
                length=length,
            )
        given.append((begins, ends, table.section))
    given.sort()
    for (_, ends, _), (begins, _, _) in pairwise(given):
        if begins < ends - near:
            raise CaseError(
                place,
                "two zones overlap from {begins:,g} mm on. End the first there.",
                begins=begins,
            )
    zones: list[Zone] = []

    def extend(to: float, name: str) -> None:
        reached = zones[-1].ends if zones else 0.0
        if zones and (zones[-1].section == sections[name] or to - reached <= near):
            zones[-1] = zones[-1]._replace(ends=to)
        elif to - reached > near:
            zones.append(Zone(reached, to, name, sections[name]))

    for begins, ends, name in given:
        extend(begins, elsewhere)
        extend(ends, name)
    extend(length, elsewhere)
    return tuple(zones)
