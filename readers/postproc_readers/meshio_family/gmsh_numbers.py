"""Gmsh gives each value the number of its node or element, but meshio takes them in file order."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from postproc.plugin import tr
from postproc_readers.faults import miscounted

if TYPE_CHECKING:
    import meshio


def misplaced_values(path: Path, mesh: meshio.Mesh) -> str | None:
    """Why meshio has put some values on the wrong nodes or elements, if it has."""
    data = path.read_bytes()
    if not (form := re.search(rb"(?m)^\$MeshFormat\s+(\S+)\s+([01])\s+(\d)", data)):
        return None
    version, binary, size = form[1].decode(), form[2] == b"1", int(form[3])
    if version.startswith("4"):  # where meshio would keep what was in memory for the other nodes
        blocks = _node_numbers(
            _Section(_sections(data, "Nodes")[-1], binary), version, f"u{size}", mesh
        )
        if (held := sum(map(len, blocks))) != len(mesh.points):
            raise miscounted("node", len(mesh.points), held)
    for noun in ("Node", "Element"):
        numbers = None
        for body in _sections(data, f"{noun}Data"):
            if numbers is None:
                section = _Section(_sections(data, f"{noun}s")[-1], binary)
                read = _node_numbers if noun == "Node" else _element_numbers
                numbers = np.concatenate(read(section, version, f"u{size}", mesh))
            name, given = _numbers_of_values(body, binary)
            # Some writers, meshio among them, count the mesh from one number and values from 1.
            counted = (np.diff(numbers) == 1).all() and (given == np.arange(len(given)) + 1).all()
            if not counted and not np.array_equal(given, numbers):
                return tr(
                    "${noun}Data {name} is not in the order of ${noun}s, so meshio would misplace "
                    "its values. Write one value for each {item}, in that order.",
                    noun=noun,
                    name=name,
                    item=tr("node") if noun == "Node" else tr("element"),
                )
    return None


class _Section:
    def __init__(self, body: bytes, binary: bool) -> None:
        self.body, self.binary, self._at = body, binary, 0

    def take(self, count: int, kind: Any) -> NDArray[Any]:
        if self.binary:
            values = np.frombuffer(self.body, kind, int(count), self._at)
            self._at += values.nbytes
            return values
        if not self._at:
            self._words = np.fromstring(self.body, sep=" ")
        self._at += int(count)
        return self._words[self._at - int(count) : self._at]


def _sections(data: bytes, name: str) -> list[bytes]:
    return re.findall(rb"(?ms)^\$%b[ \t\r]*\n(.*?)(?:\$End%b|\Z)" % ((name.encode(),) * 2), data)


def _numbers_of_values(body: bytes, binary: bool) -> tuple[str, NDArray[Any]]:
    tags = []
    for _ in ("strings", "reals", "integers"):
        count, body = body.split(b"\n", 1)
        *lines, body = body.split(b"\n", int(count))
        tags.append(lines)
    width, length = map(int, tags[2][1:3])
    name = tags[0][0].decode().strip()
    if binary:  # meshio reads no other numbers
        return name, np.arange(1, length + 1)
    return name, _Section(body, binary).take(length * (1 + width), float)[:: 1 + width]


def _node_numbers(section: _Section, version: str, size: str, mesh: meshio.Mesh) -> list[Any]:
    if version.startswith("2"):
        if section.binary:  # meshio reads no other numbers
            return [np.arange(1, len(mesh.points) + 1)]
        return [section.take(1 + 4 * len(mesh.points), float)[1::4]]
    numbers = []
    for _ in range(int(section.take(2 if version == "4.0" else 4, size)[0])):
        section.take(3, "i4")
        count = int(section.take(1, size)[0])
        if version == "4.0":
            width = 7 if section.binary else 4  # in binary, each coordinate is two integers long
            numbers.append(section.take(count * width, "i4")[::width])
        else:
            numbers.append(section.take(count, size))
            section.take(3 * count, "f8")
    return numbers


def _element_numbers(section: _Section, version: str, size: str, mesh: meshio.Mesh) -> list[Any]:
    numbers = []
    if version.startswith("2"):
        count, section.body = section.body.split(b"\n", 1)
        if not section.binary:
            return [[int(line.split()[0]) for line in section.body.splitlines()[: int(count)]]]
        for block in mesh.cells:
            left = len(block)
            while left > 0:
                _, length, tags = section.take(3, "i4").tolist()
                width = 1 + tags + block.data.shape[1]
                numbers.append(section.take(length * width, "i4")[::width])
                left -= length
        return numbers
    section.take(2 if version == "4.0" else 4, size)
    for block in mesh.cells:
        section.take(3, "i4")
        section.take(1, size)
        width, kind = 1 + block.data.shape[1], "i4" if version == "4.0" else size
        numbers.append(section.take(len(block) * width, kind)[::width])
    return numbers
