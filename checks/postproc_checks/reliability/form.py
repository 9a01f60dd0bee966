"""The first-order reliability method for independent variables, and a check on it by sampling."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_ndtr

from postproc.plugin import BadValue, Floats
from postproc_checks.reliability import formulas

Distribution = Literal["normal", "lognormal", "gumbel"]
# Takes an array for each variable, by name. It is negative where the structure fails.
Margin = Callable[[Mapping[str, Floats]], Floats]

_FARTHEST = 37.0  # standard deviations; beyond them a probability underflows
_RESTART = 4.0
_STEP = 1e-5


@dataclass(frozen=True)
class Variable:
    """With a coefficient of variation of zero, it is fixed at its mean."""

    mean: float
    cov: float
    distribution: Distribution = "normal"

    def at(self, u: Floats) -> Floats:
        """The value that is as likely to be exceeded as the standard normal value `u`."""
        if self.distribution == "normal":
            return self.mean * (1 + self.cov * u)
        if self.distribution == "lognormal":
            spread = math.sqrt(math.log1p(self.cov**2))
            return np.asarray(self.mean * np.exp(spread * u - spread**2 / 2))
        if self.distribution == "gumbel":  # of largest values
            reduced = -np.log(-log_ndtr(np.minimum(u, _FARTHEST))) - np.euler_gamma
            return np.asarray(self.mean * (1 + self.cov * math.sqrt(6) / math.pi * reduced))
        raise BadValue(
            "{distribution!r} is not normal, lognormal or gumbel.", distribution=self.distribution
        )


@dataclass(frozen=True)
class DesignPoint:
    """The likeliest failure. The index is negative where the medians themselves fail."""

    index: float
    cosines: Mapping[str, float]  # positive for a variable that resists
    values: Mapping[str, float]

    @property
    def probability(self) -> float:
        return float(formulas.failure_probability(self.index))


class Estimate(NamedTuple):
    probability: float
    standard_error: float


def first_order(
    margin: Margin, variables: Mapping[str, Variable], *, smooth: bool = False
) -> DesignPoint | None:
    """The nearest point of failure in standard normal space; None if no search converges.

    A cap, or a second mode of failure, can hide the nearest point from a search that starts at
    the medians. Unless the margin is `smooth`, searches also start far out on every axis.
    """
    space = _Space(margin, variables)
    origin = np.zeros(len(variables))
    steepness = float(np.linalg.norm(space.slope(origin)))
    if not 0 < steepness < math.inf:
        return None
    axes = np.eye(len(variables))[[variable.cov > 0 for variable in variables.values()]]
    starts = [origin] if smooth else [origin, *(_RESTART * axes), *(-_RESTART * axes)]
    found = [u for start in starts if (u := _search(space, start, steepness)) is not None]
    if not found:
        return None
    nearest = min(found, key=lambda u: float(u @ u))
    index = math.copysign(float(np.linalg.norm(nearest)), float(space.margin(origin)))
    cosines = -nearest / index if abs(index) > 1e-6 else space.slope(origin) / steepness
    values = {name: float(value) for name, value in space.values(nearest).items()}
    return DesignPoint(index, dict(zip(variables, (cosines + 0.0).tolist(), strict=True)), values)


def importance_sampling(
    margin: Margin,
    variables: Mapping[str, Variable],
    point: DesignPoint,
    samples: int = 100_000,
    seed: int = 0,
) -> Estimate:
    """The failure probability, from samples centred on the design point."""
    centre = -point.index * np.array([point.cosines[name] for name in variables])
    offsets = np.random.default_rng(seed).standard_normal((samples, len(variables)))
    fails = ~(_Space(margin, variables).margin(centre + offsets) > 0)
    # The weights suit the rarer outcome, which under a negative index is survival.
    rare = fails if point.index >= 0 else ~fails
    weights = rare * np.exp(-offsets @ centre - centre @ centre / 2)
    share = float(weights.mean())
    error = float(weights.std(ddof=1)) / math.sqrt(samples)
    return Estimate(share if point.index >= 0 else 1 - share, error)


class _Space:
    """The margin over standard normal coordinates, which lie along the last axis."""

    def __init__(self, margin: Margin, variables: Mapping[str, Variable]) -> None:
        self._margin, self._variables = margin, variables

    def values(self, u: Floats) -> dict[str, Floats]:
        return {name: x.at(u[..., k]) for k, (name, x) in enumerate(self._variables.items())}

    def margin(self, u: Floats) -> Floats:
        return np.asarray(self._margin(self.values(u)))

    def slope(self, u: Floats) -> Floats:
        nudges = _STEP * np.eye(len(u))
        above, below = self.margin(np.stack([u + nudges, u - nudges]))
        return np.asarray((above - below) / (2 * _STEP))


def _search(space: _Space, start: Floats, steepness: float) -> Floats | None:
    on_the_limit = {
        "type": "eq",
        "fun": lambda u: space.margin(u) / steepness,
        "jac": lambda u: space.slope(u) / steepness,
    }
    with np.errstate(all="ignore"):
        result = minimize(
            lambda u: (u @ u / 2, u),
            start,
            jac=True,
            method="SLSQP",
            constraints=[on_the_limit],
            options={"ftol": 1e-9, "maxiter": 100},
        )
        # Measured by the slope there, since a margin can also fade away without ever failing.
        close = abs(space.margin(result.x)) <= 1e-5 * np.linalg.norm(space.slope(result.x))
    return result.x if result.success and close and np.abs(result.x).max() < _FARTHEST else None
