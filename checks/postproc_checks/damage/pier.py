"""A pier with no history: one mass on an elastic-plastic spring that corrosion weakens."""

from dataclasses import dataclass

import numpy as np

from postproc.plugin import Floats, Values
from postproc_checks.damage import formulas


@dataclass(frozen=True)
class Pier:
    """In N and mm/s2."""

    weight: float
    yield_force: float
    ultimate_ductility: float
    beta: float
    response_factor: float

    @property
    def yield_acceleration(self) -> float:
        return formulas.GRAVITY * self.yield_force / (self.response_factor * self.weight)

    def reduction(self, acceleration: Values) -> Floats:
        """Infinite once no strength is left."""
        with np.errstate(divide="ignore"):
            return formulas.load_reduction(
                acceleration, self.response_factor, self.weight, self.yield_force
            )

    def ductility(self, acceleration: Values) -> Floats:
        return formulas.equal_energy_ductility(self.reduction(acceleration))

    def index(self, acceleration: Values) -> Floats:
        ductility = self.ductility(acceleration)
        energy = formulas.monotonic_energy_ratio(ductility)
        return formulas.damage_index(ductility, energy, self.ultimate_ductility, self.beta)
