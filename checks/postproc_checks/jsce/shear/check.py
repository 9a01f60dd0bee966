"""Shear against its capacity, by equivalent span or by the ordinary method."""

from dataclasses import replace

import numpy as np

from postproc.plugin import Block, Floats, Line, Member, Outcome, Task, tr
from postproc_checks.jsce import labels
from postproc_checks.jsce.factors import FactoredCheck
from postproc_checks.jsce.shear.cyclic import YieldedBars
from postproc_checks.jsce.shear.plane import ShearPlane
from postproc_checks.jsce.shear.settings import ShearSettings
from postproc_checks.jsce.shear.working import TITLE


class ShearCheck(FactoredCheck):
    name = "shear"
    Settings = ShearSettings
    settings: ShearSettings

    def tasks(self) -> list[Task]:
        return [MemberShear(member, self.settings) for member in self.structure.members.values()]


class MemberShear(Task):
    """The worse of a member's planes. High cyclic stress in one counts for both."""

    def __init__(self, member: Member, settings: ShearSettings) -> None:
        views = member.planes()
        self._planes = {name: ShearPlane(view, settings) for name, view in views.items()}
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
        main, *lateral = (plane.evaluate(block) for plane in self._planes.values())
        return np.fmax(main, lateral[0]) if lateral else main

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        cyclic, basis = self._high_cyclic_stress(record_is_sound)
        scale = self._settings.gamma_cyclic if cyclic else 1.0
        by_plane = {name: plane.peak(worst) * scale for name, plane in self._planes.items()}
        name = max(by_plane, key=lambda plane: by_plane[plane])
        outcome = self._planes[name].explain(worst, scale)
        details = {
            **outcome.details,
            "high_cyclic_stress": cyclic,
            "high_cyclic_stress_basis": basis,
        }
        working = list(outcome.working)
        if len(by_plane) > 1:
            details["plane"] = name
            working.insert(0, Line(labels.PLANE, "", labels.PLANES[name]))
        notes = [*self._cyclic_notes(cyclic, basis), *outcome.notes]
        doubts = list(dict.fromkeys(d for plane in self._planes.values() for d in plane.doubts()))
        return replace(outcome, details=details, notes=notes, doubts=doubts, working=working)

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
