"""One piece of a VTK dataset at one step, and its cells under our names."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from postproc.plugin import CellBlock, Flags, Ints, Location
from postproc_readers.faults import damaged_file

Key = tuple[Location, str]

DATA: dict[Location, str] = {"point": "PointData", "cell": "CellData"}
GHOSTS = "vtkGhostType"
POLY_VERTEX, POLY_LINE, STRIP, POLYGON = 2, 4, 6, 7
# The groups that hold cells, in the order of the cell data, with their type where they have one.
TOPOLOGIES: dict[str, dict[str, int | None]] = {
    "UnstructuredGrid": {".": None},
    "PolyData": {"Vertices": POLY_VERTEX, "Lines": POLY_LINE, "Polygons": POLYGON, "Strips": STRIP},
}

# By VTK's type and the number of nodes. Types from 68 are Lagrange cells.
_KINDS = {
    "vertex": ((1, POLY_VERTEX), 1),
    "line": ((3, POLY_LINE, 68), 2),
    "triangle": ((5, STRIP, POLYGON, 69), 3),
    "quad": ((8, 9, POLYGON, 70), 4),
    "tetra": ((10, 71), 4),
    "hexahedron": ((11, 12, 72), 8),
    "wedge": ((13, 73), 6),
    "pyramid": ((14,), 5),
    "line3": ((21, 68), 3),
    "triangle6": ((22, 69), 6),
    "quad8": ((23,), 8),
    "tetra10": ((24, 71), 10),
    "hexahedron20": ((25,), 20),
    "wedge15": ((26,), 15),
    "pyramid13": ((27,), 13),
    "quad9": ((28, 70), 9),
    "hexahedron27": ((29,), 27),
    "wedge18": ((32,), 18),
}
_KIND_OF = {(code, size): kind for kind, (codes, size) in _KINDS.items() for code in codes}
_FIXED_SIZE = {1, 3, 5, *range(8, 15), *range(21, 30), 32}
_LAST_TYPE = 81
_OTHERS = {POLY_VERTEX: "polyvertex", POLY_LINE: "polyline", POLYGON: "polygon", 42: "polyhedron"}
# Pixels and voxels number their nodes row by row.
_NODE_ORDER = {8: [0, 1, 3, 2], 11: [0, 1, 3, 2, 4, 5, 7, 6]}


@dataclass(frozen=True, eq=False)
class Piece:
    place: str  # for messages
    points: NDArray[Any]
    types: Ints
    offsets: Ints  # (cells + 1,) into the connectivity
    connectivity: Ints
    arrays: dict[Key, NDArray[Any]]  # each as (points or cells, width)
    components: dict[Key, tuple[str, ...]] = field(default_factory=dict)  # their names, if any
    group: str = ""  # the name of its block or part

    def count(self, location: Location) -> int:
        return len(self.points if location == "point" else self.types)

    def ghosts(self, location: Location) -> Flags:
        """The copies of points or cells that another piece owns."""
        if (location, GHOSTS) in self.arrays:
            return np.asarray(self.arrays[location, GHOSTS][:, 0].astype(np.int64) & 1 > 0)
        ghosts = np.zeros(self.count(location), bool)
        if location == "point":
            # Where only cells are marked, the points that no other cell uses are ghosts too.
            in_ghost = np.repeat(self.ghosts("cell"), np.diff(self.offsets))
            ghosts[self.connectivity[in_ghost]] = True
            ghosts[self.connectivity[~in_ghost]] = False
        return ghosts

    def has_cells_of(self, other: "Piece") -> bool:
        return (
            len(self.points) == len(other.points)
            and np.array_equal(self.offsets, other.offsets)
            and np.array_equal(self.connectivity, other.connectivity)
        )

    def require_sound_cells(self) -> None:
        offsets, nodes = self.offsets, self.connectivity
        if (
            len(offsets) != len(self.types) + 1
            or (offsets[0], offsets[-1]) != (0, len(nodes))
            or (np.diff(offsets) < 1).any()
            or ((nodes < 0) | (nodes >= len(self.points))).any()
        ):
            raise damaged_file(self.place, "its cells do not fit their offsets or its points")

    def blocks(self, cells: Ints, point_rows: Ints) -> list[CellBlock]:
        """Some of the cells, in order, with their nodes as rows of the joined mesh."""
        types, sizes = self.types[cells], np.diff(self.offsets)[cells]
        changes = np.flatnonzero((np.diff(types) != 0) | (np.diff(sizes) != 0)) + 1
        blocks = []
        for first, stop in pairwise([0, *changes, len(cells)] if len(cells) else []):
            code, size = int(types[first]), int(sizes[first])
            kind = _KIND_OF.get((code, size))
            # As a cell of no known kind, it would be left out of every check.
            if not kind and (code in _FIXED_SIZE or not 0 <= code <= _LAST_TYPE):
                raise damaged_file(
                    self.place,
                    "VTK has no cell of type {code} with {size} nodes",
                    code=code,
                    size=size,
                )
            order = _NODE_ORDER[code] if kind and code in _NODE_ORDER else np.arange(size)
            nodes = self.connectivity[self.offsets[cells[first:stop], None] + order]
            kind = kind or _OTHERS.get(code, f"vtk_type_{code}")
            blocks.append(CellBlock(kind, point_rows[nodes]))
        return blocks
