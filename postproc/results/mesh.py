"""The mesh, with the solver's own numbers kept apart from row positions."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from postproc.array_types import Floats, Ints
from postproc.errors import InputError, at
from postproc.language import tr
from postproc.results.shapes import shape_of


@dataclass(frozen=True, eq=False)
class CellBlock:
    """Consecutive cells of one kind, named as meshio names them, with nodes in VTK's order."""

    kind: str
    nodes: Ints  # (cells, nodes per cell), as rows of Mesh.points


@dataclass(frozen=True, eq=False)
class Mesh:
    """Points in the results' length unit, and cells. A cell's row counts on across blocks."""

    points: Floats
    blocks: tuple[CellBlock, ...]
    solver_numbers: Ints | None = None  # of the cells, where the file has them
    solver_node_numbers: Ints | None = None
    groups: Mapping[str, Ints] = field(default_factory=dict)  # name -> cell rows
    # (cells, 3), in global coordinates: a 3D beam's local y, or a shell's local x; else NaN.
    local_axes: Floats | None = None

    @cached_property
    def cell_count(self) -> int:
        return sum(len(block.nodes) for block in self.blocks)

    @cached_property
    def element_ids(self) -> Ints:
        return _numbers(self.solver_numbers, self.cell_count)

    @cached_property
    def node_ids(self) -> Ints:
        return _numbers(self.solver_node_numbers, len(self.points))

    @cached_property
    def dimension(self) -> int:
        """The highest of any cell."""
        return max((shape_of(b.kind)[0] for b in self.blocks if len(b.nodes)), default=0)

    def cells_of_kind(self, kind: str, nodes_per_cell: int) -> tuple[Ints, Ints]:
        """The rows and the nodes of every cell of one kind."""
        return self._gathered(nodes_per_cell, lambda b: b.nodes if b.kind == kind else None)

    def corners_of_dimension(self, dimension: int) -> tuple[Ints, Ints]:
        """The rows of all plane or all solid cells, and their 4 or 8 corners, some repeated."""

        def corners(block: CellBlock) -> Ints | None:
            own, columns = shape_of(block.kind)
            return block.nodes[:, columns] if own == dimension else None

        return self._gathered(2**dimension, corners)

    def corners_of(self, cells: Ints, dimension: int) -> Ints:
        rows, corners = self.corners_of_dimension(dimension)
        return corners[np.searchsorted(rows, cells)]

    def kinds_of(self, cells: Ints) -> set[str]:
        stops = np.cumsum([len(block.nodes) for block in self.blocks])
        return {self.blocks[k].kind for k in np.unique(stops.searchsorted(cells, "right"))}

    def nodes_of(self, cells: Ints) -> Ints:
        """All nodes of these cells. A cell with fewer than the others repeats its last."""
        width = max(block.nodes.shape[1] for block in self.blocks)
        _, nodes = self._gathered(
            width, lambda b: np.pad(b.nodes, ((0, 0), (0, width - b.nodes.shape[1])), "edge")
        )
        return nodes[cells]

    def _gathered(self, width: int, pick: Callable[[CellBlock], Ints | None]) -> tuple[Ints, Ints]:
        rows = [np.empty(0, np.int64)]
        nodes: list[Ints] = [np.empty((0, width), np.int64)]
        first = 0
        for block in self.blocks:
            if (picked := pick(block)) is not None:
                rows.append(first + np.arange(len(block.nodes)))
                nodes.append(picked)
            first += len(block.nodes)
        return np.concatenate(rows), np.concatenate(nodes)

    def validate(self, source: str) -> None:
        if problem := self._first_problem():
            remedy = tr("{problem}. Correct the mesh and write the results again.", problem=problem)
            raise InputError(at(source, remedy))

    def _first_problem(self) -> str | None:
        shape = self.points.shape
        if len(shape) != 2 or shape[1] not in (2, 3):
            return tr("the points have shape {shape}, not (points, 2) or (points, 3)", shape=shape)
        if not len(self.points) or not self.cell_count:
            return tr("the mesh is empty")
        if not np.isfinite(self.points).all():
            return tr("a point has a coordinate that is not a number")
        for block in self.blocks:
            kind, nodes, last = block.kind, block.nodes, len(self.points) - 1
            width = nodes.shape[1] if nodes.ndim == 2 else 0
            if width <= max(shape_of(kind)[1], default=0) or (kind == "line" and width != 2):
                return tr(
                    "the nodes of the {kind} cells have shape {shape}", kind=kind, shape=nodes.shape
                )
            if ((nodes < 0) | (nodes > last)).any():
                return tr(
                    "a {kind} cell refers to a point outside 0 to {last}", kind=kind, last=last
                )
        last = self.cell_count - 1
        for name, rows in self.groups.items():
            if ((rows < 0) | (rows > last)).any():
                return tr(
                    "group '{name}' refers to a cell outside 0 to {last}", name=name, last=last
                )
        return _numbering_problem(tr("element"), self.element_ids, self.cell_count) or (
            _numbering_problem(tr("node"), self.node_ids, len(self.points))
        )


def whole_numbers(values: object, what: str) -> Ints:
    """Values as integers, refusing any that rounding would change."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError("{what} must have rows of one length.", what=what) from None
    if array.dtype.kind not in "iuf" or not np.isfinite(array).all() or (array % 1).any():
        raise InputError("{what} must be whole numbers.", what=what)
    return array.astype(np.int64)


def _numbers(given: Ints | None, count: int) -> Ints:
    return np.arange(1, count + 1) if given is None else given


def _numbering_problem(noun: str, numbers: Ints, count: int) -> str | None:
    if numbers.shape != (count,):
        return tr(
            "there are {n} {noun} numbers for {count} {noun}s",
            n=numbers.size,
            noun=noun,
            count=count,
        )
    distinct, uses = np.unique(numbers, return_counts=True)
    if len(distinct) < count:
        return tr("{noun} number {n} is used more than once", noun=noun, n=distinct[uses > 1][0])
    return None
