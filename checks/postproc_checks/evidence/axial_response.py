"""Compares a member's axial force with its axial strain, until its bars are well past yield."""

from collections.abc import Iterator, Sequence

import numpy as np

from postproc.plugin import Doubt, Floats, Section, compiled, tr
from postproc_checks.evidence.bounds import (
    BAR,
    BENDING,
    MEAN_AXIAL,
    MEAN_BENDING,
    TENSION,
    THRUST,
    higher,
)

_NO_EARLIER_CRACK = 6  # the largest strain so far, over the present one
_TELLING_STRESS = 0.002  # of f'c. Below it, shrinkage or rounding may be all there is
_TELLING_STRAIN, _LINEAR = 1e-5, 1e-3
_LEAST_FORCE = 0.25  # of what the shortening calls for; creep may leave a third


class AxialResponse:
    def __init__(self, section: Section) -> None:
        self._section, self._reached = section, 0.0
        # Of the steps at which the member is shortened, and stretched: N agrees, and does not.
        self._votes = np.zeros((2, 2))
        self._linear = np.zeros(2)  # the most thrust and shortening while it is linear

    def observe(self, planes: Sequence[tuple[Floats, Floats]]) -> None:
        section, (forces, first) = self._section, planes[0]
        yielded = 2 * section.steel / section.steel_modulus
        telling = _TELLING_STRESS * section.concrete * section.area
        both = sum((strains for _, strains in planes[1:]), first)
        self._reached = _tally(
            forces, first, both, (yielded, telling), self._reached, self._votes, self._linear
        )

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
        section, (thrust, shortening) = self._section, self._linear
        modulus = section.concrete_modulus or 4700 * section.concrete**0.5
        called_for = modulus * section.area * shortening
        if 0 < thrust < _LEAST_FORCE * called_for:
            yield Doubt(
                "forces_too_small",
                tr(
                    "It shortens by {strain:.2g}, which takes about {called_for:,.0f} kN, but its "
                    "axial force is {thrust:,.0f} kN. Check the units of both.",
                    strain=shortening,
                    called_for=called_for / 1e3,
                    thrust=thrust / 1e3,
                ),
            )


@compiled
def _tally(
    forces: Floats,
    first: Floats,
    both: Floats,
    limits: tuple[float, float],
    reached: float,
    votes: Floats,
    linear: Floats,
) -> float:
    """From the strains of the first plane, and those of both added. Returns the strain reached.

    Cracks lengthen a compressed member, whichever way it bends, and may stay open.
    """
    yielded, telling = limits
    for step in range(len(forces)):
        reached = higher(higher(reached, first[step, BAR]), 2 * both[step, BENDING])
        if reached > yielded:
            break
        thrust, tension = forces[step, THRUST], forces[step, TENSION]
        if -thrust > tension:  # no forces
            continue
        axial, bending = first[step, MEAN_AXIAL], both[step, MEAN_BENDING]
        pulled, pushed = -thrust > telling, -tension > telling
        if axial < -bending / 10:
            votes[0, 0], votes[0, 1] = votes[0, 0] + pushed, votes[0, 1] + pulled
            # Concrete that does not pull only adds to the thrust that goes with a shortening.
            if _TELLING_STRAIN < -axial < _LINEAR and reached < _LINEAR:
                linear[0], linear[1] = max(linear[0], thrust, tension), max(linear[1], -axial)
        elif axial > bending and reached < _NO_EARLIER_CRACK * axial:
            votes[1, 0], votes[1, 1] = votes[1, 0] + pulled, votes[1, 1] + pushed
    return reached
