"""Fibres of a plane model, which have only a height. Their centroid is zero and their area one."""

import numpy as np
import shapely

from postproc.array_types import Floats
from postproc.results.outlines.rows import steps_of_rows

_SAME = 1e-4
_MISFIT = 0.08  # of the area, as mitred covers leave at the corners of a rectangle
_SLIVER = 0.1  # of the mean width. What is narrower is bars that were not told from concrete
_WIDEST = 8.0  # over the mean width: a wider layer has been given too little depth


def of_layers(heights: Floats, areas: Floats) -> shapely.Polygon | None:
    if depth := _depth_as_a_stack(heights, areas):
        return _polygon(np.array([-depth, depth]) / 2, np.array([1 / depth]))
    starts = np.flatnonzero(np.abs(np.diff(heights, prepend=np.inf)) > _SAME)
    heights, areas = heights[starts], np.add.reduceat(areas, starts)
    depths = np.abs(steps_of_rows(heights[:, None], areas)[:, 0])
    # Lone layers of one height, like the two side covers, are one layer.
    lone = np.isnan(depths)
    _, first, which = np.unique(heights[lone].round(4), return_index=True, return_inverse=True)
    areas = np.append(areas[~lone], np.bincount(which, areas[lone]))
    heights, depths = (np.append(own[~lone], own[lone][first]) for own in (heights, depths))

    stacked = _profile(areas, *_stacked(heights, depths)) if not lone.all() else None
    if stacked and len(stacked[1]) <= 3:
        return _polygon(*stacked)
    if depth := _depth_as_a_rectangle(heights, areas, depths):
        return _polygon(np.array([-depth, depth]) / 2, np.array([1 / depth]))
    return _polygon(*stacked) if stacked else None


def _depth_as_a_stack(heights: Floats, areas: Floats) -> float | None:
    """Of layers that all have one width, however uneven their depths."""
    _, first, which = np.unique(heights.round(4), return_index=True, return_inverse=True)
    areas = np.bincount(which, areas).astype(float)
    below = np.cumsum(areas) - areas / 2 - 0.5
    depth = float(np.ptp(heights) / np.ptp(below))
    return depth if np.abs(heights[first] - depth * below).max() < 2 * _SAME else None


def _stacked(heights: Floats, depths: Floats) -> tuple[Floats, Floats]:
    """A lone layer fills a gap in the others, lies against them, or reaches the nearer face."""
    heights, depths, lone = heights.copy(), depths.copy(), np.isnan(depths)
    bottoms, tops = (heights[~lone] + sign * depths[~lone] / 2 for sign in (-1, 1))
    for layer, height in zip(np.flatnonzero(lone), heights[lone], strict=True):
        below, above = tops[tops < height - _SAME], bottoms[bottoms > height + _SAME]
        if len(below) and len(above) and len(below) + len(above) == len(tops):
            # Its centroid may be off its middle, where it straddles the edge of a flange.
            heights[layer], depths[layer] = (
                (above.min() + below.max()) / 2,
                above.min() - below.max(),
            )
    rest = np.flatnonzero(np.isnan(depths))
    low, high = np.nanmin(heights - depths / 2), np.nanmax(heights + depths / 2)
    for layer in rest[np.argsort(np.abs(heights[rest] - (low + high) / 2))]:
        if (gap := max(heights[layer] - high, low - heights[layer])) > 0:
            depths[layer] = 2 * gap
            low, high = min(low, heights[layer] - gap), max(high, heights[layer] + gap)
    within = np.maximum(2 * np.minimum(high - heights, heights - low), _SAME)
    return heights, np.where(np.isnan(depths), within, depths)


def _widths_at(at: Floats, heights: Floats, areas: Floats, depths: Floats) -> Floats:
    """Summed from the steps in width, since a fine section has thousands of layers."""
    edges = np.concatenate([heights - depths / 2, heights + depths / 2])
    order = np.argsort(edges)
    widths = np.cumsum(np.concatenate([[0], np.append(areas / depths, -areas / depths)[order]]))
    return np.asarray(widths[np.searchsorted(edges[order], at)])


def _profile(areas: Floats, heights: Floats, depths: Floats) -> tuple[Floats, Floats] | None:
    """The heights at which the width changes, and the widths between them."""
    edges = np.sort(np.append(heights - depths / 2, heights + depths / 2))
    edges = edges[np.diff(edges, prepend=-np.inf) > 10 * _SAME]
    widths = _widths_at((edges[1:] + edges[:-1]) / 2, heights, areas, depths)
    relative = widths * np.ptp(edges)
    solid = np.flatnonzero(relative > _SLIVER)
    if not len(solid) or np.diff(solid).max(initial=1) > 1 or relative.max() > _WIDEST:
        return None
    edges, widths = edges[solid[0] : solid[-1] + 2], widths[solid]
    changes = np.abs(np.diff(widths, prepend=0)) > 2e-3 * widths
    edges, widths = edges[np.append(changes, True)], widths[changes]
    return (edges, widths) if abs(np.diff(edges) @ widths - 1) < _MISFIT / 2 else None


def _depth_as_a_rectangle(heights: Floats, areas: Floats, depths: Floats) -> float | None:
    """From the second moment, with each lone layer as wide as the others leave room for."""
    lone, depths = np.isnan(depths), depths.copy()
    taken = _widths_at(heights[lone] * (1 + 0.02), heights[~lone], areas[~lone], depths[~lone])
    depth = max(float(np.sqrt(12 * areas @ heights**2)), 2.001 * np.abs(heights).max())
    for _ in range(30):
        room = np.maximum(depth - 2 * np.abs(heights[lone]), _SAME)
        depths[lone] = np.minimum(areas[lone] / np.maximum(1 / depth - taken, _SAME), room)
        depth = float(np.sqrt(areas @ (12 * heights**2 + depths**2)))
    at = np.linspace(-1, 1, 1000) * depth
    misfit = np.abs(_widths_at(at, heights, areas, depths) - (np.abs(at) < depth / 2) / depth)
    return depth if misfit.mean() * 2 * depth < _MISFIT else None


def _polygon(edges: Floats, widths: Floats) -> shapely.Polygon:
    side = np.column_stack([np.repeat(edges, 2)[1:-1], np.repeat(widths, 2) / 2])
    return shapely.Polygon(np.concatenate([side, side[::-1] * [1, -1]]))
