"""Stops meshio where it would reserve more than a file can fill, or wait at its end for more.

meshio's thirty readers hand each count straight to numpy. A second parser for every format could
disagree with them, so the counts are examined there: for the length of one read, meshio's modules
are lent an `np` and an `open` that know how much the file holds.
"""

import io
import math
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np

from postproc_readers.guards.reading import require_room

_MOST_READS_AT_THE_END = 1000
_WIDEST_VALUE = 8  # bytes in memory, for what is at least one byte in the file
_MOST_PER_VALUE = 9  # a hexahedron that meshio builds for one value of a structured grid
_HARMLESS = 100_000  # values
_LENT = threading.Lock()


class Overclaim(Exception):
    """Not a ValueError, which some of meshio's readers catch."""


@contextmanager
def bounded(most_values: int) -> Iterator[None]:
    """meshio must have been imported."""
    modules = [vars(m) for name, m in sys.modules.copy().items() if name.startswith("meshio.")]
    with _LENT:
        lender = _Lender(most_values)
        users = [names for names in modules if names.get("np") is np]
        try:
            for names in users:
                names["np"] = lender
            for names in modules:
                names["open"] = lender.open
            yield
        finally:
            for names in users:
                names["np"] = np
            for names in modules:
                names.pop("open", None)


class _Lender:
    """numpy and `open`, which to any other thread are the usual ones."""

    def __init__(self, most_values: int) -> None:
        self._most = most_values
        self._thread = threading.get_ident()
        self._file: IO[Any] | None = None

    def __getattr__(self, name: str) -> Any:
        function = getattr(np, name)
        if name in _COUNTS and threading.get_ident() == self._thread:
            return partial(self._call, name)
        return function

    def open(self, path: str | Path, mode: str = "r", **options: Any) -> IO[Any]:
        if threading.get_ident() != self._thread:
            return Path(path).open(mode, **options)
        self._file = file = _Buffered(_Finite(path))
        return file if "b" in mode else io.TextIOWrapper(file, **options)

    def _call(self, name: str, *arguments: Any, **options: Any) -> Any:
        count = _COUNTS[name](*arguments, **options)
        if name == "fromfile":
            if count > 0:
                _require_in(arguments[0], count)
        elif name in ("full", "ones") and np.size(arguments[0]) == 1:
            # A table with a place for every node number, and those may rightly be far apart.
            require_room(count * np.dtype(options.get("dtype", float)).itemsize)
        elif count > max(self._most * _MOST_PER_VALUE, _HARMLESS):
            raise _overclaim(self._file, f"{count:,} values")
        made = getattr(np, name)(*arguments, **options)
        if name == "empty" and made.dtype.kind in "if":
            # What the file then fails to fill must not be whatever was in memory.
            made.fill(np.nan if made.dtype.kind == "f" else -1)
        return made


def _of_shape(shape: Any, *_: Any, **__: Any) -> int:
    return int(math.prod(np.ravel(shape).tolist()))


def _of_range(*ends: Any, **_: Any) -> int:
    start, stop, step = (0, *ends, 1) if len(ends) == 1 else (*ends, 1)[:3]
    return (int(stop) - int(start)) // int(step)


def _of_file(file: Any, dtype: Any = float, count: Any = -1, **_: Any) -> int:
    """The fewest bytes that could hold what is asked for."""
    return int(count) * int(np.dtype(dtype).itemsize) // _WIDEST_VALUE


def _of_rows(*_: Any, max_rows: Any = None, **__: Any) -> int:
    return int(max_rows or 0)


# How many values each function is asked for.
_COUNTS: dict[str, Any] = {
    **dict.fromkeys(("empty", "zeros", "ones", "full"), _of_shape),
    **dict.fromkeys(("loadtxt", "genfromtxt"), _of_rows),
    "arange": _of_range,
    "fromfile": _of_file,
    "fromiter": lambda values, dtype, count=-1: int(count),
}


def _require_in(file: IO[Any], size: int) -> None:
    if size > os.fstat(file.fileno()).st_size:
        raise _overclaim(file, f"at least {size:,} bytes")


def _overclaim(file: IO[Any] | None, amount: str) -> Overclaim:
    place = ""
    if file is not None and not file.closed:
        place = f" before byte {getattr(file, 'buffer', file).tell():,}"
    return Overclaim(f"a count{place} claims {amount}, which is more than the file holds")


class _Buffered(io.BufferedReader):
    def read(self, size: int | None = -1) -> bytes:
        # Python reserves the whole size first.
        if size is not None and size > _HARMLESS:
            _require_in(self, size)
        return super().read(size)


class _Finite(io.FileIO):
    """Given a file that is cut off, many of meshio's readers wait for ever for one more line."""

    _reads_at_the_end = 0

    def readinto(self, buffer: Any) -> int:
        count = super().readinto(buffer) or 0
        self._reads_at_the_end = 0 if count else self._reads_at_the_end + 1
        if self._reads_at_the_end > _MOST_READS_AT_THE_END:
            raise EOFError("it ends too soon")
        return count
