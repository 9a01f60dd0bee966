"""Reinforcing bars by name: D25 of JIS G 3112, #8 of ASTM A615, or φ25 for any diameter."""

import math
import re
from typing import NamedTuple

from postproc import units
from postproc.errors import BadValue, unknown
from postproc.language import joined, tr
from postproc.sheets.text import plain

# Nominal diameter in mm, and nominal area in mm2.
_SIZES = {
    "D10": (9.53, 71.33),
    "D13": (12.7, 126.7),
    "D16": (15.9, 198.6),
    "D19": (19.1, 286.5),
    "D22": (22.2, 387.1),
    "D25": (25.4, 506.7),
    "D29": (28.6, 642.4),
    "D32": (31.8, 794.2),
    "D35": (34.9, 956.6),
    "D38": (38.1, 1140.0),
    "D41": (41.3, 1340.0),
    "D51": (50.8, 2027.0),
}
# Likewise, in inches and square inches.
_US_SIZES = {
    "#3": (0.375, 0.11),
    "#4": (0.5, 0.20),
    "#5": (0.625, 0.31),
    "#6": (0.75, 0.44),
    "#7": (0.875, 0.60),
    "#8": (1.0, 0.79),
    "#9": (1.128, 1.00),
    "#10": (1.27, 1.27),
    "#11": (1.41, 1.56),
    "#14": (1.693, 2.25),
    "#18": (2.257, 4.00),
}
_SIZES |= {name: (d * 25.4, area * 25.4**2) for name, (d, area) in _US_SIZES.items()}
_SIZES |= {f"φ{d}": (float(d), math.pi * d**2 / 4) for d in range(4, 61)}
# The least yield strength in MPa.
_GRADES = {
    "SR235": 235.0,
    "SR295": 295.0,
    "SD295": 295.0,
    "SD295A": 295.0,
    "SD295B": 295.0,
    "SD345": 345.0,
    "SD390": 390.0,
    "SD490": 490.0,
    **{f"GRADE{ksi}": ksi * units.KSI for ksi in (40, 60, 75, 80, 100)},
}
_WIDEST_SPACING = 2000.0
# A count after the size needs its 本: in D25-150, the number is a spacing to some.
_CALLOUT = re.compile(
    r"(?:(?P<before>[1-9]\d{0,3})本?(?:[-x×]|(?=[#φø⌀])))?(?P<mark>[d#φø⌀])(?P<size>\d+)"
    r"(?:[-x×](?P<after>[1-9]\d{0,3})本)?"
    r"(?:-?(?:@|ctc)(?P<spacing>\d+(?:\.\d+)?)(?P<unit>[cm]?m|in|inch|\")?)?"
)


class Callout(NamedTuple):
    """Bars as a drawing names them."""

    diameter: float
    area: float  # of one bar
    number: int | None  # of bars
    spacing: float | None


def callout(value: object) -> Callout:
    # Only spaces between two digits mean something.
    match = _CALLOUT.fullmatch(re.sub(r"(?<!\d)\s|\s(?!\d)", "", plain(str(value)).lower()))
    if match is None or (match["before"] and match["after"]):
        raise BadValue(
            '{value!r} does not name bars. Write it like "D25@150" or "6-D25".', value=value
        )
    size = {"d": "D", "#": "#"}.get(match["mark"], "φ") + match["size"]
    if size not in _SIZES:
        alike = [name for name in _SIZES if name[0] == size[0]]
        raise ValueError(
            joined([unknown("bar size", size, alike), tr("For any other, give `area`.")])
        )
    diameter, area = _SIZES[size]
    spacing = None
    if match["spacing"]:
        if size in _US_SIZES and not match["unit"]:
            raise BadValue('"{value}" needs the unit of its spacing, like "#8@6in".', value=value)
        unit = "in" if match["unit"] == '"' else match["unit"] or "mm"
        spacing = float(match["spacing"]) * units.unit_size(unit, "length")
        if not diameter < spacing <= _WIDEST_SPACING:
            raise BadValue(
                '"{value}" puts bars {diameter:g} mm thick {spacing:g} mm apart. Write the '
                "spacing in mm.",
                value=value,
                diameter=diameter,
                spacing=spacing,
            )
    count = match["before"] or match["after"]
    return Callout(diameter, area, int(count) if count else None, spacing)


def of_area(area: float, in_inches: bool) -> str | None:
    """The name of the US or the JIS bar with this area, if there is one."""
    own = (name for name in _SIZES if name.startswith("#" if in_inches else "D"))
    return next((name for name in own if abs(_SIZES[name][1] - area) < 1e-3 * area), None)


def yield_strength(value: object) -> float | None:
    """That of a grade such as SD345; None for what is not written as a grade."""
    name = re.sub(r"[\s-]", "", plain(str(value)).upper())
    if not name.startswith(("SD", "SR", "GRADE")):
        return None
    if name not in _GRADES:
        remedy = tr('For any other, give the strength, like "345 MPa".')
        raise ValueError(joined([unknown("grade", name, _GRADES), remedy]))
    return _GRADES[name]
