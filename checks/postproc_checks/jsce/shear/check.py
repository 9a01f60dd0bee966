"""Shear against its capacity, by equivalent span or by the ordinary method."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import Any, Self

import numpy as np

from postproc.plugin import Block, Floats, Member, Outcome, PlaneForces, Spool, Task, lanes
from postproc_checks.common.zoned import in_its_zone
from postproc_checks.jsce.factors import FactoredCheck
from postproc_checks.jsce.shear.cyclic import YieldedMesh, cyclic_stress, watches
from postproc_checks.jsce.shear.in_plane import InPlaneShear
from postproc_checks.jsce.shear.panels import PanelShear
from postproc_checks.jsce.shear.plane import ShearPlane
from postproc_checks.jsce.shear.remedy.members import MemberRemedy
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
        settings, members = self.settings, self.structure.members.values()
        spool = Spool()
        tasks: list[Task] = [MemberShear(member, settings, spool=spool) for member in members]
        for panel in self.structure.panels.values():
            bars = YieldedMesh(panel, settings)
            tasks.append(PanelShear(panel, settings, bars, spool))
            tasks += [] if panel.is_curved else [InPlaneShear(panel, settings, bars, spool)]
        return tasks

    def settings_shown(self) -> dict[str, Any]:
        in_panels = {"axial_effect_in_panels": self.settings.axial_effect_in_panels}
        return super().settings_shown() | (in_panels if self.structure.panels else {})


def _planes(part: Member, settings: ShearSettings, when_new: Member) -> dict[str, ShearPlane]:
    if part.biaxial and part.section.is_round:
        return {"main": ResultantShear(part, settings, when_new.section)}
    new = when_new.planes()
    return {
        name: ShearPlane(view, settings, new[name].section) for name, view in part.planes().items()
    }


class MemberShear(Task):
    """A member's zones and planes together. High cyclic stress in one counts for all.

    With a `spool` to keep forces in, it finds a remedy if it fails.
    """

    likeness = ()

    def __init__(
        self,
        member: Member,
        settings: ShearSettings,
        when_new: Member | None = None,
        spool: Spool | None = None,
    ) -> None:
        self._zones = {
            part: _planes(part, settings, new)
            for part, new in zip(member.clear_parts, (when_new or member).clear_parts, strict=True)
        }
        self._yielded = [watch for part in member.parts for watch in watches(part)]
        self._settings = settings
        self._remedy = spool and MemberRemedy(member, settings, spool)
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

    def observe(self, block: Block, others: Sequence[Self] = ()) -> None:
        if not all(one._both_faces_yield for one in (self, *others)):
            for k, (view, bars) in enumerate(self._yielded):
                strains = view.face_strains(block.lent, "tension")
                bars.observe(strains, [one._yielded[k][1] for one in others])

    def evaluate(self, block: Block, others: Sequence[Self] = ()) -> Floats:
        by_zone, alike = list[Floats](), (self, *others)
        for zone in zip(*(one._zones.items() for one in alike), strict=True):
            planes = zip(*(own.values() for _, own in zone), strict=True)
            found = reduce(combined, (first.evaluate(block, rest) for first, *rest in planes))
            by_zone.append(found)
            peaks = lanes.highest_of_each(found, len(alike)).tolist()
            for k, (one, (part, _), peak) in enumerate(zip(alike, zone, peaks, strict=True)):
                if one._remedy and one._remedy.needs_to_see(part, peak):
                    one._remedy.watch(part, zone[0][0], block, block.own_steps(k), found)
        return reduce(np.fmax, by_zone)

    @property
    def highest_scale(self) -> float:
        return max(self._settings.gamma_cyclic, 1.0)

    def ceiling(self, block: Block, others: Sequence[Self] = ()) -> float:
        by_zone = [
            math.hypot(*(plane.ceiling(block) for plane in planes.values()))
            for planes in self._zones.values()
        ]
        return float(np.max(by_zone)) * self.highest_scale

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        scale, cyclic_terms, cyclic_notes = cyclic_stress(
            self._settings, self._both_faces_yield, record_is_sound
        )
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
            usages = {name: float(by_plane[name][cell] * scale) for name in parts}
            outcome = combined_outcome(parts, usages=usages)
            # A check section speaks for its whole span, and may lie outside the worst element.
            if outcome.cell not in self.cells[total == total[cell]]:
                outcome = replace(outcome, cell=int(self.cells[cell]))
        details = {**outcome.details, **cyclic_terms}
        notes = [*cyclic_notes, *outcome.notes]
        notes += zone.remarks()
        for name, part in parts.items() if total[cell] * scale > 1 else ():
            notes += planes[name].tension_notes(part.details)
        doubts = list(dict.fromkeys(d for plane in self._planes for d in plane.doubts()))
        if self._remedy and total[cell] * scale > 1:
            outcome = replace(outcome, remedy=self._remedy.remedy(scale))
        return in_its_zone(replace(outcome, details=details, notes=notes, doubts=doubts), zone)

    def forces(self, instant: Block) -> dict[str, PlaneForces]:
        whole: dict[str, PlaneForces] = {}
        for zone, planes in self._zones.items():
            for name, view in zone.planes().items():
                own = planes.get(name, planes["main"]).drawn(instant, view)
                if before := whole.get(name):  # each zone's M is about its own centroid
                    own = own._replace(
                        moment=np.where(own.x < zone.checked_span[0], before.moment, own.moment),
                        spans=tuple(dict.fromkeys(before.spans + own.spans)),
                        sections=before.sections + own.sections,
                    )
                whole[name] = own
        return whole

    @property
    def _both_faces_yield(self) -> bool:
        return any(bars.on_both_faces for _, bars in self._yielded)
