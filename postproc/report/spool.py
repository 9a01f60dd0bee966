"""Keeps arrays in a temporary file, so that memory stays flat."""

import tempfile
import threading
import weakref
from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from postproc.array_types import Floats
from postproc.errors import InputError, reason

_KEPT_IN_MEMORY = 16 * 2**20


class Spool:
    """One file for many arrays: a file each would run out of handles."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_KEPT_IN_MEMORY)  # noqa: SIM115
        self._lock = threading.Lock()
        self.size = 0
        weakref.finalize(self, self._file.close)

    def append(self, values: NDArray[Any]) -> int:
        """Gives the offset at which they begin."""
        with self._lock:
            try:
                offset = self._file.seek(self.size)
                self.size += self._file.write(np.ascontiguousarray(values).data)
                self._file.flush()
            except OSError as error:
                raise InputError(
                    "{folder}: cannot write a temporary file there ({error}). Free some space, "
                    "or set TMPDIR or TEMP to another folder.",
                    folder=tempfile.gettempdir(),
                    error=reason(error),
                ) from None
        return offset

    def read(self, offset: int, shape: tuple[int, int], dtype: DTypeLike = float) -> NDArray[Any]:
        self.read_into(values := np.empty(shape, dtype), offset)
        return values

    def read_into(self, values: NDArray[Any], offset: int) -> None:
        with self._lock:
            self._file.seek(offset)
            self._file.readinto(values.data)

    def new_track(self, width: int, dtype: DTypeLike = np.float64) -> "Track":
        return Track(self, width, dtype)


class Track:
    def __init__(self, spool: Spool, width: int, dtype: DTypeLike) -> None:
        self._spool = spool
        self._width = width
        self._dtype = np.dtype(dtype)
        self._chunks: list[tuple[range, int]] = []  # steps, offset

    def append(self, steps: range, values: Floats) -> None:
        """Steps come in order."""
        append_in_turn([self], steps, values)

    def read(self, wanted: range, scale: float = 1.0) -> Floats:
        """(steps, width) for consecutive steps; NaN at those that were never appended."""
        doubles = self.as_stored(wanted).astype(np.float64, copy=False)
        return doubles if scale == 1 else np.multiply(doubles, scale, out=doubles)

    def as_stored(self, wanted: range) -> NDArray[Any]:
        values, done = np.empty((len(wanted), self._width), self._dtype), 0
        step_bytes = self._width * self._dtype.itemsize
        begin = bisect_right(self._chunks, wanted.start, key=lambda chunk: chunk[0].stop)
        for steps, offset in self._chunks[begin:]:
            first, stop = max(steps.start, wanted.start), min(steps.stop, wanted.stop)
            if first >= wanted.stop:
                break
            values[done : first - wanted.start] = np.nan
            done = stop - wanted.start
            start = offset + (first - steps.start) * step_bytes
            self._spool.read_into(values[first - wanted.start : done], start)
        values[done:] = np.nan
        return values


def append_in_turn(tracks: Sequence[Track], steps: range, values: NDArray[Any]) -> None:
    """To like tracks of one spool, in one write. `values` has the steps of each in turn."""
    values = np.ascontiguousarray(values, tracks[0]._dtype)
    offset = tracks[0]._spool.append(values)
    for number, track in enumerate(tracks):
        track._chunks.append((steps, offset + number * values.nbytes // len(tracks)))
