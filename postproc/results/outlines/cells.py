"""Fibres with two coordinates. Their centroid is zero and their area one."""

import numpy as np
import shapely
from shapely import Geometry

from postproc.array_types import Floats
from postproc.results.outlines.patches import quadrilaterals, sectors
from postproc.results.outlines.rows import steps_of_rows

_EXACT = 2e-3  # the share of the area that cells may overlap and still be the model's own
_MISFIT = 0.06  # as mitred covers leave at the corners of a rectangle
_MOST_LONE = 40  # more cells in no row are a free mesh
_MOST_SIZES = 5  # of cells, in rectangular patches
_FEWEST_FREE = 20


def of_cells(places: Floats, areas: Floats) -> Geometry | None:
    steps = steps_of_rows(places, areas)
    patches = list(sectors(places, areas))
    tapers = len(np.unique(np.log(areas).round(3))) > _MOST_SIZES
    if not patches and (tapers or not _is_square_set(steps[~np.isnan(steps[:, 0])])):
        patches = list(quadrilaterals(places, areas, steps))
    rest = np.ones(len(areas), bool)
    for cells, _ in patches:
        rest[cells] = False
    # A pair may have been made of a patch's last cell and the one after it.
    steps[rest] = steps_of_rows(places[rest], areas[rest]) if patches else steps[rest]
    lone = int(np.isnan(steps[rest, 0]).sum())
    if lone < len(areas) and lone <= _MOST_LONE:
        own = steps[rest]
        shape = _tiled(places[rest], areas[rest], own, [polygon for _, polygon in patches])
        steps[rest] = own
        if abs(shape.area - 1) < _EXACT and not patches and _is_square_set(steps):
            return shape
        steps = np.where(np.isnan(steps), np.outer(np.sqrt(areas), [1, 0]), steps)
        if rectangle := _as_a_rectangle(shape, places, areas, steps):
            return rectangle
        if abs(shape.area - 1) < _MISFIT / 2 and lone < len(areas) / 4:
            return _smoothed(
                shape,
                float(np.sqrt(np.median(areas)))
                if rest.any() and not _is_square_set(own)
                else 0.02,
            )
    if len(areas) < _FEWEST_FREE or (free := _around_centres(places, areas)) is None:
        return None
    return _as_a_rectangle(free, places, areas, np.outer(np.sqrt(areas), [1, 0])) or free


def _is_square_set(steps: Floats) -> bool:
    return bool((np.abs(steps).min(axis=1) < 1e-4).all())


def _sides(areas: Floats, steps: Floats) -> Floats:
    """Of each cell, taken as a rectangle: (cells, 2, 2), along its row and across it."""
    across = steps[:, ::-1] * [-1, 1] * (areas / (steps**2).sum(axis=1))[:, None]
    return np.stack([steps, across], axis=1)


def _rectangles(places: Floats, areas: Floats, steps: Floats) -> np.ndarray:
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / 2 @ _sides(areas, steps)
    return np.asarray(shapely.polygons(places[:, None] + corners))


def _tiled(places: Floats, areas: Floats, steps: Floats, patches: list[Geometry]) -> Geometry:
    """Fills in the steps of lone cells, each of which lies against the nearest of the others."""
    if not len(areas):
        return _joined(patches)
    known = ~np.isnan(steps[:, 0])
    # A row is one strip, which spares the union most of its work.
    follows = np.all(np.diff(steps, axis=0) == 0, axis=1) & np.isclose(areas[1:], areas[:-1], 1e-5)
    follows &= np.linalg.norm(np.diff(places, axis=0) - steps[1:], axis=1) < 1e-4
    starts = np.flatnonzero(np.append(True, ~follows))
    counts = np.diff(starts, append=len(areas))[:, None]
    centres, sums = np.add.reduceat(places, starts) / counts, np.add.reduceat(areas, starts)
    strips = (own[known[starts]] for own in (centres, sums, steps[starts] * counts))
    shape = _joined([*patches, *_rectangles(*strips)])
    lone = list(np.flatnonzero(~known))
    while lone:
        cell = lone.pop(int(shapely.distance(shape, shapely.points(places[lone])).argmin()))
        line = shapely.shortest_line(shape, shapely.Point(places[cell]))
        gap = np.diff(shapely.get_coordinates(line), axis=0)[0]
        steps[cell] = 2 * gap if gap.any() else (np.sqrt(areas[cell]), 0)
        if gap.any():
            shape = _joined([shape, *_rectangles(places[[cell]], areas[[cell]], steps[[cell]])])
    return shape


def _joined(parts: np.ndarray | list[Geometry], gap: float = 3e-4) -> Geometry:
    """Across the cracks that printed digits leave, and without slivers."""
    whole = shapely.union_all(shapely.buffer(parts, gap, join_style="mitre"))
    return whole.buffer(-gap, join_style="mitre").simplify(gap / 3)


def _as_a_rectangle(
    shape: Geometry, places: Floats, areas: Floats, steps: Floats
) -> Geometry | None:
    """With the fibres' second moments."""
    half = np.sqrt(areas @ (12 * places**2 + (_sides(areas, steps) ** 2).sum(axis=1))) / 2
    if abs(4 * half.prod() - 1) > 0.02:
        return None
    half /= np.sqrt(4 * half.prod())
    rectangle = shapely.box(*-half, *half)
    return rectangle if rectangle.symmetric_difference(shape).area < _MISFIT else None


def _around_centres(places: Floats, areas: Floats) -> Geometry | None:
    """Of a free mesh: the triangles between neighbouring centres, grown to the full area."""
    from scipy.spatial import Delaunay, QhullError

    try:
        triangles = Delaunay(places).simplices
    except QhullError:
        return None
    corners = places[triangles]
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    near = longest < 3 * np.sqrt(areas[triangles].max(axis=1))
    shape = _joined(shapely.polygons(corners[near]))
    if not 0.4 < shape.area < 1.02:
        return None
    return _smoothed(shape, float(np.sqrt(np.median(areas))))


def _smoothed(shape: Geometry, cell: float) -> Geometry:
    """Without the notches and the holes that rough cells leave, and with the full area."""
    shape = _joined([shape], cell / 3)
    if isinstance(shape, shapely.Polygon):
        holes = [ring for ring in shape.interiors if shapely.Polygon(ring).area > _MISFIT / 10]
        shape = shapely.Polygon(shape.exterior, holes)
    for _ in range(4):
        shape = shape.buffer((1 - shape.area) / shape.length, join_style="mitre")
    return shape.simplify(5e-4)
