"""Shear in a round member that bends about both axes: on the resultant forces."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Self

import numpy as np

from postproc.plugin import Block, Doubt, Flags, Floats, Later, Member, Outcome, Section, tr
from postproc_checks.jsce import labels
from postproc_checks.jsce.shear import sections
from postproc_checks.jsce.shear.figures import Forces
from postproc_checks.jsce.shear.plane import ShearPlane
from postproc_checks.jsce.shear.settings import ShearSettings
from postproc_checks.mechanics.equilibrium import Equilibrium
from postproc_checks.mechanics.moment_curve import moments_at

_NOTE = tr(
    "V and M are the resultants of both planes. The diagrams are in the plane of the largest shear."
)


class ResultantShear(ShearPlane):
    """Spans are found in the plane of the step's largest shear, and in that across it."""

    def __init__(self, member: Member, settings: ShearSettings, when_new: Section) -> None:
        super().__init__(member, settings, when_new)
        self._lateral = member.planes()["lateral"]
        self.needs += self._needs_of(self._lateral)
        self._sideways = Equilibrium(self._lateral)

    def ceiling(self, block: Block) -> float:
        lateral = self._ceiling_of(self._forces(block, self._lateral))
        return float(np.hypot(super().ceiling(block), lateral))

    def doubts(self) -> list[Doubt]:
        return [*super().doubts(), *self._sideways.doubts()]

    def explain(self, worst: Block, scale: float, cell: int | None = None) -> Outcome:
        outcome = super().explain(worst, scale, cell)
        return replace(
            outcome,
            details={**outcome.details, "tension_face": None},
            working=Later(
                lambda: (one for one in outcome.working if one.label != labels.TENSION_FACE)
            ),
            notes=[_NOTE, *outcome.notes],
        )

    def _watch(self, block: Block, others: Sequence[Self]) -> None:
        super()._watch(block, others)
        edges, _, shear, moment = self._forces(block, self._lateral)
        self._sideways.observe(block, edges, shear, moment, [one._sideways for one in others])

    def _checked(self, block: Block) -> tuple[Forces, Floats]:
        main, lateral = self._forces(block, self._member), self._forces(block, self._lateral)
        shear, moment = main.shear + 1j * lateral.shear, main.moment + 1j * lateral.moment
        begins, ends = self._member.clear_span
        clear = shear[:, (main.edges[1:] > begins) & (main.edges[:-1] < ends)]
        clear = clear.reshape(len(shear), -1)
        largest = np.take_along_axis(clear, np.abs(clear).argmax(axis=1)[:, None], axis=1)
        turn = np.exp(-0.5j * np.angle(largest**2))[..., None]
        along, across = (
            Forces(main.edges, main.axial, part(shear * turn), part(moment * turn))
            for part in (np.real, np.imag)
        )
        table, _ = _with_resultants(self._sections(along), across)
        others, leads = _with_resultants(self._sections(across), along)
        # Where that plane has the lesser shear, its spans are those of what little it carries.
        return along, np.concatenate([table, others[leads]])


def _with_resultants(table: Floats, other: Forces) -> tuple[Floats, Flags]:
    """Also, for each row, whether its own shear is the larger."""
    steps, segments = table[:, [sections.STEP, sections.SEGMENT]].T.astype(int)
    lengths = np.diff(other.edges)[segments]
    t = (table[:, sections.X] - other.edges[segments]) / lengths
    ends = other.shear[steps, segments]
    shear = ends[:, 0] + t * (ends[:, 1] - ends[:, 0])
    moment = moments_at(other.moment[steps, segments], ends * lengths[:, None], t)
    leads = np.abs(table[:, sections.SHEAR]) > np.abs(shear)
    for column, force in ((sections.SHEAR, shear), (sections.MOMENT, moment)):
        table[:, column] = np.copysign(np.hypot(table[:, column], force), table[:, column])
    return table, leads
