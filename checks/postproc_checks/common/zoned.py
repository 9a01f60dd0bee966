"""One check of a member, run on each of its zones."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from postproc.plugin import Block, Floats, Member, Outcome, Task, Working, tr


def by_zone(parts: Sequence[Member], make_task: Callable[[Member], Task]) -> Task:
    """`parts` are those of one member. Their tasks' outcomes must have the same scale."""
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
    return replace(
        outcome, details=details, working=[*working, *outcome.working], notes=[*outcome.notes, note]
    )


class _WorstZone(Task):
    def __init__(self, tasks: dict[Member, Task]) -> None:
        self._tasks = tasks
        self._worst, first = next(iter(tasks.items()))
        self._peak = -math.inf
        super().__init__(
            *(first.check, first.target, first.unit, first.clause, first.cells),
            needs=[need for task in tasks.values() for need in task.needs],
            record_needs=[need for task in tasks.values() for need in task.record_needs],
            title=first.title,
            mode=first.mode,
        )

    def observe(self, block: Block) -> None:
        for task in self._tasks.values():
            task.observe(block)

    def evaluate(self, block: Block) -> Floats:
        found = np.array([task.evaluate(block) for task in self._tasks.values()])
        # Of equal steps the first governs, as it does in the engine.
        by_step = np.fmax.reduce(found, axis=2, initial=-math.inf).T
        if by_step.max() > self._peak:
            self._peak = by_step.max()
            self._worst = list(self._tasks)[by_step.argmax() % len(found)]
        return np.asarray(np.fmax.reduce(found))

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        task = self._tasks[self._worst]
        outcome = task.conclude(worst, record_is_sound)
        self.unit = task.unit
        return in_its_zone(outcome, self._worst)
