"""Keeps meshio from expanding entities, following references, and reading on without end."""

import io
import mmap
import re
from pathlib import Path
from typing import IO, Any

from postproc_readers.guards import beside, reading
from postproc_readers.hdf5 import refuse_if_linked
from postproc_readers.pvd.vtu import read_vtu
from postproc_readers.safe_xml import refuse_entities, xml_events

# Given a file that is cut off, meshio's readers of these wait for ever for one more line.
_ENDLESS = {".dat": "tecplot", ".tec": "tecplot", ".off": "off", ".ply": "ply", ".mdpa": "mdpa"}
_MOST_READS_AT_THE_END = 1000


def refuse_unsafe(path: Path) -> None:
    suffix = path.suffix.lower()
    with reading(path, "results"):
        refuse_if_linked(path)
        if suffix in (".vtu", ".xml"):
            refuse_entities(path)
        if suffix == ".vtu" and matches(rb"\A[^\0]{0,1000}compressor", path):
            read_vtu(path)  # which unpacks no more than is declared
        if suffix in (".xdmf", ".xmf"):
            for name in _named_by_xdmf(path):
                refuse_if_linked(beside(path, name))
        if suffix == ".inp" and matches(rb"(?im)^[ \t]*\*[ \t]*include", path):
            raise ValueError("it includes other files, which are not read")
        if suffix == ".wkt":
            raise ValueError("WKT holds a shape, and no values")
        for other in (".node", ".ele") if suffix in (".node", ".ele") else ():
            if not matches(rb"(?m)^[ \t]*\d", path.with_suffix(other)):
                raise ValueError(f"its {other} file is cut off")


def finite_stream(path: Path) -> tuple[IO[Any], str] | None:
    """What to give meshio in place of the path, and its name for the format."""
    name = _ENDLESS.get(path.suffix.lower())
    if path.suffix.lower() == ".msh" and not matches(rb"\A\s*\$", path):  # as Gmsh's begin
        name = "ansys"
    if name is None:
        return None
    stream = io.BufferedReader(_Finite(path))
    return io.TextIOWrapper(stream) if name in ("tecplot", "off") else stream, name


def matches(pattern: bytes, path: Path) -> list[bytes]:
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        return re.findall(pattern, data)


def _named_by_xdmf(path: Path) -> set[str]:
    names = set()
    for event, element in xml_events(path):
        if event == "end" and (storage := element.get("Format")) in ("HDF", "Binary"):
            text = (element.text or "").strip()
            names.add(text.rpartition(":")[0] if storage == "HDF" else text)
    return names


class _Finite(io.FileIO):
    _reads_at_the_end = 0

    def readinto(self, buffer: Any) -> int:
        count = super().readinto(buffer) or 0
        self._reads_at_the_end += not count
        if self._reads_at_the_end > _MOST_READS_AT_THE_END:
            raise EOFError("it ends too soon")
        return count
