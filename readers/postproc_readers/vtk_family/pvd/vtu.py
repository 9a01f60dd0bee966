"""Reads a VTU file, piece by piece.

meshio keeps the cells of one piece only. VTK answers a damaged file with an empty mesh, takes the
first values of an array that has too many, and allocates whatever a damaged header asks for.
"""

from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, ParseError, fromstring

import numpy as np
from numpy.typing import NDArray

from postproc.plugin import BadValue
from postproc_readers.faults import damaged_file
from postproc_readers.guards.safe_xml import refuse_entities
from postproc_readers.indexing.file_series import TIME_NAMES, time_among
from postproc_readers.vtk_family.pieces.dialects import OPENGEOSYS_MARK
from postproc_readers.vtk_family.pieces.piece import DATA, Key, Piece
from postproc_readers.vtk_family.pvd.data_array import Decoder, holds_numbers

END = b"</VTKFile>"


class Dataset(NamedTuple):
    pieces: list[Piece]
    time: float | None
    from_opengeosys: bool


def read_vtu(path: Path, wanted: Collection[Key] | None = None) -> Dataset:
    refuse_entities(path)
    try:
        # Appended data may be raw bytes, which are no XML.
        text, has_appended, appended = path.read_bytes().partition(b"<AppendedData")
        root = fromstring(text + END if has_appended else text)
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
    return Dataset(pieces, time, OPENGEOSYS_MARK in notes)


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
