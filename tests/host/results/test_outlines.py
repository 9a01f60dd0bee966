"""Outlines from fibres that are cut as OpenSees cuts its patches."""

from itertools import pairwise

import numpy as np
import pytest
import shapely

from postproc.results.outlines.outline import outline_of


def quad(along, across, *corners):
    i, j, k, m = np.reshape(corners, (4, 2))

    def at(s, t):
        s, t = s / along, t / across
        return (1 - t) * ((1 - s) * i + s * j) + t * ((1 - s) * m + s * k)

    return [
        shapely.Polygon([at(s, t), at(s + 1, t), at(s + 1, t + 1), at(s, t + 1)])
        for t in range(across)
        for s in range(along)
    ]


def rect(ny, nz, y0, z0, y1, z1):
    return quad(ny, nz, y0, z0, y1, z0, y1, z1, y0, z1)


def circ(wedges, rings, inner, outer, y=0.0, first=0.0, turn=1.0):
    radii = np.linspace(inner, outer, rings + 1)
    shares = (np.arange(wedges)[:, None] + np.linspace(0, 1, 60)) / wedges
    arcs = np.exp(2j * np.pi * (first + turn * shares))
    cells = [y + np.append(a * arc, b * arc[::-1]) for a, b in pairwise(radii) for arc in arcs]
    return [shapely.Polygon(np.column_stack([cell.real, cell.imag])) for cell in cells]


def covered(core, side, end, nz=1, y=12.0, z=7.5, c=1.5):
    return [
        *rect(core, nz, c - y, c - z, y - c, z - c),
        *rect(side, 1, -y, z - c, y, z),
        *rect(side, 1, -y, -z, y, c - z),
        *rect(end, nz, -y, c - z, c - y, z - c),
        *rect(end, nz, y - c, c - z, y, z - c),
    ]


def mitred(n, through, nz, y=0.3, z=0.2, c=0.05):
    v, w = y - c, z - c
    return [
        *quad(nz, n, -v, w, -v, -w, v, -w, v, w),
        *quad(through, n, -y, z, -v, w, v, w, y, z),
        *quad(through, n, -v, -w, -y, -z, y, -z, v, -w),
        *quad(nz, through, -y, z, -y, -z, -v, -w, -v, w),
        *quad(nz, through, v, w, v, -w, y, -z, y, z),
    ]


def triangles(shape, size):
    low, high = np.reshape(shape.bounds, (2, 2))
    rng = np.random.default_rng(1)
    grid = np.stack(np.meshgrid(*map(np.arange, low, high, [size] * 2)), -1).reshape(-1, 2)
    inner = shapely.multipoints(grid + rng.uniform(-size / 5, size / 5, grid.shape))
    points = shapely.union(inner & shape.buffer(-size / 2), shape.boundary.segmentize(size))
    cells = [c for c in shapely.delaunay_triangles(points).geoms if shape.contains(c.centroid)]
    return [cells[n] for n in rng.permutation(len(cells))]


WEB = rect(20, 1, -0.3, -0.15, 0.1, 0.15)
BOX = [
    *(cell for y in (-1, 0.75) for cell in rect(2, 8, y, -1.5, y + 0.25, 1.5)),
    *(cell for z in (-1.5, 1.2) for cell in rect(8, 2, -0.75, z, 0.75, z + 0.3)),
]
EXACT = {
    "one patch": rect(10, 4, 0, 0, 0.8, 0.5),
    "two layers": rect(2, 1, -0.4, -0.5, 0.4, 0.5),
    "two by two": rect(2, 2, -0.4, -0.4, 0.4, 0.4),
    "three by two": rect(3, 2, -0.4, -0.3, 0.4, 0.3),
    "covers": covered(10, 10, 2),
    "lone covers": covered(10, 10, 1),
    "coarse sides": covered(10, 2, 1, nz=4),
    "lone sides": covered(8, 1, 1),
    "lone flange": rect(1, 1, 0.1, -0.4, 0.3, 0.4) + WEB,
    "flange of two": rect(2, 1, 0.1, -0.4, 0.3, 0.4) + WEB,
    "flange of one row": WEB + rect(1, 6, 0.1, -0.4, 0.3, 0.4),
    "slight flange": WEB + rect(10, 2, 0.1, -0.17, 0.3, 0.17),
    "two flanges": rect(1, 1, 0.1, -0.4, 0.3, 0.4) + rect(1, 1, -0.5, -0.4, -0.3, 0.4) + WEB,
    "flange of two halves": WEB + rect(1, 2, 0.1, -0.8, 0.3, 0.8),
    "web listed across": quad(2, 8, -0.3, 0.15, -0.3, -0.15, 0.1, -0.15, 0.1, 0.15)
    + rect(1, 1, 0.1, -0.4, 0.3, 0.4),
    "box": BOX,
    "box with lone flanges": BOX[32:]
    + rect(1, 1, -1, -1.5, -0.75, 1.5)
    + rect(1, 1, 0.75, -1.5, 1, 1.5),
    "circle": circ(8, 8, 0, 0.52) + circ(8, 2, 0.52, 0.6),
    "coarse circle": circ(4, 2, 0, 0.5),
    "hollow circle": circ(16, 1, 0.5, 0.55) + circ(24, 3, 0.55, 0.9),
}
NEAR = {
    "mitred": mitred(16, 1, 1),
    "mitred twice": mitred(12, 2, 12),
    "mitred wall": mitred(16, 1, 4, y=0.15, z=0.5),
    "uneven layers": [
        c for a, b in pairwise([0, 0.03, 0.1, 0.3, 0.6, 0.7]) for c in rect(1, 1, a, 0, b, 1)
    ],
}


def found(cells, is_plane):
    places = shapely.get_coordinates(shapely.centroid(cells)) * [1, not is_plane]
    printed = np.vectorize(lambda number: float(f"{number:.6g}"))
    return outline_of(printed(places), printed(shapely.area(cells)))


@pytest.mark.parametrize("is_plane", [True, False])
@pytest.mark.parametrize("name", [*EXACT, *NEAR])
def test_patches_give_their_faces(name, is_plane):
    cells = (EXACT | NEAR)[name]
    outline, true = found(cells, is_plane), shapely.union_all(shapely.buffer(cells, 1e-9))
    axes = slice(0, None, 2 if is_plane else 1)
    near = (4e-3 if name in NEAR else 3e-4) * np.ptp(true.bounds[::2])
    assert outline.shape.bounds[axes] == pytest.approx(true.bounds[axes], abs=near)
    assert outline.shape.area == pytest.approx(true.area, rel=2e-3)
    assert (outline.diameters is not None) == ("circle" in name)
    if not is_plane and "layers" not in name:
        assert outline.shape.symmetric_difference(true).area < 0.01 * true.area


@pytest.mark.parametrize(
    "cells",
    [
        rect(10, 10, -0.5, -0.5, 0.5, 0.5)
        + circ(8, 5, 0, 0.5, 0.5, -0.25, 0.5)
        + circ(4, 3, 0, 0.5, -0.5, 0.25, 0.5),
        quad(10, 4, -0.4, -0.15, 0.4, -0.3, 0.4, 0.3, -0.4, 0.15),
        rect(2, 12, 0.4, -1, 0.6, 1) + quad(3, 8, -0.4, -0.15, -0.4, 0.15, 0.4, 0.3, 0.4, -0.3),
        quad(6, 4, 0, 0, 0.8, 0.6, 0.5, 1.0, -0.3, 0.4),
    ],
    ids=["oval", "tapered", "tee with a tapered web", "turned"],
)
def test_sectors_and_quadrilaterals(cells):
    outline, true = found(cells, False), shapely.union_all(shapely.buffer(cells, 1e-9))
    assert outline.shape.boundary.hausdorff_distance(true.exterior) < 0.005
    assert len(outline.rings) == 1


@pytest.mark.parametrize(
    ("shape", "diameters"),
    [
        (shapely.box(0, 0, 0.9, 0.5), None),
        (shapely.Point(0, 0).buffer(0.5, 8), (1, 0)),
        (shapely.Point(0, 0).buffer(0.8, 16) - shapely.Point(0, 0).buffer(0.5, 8), (1.6, 1)),
        (shapely.box(0, 0, 1, 0.3) | shapely.box(0, 0, 0.3, 1), None),
    ],
)
def test_a_free_mesh_gives_its_outline_roughly(shape, diameters):
    outline = found(triangles(shape, 0.06), is_plane=False)
    assert outline.shape.symmetric_difference(shape).area < 0.04 * shape.area
    assert outline.shape.bounds == pytest.approx(shape.bounds, abs=0.01)
    assert outline.diameters == (diameters and pytest.approx(diameters, abs=0.02))


def test_a_strip_that_straddles_a_flange_leaves_no_gap():
    tee = shapely.box(0, -0.2, 0.7, 0.2) | shapely.box(0.7, -0.75, 0.9, 0.75)
    outline = found([strip & tee for strip in rect(20, 1, 0, -1, 0.9, 1)], is_plane=True)
    assert outline.shape.contains(shapely.box(0.001, -0.199, 0.899, 0.199))
    assert outline.shape.bounds == pytest.approx(tee.bounds, abs=1e-3)


def test_scattered_fibres_give_none():
    rng = np.random.default_rng(0)
    assert outline_of(rng.normal(size=(12, 2)), rng.uniform(0.001, 0.01, 12)) is None
