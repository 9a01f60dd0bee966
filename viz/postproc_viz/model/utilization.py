"""A report's utilization on each cell of the mesh, for one check or the worst of all.

A cell is NaN, and so grey, unless it fails, or every check on it is complete and no doubt
of it is open.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from postproc.plugin import CheckResult, Flags, Floats, Ints, Report

_VALUES_PER_BLOCK = 2_000_000


class CellUtilization:
    def __init__(self, report: Report, check: str | None = None) -> None:
        ids = report.structure.mesh.element_ids
        order = np.argsort(ids)
        self._rows: list[tuple[CheckResult, Ints]] = [
            (row, order[np.searchsorted(ids, row.elements, sorter=order)])
            for row in report.checks
            if len(row.elements) and check in (None, row.check)
        ]
        self.in_doubt: Flags = np.zeros(len(ids), bool)
        doubted = _doubted_cells(report)
        for row, cells in self._rows:
            self.in_doubt[cells] |= doubted[cells] | (not row.complete)

    def peaks(self) -> Floats:
        """(cells,) over the whole record."""
        worst = np.full(len(self.in_doubt), np.nan)
        for row, cells in self._rows:
            np.fmax.at(worst, cells, row.element_peaks)
        return without_doubts(worst, self.in_doubt)

    def at(self, steps: range) -> Floats:
        """(steps, cells) at consecutive steps."""
        worst = np.full((len(steps), len(self.in_doubt)), np.nan)
        for (row, cells), own in zip(self._rows, self._own_cells, strict=True):
            values = row.element_history(steps.start, steps.stop)
            if own is None:
                np.fmax.at(worst.T, cells, values.T)
            else:
                worst[:, own] = values if len(self._rows) == 1 else np.fmax(worst[:, own], values)
        return without_doubts(worst, self.in_doubt)

    @cached_property
    def _own_cells(self) -> list[Ints | slice | None]:
        """For each row its cells, as a slice if they run on; None if it has one twice."""
        found: list[Ints | slice | None] = []
        for _, cells in self._rows:
            if not np.diff(np.sort(cells)).all():
                found.append(None)
            else:
                found.append(
                    slice(cells[0], cells[-1] + 1) if (np.diff(cells) == 1).all() else cells
                )
        return found


def _doubted_cells(report: Report) -> Flags:
    ids = report.structure.mesh.element_ids
    # A row that is not complete greys its own check, and the others keep their colours.
    greyed = {row.target for row in report.checks if len(row.elements) and not row.complete}
    doubts = [d for d in report.open_doubts if not (d.of_row and d.target in greyed)]
    if any(doubt.of_whole_run for doubt in doubts):
        return np.ones(len(ids), bool)
    return np.isin(ids, [number for doubt in doubts for number in doubt.elements])


def without_doubts(worst: Floats, in_doubt: Flags) -> Floats:
    return np.where(in_doubt & ~(worst > 1), np.nan, worst) if in_doubt.any() else worst


def check_titles(report: Report) -> dict[str, str]:
    """The checks that colour any element, by name."""
    return {row.check: row.title for row in report.checks if len(row.elements)}


def has_steps(report: Report) -> bool:
    """False for a study, for a case with no results, and without keep_history."""
    rows = [row for row in report.checks if len(row.elements)]
    try:
        for row in rows:
            row.element_history(0, 0)
    except ValueError:
        return False
    return bool(rows) and len(report.times) > 0


def blocks(steps: range, width: int) -> Iterator[range]:
    """Runs of steps short enough to hold in memory, with `width` values at each step."""
    size = max(1, _VALUES_PER_BLOCK // max(width, 1))
    return (steps[first : first + size] for first in range(0, len(steps), size))
