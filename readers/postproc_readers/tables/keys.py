"""The stage, the time, and the element or node of each row of a history."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from postproc.plugin import Floats, Ints, sheets, tr
from postproc_readers.tables.heading_units import seconds_per_unit
from postproc_readers.tables.mesh import MeshTables

_ENDS = {
    **dict.fromkeys(("i", "i端", "1", "start", "始端", "始点"), 0),
    **dict.fromkeys(("j", "j端", "2", "end", "終端", "終点"), 1),
}


class Keys:
    def __init__(self, sheet: sheets.Sheet, at: Mapping[str, int], mesh: MeshTables) -> None:
        self._sheet, self._at, self._mesh = sheet, at, mesh
        self._seconds = seconds_per_unit(sheet, at["time"])
        self.owner = next((name for name in ("element", "node") if name in at), None)
        ends = [name for name in ("end", "node") if name in at and self.owner == "element"]
        self._end = ends[0] if ends else None
        self.by_end = bool(ends)
        self.stages: dict[str, int] = {}
        # The columns that a batch must begin with.
        numbers = ["time", self.owner, self._end if self._end == "node" else None]
        self.numbers = [at[name] for name in numbers if name]
        self.texts = [at["stage"]] if "stage" in at else []
        self.texts += [at["end"]] if self._end == "end" else []

    def of(self, batch: sheets.Batch) -> tuple[Ints, Floats, Ints, Ints]:
        """Each row's stage, time and key, and which rows `refuse` must be given."""
        count = len(batch.numbers)
        stages, (rows, ends) = np.full(count, -1), np.zeros((2, count), np.int64)
        bad = ~np.isfinite(batch.numbers[:, 0])
        if "stage" in self._at:
            names, codes = batch.texts[0]
            known = self.stages
            stages = np.array([known.setdefault(n, len(known)) if n else -1 for n in names])[codes]
            bad |= stages < 0
        if self.owner:
            rows = self._mesh.rows_of(self.owner, batch.numbers[:, 1])
        if self._end == "end":
            names, codes = batch.texts[len(self.texts) - 1]
            ends = np.array([_ENDS.get(sheets.fold(name), -1) for name in names])[codes]
        elif self._end == "node":
            nodes = self._mesh.rows_of("node", batch.numbers[:, 2])
            at_i, at_j = (nodes == self._beam_nodes[rows].T) & (nodes >= 0)
            ends = np.where(at_i, 0, np.where(at_j, 1, -1))
        bad |= (rows < 0) | (ends < 0)
        return stages, batch.numbers[:, 0] * self._seconds, 2 * rows + ends, np.flatnonzero(bad)

    @cached_property
    def _beam_nodes(self) -> Ints:
        return np.array([own if len(own) == 2 else [-1, -1] for own in self._mesh.cell_nodes])

    def refuse(self, line: sheets.Row) -> None:
        """Raise the error that names the row's bad cell."""
        sheet, at = self._sheet, self._at
        if "stage" in at and not line.cells[at["stage"]]:
            raise sheet.error(tr("it is empty. Fill it in on every row."), line, at["stage"])
        sheet.required_number(line, at["time"])
        for owner in (self.owner, self._end):
            if owner in ("element", "node"):
                number = sheet.whole_number(line, at[owner])
                self._mesh.row_of(owner, number, sheet, line, at[owner])
        if self._end:
            problem = tr(
                "'{text}' is not an end of this beam. Give rows for its ends i and j only.",
                text=line.cells[at[self._end]],
            )
            raise sheet.error(problem, line, at[self._end])
