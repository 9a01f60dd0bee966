"""Compares a member's axial force with its axial strain, until its bars are well past yield."""

from collections.abc import Iterator, Sequence

import numpy as np

from postproc.plugin import Doubt, Floats, Section, tr
from postproc_checks.evidence import bounds

_NO_EARLIER_CRACK = 6  # the largest strain so far, over the present one
_TELLING_STRESS = 0.002  # of f'c. Below it, shrinkage or rounding may be all there is
_TELLING_STRAIN, _LINEAR = 1e-5, 1e-3
_LEAST_FORCE = 0.25  # of what the shortening calls for; creep may leave a third


class AxialResponse:
    def __init__(self, section: Section) -> None:
        self._section, self._reached = section, 0.0
        # Of the steps at which the member is shortened, and stretched: N agrees, and does not.
        self._votes = np.zeros((2, 2))
        self._thrust = self._shortening = 0.0

    def observe(self, planes: Sequence[tuple[Floats, Floats]]) -> None:
        """Cracks lengthen a compressed member, whichever way it bends, and may stay open."""
        section = self._section
        yielded = 2 * section.steel / section.steel_modulus
        if self._reached > yielded:
            return
        (forces, first), strains = planes[0], np.sum([own for _, own in planes], axis=0)
        axial, bending = first[:, bounds.MEAN_AXIAL], strains[:, bounds.MEAN_BENDING]
        reached = np.fmax(first[:, bounds.BAR], 2 * strains[:, bounds.BENDING])
        reached = np.fmax(np.fmax.accumulate(reached), self._reached)
        self._reached = reached[-1]
        least, most = forces[:, bounds.LEAST_AXIAL], forces[:, bounds.MOST_AXIAL]
        telling = _TELLING_STRESS * section.concrete * section.width * section.thickness
        pulled, pushed = least > telling, most < -telling
        known = (reached <= yielded) & (least <= most)
        shortened = known & (axial < -bending / 10)
        stretched = known & (axial > bending) & (reached < _NO_EARLIER_CRACK * axial)
        self._votes += [
            [(shortened & pushed).sum(), (shortened & pulled).sum()],
            [(stretched & pulled).sum(), (stretched & pushed).sum()],
        ]
        # Concrete that does not pull only adds to the thrust that goes with a shortening.
        linear = shortened & (axial < -_TELLING_STRAIN) & (reached < _LINEAR) & (axial > -_LINEAR)
        self._thrust = np.maximum(-least, most)[linear].max(initial=self._thrust)
        self._shortening = (-axial[linear]).max(initial=self._shortening)

    def wrong_sign(self) -> Iterator[Doubt]:
        if (wrong := self._votes[:, 1] > self._votes[:, 0]).any():
            yield Doubt(
                "axial_sign",
                tr(
                    "Its axial force and its strain have opposite signs at {count:,.0f} of "
                    "{total:,.0f} telling steps, as if one had compression positive. A minus "
                    "before a name in [results.fields] negates that field.",
                    count=self._votes[wrong, 1].sum(),
                    total=self._votes[wrong].sum(),
                ),
            )

    def too_small(self) -> Iterator[Doubt]:
        section = self._section
        modulus = section.concrete_modulus or 4700 * section.concrete**0.5
        called_for = modulus * section.width * section.thickness * self._shortening
        if 0 < self._thrust < _LEAST_FORCE * called_for:
            yield Doubt(
                "forces_too_small",
                tr(
                    "It shortens by {strain:.2g}, which takes about {called_for:,.0f} kN, but its "
                    "axial force is {thrust:,.0f} kN. Check the units of both.",
                    strain=self._shortening,
                    called_for=called_for / 1e3,
                    thrust=self._thrust / 1e3,
                ),
            )
