"""The shapes of cells. Each is treated as a quadrilateral or a brick, with corners repeated."""

import re

import numpy as np

from postproc.array_types import Floats

_SQUARE = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)]
# Natural coordinates, in the order of the nodes, by dimension.
CORNERS: dict[int, Floats] = {
    2: np.array(_SQUARE),
    3: np.array([(*corner, level) for level in (-1.0, 1.0) for corner in _SQUARE]),
}

# Dimension, and which nodes stand for the corners. Higher orders list their corners first.
_SHAPES = {
    "line": (1, [0, 1]),
    "triangle": (2, [0, 1, 2, 2]),
    "quad": (2, [0, 1, 2, 3]),
    "tetra": (3, [0, 1, 2, 2, 3, 3, 3, 3]),
    "pyramid": (3, [0, 1, 2, 3, 4, 4, 4, 4]),
    "wedge": (3, [0, 1, 2, 2, 3, 4, 5, 5]),
    "hexahedron": (3, [0, 1, 2, 3, 4, 5, 6, 7]),
}


def shape_of(kind: str) -> tuple[int, list[int]]:
    """A kind's dimension and corner nodes. Points and unknown kinds have dimension 0."""
    return _SHAPES.get(re.sub(r"\d+$", "", kind), (0, []))


def is_unknown(kind: str) -> bool:
    """Whether it may have an area or a volume, though its shape is not known here."""
    return not shape_of(kind)[0] and kind not in ("vertex", "polyvertex", "polyline")


def corner_weights(natural: Floats, dimension: int) -> Floats:
    """The shape functions at (..., 2 or 3) natural coordinates, as (..., corners)."""
    return np.asarray(((1 + natural[..., None, :dimension] * CORNERS[dimension]) / 2).prod(axis=-1))


def corner_slopes(natural: Floats, dimension: int) -> Floats:
    """The shape functions' derivatives at (points, dimension), as (points, dimension, corners)."""
    # They are linear in each natural coordinate, so a difference is exact.
    steps = corner_weights(natural[:, None] + np.eye(dimension), dimension)
    return np.asarray(steps - corner_weights(natural, dimension)[:, None])
