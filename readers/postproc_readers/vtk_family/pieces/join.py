"""Joins pieces into one mesh, without ghost cells and with each shared node once."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from postproc.plugin import Flags, InputError, Ints, Location, Mesh, at, whole_numbers
from postproc_readers.faults import LOCATIONS, file_error
from postproc_readers.vtk_family.pieces.piece import GHOSTS, POLY_VERTEX, Key, Piece

_SAME_VALUE = 1e-6  # as a share of the field's largest value

Step = Sequence[Piece]


class Placing(NamedTuple):
    """The points or cells whose values a piece supplies, and their rows in the mesh."""

    own: Ints
    rows: Ints


class Join:
    """The union of some steps' meshes. Only a mesh with numbers may differ between steps."""

    def __init__(self, steps: Sequence[Step], names_of_numbers: Collection[str]) -> None:
        pieces = [piece for step in steps for piece in step]
        for piece in pieces:
            piece.require_sound_cells()
        self._keys = {
            location: key
            for location in LOCATIONS
            if (key := _numbering(pieces, location, names_of_numbers))
        }
        self._first = steps[0]
        self._may_change = len(self._keys) == len(LOCATIONS)
        if not self._may_change:
            for step in steps[1:]:
                self._require_first_mesh(step)
        self._numbers: dict[Location, Ints] = {}
        self._first_rows: dict[Location, list[Ints]] = {}
        self.mesh = self._join(pieces if self._may_change else steps[0], steps)
        self._last = self._first, self._placings(self._first)

    @property
    def labels(self) -> dict[str, str]:
        """The arrays that the mesh has its numbers from."""
        return {
            "node_id" if at == "point" else "element_id": name for at, name in self._keys.values()
        }

    @property
    def bookkeeping(self) -> set[Key]:
        """The arrays that `place` needs."""
        return {*self._keys.values(), *((location, GHOSTS) for location in LOCATIONS)}

    def place(self, step: Step) -> dict[Location, list[Placing]]:
        if not self._alike(step, self._last[0]):
            if not self._may_change:
                self._require_first_mesh(step)
            for piece in step:
                piece.require_sound_cells()
            self._last = step, self._placings(step)
        return self._last[1]

    def _join(self, pieces: Step, steps: Sequence[Step]) -> Mesh:
        points = np.concatenate([piece.points for piece in pieces]).astype(np.float64)
        labels = self._labels(pieces, "point")
        rows, firsts = _in_order(_shared_points(steps) if labels is None else labels)
        if labels is not None:
            self._numbers["point"] = labels[firsts]
        point_rows = self._first_rows["point"] = _split(rows, pieces, "point")
        self._require_one_meaning("point", point_rows, [piece.points for piece in pieces])

        kept = np.flatnonzero(np.concatenate([self._elements(piece) for piece in pieces]))
        labels = self._labels(pieces, "cell")
        rows = np.full(sum(piece.count("cell") for piece in pieces), -1)
        rows[kept], new = _in_order(kept if labels is None else labels[kept])
        if labels is not None:
            self._numbers["cell"] = labels[kept[new]]
        cell_rows = self._first_rows["cell"] = _split(rows, pieces, "cell")
        self._require_one_meaning("cell", cell_rows, list(map(_node_sums, pieces, point_rows)))
        is_new = _split(np.isin(np.arange(len(rows)), kept[new]).astype(np.int64), pieces, "cell")
        blocks = [
            block
            for piece, flags, nodes in zip(pieces, is_new, point_rows, strict=True)
            for block in piece.blocks(np.flatnonzero(flags), nodes)
        ]
        numbers = self._numbers
        groups: dict[str, Ints] = {}
        for piece, own in zip(pieces, cell_rows, strict=True):
            if piece.group:
                groups[piece.group] = np.union1d(groups.get(piece.group, own[:0]), own[own >= 0])
        return Mesh(
            points[firsts], tuple(blocks), numbers.get("cell"), numbers.get("point"), groups
        )

    def _labels(self, pieces: Step, location: Location) -> Ints | None:
        if (key := self._keys.get(location)) is None:
            return None
        labels = [np.empty(0, np.int64)]
        for piece in pieces:
            if key in piece.arrays:
                labels.append(whole_numbers(piece.arrays[key][:, 0], at(piece.place, key[1])))
            elif piece.count(location):
                raise file_error(
                    piece.place, "it lacks '{name}'. Write every step alike.", name=key[1]
                )
        return np.concatenate(labels)

    def _elements(self, piece: Piece) -> Flags:
        # OpenSees lists all its nodes as one cell, with the number 0.
        if piece.types.tolist() == [POLY_VERTEX] and not np.any(self._labels([piece], "cell")):
            return np.zeros(1, bool)
        return ~piece.ghosts("cell")

    def _require_one_meaning(
        self, location: Location, rows: list[Ints], marks: Sequence[np.ndarray]
    ) -> None:
        """Pieces that each count from 1 would otherwise be laid over each other."""
        if location not in self._keys:
            return
        count = len(self._first)
        row, mark = np.concatenate(rows[:count]), np.concatenate(marks[:count])
        row, mark = row[row >= 0], mark[row >= 0]
        if not np.isfinite(mark).all():
            return  # the mesh is refused for it
        _, first, inverse = np.unique(row, return_index=True, return_inverse=True)
        slack = _SAME_VALUE * np.abs(mark).max(initial=0) if location == "point" else 0
        if len(clashes := np.nonzero(np.abs(mark - mark[first][inverse]) > slack)[0]):
            raise file_error(
                self._first[0].place,
                "{name} {number} stands for different {location}s in the pieces of this step. "
                "Number them through the whole model.",
                name=self._keys[location][1],
                number=self._numbers[location][row[clashes[0]]],
                location=LOCATIONS[location],
            )

    def _placings(self, step: Step) -> dict[Location, list[Placing]]:
        placings: dict[Location, list[Placing]] = {}
        for location in LOCATIONS:
            rows = self._first_rows[location][: len(step)]
            if self._may_change:
                rows = [self._rows_by_number(piece, location) for piece in step]
            ghosts = [piece.ghosts(location) for piece in step]
            owned = np.concatenate([r[~ghost] for r, ghost in zip(rows, ghosts, strict=True)])
            placings[location] = []
            for row, ghost in zip(rows, ghosts, strict=True):
                own = np.flatnonzero((row >= 0) & ~(ghost & np.isin(row, owned)))
                placings[location].append(Placing(own, row[own]))
        return placings

    def _rows_by_number(self, piece: Piece, location: Location) -> Ints:
        known, labels = self._numbers[location], self._labels([piece], location)
        assert labels is not None
        wanted = self._elements(piece) if location == "cell" else np.ones(len(labels), bool)
        if not np.isin(labels[wanted], known).all():
            raise self._another_mesh(piece)
        order = np.argsort(known)
        rows = np.full(len(labels), -1)
        rows[wanted] = order[np.searchsorted(known, labels[wanted], sorter=order)]
        return rows

    def _alike(self, step: Step, other: Step) -> bool:
        return len(step) == len(other) and all(
            one.has_cells_of(two)
            and all(
                np.array_equal(one.arrays.get(key, ()), two.arrays.get(key, ()))
                for key in self.bookkeeping
            )
            for one, two in zip(step, other, strict=True)
        )

    def _require_first_mesh(self, step: Step) -> None:
        if not self._alike(step, self._first):
            raise self._another_mesh(step[0])

    def _another_mesh(self, piece: Piece) -> InputError:
        return file_error(
            piece.place,
            "the mesh of this step differs from that of {first}. Give the steps of one run, on one "
            "mesh.",
            first=self._first[0].place,
        )


def _numbering(pieces: Step, location: Location, names: Collection[str]) -> Key | None:
    """An array of the solver's numbers that every piece has, with no number twice in it."""
    filled = [piece for piece in pieces if piece.count(location)]
    for key in sorted((location, name) for name in names):
        arrays = [piece.arrays.get(key) for piece in filled]
        if filled and all(a is not None and len(np.unique(a)) == len(a) == a.size for a in arrays):
            return key
    return None


def _shared_points(steps: Sequence[Step]) -> Ints:
    """For each point of each piece, the first that is the same node.

    Points of different pieces are one node if they coincide. So do the two sides of an interface,
    so their values must agree too, unless ghosts show the pieces to be partitions of one mesh.
    """
    pieces = steps[0]
    points = np.concatenate([piece.points for piece in pieces]) + 0.0
    itself = np.arange(len(points))
    if len(pieces) == 1:
        return itself
    piece_of = np.repeat(np.arange(len(pieces)), [len(piece.points) for piece in pieces])
    _, firsts, spot = np.unique(points, axis=0, return_index=True, return_inverse=True)
    spot = spot.ravel()
    # Where one piece has two points at a spot, nothing tells which of them another piece means.
    pairs, uses = np.unique(spot * len(pieces) + piece_of, return_counts=True)
    first = np.where(np.isin(spot, pairs[uses > 1] // len(pieces)), itself, firsts[spot])
    if any(piece.ghosts("cell").any() or piece.ghosts("point").any() for piece in pieces):
        return first
    differs = np.zeros(len(points), bool)
    for step in steps:
        for key in {key for piece in step for key in piece.arrays if key[0] == "point"}:
            arrays = [piece.arrays.get(key) for piece in step]
            width = max(array.shape[1] for array in arrays if array is not None)
            values = np.full((len(points), width), np.nan)
            for index, array in enumerate(arrays):
                if array is not None and array.dtype.kind == "f":
                    values[piece_of == index, : array.shape[1]] = array
            values[np.isinf(values)] = np.nan
            slack = _SAME_VALUE * np.nanmax(np.abs(values), initial=0)
            differs |= (np.abs(values - values[first]) > slack).any(axis=1)
    return np.where(differs, itself, first)


def _in_order(labels: Ints) -> tuple[Ints, Ints]:
    """A row for each label, counted in order of appearance, and where each first appears."""
    _, firsts, inverse = np.unique(labels, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(firsts))[inverse], np.sort(firsts)


def _split(values: Ints, pieces: Step, location: Location) -> list[Ints]:
    return np.split(values, np.cumsum([piece.count(location) for piece in pieces])[:-1])


def _node_sums(piece: Piece, point_rows: Ints) -> Ints:
    """Enough to tell two cells apart: the sums of their nodes' rows, and of the squares."""
    rows = point_rows[piece.connectivity]
    sums = np.pad(np.cumsum(np.column_stack([rows, rows**2]), axis=0), ((1, 0), (0, 0)))
    return np.diff(sums[piece.offsets], axis=0)
