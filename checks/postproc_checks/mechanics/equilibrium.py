"""V = dM/dx: derives the shear, and notices shears that do not belong to their moments.

With the wrong sign on V, the cubic through M wiggles, the spans come out short and the capacity
high. Element end forces, which many solvers print, have the wrong sign at one end.
"""

import numpy as np

from postproc.plugin import Floats, Section, compiled, tr
from postproc_checks.mechanics.layers import no_force


def shear_from_moment(edges: Floats, moment: Floats) -> Floats:
    """dM/dx of each segment, at both of its ends."""
    return np.repeat(np.diff(moment) / np.diff(edges)[:, None], 2, axis=2)


class Equilibrium:
    """Compares each segment's mean shear with the slope of its moment, over all steps."""

    def __init__(self, section: Section) -> None:
        self._sums = np.zeros(3)
        # A plane that carries no load holds only rounding, which agrees with nothing.
        self._no_force = no_force(section)
        self._rounding = 0.0

    def observe(self, edges: Floats, shear: Floats, moment: Floats) -> None:
        self._sums += _sums(edges, shear, moment)
        self._rounding += self._no_force * (edges[-1] - edges[0]) * len(shear)

    def doubts(self) -> list[str]:
        mismatch, change, size = self._sums
        if mismatch <= 0.5 * change + 2e-4 * size + self._rounding:
            return []
        return [
            tr(
                "The shear does not match the slope of the moment, so a sign or a unit is wrong. "
                "Give section forces with V = dM/dx at both ends; a minus before a name in "
                "[results.fields] negates that field."
            )
        ]


@compiled
def _sums(edges: Floats, shear: Floats, moment: Floats) -> tuple[float, float, float]:
    """Of the mismatch, of the moment's change, and of the forces' size. NaN is passed over."""
    mismatch = change = size = 0.0
    for step in range(len(shear)):
        for segment in range(len(edges) - 1):
            half = (edges[segment + 1] - edges[segment]) / 2
            near, far = shear[step, segment, 0] * half, shear[step, segment, 1] * half
            rise = moment[step, segment, 1] - moment[step, segment, 0]
            if not np.isnan(rise - near - far):
                mismatch += abs(rise - near - far)
                change += abs(rise)
                size += abs(moment[step, segment, 0]) + abs(near) + abs(far)
    return mismatch, change, size
