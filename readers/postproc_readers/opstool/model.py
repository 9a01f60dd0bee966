"""The mesh, from the arrays under ModelInfo."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from postproc.plugin import BadValue, CellBlock, Floats, Ints, Mesh, tr, whole_numbers
from postproc_readers.indexing.numbering import groups_of, require_distinct
from postproc_readers.opensees.conventions import shell_local_x
from postproc_readers.opstool.parts import Part

_SURFACES = {3: "triangle", 4: "quad", 6: "triangle6", 8: "quad8", 9: "quad9"}
_SOLIDS = {4: "tetra", 8: "hexahedron", 10: "tetra10", 20: "hexahedron20", 27: "hexahedron27"}
# Each array's family and kinds of cell. The first that lists an element holds.
_FAMILIES = {
    "BeamData": ("beam", {2: "line"}),
    "TrussData": ("truss", {2: "line"}),
    "LinkData": ("link", {2: "line"}),
    "AllLineElesData": ("line", {2: "line"}),
    "ShellData": ("shell", _SURFACES),
    "PlaneData": ("plane", _SURFACES),
    "BrickData": ("solid", _SOLIDS),
}
_LOCAL_Y = slice(10, 13)  # in BeamData


class _Element(NamedTuple):
    family: str
    kind: str
    nodes: list[int]  # their tags
    axis: Floats


class Model:
    """Where the model was updated, it has every node and element that was ever in it."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self._nodes: dict[int, Floats] = {}
        self._elements: dict[int, _Element] = {}
        self._classes: dict[int, int] = {}
        for part in (parts[0], *(part for part in parts[1:] if part.has("ModelInfo/NodalData"))):
            self._add(part)
        self._elements = dict(sorted(self._elements.items(), key=lambda item: item[1].kind))
        self.families = np.array([element.family for element in self._elements.values()])
        self.classes: Ints = np.array([self._classes.get(tag, 0) for tag in self._elements])

    def mesh(self, is_plane: bool) -> Mesh:
        rows = {tag: row for row, tag in enumerate(self._nodes)}
        by_kind: dict[str, list[list[int]]] = {}
        for element in self._elements.values():
            by_kind.setdefault(element.kind, []).append([rows[tag] for tag in element.nodes])
        points = np.array([*self._nodes.values()]).reshape(-1, 3)
        return Mesh(
            points[:, :2] if is_plane else points,
            tuple(CellBlock(kind, np.array(nodes, np.int64)) for kind, nodes in by_kind.items()),
            np.array([*self._elements], np.int64),
            np.array([*self._nodes], np.int64),
            groups_of([f"class_{tag}"] if tag else [] for tag in self.classes.tolist()),
            None if is_plane else np.array([one.axis for one in self._elements.values()]),
        )

    @property
    def is_flat(self) -> bool:
        return not any(point[2] for point in self._nodes.values())

    def _add(self, part: Part) -> None:
        node_tags = part.numbers("ModelInfo/NodalData/nodeTags")
        require_distinct(tr("node"), node_tags)
        for _, tag, point in _first_rows(part, "NodalData", "nodeTags"):
            self._nodes.setdefault(tag, as_printed(point))
        present: dict[int, Ints] = {}
        for name, (family, kinds) in _FAMILIES.items():
            for step, tag, row in _first_rows(part, name, "eleTags"):
                if step not in present:
                    points = part.read("ModelInfo/NodalData/NodalData", step)
                    present[step] = node_tags[np.isfinite(points[:, 0])]
                if tag not in self._elements:
                    # An element's nodes are given by their places in the list of that step.
                    places = whole_numbers(row[1 : 1 + int(row[0])], f"{part.path}: {name}")
                    if places.min() < 0:
                        raise BadValue("{name} has a negative node", name=name)
                    nodes = present[step][places].tolist()
                    axis = self._axis(family, nodes, row)
                    self._elements[tag] = _Element(family, kinds[len(nodes)], nodes, axis)
        tags = part.numbers("ModelInfo/eleCenters/eleTags")
        classes = np.atleast_2d(part.read("ModelInfo/eleCenters/eleClassTags"))
        known = np.nan_to_num(classes).max(axis=0).astype(np.int64)
        self._classes |= zip(tags.tolist(), known.tolist(), strict=True)

    def _axis(self, family: str, nodes: list[int], row: Floats) -> Floats:
        if family == "beam":
            return row[_LOCAL_Y].reshape(3)
        if family == "shell" and len(nodes) == 4:
            return shell_local_x(np.array([self._nodes[tag] for tag in nodes]))
        return np.full(3, np.nan)


def _first_rows(part: Part, name: str, tags: str) -> Iterator[tuple[int, int, Floats]]:
    """For each node or element, the first step that has it, its tag, and its row there."""
    if not part.has(f"ModelInfo/{name}") and name != "NodalData":
        return
    array, numbers = f"ModelInfo/{name}/{name}", part.numbers(f"ModelInfo/{name}/{tags}")
    require_distinct(tr("element"), numbers)
    awaited = np.ones(len(numbers), bool)
    for step in range(part.shape(array)[0]):
        rows = part.read(array, step)
        for place in np.flatnonzero(found := awaited & np.isfinite(rows[:, 0])):
            yield step, int(numbers[place]), rows[place]
        if not (awaited := awaited & ~found).any():
            return
    raise BadValue("{name} has an empty row", name=name)


def as_printed(values: Floats) -> Floats:
    """In single precision 0.02 is 0.0199999996, and a member's end would be typed as that."""
    return values.astype(str).astype(np.float64) if values.dtype == np.float32 else values
