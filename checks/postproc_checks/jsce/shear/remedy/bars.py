"""Sections with other shear bars, and bars that can be ordered."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import Any, Literal, NamedTuple

from postproc.plugin import PostInstalled, Section, Stirrups, tr

Kind = Literal["stirrups", "post_installed"]

ANCHORAGE = 110.0  # assumed for post-installed bars: five diameters of the largest on offer
NEW_STEEL = 345.0
_INCH = 25.4
_JIS = ("D10", "D13", "D16", "D19", "D22", "D25", "D29")
_US = ("#3", "#4", "#5", "#6", "#7", "#8", "#9")
_STIFF, _MOST_TRIED = (*_JIS[5:], *_US[5:]), 20
_DRILLED = slice(1, 5)
_WIDEST, _CLOSEST, _LEGS_APART, _LEGS_CLOSEST = 300.0, 75.0, 600.0, 100.0


class Order(NamedTuple):
    ratio: float
    keys: dict[str, Any]  # as a case has them
    text: str


def web_of(section: Section) -> float:
    return min(section.in_shear("top").width, section.in_shear("bottom").width)


def ratio_of(section: Section, kind: Kind) -> float:
    bars: Stirrups | None = getattr(section, kind)
    return bars.area / (bars.spacing * web_of(section)) if bars else 0.0


def with_ratio(section: Section, kind: Kind, ratio: float) -> Section:
    """Upright bars in place of those of this kind, unless it has more already."""
    if ratio <= ratio_of(section, kind):
        return section
    amount = {"area": ratio * web_of(section) * 100, "spacing": 100.0, "angle": 90.0}
    bars: Stirrups | None = getattr(section, kind)
    if bars is None and kind == "post_installed":
        bars = PostInstalled.model_construct(anchorage=ANCHORAGE, steel=NEW_STEEL)
    bars = (bars or Stirrups.model_construct()).model_copy(update=amount)
    return section.model_copy(update={kind: bars})


def orders(section: Section, kind: Kind, ratio: float, in_a_plate: bool) -> list[Order]:
    """Those that give the ratio or more, the lightest first."""
    in_inches, web = _has_us_bars(section), web_of(section)
    sizes = (_US if in_inches else _JIS)[_DRILLED if kind == "post_installed" else slice(None)]
    unit, step, suffix = (_INCH, 1, "in") if in_inches else (1.0, 25, "")
    depth = min(section.in_shear(face).effective_depth for face in ("top", "bottom"))
    widest = max(min(depth / 2, _WIDEST), _CLOSEST + step * unit)
    spacings = range(int(widest / unit) // step * step, int(_CLOSEST / unit) - 1, -step)
    found = []
    for size, spacing, (count, keys, legs) in product(
        sizes, spacings, list(_legs(section, kind, in_a_plate, in_inches))
    ):
        if (own := count * _area(size) / (spacing * unit * web)) >= ratio:
            name = f"{size}@{spacing}{suffix}"
            # Of those within a few percent, one that bends easily, with the fewest pieces to fix.
            rank = int(math.log(own / ratio) / 0.03), size in _STIFF, count / spacing, own
            found.append((rank, own, name, keys, legs))
    return [
        Order(own, {"bars": name, **keys}, tr("{bars}, {legs}", bars=name, legs=legs))
        for _, own, name, keys, legs in sorted(found, key=lambda one: one[0])[:_MOST_TRIED]
    ]


def in_each_face(section: Section, area_per_mm: float) -> str | None:
    """The lightest main bars that give this much."""
    in_inches = _has_us_bars(section)
    unit, suffix = (_INCH, "in") if in_inches else (1.0, "")
    spacings = range(4, 13) if in_inches else range(100, 301, 25)
    areas = {
        f"{size}@{spacing}{suffix}": _area(size) / (spacing * unit)
        for size, spacing in product((_US if in_inches else _JIS)[1:], spacings)
    }
    enough = (name for name, area in areas.items() if area >= area_per_mm)
    return min(enough, key=areas.__getitem__, default=None)


def _legs(
    section: Section, kind: Kind, in_a_plate: bool, in_inches: bool
) -> Iterator[tuple[float, dict[str, Any], str]]:
    web = web_of(section)
    if in_a_plate:
        unit, name = (_INCH, "in") if in_inches else (1.0, "mm")
        for apart in (8, 12, 16, 24) if in_inches else (200, 250, 300, 400, 500, 600):
            text = f"{apart} {name}"
            yield web / (apart * unit), {"leg_spacing": text}, tr("legs {gap} apart", gap=text)
        return
    drilled = kind == "post_installed"
    fewest = max(math.ceil(web / _LEGS_APART), 1) if drilled else math.ceil(web / _LEGS_APART) + 1
    counts = range(fewest, max(min(fewest + 2, int(web / _LEGS_CLOSEST)), fewest) + 1)
    if not drilled and (section.is_round or section.shape == "box"):
        counts = range(2, 5, 2) if section.is_round else range(4, 5)  # whole hoops
    for count in counts:
        text = tr("{count} to a row", count=count) if drilled else tr("{count} legs", count=count)
        yield count, {"legs": count}, text


@cache
def _area(size: str) -> float:
    return Stirrups.model_validate({"bars": f"{size}@6in", "legs": 1}).across(1000).area


def _has_us_bars(section: Section) -> bool:
    """Their areas are whole hundredths of a square inch."""
    groups = (*section.top.layers, *section.bars, *(section.ring.layers if section.ring else ()))
    areas = [one.bars.area / _INCH**2 for one in (*groups, section.stirrups) if one and one.bars]
    return any(abs(area - round(area, 2)) < 1e-9 for area in areas)
