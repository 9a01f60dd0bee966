"""The N-M curve with the safety factors of 6.1.3, in N and mm, with compression positive."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from postproc.plugin import Floats, Section, Values
from postproc_checks.jsce.bending.settings import BendingSettings
from postproc_checks.jsce.sections import branch
from postproc_checks.mechanics.layers import FACES, Face


class Capacity(NamedTuple):
    gamma_b: Floats
    compression: Floats  # at which M_u is taken: with or without the factors, whichever is worse
    moment: Floats  # M_ud


class DesignCurve:
    def __init__(self, section: Section, settings: BendingSettings) -> None:
        self.settings = settings
        self.branches = {
            face: branch(section, face, settings.gamma_c, settings.gamma_s) for face in FACES
        }
        # With unequal faces the tips of the curve need a moment to be reached. They are cut off.
        ends = np.array([_with_no_moment(*b.curve[:2]) for b in self.branches.values()])
        self.most_tension, self.most_compression = -ends[:, 0].max(), ends[:, 1].min()

    @cached_property
    def stands_unloaded(self) -> bool:
        """A prestress can be too much for its section."""
        return all(
            ultimate.moment(0.0) > 0 or not ultimate.section.tendons
            for ultimate in self.branches.values()
        )

    def capacity(self, compression: Values, tension_face: Face) -> Capacity:
        settings, ultimate = self.settings, self.branches[tension_face]
        raised = np.multiply(settings.on_response, compression)
        tried = settings.gamma_b * raised
        axial = (tried > ultimate.balanced) | (tried < ultimate.curve[0][0] / 2)
        gamma_b = np.where(axial, settings.gamma_b_axial, settings.gamma_b)
        plain, factored = (
            np.fmax(ultimate.moment(force), 0) for force in (compression, gamma_b * raised)
        )
        taken = np.where(factored < plain, gamma_b * raised, compression)
        return Capacity(gamma_b, taken, np.minimum(plain, factored) / gamma_b)

    def axial_capacity(self, compression: Values) -> Floats:
        """The size of N_ud, in the sense of the force."""
        most = np.where(np.less(compression, 0), self.most_tension, self.most_compression)
        return np.asarray(most / self.settings.gamma_b_axial)

    def axial_ratio(self, compression: Floats) -> Floats:
        demand = self.settings.on_response * np.abs(compression)
        if not self.stands_unloaded:
            return np.where(np.isnan(demand), np.nan, np.inf)
        return ratio(demand, self.axial_capacity(compression))

    def moment_ratio(self, compression: Floats, moment: Floats) -> Floats:
        capacity = np.empty_like(moment)
        for face, chosen in zip(FACES, (moment < 0, ~(moment < 0)), strict=True):
            capacity[chosen] = self.capacity(compression[chosen], face).moment
        return ratio(self.settings.on_response * np.abs(moment), capacity)


def ratio(demand: Values, capacity: Values) -> Floats:
    """Any demand fails where there is no capacity. An unknown demand stays unknown."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.equal(demand, 0), 0.0, np.divide(demand, np.fmax(capacity, 0.0) + 0.0))


def _with_no_moment(compression: Floats, moment: Floats) -> tuple[float, float]:
    """The least and the greatest compression at which a branch's moment is not negative."""
    peak = int(moment.argmax())
    rising = np.maximum.accumulate(moment[: peak + 1])
    falling = np.minimum.accumulate(moment[peak:])
    least = np.interp(0, rising, compression[: peak + 1])
    return min(float(least), 0.0), float(np.interp(0, -falling, compression[peak:]))
