"""The `[prestress]` check, for every member whose section has tendons."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal

from postproc.plugin import (
    UTILIZATION,
    Check,
    CheckResult,
    Finding,
    Member,
    Observer,
    Outcome,
    Table,
    Task,
    Working,
    tr,
)
from postproc_checks.common.value_kinds import measured, within
from postproc_checks.jsce import labels, materials
from postproc_checks.jsce.labels import MPA
from postproc_checks.mechanics.layers import FACES
from postproc_checks.prestress import formulas, moderate, severe

_SPECIAL_STUDY = tr("The paper allows more than 0.20 where a special study shows enough ductility.")


class PrestressSettings(Table):
    earthquake: Literal["moderate", "severe", "both"] = "both"
    ductility_demand: Annotated[float, within(1, 200)] = formulas.LEAST_DUCTILITY
    cracking_strength: Annotated[float, measured("stress", 0.5, 20, "MPa")] | None = None
    shear_from: Literal["results", "moment"] = "results"


class PrestressCheck(Check):
    Settings = PrestressSettings
    settings: PrestressSettings

    def tasks(self) -> list[Task]:
        settings, catalog = self.settings, self.structure.catalog
        tasks: list[Task] = []
        for member in self._members():
            materials.concrete_modulus(member.section, f"members.{member.name}")
            if settings.earthquake != "severe":
                tasks.append(moderate.TendonStrain(member, settings.shear_from))
                tasks.append(moderate.ConcreteStress(member, settings.shear_from))
            if settings.earthquake != "moderate":
                if _has_tendons_at_both_faces(member):
                    tasks.append(severe.NeutralAxis(member))
                tasks.append(severe.OverCracking(member, settings.cracking_strength))
                with_strains = all(catalog.has(need.field) for need in member.needs("strains"))
                tasks.append(severe.Ductility(member, settings.ductility_demand, with_strains))
        return tasks

    def findings(
        self, rows: Sequence[CheckResult], sound: Mapping[Observer, bool]
    ) -> list[Finding]:
        if self.settings.earthquake == "moderate":
            return []
        return [_mechanical_ratio(member) for member in self._members()]

    def warnings(self) -> list[str]:
        low = tr("prestress.ductility_demand is below the least value of Inomata 2.4, which is 10.")
        is_low = self.settings.ductility_demand < formulas.LEAST_DUCTILITY
        return [low] * is_low

    def settings_shown(self) -> dict[str, Any]:
        return self.settings.model_dump(exclude_none=True)

    def _members(self) -> list[Member]:
        return [member for member in self.structure.members.values() if member.section.tendons]


def _has_tendons_at_both_faces(member: Member) -> bool:
    section = member.section
    return len({t.face for t in section.tendons if t.depth < section.thickness / 2}) == 2


def _mechanical_ratio(member: Member) -> Finding:
    section, limit = member.section, formulas.MOST_MECHANICAL_RATIO
    ratio, face = max((formulas.mechanical_ratio(section, face), face) for face in FACES)
    steel, title = formulas.tension_steel(section, face), tr("Mechanical ratio")
    working = Working()
    working.given(labels.TENSION_FACE, "", labels.FACES[face])
    working.given(tr("Tendons at their tensile strength"), "Tp", steel.tendon_force / 1e3, "kN")
    working.given(tr("Bars at yield"), "Ts", steel.bar_force / 1e3, "kN")
    working.given(labels.WIDTH, "b", section.width, "mm")
    working.given(labels.EFFECTIVE_DEPTH, "d", steel.depth, "mm")
    working.given(labels.F_CK, "f'ck", section.concrete, MPA)
    formula = "1000 × ({Tp} + {Ts}) / ({b} × {d} × {f'ck})"
    working.step(title, "ω", formula, ratio, clause=severe.CLAUSE)
    working.step(UTILIZATION, "U", "{ω} / 0.20", ratio / limit)
    details = {
        "tension_face": face,
        "tendon_force_kN": steel.tendon_force / 1e3,
        "bar_force_kN": steel.bar_force / 1e3,
        "d_mm": steel.depth,
    }
    notes = [_SPECIAL_STUDY] if ratio > limit else []
    outcome = Outcome(ratio, limit, severe.CLAUSE, None, details, notes=notes, working=working)
    return Finding("prestress_ratio", title, member.name, "", ratio / limit, outcome)
