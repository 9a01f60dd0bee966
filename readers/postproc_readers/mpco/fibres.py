"""A beam's fibre section. The file has only the tags of its materials."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from postproc.plugin import Fibres, Floats, Ints

_MOST_BARS = 0.08  # of the area, for one material


def beam_fibres(
    table: Floats, materials: Ints | None, dimensions: int, uses: Sequence[tuple[int, float]]
) -> Fibres:
    """A material is bars if there is little of it, and all of that lies within the rest."""
    places, areas = table[:, :2] * [1, dimensions - 2], table[:, 2]
    cells, none = np.array(sorted({row for row, _ in uses})), np.zeros(len(table), bool)
    fibres = Fibres(cells, places, areas, none, np.full(len(table), np.nan), np.array(uses))
    if materials is None or materials.shape != areas.shape:
        return fibres
    _, which = np.unique(materials, return_inverse=True)
    slight = (np.bincount(which, np.abs(areas)) < _MOST_BARS * areas.sum())[which]
    # A thin cover is slight too, and shows by reaching beyond the rest.
    while slight.any() and (outline := replace(fibres, is_bar=slight).outline):
        outside = slight & ~outline.holds(places)
        if not outside.any():
            return replace(fibres, is_bar=slight & (areas > 0))
        farthest = np.where(outside, np.abs(places - outline.middle).max(axis=1), 0).argmax()
        slight &= which != which[farthest]
    return fibres
