"""Cuts a surface of shells into the walls and slabs that lie between its junctions."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from postproc.array_types import Flags, Floats, Ints
from postproc.structure.panels.outline import normals_of, unit

_SMOOTH = np.cos(np.radians(35.0))  # a sharper fold is a support
_FLAT = 2e-3  # how far a node may be from a plane or a line, as a share of an element's size
_THICKER = 1.03
_MOSTLY = 0.5  # the share of a line that a wall must stand on, to count as its support


class Piece(NamedTuple):
    cells: Ints  # places among the shells that were given
    normal: Floats | None  # None if it is curved


class Sheets:
    """Of shells given by their (shells, 4) corner nodes. A side is one edge of one shell."""

    def __init__(self, points: Floats, nodes: Ints, thickness: Floats | None = None) -> None:
        self.points, self.nodes = points, nodes
        self.thickness = np.zeros(len(nodes)) if thickness is None else thickness  # 0: not known
        self.corners = points[nodes]
        self.centres, self.normals = self.corners.mean(axis=1), normals_of(self.corners)
        ends = np.stack([nodes, np.roll(nodes, -1, axis=1)], axis=2).reshape(-1, 2)
        real = ends[:, 0] != ends[:, 1]
        # For each side: its two nodes, its shell, and its length.
        self.ends, self.owners = np.sort(ends[real], axis=1), np.flatnonzero(real) // 4
        runs = np.diff(points[self.ends], axis=1)[:, 0]
        self.lengths, self._ways = np.linalg.norm(runs, axis=1), unit(runs)
        self.rounding = _FLAT * float(np.median(self.lengths))
        if self.thickness.any():
            self.rounding = min(self.rounding, self.thickness[self.thickness > 0].min() / 100)
        edges = np.unique(self.ends[:, 0] * len(points) + self.ends[:, 1], return_inverse=True)[1]
        on_edge = sparse.csr_array((np.ones(len(edges)), (np.arange(len(edges)), edges)))
        one, other = sparse.triu(on_edge @ on_edge.T, 1).nonzero()
        inwards = unit(np.cross(self.normals[self.owners], self._ways))
        arms = self.centres[self.owners] - points[self.ends[:, 0]]
        inwards *= np.sign((inwards * arms).sum(axis=1))[:, None]
        cosines = (inwards[one] * inwards[other]).sum(axis=1)
        smooth, across = cosines < -_SMOOTH, np.abs(cosines) <= _SMOOTH
        self._links = np.column_stack([one, other])[smooth]
        self._links = self._links[self._links[:, 0].argsort(kind="stable")]
        self._first_sides = np.searchsorted(self.owners, np.arange(len(nodes) + 1))
        self._first_links = np.searchsorted(self._links[:, 0], self._first_sides)
        # For each side: whether another shell stands across it, and the thickest that does.
        self.met = np.isin(np.arange(len(edges)), np.r_[one[across], other[across]])
        sizes = self.thickness[self.owners[self._links]]
        steps = (sizes.max(axis=1) > _THICKER * sizes.min(axis=1)) & sizes.all(axis=1)
        self.stepped = np.isin(np.arange(len(edges)), self._links[steps])  # in thickness
        self.met_thickness = np.zeros(len(edges))
        for own, theirs in ((one[across], other[across]), (other[across], one[across])):
            np.maximum.at(self.met_thickness, own, self.thickness[self.owners[theirs]])

    def pieces(self) -> list[Piece]:
        return list(self._divided(np.arange(len(self.nodes))))

    def sides_of(self, cells: Ints) -> Ints:
        return _spans(self._first_sides, cells)

    def on_line(self, sides: Ints, start: Floats, way: Floats) -> Flags:
        offsets = np.cross(self.points[self.ends[sides]] - start, way)
        return np.asarray((np.linalg.norm(offsets, axis=2) < 5 * self.rounding).all(axis=1))

    def _divided(self, cells: Ints) -> Iterator[Piece]:
        for sheet in self._connected(cells):
            normal = self._plane_of(sheet)
            for parts in self._divisions(sheet, normal):
                if len(parts) > 1 and not any(map(self._is_lost_in_a_joint, parts)):
                    yield from (piece for part in parts for piece in self._divided(part))
                    break
            else:
                yield Piece(sheet, normal)

    def _divisions(self, sheet: Ints, normal: Floats | None) -> Iterator[list[Ints]]:
        """The ways to divide it, the best first."""
        if normal is not None:
            yield self._cut_straight(sheet, normal, self.met)
        yield self._connected(sheet, self.met)
        if normal is None:
            yield self._connected(sheet, self.stepped)
        else:  # round a thicker patch, the cut would pass for the edge of an opening
            yield self._cut_straight(sheet, normal, self.stepped)

    def _links_within(self, cells: Ints) -> Ints:
        """Pairs of sides across which these shells run on smoothly."""
        links = self._links[_spans(self._first_links, cells)]
        return np.asarray(links[np.isin(self.owners[links[:, 1]], cells)])

    def _connected(self, cells: Ints, barriers: Flags | None = None) -> list[Ints]:
        links = self._links_within(cells)
        links = links if barriers is None else links[~barriers[links].any(axis=1)]
        pairs = np.searchsorted(cells, self.owners[links])
        graph = sparse.coo_array((np.ones(len(pairs)), pairs.T), shape=(len(cells),) * 2)
        count, labels = connected_components(graph, directed=False)
        return [cells[labels == label] for label in range(count)]

    def _plane_of(self, cells: Ints) -> Floats | None:
        points = self.points[np.unique(self.nodes[cells])]
        normal = np.linalg.eigh(np.cov(points.T))[1][:, 0]
        return normal if np.ptp(points @ normal) <= 2 * self.rounding else None

    def _cut_straight(self, cells: Ints, normal: Floats, marked: Flags) -> list[Ints]:
        """In two, along the line of marked sides that runs most fully across them, if any does."""
        pairs = self._links_within(cells)
        left, sides = pairs[marked[pairs[:, 0]], 0], self.sides_of(cells)
        best, parts = _MOSTLY - 1e-6, []
        while len(left):
            start, way = self.points[self.ends[left[0], 0]], self._ways[left[0]]
            # Taken again from all of it, since one short side gives its direction poorly.
            ends = self.points[self.ends[left[self.on_line(left, start, way)]]].reshape(-1, 3)
            way = unit(ends[(ends @ way).argmax()] - ends[(ends @ way).argmin()])
            on_line = self.on_line(left, start, way)
            covered, on_line[0] = self.lengths[left[on_line]].sum(), True
            left = left[~on_line]
            aside = (self.corners[cells] - start) @ np.cross(normal, way)
            if (
                (aside.min(axis=1) < -5 * self.rounding) & (aside.max(axis=1) > 5 * self.rounding)
            ).any():
                continue  # it would run through elements
            whole = np.ptp(self.points[self.ends[sides[self.on_line(sides, start, way)]]] @ way)
            halves = [cells[aside.mean(axis=1) < 0], cells[aside.mean(axis=1) >= 0]]
            # Of walls that run right across, the longest goes first.
            share = covered / whole + 1e-12 * whole / self.rounding
            if share > best and not any(map(self._is_lost_in_a_joint, halves)):
                best, parts = share, halves
        return parts

    def _is_lost_in_a_joint(self, cells: Ints) -> bool:
        """Too small for a panel of its own, like the corner of a floor beyond its walls."""
        size = np.ptp(self.corners[cells], axis=(0, 1)).max() if len(cells) else 0.0
        return bool(size <= self.thickness[cells].max(initial=0.0))


def _spans(firsts: Ints, chosen: Ints) -> Ints:
    """All numbers from each chosen first up to the next first."""
    counts = firsts[chosen + 1] - firsts[chosen]
    starts = np.repeat(firsts[chosen] - np.cumsum(counts) + counts, counts)
    return np.asarray(starts + np.arange(counts.sum()))
