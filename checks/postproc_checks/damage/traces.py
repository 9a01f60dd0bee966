"""The hysteresis loops to draw, kept in bounded memory."""

import numpy as np

from postproc.plugin import Flags, Floats
from postproc_checks.common.thinned_path import ThinnedPath

_RUNS = 512  # enough to leave the loops their corners


class Traces:
    """Which place governs is known only at the end, so each that yields is followed from then."""

    def __init__(self) -> None:
        self._paths: dict[int, ThinnedPath] = {}

    def extend(self, force: Floats, deformation: Floats, followed: Flags) -> None:
        """Each as (steps, places). Once a place is `followed`, it stays so."""
        for place in np.flatnonzero(followed[-1]).tolist():
            points = np.column_stack([deformation[:, place], force[:, place]])
            self._paths.setdefault(place, ThinnedPath(2, _RUNS)).extend(points[followed[:, place]])

    def at(self, place: int) -> Floats | None:
        """Rows of deformation and force."""
        return self._paths[place].points() if place in self._paths else None
