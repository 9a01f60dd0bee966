"""Keeps histories in a temporary file, so that memory stays flat."""

import tempfile
import threading
import weakref

import numpy as np
from numpy.typing import DTypeLike

from postproc.array_types import Floats
from postproc.errors import InputError, reason

_KEPT_IN_MEMORY = 16 * 2**20


class Spool:
    """One file for all of a report's rows: a file each would run out of handles."""

    def __init__(self) -> None:
        self.file = tempfile.SpooledTemporaryFile(_KEPT_IN_MEMORY)  # noqa: SIM115
        self.lock = threading.Lock()
        weakref.finalize(self, self.file.close)

    def new_track(self, width: int, dtype: DTypeLike = np.float64) -> "Track":
        return Track(self, width, dtype)


class Track:
    def __init__(self, spool: Spool, width: int, dtype: DTypeLike) -> None:
        self._spool = spool
        self._width = width
        self._dtype = np.dtype(dtype)
        self._chunks: list[tuple[range, int]] = []  # steps, offset

    def append(self, steps: range, values: Floats) -> None:
        with self._spool.lock:
            self._chunks.append((steps, self._spool.file.seek(0, 2)))
            try:
                self._spool.file.write(np.ascontiguousarray(values, self._dtype).data)
            except OSError as error:
                raise InputError(
                    "{folder}: cannot keep the histories there ({error}). Free some space, "
                    "or set TMPDIR or TEMP to another folder.",
                    folder=tempfile.gettempdir(),
                    error=reason(error),
                ) from None

    def read(self, wanted: range, scale: float = 1.0) -> Floats:
        """(steps, width) for consecutive steps; NaN at those that were never appended."""
        values = np.full((len(wanted), self._width), np.nan)
        step_bytes = self._width * self._dtype.itemsize
        for steps, offset in self._chunks:
            first, stop = max(steps.start, wanted.start), min(steps.stop, wanted.stop)
            if first < stop:
                with self._spool.lock:
                    self._spool.file.seek(offset + (first - steps.start) * step_bytes)
                    data = self._spool.file.read((stop - first) * step_bytes)
                chunk = np.frombuffer(data, self._dtype)
                into = values[first - wanted.start : stop - wanted.start]
                np.multiply(chunk.reshape(stop - first, -1), scale, out=into, dtype=np.float64)
        return values
