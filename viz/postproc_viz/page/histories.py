"""Figures against time."""

from functools import reduce

import numpy as np

from postproc.plugin import (
    UTILIZATION,
    CheckResult,
    Figure,
    Floats,
    Mark,
    Report,
    Series,
    tr,
    wording,
)
from postproc_viz.document import layout as document
from postproc_viz.document.words import WORDS

_MOST_STOREYS = 4  # the others are with their calculations
_LIMIT = wording.HEADINGS["capacity"]
_AGAINST_TIME = tr("Utilization against time")


class Histories:
    def __init__(self, report: Report) -> None:
        self._report = report
        times = report.times
        # Where a clock starts again, time would fold the stages over one another.
        by_time = bool((np.diff(times) > 0).all())
        self._x: Floats = times if by_time else np.arange(len(times), dtype=float)
        self._x_label = tr("Time (s)") if by_time else WORDS["step"]
        self._stages = tuple(
            Mark(float(self._x[stage.steps.start]), "cut", tr("A stage begins"))
            for stage in report.stages[1:]
            if len(stage.steps) and len(times)
        )

    def overview(self) -> list[Figure]:
        """The highest utilization of each check, and then the worst storeys' drift."""
        checks = document.by_check(self._report)
        envelopes = [
            Series(rows[0].title, self._x, reduce(np.fmax, (row.history for row in known)))
            for rows in checks.values()
            if (known := [row for row in rows if self._has_history(row)])
        ]
        if not envelopes:
            return []
        governing = self._report.governing
        storeys = wording.worst_first(filter(self._has_history, checks.get("drift", ())))
        return [
            self._figure(_AGAINST_TIME, UTILIZATION, envelopes, 1.0, governing),
            *map(self._drift, storeys[:_MOST_STOREYS]),
        ]

    def of_row(self, row: CheckResult) -> list[Figure]:
        if not self._has_history(row):
            return []
        if row.check == "drift":
            return [self._drift(row)]
        series = Series(UTILIZATION, self._x, row.history)
        return [self._figure(_AGAINST_TIME, UTILIZATION, [series], 1.0, row)]

    def _has_history(self, row: CheckResult) -> bool:
        return len(row.history) == len(self._x) > 1 and not np.isnan(row.history).all()

    def _drift(self, row: CheckResult) -> Figure:
        title = tr("{drift} of {storey}", drift=row.title, storey=row.target)
        label = tr("Design drift angle, absolute")
        axis = tr("Drift angle (rad)") if row.capacity else UTILIZATION
        limit = row.capacity or 1.0
        return self._figure(title, axis, [Series(label, self._x, row.history * limit)], limit, row)

    def _figure(
        self, title: str, axis: str, series: list[Series], limit: float, row: CheckResult | None
    ) -> Figure:
        marks = self._stages
        if row is not None and row.step is not None:
            time = wording.instant(self._report, row)
            label = tr("Governing, time {time}", time=time)
            marks = (*marks, Mark(float(self._x[row.step]), "governing", label))
        line = Series(_LIMIT, self._x[[0, -1]], np.full(2, limit), "limit")
        return Figure(title, self._x_label, axis, (*series, line), marks)
