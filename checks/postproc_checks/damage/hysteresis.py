"""Ductility and dissipated energy, accumulated over a history that arrives in pieces."""

from typing import NamedTuple

import numpy as np

from postproc.plugin import Floats


class Response(NamedTuple):
    """The extremes up to and including each step, as (steps, places)."""

    positive: Floats  # the largest deformation each way, both as sizes
    negative: Floats
    energy: Floats  # E_h


class Hysteresis:
    """Starts from rest. Yield values are for the positive, then the negative direction."""

    def __init__(
        self, yield_force: tuple[float, float], yield_deformation: tuple[float, float]
    ) -> None:
        self._force, self._deformation = yield_force, yield_deformation
        # W_l. The smaller one gives the higher index.
        self.yield_energy = float(np.multiply(yield_force, yield_deformation).min()) / 2
        self.least_work = 0.0
        self._last: Floats | None = None

    def extend(self, force: Floats, deformation: Floats) -> Response:
        """Take the next (steps, places). A step with NaN repeats the one before it."""
        if self._last is None:
            self._last = np.zeros((6, 1, force.shape[1]))
        force_before, deformation_before, work_before, *peaks_before = self._last
        force = np.vstack([force_before, force])
        deformation = np.vstack([deformation_before, deformation])
        if (absent := np.isnan(force + deformation)).any():
            known = np.maximum.accumulate(np.where(absent, 0, np.arange(len(force))[:, None]))
            force, deformation = (np.take_along_axis(x, known, 0) for x in (force, deformation))
        increments = (force[1:] + force[:-1]) / 2 * np.diff(deformation, axis=0)
        # Summed on from the last total, so that the size of a piece changes not even the rounding.
        work = np.vstack([work_before, increments]).cumsum(axis=0)
        flexibility = np.divide(self._deformation, self._force)
        stored = force**2 / 2 * np.where(force >= 0, *flexibility)
        peaks = [
            np.maximum(np.maximum.accumulate(now), before)
            for now, before in zip(
                (deformation, -deformation, work - stored), peaks_before, strict=True
            )
        ]
        self._last = np.stack([x[-1:] for x in (force, deformation, work, *peaks)])
        self.least_work = min(self.least_work, float(work.min()))
        return Response(*(peak[1:] for peak in peaks))

    def ductility(self, response: Response) -> Floats:
        positive, negative = self._deformation
        return np.asarray(np.maximum(response.positive / positive, response.negative / negative))
