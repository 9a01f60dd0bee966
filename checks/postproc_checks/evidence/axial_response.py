"""Compares a member's axial force with its axial strain, until its bars are well past yield."""

from collections.abc import Iterator, Sequence

import numpy as np

from postproc.plugin import Doubt, Floats, Section, compiled, lanes, tr
from postproc_checks.evidence.summaries import (
    BAR,
    BENDING,
    MEAN_AXIAL,
    MEAN_BENDING,
    TENSION,
    THRUST,
)

_NO_EARLIER_CRACK = 6  # the largest strain so far, over the present one
_TELLING_STRESS = 0.002  # of f'c. Below it, shrinkage or rounding may be all there is
_TELLING_STRAIN, _LINEAR = 1e-5, 1e-3
_LEAST_FORCE = 0.25  # of what the shortening calls for; creep may leave a third
# The rows of a tally. Of the steps at which the member is shortened, and stretched: N agrees, and
# does not. The most thrust and shortening while it is linear. The strain that its bars have had.
_SHORTENED, _STRETCHED, _WHILE_LINEAR, _REACHED = range(4)


class AxialResponse:
    def __init__(self, section: Section) -> None:
        self._section, self._tally = section, lanes.Tally(np.zeros((4, 2)))

    def observe(
        self, planes: Sequence[tuple[Floats, Floats]], others: Sequence["AxialResponse"]
    ) -> None:
        section, (forces, first) = self._section, planes[0]
        yielded = 2 * section.steel / section.steel_modulus
        telling = _TELLING_STRESS * section.concrete * section.area
        both = sum((strains for _, strains in planes[1:]), first)
        tallies = lanes.pooled([one._tally for one in (self, *others)])
        _count(forces, first, both, (yielded, telling), tallies)

    def wrong_sign(self) -> Iterator[Doubt]:
        votes = self._tally.values[[_SHORTENED, _STRETCHED]]
        if (wrong := votes[:, 1] > votes[:, 0]).any():
            yield Doubt(
                "axial_sign",
                tr(
                    "Its axial force and its strain have opposite signs at {count:,.0f} of "
                    "{total:,.0f} telling steps, as if one had compression positive. A minus "
                    "before a name in [results.fields] negates that field.",
                    count=votes[wrong, 1].sum(),
                    total=votes[wrong].sum(),
                ),
            )

    def too_small(self) -> Iterator[Doubt]:
        section, (thrust, shortening) = self._section, self._tally.values[_WHILE_LINEAR]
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
def _count(
    forces: Floats, first: Floats, both: Floats, limits: tuple[float, float], tallies: Floats
) -> None:
    """From the strains of the first plane, and those of both added.

    Cracks lengthen a compressed member, whichever way it bends, and may stay open.
    """
    (yielded, telling), steps = limits, forces.shape[1] // len(tallies)
    for member in range(len(tallies)):
        own = tallies[member]
        reached = own[_REACHED, 0]
        for step in range(member * steps, (member + 1) * steps):
            reached = max(reached, first[BAR, step], 2 * both[BENDING, step])
            if reached > yielded:
                break
            thrust, tension = forces[THRUST, step], forces[TENSION, step]
            if -thrust > tension:  # no forces
                continue
            axial, bending = first[MEAN_AXIAL, step], both[MEAN_BENDING, step]
            pulled, pushed = -thrust > telling, -tension > telling
            if axial < -bending / 10:
                own[_SHORTENED, 0] += pushed
                own[_SHORTENED, 1] += pulled
                # Concrete that does not pull only adds to the thrust that goes with a shortening.
                if _TELLING_STRAIN < -axial < _LINEAR and reached < _LINEAR:
                    own[_WHILE_LINEAR, 0] = max(own[_WHILE_LINEAR, 0], thrust, tension)
                    own[_WHILE_LINEAR, 1] = max(own[_WHILE_LINEAR, 1], -axial)
            elif axial > bending and reached < _NO_EARLIER_CRACK * axial:
                own[_STRETCHED, 0] += pulled
                own[_STRETCHED, 1] += pushed
        own[_REACHED, 0] = reached
