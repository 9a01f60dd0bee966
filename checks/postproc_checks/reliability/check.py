"""The reliability index in shear against a target."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from postproc.plugin import (
    UTILIZATION,
    CaseError,
    Check,
    CheckResult,
    Doubt,
    Finding,
    Observer,
    Outcome,
    Stage,
    Structure,
    tr,
    unknown,
)
from postproc_checks.reliability import formulas
from postproc_checks.reliability.factors import calibrated, design_point, partial_factors
from postproc_checks.reliability.form import DesignPoint, importance_sampling
from postproc_checks.reliability.limit_states import LimitState, aci_beam, jsce_member
from postproc_checks.reliability.settings import TERMS, ReliabilitySettings
from postproc_checks.reliability.working import given_terms, index_figure, reliability_working

TITLE = tr("Reliability in shear")

_NOT_CONVERGED = Doubt(
    "no_index",
    tr(
        "The search for the design point did not converge, so there is no index. A usual cause is "
        "a normal strength that would have to fall to zero; make it lognormal."
    ),
)
_FAILS_AT_MEDIANS = tr(
    "The load exceeds the capacity at the medians: failure is more likely than not."
)
_NO_FACTORS = tr(
    "No load was found that gives the target index, so there are no calibrated factors."
)


class ReliabilityCheck(Check):
    Settings = ReliabilitySettings
    named_tables = True
    builds_on = ("shear",)
    settings: Mapping[str, ReliabilitySettings]

    def __init__(self, settings: Any, structure: Structure, stages: Sequence[Stage]) -> None:
        super().__init__(settings, structure, stages)
        for name, table in self.settings.items():
            if table.member is None:
                continue
            if table.member not in structure.members:
                problem = unknown("member", table.member, structure.members)
                raise CaseError(f"reliability.{name}.member", problem)
            parts = structure.members[table.member].clear_parts
            planes = (plane for part in parts for plane in part.planes().values())
            if table.steel is None and any(plane.section.stirrups for plane in planes):
                raise CaseError(
                    f"reliability.{name}",
                    "`steel` is missing, and the member has stirrups. Add it, like "
                    'steel = { bias = 1.1, cov = "4 %", distribution = "normal" }.',
                )

    def findings(
        self, rows: Sequence[CheckResult], sound: Mapping[Observer, bool]
    ) -> list[Finding]:
        shear = {row.target: row for row in rows if row.check == "shear"}
        found = []
        for name, table in self.settings.items():
            if table.member is None:
                utilization, outcome = _assess(aci_beam(table), table)
            else:
                utilization, outcome = self._member(table, shear[table.member])
            found.append(Finding("reliability", TITLE, name, "", utilization, outcome))
        return found

    def _member(self, table: ReliabilitySettings, shear: CheckResult) -> tuple[float, Outcome]:
        place = {key: getattr(shear, key) for key in ("time", "step", "element")}
        place["member"] = member = shear.target
        doubt = Doubt(
            "no_index",
            tr(
                "The shear check of {member} is incomplete, so its governing section is not known. "
                "Settle that row first.",
                member=member,
            ),
        )
        if shear.complete and not shear.details.get("V_kN"):
            doubt = Doubt(
                "no_index", tr("{member} carries no shear, so it has no index.", member=member)
            )
        if not shear.details.get("V_kN"):
            details = {"index": None, **place}
            return math.nan, Outcome(table.target, None, "6.4", None, details, doubts=[doubt])
        plane = self.structure.members[member].planes()[shear.details.get("plane", "main")]
        section = plane.section_at(sum(shear.details.get("zone_mm", ())) / 2)
        utilization, outcome = _assess(jsce_member(table, section, shear.details), table)
        where = tr(
            "At the governing section of {member} in shear: element {element}, time {time:.7g}.",
            member=member,
            element=shear.element,
            time=shear.time,
        )
        return utilization, replace(
            outcome,
            details={**outcome.details, **place},
            notes=[where, *outcome.notes],
            doubts=[*([] if shear.complete else [doubt]), *outcome.doubts],
        )


def _assess(state: LimitState, table: ReliabilitySettings) -> tuple[float, Outcome]:
    target = table.target
    allowed = float(formulas.failure_probability(target))
    details = {"index": None, "target_index": target, "target_probability": allowed, **state.terms}
    blank = Outcome(target, None, state.equation, None, details, notes=state.notes)
    if not state.in_range:
        return math.nan, replace(blank, in_range=False)
    if (point := design_point(state)) is None:
        return _without_index(state, blank)
    sampled = importance_sampling(state.margin, state.variables, point, table.samples, table.seed)
    factors = calibrated(state, target)
    against = tr(
        "The index is {index:.3f}, and its target {target:.3f}.", index=point.index, target=target
    )
    notes = [against, *state.notes, *([] if factors else [_NO_FACTORS])]
    doubts = []
    if point.index <= 0:
        notes.append(_FAILS_AT_MEDIANS)
    elif point.index >= target and sampled.probability - 2 * sampled.standard_error > allowed:
        doubts.append(
            Doubt(
                "sampling_disagrees",
                tr(
                    "The index meets its target, but sampling gives a failure probability of "
                    "{probability:.3g}, above the target's {allowed:.3g}. Go by the sampling, and "
                    "strengthen the member or lower its load.",
                    probability=sampled.probability,
                    allowed=allowed,
                ),
            )
        )
    return target / point.index if point.index > 0 else math.inf, replace(
        blank,
        capacity=point.index,
        details={
            **details,
            "index": point.index,
            "converged": True,
            "failure_probability": point.probability,
            "direction_cosines": point.cosines,
            "partial_factors": partial_factors(state, point),
            "calibrated_factors": factors,
            "variables": {name: _variable(name, state, point) for name in state.variables},
            "sampling": {**sampled._asdict(), "samples": table.samples, "seed": table.seed},
        },
        notes=notes,
        doubts=doubts,
        working=reliability_working(state, point, sampled, factors, target),
        figures=[index_figure(state, target)],
    )


def _without_index(state: LimitState, blank: Outcome) -> tuple[float, Outcome]:
    medians = {name: variable.at(np.zeros(())) for name, variable in state.variables.items()}
    fails = bool(state.margin(medians) <= 0)
    working = given_terms(state)
    label = tr("Capacity at the medians")
    working.given(label, "R", state.capacity(medians) / 1000, "kN", state.equation)
    working.given(tr("Median load"), "F", medians["load"] / 1000, "kN")
    working.given(UTILIZATION, "U", utilization := math.inf if fails else math.nan)
    return utilization, replace(
        blank,
        details={**blank.details, "converged": False},
        doubts=[_NOT_CONVERGED],
        notes=[*blank.notes, *([_FAILS_AT_MEDIANS] if fails else [])],
        working=working,
    )


def _variable(name: str, state: LimitState, point: DesignPoint) -> dict[str, Any]:
    variable, term = state.variables[name], TERMS[name]
    unit = f"_{term.unit.replace('²', '2')}" if term.unit else ""
    return {
        "distribution": variable.distribution,
        "cov": variable.cov,
        f"mean{unit}": variable.mean / term.size,
        f"characteristic{unit}": state.characteristic[name] / term.size,
        f"design{unit}": point.values[name] / term.size,
    }
