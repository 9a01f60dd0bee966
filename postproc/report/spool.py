"""Keeps utilization per element and step in a temporary file, so that memory stays flat."""

import tempfile
import weakref

import numpy as np

from postproc.array_types import Floats

_KEPT_IN_MEMORY = 16 * 2**20


class Spool:
    """One file for all of a report's rows: a file each would run out of handles."""

    def __init__(self) -> None:
        self.file = tempfile.SpooledTemporaryFile(_KEPT_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self.file.close)

    def new_track(self, width: int) -> "Track":
        return Track(self, width)


class Track:
    def __init__(self, spool: Spool, width: int) -> None:
        self._spool = spool
        self._width = width
        self._chunks: list[tuple[range, int]] = []  # steps, offset

    def append(self, steps: range, values: Floats) -> None:
        self._chunks.append((steps, self._spool.file.seek(0, 2)))
        self._spool.file.write(np.asarray(values, np.float64).tobytes())

    def read(self, wanted: range, scale: float) -> Floats:
        """(steps, width) for consecutive steps; NaN at those that were never appended."""
        values = np.full((len(wanted), self._width), np.nan)
        step_bytes = self._width * values.itemsize
        for steps, offset in self._chunks:
            first, stop = max(steps.start, wanted.start), min(steps.stop, wanted.stop)
            if first < stop:
                self._spool.file.seek(offset + (first - steps.start) * step_bytes)
                chunk = np.frombuffer(self._spool.file.read((stop - first) * step_bytes))
                values[first - wanted.start : stop - wanted.start] = chunk.reshape(stop - first, -1)
        values *= scale
        return values
