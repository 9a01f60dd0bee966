"""Capacity against shear force: by the paper's formula, or by the JSCE manual's for a member."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from postproc.plugin import Floats, Section, Values, listed, tr
from postproc_checks.jsce.shear import formulas as jsce
from postproc_checks.reliability import formulas
from postproc_checks.reliability.form import Variable
from postproc_checks.reliability.settings import BEAM_TERMS, ReliabilitySettings

# Tested over calculated strength, by equation, from benchmarks/laboratory_shear.py.
MODEL_ERRORS = {
    "6.4-4": Variable(1.307, 0.156, "lognormal"),
    "6.4-9": Variable(1.123, 0.143, "lognormal"),
    "6.4-11": Variable(1.271, 0.215, "lognormal"),
    "6.4-8": Variable(1.158, 0.206, "lognormal"),
}
_WEB_CRUSHING = "6.4-1"
_HELD = ("section_mm", "a_mm", "beta_n", "plane", "two_axis_factor")  # as the shear row has them
_CYCLIC = 1.2  # 6.1.3(2)
_LEAST = 1e-9  # a normal variable can stray below zero, where a size or a strength cannot

Sample = Mapping[str, Values]


@dataclass(frozen=True)
class LimitState:
    equation: str
    formula: Callable[[Sample], Floats]
    variables: Mapping[str, Variable]
    characteristic: Mapping[str, float]
    smooth: bool
    terms: Mapping[str, Any] = field(default_factory=dict)  # what is not random
    notes: tuple[str, ...] = ()
    in_range: bool = True

    def capacity(self, x: Sample) -> Floats:
        sizes = {name: np.maximum(value, _LEAST) for name, value in x.items()}
        return np.asarray(self.formula(sizes) * sizes.get("model_error", 1.0))

    def margin(self, x: Sample) -> Floats:
        return np.asarray(self.capacity(x) - x["load"])

    def loaded(self, times: float) -> Self:
        """Under a multiple of its load, with the same coefficient of variation."""
        load = replace(self.variables["load"], mean=self.variables["load"].mean * times)
        return replace(
            self,
            variables={**self.variables, "load": load},
            characteristic={**self.characteristic, "load": self.characteristic["load"] * times},
        )


def aci_beam(settings: ReliabilitySettings) -> LimitState:
    ratio = settings.shear_span_ratio
    assert ratio is not None

    def formula(x: Sample) -> Floats:
        return formulas.aci_shear(shear_span_ratio=ratio, **{name: x[name] for name in BEAM_TERMS})

    characteristic = {
        name: 1.0 if name == "model_error" else size
        for name, given in settings.scatter.items()
        if (size := given.stated(name, "characteristic") or given.stated(name, "mean") or 0.0)
        or name == "model_error"
    }
    variables = _variables(settings, characteristic)
    if settings.safety_ratio is not None and settings.load_deviations is not None:
        load = settings.load
        characteristic["load"] = float(formula(characteristic)) / settings.safety_ratio
        mean = formulas.mean_load(characteristic["load"], load.cov, settings.load_deviations)
        variables["load"] = Variable(float(mean), load.cov, load.distribution)
    note = tr("As in the paper, the formula is taken as exact, with no model error.")
    fixed = {"shear_span_ratio", "safety_ratio", "load_deviations"}
    terms = settings.model_dump(include=fixed, exclude_none=True)
    notes = () if settings.model_error else (note,)
    return LimitState("Toya Eq. 1", formula, variables, characteristic, True, terms, notes)


def jsce_member(
    settings: ReliabilitySettings, section: Section, shear: Mapping[str, Any]
) -> LimitState:
    """At the section of a shear row, whose details are `shear`, with no safety factors."""
    nominal = {
        "concrete": section.concrete,
        "bar_area": shear["A_s_mm2"],
        "depth": shear["d_mm"],
        "width": shear["b_mm"],
        "model_error": 1.0,
        "load": abs(shear["V_kN"]) * 1000,
    }
    if stirrups := section.stirrups:
        steel = stirrups.steel or section.steel
        nominal |= {"steel": steel, "stirrup_area": stirrups.area, "spacing": stirrups.spacing}
    capacities = _Capacities(shear, shear["alpha_deg"] if stirrups else None)
    equation = capacities.governing(nominal)
    # A loss of strength and not a safety factor, so no setting lowers it.
    cyclic = max(shear["gamma_cyclic"], _CYCLIC) if shear["high_cyclic_stress"] else 1.0

    def formula(x: Sample) -> Floats:
        by_equation = capacities.at(x)
        least = np.minimum(by_equation[equation], by_equation[_WEB_CRUSHING])
        return np.asarray(least * shear.get("two_axis_factor", 1.0) / cyclic)

    variables = _variables(settings, nominal)
    means = capacities.at({name: variable.mean for name, variable in variables.items()})
    in_range = settings.model_error is not None or bool(means[equation] <= means[_WEB_CRUSHING])
    notes = []
    if settings.model_error is None:
        variables["model_error"] = MODEL_ERRORS[equation]
        note = _default_error(equation, bool(stirrups)) if in_range else _NO_TESTS
        if section.shape != "rectangle":
            in_range, note = False, _NOT_A_RECTANGLE
        notes.append(note)
    if section.shear_bars.keys() - {"stirrups"}:
        in_range, notes = False, [_OTHER_SHEAR_BARS]
    if fixed := [name for name, variable in variables.items() if not variable.cov]:
        notes.append(tr("Taken as certain: {names}.", names=listed(fixed)))
    terms = {
        **{key: shear[key] for key in _HELD if key in shear},
        "stirrup_angle_deg": capacities.angle,
        "gamma_cyclic": cyclic,
    }
    return LimitState(equation, formula, variables, nominal, False, terms, tuple(notes), in_range)


@dataclass(frozen=True)
class _Capacities:
    shear: Mapping[str, Any]
    angle: float | None  # None with no stirrups

    def at(self, x: Sample) -> dict[str, Floats]:
        """Each capacity that the section may use, by its equation in the laboratory tests."""
        b, d, a = x["width"], x["depth"], self.shear.get("a_mm")
        web = {"b": b, "d": d, "f_cd": x["concrete"], "gamma_b": 1.0}
        p_w = np.divide(x["bar_area"], np.multiply(b, d))
        concrete = jsce.concrete_shear(p_w=p_w, beta_n=self.shear["beta_n"], **web)
        stirrups = p_wb = np.zeros(())
        if self.angle is not None:
            area, spacing = x["stirrup_area"], x["spacing"]
            p_wb = 100 * np.divide(area, np.multiply(b, spacing))
            stirrups = jsce.stirrup_shear(
                area=area, spacing=spacing, d=d, f_wyd=x["steel"], gamma_b=1.0, angle=self.angle
            )
        found = {_WEB_CRUSHING: jsce.web_crushing(**web)}
        if a is None:
            return found | {"6.4-4": concrete + stirrups}
        found["6.4-9"] = concrete * jsce.beta_a(a, d) + stirrups
        if self.shear["directly_supported"]:
            deep = jsce.deep_concrete_shear(a=a, p_w=p_w, **web) + jsce.phi(a, d, p_wb) * stirrups
            found["6.4-11" if self.angle is None else "6.4-8"] = deep
        return found

    def governing(self, x: Sample) -> str:
        """The larger of the bar and deep-beam formulas. Each has a model error of its own."""
        found = self.at(x)
        return max((key for key in found if key in MODEL_ERRORS), key=lambda k: float(found[k]))


def _variables(
    settings: ReliabilitySettings, characteristic: Mapping[str, float]
) -> dict[str, Variable]:
    variables = {name: Variable(size, 0.0) for name, size in characteristic.items()}
    for name, given in settings.scatter.items():
        if name in characteristic:
            mean = given.stated(name, "mean") or (given.bias or 1.0) * characteristic[name]
            variables[name] = Variable(mean, given.cov, given.distribution)
    return variables


_NO_TESTS = tr("Web crushing (6.4-1) governs, and no laboratory tests back it. Give `model_error`.")
_NOT_A_RECTANGLE = tr("The default model error is for rectangular sections. Give `model_error`.")
_OTHER_SHEAR_BARS = tr("The limit state has stirrups, and no bent or post-installed bars.")


def _default_error(equation: str, stirrups: bool) -> str:
    unlike = stirrups and equation != "6.4-8"
    return tr(
        "The model error is that of Eq. {equation} in monotonic laboratory tests with no axial "
        "force{unlike}.",
        equation=equation,
        unlike=tr(", on beams that had no stirrups") if unlike else "",
    )
