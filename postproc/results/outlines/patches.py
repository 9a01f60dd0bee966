"""Patches that are no rectangles: sectors of a ring, and quadrilaterals."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from postproc.array_types import Floats

Patch = tuple[slice, shapely.Polygon]  # its fibres, and what they fill

_EQUAL = 1e-3
_ARC_STEP = np.radians(7.5)
_OFF_GRID = 0.05  # of a cell's size, and of its area


def sectors(places: Floats, areas: Floats) -> Iterator[Patch]:
    """Each row of equal cells that turns evenly."""
    points = places @ [1, 1j]
    moves = np.diff(points)
    with np.errstate(all="ignore"):
        turns = moves[1:] / moves[:-1]
    equal = np.abs(np.diff(areas)) < _EQUAL * areas[1:]
    angles = np.abs(np.angle(turns))
    bends = (
        equal[1:]
        & equal[:-1]
        & (np.abs(np.abs(turns) - 1) < _EQUAL)
        & (angles > 0.01)
        & (angles < 1.6)
    )
    for first, last in np.flatnonzero(np.diff(bends, prepend=False, append=False)).reshape(-1, 2):
        own, turn = slice(first, last + 2), turns[first:last].mean()
        if np.abs(turns[first:last] - turn).max() > 10 * _EQUAL:
            continue
        arm, angle = moves[first] / (turn - 1), float(np.angle(turn))
        centroid = middle = abs(arm) / np.sinc(angle / 2 / np.pi)
        for _ in range(60):  # a ring's centroid lies beyond its middle
            depth = min(areas[first] / abs(angle) / middle, 2 * middle)
            middle = centroid - depth**2 / (12 * middle)
        count = own.stop - own.start
        steps = np.linspace(
            -0.5, count - 0.5, 1 + int(np.ceil(count * abs(angle) / _ARC_STEP - 0.01))
        )
        arc = arm / abs(arm) * np.exp(1j * angle * steps)
        inner = arc[::-1] * max(middle - depth / 2, 0)
        ring = points[first] - arm + np.append(arc * (middle + depth / 2), inner)
        yield own, shapely.make_valid(shapely.Polygon(np.column_stack([ring.real, ring.imag])))


def quadrilaterals(places: Floats, areas: Floats, steps: Floats) -> Iterator[Patch]:
    """Each set of rows that follow one another on a grid."""
    starts = np.flatnonzero(np.append(True, (np.diff(steps, axis=0) != 0).any(axis=1))).tolist()
    rows = list(pairwise([*starts, len(areas)]))
    while rows:
        (first, last), found = rows.pop(0), None
        width = last - first
        while width > 1 and rows and rows[0][1] - rows[0][0] == width:
            own = slice(first, rows[0][1])
            if (corners := _corners(places[own], areas[own], width)) is None:
                break
            found = own, shapely.Polygon(corners)
            rows.pop(0)
        if found and found[1].is_valid:
            yield found


def _corners(places: Floats, areas: Floats, width: int) -> Floats | None:
    height = len(areas) // width
    s, t = (
        own.ravel() for own in np.meshgrid(*((np.arange(n) + 0.5) / n for n in (width, height)))
    )
    shares = np.column_stack([(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t])
    i, j, k, m = corners = np.linalg.lstsq(shares, places, rcond=None)[0]
    along = np.outer(1 - t, j - i) + np.outer(t, k - m)
    across = np.outer(1 - s, m - i) + np.outer(s, k - j)
    due = np.abs(along[:, 0] * across[:, 1] - along[:, 1] * across[:, 0]) / len(areas)
    off = np.linalg.norm(shares @ corners - places, axis=1) / np.sqrt(areas)
    return corners if max(off.max(), np.abs(due / areas - 1).max()) < _OFF_GRID else None
