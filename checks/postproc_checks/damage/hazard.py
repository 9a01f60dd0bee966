"""A site's seismic hazard, and the expected damage under it (sections 2 and 5)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from postproc.plugin import Floats, Values
from postproc_checks.damage import formulas

# The damage index at peak ground accelerations in mm/s2. It never falls as they rise.
DamageCurve = Callable[[Floats], Floats]

_INTERVALS = 4000


@dataclass(frozen=True, eq=False)
class Hazard:
    """Rising accelerations in mm/s2, and the annual probability of reaching each.

    Between them a curve is straight on logarithmic axes, and a catalogue is `stepped`. Nothing is
    extrapolated: a stronger earthquake counts as the last, and one below the first not at all.
    """

    accelerations: Floats
    probabilities: Floats
    stepped: bool = False

    @classmethod
    def of_catalogue(cls, accelerations: Floats, period: float) -> Self:
        """Kawasumi's method, from each earthquake's peak at the site over `period` years."""
        levels, counts = np.unique(accelerations, return_counts=True)
        return cls(levels, formulas.annual_exceedance(counts[::-1].cumsum()[::-1], period), True)

    def annual(self, acceleration: Values) -> Floats:
        if self.stepped:
            next_level = np.searchsorted(self.accelerations, acceleration)
            return np.asarray(np.append(self.probabilities, 0.0)[next_level])
        curve = np.log(self.accelerations), np.log(self.probabilities)
        return np.asarray(np.exp(np.interp(np.log(acceleration), *curve, right=-np.inf)))

    def expected(self, damage: DamageCurve, years: float) -> float:
        """The integral of the damage over p_t of Eq. 4, by parts: that of P_t over the damage."""
        first, last = self.accelerations[[0, -1]]
        levels = np.union1d(np.geomspace(first, last, _INTERVALS), self.accelerations)
        between = np.append(first, (levels[:-1] + levels[1:]) / 2)
        rises = np.diff(damage(levels), prepend=0.0)
        return float(formulas.exceedance(self.annual(between), years) @ rises)

    def simulated(
        self, damage: DamageCurve, years: int, lives: int = 200_000, seed: int = 0
    ) -> tuple[float, float]:
        """The same by Monte Carlo, drawing every year of many lives; with its standard error."""
        random = np.random.default_rng(seed)
        rarest = np.ones(lives)
        for _ in range(years):
            np.minimum(rarest, 1 - random.random(lives), out=rarest)
        if self.stepped:
            reached = np.searchsorted(-self.probabilities, -rarest, side="right")
            peaks = self.accelerations[reached - 1]
        else:
            curve = -np.log(self.probabilities), np.log(self.accelerations)
            peaks = np.exp(np.interp(-np.log(rarest), *curve))
        indices = np.where(rarest <= self.probabilities[0], damage(peaks), 0.0)
        return float(indices.mean()), float(indices.std(ddof=1)) / math.sqrt(lives)
