"""How much of a NetCDF-3 file is really there. The library reads what is lost as zeros."""

import math
from pathlib import Path
from typing import BinaryIO, NamedTuple

from postproc_readers.faults import file_error

_TYPE_SIZES = dict(enumerate((1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8), start=1))


class _Variable(NamedTuple):
    by_step: bool
    start: int
    size: int  # of one step, where it has steps


def whole_steps(path: Path) -> int | None:
    """The steps that the file's length can hold; None for NetCDF-4, which notices a cut itself."""
    length = path.stat().st_size
    with path.open("rb") as file:
        if file.read(3) != b"CDF":
            return None
        try:
            variables = _Header(file, length).variables()
        except (EOFError, LookupError):
            variables = None
    if variables is None or any(v.start + v.size > length for v in variables if not v.by_step):
        raise file_error(
            path, "it is cut off or damaged before its first step. Copy or write it again."
        )
    records = [variable for variable in variables if variable.by_step]
    if not (stride := sum(_padded(variable.size) for variable in records)):
        return None
    first_end = max(variable.start + variable.size for variable in records)
    return max((length - first_end) // stride + 1, 0)


class _Header:
    def __init__(self, file: BinaryIO, length: int) -> None:
        self._file = file
        self._length = length
        self._count_size, self._offset_size = {1: (4, 4), 2: (4, 8), 5: (8, 8)}[self._number(1)]

    def variables(self) -> list[_Variable]:
        self._count()  # of steps, which the library reports
        dimensions = []
        for _ in self._list():
            self._skip(self._count())
            dimensions.append(self._count())
        self._skip_attributes()
        return [self._variable(dimensions) for _ in self._list()]

    def _variable(self, dimensions: list[int]) -> _Variable:
        self._skip(self._count())
        shape = [dimensions[self._count()] for _ in range(self._count())]
        self._skip_attributes()
        size = _TYPE_SIZES[self._number(4)] * math.prod(extent for extent in shape if extent)
        self._count()  # the size again, which overflows in a large file
        return _Variable(shape[:1] == [0], self._number(self._offset_size), size)

    def _skip_attributes(self) -> None:
        for _ in self._list():
            self._skip(self._count())
            self._skip(_TYPE_SIZES[self._number(4)] * self._count())

    def _list(self) -> range:
        self._number(4)  # its tag
        return range(self._count())

    def _count(self) -> int:
        return self._number(self._count_size)

    def _number(self, size: int) -> int:
        if len(data := self._file.read(size)) < size:
            raise EOFError
        return int.from_bytes(data, "big")

    def _skip(self, size: int) -> None:
        if size > self._length:
            raise EOFError
        self._file.seek(_padded(size), 1)


def _padded(size: int) -> int:
    return size + -size % 4
