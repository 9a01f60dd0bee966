"""One step of the results that stands for the normal loads."""

from collections.abc import Sequence
from dataclasses import replace

from postproc.plugin import (
    Block,
    CaseError,
    Doubt,
    Need,
    Observer,
    Stage,
    Structure,
    tr,
    unknown,
)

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


def only(structure: Structure, names: Sequence[str]) -> Structure:
    """With just these members and panels."""
    members = {name: one for name, one in structure.members.items() if name in names}
    panels = {name: one for name, one in structure.panels.items() if name in names}
    return replace(structure, members=members, panels=panels)
