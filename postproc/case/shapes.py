"""The keys of each shape of section, and the outline that they give."""

from collections.abc import Collection, Mapping
from functools import lru_cache
from itertools import groupby
from typing import Any, Literal

import numpy as np

from postproc.case.outline import Outline, circle
from postproc.errors import BadValue

Shape = Literal["rectangle", "circle", "hollow_circle", "tee", "i", "box", "polygon"]
Corners = tuple[tuple[float, float], ...]
ROUND = ("circle", "hollow_circle")

_EXAMPLES = {
    "thickness": '"800 mm"',
    "width": '"1 m"',
    "diameter": '"1200 mm"',
    "bore": '"700 mm"',
    "web": '"300 mm"',
    "flange": '"200 mm"',
    "corners": "[[0, 0], [900, 0], [600, 800], [300, 800]]",
}
_FLANGED = "thickness", "width", "web", "flange"
_OF_FACES = "top", "bottom", "bent_bars", "post_installed", "sides"
# What each shape needs, and what else it may have that some other shape may not.
_KEYS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "rectangle": (("thickness", "width"), _OF_FACES),
    "circle": (("diameter",), ("ring",)),
    "hollow_circle": (("diameter", "bore"), ("ring",)),
    "tee": (_FLANGED, _OF_FACES),
    "i": (_FLANGED, ("bottom_flange", "top_width", "bottom_width", *_OF_FACES)),
    "box": (_FLANGED, ("bottom_flange", *_OF_FACES)),
    "polygon": (("corners",), ("holes", *_OF_FACES)),
}
_OF_SOME_SHAPE = {key for keys in _KEYS.values() for some in keys for key in some}
_SIZES = (*_EXAMPLES, "bottom_flange", "top_width", "bottom_width", "holes")


def needed_keys(shape: object, given: Collection[str]) -> dict[str, str]:
    """Each with an example. It refuses the keys of other shapes."""
    if not isinstance(shape, str) or shape not in _KEYS:
        return {}  # the field says so
    needed, optional = _KEYS[shape]
    for key in given:
        if key in _OF_SOME_SHAPE and key not in (*needed, *optional):
            raise BadValue(
                'shape = "{shape}" takes no `{key}`. Remove it, or change `shape`. Its sizes are '
                "{sizes}.",
                shape=shape,
                key=key,
                sizes=", ".join(f"`{name}`" for name in needed),
            )
    return {key: _EXAMPLES[key] for key in needed}


def outline_of(keys: Mapping[str, Any]) -> Outline | None:
    """From a section's validated keys; None where one of them was refused."""
    if any(key not in keys for key in ("shape", *_SIZES)):
        return None
    return _outline(keys["shape"], *(keys[key] for key in _SIZES))


@lru_cache(maxsize=256)
def _outline(shape: str, *values: Any) -> Outline:
    sizes = dict(zip(_SIZES, values, strict=True))
    if shape == "polygon":
        return _polygon(sizes["corners"], sizes["holes"])
    if shape in ROUND:
        _require_less(sizes, "bore", "diameter")
        return Outline.of(*(circle(sizes[key]) for key in ("diameter", "bore") if sizes[key]))
    h, b, web, flange = (sizes[key] for key in _FLANGED)
    if shape == "rectangle":
        return Outline.of(_mirrored((b, 0), (b, h)))
    lower = 0.0 if shape == "tee" else sizes["bottom_flange"] or flange
    if flange + lower >= h:
        raise BadValue("the flanges fill its `thickness`. Check the sizes and their units.")
    if shape == "box":
        if 2 * web >= b:
            raise BadValue("its two webs fill its `width`. Give the thickness of one as `web`.")
        hole = _mirrored((b - 2 * web, lower), (b - 2 * web, h - flange))
        return Outline.of(_mirrored((b, 0), (b, h)), hole)
    for key in ("width", "top_width", "bottom_width"):
        _require_less(sizes, "web", key)
    head, foot = sizes["top_width"] or b, sizes["bottom_width"] or b
    if max(head, foot) != b:
        raise BadValue(
            "`width` is that of the wider flange. Give the narrower one as `top_width` or "
            "`bottom_width`."
        )
    below = [(foot, 0), (foot, lower), (web, lower)] if lower else [(web, 0)]
    return Outline.of(_mirrored(*below, (web, h - flange), (head, h - flange), (head, h)))


def _mirrored(*widths_and_levels: tuple[float, float]) -> list[tuple[float, float]]:
    right = [(width / 2, level) for width, level in widths_and_levels]
    return right + [(-across, level) for across, level in reversed(right)]


def _require_less(sizes: Mapping[str, Any], lower: str, higher: str) -> None:
    if sizes[lower] and sizes[higher] and sizes[lower] >= sizes[higher]:
        raise BadValue(
            "`{lower}` is not less than `{higher}`. Check both.", lower=lower, higher=higher
        )


def _polygon(corners: Corners, holes: tuple[Corners, ...]) -> Outline:
    import shapely

    rings = [[point for point, _ in groupby(ring)] for ring in (corners, *holes)]
    rings = [ring[:-1] if ring[0] == ring[-1] else ring for ring in rings]
    if min(map(len, rings)) < 3 or not shapely.Polygon(rings[0], rings[1:]).is_valid:
        raise BadValue(
            "its outline crosses itself or has no area, or a hole is not inside it. List the "
            "corners in order round the boundary."
        )
    return Outline.of(*map(np.array, rings))
