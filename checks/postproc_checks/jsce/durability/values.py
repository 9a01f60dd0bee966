"""Validators for the values of a `[durability.NAME]` table."""

import re
import unicodedata

from pydantic import PlainValidator

from postproc.plugin import number, units


def _within(size: float, value: object, least: float, most: float, unit: str, like: str) -> float:
    if not least <= size <= most:
        span = f"{least:g} to {most:g} {unit}".rstrip()
        raise ValueError(f"{value!r} is outside {span}. Check the number and its unit{like}.")
    return size


def measure(value: object, kind: units.Kind, least: float, most: float, unit: str) -> float:
    """A quantity's size in `unit`."""
    size = round(units.quantity(value, kind) / units.unit_size(unit, kind), 9)
    return _within(size, value, least, most, unit, "")


def measured(kind: units.Kind, least: float, most: float, unit: str) -> PlainValidator:
    return PlainValidator(lambda value: measure(value, kind, least, most, unit))


def ratio(least: float, most: float, example: str) -> PlainValidator:
    like = f", and write it like {example}"
    return PlainValidator(lambda value: _within(units.ratio(value), value, least, most, "", like))


def plain(least: float, most: float) -> PlainValidator:
    return PlainValidator(lambda value: _within(number(value), value, least, most, "", ""))


def celsius(value: object) -> float:
    text = unicodedata.normalize("NFKC", str(value)).strip()
    match = re.fullmatch(r"([+-]?\d+(?:\.\d*)?)\s*(?:°C|degC)", text)
    if match is None:
        raise ValueError(f'{value!r} is not a temperature. Write it like "15 degC".')
    return _within(float(match[1]), value, -10, 60, "degC", "")


def diffusion(value: object) -> float:
    """In cm2/year."""
    area, _, time = unicodedata.normalize("NFKC", str(value)).rpartition("/")
    try:
        per_second = units.quantity(area, "area") / units.unit_size(time, "time")
    except ValueError:
        raise ValueError(
            f'{value!r} is not a diffusion coefficient. Write it like "0.9 cm2/year".'
        ) from None
    size = round(per_second * units.unit_size("year", "time") / 100, 9)
    return _within(size, value, 0.001, 10_000, "cm2/year", "")


def whole_days(value: object) -> int:
    days = measure(value, "time", 1, 365, "day")
    if not days.is_integer():
        raise ValueError(f'{value!r} is not a whole number of days. Write it like "10 day".')
    return int(days)
