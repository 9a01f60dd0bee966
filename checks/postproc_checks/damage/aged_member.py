"""Runs one check of one member at several ages, and finds the year in which it stops passing."""

import math
from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from postproc.plugin import (
    UTILIZATION,
    Block,
    Figure,
    Floats,
    Mark,
    Member,
    Outcome,
    Section,
    Series,
    Task,
    tr,
)
from postproc_checks.common.diagrams import limit_line
from postproc_checks.damage.aged_section import AgedSection, AgeingSettings
from postproc_checks.damage.corrosion import AGE_AXIS, year_notes

_SAME_RESPONSE = tr(
    "Only the capacity is reduced for corrosion. The response is not recomputed: the forces are "
    "those of the structure as it was analysed."
)


class _Peak(NamedTuple):
    utilization: float  # before the outcome's scale
    block: Block


class AgedMember(Task):
    """The worst of the listed ages. `scales` are those that the check's outcome may have."""

    def __init__(
        self,
        member: Member,
        aged: Mapping[Section, AgedSection],
        settings: AgeingSettings,
        make_task: Callable[[Member], Task],
        scales: Sequence[float],
    ) -> None:
        def task_at(age: int) -> Task:
            now = {section: own.at(age) for section, own in aged.items()}
            zones = tuple(zone._replace(section=now[zone.section]) for zone in member.zones)
            return make_task(replace(member, section=now[member.section], zones=zones))

        self._sections = {zone.name: aged[zone.section] for zone in member.zones}
        self._elsewhere = aged[member.section]
        self._notes = [_SAME_RESPONSE, *settings.notes()]
        if any(section.tendons for section in aged):
            self._notes.append(tr("The tendons are taken not to corrode."))
        self._tasks = {age: task_at(age) for age in sorted({0, *settings.ages})}
        self._between = cache(task_at)
        self._peaks: dict[int, _Peak] = {}
        self._last_age = max(self._tasks)
        # The scale is known only at the end of the record, so the year is kept for each.
        self._first_failing = dict.fromkeys(scales, self._last_age + 1)
        new = self._tasks[0]
        super().__init__(
            f"ageing_{new.check}",
            *(member.name, new.unit, new.clause, new.cells),
            needs=new.needs,
            record_needs=new.record_needs,
            title=tr("{title} after corrosion", title=new.title),
        )

    def observe(self, block: Block) -> None:
        for task in self._tasks.values():
            task.observe(block)

    def evaluate(self, block: Block) -> Floats:
        by_age = {age: task.evaluate(block) for age, task in self._tasks.items()}
        highest = {}
        for age, utilization in by_age.items():
            by_step = np.fmax.reduce(utilization, axis=1, initial=-math.inf)
            highest[age] = peak = float(by_step.max())
            if peak > (self._peaks[age].utilization if age in self._peaks else -math.inf):
                self._peaks[age] = _Peak(peak, block.single_step(int(by_step.argmax()), self.needs))
        self._bring_failure_forward(block, highest)
        return np.asarray(np.fmax.reduce(list(by_age.values())))

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        outcomes = {
            age: self._tasks[age].conclude(peak.block, record_is_sound)
            for age, peak in self._peaks.items()
        }
        by_age = {age: self._peaks[age].utilization * x.scale for age, x in outcomes.items()}
        at_worst = [age for age, peak in self._peaks.items() if peak.block.steps == worst.steps]
        age = max(at_worst, key=lambda age: (by_age[age], age))
        outcome, self.unit = outcomes[age], self._tasks[age].unit
        first = self._first_failing[outcome.scale]
        year = first if first <= self._last_age else None
        section = self._sections.get(outcome.details.get("zone_section", ""), self._elsewhere)
        return replace(
            outcome,
            details={
                "age_year": age,
                "first_failing_year": year,
                "ages_year": list(by_age),
                "utilization_by_age": list(by_age.values()),
                "corrosion": section.terms(age),
                **outcome.details,
            },
            notes=[
                *year_notes(year, self._last_age),
                *section.notes(age),
                *self._notes,
                *outcome.notes,
            ],
            working=[*section.working(age), *outcome.working],
            figures=[_age_figure(by_age, year), *outcome.figures],
        )

    def _bring_failure_forward(self, block: Block, highest: dict[int, float]) -> None:
        """Bisects over whole years, at every step of the block, where it fails any sooner."""

        def peak(year: int) -> float:
            if year not in highest:
                utilization = self._between(year).evaluate(block)
                highest[year] = float(np.fmax.reduce(utilization, axis=None, initial=-math.inf))
            return highest[year]

        for scale, first in self._first_failing.items():
            first = min([first, *(age for age in self._tasks if highest[age] * scale > 1)])
            if first and peak(first - 1) * scale > 1:
                first = bisect_left(range(first), True, key=lambda year: peak(year) * scale > 1)
            self._first_failing[scale] = first


def _age_figure(by_age: dict[int, float], year: int | None) -> Figure:
    ages, values = np.array(list(by_age), float), np.array(list(by_age.values()))
    points = Series(UTILIZATION, ages, np.where(np.isinf(values), np.nan, values), "points")
    series = points, limit_line(ages, 1.0)
    marks = () if year is None else (Mark(year, "governing", tr("Stops passing")),)
    log_y = bool(values.min() > 0 and values.max() > 10)
    return Figure(tr("Utilization against age"), AGE_AXIS, UTILIZATION, series, marks, log_y)
