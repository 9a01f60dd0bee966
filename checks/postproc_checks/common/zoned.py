"""One check of a member, run on each of its zones."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any, NamedTuple, Self

import numpy as np

from postproc.plugin import Block, Doubt, Floats, Later, Member, Outcome, Task, Working, tr


def by_zone(parts: Sequence[Member], make_task: Callable[[Member], Task]) -> Task:
    """`parts` are those of one member. Their tasks' outcomes may have no scale but 1 or NaN."""
    if parts[0].zone is None:
        return make_task(parts[0])
    return _WorstZone({part: make_task(part) for part in parts})


def in_its_zone(outcome: Outcome, part: Member) -> Outcome:
    """Naming the zone that it is for, if the member has any."""
    if (zone := part.zone) is None:
        return outcome
    working = Working()
    working.given(tr("Zone"), "", f"{zone.begins:.0f} – {zone.ends:.0f}", "mm")
    details = {**outcome.details, "zone_mm": [zone.begins, zone.ends], "zone_section": zone.name}
    note = tr("The zone with section '{name}' governs.", name=zone.name)
    lines = Later(lambda: [*working, *outcome.working])
    return replace(outcome, details=details, working=lines, notes=[*outcome.notes, note])


class _Peak(NamedTuple):
    utilization: float
    block: Block


class _WorstZone(Task):
    def __init__(self, tasks: dict[Member, Task]) -> None:
        self._tasks = tasks
        first = next(iter(tasks.values()))
        self._peaks: dict[Member, _Peak] = {}
        self._blank: set[Member] = set()  # with no result at a step at which another zone has one
        super().__init__(
            *(first.check, first.target, first.unit, first.clause, first.cells),
            needs=[need for task in tasks.values() for need in task.needs],
            record_needs=[need for task in tasks.values() for need in task.record_needs],
            title=first.title,
            mode=first.mode,
        )
        self.likeness = first.likeness if first.likeness is None else (type(first), first.likeness)

    def observe(self, block: Block, others: Sequence[Self] = ()) -> None:
        for first, rest in self._with(others):
            first.observe(block, *rest)

    def evaluate(self, block: Block, others: Sequence[Self] = ()) -> Floats:
        found = [first.evaluate(block, *rest) for first, rest in self._with(others)]
        by_zone = np.array([np.fmax.reduce(own, axis=1, initial=-math.inf) for own in found])
        for k, one in enumerate((self, *others)):
            one._keep_peaks(block, by_zone[:, block.own_steps(k)])
        return reduce(np.fmax, found)

    def _with(self, others: Sequence[Self]) -> list[tuple[Task, list[Any]]]:
        """Each zone's task, and as further arguments any others that go with it."""
        zones = zip(*(one._tasks.values() for one in (self, *others)), strict=True)
        return [(first, [rest] if rest else []) for first, *rest in zones]

    def _keep_peaks(self, block: Block, by_zone: Floats) -> None:
        for (part, task), by_step in zip(self._tasks.items(), by_zone, strict=True):
            if by_step.max() > (
                self._peaks[part].utilization if part in self._peaks else -math.inf
            ):
                needs = [*task.needs, *(need for need in task.record_needs if block.has([need]))]
                self._peaks[part] = _Peak(
                    by_step.max(), block.single_step(int(by_step.argmax()), needs)
                )
            if (
                part.clear_parts
                and (np.isneginf(by_step) & ~np.isneginf(by_zone.max(axis=0))).any()
            ):
                self._blank.add(part)

    @property
    def highest_scale(self) -> float:
        return max(task.highest_scale for task in self._tasks.values())

    def ceiling(self, block: Block, others: Sequence[Self] = ()) -> float:
        return float(np.max([first.ceiling(block, *rest) for first, rest in self._with(others)]))

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        """The worst zone's account, with whatever keeps another from passing."""
        # Of equal steps the first governs, as it does in the engine.
        ranked = sorted(
            self._peaks.items(), key=lambda x: (-x[1].utilization, x[1].block.steps.start)
        )
        outcomes = [
            in_its_zone(self._tasks[part].conclude(peak.block, record_is_sound), part)
            for part, peak in ranked
        ]
        (part, peak), outcome = ranked[0], outcomes[0]
        doubts = [doubt for one in outcomes for doubt in one.doubts]
        doubts += (_no_result(one) for one in self._tasks if one in self._blank)
        unknown = [k for k, one in enumerate(outcomes) if not one.in_range or math.isnan(one.scale)]
        if unknown and not peak.utilization > 1:
            part, outcome = ranked[unknown[0]][0], outcomes[unknown[0]]
        self.unit = self._tasks[part].unit
        return replace(outcome, doubts=list(dict.fromkeys(doubts)))


def _no_result(part: Member) -> Doubt:
    message = tr("At some steps no result could be computed for the zone {zone}.", zone=part.label)
    return Doubt("missing_values", message)
