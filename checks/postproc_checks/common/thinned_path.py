"""A path through the record, kept in bounded memory."""

import numpy as np

from postproc.plugin import Floats

_THIN_ABOVE = 16  # rows kept for each run


class ThinnedPath:
    """Of each run of steps, it keeps those at which any column is least or greatest.

    Runs are a power of two long, so what is kept does not depend on the size of the blocks.
    """

    def __init__(self, columns: int, runs: int = 128) -> None:
        self._runs = runs
        self._rows = np.empty((0, 1 + columns))  # each starts with its count
        self._seen = 0

    def extend(self, points: Floats) -> None:
        rows = np.column_stack([self._seen + np.arange(len(points)), points])
        self._seen += len(points)
        self._rows = np.vstack([self._rows, rows[~np.isnan(rows).any(axis=1)]])
        if len(self._rows) > _THIN_ABOVE * self._runs:
            self._rows = self._thinned()

    def points(self) -> Floats:
        return self._thinned()[:, 1:]

    def _thinned(self) -> Floats:
        runs = self._rows[:, 0] // 2 ** (self._seen // self._runs).bit_length()
        firsts = np.flatnonzero(np.diff(runs, prepend=-1))
        values = self._rows[:, 1:].T
        kept = [np.lexsort((column, runs))[firsts] for column in (*values, *-values)]
        thinned: Floats = self._rows[np.unique(kept)]
        return thinned
