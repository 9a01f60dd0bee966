"""Notices shears that do not belong to their moments.

With the wrong sign on V, the cubic through M wiggles, the spans come out short and the capacity
high. Element end forces, which many solvers print, have the wrong sign at one end.
"""

import numpy as np

from postproc.plugin import Floats


class Equilibrium:
    """Compares each segment's mean shear with the slope of its moment, over all steps."""

    def __init__(self) -> None:
        self._mismatch = self._slope = self._rounding = 0.0

    def observe(self, edges: Floats, shear: Floats, moment: Floats) -> None:
        rise = moment[..., 1] - moment[..., 0]
        rise_by_shear = (shear[..., 0] + shear[..., 1]) * (np.diff(edges) / 2)
        self._mismatch += float(np.abs(rise - rise_by_shear).sum())
        self._slope += float(np.abs(rise).sum())
        self._rounding += 1e-4 * float(
            np.abs(moment).sum() + np.abs(shear).sum() * np.diff(edges).mean()
        )

    def doubts(self) -> list[str]:
        if self._mismatch <= 0.5 * self._slope + self._rounding:
            return []
        return [
            "The shear does not match the slope of the moment, so a sign or a unit is "
            "wrong. Give section forces with V = dM/dx at both ends; a minus before a name in "
            "[results.fields] negates that field."
        ]
