"""MPCO's codes for shapes, and the order of their nodes."""

import numpy as np

from postproc.plugin import Floats, Ints

# By GEOMETRY code and count of nodes.
CELLS = {
    (1, 2): "line",
    (2, 3): "line3",
    (100, 3): "triangle",
    (101, 6): "triangle6",
    (200, 4): "quad",
    (201, 8): "quad8",
    (202, 9): "quad9",
    (300, 4): "tetra",
    (301, 10): "tetra10",
    (400, 8): "hexahedron",
    (401, 20): "hexahedron20",
    (402, 27): "hexahedron27",
}
_BRICK_EDGES = "01 12 23 30 45 56 67 74 04 15 26 37"
# The corners that each further node of VTK's cell lies among.
_AMONG = {
    "triangle6": "01 12 20",
    "quad8": "01 12 23 30",
    "quad9": "01 12 23 30 0123",
    "tetra10": "01 12 20 03 13 23",
    "hexahedron20": _BRICK_EDGES,
    "hexahedron27": f"{_BRICK_EDGES} 0347 1256 0145 2367 0123 4567 01234567",
}


def in_vtk_order(cell: str, points: Floats) -> Ints:
    """Element classes differ in the order of their mid-nodes, so these are placed by geometry."""
    order = np.arange(len(points))
    if among := _AMONG.get(cell, "").split():
        corners = len(points) - len(among)
        ideal = np.array([points[list(map(int, around))].mean(axis=0) for around in among])
        nearest = np.linalg.norm(ideal[:, None] - points[corners:], axis=2).argmin(axis=1)
        if len(set(nearest)) == len(nearest):
            order[corners:] = corners + nearest
    return order
