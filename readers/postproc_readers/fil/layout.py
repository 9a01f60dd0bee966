"""Which records give each field, for which cells, and at which of their points."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from postproc.plugin import Floats, Ints, Mesh, tr
from postproc_readers.fil.elements import Type, gauss_points
from postproc_readers.fil.increment import (
    AT_CENTRE,
    AT_POINTS,
    FORCES,
    SECTION_STRAINS,
    STRESS,
    Rows,
)
from postproc_readers.indexing.numbering import Numbering

ZERO = -1  # in place of a column, for a component that the element does not have
# By the length of the record: its columns in our order. Abaqus has 13 before 23.
_TENSORS = {"solid": {6: [0, 1, 2, 3, 5, 4]}, "plane": {3: [0, 1, ZERO, 2], 4: [0, 1, 2, 3]}}
_SHELLS = {
    "membrane_force": (FORCES, {8: [0, 1, 2], 9: [0, 1, 2]}),
    "shell_shear": (FORCES, {8: [3, 4], 9: [3, 4]}),
    "shell_moment": (FORCES, {8: [5, 6, 7], 9: [6, 7, 8]}),
    "membrane_strain": (SECTION_STRAINS, {8: [0, 1, 2], 9: [0, 1, 2]}),
    "shell_curvature": (SECTION_STRAINS, {8: [5, 6, 7], 9: [6, 7, 8]}),
}
# The axial value; the shears along n1 and n2; about n2 and about n1; and the twist.
_IN_SPACE = {6: [0, 2, 1, 4, 3, 5]}
# In a plane n2 is our y, and all bending is about n1.
_IN_A_PLANE = {3: [0, 1, ZERO, 2, ZERO, ZERO]}


@dataclass(frozen=True, eq=False)
class Layout:
    keys: tuple[int, ...]  # of which an increment has any one
    columns: Mapping[int, Sequence[int]]
    cells: Ints
    located: Ints  # by row of the mesh: where its values are taken; -1 for nowhere
    picks: Ints  # (all cells, points): which of its own points each one is
    stations: Floats

    @property
    def width(self) -> int:
        return int(self.picks.shape[1]) * len(next(iter(self.columns.values())))

    def values(self, increment: Mapping[int, list[Rows]], numbering: Numbering) -> Floats:
        """(all cells, width), with NaN for what the increment lacks."""
        count, points = self.picks.shape
        values = np.full((count, points, self.width // points), np.nan)
        for table in next((increment[key] for key in self.keys if increment.get(key)), []):
            if (columns := self.columns.get(table.values.shape[1])) is not None:
                rows = numbering.rows(table.numbers)
                own = (table.located == self.located[rows]) & (table.points < points)
                padded = np.pad(table.values[own], ((0, 0), (0, 1)))
                values[rows[own], table.points[own]] = padded[:, columns]
        return values[np.arange(count)[:, None], self.picks].reshape(count, -1)


def layouts_of(
    mesh: Mesh,
    types: Sequence[Type],
    samples: Sequence[Mapping[int, list[Rows]]],
    strains: tuple[int, ...],
) -> Iterator[tuple[str, Layout]]:
    """`samples` are increments that between them have every key of the file."""
    families = np.array([one.family for one in types])
    continuum = "solid" if "solid" in families else "plane"
    beams = _IN_SPACE if mesh.points.shape[1] == 3 else _IN_A_PLANE
    # The file has no bar's area, so its stress goes with the concrete's, in its own axes.
    of_a_bar = [0, *[ZERO] * (5 if continuum == "solid" else 3)]
    wanted = {
        "stress": (continuum, (STRESS,), _TENSORS[continuum] | {1: of_a_bar}),
        "strain": (continuum, strains, _TENSORS[continuum]),
        **{name: ("shell", (key,), columns) for name, (key, columns) in _SHELLS.items()},
        "beam forces": ("beam", (FORCES,), beams),
        "beam strains": ("beam", (SECTION_STRAINS,), beams),
    }
    for name, (family, keys, columns) in wanted.items():
        tables = [table for sample in samples for key in keys for table in sample.get(key, [])]
        cells = np.flatnonzero(np.isin(families, [family, *["truss"] * (name == "stress")]))
        if len(cells) and (found := _points(mesh, types, cells, tables, columns)):
            yield name, Layout(keys, columns, cells, *found)


def _points(
    mesh: Mesh, types: Sequence[Type], cells: Ints, tables: list[Rows], lengths: Collection[int]
) -> tuple[Ints, Ints, Floats] | None:
    """The integration points where they are given and their places known, or else the centre."""
    numbering = Numbering(tr("element"), mesh.element_ids)
    counts = np.zeros((mesh.cell_count, 2), np.int64)
    for table in (table for table in tables if table.values.shape[1] in lengths):
        own = (table.located >= 0) & (table.located <= AT_CENTRE) & (table.points < 27)
        where = numbering.rows(table.numbers[own]), table.located[own]
        np.maximum.at(counts, where, table.points[own] + 1)
    located, rules = np.full(mesh.cell_count, -1), {}
    for row in cells.tolist():
        for place in (AT_POINTS, AT_CENTRE):
            key = types[row].kind, int(counts[row, place])
            if key not in rules:
                rules[key] = gauss_points(*key), list[int]()
            if rules[key][0] is not None:
                located[row] = place
                rules[key][1].append(row)
                break
    used = [(rule, rows) for rule, rows in rules.values() if rule is not None and rows]
    if not used:
        return None
    most = max(len(rule) for rule, _ in used)
    picks, stations = (
        np.zeros((mesh.cell_count, most), np.int64),
        np.zeros((mesh.cell_count, most, 3)),
    )
    for rule, rows in used:
        picks[rows] = np.minimum(np.arange(most), len(rule) - 1)
        stations[rows] = rule[picks[rows[0]]]
    return located, picks, stations
