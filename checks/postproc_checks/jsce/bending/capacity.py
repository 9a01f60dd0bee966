"""The N-M curve with the safety factors of 6.1.3, in N and mm, with compression positive."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from postproc.plugin import Floats, Section, Values
from postproc_checks.jsce.bending.settings import BendingSettings
from postproc_checks.jsce.sections import branch, surface
from postproc_checks.mechanics.layers import FACES, Face
from postproc_checks.mechanics.surface import Moments
from postproc_checks.mechanics.ultimate import with_no_moment

Way = TypeVar("Way")


class Capacity(NamedTuple):
    gamma_b: Floats
    compression: Floats  # at which M_u is taken: with or without the factors, whichever is worse
    moment: Floats  # M_ud


class DesignStrength(ABC, Generic[Way]):
    """The factors on a section's strength. A `Way` says which way it bends."""

    settings: BendingSettings
    most_tension: float  # with no moment
    most_compression: float
    stands_unloaded: bool  # a prestress can be too much for its section

    @abstractmethod
    def capacity(self, compression: Values, way: Way, /) -> Capacity: ...

    def _factored(
        self,
        compression: Values,
        moment: Callable[[Values], Floats],
        balanced: Values,
        steel_tension: float,
    ) -> Capacity:
        settings = self.settings
        raised = np.multiply(settings.on_response, compression)
        tried = settings.gamma_b * raised
        axial = (tried > balanced) | (tried < -steel_tension / 2)
        gamma_b = np.where(axial, settings.gamma_b_axial, settings.gamma_b)
        plain, factored = (np.fmax(moment(force), 0) for force in (compression, gamma_b * raised))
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


class DesignSurface(DesignStrength[Moments]):
    def __init__(self, section: Section, settings: BendingSettings) -> None:
        self.settings = settings
        self.strength = own = surface(section, settings.gamma_c, settings.gamma_s)
        self.most_tension, self.most_compression = own.most_tension, own.most_compression
        self.stands_unloaded = not section.tendons or own.most_tension > 0

    def capacity(self, compression: Values, towards: Moments) -> Capacity:
        return self._factored(
            compression, *self.strength.along(towards), self.strength.steel_tension
        )


class DesignCurve(DesignStrength[Face]):
    def __init__(self, section: Section, settings: BendingSettings) -> None:
        self.settings = settings
        self.branches = {
            face: branch(section, face, settings.gamma_c, settings.gamma_s) for face in FACES
        }
        # With unequal faces the tips of the curve need a moment to be reached. They are cut off.
        ends = np.array([with_no_moment(*b.curve[:2]) for b in self.branches.values()])
        self.most_tension, self.most_compression = -ends[:, 0].max(), ends[:, 1].min()
        self.stands_unloaded = not section.tendons or all(
            ultimate.moment(0.0) > 0 for ultimate in self.branches.values()
        )

    def capacity(self, compression: Values, tension_face: Face) -> Capacity:
        own = self.branches[tension_face]
        return self._factored(compression, own.moment, own.balanced, -own.curve[0][0])

    def moment_ratio(self, compression: Floats, moment: Floats) -> Floats:
        capacity = np.empty_like(moment)
        for face, chosen in zip(FACES, (moment < 0, ~(moment < 0)), strict=True):
            capacity[chosen] = self.capacity(compression[chosen], face).moment
        return ratio(self.settings.on_response * np.abs(moment), capacity)


def ratio(demand: Values, capacity: Values) -> Floats:
    """Any demand fails where there is no capacity. An unknown demand stays unknown."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.equal(demand, 0), 0.0, np.divide(demand, np.fmax(capacity, 0.0) + 0.0))


def moment_terms(capacity: Capacity, demand: float, balanced: float) -> dict[str, float]:
    """As the report gives them."""
    return {
        "M_d_kNm": demand / 1e6,
        "balanced_compression_kN": balanced / 1e3,
        "compression_at_failure_kN": float(capacity.compression) / 1e3,
        "M_u_kNm": float(capacity.moment * capacity.gamma_b) / 1e6,
        "gamma_b": float(capacity.gamma_b),
        "M_ud_kNm": float(capacity.moment) / 1e6,
        "moment_ratio": float(ratio(demand, capacity.moment)),
    }
