"""Tries other sections on the kept steps, with the check's own code."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cache, reduce

import numpy as np

from postproc.plugin import Floats
from postproc_checks.jsce.shear.two_axes import combined

# From kept forces to the utilization in each plane, as (steps, cells).
Trial = Callable[[Sequence[Floats]], Sequence[Floats]]

_SPARE = 0.001  # of capacity, so that an area that is typed with fewer digits passes too


class Search:
    def __init__(self, kept: Iterable[Sequence[Floats]], scale: float) -> None:
        self._kept, self._scale = kept, scale

    def peaks(self, trial: Trial) -> Floats:
        """Of each cell."""
        peaks = [np.fmax.reduce(self._usage(trial, one)) for one in self._kept]
        return np.asarray(np.fmax.reduce(peaks))

    def peak(self, trial: Trial) -> float:
        return float(np.fmax.reduce(self.peaks(trial), initial=0.0))

    def by_plane(self, trial: Trial) -> Floats:
        peaks = [[np.fmax.reduce(u, None, initial=0.0) for u in trial(one)] for one in self._kept]
        return np.asarray(np.max(peaks, axis=0) * self._scale)

    def least(
        self,
        trial_at: Callable[[float], Trial],
        low: float,
        high: float,
        rounded_up: Callable[[float], float],
        humps: Sequence[float] = (),
    ) -> float | None:
        """The least value from `low` to `high` at which every step passes.

        More is not always better, so halving the range could miss it. It is raised only as far
        as the worst section needs, until none fails. `humps` are where a capacity may peak.
        """
        value = low
        while failing := self._worst(trial_at(value)):
            found = self._least_for(*failing, trial_at, [value, *humps, high])
            if found is None:
                return None
            value = rounded_up(max(found, value * (1 + 1e-4)))
        return value

    def _least_for(
        self,
        forces: Sequence[Floats],
        cell: int,
        trial_at: Callable[[float], Trial],
        stops: Sequence[float],
    ) -> float | None:
        from scipy.optimize import brentq

        @cache
        def margin(value: float) -> float:
            usage = float(self._usage(trial_at(value), forces)[0, cell])
            return 1 / max(usage, 0.01) - 1 if usage >= 0 else 1.0

        low = stops[0]
        for high in (stop for stop in stops if stop > stops[0]):
            if margin(high) >= 0:
                aim = min(_SPARE, margin(high) / 2)
                return float(brentq(lambda x, aim=aim: margin(x) - aim, low, high, (), 1e-7, 2e-4))
            low = high
        return None

    def _worst(self, trial: Trial) -> tuple[list[Floats], int] | None:
        """The step and the cell that fail most."""
        peak, found = 1.0, None
        for forces in self._kept:
            usage = np.nan_to_num(self._usage(trial, forces))
            step, cell = np.unravel_index(usage.argmax(), usage.shape)
            if usage[step, cell] > peak:
                peak = usage[step, cell]
                found = [one[step : step + 1].copy() for one in forces], int(cell)
        return found

    def _usage(self, trial: Trial, forces: Sequence[Floats]) -> Floats:
        return reduce(combined, trial(forces)) * self._scale


def to_three_digits(ratio: float) -> float:
    """Rounded up."""
    digits = 2 - math.floor(math.log10(ratio))
    return round(math.ceil(ratio * 10.0**digits) / 10.0**digits, digits)
