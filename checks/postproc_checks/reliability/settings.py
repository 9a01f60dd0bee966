"""The `[reliability.NAME]` tables."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from postproc.plugin import BadValue, Name, Table, like, number, positive, tr, tr_in, units
from postproc_checks.common.value_kinds import ratio, within
from postproc_checks.reliability import formulas
from postproc_checks.reliability.form import Distribution


class Term(NamedTuple):
    label: str
    symbol: str
    kind: units.Kind | None
    unit: str  # in the report
    size: float = 1.0  # of that unit


TERMS = {
    "concrete": Term(tr("Concrete strength"), "fc", "stress", "MPa"),
    "steel": Term(tr_in("variable", "Yield strength"), "fy", "stress", "MPa"),
    "bar_area": Term(tr("Area of tension bars"), "As", "area", "mm²"),
    "stirrup_area": Term(tr_in("variable", "Area of stirrups"), "Av", "area", "mm²"),
    "depth": Term(tr("Effective depth"), "d", "length", "mm"),
    "width": Term(tr_in("variable", "Width"), "b", "length", "mm"),
    "spacing": Term(tr("Stirrup spacing"), "s", "length", "mm"),
    "model_error": Term(tr("Model error"), "θ", None, ""),
    "load": Term(tr_in("variable", "Shear force"), "F", "force", "kN", 1000.0),
}
BEAM_TERMS = ("concrete", "steel", "bar_area", "stirrup_area", "depth", "width", "spacing")
_HAS_ONE_SIZE = ("concrete", "steel", "model_error")  # throughout a member
_LEAST_BIAS, _LARGEST_BIAS = 0.1, 3.0
# Beyond these a value has the wrong unit. Strengths are in MPa.
_BELIEVABLE = {
    "concrete": (5, 200),
    "steel": (100, 2500),
    "model_error": (_LEAST_BIAS, _LARGEST_BIAS),
}


class Scatter(Table):
    """One variable. `bias` is its mean over its characteristic value."""

    cov: Annotated[float, ratio(0, 1)] = like('"10 %"')
    distribution: Distribution = like('"normal"')
    mean: Any = None
    characteristic: Any = None
    bias: Annotated[float, within(_LEAST_BIAS, _LARGEST_BIAS)] | None = None

    def stated(self, name: str, key: Literal["mean", "characteristic"]) -> float | None:
        given, kind = getattr(self, key), TERMS[name].kind
        if given is None:
            return None
        size = positive(given, kind) if kind else number(given)
        least, most = _BELIEVABLE.get(name, (0, 1e12))
        if not least <= size <= most:
            raise BadValue(
                "{given} is not from {least:g} to {most:g} {unit}. Check its unit.",
                given=given,
                least=least,
                most=most,
                unit=TERMS[name].unit,
            )
        return size


class ReliabilitySettings(Table):
    limit_state: Literal["aci", "jsce"] = like('"aci" or "jsce"')
    target_index: Annotated[float, within(0.5, 10)] | None = None
    target_probability: Annotated[float, within(1e-23, 0.3, units.ratio)] | None = None
    member: Name | None = None
    shear_span_ratio: Annotated[float, within(0.1, 100)] | None = None
    safety_ratio: Annotated[float, within(0.1, 100)] | None = None
    load_deviations: Annotated[float, within(0, 5)] | None = None
    samples: Annotated[int, Field(strict=True, ge=1000, le=2_000_000)] = 100_000
    seed: Annotated[int, Field(strict=True, ge=0)] = 0

    concrete: Scatter = like('{ bias = 1.2, cov = "10 %", distribution = "normal" }')
    steel: Scatter | None = None
    bar_area: Scatter | None = None
    stirrup_area: Scatter | None = None
    depth: Scatter | None = None
    width: Scatter | None = None
    spacing: Scatter | None = None
    model_error: Scatter | None = None
    load: Scatter = like('{ bias = 1.0, cov = "20 %", distribution = "gumbel" }')

    @property
    def target(self) -> float:
        if self.target_probability is not None:
            return float(formulas.reliability_index(self.target_probability))
        return self.target_index or float("nan")

    @property
    def scatter(self) -> Mapping[str, Scatter]:
        return {name: given for name in TERMS if (given := getattr(self, name)) is not None}

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.target_index is None) == (self.target_probability is None):
            raise BadValue("give either `target_index` or `target_probability`.")
        needed, unused = ("member",), ("shear_span_ratio", "safety_ratio", "load_deviations")
        for key in needed if self.limit_state == "jsce" else ("shear_span_ratio", *BEAM_TERMS):
            if getattr(self, key) is None:
                raise BadValue(
                    '`{key}` is missing. The "{limit_state}" formula needs it.',
                    key=key,
                    limit_state=self.limit_state,
                )
        for key in unused if self.limit_state == "jsce" else needed:
            if getattr(self, key) is not None:
                raise BadValue(
                    'the "{limit_state}" formula takes no `{key}`. Remove it.',
                    limit_state=self.limit_state,
                    key=key,
                )
        if (self.safety_ratio is None) != (self.load_deviations is None):
            raise BadValue(
                "`safety_ratio` and `load_deviations` go together, like safety_ratio = 1.6 and "
                "load_deviations = 1.645."
            )
        for name, scatter in self.scatter.items():
            try:
                self._has_a_size(name, scatter)
            except ValueError as error:
                raise BadValue("in `{name}`, {error}", name=name, error=error) from None
        if not any(scatter.cov for scatter in self.scatter.values()):
            raise BadValue("every `cov` is zero, so nothing is uncertain. Give their scatter.")
        return self

    def _has_a_size(self, name: str, scatter: Scatter) -> None:
        mean, characteristic = scatter.stated(name, "mean"), scatter.stated(name, "characteristic")
        if name == "load" and self.safety_ratio is not None:
            if mean or characteristic or scatter.bias:
                raise BadValue("the size follows from `safety_ratio`. Give only one of them.")
        elif (mean is None) == (scatter.bias is None):
            raise BadValue("give either `mean`, or `bias`: the mean over the characteristic.")
        elif self.limit_state == "jsce" and mean and name not in _HAS_ONE_SIZE:
            raise BadValue(
                "the size follows from the results, and from the section and face that govern. "
                "Give `bias` in place of `mean`."
            )
        elif mean and characteristic and not _LEAST_BIAS <= mean / characteristic <= _LARGEST_BIAS:
            raise BadValue("`mean` and `characteristic` are too far apart. Check their units.")
        elif self.limit_state == "jsce" or name == "model_error":
            if characteristic:
                raise BadValue("`characteristic` is known already. Remove it.")
        elif mean is None and characteristic is None:
            raise BadValue("`bias` needs `characteristic`. Add it, or give `mean`.")
