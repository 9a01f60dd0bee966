"""The `[capacity_design]` check (2.5): does bending come before shear?"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from postproc.plugin import (
    UTILIZATION,
    Block,
    CaseError,
    Floats,
    Member,
    Outcome,
    Task,
    Working,
    tr,
    tr_in,
    unknown,
)
from postproc_checks.common.members_key import left_out, named_members
from postproc_checks.common.zoned import by_zone
from postproc_checks.jsce import labels
from postproc_checks.jsce.bending import working as words
from postproc_checks.jsce.factors import FactoredCheck
from postproc_checks.jsce.labels import MPA
from postproc_checks.jsce.shear import formulas as shear
from postproc_checks.jsce.shear import two_axes
from postproc_checks.jsce.shear.details import shear_bar_terms
from postproc_checks.jsce.shear.inclination import inclination_notes
from postproc_checks.jsce.shear.working import stirrup_lines
from postproc_checks.mechanics.stations import MemberForces, Stations, prestress_notes
from postproc_checks.prestress.figures import shear_along
from postproc_checks.prestress.formulas import OVERSTRENGTH
from postproc_checks.prestress.hinges import SWAYS, CapacityDesignSettings, Hinges, Pin, Sway

_CLAUSE = "Inomata 2.5"
_TITLE = tr("Bending before shear")
_FOR_TENDONS = tr(
    "The paper derives 1.15 for tendons. Bars may yield further above their grade; if so, raise "
    "capacity_design.overstrength."
)
_LOW_OVERSTRENGTH = tr("capacity_design.overstrength is below the 1.15 of Inomata 2.5.")
_NO_HINGE = tr("The axial force lies beyond the end of the N-M curve, so no hinge can form.")


class CapacityDesignCheck(FactoredCheck):
    name = "capacity_design"
    Settings = CapacityDesignSettings
    takes_any_section = True
    settings: CapacityDesignSettings

    def tasks(self) -> list[Task]:
        members = named_members(self.structure.members, self.settings.members, self.name)
        for name in self.settings.pinned.keys() - self.structure.members.keys():
            raise CaseError(
                "capacity_design.pinned", unknown("member", name, self.structure.members)
            )
        make_task = partial(HingeShear, settings=self.settings)
        return [by_zone(member.clear_parts, make_task) for member in members]

    def warnings(self) -> list[str]:
        low = [_LOW_OVERSTRENGTH] if self.settings.overstrength < OVERSTRENGTH else []
        others = left_out(self.name, self.structure.members, [self.settings.members])
        return [*low, *super().warnings(), *others]

    def settings_shown(self) -> dict[str, Any]:
        shown = super().settings_shown()
        return {key: value for key, value in shown.items() if key != "pinned" or value}


class HingeShear(Task):
    """The worst of a member's planes and directions of sway."""

    def __init__(self, member: Member, settings: CapacityDesignSettings) -> None:
        if member.faces == (None, None):
            raise CaseError(
                f"members.{member.name}",
                "both its ends are free, so no hinge forms there. Give a face, or name the other "
                "members in capacity_design.members.",
            )
        self._member, self._settings = member, settings
        self._planes = {name: Hinges(member, name, settings) for name in member.planes()}
        main = self._planes["main"]
        if not any(main.hinged):
            raise CaseError(
                "capacity_design.pinned",
                "{member} is pinned at one end and free at the other, so no hinge forms. Check "
                "which end is pinned.",
                member=member.name,
            )
        self._pins = [] if main.pinned is None else [Pin(member, main, main.pinned)]
        self._forces = MemberForces(member, settings.shear_from)
        self._whole = member.zone and MemberForces(replace(member, zone=None), settings.shear_from)
        needs = self._forces.needs
        super().__init__(
            "capacity_design", member.name, "kN", _CLAUSE, member.cells, needs, title=_TITLE
        )

    def evaluate(self, block: Block) -> Floats:
        stations = self._forces.stations(block, watch=True)
        whole = self._whole.stations(block) if self._whole else stations
        for pin in self._pins:
            pin.watch(whole)
        worst = np.fmax.reduce(list(_utilizations(self._sways(stations, whole)).values()))
        return stations.on_cells(self._member, worst)

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        stations = self._forces.stations(worst)
        whole = self._whole.stations(worst) if self._whole else stations
        sways = self._sways(stations, whole)
        totals = _utilizations(sways)
        plane, direction = max(totals, key=lambda key: np.fmax(totals[key], -1).max())
        at, cell = stations.worst(self._member, totals[plane, direction])
        sway = Sway._make(values[at] for values in sways[plane, direction])
        hinges, faces = self._planes[plane], SWAYS[direction]
        face, compression = faces[int(sway.hinge)], float(stations.compression[at])
        details: dict[str, Any] = {
            **({"plane": plane} if self._member.biaxial else {}),
            "section_mm": float(stations.x[at]),
            "N_kN": -compression / 1e3,
            "clear_length_mm": hinges.length,
            "tension_faces": list(faces),
            "hinge_moments_kNm": [
                self._settings.overstrength * float(moment) / 1e6 for moment in sway[:2]
            ],
            "simple_shear_kN": float(sway.simple_shear) / 1e3,
            "tension_face": face,
            "beta_n": float(sway.beta_n),
            "V_cd_kN": float(sway.concrete) / 1e3,
            "V_sd_kN": hinges.faces[face].stirrup_share(float(sway.shear)) / 1e3,
            "V_wcd_kN": hinges.faces[face].strengths.crushing / 1e3,
        }
        notes = [*self._forces.notes(), *prestress_notes(self._member.section, compression)]
        if not np.isnan(sway.shear):
            details |= shear_bar_terms(hinges.view.section, hinges.faces[face], float(sway.shear))
            notes += inclination_notes(hinges.view.section, float(sway.shear))
        if not self._member.section.tendons:
            notes.append(_FOR_TENDONS)
        working, demand, capacity = Working(), None, None
        if self._member.biaxial:
            working.given(labels.PLANE, "", labels.PLANES[plane])
        if np.isnan(sway.demand):
            notes.append(_NO_HINGE)
        else:
            demand, capacity = abs(float(sway.demand)) / 1e3, float(sway.capacity) / 1e3
            _demand_lines(working, hinges, details, whole.compression[0], sway)
            _capacity_lines(working, hinges, details, sway)
        own, total = float(sway.utilization), float(totals[plane, direction][at])
        if capacity is not None and total > own:
            other = float(_unswayed(sways, plane)[at])
            working.step(two_axes.IN_PLANE, "U1", "{Vd} / {Vyd}", own)
            working.given(tr("Utilization in the other plane, by V0"), "U2", other)
            details["two_axis_factor"] = own / total
            capacity *= two_axes.close_working(working, own, other)
        else:
            words.step_if_finite(working, UTILIZATION, "U", "{Vd} / {Vyd}", own)
        return Outcome(
            demand,
            capacity,
            _CLAUSE,
            cell,
            details,
            notes=notes,
            doubts=[*self._forces.doubts(), *(d for pin in self._pins for d in pin.doubts())],
            working=working,
            figures=shear_along(self._member, stations.x, sways[plane, direction], stations.x[at]),
        )

    def _sways(self, stations: Stations, whole: Stations) -> dict[tuple[str, int], Sway]:
        return {
            (name, direction): hinges.sway(stations, whole, plane, faces)
            for plane, (name, hinges) in enumerate(self._planes.items())
            for direction, faces in enumerate(SWAYS)
        }


def _utilizations(sways: Mapping[tuple[str, int], Sway]) -> dict[tuple[str, int], Floats]:
    """Hinges at full strength form in one plane at a time. The other carries its own loads."""
    return {
        key: two_axes.combined(sway.utilization, _unswayed(sways, key[0]))
        if len(sways) > len(SWAYS)
        else sway.utilization
        for key, sway in sways.items()
    }


def _unswayed(sways: Mapping[tuple[str, int], Sway], swaying: str) -> Floats:
    others = [sway.unswayed for (plane, _), sway in sways.items() if plane != swaying]
    return np.asarray(np.fmax.reduce(others))


def _demand_lines(
    working: Working, hinges: Hinges, terms: Mapping[str, Any], compression: Floats, sway: Sway
) -> None:
    working.given(tr("Overstrength"), "λ", hinges.settings.overstrength, "", _CLAUSE)
    ends = {tr_in("member", "start"): compression[0, 0], tr_in("member", "end"): compression[-1, 1]}
    for k, (end, force) in enumerate(ends.items()):
        face, moment = terms["tension_faces"][k], terms["hinge_moments_kNm"][k]
        if not hinges.hinged[k]:
            label = tr("Moment at the free {end}", end=end)
            if k == hinges.pinned:
                label = tr("Moment at the face of the pinned {end}", end=end)
            working.given(label, f"M{k + 1}", moment, "kN·m")
            continue
        working.given(tr("Face in tension at the {end}", end=end), "", labels.FACES[face])
        working.given(labels.COMPRESSION, "N'", force / 1e3, "kN")
        words.failure_lines(working, hinges.branches[k][face], force)
        label = tr("Hinge moment at the {end}", end=end)
        working.step(label, f"M{k + 1}", "{λ} × {Mu}", moment, "kN·m", _CLAUSE)
    working.given(tr("Clear length"), "L", hinges.length, "mm")
    working.given(labels.SECTION, "", terms["section_mm"], "mm")
    working.given(tr("Shear of the simple beam"), "V0", terms["simple_shear_kN"], "kN")
    label, formula = tr_in("hinges", "Design shear"), "abs(1000 × ({M1} + {M2}) / {L} + {V0})"
    working.step(label, "Vd", formula, abs(sway.demand) / 1e3, "kN", _CLAUSE)


def _capacity_lines(working: Working, hinges: Hinges, terms: Mapping[str, Any], sway: Sway) -> None:
    face = hinges.faces[terms["tension_face"]]
    if hinges.view.zone or hinges.view.section.shape != "rectangle":
        working.given(tr("Width of the web"), "b", face.web.width, "mm")
    working.given(labels.EFFECTIVE_DEPTH, "d", face.d, "mm")
    working.given(tr("Design strength, for shear"), "f'cd", face.f_cd, MPA)
    working.given(labels.GAMMA_BC, "γbc", face.gamma_bc)
    label = labels.CONCRETE_SHARE
    if hinges.settings.concrete_share:
        working.given(labels.TENSION_BARS, "As", face.web.bar_area, "mm²")
        for name, symbol, value in (
            (labels.BETA_D, "βd", shear.beta_d(face.d)),
            (labels.BETA_P, "βp", shear.beta_p(face.p_w)),
            (tr("Axial force, at the hinge moment"), "βn", sway.beta_n),
        ):
            working.given(name, symbol, value, clause="6.4-4")
        formula = "{βd} × {βp} × {βn} × min(0.20 × {f'cd}^(1/3), 0.72) × {b} × {d} / {γbc} / 1000"
        working.step(label, "Vcd", formula, terms["V_cd_kN"], "kN", "6.4-4")
    else:
        working.given(label, "Vcd", 0.0, "kN")
    steel = {**terms, "f_wyd_MPa": face.f_wyd, "gamma_bs": face.gamma_bs}
    stirrup_lines(working, hinges.view.section, steel, angle="θ")
    formula = "min(1.25 × √({f'cd}), 7.8) × {b} × {d} / {γbc} / 1000"
    working.step(labels.WEB_CRUSHING, "Vwcd", formula, terms["V_wcd_kN"], "kN", "6.4-1")
    label = labels.SHEAR_CAPACITY
    working.step(label, "Vyd", "min({Vcd} + {Vsd}, {Vwcd})", sway.capacity / 1e3, "kN", "6.4-3")
