"""Kinds of value that the tables of several checks share."""

import unicodedata
from collections.abc import Callable
from typing import Annotated

from pydantic import Field, PlainValidator

from postproc.plugin import BadValue, Name, joined, number, tr, units

Parser = Callable[[object], float]
Names = Annotated[tuple[Name, ...], Field(min_length=1)]


def bounded(least: float, most: float, parse: Parser = number, unit: str = "") -> Parser:
    def read(value: object) -> float:
        if not least <= (size := parse(value)) <= most:
            limits = tr("{least:g} to {most:g}", least=least, most=most)
            span = joined([limits, unit], " ", " ") if unit else limits
            raise BadValue(
                "{value!r} is outside {span}. Check the number and its unit.",
                value=value,
                span=span,
            )
        return size

    return read


def within(least: float, most: float, parse: Parser = number, unit: str = "") -> PlainValidator:
    return PlainValidator(bounded(least, most, parse, unit))


def in_unit(kind: units.Kind, unit: str) -> Parser:
    """Rounded, so that a change of unit cannot carry a value across the end of a range."""
    return lambda value: round(units.quantity(value, kind) / units.unit_size(unit, kind), 9)


def measured(kind: units.Kind, least: float, most: float, unit: str) -> PlainValidator:
    """A quantity, held in `unit`."""
    return within(least, most, in_unit(kind, unit), unit)


def ratio(least: float, most: float) -> PlainValidator:
    """A plain number, or a percentage."""
    percent = tr('(or "{least:g} %" to "{most:g} %")', least=100 * least, most=100 * most)
    return within(least, most, units.ratio, percent)


def per(value: object, example: str) -> tuple[str, str]:
    """The parts of a text such as "0.04 mm/year", before and after the stroke."""
    above, stroke, below = unicodedata.normalize("NFKC", str(value)).rpartition("/")
    if not stroke:
        raise BadValue(
            '{value!r} lacks its unit. Write it like "{example}".', value=value, example=example
        )
    return above.strip(), below.strip()


def per_year(kind: units.Kind, unit: str, example: str) -> Parser:
    """A rate, in `unit` a year."""

    def read(value: object) -> float:
        amount, time = per(value, example)
        years = units.unit_size(time, "time") / units.unit_size("year", "time")
        return round(units.quantity(amount, kind) / units.unit_size(unit, kind) / years, 9)

    return read


def whole(unit: str, example: str) -> Parser:
    """A time, as a whole number of `unit`."""

    def read(value: object) -> float:
        count = in_unit("time", unit)(value)
        if abs(count - round(count)) > 1e-6:
            raise BadValue(
                '{value!r} is not a whole number of {unit}s. Write it like "{example}".',
                value=value,
                unit=unit,
                example=example,
            )
        return round(count)

    return read
