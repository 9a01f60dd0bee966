"""Converts from the unit in a heading to the case's units."""

import math
import re
import unicodedata
from contextlib import suppress

from postproc.plugin import ROLES, Source, sheets, tr, units

_SECONDS = {"": 1.0, "s": 1.0, "sec": 1.0, "秒": 1.0, "ms": 1e-3, "msec": 1e-3}
# Solvers print units in capitals, so they are matched in any case.
_FORCES = {"kn": "kN", "mn": "MN", "n": "N", "kgf": "kgf", "tonf": "tf", "tf": "tf"}
_FORCES |= {"kips": "kip", "kip": "kip", "lbf": "lbf", "lb": "lbf"}
_STRESSES = {"kpa": "kPa", "mpa": "MPa", "gpa": "GPa", "pa": "Pa"}
_STRESS = (1, -2)  # its powers of force and length
_LENGTHS = ("mm", "cm", "m", "in", "ft")
_UNITS_IN_TITLE = re.compile(r"(?:単位|\bunits?\b).*|[(\[][^)\]]*", re.IGNORECASE)
_FACTOR = re.compile(
    rf"([-/*·・.×]?)({'|'.join([*_FORCES, *_STRESSES, *_LENGTHS])}|rad|1)\^?(-?[1-3])?"
)


def seconds_per_unit(sheet: sheets.Sheet, column: int) -> float:
    unit = sheet.headings[column].unit
    if unit.lower() not in _SECONDS:
        raise sheet.error(
            tr("'{unit}' is not a unit of time. Use s or ms.", unit=unit), column=column
        )
    return _SECONDS[unit.lower()]


def scale_of_coordinate(sheet: sheets.Sheet, column: int, source: Source) -> float:
    return _scale(sheet, column, sheet.headings[column].unit, (0, 1), None, source)


def scale_of(sheet: sheets.Sheet, column: int, unit: str, field: str, source: Source) -> float:
    """What to multiply a column by, to have it in the unit that the case gives its field."""
    role = ROLES.get(field)
    powers = (role.force_power, role.length_power) if role else (0, 0)
    reading_it = [name for name in ROLES if source.fields.get(name, name).lstrip("-") == field]
    stated = source.units.get(reading_it[0]) if reading_it else None
    scale = _scale(sheet, column, unit, powers, stated, source)
    if field == "axial_force" and unit.upper() == "N" and scale != 1:
        problem = tr(
            '(N) could be the newton or the symbol of the axial force. Set force_unit = "N", or '
            "correct the heading."
        )
        raise sheet.error(problem, column=column)
    return scale


def _scale(
    sheet: sheets.Sheet,
    column: int,
    unit: str,
    powers: tuple[int, int],
    stated: float | None,
    source: Source,
) -> float:
    """`stated` is the size of the field's own unit, where `results.units` gives one."""
    if not unit:
        if stated is None:
            _refuse_other_units_in_titles(sheet, column, powers, source)
        return 1.0
    size, found = _parsed(unit)
    if found != powers:
        problem = tr(
            "'{unit}' is not a unit that this column can have. Write one like ({example}), or none "
            "for the units in [results].",
            unit=unit,
            example=_example(powers),
        )
        raise sheet.error(problem, column=column)
    if (size, found) == _parsed("%") and sheet.hides_percent:
        problem = tr(
            "this workbook has cells formatted as percentages, so 1 % could be stored as 1 or as "
            "0.01. Give plain strains, and take (%) out of the heading."
        )
        raise sheet.error(problem, column=column)
    # With no `force_unit`, a check that needs this field asks for it.
    return size / (stated or source.size_of(*powers) or size)


def _refuse_other_units_in_titles(
    sheet: sheets.Sheet, column: int, powers: tuple[int, int], source: Source
) -> None:
    """A title does not say which columns its units are for, so they are never applied."""
    used = {
        (1, 0): powers[0] and source.force_unit,
        (0, 1): powers[1] and source.length_unit,
        _STRESS: powers == _STRESS and source.size_of(*_STRESS),
    }
    for title in sheet.title_rows:
        text = " ".join(_UNITS_IN_TITLE.findall(unicodedata.normalize("NFKC", title)))
        # A length that follows a number, as in (H = 5 m), is no statement of units.
        words = re.findall(r"(?<![\da-zA-Z])(?<!\d )[a-zA-Z]+", text)
        stated = [_parsed(word) for word in words if word not in ("M", "n", "in")]
        for dimension, size in used.items():
            sizes = {each for each, found in stated if found == dimension}
            if size and not all(math.isclose(each, size) for each in sizes):
                problem = tr(
                    "the title '{title}' names other units than [results] does. Write this "
                    "column's unit in its heading.",
                    title=title,
                )
                raise sheet.error(problem, column=column)


def _parsed(unit: str) -> tuple[float, tuple[int, int] | None]:
    """The size in N and mm, and the powers of force and length."""
    text = re.sub(r"\s", "", unit.lower())
    with suppress(ValueError):
        return units.field_unit_size(text, 0, 0), (0, 0)
    size, force, length, position, below = 1.0, 0, 0, 0, False
    while position < len(text):
        match = _FACTOR.match(text, position)
        if match is None or position > 20:
            return size, None
        mark, name, exponent = match.groups()
        below = below or mark == "/"
        power = int(exponent or 1) * (-1 if below else 1)
        if name in _FORCES:
            size *= units.unit_size(_FORCES[name], "force") ** power
            force += power
        elif name in _STRESSES:
            size *= units.unit_size(_STRESSES[name], "stress") ** power
            force, length = force + power, length - 2 * power
        elif name in _LENGTHS:
            size *= units.unit_size(name, "length") ** power
            length += power
        position = match.end()
    return size, (force, length)


def _example(powers: tuple[int, int]) -> str:
    force, length = powers
    if force:
        return "kN" + {1: "·m", 0: "", -1: "/m", -2: "/m2"}[length]
    return {1: "m", 0: "μ", -1: "1/m"}[length]
