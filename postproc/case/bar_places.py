"""Where each main bar of a section lies, and which of them a face has in tension."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from postproc.array_types import Floats
from postproc.case.outline import Outline, circle
from postproc.case.reinforcement import Bars

_SMEARED = 12  # the places that stand for bars whose number is not given
_NEAR_THE_FACE = 0.55  # of the outermost bars' lever
_QUADRANT_LEVER = 2 * np.sqrt(2) / np.pi  # of a quarter of a ring, over its radius


class Places(NamedTuple):
    points: Floats  # (bars, 2), as those of the outline
    areas: Floats


def gathered(parts: Sequence[Places]) -> Places:
    points = np.concatenate([np.empty((0, 2)), *(part.points for part in parts)])
    areas = np.concatenate([np.empty(0), *(part.areas for part in parts)])
    return Places(points[areas > 0], areas[areas > 0])


def sharing(points: Floats, area: float) -> Places:
    return Places(points, np.full(len(points), area / max(len(points), 1)))


def in_ring(ring: Bars, diameter: float) -> Places:
    return sharing(circle(diameter - 2 * ring.depth, ring.count or 3 * _SMEARED), ring.area)


def in_row(layer: Bars, sign: int, outline: Outline, inset: float) -> Places:
    """Evenly across the concrete at their level, with the outermost `inset` from its sides."""
    level = sign * (outline.size[1] / 2 - layer.depth)
    chords = outline.chords(level)
    lengths, parts = np.diff(chords)[:, 0], []
    for chord, length in zip(chords, lengths, strict=True):
        share = length / lengths.sum()
        count = max(round((layer.count or 0) * share), 1)
        spread = _spread(count) if layer.count else _spread(2 * _SMEARED + 1)[1::2]
        across = chord.mean() + spread * max(length / 2 - inset, 0)
        parts.append(sharing(_at_level(across, level), layer.area * share))
    return gathered(parts)


def round_a_rectangle(top: Bars, bottom: Bars, sides: Bars, size: Floats) -> Iterator[Places]:
    """A corner bar is in `sides` and in its face's layer too, and counts once.

    Where the number of bars is not given, as many as can be are taken to be corner bars, and the
    rest to lie at the middle of their face.
    """
    reach, left = size[0] / 2 - sides.depth, sides.area
    for sign, face in ((1, top), (-1, bottom)):
        for layer in face.layers:
            level, count = sign * (size[1] / 2 - layer.depth), layer.count
            corner = min(layer.area / 2, sides.area / max(sides.count or 2, 2))
            if count:
                yield sharing(_at_level(reach * _spread(count), level), layer.area)
                corner = layer.area / count if count > 1 else 0.0
            else:
                areas = np.array([corner, layer.area - 2 * corner, corner])
                yield Places(_at_level(reach * _spread(3), level), areas)
            left -= corner
    if left > 1e-6 * sides.area:
        high, low = size[1] / 2 - top.layers[0].depth, bottom.layers[0].depth - size[1] / 2
        levels = np.linspace(low, high, max(sides.count or 3, 3))[1:-1]
        for across in (-reach, reach):
            yield sharing(_at_level(levels, across)[:, ::-1], left)


def near_face(places: Places, sign: int, thickness: float) -> tuple[float, float]:
    """The area of a face's tension bars, and the depth from it to their centre."""
    levers = sign * places.points[:, 1]
    if levers.max() < 0:
        return 0.0, thickness / 2 + float(levers.max())
    own = levers >= _NEAR_THE_FACE * levers.max()
    lever = np.average(levers[own], weights=places.areas[own])
    return float(places.areas[own].sum()), thickness / 2 - float(lever)


def in_quadrant(places: Places) -> tuple[float, float]:
    """The area of the bars in a circle's weakest quarter, and their lever from its centre."""
    angles, radii = np.arctan2(*places.points.T), np.hypot(*places.points.T)
    # Each bar is smeared over its share of the turn, so that an even ring gives just a quarter.
    rings = np.round(radii / radii.max() * 20)
    arcs = 2 * np.pi / np.maximum((rings[:, None] == rings).sum(axis=1), 4)
    ways = np.linspace(0, 2 * np.pi, 72, endpoint=False)[:, None]
    apart = np.abs((angles - ways + np.pi) % (2 * np.pi) - np.pi)
    within = places.areas * np.clip((np.pi / 4 - apart) / arcs + 0.5, 0, 1)
    weakest = within[(within @ radii).argmin()]
    radius = weakest @ radii / weakest.sum() if weakest.any() else radii.min()
    return float(weakest.sum()), float(_QUADRANT_LEVER * radius)


def _spread(count: int) -> Floats:
    return np.linspace(-1, 1, count) if count > 1 else np.zeros(1)


def _at_level(across: Floats, level: float) -> Floats:
    return np.column_stack([across, np.full(len(across), level)])
