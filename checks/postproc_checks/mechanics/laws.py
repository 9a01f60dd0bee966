"""The shapes of the stress-strain laws, over arrays, in MPa. A code gives them their values."""

from typing import NamedTuple

import numpy as np

from postproc.plugin import Floats, Values

STEEL_MODULUS = 200e3


class Concrete(NamedTuple):
    """A parabola up to its peak, and flat from there. Compression is positive."""

    peak_stress: Values
    peak_strain: float
    crushing_strain: Values

    def stress(self, strain: Values) -> Floats:
        """Zero in tension, and NaN once crushed."""
        share = np.clip(np.divide(strain, self.peak_strain), 0, 1)
        stress = self.peak_stress * share * (2 - share)
        return np.where(np.greater(strain, self.crushing_strain), np.nan, stress)


def steel_stress(strain: Values, f_y: Values, e_s: Values = STEEL_MODULUS) -> Floats:
    """Elastic and then perfectly plastic, alike in tension and compression."""
    return np.asarray(np.clip(np.multiply(e_s, strain), np.negative(f_y), f_y))


def hardening_steel_stress(
    strain: Values, f_y: Values, f_u: Values, eps_u: Values, e_s: Values = STEEL_MODULUS
) -> Floats:
    """Bilinear: straight from yield to (`eps_u`, `f_u`), and NaN beyond it."""
    eps_y = np.divide(f_y, e_s)
    beyond = np.maximum(np.abs(strain) - eps_y, 0) / (eps_u - eps_y)
    stress = steel_stress(strain, f_y, e_s) + np.sign(strain) * beyond * np.subtract(f_u, f_y)
    return np.where(np.abs(strain) > eps_u, np.nan, stress)
