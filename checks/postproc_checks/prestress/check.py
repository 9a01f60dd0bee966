"""The `[prestress]` check, for every member whose section has tendons."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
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
from postproc_checks.common.zoned import by_zone, in_its_zone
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
    takes_any_section = True
    settings: PrestressSettings

    def tasks(self) -> list[Task]:
        settings, catalog = self.settings, self.structure.catalog
        tasks: list[Task] = []
        for member in self._members():
            parts = [part for part in member.parts if part.section.tendons]
            for part in parts:
                materials.concrete_modulus(part.section, f"members.{member.name}")
            rules: list[tuple[list[Member], Callable[[Member], Task]]] = []
            if settings.earthquake != "severe":
                clear = [part for part in member.clear_parts if part in parts]
                for kind in (moderate.TendonStrain, moderate.ConcreteStress):
                    rules.append((clear, partial(kind, shear_from=settings.shear_from)))
            if settings.earthquake != "moderate":
                with_strains = all(catalog.has(need.field) for need in member.needs("strains"))
                least, strength = settings.ductility_demand, settings.cracking_strength
                rules += [
                    (list(filter(_has_tendons_at_both_faces, parts)), severe.NeutralAxis),
                    (parts, partial(severe.OverCracking, cracking_strength=strength)),
                    (parts, partial(severe.Ductility, least=least, with_strains=with_strains)),
                ]
            tasks += (by_zone(own, make_task) for own, make_task in rules if own)
        return tasks

    def findings(
        self, rows: Sequence[CheckResult], sound: Mapping[Observer, bool]
    ) -> list[Finding]:
        if self.settings.earthquake == "moderate":
            return []
        by_member = (
            [_mechanical_ratio(part) for part in member.parts if part.section.tendons]
            for member in self._members()
        )
        return [max(own, key=lambda finding: finding.utilization) for own in by_member]

    def warnings(self) -> list[str]:
        low = tr("prestress.ductility_demand is below the least value of Inomata 2.4, which is 10.")
        is_low = self.settings.ductility_demand < formulas.LEAST_DUCTILITY
        return [low] * is_low

    def settings_shown(self) -> dict[str, Any]:
        return self.settings.model_dump(exclude_none=True)

    def _members(self) -> list[Member]:
        members = self.structure.members.values()
        return [m for m in members if any(part.section.tendons for part in m.parts)]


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
    working.given(labels.WIDTH, "b", formulas.compressed_width(section, face), "mm")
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
    return Finding(
        "prestress_ratio", title, member.name, "", ratio / limit, in_its_zone(outcome, member)
    )
