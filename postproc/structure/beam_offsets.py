"""Rigid joint offsets within a member's elements."""

from typing import NamedTuple

import numpy as np

from postproc.array_types import Flags, Floats
from postproc.results.beam_details import BeamDetails
from postproc.structure.beam_points import Run

_SAME = 0.02  # of an element's length


class Offsets(NamedTuple):
    flexible: Floats  # (cells, 2): the natural coordinates between which each is not rigid
    relative: Flags  # its results are those of the flexible part alone
    guessed: Flags  # the member's faces do not tell at which ends it is rigid

    def placed(self, natural: Floats) -> Floats:
        """Natural coordinates that the results give, as (cells, any), on the whole element."""
        low, high = self.flexible[:, :1], self.flexible[:, 1:]
        return np.where(self.relative[:, None], low + (natural + 1) / 2 * (high - low), natural)


def offsets_of(run: Run, details: BeamDetails, clear_span: tuple[float, float]) -> Offsets | None:
    count = len(run.cells)
    shares = np.zeros((count, 2)) if details.offsets is None else details.offsets[run.cells]
    total = np.zeros(count)
    if details.unplaced_offsets is not None:
        total = details.unplaced_offsets[run.cells]
    if not (shares.any() or total.any()):
        return None
    # How much of each element lies within the joints at the member's start and at its end.
    near, far = run.extents.T
    room = np.maximum(np.column_stack([clear_span[0] - near, far - clear_span[1]]), 0)
    room /= (far - near)[:, None]
    fits = np.abs(room.sum(axis=1) - total) < _SAME
    if count > 1:  # it is not rigid where the member's next element joins it
        room[[0, -1]], fits[[0, -1]] = np.eye(2), True
    room[~room.any(axis=1)] = 1.0
    split = total[:, None] * room / room.sum(axis=1, keepdims=True)
    shares = shares + np.where(run.backwards[:, None], split[:, ::-1], split)
    flexible = np.clip([-1, 1] + shares * [2, -2], -1, 1).round(4)
    return Offsets(flexible, total > 0, (total > 0) & ~fits)
