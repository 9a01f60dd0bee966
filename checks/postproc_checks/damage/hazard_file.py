"""Reads a hazard curve or an earthquake catalogue from a CSV file or a workbook."""

from pathlib import Path

import numpy as np

from postproc.plugin import InputError, sheets, tr, tr_in, units
from postproc_checks.damage.hazard import Hazard

_ACCELERATION = {"acceleration", "peakacceleration", "pga", "加速度", "最大加速度"}
_PROBABILITY = {"annualprobability", "annualexceedance", "年超過確率"}
_RETURN_PERIOD = {"returnperiod", "再現期間", "平均再現期間"}
_STRONGEST = 1e5  # mm/s2; about 10 g


def read_hazard(path: Path, period: float | None = None) -> tuple[Hazard, list[str]]:
    """And signs of damage. With the `period` in years that it covers, the file is a catalogue."""
    found, _ = sheets.open_sheets(path, lambda _, row: any(h.name in _ACCELERATION for h in row))
    if len(found) != 1:
        raise InputError(
            "{path}: {count} tables have a column of accelerations. Give one, with headings like "
            "'acceleration (gal), annual probability' or 'year, acceleration (gal)'.",
            path=path,
            count=len(found),
        )
    sheet = found[0]
    rows = list(sheet.rows())
    if len(rows) < 2:
        raise sheet.error(tr("there are fewer than two rows under these headings. Add more."))
    place = sheet.place(rows[-1])
    cut = tr("{place} has no line end, so it may be cut off. If it is whole, add one.", place=place)
    return _hazard(sheet, rows, period), [] if rows[-1].ended else [cut]


def _hazard(sheet: sheets.Sheet, rows: list[sheets.Row], period: float | None) -> Hazard:
    column = _only(sheet, _ACCELERATION, "'acceleration (gal)'")
    size = _unit_size(sheet, column, "acceleration", "gal")
    accelerations = np.array([sheet.required_number(row, column) * size for row in rows])
    for row, acceleration in zip(rows, accelerations, strict=True):
        if not 0 < acceleration <= _STRONGEST:
            raise sheet.error(
                tr("this is not above 0 and within 10 g. Check its unit."), row, column
            )
    if period is not None:
        if any(h.name in _PROBABILITY | _RETURN_PERIOD for h in sheet.headings):
            raise sheet.error(tr("this is a hazard curve, not a catalogue. Remove `period`."))
        return Hazard.of_catalogue(accelerations, period)
    order = np.argsort(accelerations, kind="stable")
    rows, accelerations = [rows[k] for k in order], accelerations[order]
    probabilities = _probabilities(sheet, rows)
    for k in range(1, len(rows)):
        if accelerations[k] == accelerations[k - 1] or probabilities[k] > probabilities[k - 1]:
            problem = tr(
                "each acceleration must come once, and be no likelier than a weaker one. "
                "Give the probability of exceeding it."
            )
            raise sheet.error(problem, rows[k])
    return Hazard(accelerations, np.array(probabilities))


def _probabilities(sheet: sheets.Sheet, rows: list[sheets.Row]) -> list[float]:
    wanted = tr("'annual probability' or 'return period (year)'; or for a catalogue, add `period`")
    column = _only(sheet, _PROBABILITY | _RETURN_PERIOD, wanted)
    values = [sheet.required_number(row, column) for row in rows]
    if sheet.headings[column].name in _RETURN_PERIOD:
        years = _unit_size(sheet, column, "time", "year") / units.unit_size("year", "time")
        values = [1 / (value * years) if value else 0.0 for value in values]  # Eq. 2
    elif sheet.headings[column].unit not in ("", "1/year", "1/年"):
        raise sheet.error(tr("give probabilities as plain numbers, with no unit."), None, column)
    for row, value in zip(rows, values, strict=True):
        if not 0 < value <= 1:
            problem = tr("the annual probability must be above 0 and at most 1. Correct the row.")
            raise sheet.error(problem, row, column)
    return values


def _only(sheet: sheets.Sheet, names: set[str], wanted: str) -> int:
    columns = [k for k, heading in enumerate(sheet.headings) if heading.name in names]
    if len(columns) != 1:
        raise sheet.error(tr("give exactly one column headed {wanted}.", wanted=wanted))
    return columns[0]


def _unit_size(sheet: sheets.Sheet, column: int, kind: units.Kind, example: str) -> float:
    unit = sheet.headings[column].unit
    try:
        return units.unit_size("year" if unit == "年" else unit, kind)
    except ValueError:
        name = tr_in("quantity", "time") if kind == "time" else tr_in("quantity", "acceleration")
        problem = tr(
            "the heading needs a unit of {kind}. Add it, like ({unit}).", kind=name, unit=example
        )
        raise sheet.error(problem, None, column) from None
