"""Reads a VTU file, piece by piece.

meshio keeps the cells of one piece only. VTK answers a damaged file with an empty mesh, and
allocates whatever a damaged header asks for.
"""

import re
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, ParseError, fromstring

import numpy as np
from numpy.typing import NDArray

from postproc.plugin import BadValue, reason
from postproc_readers.faults import damaged_file, file_error
from postproc_readers.guards.safe_xml import refuse_entities
from postproc_readers.indexing.file_series import TIME_NAMES, time_among
from postproc_readers.vtk_family.pieces.dialects import OPENGEOSYS_MARK
from postproc_readers.vtk_family.pieces.piece import DATA, Key, Piece
from postproc_readers.vtk_family.pvd.data_array import Decoder, holds_numbers

_HEAD, _TAIL = 8192, 256  # bytes
_END = b"</VTKFile>"
_COUNTS = re.compile(rb"NumberOf(?:Points|Cells)\s*=\s*[\"']\s*(\d+)")


class Vtu(NamedTuple):
    pieces: list[Piece]
    time: float | None
    from_opengeosys: bool


def glance(path: Path) -> list[bytes]:
    """The first counts that a file declares, provided that it is written to its end."""
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD)
            file.seek(max(path.stat().st_size - _TAIL, 0))
            whole = _END in file.read()
    except OSError as error:
        raise file_error(
            path, "cannot read it ({reason}). Restore it.", reason=reason(error)
        ) from None
    if not whole:
        raise file_error(path, "it is cut off, or is no VTU file. Copy or write it again.")
    return _COUNTS.findall(head)


def read_vtu(path: Path, wanted: Collection[Key] | None = None) -> Vtu:
    refuse_entities(path)
    try:
        # Appended data may be raw bytes, which are no XML.
        text, has_appended, appended = path.read_bytes().partition(b"<AppendedData")
        root = fromstring(text + _END if has_appended else text)
        decoder = Decoder(root, appended)
        pieces = [
            _piece(element, decoder, wanted, str(path))
            for element in root.iterfind("UnstructuredGrid/Piece")
        ]
        notes = {
            a.get("Name", ""): a for a in root.iterfind("UnstructuredGrid/FieldData/DataArray")
        }
        time = time_among({name: decoder.values(notes[name]) for name in notes.keys() & TIME_NAMES})
    except (ParseError, ValueError, OverflowError, LookupError, OSError) as error:
        raise damaged_file(path, "cannot read it as VTU ({error})", error=error) from None
    if not pieces:
        raise damaged_file(path, "it holds no Piece, so the mesh is empty")
    return Vtu(pieces, time, OPENGEOSYS_MARK in notes)


def _piece(element: Element, decoder: Decoder, wanted: Collection[Key] | None, place: str) -> Piece:
    def required(where: str, count: int | None) -> NDArray[Any]:
        if (array := element.find(where)) is None:
            raise BadValue("a Piece lacks {where}", where=where)
        return decoder.values(array, count)

    counts = {location: int(element.get(f"NumberOf{location.title()}s", "")) for location in DATA}
    points = required("Points/DataArray", counts["point"]) if counts["point"] else np.empty((0, 3))
    if points.shape[1] == 2:
        points = np.pad(points, ((0, 0), (0, 1)))
    types, ends, nodes = (
        required(f"Cells/DataArray[@Name='{name}']", count).astype(np.int64).ravel()
        if counts["cell"]
        else np.empty(0, np.int64)
        for name, count in (
            ("types", counts["cell"]),
            ("offsets", counts["cell"]),
            ("connectivity", None),
        )
    )
    arrays: dict[Key, NDArray[Any]] = {}
    components = {}
    for location, group in DATA.items():
        for array in element.iterfind(f"{group}/DataArray"):
            key = location, array.get("Name", "")
            if counts[location] and holds_numbers(array) and (wanted is None or key in wanted):
                if key in arrays:
                    raise BadValue("two arrays are named '{name}'", name=key[1])
                arrays[key] = decoder.values(array, counts[location])
                if array.get("ComponentName0"):
                    columns = range(arrays[key].shape[1])
                    components[key] = tuple(array.get(f"ComponentName{n}", "") for n in columns)
    return Piece(place, points, types, np.append(0, ends), nodes, arrays, components)
