"""Reads a VTU file with VTK, which answers a damaged one with an empty mesh and no exception."""

import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from postproc.plugin import InputError, Location
from postproc_readers.safe_xml import refuse_entities
from postproc_readers.vtk_pieces.piece import Key, Piece

_HEAD, _TAIL = 4096, 256  # bytes
_BEST_COMPRESSION = 1100  # zlib cannot do better
_COUNTS = re.compile(rb"NumberOf(Points|Cells)\s*=\s*[\"']\s*(\d+)")
_ARRAY = re.compile(rb"<DataArray\s[^>]*>")
_NAME = re.compile(rb"\bName\s*=\s*[\"']([^\"']*)")
_WIDTH = re.compile(rb"NumberOfComponents\s*=\s*[\"']\s*(\d+)")


class Vtu(NamedTuple):
    pieces: list[Piece]
    notes: dict[str, NDArray[Any]]  # VTK's field data


def glance(path: Path) -> list[tuple[bytes, bytes]]:
    """The first counts that a file declares, provided that it is written to its end."""
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD)
            file.seek(max(path.stat().st_size - _TAIL, 0))
            whole = b"</VTKFile>" in file.read()
    except OSError as error:
        raise InputError(f"{path}: cannot read it ({error.strerror}). Restore it.") from None
    if not whole:
        raise InputError(f"{path}: it is cut off, or is no VTU file. Copy or write it again.")
    return _COUNTS.findall(head)


def read_vtu(path: Path, wanted: Collection[Key] | None = None) -> Vtu:
    from vtkmodules.util.numpy_support import vtk_to_numpy

    counts = _declared_counts(path)
    grid = _grid(path, wanted)
    declared = tuple(counts.sum(axis=0))
    if (found := (grid.GetNumberOfPoints(), grid.GetNumberOfCells())) != declared:
        raise InputError(
            f"{path}: it declares {declared[0]} points and {declared[1]} cells, but {found[0]} "
            f"and {found[1]} can be read. Write it again."
        )
    points = vtk_to_numpy(grid.GetPoints().GetData()) if found[0] else np.empty((0, 3))
    types, offsets, nodes = np.empty(0, np.int64), np.zeros(1, np.int64), np.empty(0, np.int64)
    if found[1]:
        cells = grid.GetCells()
        arrays = _cell_types(grid), cells.GetOffsetsArray(), cells.GetConnectivityArray()
        types, offsets, nodes = (vtk_to_numpy(array).astype(np.int64) for array in arrays)
    on_points, on_cells = dict(_arrays(grid.GetPointData())), dict(_arrays(grid.GetCellData()))
    pieces = []
    ends = np.cumsum(counts, axis=0)
    for (point, cell), (point_end, cell_end) in zip(ends - counts, ends, strict=True):
        values: dict[Key, NDArray[Any]] = {
            **{("point", name): array[point:point_end] for name, array in on_points.items()},
            **{("cell", name): array[cell:cell_end] for name, array in on_cells.items()},
        }
        piece = Piece(
            str(path),
            points[point:point_end],
            types[cell:cell_end],
            offsets[cell : cell_end + 1] - offsets[cell],
            nodes[offsets[cell] : offsets[cell_end]] - point,
            values,
        )
        pieces.append(piece)
    return Vtu(pieces, dict(_arrays(grid.GetFieldData())))


def _declared_counts(path: Path) -> NDArray[np.int64]:
    """The points and cells of each piece, checked before VTK allocates for them."""
    refuse_entities(path)
    data = path.read_bytes()
    counts, contents = [], set()
    for piece in data.partition(b"<AppendedData")[0].split(b"<Piece")[1:]:
        found = dict(_COUNTS.findall(piece[: piece.find(b">")]))
        counts.append([int(found.get(noun, 0)) for noun in (b"Points", b"Cells")])
        tags = _ARRAY.findall(piece)
        widest = max((int(width) for width in _WIDTH.findall(b"".join(tags))), default=1)
        if max(counts[-1]) * widest > _BEST_COMPRESSION * len(data):
            raise InputError(f"{path}: it declares more values than it can hold. Write it again.")
        if any(counts[-1]):
            contents.add(tuple(name for tag in tags for name in _NAME.findall(tag)))
    if not counts:
        raise InputError(f"{path}: it holds no Piece, so the mesh is empty. Write it again.")
    if len(contents) > 1:
        raise InputError(
            f"{path}: its pieces hold different arrays. Write them alike, or as parts of a PVD."
        )
    return np.array(counts, np.int64)


def _grid(path: Path, wanted: Collection[Key] | None) -> Any:
    from vtkmodules.vtkCommonCore import VTK_STRING, vtkObject
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

    errors = []

    def on_error(_caller: object, _event: str, message: str | None) -> None:
        errors.append((message or "").strip().rpartition("): ")[2])

    on_error.CallDataType = VTK_STRING  # type: ignore[attr-defined]
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    for speaker in (reader, reader.GetExecutive()):
        speaker.AddObserver("ErrorEvent", on_error)
    # The XML parser prints its complaints, which the reader then repeats to the observer.
    prints = vtkObject.GetGlobalWarningDisplay()
    vtkObject.GlobalWarningDisplayOff()
    try:
        reader.UpdateInformation()
        if wanted is not None:
            _select(reader.GetPointDataArraySelection(), "point", wanted)
            _select(reader.GetCellDataArraySelection(), "cell", wanted)
        if not errors:
            reader.Update()
    finally:
        vtkObject.SetGlobalWarningDisplay(prints)
    if errors:
        raise InputError(
            f"{path}: VTK cannot read it ({' '.join(errors[0].split())[:200]}). Write it again."
        )
    return reader.GetOutput()


def _select(selection: Any, location: Location, wanted: Collection[Key]) -> None:
    for index in range(selection.GetNumberOfArrays()):
        if (location, name := selection.GetArrayName(index)) not in wanted:
            selection.DisableArray(name)


def _cell_types(grid: Any) -> Any:
    try:
        return grid.GetCellTypes()
    except TypeError:  # before VTK 9.6
        return grid.GetCellTypesArray()


def _arrays(data: Any) -> Iterator[tuple[str, NDArray[Any]]]:
    from vtkmodules.util.numpy_support import vtk_to_numpy

    for index in range(data.GetNumberOfArrays()):
        # An array of text comes back as None.
        array = data.GetArray(index)
        if array is not None and array.GetName() and not array.IsA("vtkBitArray"):
            yield array.GetName(), vtk_to_numpy(array).reshape(-1, array.GetNumberOfComponents())
