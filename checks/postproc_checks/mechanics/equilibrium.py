"""V = dM/dx: derives the shear, and notices shears that do not belong to their moments.

With the wrong sign on V, the cubic through M wiggles, the spans come out short and the capacity
high. Element end forces, which many solvers print, have the wrong sign at one end.
"""

import numpy as np

from postproc.plugin import Doubt, Floats, Member, compiled, tr
from postproc_checks.mechanics.layers import no_force

_MOST_MISMATCH, _MOST_LOST = 0.5, 0.15  # of the moment's change
_TELLING = 500  # times rounding: a mean shear stress of about 0.01 MPa


def shear_from_moment(edges: Floats, moment: Floats) -> Floats:
    """dM/dx of each segment, at both of its ends."""
    return np.repeat(np.diff(moment) / np.diff(edges)[:, None], 2, axis=2)


class Equilibrium:
    """Compares each segment's mean shear with the slope of its moment, over all steps."""

    def __init__(self, member: Member) -> None:
        self._sums = np.zeros(4)
        # A plane that carries no load holds only rounding, which agrees with nothing.
        self._no_force = no_force(member.section)
        self._rounding = 0.0
        # A shell's shear also comes from its twisting moment.
        self._most_lost = np.inf if member.kind == "shell" else _MOST_LOST

    def observe(self, edges: Floats, shear: Floats, moment: Floats) -> None:
        self._sums += _sums(edges, shear, moment)
        self._rounding += self._no_force * (edges[-1] - edges[0]) * len(shear)

    def doubts(self) -> list[Doubt]:
        mismatch, lost, change, size = self._sums
        noise = 2e-4 * size + self._rounding
        if mismatch > _MOST_MISMATCH * change + noise:
            message = tr(
                "The shear does not match the slope of the moment: they differ by {share:.0%} of "
                "the larger. So a sign or a unit is wrong. Give section forces with V = dM/dx at "
                "both ends; a minus before a name in [results.fields] negates that field.",
                share=mismatch / max(change, mismatch - change),
            )
        elif change > _TELLING * self._rounding and lost > self._most_lost * change + noise:
            message = tr(
                "The shear falls {share:.0%} short of the slope of the moment. Check its unit. "
                "Stresses that were averaged at nodes lose shear: export them at the Gauss "
                'points, or set shear_from = "moment".',
                share=lost / change,
            )
        else:
            return []
        return [Doubt("shear_equilibrium", message)]


@compiled
def _sums(edges: Floats, shear: Floats, moment: Floats) -> tuple[float, float, float, float]:
    """Of the mismatch, the shortfall, the moment's change and the forces. NaN is passed over."""
    mismatch = lost = change = size = 0.0
    for step in range(len(shear)):
        for segment in range(len(edges) - 1):
            half = (edges[segment + 1] - edges[segment]) / 2
            near, far = shear[step, segment, 0] * half, shear[step, segment, 1] * half
            rise = moment[step, segment, 1] - moment[step, segment, 0]
            if not np.isnan(rise - near - far):
                mismatch += abs(rise - near - far)
                # Under a load that is not uniform, the mean shear is not that of the two ends.
                lost += np.sign(rise) * (rise - near - far) - abs(near - far) / 3
                change += abs(rise)
                size += abs(moment[step, segment, 0]) + abs(near) + abs(far)
    return mismatch, lost, change, size
