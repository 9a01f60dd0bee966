"""Finds the beam elements of a member on the mesh, and puts them in order."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from postproc.array_types import Flags, Floats, Ints
from postproc.case.schema import MemberTable
from postproc.errors import CaseError, listed
from postproc.results.mesh import Mesh
from postproc.structure.member import in_space
from postproc.structure.naming import named_cells, point_text
from postproc.structure.nearby import Boxes

# As shares of a member's length. Typed coordinates are rounded; a mesh's own are not.
_OFF_LINE = 1e-3
_COINCIDENT = 1e-4


@dataclass(frozen=True)
class Chain:
    """Elements that follow each other along a straight line, in the results' length unit."""

    cells: Ints
    backwards: Flags
    nodes: Ints  # where each cell begins, and where the last one ends
    ends: Floats  # (2, 3)
    edges: Floats


class BeamFinder:
    def __init__(self, mesh: Mesh) -> None:
        self._mesh = mesh
        self._rows, self._nodes = mesh.cells_of_kind("line", 2)
        self._corners = in_space(mesh.points.astype(np.float64))[self._nodes]  # (beams, 2, 3)
        self._boxes = Boxes(self._corners)
        first, second = self._nodes.T
        self._beams_at = np.bincount(
            np.r_[first, second[second != first]], minlength=len(mesh.points)
        )

    @cached_property
    def in_one_plane(self) -> bool:
        """Whether all beams lie in one x-y plane."""
        size = np.ptp(self._corners, axis=(0, 1))
        return bool(size[2] <= _COINCIDENT * size.max())

    def find(self, table: MemberTable, place: str) -> Chain:
        if not len(self._rows):
            raise CaseError(
                place,
                "the mesh has no two-node beam elements (its cells are: {kinds}). Export the beams "
                "with the results.",
                kinds=listed(dict.fromkeys(block.kind for block in self._mesh.blocks)),
            )
        named = self._named_beams(table, place)
        start, end = self._ends(table, named, place)
        length = float(np.linalg.norm(end - start))
        along, on_line = self._along(start, end)
        if named is not None:
            if (strays := named & ~on_line).any():
                raise CaseError(
                    place,
                    "elements {numbers} are off the straight line from {start} to {end}. Make each "
                    "straight part its own member.",
                    numbers=self._numbers(strays),
                    start=point_text(start),
                    end=point_text(end),
                )
            on_line = named
        # Zero-length elements are springs, and no part of the member.
        beams = np.flatnonzero(on_line)
        beams = beams[np.ptp(along[beams], axis=1) > _COINCIDENT * length]
        beams = beams[np.argsort(along[beams].min(axis=1), kind="stable")]
        spans = np.sort(along[beams], axis=1)
        self._require_one_unbroken_run(beams, spans, start, end, place)
        backwards = along[beams, 0] > along[beams, 1]
        ordered = np.where(backwards[:, None], self._nodes[beams, ::-1], self._nodes[beams])
        nodes = np.append(ordered[:, 0], ordered[-1, 1])
        edges = np.concatenate([[0.0], spans[1:, 0], [length]])
        return Chain(self._rows[beams], backwards, nodes, np.array([start, end]), edges)

    def cells_between(self, start: Floats, end: Floats) -> Ints:
        return self._rows[self._along(start, end)[1]]

    def beams_at(self, node: int) -> int:
        return int(self._beams_at[node])

    def _along(self, start: Floats, end: Floats) -> tuple[Floats, Flags]:
        """The ends of each beam on a line as distances along it, and which beams those are."""
        length = float(np.linalg.norm(end - start))
        near = self._boxes.near(np.array([start, end]), 2 * _OFF_LINE * length)
        offsets = self._corners[near] - start
        along = offsets @ (end - start) / length
        aside = np.linalg.norm(offsets - along[..., None] * (end - start) / length, axis=2)
        beyond = np.maximum(-along, along - length)
        on_line = (aside <= _OFF_LINE * length) & (beyond <= _COINCIDENT * length)
        distances, lies = np.zeros((len(self._rows), 2)), np.zeros(len(self._rows), bool)
        distances[near], lies[near] = along, on_line.all(axis=1)
        return distances, lies

    def _named_beams(self, table: MemberTable, place: str) -> Flags | None:
        if (rows := named_cells(self._mesh, table, place)) is None:
            return None
        if len(others := np.setdiff1d(rows, self._rows)):
            raise CaseError(
                place,
                "elements {numbers} are not two-node beams. Leave them out.",
                numbers=listed(self._mesh.element_ids[others]),
            )
        return np.isin(self._rows, rows)

    def _ends(self, table: MemberTable, named: Flags | None, place: str) -> tuple[Floats, Floats]:
        """The two nodes between which the member runs."""
        corners = (self._corners if named is None else self._corners[named]).reshape(-1, 3)
        level = corners[0, 2] if self.in_one_plane else 0.0
        start, end = (
            None if point is None else np.append(point, level)[:3]
            for point in (table.start, table.end)
        )
        if start is None:
            start = _usual_start(corners) if end is None else _farthest(corners, end)
        if end is None:
            end = _farthest(corners, start)
        reach = _OFF_LINE * float(np.linalg.norm(end - start))
        if reach == 0:
            raise CaseError(place, "it starts and ends at the same point. Correct its ends.")

        def node_at(point: Floats, key: str) -> Floats:
            near = self._corners[self._boxes.near(point[None], reach)].reshape(-1, 3)
            is_near = named is None and (np.linalg.norm(near - point, axis=1) <= reach).any()
            return _node_at(point, near if is_near else corners, reach, f"{place}.{key}")

        return node_at(start, "start"), node_at(end, "end")

    def _require_one_unbroken_run(
        self, beams: Ints, spans: Floats, start: Floats, end: Floats, place: str
    ) -> None:
        if not len(beams):
            raise CaseError(
                place,
                "no beam element lies on the line from {start} to {end}. Correct its ends.",
                start=point_text(start),
                end=point_text(end),
            )
        length = float(np.linalg.norm(end - start))
        reached, resumed = np.append(0.0, spans[:, 1]), np.append(spans[:, 0], length)
        for index in np.flatnonzero(np.abs(resumed - reached) > _COINCIDENT * length):
            if resumed[index] < reached[index]:
                raise CaseError(
                    place,
                    "elements {numbers} overlap. Name the member's own with `elements` or `group`.",
                    numbers=self._numbers(beams[index - 1 : index + 1]),
                )
            here, there = (start + (end - start) * x[index] / length for x in (reached, resumed))
            raise CaseError(
                place,
                "there is a gap with no beam element from {here} to {there}. Correct the member's "
                "ends, or export the missing elements.",
                here=point_text(here),
                there=point_text(there),
            )

    def _numbers(self, beams: Flags | Ints) -> str:
        return listed(self._mesh.element_ids[self._rows[beams]])


def _node_at(point: Floats, corners: Floats, reach: float, place: str) -> Floats:
    distances = np.linalg.norm(corners - point, axis=1)
    nearest: Floats = corners[distances.argmin()]
    if distances.min() > reach:
        raise CaseError(
            place,
            "{point} is off the mesh: the nearest beam node is at {nearest}, and the beams reach "
            "from {low} to {high}. Give a node's position, in the results' length unit.",
            point=point_text(point),
            nearest=point_text(nearest),
            low=point_text(corners.min(0)),
            high=point_text(corners.max(0)),
        )
    return nearest


def _farthest(corners: Floats, point: Floats) -> Floats:
    return np.asarray(corners[np.linalg.norm(corners - point, axis=1).argmax()])


def _usual_start(corners: Floats) -> Floats:
    """The end with the lower value of the coordinate that changes most; x wins a tie."""
    one = _farthest(corners, corners[0])
    other = _farthest(corners, one)
    change = np.abs(other - one)
    axis = int(np.argmax(change * (1 + _OFF_LINE) >= change.max()))
    return one if one[axis] < other[axis] else other
