"""The mesh, the user's numbers and the parts, which follow the control words."""

from collections.abc import Iterator

import numpy as np

from postproc.plugin import BadValue, CellBlock, Floats, Ints, Mesh, tr
from postproc_readers.d3plot.control import END_MARK, Control, Words

_WORDS = {"solid": 9, "thick shell": 9, "beam": 6, "shell": 5}  # its nodes, and last its part
_NUMBERED = ("solid", "beam", "shell", "thick shell")
_RIGID = 20  # the material
_TITLE_BYTES, _OF_PARTS = 72, 90001
# A lesser shape repeats nodes: the columns that are then equal, and those of its own nodes.
_SHAPES: dict[str, list[tuple[str, list[tuple[int, int]], list[int]]]] = {
    "solid": [
        ("tetra", [(3, 4), (4, 5), (5, 6), (6, 7)], [0, 1, 2, 3]),
        ("tetra", [(2, 3), (4, 5), (5, 6), (6, 7)], [0, 1, 2, 4]),
        ("pyramid", [(4, 5), (5, 6), (6, 7)], [0, 1, 2, 3, 4]),
        ("wedge", [(4, 5), (6, 7)], [0, 4, 1, 3, 6, 2]),
        ("wedge", [(2, 3), (6, 7)], [0, 1, 2, 4, 5, 6]),
        ("hexahedron", [], [*range(8)]),
    ],
    "thick shell": [("hexahedron", [], [*range(8)])],
    "beam": [("line", [], [0, 1])],
    "shell": [("triangle", [(2, 3)], [0, 1, 2]), ("quad", [], [0, 1, 2, 3])],
}


class Geometry:
    def __init__(self, words: Words, control: Control) -> None:
        self._words, self._control, self.end = words, control, control.length
        self.warnings: list[str] = []
        materials = np.zeros(control.parts, np.int64)
        if control["ndim"] == 5:
            materials = self._integers(int(self._integers(2)[1]))
        self.end += control["ialemat"]
        self.points = words.reals(self.end, 3 * control.nodes).reshape(-1, 3)
        self.end += self.points.size
        self._tables = {
            name: self._integers(family.elements * _WORDS[name]).reshape(-1, _WORDS[name]) - 1
            for name, family in control.families.items()
        }
        node_numbers, numbers, part_numbers = self._numbers()
        part_numbers = [*self._titled_parts()] or part_numbers
        # For each family, the mesh's row of each of its elements.
        self.rows = {name: np.zeros(len(table), np.int64) for name, table in self._tables.items()}
        blocks = tuple(self._blocks())
        parts = self._by_row({name: table[:, -1] for name, table in self._tables.items()})
        if parts.min(initial=0) < 0:
            raise BadValue("an element is in no part")
        named = dict(enumerate(part_numbers))
        groups = {
            f"part_{named.get(n, n + 1)}": np.flatnonzero(parts == n)
            for n in np.unique(parts).tolist()
        }
        self.rigid = np.flatnonzero(np.isin(parts, np.flatnonzero(materials == _RIGID)))
        points, elements = self.points.astype(np.float64), self._by_row(self._distinct(numbers))
        self.mesh = Mesh(points, blocks, elements, node_numbers, groups, self._axes(points))

    def _integers(self, count: int) -> Ints:
        values = self._words.integers(self.end, count)
        self.end += count
        return values

    def _numbers(self) -> tuple[Ints | None, dict[str, Ints], list[int]]:
        counts = [len(self._tables[name]) for name in _NUMBERED]
        if not self._control["narbs"]:
            return None, {k: np.arange(n) + 1 for k, n in zip(_NUMBERED, counts, strict=True)}, []
        section = self._integers(self._control["narbs"])
        if section[5:10].tolist() != [self._control.nodes, *counts]:
            raise BadValue("its numbers are not those of its nodes and elements")
        bounds = np.cumsum([16 if section[0] < 0 else 10, self._control.nodes, *counts])
        _, nodes, *elements, rest = np.split(section, bounds)
        parts = rest[: self._control.parts].tolist() if section[0] < 0 else []
        return nodes, dict(zip(_NUMBERED, elements, strict=True)), parts

    def _titled_parts(self) -> Iterator[int]:
        """Passes over the titles, which stand between two end marks."""
        words, title = self._words, _TITLE_BYTES // self._words.size
        while self.end < words.length - 1:
            kind = words.integers(self.end, 1)[0]
            if words.reals(self.end, 1)[0] == END_MARK:
                self.end += 1
            elif kind == _OF_PARTS - 1:
                self.end += 1 + title
            elif kind in (_OF_PARTS, 90002, 90020):
                table = self._integers(int(self._integers(2)[1]) * (1 + title))
                if kind == _OF_PARTS:
                    yield from map(int, table[:: 1 + title])
            elif kind == 90100:  # lines of the input
                self._integers(int(self._integers(2)[1]) * 80 // words.size)
            else:
                return

    def _blocks(self) -> Iterator[CellBlock]:
        first = 0
        for name, table in self._tables.items():
            left = np.ones(len(table), bool)
            for kind, equal, columns in _SHAPES[name]:
                own = left.copy()
                for one, other in equal:
                    own &= table[:, one] == table[:, other]
                if count := int(own.sum()):
                    self.rows[name][own] = first + np.arange(count)
                    first, left = first + count, left & ~own
                    yield CellBlock(kind, table[own][:, columns])

    def _by_row(self, by_family: dict[str, Ints]) -> Ints:
        values = np.zeros(sum(map(len, self.rows.values())), np.int64)
        for name, rows in self.rows.items():
            values[rows] = by_family[name]
        return values

    def _distinct(self, numbers: dict[str, Ints]) -> dict[str, Ints]:
        """LS-DYNA lets a solid, a beam and a shell have one number."""
        every = np.concatenate([np.unique(own) for own in numbers.values()])
        if len(np.unique(every)) == len(every):
            return numbers
        step = 10 ** len(str(every.max()))
        warning = tr(
            "Elements of different kinds share numbers, so {step:,} is added to those of beams, "
            "twice that to those of shells, and three times to those of thick shells.",
            step=step,
        )
        self.warnings.append(warning)
        return {name: numbers[name] + n * step for n, name in enumerate(_NUMBERED)}

    def _axes(self, points: Floats) -> Floats:
        """A beam's s is towards its third node, and a shell's x along its first side."""
        axes = np.full((sum(map(len, self.rows.values())), 3), np.nan)
        for name, towards in (("beam", 2), ("shell", 1)):
            nodes = self._tables[name][:, [0, 1, towards]]
            known = ((nodes >= 0) & (nodes < len(points))).all(axis=1)
            first, second, third = points[nodes[known].T]
            way, along = third - first, second - first
            if name == "beam":
                way = np.cross(np.cross(along, way), along)
            sizes = np.linalg.norm(way, axis=1, keepdims=True)
            axes[self.rows[name][known]] = way / np.where(sizes > 0, sizes, np.nan)
        return axes
