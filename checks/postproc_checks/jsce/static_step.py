"""One step of the results that stands for the normal loads, and seismic checks applied to it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from postproc.plugin import (
    Block,
    CaseError,
    Doubt,
    Finding,
    Need,
    Observer,
    Outcome,
    Stage,
    Structure,
    Table,
    Task,
    tr,
    unknown,
)
from postproc_checks.jsce.shear.settings import ShearSettings

NOT_WHOLE = Doubt(
    "record_not_whole",
    tr(
        "The static state is not sure: the section forces are cut off, missing somewhere or zero "
        "throughout. If a force truly is zero, list it in results.zero_fields."
    ),
)


class StaticStep(Observer):
    """Keeps the first or the last step of a stage. `place` is the key that names the stage."""

    def __init__(
        self,
        place: str,
        stages: Sequence[Stage],
        name: str,
        step: str | None,
        needs: Sequence[Need],
    ) -> None:
        by_name = {stage.name: stage for stage in stages}
        if name not in by_name:
            raise CaseError(place, unknown("stage", name, by_name))
        if step is None and by_name[name] == stages[-1] and len(stages[-1].steps) > 1:
            raise CaseError(
                place,
                "it is the last stage, which may be the shaking. Say which step is static, with "
                'step = "first" or step = "last".',
            )
        self.stage, self._first, self.record_needs = by_name[name], step == "first", needs
        self.which = tr("first") if self._first else tr("last")
        self._step = self.stage.steps.start if self._first else self.stage.steps.stop - 1
        self._is_open_ended = self.stage == stages[-1] and not self._first
        self.block: Block | None = None
        self._outgrown = False

    def require(self, structure: Structure, check: str) -> None:
        for need in self.record_needs:
            structure.catalog.require(need.field, check)

    def observe(self, block: Block) -> None:
        # In a running analysis, the stage may grow past what was taken for its end.
        self._outgrown = self._is_open_ended and block.steps.stop > self.stage.steps.stop
        if self._step in block.steps:
            self.block = block.single_step(block.steps.index(self._step), self.record_needs)

    def is_sure(self, sound: bool) -> bool:
        return sound and self.block is not None and not self._outgrown

    @property
    def note(self) -> str:
        return tr(
            "The forces are those of the {which} step of stage {stage}.",
            which=self.which,
            stage=self.stage.name,
        )


class StaticTasks(StaticStep):
    """Tasks that see that step alone."""

    def __init__(
        self,
        place: str,
        stages: Sequence[Stage],
        name: str,
        step: str | None,
        tasks: Sequence[Task],
    ) -> None:
        super().__init__(place, stages, name, step, [n for task in tasks for n in task.needs])
        self._tasks = tasks

    def findings(self, structure: Structure, sound: bool) -> Iterator[Finding]:
        for task in self._tasks:
            utilization = math.nan
            outcome = Outcome(None, None, task.clause, None, {}, doubts=[NOT_WHOLE])
            if self.block and self.is_sure(sound):
                utilization = float(np.fmax.reduce(task.evaluate(self.block), axis=None))
            if self.block and not math.isnan(utilization):
                outcome = task.conclude(self.block, True)
                utilization *= outcome.scale
                cell = outcome.cell
                element = None if cell is None else int(structure.mesh.element_ids[cell])
                outcome = replace(
                    outcome,
                    details={**outcome.details, "element": element},
                    notes=[self.note, *outcome.notes],
                    doubts=[*outcome.doubts, *_of_the_mesh(structure, task)],
                    remedy=None,
                )
            yield Finding(task.check, task.title, task.target, task.unit, utilization, outcome)


def _of_the_mesh(structure: Structure, task: Task) -> list[Doubt]:
    """Why its shear may come out too low. The engine raises these only for its own tasks."""
    if task.check != "shear":
        return []
    if panel := structure.panels.get(task.target):
        return list(panel.doubts())
    return [doubt for doubt in structure.shear_doubts if doubt.target == task.target]


def unit_factors(settings: Table) -> dict[str, object]:
    """Table 6.1-3, in which every factor is 1.0."""
    return {key: 1.0 for key in type(settings).model_fields if key.startswith("gamma_")}


def static_shear(settings: ShearSettings) -> ShearSettings:
    return settings.model_copy(update=unit_factors(settings) | {"high_cyclic_stress": "never"})


def only(structure: Structure, names: Sequence[str]) -> Structure:
    """With just these members and panels."""
    members = {name: one for name, one in structure.members.items() if name in names}
    panels = {name: one for name, one in structure.panels.items() if name in names}
    return replace(structure, members=members, panels=panels)
