"""Fibres with two coordinates. Their centroid is zero and their area one."""

import numpy as np
import shapely
from shapely import Geometry

from postproc.array_types import Flags, Floats
from postproc.results.outlines.patches import Patch, quadrilaterals, sectors
from postproc.results.outlines.rows import steps_of_rows

_EXACT = 2e-3  # the share of the area that cells may overlap and still be the model's own
_MISFIT = 0.06  # as mitred covers leave at the corners of a rectangle
_MOST_LONE = 40  # more cells in no row are a free mesh
_MOST_SIZES = 5  # of cells, in rectangular patches
_CRACK = 0.02  # between patches that are fitted one by one
_FEWEST_FREE = 20


def of_cells(places: Floats, areas: Floats) -> Geometry | None:
    steps = steps_of_rows(places, areas)
    squarely = np.abs(steps).min(axis=1) < 1e-4
    is_square = squarely.mean() > 0.25
    tapers = len(np.unique(np.log(areas).round(3))) > _MOST_SIZES
    patches = list(sectors(places, areas))
    if not patches and (tapers or not squarely[~np.isnan(steps[:, 0])].all()):
        patches = list(quadrilaterals(places, areas, steps))
    if shape := _of_patches(places, areas, patches):
        return shape
    if is_square or len(areas) < _FEWEST_FREE or (free := _around_centres(places, areas)) is None:
        return None
    return _as_a_rectangle(free, places, areas, _as_squares(areas)) or free


def _of_patches(places: Floats, areas: Floats, patches: list[Patch]) -> Geometry | None:
    """With a rectangle for each cell that is in none of them."""
    rest = np.ones(len(areas), bool)
    for cells, _ in patches:
        rest[cells] = False
    own = steps_of_rows(places[rest], areas[rest])
    lone = int(np.isnan(own[:, 0]).sum())
    if lone == len(areas) or lone > _MOST_LONE:
        return None
    shape = _tiled(places[rest], areas[rest], own, [polygon for _, polygon in patches])
    if abs(shape.area - 1) < _EXACT and _is_square_set(own):
        return _smoothed(shape, _CRACK) if patches else shape
    steps = _as_squares(areas)
    steps[rest] = own
    if rectangle := _as_a_rectangle(shape, places, areas, steps):
        return rectangle
    is_near = abs(shape.area - 1) < _MISFIT / 2 and not lone
    return _smoothed(shape, float(np.sqrt(np.median(areas)))) if is_near else None


def _as_squares(areas: Floats) -> Floats:
    return np.outer(np.sqrt(areas), [1, 0])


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
    lone = np.flatnonzero(~known).tolist()
    while lone:
        cell = lone[int(shapely.distance(shape, shapely.points(places[lone])).argmin())]
        cells, step = _paired(cell, lone, places, areas, shape) or (
            [cell],
            _against(shape, places[cell], areas[cell]),
        )
        steps[cells] = step
        shape = _joined([shape, *_rectangles(places[cells], areas[cells], steps[cells])])
        lone = [other for other in lone if other not in cells]
    return shape


def _paired(
    cell: int, lone: list[int], places: Floats, areas: Floats, shape: Geometry
) -> tuple[list[int], Floats] | None:
    """With the cell before or after it, as a row of two."""
    for other in (cell + 1, cell - 1):
        if other in lone and np.isclose(areas[other], areas[cell], _EXACT):
            cells, step = [cell, other], places[other] - places[cell]
            middle = places[cells].mean(axis=0, keepdims=True)
            if (
                step.any()
                and _adjoin(_rectangles(middle, 2 * areas[[cell]], 2 * step[None]), shape)[0]
            ):
                return cells, step
    return None


def _against(shape: Geometry, place: Floats, area: float) -> Floats:
    """The step of a cell that has a side in line with a corner, and so adds least to the hull."""
    gaps = np.abs(np.unique(shapely.get_coordinates(shape).round(5), axis=0) - place)
    steps = 2 * np.unique(np.concatenate([gaps * [1, 0], gaps * [0, 1]]), axis=0)
    steps = steps[steps.max(axis=1) > _EXACT]
    tried = _rectangles(np.tile(place, (len(steps), 1)), np.full(len(steps), area), steps)
    if (fits := _adjoin(tried, shape)).any():
        hulls = shapely.area(shapely.convex_hull(shapely.union(tried[fits], shape)))
        return np.asarray(steps[fits][hulls.argmin()])
    # A mitred cover overlaps its neighbours. A bar that was not told from concrete lies within.
    line = shapely.get_coordinates(shapely.shortest_line(shape, shapely.Point(place)))
    return np.asarray(2 * (line[1] - line[0]) if np.ptp(line, axis=0).any() else (np.sqrt(area), 0))


def _adjoin(rectangles: np.ndarray, shape: Geometry) -> Flags:
    """Which share a side with it, and no area."""
    shared = shapely.area(shapely.intersection(rectangles, shape))
    grown = shapely.area(shapely.intersection(shapely.buffer(rectangles, _EXACT / 2), shape))
    return np.asarray((shared < _EXACT * shapely.area(rectangles)) & (grown > 5 * _EXACT**2))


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
