"""One pass over a .frd file, which reads the mesh and notes where each result lies."""

import re
from dataclasses import dataclass, field
from typing import BinaryIO, NamedTuple

import numpy as np

from postproc.plugin import BadValue, Floats, Ints, tr
from postproc_readers.faults import miscounted
from postproc_readers.frd.mesh import Element, read_elements
from postproc_readers.frd.records import node_table, number_width, stray

_LONGEST_LINE = 1000
_MODE_SHAPE, _BUCKLING_SHAPE = 2, 4
# A steady-state analysis is marked as a time history. Its imaginary parts and phases betray it.
_HARMONIC = re.compile(r"(DISP|STRESS|TOSTRAI|MESTRAI|FORC)I|P(DISP|STRESS|FORC)")


class Extent(NamedTuple):
    start: int
    size: int
    id_width: int
    width: int


@dataclass
class ResultSet:
    label: bytes
    step: int  # of the input deck
    time: float
    analysis: int
    number: int  # in the whole run
    blocks: dict[str, Extent] = field(default_factory=dict)

    @property
    def is_in_time(self) -> bool:
        shapes = self.analysis in (_MODE_SHAPE, _BUCKLING_SHAPE)
        return not shapes and not any(_HARMONIC.fullmatch(name) for name in self.blocks)


class _CutOffError(Exception):
    pass


class Index:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._size = file.seek(0, 2)
        self._step = 1
        self.nodes: Ints = np.empty(0, np.int64)
        self.points: Floats = np.empty((0, 3))
        self.elements: list[Element] = []
        self.materials: dict[int, str] = {}
        self.sets: list[ResultSet] = []
        self.ended = False
        file.seek(0)
        try:
            while not self.ended:
                self._take(self._line())
        except _CutOffError:
            if len(self.sets) > 1 and self.sets[-1].blocks.keys() < self.sets[-2].blocks.keys():
                self.sets.pop()
            return
        if file.read(_LONGEST_LINE).strip(b" \r\n\x1a"):
            raise BadValue("more follows its end record, as when two files are joined")

    def _line(self) -> bytes:
        line = self._file.readline(_LONGEST_LINE)
        if not line.endswith(b"\n") and line.strip() != b"9999":
            raise _CutOffError
        return line

    def _take(self, line: bytes) -> None:
        if line.startswith(b"    1UMAT"):
            self.materials[int(line[9:14])] = _name(line[14:])
        elif line.startswith(b"    1PSTEP"):
            self._step = int(line[48:60].strip() or self._step)
        elif line.startswith(b"    2C"):
            if len(self.nodes):
                raise BadValue("it has a second mesh, and one is read")
            id_width = number_width(line[73:75])
            self.nodes, self.points = node_table(self._body(), id_width, 3)
            _require_count(tr("node"), len(self.nodes), line)
        elif line.startswith(b"    3C"):
            id_width = number_width(line[73:75])
            self.elements += read_elements(self._body(), id_width)
            _require_count(tr("element"), len(self.elements), line)
        elif line.startswith(b"  100C"):
            self._take_result(line)
        elif line.strip() == b"9999":
            self.ended = True
        elif line.strip() and not line.startswith(b"    1"):
            raise stray(line)

    def _take_result(self, header: bytes) -> None:
        id_width = number_width(header[73:75])
        title = self._line()
        if not title.startswith(b" -4"):
            raise BadValue("a result has no name")
        name = _name(title[5:13])
        # A component flagged 1, such as a vector's length, is left for the viewer to work out.
        width = sum(self._line()[33:38].strip() != b"1" for _ in range(int(title[13:18])))
        start = self._file.tell()
        extent = Extent(start, self._skip_body(int(header[24:36])), id_width, width)
        # Times repeat, at six digits or between steps, so they alone do not tell sets apart.
        label = header[6:24]
        last = self.sets[-1] if self.sets else None
        if not last or (last.label, last.step) != (label, self._step) or name in last.blocks:
            last = ResultSet(
                label, self._step, float(header[12:24]), int(header[56:58]), _number(header)
            )
            self.sets.append(last)
        if width:
            last.blocks[name] = extent

    def _body(self) -> bytes:
        return b"".join(iter(self._body_line, b""))

    def _body_line(self) -> bytes:
        line = self._line()
        return b"" if line.startswith(b" -3") else line

    def _skip_body(self, count: int) -> int:
        """Pass a block's lines and its end mark, and return the size of the lines."""
        start = self._file.tell()
        size = len(self._line()) * count
        # Lines are nearly always of one length, which tells where the block ends.
        if 0 < size < self._size - start:
            self._file.seek(start + size - 1)
            if self._file.read(4) == b"\n -3":
                self._line()
                return size
        self._file.seek(start)
        return sum(map(len, iter(self._body_line, b"")))


def _number(header: bytes) -> int:
    return int(digits) if (digits := header[58:63].strip()).isdigit() else 0


def _require_count(noun: str, found: int, header: bytes) -> None:
    if found < (declared := int(header[6:36])):
        raise miscounted(noun, declared, found)


def _name(text: bytes) -> str:
    try:
        return text.decode().strip()
    except UnicodeDecodeError:
        return text.decode("cp932", "replace").strip()
