"""A pier's damage against its age, under one earthquake or a hazard curve."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from postproc.plugin import UTILIZATION, Doubt, Figure, Finding, Mark, Outcome, Series, Working, tr
from postproc_checks.common.diagrams import limit_line
from postproc_checks.damage import formulas, states
from postproc_checks.damage.corrosion import AGE, AGE_AXIS, CorrodingBars, year_notes
from postproc_checks.damage.hazard import Hazard
from postproc_checks.damage.hazard_file import read_hazard
from postproc_checks.damage.pier import Pier
from postproc_checks.damage.settings import DamageSettings
from postproc_checks.jsce import labels

_GAL = 10.0
_EXPECTED = tr("Expected damage index")
# Of the limit: how much may rest on what lies beyond a curve's last point.
_MOST_IN_TAIL = 0.02

_MONOTONIC = tr(
    "With no history, E_h is that of one push, a lower bound. The ultimate ductility is taken not "
    "to fall with age."
)
_CATALOGUE = tr("A catalogue knows of no earthquake stronger than its strongest.")


class PierLife:
    def __init__(self, settings: DamageSettings) -> None:
        self._settings = settings
        factor, weight = settings.response_factor, settings.weight
        assert factor is not None
        assert weight is not None
        factor = formulas.RESPONSE_FACTORS[factor] if isinstance(factor, str) else factor
        (strength, _), (self._yield_displacement, _) = settings.yield_point
        self._new = Pier(weight, strength, settings.ultimate_ductility, settings.beta, factor)
        self._acceleration = _GAL * (settings.acceleration or math.nan)
        self._hazard: Hazard | None = None
        self.warnings: list[str] = []
        if source := settings.hazard:
            self._hazard, self.warnings = read_hazard(Path(source.path), source.period)
        self._life = settings.service_life or 0
        self._ages = np.arange(self._life + 1.0)
        self._bars, self._strengths = None, np.ones_like(self._ages)
        if rust := settings.corrosion:
            self._bars = CorrodingBars(tr("Main bars"), rust.bar_diameter, rust.cover or 0.0, rust)
            self._strengths = formulas.remaining_strength(
                self._bars.remaining(self._ages), rust.steel_ratio, rust.steel, rust.concrete
            )
        piers = [replace(self._new, yield_force=strength * left) for left in self._strengths]
        self._old = piers[-1]
        self._corroded = np.array([self._index(pier, age) for age, pier in enumerate(piers)])
        self._sound = np.array([self._index(self._new, age) for age in range(len(piers))])

    def finding(self, name: str) -> Finding:
        index, limit, hazard = float(self._corroded[-1]), self._settings.limit, self._hazard
        details = {**states.index_terms(index, self._settings), **self._ageing_terms()}
        working = self._strength_working()
        notes, doubts = [_MONOTONIC, *(self._bars.exposure.notes() if self._bars else ())], []
        figures = self._age_figures() if self._life else []
        if math.isinf(index):
            notes.append(tr("The bars have corroded away."))
            working.given(UTILIZATION, "U", index)
        elif hazard is None:
            details |= self._one_earthquake(working)
            states.explain_verdict(working, "DI", index, limit)
        else:
            details |= self._every_earthquake(working, hazard)
            states.explain_verdict(working, "E[DI]", index, limit)
            notes += [_CATALOGUE] if hazard.stepped else []
            doubts = [
                *(Doubt("hazard_file", w) for w in self.warnings),
                *self._unknown_hazard(hazard, index),
            ]
            figures.append(self._hazard_figure(hazard))
        years = year_notes(details["first_failing_year"], self._life) if self._life else []
        outcome = Outcome(
            *(index, limit, states.CLAUSE, None, details),
            notes=[states.state_note(index), *years, *notes],
            doubts=doubts,
            working=working,
            figures=figures,
        )
        title = _EXPECTED if hazard else states.TITLE
        return Finding("damage", title, name, "", index / limit, outcome)

    def _index(self, pier: Pier, age: int) -> float:
        if not pier.yield_force:
            return math.inf
        if self._hazard is None:
            return float(pier.index(self._acceleration))
        return self._hazard.expected(pier.index, age)

    def _unknown_hazard(self, hazard: Hazard, index: float) -> list[Doubt]:
        messages = []
        if hazard.accelerations[0] > self._old.yield_acceleration:
            messages.append(
                tr(
                    "The hazard starts at {first:.4g} gal, and the pier yields at {yields:.4g} "
                    "gal. Add weaker earthquakes.",
                    first=hazard.accelerations[0] / _GAL,
                    yields=self._old.yield_acceleration / _GAL,
                )
            )
        beyond = formulas.exceedance(hazard.probabilities[-1], self._life)
        tail = float(beyond * max(float(self._old.index(hazard.accelerations[-1])), 1.0))
        limit = self._settings.limit
        matters = tail > _MOST_IN_TAIL * limit or index <= limit < index + tail
        if matters and not hazard.stepped:
            messages.append(
                tr(
                    "The hazard curve ends too soon, at {last:.4g} gal: stronger earthquakes could "
                    "add {tail:.2g} to the index, whose limit is {limit:g}. Extend it.",
                    last=hazard.accelerations[-1] / _GAL,
                    tail=tail,
                    limit=limit,
                )
            )
        return [Doubt("hazard_range", message) for message in messages]

    def _ageing_terms(self) -> dict[str, Any]:
        if not self._life:
            return {}
        over = np.flatnonzero(self._corroded > self._settings.limit)
        return {
            "service_life_year": self._life,
            "onset_year": self._bars.onset if self._bars else None,
            "strength_left": float(self._strengths[-1]),
            "index_without_corrosion": float(self._sound[-1]),
            "first_failing_year": int(over[0]) if len(over) else None,
            "index_by_year": self._corroded.tolist(),
            "index_by_year_without_corrosion": self._sound.tolist(),
        }

    def _strength_working(self) -> Working:
        working, pier, rust = Working(), self._old, self._settings.corrosion
        working.given(tr("Weight"), "W", pier.weight / 1000, "kN")
        label = tr("Yield strength")
        working.given(label, "Py0" if rust else "Py", self._new.yield_force / 1000, "kN")
        working.given(tr("Response factor"), "KT", pier.response_factor)
        states.explain_constants(working, self._settings)
        if self._life:
            working.given(AGE, "t", self._life, "year")
        if rust and self._bars:
            rust.explain(working)
            self._bars.explain(working, self._life)
            working.given(labels.STEEL_RATIO, "p", rust.steel_ratio)
            working.given(tr("Strength of the bars"), "fy", rust.steel, "MPa")
            working.given(tr("Strength of concrete"), "f'c", rust.concrete, "MPa")
            working.step(
                tr("Yield strength after corrosion"),
                "Py",
                "{Py0} × {ξ} × (1 - {ξ} × {p} × {fy}/(1.7 × {f'c}))"
                " / (1 - {p} × {fy}/(1.7 × {f'c}))",
                pier.yield_force / 1000,
                "kN",
                "Liu Eq. 14",
            )
        return working

    def _one_earthquake(self, working: Working) -> dict[str, Any]:
        pier, acceleration = self._old, self._acceleration
        ductility = float(pier.ductility(acceleration))
        # The stiffness stays, so the yield displacement falls with the strength.
        at_yield = self._yield_displacement * float(self._strengths[-1])
        working.given(tr("Peak ground acceleration"), "α", acceleration / _GAL, "gal")
        label = tr("Load reduction factor")
        formula = "{KT} × {α}/980.665 × {W}/{Py}"
        working.step(label, "Rμ", formula, pier.reduction(acceleration), clause="Liu Eqs. 5, 6")
        formula = "({Rμ}^2 + 1)/2" if ductility > 1 else "{Rμ}"
        working.step(states.DUCTILITY, "μ", formula, ductility, clause="Liu Eq. 7")
        working.given(tr("Yield displacement"), "δy", at_yield, "mm")
        label = tr("Response displacement")
        working.step(label, "δ", "{μ} × {δy}", ductility * at_yield, "mm", "Liu Eq. 8")
        formula = "(1 + {β}) × max({μ} - 1, 0) / ({μu} - 1)"
        working.step(states.TITLE, "DI", formula, self._corroded[-1], clause=states.CLAUSE)
        return {"ductility": ductility, "displacement_mm": ductility * at_yield}

    def _every_earthquake(self, working: Working, hazard: Hazard) -> dict[str, Any]:
        if source := self._settings.hazard:
            working.given(tr("Hazard from"), "", Path(source.path).name)
            if source.period:
                working.given(tr("Period of the catalogue"), "TD", source.period, "year")
        at_yield = self._old.yield_acceleration
        label = tr("Ground acceleration at yield")
        working.step(label, "αy", "980.665 × {Py}/({KT} × {W})", at_yield / _GAL, "gal")
        annual = hazard.annual(at_yield)
        working.given(tr("Its annual exceedance"), "P1", annual)
        label = tr("Its exceedance in t years")
        chance = formulas.exceedance(annual, self._life)
        working.step(label, "Pt", "1 - (1 - {P1})^{t}", chance, clause="Liu Eq. 3")
        if self._bars:
            working.given(tr("Expected index without corrosion"), "", self._sound[-1])
        label = tr("Expected index, ∫ DI(α) pt(α) dα")
        working.given(label, "E[DI]", self._corroded[-1], clause="Liu Eqs. 4 to 9")
        mean, error = hazard.simulated(self._old.index, self._life)
        working.given(tr("The same by Monte Carlo"), "", mean)
        working.given(tr("Its standard error"), "", error)
        return {
            "yield_acceleration_gal": at_yield / _GAL,
            "monte_carlo": {"index": mean, "standard_error": error},
        }

    def _age_figures(self) -> list[Figure]:
        ages, name = self._ages, _EXPECTED if self._hazard else states.TITLE
        sound = Series(tr("Without corrosion"), ages, self._sound)
        series = [sound, limit_line(ages, self._settings.limit)]
        title = tr("Damage against age")
        if self._bars is None:
            return [Figure(title, AGE_AXIS, name, tuple(series))]
        corroded = np.where(np.isinf(self._corroded), np.nan, self._corroded)
        series.insert(0, Series(tr("With corrosion"), ages, corroded))
        onset = Mark(self._bars.onset, "section", tr("Corrosion begins"))
        marks = (onset,) if onset.x <= self._life else ()
        left = (
            Series(tr("Strength"), ages, self._strengths),
            Series(tr("Area of bars"), ages, self._bars.remaining(ages)),
        )
        return [
            Figure(title, AGE_AXIS, name, tuple(series), marks),
            Figure(tr("Loss to corrosion"), AGE_AXIS, tr("Share left"), left, marks),
        ]

    def _hazard_figure(self, hazard: Hazard) -> Figure:
        levels = hazard.accelerations
        if not hazard.stepped:
            levels = np.geomspace(levels[0], levels[-1], 80)
        series = tuple(
            Series(
                tr("In {years} years", years=years) if years > 1 else tr("In 1 year"),
                levels / _GAL,
                formulas.exceedance(hazard.annual(levels), years),
                "points" if hazard.stepped else "line",
            )
            for years in dict.fromkeys((1, self._life))
        )
        return Figure(
            tr("Seismic hazard"),
            tr("Peak ground acceleration (gal)"),
            tr("Probability of exceedance"),
            series,
            (Mark(self._old.yield_acceleration / _GAL, "section", tr("Yield")),),
            log_y=True,
        )
