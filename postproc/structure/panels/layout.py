"""How a panel is divided: into strips for its forces, spots for its strain, and cuts."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from postproc.array_types import Flags, Floats, Ints
from postproc.structure.panels.loops import highest_of


class Cover(NamedTuple):
    """For each cell of a panel, the pieces that it takes its utilization from."""

    starts: Ints  # (cells + 1,), in `pieces`
    pieces: Ints

    def worst(self, values: Floats) -> Floats:
        """From (steps, pieces) to (steps, cells). NaN counts only where there is nothing else."""
        return highest_of(values, self.starts, self.pieces)

    def of(self, cell: int) -> Ints:
        return self.pieces[self.starts[cell] : self.starts[cell + 1]]

    def cells_on(self, piece: int) -> Ints:
        return np.searchsorted(self.starts, np.flatnonzero(self.pieces == piece), "right") - 1


@dataclass(frozen=True, eq=False)
class Strips:
    """All that run one way, each from a face or a free end to the next, in slices.

    Distances are in mm from each strip's own start, which is on its support's axis. On a curved
    wall each element is a strip of one slice.
    """

    first: Ints  # (strips + 1,): each one's first slice
    edges: Floats  # (slices + strips,): those of strip k begin at first[k] + k
    spans: Floats  # (strips, 2): where the clear length begins and ends
    faces: Floats  # (strips, 2): from each end; NaN at a free one
    starts: Floats  # (strips, 3), in global mm
    axes: Floats  # (strips, 2, 3): along it, and to the top
    widths: Floats
    cells: Ints  # (slices,): the mesh row that fills most of each
    cover: Cover

    def strip_of(self, piece: int) -> int:
        return int(np.searchsorted(self.first, piece, "right")) - 1

    def slices_of(self, strip: int) -> slice:
        return slice(int(self.first[strip]), int(self.first[strip + 1]))

    def edges_of(self, strip: int) -> Floats:
        return self.edges[self.first[strip] + strip : self.first[strip + 1] + strip + 1]

    @property
    def owners(self) -> Ints:
        """Each slice's strip."""
        return np.repeat(np.arange(len(self.spans)), np.diff(self.first))

    def inner(self, spans: Floats) -> Flags:
        """The slices that lie a slice or two inside a part of each strip, given as (strips, 2)."""
        owners, (near, far) = self.owners, self.extents.T
        room = np.minimum(near - spans[owners, 0], spans[owners, 1] - far) / (far - near)
        return np.asarray(room > np.clip(np.diff(self.first)[owners] // 4, 1, 2) - 0.99)

    @cached_property
    def extents(self) -> Floats:
        """(slices, 2): where each begins and ends."""
        near = np.arange(len(self.cells)) + self.owners
        return np.column_stack([self.edges[near], self.edges[near + 1]])


@dataclass(frozen=True, eq=False)
class Spots:
    """The areas over which a panel's strain is taken to be uniform."""

    # The x and the y between them, in mm, with x running fastest. None on a curved wall.
    lines: tuple[Floats, Floats] | None
    areas: Floats  # of concrete: zero in an opening
    clear: Flags  # between the faces
    cover: Cover


@dataclass(frozen=True, eq=False)
class Cuts:
    """Those right across a panel's clear length, at right angles to one way of its bars.

    After them come the piers and lintels into which openings divide them, each by itself.
    """

    places: Floats  # along that way, in mm from the first corner
    lengths: Floats  # of concrete
    cover: Cover
    whole: int  # how many run right across
