"""Partial factors: at a design point, and calibrated for a target index (section 4-3)."""

import math
from collections.abc import Callable

from scipy.optimize import brentq

from postproc_checks.reliability.form import DesignPoint, first_order
from postproc_checks.reliability.limit_states import LimitState

_MOST_STRIDES = 20


def design_point(state: LimitState) -> DesignPoint | None:
    return first_order(state.margin, state.variables, smooth=state.smooth)


def partial_factors(state: LimitState, point: DesignPoint) -> dict[str, float]:
    """Characteristic over design value; for the load, design over characteristic."""
    return {
        name: value / state.characteristic[name]
        if name == "load"
        else (state.characteristic[name] / value if value > 0 else math.inf)
        for name, value in point.values.items()
    }


def calibrated(state: LimitState, target: float) -> dict[str, float] | None:
    """The factors with which Eq. 2 is just met under the load that gives the target index.

    Eq. 2 has no factor on sizes. In the paper's formula the concrete's takes them up; with a
    model error, a member factor does. None where no load reaches the target.
    """

    def surplus(times: float) -> float:
        point = design_point(state.loaded(times))
        return math.nan if point is None else point.index - target

    if (times := _falling_root(surplus)) is None:
        return None
    state = state.loaded(times)
    if (point := design_point(state)) is None:
        return None
    factors = partial_factors(state, point)
    strengths: dict[str, float] = {
        name: point.values[name] for name in ("concrete", "steel") if name in factors
    }
    design: dict[str, float] = {**state.characteristic, **strengths}

    def member_factor(further: float) -> float:
        weaker: dict[str, float] = {**design, "concrete": design["concrete"] / further}
        return float(state.capacity(weaker)) / point.values["load"]

    further = None if "model_error" in factors else _falling_root(lambda x: member_factor(x) - 1)
    return {
        "concrete": factors["concrete"] * (further or 1.0),
        **({"steel": factors["steel"]} if "steel" in factors else {}),
        "member": member_factor(1.0) if further is None else 1.0,
        "load": factors["load"],
        "safety_ratio": float(state.capacity(state.characteristic)) / state.characteristic["load"],
    }


def _falling_root(function: Callable[[float], float]) -> float | None:
    """Where a falling function of a positive number is zero, searched for outwards from 1."""
    near, here = 1.0, function(1.0)
    stride = 2.0 if here > 0 else 0.5
    for _ in range(_MOST_STRIDES):
        there = function(near * stride)
        if here * there <= 0:
            try:
                return float(brentq(function, near, near * stride, rtol=1e-7))
            except ValueError:  # NaN on the way
                return None
        if math.isnan(there):
            stride = math.sqrt(stride)
        else:
            near, here = near * stride, there
    return None
