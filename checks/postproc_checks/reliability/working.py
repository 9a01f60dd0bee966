"""The reliability calculation, line by line, and its plot."""

import math
from collections.abc import Mapping

import numpy as np

from postproc.plugin import UTILIZATION, Figure, Mark, Series, Working, at, tr
from postproc_checks.common.diagrams import limit_line
from postproc_checks.jsce import labels
from postproc_checks.jsce.shear import two_axes
from postproc_checks.reliability import formulas
from postproc_checks.reliability.factors import design_point, partial_factors
from postproc_checks.reliability.form import DesignPoint, Estimate, Variable
from postproc_checks.reliability.limit_states import LimitState
from postproc_checks.reliability.settings import TERMS

_INDEX = tr("Reliability index")
_TARGET = tr("Target index")
_DISTRIBUTIONS = {"normal": tr("normal"), "lognormal": tr("lognormal"), "gumbel": tr("Gumbel")}
_FIXED = {
    "shear_span_ratio": (tr("Shear span ratio"), "a/d", ""),
    "safety_ratio": (tr("Characteristic safety ratio"), "Rk/Fk", ""),
    "load_deviations": (tr("Deviations from mean to characteristic load"), "k", ""),
    "section_mm": (labels.SECTION, "x", "mm"),
    "a_mm": (labels.SHEAR_SPAN, "a", "mm"),
    "beta_n": (labels.BETA_N, "βn", ""),
    "stirrup_angle_deg": (tr("Angle of stirrups"), "αs", "°"),
    "two_axis_factor": (two_axes.FACTOR, "k2", ""),
    "gamma_cyclic": (tr("For high cyclic stress"), "γcyc", ""),
}
_CALIBRATED = {
    "concrete": (tr("concrete"), "γmc"),
    "steel": (tr("steel"), "γms"),
    "member": (tr("member"), "γb"),
    "load": (tr("load"), "γF"),
}


def given_terms(state: LimitState) -> Working:
    working = Working()
    for key, (label, symbol, unit) in _FIXED.items():
        if state.terms.get(key) is not None:
            working.given(label, symbol, state.terms[key], unit)
    return working


def reliability_working(
    state: LimitState,
    point: DesignPoint,
    sampled: Estimate,
    factors: Mapping[str, float] | None,
    target: float,
) -> Working:
    working = given_terms(state)
    for name in TERMS:
        if name in state.variables:
            _variable(working, name, state, point)
    label = tr("Capacity at the design point, equal to F")
    capacity = state.capacity(point.values) / 1000
    working.step(label, "R", _capacity(state), capacity, "kN", state.equation)
    squares = " + ".join(f"{{u({TERMS[n].symbol})}}^2" for n, x in state.variables.items() if x.cov)
    working.step(_INDEX, "β", f"{'-' if point.index < 0 else ''}√({squares})", point.index)
    working.step(tr("Failure probability"), "Pf", "(1 - erf({β}/√(2)))/2", point.probability)
    working.given(tr("The same, by importance sampling"), "Pf,s", sampled.probability)
    working.given(tr("Its standard error"), "", sampled.standard_error)
    for key, (part, symbol) in _CALIBRATED.items():
        if factors and key in factors:
            label = at(tr("Factor for the target"), part)
            working.given(label, symbol, factors[key], clause="Toya Eq. 2")
    working.given(_TARGET, "βT", target)
    if point.index > 0:
        working.step(UTILIZATION, "U", "{βT} / {β}", target / point.index)
    else:
        working.given(UTILIZATION, "U", math.inf)
    return working


def index_figure(state: LimitState, target: float) -> Figure:
    mean = state.variables["load"].mean
    multiples = np.array([0.5, 0.65, 0.8, 1.0, 1.25, 1.5, 2.0])
    points = [design_point(state.loaded(times)) for times in multiples]
    indices = np.array([math.nan if point is None else point.index for point in points])
    loads = multiples * mean / 1000
    series = Series(_INDEX, loads, indices), limit_line(loads, target, _TARGET)
    title = tr("Reliability index against the load")
    mark = Mark(mean / 1000, "governing", tr("This case"))
    return Figure(title, tr("Mean shear force (kN)"), _INDEX, series, (mark,))


def _variable(working: Working, name: str, state: LimitState, point: DesignPoint) -> None:
    label, x, _, unit, size = TERMS[name]
    variable, value = state.variables[name], point.values[name] / size
    if not variable.cov:
        working.given(label, x, value, unit)
        return
    characteristic = state.characteristic[name] / size
    working.given(at(label, tr("characteristic")), f"{x},k", characteristic, unit)
    working.given(at(label, tr("mean")), f"m({x})", variable.mean / size, unit)
    scatter = tr("CoV, {kind}", kind=_DISTRIBUTIONS[variable.distribution])
    working.given(at(label, scatter), f"V({x})", variable.cov)
    working.given(at(label, tr("direction cosine")), f"α({x})", point.cosines[name])
    u = -point.index * point.cosines[name]
    working.given(at(label, tr("standard normal value")), f"u({x})", u)
    label_of_value = at(label, tr("design point"))
    if formula := _design_value(variable, x, u):
        working.step(label_of_value, x, formula, value, unit)
    else:
        working.given(label_of_value, x, value, unit)
    if value > 0:
        ratio = f"{{{x}}} / {{{x},k}}" if name == "load" else f"{{{x},k}} / {{{x}}}"
        factor = partial_factors(state, point)[name]
        working.step(at(label, tr("partial factor")), f"γ({x})", ratio, factor)


def _design_value(variable: Variable, x: str, u: float) -> str | None:
    """None far out in the Gumbel tail, where a calculator's erf has no digits left."""
    m, v, normal = f"{{m({x})}}", f"{{V({x})}}", f"{{u({x})}}"
    if variable.distribution == "normal":
        return f"{m} × (1 + {v} × {normal})"
    if variable.distribution == "lognormal":
        return f"{m} / √(1 + {v}^2) × exp({normal} × √(ln(1 + {v}^2)))"
    reduced = f"(ln(-ln((1 + erf({normal}/√(2)))/2)) + 0.5772)"
    return f"{m} × (1 - {v} × √(6)/π × {reduced})" if abs(u) < 7 else None


def _capacity(state: LimitState) -> str:
    error = "{θ} × " if "model_error" in state.variables else ""
    if "shear_span_ratio" in state.terms:
        unit = formulas.KGF_PER_CM2
        return (
            f"{error}(0.504 × √({unit} × {{fc}}) × {{b}} × {{d}} + 176 × {unit} × {{As}}"
            " / ({a/d}) + {fy} × {Av} × {d} / {s}) / 1000"
        )
    web = "min((1000/{d})^(1/4), 1.5) × min((100 × {As}/({b} × {d}))^(1/3), 1.5) × {b} × {d}"
    stirrups = " + min({fy}, 400) × {Av} × (sin({αs}°) + cos({αs}°)) / {s} × {d}/1.15"
    if state.equation in ("6.4-8", "6.4-11"):
        total = web + " × 0.19 × √({fc}) × 5/(1 + ({a}/{d})^2)"
        stirrups += " × min(max(-0.17 + 0.3 × {a}/{d} + 0.33 × {b} × {s}/(100 × {Av}), 0), 1)"
    else:
        total = web + " × min(0.20 × {fc}^(1/3), 0.72) × {βn}"
        total += " × (0.75 + 1.4 × {d}/{a})" if "a_mm" in state.terms else ""
    error += "{k2} × " if "two_axis_factor" in state.terms else ""
    total += stirrups if state.characteristic.get("stirrup_area") else ""
    return f"{error}min({total}, min(1.25 × √({{fc}}), 7.8) × {{b}} × {{d}}) / {{γcyc}} / 1000"
