"""Reads many small parts of a file in one go, where they lie close together."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from postproc.plugin import Flags, Ints

Bytes = NDArray[np.uint8]


class Stretch:
    """Each read of a file passes Python's lock on, which holds up the checks beside it."""

    def __init__(self, path: Path) -> None:
        self._file, self.size = path.open("rb", buffering=0), path.stat().st_size
        self._room = self._held = np.empty(0, np.uint8)
        self._start = 0

    def hold(self, start: int, stop: int) -> None:
        if stop - start > len(self._room):
            self._room = np.empty(stop - start, np.uint8)
        self._start = self._file.seek(start)
        self._held = self._room[: self._file.readinto(self._room[: stop - start].data)]

    def read(self, start: int, size: int) -> bytes:
        self._file.seek(start)
        return self._file.read(size) or b""

    def fill(self, starts: Ints, out: Bytes) -> Flags:
        """A row of `out` from each start. False where that is negative, or the file ends."""
        size, within = out.shape[1], starts - self._start
        last = len(self._held) - size
        done: Flags = (starts >= 0) & (within >= 0) & (within <= last)
        if done.any():
            from_each: Bytes = np.ndarray((last + 1, size), np.uint8, self._held, 0, (1, 1))
            out[done] = from_each[within[done]]
        for row in np.flatnonzero(~done & (starts >= 0) & (starts < self.size)).tolist():
            self._file.seek(starts[row])
            done[row] = self._file.readinto(out[row].data) == size
        return done

    def close(self) -> None:
        self._file.close()
