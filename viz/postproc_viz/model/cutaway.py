"""What is taken away to see inside a closed structure, and what is then in sight."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from postproc.plugin import Flags, Floats, Ints
from postproc_viz.model.parts import Part

# A cut takes away the side that every view starts from: beyond it in x and z, before it in y.
NEAR_SIDE = (1, -1, 1)
_ROOM = 9 * np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])  # pixels
_TRIED = 24  # cells of a part, in looking for one that is in sight


class Cut(NamedTuple):
    axis: int
    position: float  # mm


@dataclass(frozen=True)
class Cutaway:
    hidden: tuple[Part, ...] = ()
    cut: Cut | None = None
    flat: Part | None = None  # a panel that is shown alone, whatever else is set

    def shown(self, centres: Floats) -> Flags:
        """For each cell. A cut takes whole cells, and leaves those that it runs along."""
        shown = np.full(len(centres), self.flat is None)
        if self.flat is not None:
            shown[self.flat.cells] = True
            return shown
        for part in self.hidden:
            shown[part.cells] = False
        if self.cut is not None:
            beyond = (centres[:, self.cut.axis] - self.cut.position) * NEAR_SIDE[self.cut.axis]
            shown &= beyond <= 1e-5 * np.ptp(centres, axis=0).max()
        return shown


def from_the_middle(cells: Ints, centres: Floats) -> Ints:
    """Some cells spread over a part, those nearest to its middle first."""
    own = centres[cells]
    order = np.linalg.norm(own - own.mean(axis=0), axis=1).argsort(kind="stable")
    return np.asarray(cells[order[:: -(-len(cells) // _TRIED)]])


class Sight:
    """Faces as they are seen: (faces, 4, 3) corners, as right and up in pixels, and nearness."""

    def __init__(self, corners: Floats, cells: Ints) -> None:
        self._corners, self._cells = corners, cells
        self._low, self._high = corners[..., :2].min(axis=1).T, corners[..., :2].max(axis=1).T

    def first_seen(self, part: Part, places: Sequence[Floats] | Floats) -> int | None:
        """The first place at which the part is in front of all else, with room if any has it."""
        first = None
        for number, place in enumerate(places):
            if self._cell_at(place) in part.cells:
                if all(self._cell_at(place[:2] + aside) in part.cells for aside in _ROOM):
                    return number
                first = number if first is None else first
        return first

    def reach(self, place: Floats, way: Floats) -> float:
        """How far all the faces extend beyond a place, in one direction."""
        return float(((self._corners[..., :2] - place) @ way).max(initial=0.0))

    def _cell_at(self, place: Floats) -> int:
        x, y = place[:2]
        near = (self._low[0] <= x) & (x <= self._high[0])
        near = np.flatnonzero(near & (self._low[1] <= y) & (y <= self._high[1]))
        triangles = self._corners[near][:, [[0, 1, 2], [0, 2, 3]]] - (x, y, 0)
        after, last = np.roll(triangles, -1, axis=2), np.roll(triangles, -2, axis=2)
        areas = after[..., 0] * last[..., 1] - after[..., 1] * last[..., 0]
        with np.errstate(all="ignore"):
            shares = areas / areas.sum(axis=2, keepdims=True)
            nearness = (shares * triangles[..., 2]).sum(axis=2)
        nearness = np.where((shares > -1e-6).all(axis=2), nearness, -np.inf).max(axis=1)
        return int(self._cells[near[nearness.argmax()]]) if np.isfinite(nearness).any() else -1
