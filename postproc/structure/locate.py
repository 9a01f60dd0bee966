"""Finds the beam elements of a member on the mesh, and puts them in order."""

from dataclasses import dataclass

import numpy as np

from postproc.array_types import Flags, Floats, Ints
from postproc.case.schema import MemberTable
from postproc.errors import CaseError, listed, unknown
from postproc.results.mesh import Mesh

# As shares of a member's length. Typed coordinates are rounded; a mesh's own are not.
_OFF_LINE = 1e-3
_COINCIDENT = 1e-4


@dataclass(frozen=True)
class Chain:
    """Elements that follow each other along a straight line, in the results' length unit."""

    cells: Ints
    backwards: Flags
    end_nodes: Ints
    ends: Floats  # (2, 2)
    edges: Floats


class BeamFinder:
    def __init__(self, mesh: Mesh) -> None:
        self._mesh = mesh
        self._rows, self._nodes = mesh.cells_of_kind("line", 2)
        self._points = mesh.points.astype(np.float64)
        if self._points.shape[1] == 2:
            self._points = np.pad(self._points, ((0, 0), (0, 1)))
        self._corners = self._points[self._nodes]  # (beams, 2, 3)

    def find(self, table: MemberTable, place: str) -> Chain:
        self._require_plane_beams(place)
        named = self._named_beams(table, place)
        start, end = self._ends(table, named, place)
        length = float(np.linalg.norm(end - start))
        direction = (end - start) / length
        offsets = self._corners[..., :2] - start
        along = offsets @ direction
        aside = np.abs(offsets @ [-direction[1], direction[0]])
        beyond = np.maximum(-along, along - length)
        on_line = ((aside <= _OFF_LINE * length) & (beyond <= _COINCIDENT * length)).all(axis=1)
        if named is not None:
            if (strays := named & ~on_line).any():
                raise CaseError(
                    place,
                    f"elements {self._numbers(strays)} are off the straight line from "
                    f"{_text(start)} to {_text(end)}. Make each straight part its own member.",
                )
            on_line = named
        # Zero-length elements are springs, and no part of the member.
        beams = np.flatnonzero(on_line & (np.ptp(along, axis=1) > _COINCIDENT * length))
        beams = beams[np.argsort(along[beams].min(axis=1), kind="stable")]
        spans = np.sort(along[beams], axis=1)
        self._require_one_unbroken_run(beams, spans, start, end, place)
        backwards = along[beams, 0] > along[beams, 1]
        first, last = self._nodes[beams[0]], self._nodes[beams[-1]]
        end_nodes = np.array([first[int(backwards[0])], last[int(not backwards[-1])]])
        edges = np.concatenate([[0.0], spans[1:, 0], [length]])
        return Chain(self._rows[beams], backwards, end_nodes, np.array([start, end]), edges)

    def beams_at(self, node: int) -> int:
        return int((self._nodes == node).any(axis=1).sum())

    def _require_plane_beams(self, place: str) -> None:
        if not len(self._rows):
            kinds = listed(dict.fromkeys(block.kind for block in self._mesh.blocks))
            raise CaseError(
                place,
                f"the mesh has no two-node beam elements (its cells are: {kinds}). "
                "Members must be made of them; export the beams with the results.",
            )
        size = np.ptp(self._corners, axis=(0, 1))
        if size[2] > _COINCIDENT * size.max():
            raise CaseError(
                place,
                "the beams do not lie in one x-y plane, and only such frames can be checked. "
                "Export a plane frame with x and y as its coordinates.",
            )

    def _named_beams(self, table: MemberTable, place: str) -> Flags | None:
        mesh = self._mesh
        if table.group is not None:
            if table.group not in mesh.groups:
                raise CaseError(f"{place}.group", unknown("group", table.group, mesh.groups))
            rows = mesh.groups[table.group]
        elif table.elements is not None:
            if absent := sorted(set(table.elements) - set(mesh.element_ids.tolist())):
                raise CaseError(
                    f"{place}.elements",
                    f"the mesh has no element {listed(absent)}. Use its numbers, which run "
                    f"from {mesh.element_ids.min()} to {mesh.element_ids.max()}.",
                )
            rows = np.flatnonzero(np.isin(mesh.element_ids, table.elements))
        else:
            return None
        if not len(rows):
            raise CaseError(f"{place}.group", "this group has no elements. Name another.")
        if len(others := np.setdiff1d(rows, self._rows)):
            raise CaseError(
                place,
                f"elements {listed(mesh.element_ids[others])} are not two-node beams. "
                "Leave them out.",
            )
        return np.isin(self._rows, rows)

    def _ends(self, table: MemberTable, named: Flags | None, place: str) -> tuple[Floats, Floats]:
        """The two nodes between which the member runs."""
        corners = (self._corners if named is None else self._corners[named]).reshape(-1, 3)
        start, end = (
            None if point is None else np.append(point, corners[0, 2])[:3]
            for point in (table.start, table.end)
        )
        if start is None:
            start = _usual_start(corners) if end is None else _farthest(corners, end)
        if end is None:
            end = _farthest(corners, start)
        reach = _OFF_LINE * float(np.linalg.norm(end - start))
        if reach == 0:
            raise CaseError(place, "it starts and ends at the same point. Correct its ends.")
        return (
            _node_at(start, corners, reach, f"{place}.start"),
            _node_at(end, corners, reach, f"{place}.end"),
        )

    def _require_one_unbroken_run(
        self, beams: Ints, spans: Floats, start: Floats, end: Floats, place: str
    ) -> None:
        if not len(beams):
            raise CaseError(
                place,
                f"no beam element lies on the line from {_text(start)} to {_text(end)}. "
                "Correct its ends.",
            )
        length = float(np.linalg.norm(end - start))
        reached, resumed = np.append(0.0, spans[:, 1]), np.append(spans[:, 0], length)
        for index in np.flatnonzero(np.abs(resumed - reached) > _COINCIDENT * length):
            if resumed[index] < reached[index]:
                raise CaseError(
                    place,
                    f"elements {self._numbers(beams[index - 1 : index + 1])} overlap. "
                    "Name the member's own with `elements` or `group`.",
                )
            here, there = (start + (end - start) * x[index] / length for x in (reached, resumed))
            raise CaseError(
                place,
                f"there is a gap with no beam element from {_text(here)} to {_text(there)}. "
                "Correct the member's ends, or export the missing elements.",
            )

    def _numbers(self, beams: Flags | Ints) -> str:
        return listed(self._mesh.element_ids[self._rows[beams]])


def _node_at(point: Floats, corners: Floats, reach: float, place: str) -> Floats:
    distances = np.linalg.norm(corners - point, axis=1)
    nearest: Floats = corners[distances.argmin()]
    if distances.min() > reach:
        shown = 2 if point[2] == nearest[2] else 3
        raise CaseError(
            place,
            f"{_text(point[:shown])} is off the mesh: the nearest beam node is at "
            f"{_text(nearest[:shown])}, and the beams reach from {_text(corners.min(0)[:2])} to "
            f"{_text(corners.max(0)[:2])}. Give a node's position, in the results' length unit.",
        )
    return nearest[:2]


def _farthest(corners: Floats, point: Floats) -> Floats:
    return np.asarray(corners[np.linalg.norm(corners - point, axis=1).argmax()])


def _usual_start(corners: Floats) -> Floats:
    """The left end, or the lower one where the line is steeper than 45 degrees."""
    one = _farthest(corners, corners[0])
    other = _farthest(corners, one)
    width, height = np.abs(other - one)[:2]
    axis = int(height > width * (1 + _OFF_LINE))
    return one if one[axis] < other[axis] else other


def _text(point: Floats) -> str:
    return "[" + ", ".join(f"{round(float(value), 9) + 0.0:.7g}" for value in point) + "]"
