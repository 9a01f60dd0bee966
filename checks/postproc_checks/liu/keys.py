"""Kinds of value that the damage and ageing tables share."""

import unicodedata
from collections.abc import Callable, Mapping
from typing import Annotated, Protocol

from pydantic import Field, PlainValidator

from postproc.plugin import CaseError, Member, Name, number, units, unknown


def within(
    least: float, most: float, parse: Callable[[object], float] = number, unit: str = ""
) -> PlainValidator:
    def validate(value: object) -> float:
        if not least <= (size := parse(value)) <= most:
            span = f"{least:g} to {most:g} {unit}".strip()
            raise ValueError(f"{value} is outside {span}. Check the number and its unit.")
        return size

    return PlainValidator(validate)


def of_kind(kind: units.Kind, unit: str = "") -> Callable[[object], float]:
    """Reads a quantity, in `unit` or else in the inner unit of its kind."""
    return lambda value: units.quantity(value, kind) / (units.unit_size(unit, kind) if unit else 1)


def per(value: object, example: str) -> tuple[str, str]:
    """The parts of a text such as "0.04 mm/year", before and after the stroke."""
    above, stroke, below = unicodedata.normalize("NFKC", str(value)).rpartition("/")
    if not stroke:
        raise ValueError(f'{value!r} lacks its unit. Write it like "{example}".')
    return above.strip(), below.strip()


def _whole_years(value: object) -> float:
    years = of_kind("time", "year")(value)
    if abs(years - round(years)) > 1e-6:
        raise ValueError(f'"{value}" is not a whole number of years. Write it like "50 year".')
    return round(years)


Age = Annotated[int, within(1, 500, _whole_years, "year")]
Members = Annotated[tuple[Name, ...], Field(min_length=1)]
Diameter = Annotated[float, within(4, 80, of_kind("length"), "mm")]


class _NamesMembers(Protocol):
    @property
    def members(self) -> tuple[str, ...] | None: ...


def table_of_each_member(
    check: str, tables: Mapping[str, _NamesMembers], members: Mapping[str, Member]
) -> dict[str, str]:
    """The name of the table that each member is in. A table that names none takes them all."""
    owners: dict[str, str] = {}
    for name, table in tables.items():
        place = f"{check}.{name}.members"
        if not members:
            raise CaseError(f"{check}.{name}", "the case has no members. Add [members.NAME].")
        for member in table.members or members:
            if member not in members:
                raise CaseError(place, unknown("member", member, members))
            if member in owners:
                raise CaseError(
                    place, f"'{member}' is in [{check}.{owners[member]}] already. List it once."
                )
            owners[member] = name
    return owners
