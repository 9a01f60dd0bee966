"""The element blocks, sets and number maps of an Exodus file."""

from typing import Any

import numpy as np

from postproc.plugin import BadValue, CellBlock, Floats, Ints, Mesh, tr
from postproc_readers.faults import miscounted

Dataset = Any  # netCDF4's, which is imported only when a file is opened

# A type is known by its first three letters and its count of nodes.
_FAMILIES = {
    **dict.fromkeys(("BAR", "BEA", "EDG", "TRU", "ROD"), ("line", 2)),
    **dict.fromkeys(("QUA", "SHE"), ("quad", 4)),
    **dict.fromkeys(("SPH", "CIR", "NOD"), ("vertex", 1)),
    "TRI": ("triangle", 3),
    "TET": ("tetra", 4),
    "PYR": ("pyramid", 5),
    "WED": ("wedge", 6),
    "HEX": ("hexahedron", 8),
}
_HEXAHEDRON20 = [*range(12), *range(16, 20), *range(12, 16)]
_WEDGE15 = [*range(9), *range(12, 15), *range(9, 12)]
_VTK_ORDER = {
    "hexahedron20": _HEXAHEDRON20,
    "hexahedron27": [*_HEXAHEDRON20, 23, 24, 25, 26, 21, 22, 20],
    "wedge15": _WEDGE15,
    "wedge18": [*_WEDGE15, 15, 16, 17],
}


def size_of(data: Dataset, dimension: str) -> int:
    return len(data.dimensions[dimension]) if dimension in data.dimensions else 0


def floats(values: Any) -> Floats:
    """Values that were never written come masked, and become NaN."""
    return np.asarray(np.ma.filled(values.astype(np.float64), np.nan))


def texts(data: Dataset, variable: str) -> list[str]:
    if variable not in data.variables:
        return []
    # What follows the first zero byte is whatever the writer's memory held.
    rows = np.ma.filled(data[variable][:], b"\0")
    return [row.tobytes().split(b"\0")[0].decode(errors="replace").strip() for row in rows]


def block_rows(data: Dataset) -> dict[int, range]:
    """The cell rows of each block that has any, by the block's place from 1."""
    rows, first = {}, 0
    for block in range(1, size_of(data, "num_el_blk") + 1):
        if count := size_of(data, f"num_el_in_blk{block}"):
            rows[block] = range(first, first + count)
            first += count
    return rows


def read_mesh(data: Dataset) -> Mesh:
    if "coord" in data.variables:
        points = floats(data["coord"][:]).T
    else:
        axes = "xyz"[: size_of(data, "num_dim")]
        points = np.column_stack([floats(data[f"coord{axis}"][:]) for axis in axes])
    blocks = block_rows(data)
    if (count := sum(map(len, blocks.values()))) != (declared := size_of(data, "num_elem")):
        raise miscounted(tr("element"), declared, count)
    groups: dict[str, Ints] = {}
    members = [(name, blocks.get(place, ())) for place, name in _names(data, "eb", "")]
    for place, name in _names(data, "els", "set_"):
        if (rows := _integers(data, f"elem_els{place}")) is not None:
            groups[name] = np.unique(rows - 1)
    for name, cells in members:
        groups[name] = np.union1d(groups.get(name, []), cells).astype(np.int64)
    return Mesh(
        points,
        tuple(_cell_block(data[f"connect{block}"]) for block in blocks),
        _integers(data, "elem_num_map"),
        _integers(data, "node_num_map"),
        groups,
    )


def _cell_block(connect: Any) -> CellBlock:
    name = str(getattr(connect, "elem_type", ""))
    if connect.ndim != 2 or name[:3].upper() not in _FAMILIES:
        raise BadValue("elements of type '{name}' are not read", name=name)
    kind, corners = _FAMILIES[name[:3].upper()]
    count = connect.shape[1]
    if name.upper().startswith("SHE") and count < corners:
        kind, corners = ("triangle", 3) if count == 3 else ("line", 2)
    kind += str(count) if count != corners else ""
    nodes = np.asarray(connect[:], np.int64) - 1
    return CellBlock(kind, nodes[:, _VTK_ORDER.get(kind, slice(None))])


def _names(data: Dataset, prefix: str, unnamed: str) -> list[tuple[int, str]]:
    numbers = _integers(data, f"{prefix}_prop1")
    names = dict(enumerate(texts(data, f"{prefix}_names"), start=1))
    return [
        (place, names.get(place) or f"{unnamed}{number}")
        for place, number in enumerate(() if numbers is None else numbers, start=1)
    ]


def _integers(data: Dataset, variable: str) -> Ints | None:
    return np.asarray(data[variable][:], np.int64) if variable in data.variables else None
