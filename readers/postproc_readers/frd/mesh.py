"""The elements of a .frd file."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

import numpy as np

from postproc.plugin import BadValue, CellBlock, Floats, Ints, Mesh, tr
from postproc_readers.frd.records import stray
from postproc_readers.indexing.numbering import Numbering, groups_of

# Shape code: the cell's name, and the places of its nodes in VTK's order. The format lists the
# mid-nodes of upright edges before those of the top face, and VTK after.
_SHAPES = {
    1: ("hexahedron", [*range(8)]),
    2: ("wedge", [*range(6)]),
    3: ("tetra", [*range(4)]),
    4: ("hexahedron20", [*range(12), *range(16, 20), *range(12, 16)]),
    5: ("wedge15", [*range(9), *range(12, 15), *range(9, 12)]),
    6: ("tetra10", [*range(10)]),
    7: ("triangle", [*range(3)]),
    8: ("triangle6", [*range(6)]),
    9: ("quad", [*range(4)]),
    10: ("quad8", [*range(8)]),
    11: ("line", [*range(2)]),
    12: ("line3", [*range(3)]),
}


class Element(NamedTuple):
    number: int
    shape: int
    material: int
    nodes: list[int]


def read_elements(text: bytes, id_width: int) -> list[Element]:
    elements: list[Element] = []
    after = 3 + id_width
    for line in text.splitlines():
        if line.startswith(b" -1"):
            shape, material = int(line[after : after + 5]), int(line[after + 10 : after + 15])
            elements.append(Element(int(line[3:after]), shape, material, []))
        elif elements and line.startswith(b" -2"):
            places = range(3, len(line.rstrip()), id_width)
            elements[-1].nodes.extend(int(line[at : at + id_width]) for at in places)
        else:
            raise stray(line)
    return elements


def build_mesh(
    nodes: Ints, points: Floats, elements: list[Element], materials: Mapping[int, str]
) -> Mesh:
    return Mesh(
        points,
        tuple(_blocks(elements, Numbering(tr("node"), nodes))),
        np.array([element.number for element in elements], np.int64),
        nodes,
        groups_of([materials.get(e.material) or str(e.material)] for e in elements),
    )


def _blocks(elements: list[Element], nodes: Numbering) -> Iterator[CellBlock]:
    for shape, run in groupby(elements, lambda element: element.shape):
        alike = list(run)
        if shape not in _SHAPES:
            raise BadValue(
                "element {tag} has the unknown shape {shape}", tag=alike[0].number, shape=shape
            )
        kind, order = _SHAPES[shape]
        for tag, _, _, own in alike:
            if (count := len(own)) != len(order):
                raise BadValue(
                    "element {tag} has {count} nodes, not {due}",
                    tag=tag,
                    count=count,
                    due=len(order),
                )
        yield CellBlock(kind, nodes.rows(np.array([element.nodes for element in alike])[:, order]))
