"""A column's heading, as a name to match and a unit."""

import re
from typing import NamedTuple

from postproc.sheets.text import plain

_BRACKETED = re.compile(r"[(\[〔【]([^()\[\]〔〕【】]*)[)\]〕】]")
# Brackets also hold an end, an axis or a number, which belong to the name.
_PART_OF_NAME = re.compile(r"[ij]端?|[xyz]{1,2}(方向)?|(要素|節点)?\d+", re.IGNORECASE)
_FACTOR = r"(?:[kKM]?N|kgf|tf|tonf|[cm]?m|[kMG]?Pa|rad|deg)\^?[23]?"
_UNIT = re.compile(rf"(?:1/)?{_FACTOR}(?:[-/*·・.]?{_FACTOR}){{0,2}}|m?s|sec|秒|[%μ]")
# SAP2000 and ETABS give every column a word in the row of units.
_IN_A_ROW = re.compile(
    r"Text|Unitless|Yes/No|Radians|Degrees|in|ft|(?i:kip|lb|tonf|kgf|kN|N)(-(in|ft|[cm]?m))?"
)


class Heading(NamedTuple):
    text: str  # as written
    label: str  # without the unit
    unit: str  # "" where there is none

    @property
    def name(self) -> str:
        return fold(self.label)


def fold(text: str) -> str:
    """A name without the differences of case, width and punctuation."""
    return re.sub(r"[\W_]", "", plain(text).casefold())


def heading(text: str, below: str = "") -> Heading:
    """`below` is the column's cell in a row of units."""
    label, units = plain(text), []
    for match in _BRACKETED.finditer(label):
        if not _PART_OF_NAME.fullmatch(match[1].strip()):
            units.append(match[1])
            label = label.replace(match[0], " ")
    # A last word N is as often the axial force as the newton.
    bare = re.fullmatch(r"(.+?)[\s_/]+(\S+)", label)
    if not units and bare and bare[2] != "N":
        for gap in re.finditer(r"[\s_/]+", label):
            if gap.start() and _UNIT.fullmatch(label[gap.end() :]):
                label, units = label[: gap.start()], [label[gap.end() :]]
                break
    units.append(_BRACKETED.sub(r"\1", plain(below)))
    stated = dict.fromkeys(unit.strip() for unit in units if unit.strip() not in ("", "-"))
    # Two units are kept as one that nobody knows, so that neither is ignored.
    return Heading(" ".join(f"{text} {below}".split()), label.strip(), ", ".join(stated))


def is_row_of_units(cells: list[str]) -> bool:
    filled = [plain(cell) for cell in cells if plain(cell) not in ("", "-")]
    return all(
        _UNIT.fullmatch(cell)
        or _IN_A_ROW.fullmatch(cell)
        or ((inner := _BRACKETED.fullmatch(cell)) and not _PART_OF_NAME.fullmatch(inner[1]))
        for cell in filled
    )
