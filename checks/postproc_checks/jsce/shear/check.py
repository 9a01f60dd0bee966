"""Shear against its capacity, by equivalent span or by the ordinary method."""

from dataclasses import replace
from functools import reduce

import numpy as np

from postproc.plugin import Block, Floats, Member, Outcome, Task, tr
from postproc_checks.common.zoned import in_its_zone
from postproc_checks.jsce.factors import FactoredCheck
from postproc_checks.jsce.shear.cyclic import YieldedBars
from postproc_checks.jsce.shear.plane import ShearPlane
from postproc_checks.jsce.shear.resultant import ResultantShear
from postproc_checks.jsce.shear.settings import ShearSettings
from postproc_checks.jsce.shear.two_axes import combined, combined_outcome
from postproc_checks.jsce.shear.working import TITLE


class ShearCheck(FactoredCheck):
    name = "shear"
    Settings = ShearSettings
    takes_any_section = True
    settings: ShearSettings

    def tasks(self) -> list[Task]:
        return [MemberShear(member, self.settings) for member in self.structure.members.values()]


def _planes(part: Member, settings: ShearSettings, when_new: Member) -> dict[str, ShearPlane]:
    if part.biaxial and part.section.is_round:
        return {"main": ResultantShear(part, settings, when_new.section)}
    new = when_new.planes()
    return {
        name: ShearPlane(view, settings, new[name].section) for name, view in part.planes().items()
    }


class MemberShear(Task):
    """A member's zones and planes together. High cyclic stress in one counts for all."""

    def __init__(
        self, member: Member, settings: ShearSettings, when_new: Member | None = None
    ) -> None:
        self._zones = {
            part: _planes(part, settings, new)
            for part, new in zip(member.clear_parts, (when_new or member).clear_parts, strict=True)
        }
        views = (view for part in member.parts for view in part.planes().values())
        self._yielded = {view: YieldedBars(view) for view in views}
        self._settings = settings
        self._planes = [plane for planes in self._zones.values() for plane in planes.values()]
        super().__init__(
            "shear",
            member.name,
            "kN",
            self._planes[0].clause,
            member.cells,
            needs=[need for plane in self._planes for need in plane.needs],
            record_needs=member.needs("strains") if settings.high_cyclic_stress == "auto" else (),
            title=TITLE,
            mode="shear",
        )

    def observe(self, block: Block) -> None:
        if not self._both_faces_yield:
            for view, bars in self._yielded.items():
                bars.observe(view.face_strains(block, "tension"))

    def evaluate(self, block: Block) -> Floats:
        by_zone = (
            reduce(combined, (plane.evaluate(block) for plane in planes.values()))
            for planes in self._zones.values()
        )
        return reduce(np.fmax, by_zone)

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        cyclic, basis = self._high_cyclic_stress(record_is_sound)
        scale = self._settings.gamma_cyclic if cyclic else 1.0
        by_zone = {
            zone: {name: plane.at_cells(worst) for name, plane in planes.items()}
            for zone, planes in self._zones.items()
        }
        totals = {zone: reduce(combined, own.values()) for zone, own in by_zone.items()}
        zone = max(totals, key=lambda zone: np.fmax.reduce(totals[zone], initial=-1.0))
        planes, by_plane, total = self._zones[zone], by_zone[zone], totals[zone]
        cell = int(np.nanargmax(total))
        if len(by_plane) == 1:
            outcome = planes["main"].explain(worst, scale)
            parts = {"main": outcome}
        else:
            checked = (name for name in by_plane if by_plane[name][cell] >= 0)
            names = sorted(checked, key=lambda name: -by_plane[name][cell])
            parts = {name: planes[name].explain(worst, scale, cell) for name in names}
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
        notes += zone.remarks()
        for name, part in parts.items() if total[cell] * scale > 1 else ():
            notes += planes[name].tension_notes(part.details)
        doubts = list(dict.fromkeys(d for plane in self._planes for d in plane.doubts()))
        return in_its_zone(replace(outcome, details=details, notes=notes, doubts=doubts), zone)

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
