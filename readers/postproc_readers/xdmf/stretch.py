"""Reads many small parts of a file in one go, where they lie close together."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from postproc.plugin import Flags, Ints, compiled

Bytes = NDArray[np.uint8]

_WORTH_HOLDING = 32  # parts
_LONGEST_GAP = 2**16  # bytes from one to the next, on average


class Stretch:
    """Each read of a file passes Python's lock on, which holds up the checks beside it."""

    def __init__(self, path: Path) -> None:
        self._file, self.size = path.open("rb", buffering=0), path.stat().st_size
        self._room = self._held = np.empty(0, np.uint8)
        self._start = 0

    def hold_most(self, starts: Ints, length: int, beyond: int) -> None:
        """As many of these as begin within a length, and so many bytes more, unless it has most."""
        starts = np.sort(starts[(starts >= 0) & (starts < self.size)])
        held = np.diff(starts.searchsorted([self._start, self._start + len(self._held)]))[0]
        if len(starts) - held < max(_WORTH_HOLDING, held):
            return
        counts = starts.searchsorted(starts + length) - np.arange(len(starts))
        first, count = int(counts.argmax()), int(counts.max())
        size = int(starts[first + count - 1] - starts[first])
        if count >= _WORTH_HOLDING and size < count * _LONGEST_GAP:
            if size + beyond > len(self._room):
                self._room = np.empty(length + beyond, np.uint8)
            self._start = self._file.seek(starts[first])
            self._held = self._room[: self._file.readinto(self._room[: size + beyond].data)]

    def let_go(self) -> None:
        self._held = self._room[:0]

    def read(self, start: int, size: int) -> bytes:
        self._file.seek(start)
        return self._file.read(size) or b""

    def fill(self, starts: Ints, out: Bytes) -> Flags:
        """A row of `out` from each start. False where that is negative, or the file ends."""
        size, within = out.shape[1], starts - self._start
        done: Flags = (starts >= 0) & (within >= 0) & (within <= len(self._held) - size)
        if done.any():
            _copy_rows(self._held, within, done, out)
        for row in np.flatnonzero(~done & (starts >= 0) & (starts < self.size)).tolist():
            self._file.seek(starts[row])
            done[row] = self._file.readinto(out[row].data) == size
        return done

    def close(self) -> None:
        self._file.close()


@compiled
def _copy_rows(held: Bytes, starts: Ints, wanted: Flags, out: Bytes) -> None:
    """numpy would copy them twice."""
    for row in range(len(out)):
        if wanted[row]:
            given, into = held[starts[row] :], out[row]
            for k in range(len(into)):
                into[k] = given[k]
