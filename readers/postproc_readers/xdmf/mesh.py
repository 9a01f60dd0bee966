"""Builds the mesh of an XDMF file."""

from pathlib import Path

import numpy as np

from postproc.plugin import CellBlock, Ints, Mesh, at, listed, tr, whole_numbers
from postproc_readers.faults import damaged_file, file_error
from postproc_readers.xdmf.index import Index, Topology
from postproc_readers.xdmf.items import ItemStore

# Code in a mixed topology: our name, nodes, and XDMF's names.
_CELLS = {
    0x01: ("vertex", 1, ("polyvertex",)),
    0x02: ("line", 2, ("polyline",)),
    0x04: ("triangle", 3, ("triangle",)),
    0x05: ("quad", 4, ("quadrilateral",)),
    0x06: ("tetra", 4, ("tetrahedron",)),
    0x07: ("pyramid", 5, ("pyramid",)),
    0x08: ("wedge", 6, ("wedge",)),
    0x09: ("hexahedron", 8, ("hexahedron",)),
    0x22: ("line3", 3, ("edge_3",)),
    0x23: ("quad9", 9, ("quadrilateral_9", "quad_9")),
    0x24: ("triangle6", 6, ("triangle_6", "tri_6")),
    0x25: ("quad8", 8, ("quadrilateral_8", "quad_8")),
    0x26: ("tetra10", 10, ("tetrahedron_10", "tet_10")),
    0x27: ("pyramid13", 13, ("pyramid_13",)),
    0x28: ("wedge15", 15, ("wedge_15",)),
    0x29: ("wedge18", 18, ("wedge_18",)),
    0x30: ("hexahedron20", 20, ("hexahedron_20", "hex_20")),
    0x32: ("hexahedron27", 27, ("hexahedron_27", "hex_27")),
}
_BY_NAME = {name: (kind, size) for kind, size, names in _CELLS.values() for name in names}
_COUNTED = (0x01, 0x02)  # in a mixed topology, their code is followed by their number of nodes


def read_mesh(index: Index, steps: int, store: ItemStore, path: Path) -> Mesh:
    if index.geometry is None or not index.topologies:
        raise file_error(path, "it has no Geometry and Topology. Write the mesh into this file.")
    layout, item = index.geometry
    coordinates = store.read(item, tr("the geometry")).astype(np.float64)
    if layout not in ("XY", "XYZ") or coordinates.size % len(layout):
        raise file_error(
            path, "its {layout} geometry cannot be read. Write it as XY or XYZ.", layout=layout
        )
    if coordinates.ndim != 2:
        coordinates = coordinates.reshape(-1, len(layout))
    first, *repeats = sorted(index.topologies, key=index.topologies.__getitem__)
    repeats = [repeat for repeat in repeats if index.topologies[repeat] < steps]
    nodes = _nodes(first, store, path)
    for repeat in repeats:
        if repeat.kind != first.kind or not np.array_equal(_nodes(repeat, store, path), nodes):
            raise file_error(
                path, "it holds more than one mesh. Write a series whose steps share one."
            )
    groups = {}
    for name, item in index.cell_sets.items():
        what = tr("set '{name}'", name=name)
        groups[name] = whole_numbers(store.read(item, what).ravel(), at(path, what))
    offset = 1 if first.base_offset == "1" else 0
    blocks = (CellBlock(b.kind, b.nodes - offset) for b in _blocks(first, nodes, path))
    return Mesh(coordinates, tuple(blocks), groups=groups)


def _nodes(topology: Topology, store: ItemStore, path: Path) -> Ints:
    nodes = store.read(topology.item, tr("the topology"))
    return whole_numbers(nodes, at(path, tr("the cells' nodes")))


def _blocks(topology: Topology, nodes: Ints, path: Path) -> list[CellBlock]:
    if topology.kind.lower() == "mixed":
        return _mixed_blocks(nodes.ravel(), path)
    if topology.kind.lower() not in _BY_NAME:
        raise file_error(
            path,
            "cells of type '{kind}' are not supported. Use one of: mixed, {kinds}.",
            kind=topology.kind,
            kinds=listed(_BY_NAME, 40),
        )
    kind, size = _BY_NAME[topology.kind.lower()]
    declared = str(nodes.shape[1]) if nodes.ndim == 2 else topology.nodes_per_cell or str(size)
    if declared != str(size) or nodes.size % size:
        raise damaged_file(
            path, "its {kind} cells need {size} nodes each", kind=topology.kind, size=size
        )
    return [CellBlock(kind, nodes.reshape(-1, size))]


def _mixed_blocks(stream: Ints, path: Path) -> list[CellBlock]:
    blocks = []
    while len(stream):
        code = int(stream[0])
        kind, size, _ = _CELLS.get(code, ("", len(stream), ()))
        header = [code, size] if code in _COUNTED else [code]
        stride = len(header) + size
        count = _run_length(stream, header, stride)
        if not count:
            raise file_error(
                path,
                "its mixed topology has a cell (code {code}) that is cut off or not supported. "
                "Write the mesh with standard cells and two-node lines.",
                code=code,
            )
        blocks.append(CellBlock(kind, stream[: count * stride].reshape(-1, stride)[:, -size:]))
        stream = stream[count * stride :]
    return blocks


def _run_length(stream: Ints, header: list[int], stride: int) -> int:
    """How many cells with this header the stream starts with."""
    cells = stream[: len(stream) // stride * stride].reshape(-1, stride)
    # Looking ahead in growing spans keeps a mesh of many short runs linear in time.
    looked = 16
    while True:
        differs = (cells[:looked, : len(header)] != header).any(axis=1)
        if differs.any():
            return int(differs.argmax())
        if looked >= len(cells):
            return len(cells)
        looked *= 4
