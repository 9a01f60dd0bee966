"""The mesh's cells in the terms of XDMF and of VTK."""

from collections.abc import Iterator

import numpy as np

from postproc.plugin import Ints, Mesh, shape_of

_POINTS = "vertex"
# The number of nodes, and the type's number in XDMF and in VTK.
_TYPES = {
    _POINTS: (1, 1, 2),
    "line": (2, 2, 3),
    "triangle": (3, 4, 5),
    "quad": (4, 5, 9),
    "tetra": (4, 6, 10),
    "pyramid": (5, 7, 14),
    "wedge": (6, 8, 13),
    "hexahedron": (8, 9, 12),
    "line3": (3, 34, 21),
    "triangle6": (6, 36, 22),
    "quad8": (8, 37, 23),
    "quad9": (9, 35, 28),
    "tetra10": (10, 38, 24),
    "pyramid13": (13, 39, 27),
    "wedge15": (15, 40, 26),
    "hexahedron20": (20, 48, 25),
}


def mixed_topology(mesh: Mesh) -> Ints:
    """Each cell as its XDMF type and then its nodes. Points and lines give their count too."""
    parts = []
    for kind, nodes in _known_cells(mesh):
        head = [_TYPES[kind][1], *[nodes.shape[1]] * (kind in (_POINTS, "line"))]
        parts.append(np.column_stack([np.tile(head, (len(nodes), 1)), nodes]).ravel())
    return np.concatenate(parts).astype(np.int64)


def vtk_cells(mesh: Mesh) -> tuple[Ints, Ints]:
    """Each cell as its count of nodes and then its nodes; and the cells' VTK types."""
    known = list(_known_cells(mesh))
    cells = [np.insert(nodes, 0, nodes.shape[1], axis=1).ravel() for _, nodes in known]
    types = [np.full(len(nodes), _TYPES[kind][2]) for kind, nodes in known]
    return np.concatenate(cells), np.concatenate(types)


def _known_cells(mesh: Mesh) -> Iterator[tuple[str, Ints]]:
    """Other higher orders keep their corners, and cells of no known shape become points."""
    for block in mesh.blocks:
        if not shape_of(block.kind)[0]:
            yield _POINTS, block.nodes
            continue
        known = block.kind in _TYPES and _TYPES[block.kind][0] == block.nodes.shape[1]
        kind = block.kind if known else block.kind.rstrip("0123456789")
        yield kind, block.nodes[:, : _TYPES[kind][0]]
