"""Shear against its capacity, by equivalent span or by the ordinary method."""

from dataclasses import replace
from functools import reduce

import numpy as np

from postproc.plugin import Block, Floats, Member, Outcome, Task, tr
from postproc_checks.jsce.factors import FactoredCheck
from postproc_checks.jsce.shear.cyclic import YieldedBars
from postproc_checks.jsce.shear.plane import ShearPlane
from postproc_checks.jsce.shear.settings import ShearSettings
from postproc_checks.jsce.shear.two_axes import combined, combined_outcome
from postproc_checks.jsce.shear.working import TITLE


class ShearCheck(FactoredCheck):
    name = "shear"
    Settings = ShearSettings
    settings: ShearSettings

    def tasks(self) -> list[Task]:
        return [MemberShear(member, self.settings) for member in self.structure.members.values()]


class MemberShear(Task):
    """A member's planes together. High cyclic stress in one counts for both."""

    def __init__(
        self, member: Member, settings: ShearSettings, when_new: Member | None = None
    ) -> None:
        views, new = member.planes(), (when_new or member).planes()
        self._planes = {
            name: ShearPlane(view, settings, new[name].section) for name, view in views.items()
        }
        self._yielded = {view: YieldedBars(view.section) for view in views.values()}
        self._settings = settings
        self._views = views
        super().__init__(
            "shear",
            member.name,
            "kN",
            self._planes["main"].clause,
            member.cells,
            needs=[need for plane in self._planes.values() for need in plane.needs],
            record_needs=member.needs("strains") if settings.high_cyclic_stress == "auto" else (),
            title=TITLE,
            mode="shear",
        )

    def observe(self, block: Block) -> None:
        if not self._both_faces_yield:
            for view, bars in self._yielded.items():
                bars.observe(view.face_strains(block, "tension"))

    def evaluate(self, block: Block) -> Floats:
        return reduce(combined, (plane.evaluate(block) for plane in self._planes.values()))

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        cyclic, basis = self._high_cyclic_stress(record_is_sound)
        scale = self._settings.gamma_cyclic if cyclic else 1.0
        by_plane = {name: plane.at_cells(worst) for name, plane in self._planes.items()}
        total = reduce(combined, by_plane.values())
        cell = int(np.nanargmax(total))
        if len(by_plane) == 1:
            outcome = self._planes["main"].explain(worst, scale)
            parts = {"main": outcome}
        else:
            checked = (name for name in by_plane if by_plane[name][cell] >= 0)
            names = sorted(checked, key=lambda name: -by_plane[name][cell])
            parts = {name: self._planes[name].explain(worst, scale, cell) for name in names}
            outcome = combined_outcome(parts)
            # A check section speaks for its whole span, and may lie outside the worst element.
            if outcome.cell not in self.cells[total == total[cell]]:
                outcome = replace(outcome, cell=int(self.cells[cell]))
        details = {
            **outcome.details,
            "high_cyclic_stress": cyclic,
            "high_cyclic_stress_basis": basis,
        }
        notes = [*self._cyclic_notes(cyclic, basis), *outcome.notes]
        notes += self._views["main"].remarks()
        for name, part in parts.items() if total[cell] * scale > 1 else ():
            notes += self._planes[name].tension_notes(part.details)
        doubts = list(dict.fromkeys(d for plane in self._planes.values() for d in plane.doubts()))
        return replace(outcome, details=details, notes=notes, doubts=doubts)

    @property
    def _both_faces_yield(self) -> bool:
        return any(bars.on_both_faces for bars in self._yielded.values())

    def _high_cyclic_stress(self, strains_are_sound: bool) -> tuple[bool, str]:
        if self._settings.high_cyclic_stress != "auto":
            return self._settings.high_cyclic_stress == "always", "setting"
        if self._both_faces_yield or strains_are_sound:
            return self._both_faces_yield, "strains"
        return True, "assumed"

    def _cyclic_notes(self, cyclic: bool, basis: str) -> list[str]:
        factor = self._settings.gamma_cyclic
        raised = tr("gamma_bc and gamma_bs are multiplied by {factor:g}.", factor=factor)
        if basis == "assumed":
            return [
                tr(
                    "With no full strains to tell, high cyclic stress is assumed: {raised}",
                    raised=raised,
                )
            ]
        yielded = tr("The bars of both faces yield, so {raised}", raised=raised)
        return [yielded] if cyclic and basis == "strains" else []
