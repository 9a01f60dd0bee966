"""Narrows a search among thousands of members or beams to the few that are near."""

import numpy as np

from postproc.array_types import Floats, Ints


class Boxes:
    def __init__(self, corners: Floats, reach: Floats | float = 0.0) -> None:
        """One around each row of (things, corners, 3), widened by its `reach`."""
        self._low = np.ascontiguousarray(corners.min(axis=1).T - reach)
        self._high = np.ascontiguousarray(corners.max(axis=1).T + reach)

    def near(self, points: Floats, reach: float = 0.0) -> Ints:
        """In order, those that touch the box around these (points, 3), widened by `reach`."""
        low, high = points.min(axis=0) - reach, points.max(axis=0) + reach
        touches = (self._low <= high[:, None]) & (self._high >= low[:, None])
        return np.flatnonzero(touches[0] & touches[1] & touches[2])
