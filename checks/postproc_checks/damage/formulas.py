"""The paper's equations, over arrays, in N, mm, MPa and mm/s2, with ages in years.

Eq. 11 and Table 4 are the JSCE manual's 6.5-8 and Table 6.5-1, in `jsce.durability.formulas`.
"""

import numpy as np
from scipy.special import erfcinv

from postproc.plugin import Floats, Ints, Values

GRAVITY = 9806.65
RESPONSE_FACTORS = {"type1": 1.4, "type2": 2.5}  # K_T, Table 2
STATE_BOUNDS = (0.08, 0.18, 0.36, 0.6)  # Table 6
REPAIRABLE = STATE_BOUNDS[2]
CHLORIDE_LIMIT = 1.2  # C_lim, kg/m3
CHLORIDE_FACTOR = 1.3  # on C_0 in Eq. 10


def annual_exceedance(count: Values, period: Values) -> Floats:
    """P_1, Eqs. 1 and 2, from the number of earthquakes in a period of years. At most 1."""
    return np.asarray(np.minimum(np.divide(count, period), 1.0))


def exceedance(annual: Values, years: Values) -> Floats:
    """P_t, Eq. 3."""
    return np.asarray(1 - np.power(np.subtract(1.0, annual), years))


def load_reduction(
    acceleration: Values, response_factor: Values, weight: Values, yield_force: Values
) -> Floats:
    """R_mu, Eqs. 5 and 6, from the peak ground acceleration."""
    return np.asarray(np.multiply(response_factor, acceleration) * weight / GRAVITY / yield_force)


def equal_energy_ductility(reduction: Values) -> Floats:
    """mu_resp, Eq. 7. Below yield the response is elastic, and mu_resp is R_mu."""
    return np.where(np.less(reduction, 1), reduction, (np.square(reduction) + 1) / 2)


def monotonic_energy_ratio(ductility: Values) -> Floats:
    """E_h/W_l of one push, with E_h = P_y delta_y (mu - 1): a lower bound for an earthquake."""
    return np.asarray(2 * np.maximum(np.subtract(ductility, 1), 0.0))


def damage_index(
    ductility: Values, energy_ratio: Values, ultimate_ductility: Values, beta: Values
) -> Floats:
    """The modified Park-Ang index, Eq. 9, with `energy_ratio` = E_h/W_l. Zero up to yield."""
    damage = np.subtract(ductility, 1) + np.multiply(beta, energy_ratio) / 2
    return np.where(np.less_equal(ductility, 1), 0.0, damage / np.subtract(ultimate_ductility, 1))


def damage_state(index: Values) -> Ints:
    """The row of Table 6, from 0 to 4. A bound belongs to the worse state."""
    return np.asarray(np.searchsorted(STATE_BOUNDS, index, side="right"))


def corrosion_onset(cover: Values, chloride: Values, diffusion: Values) -> Floats:
    """The age at which Eq. 10 reaches C_lim under a surface `chloride`; infinite if never."""
    share = np.minimum(np.divide(CHLORIDE_LIMIT / CHLORIDE_FACTOR, chloride), 1.0)
    with np.errstate(divide="ignore"):
        return np.asarray((np.multiply(0.1, cover) / (2 * erfcinv(share))) ** 2 / diffusion)


def remaining_area(diameter: Values, rate: Values, onset: Values, age: Values) -> Floats:
    """xi, Eqs. 12, 13 and 16. `rate` is the loss of radius in mm/year."""
    loss = 2 * np.multiply(rate, np.maximum(np.subtract(age, onset), 0.0))
    return np.asarray(np.maximum(1 - loss / diameter, 0.0) ** 2)


def remaining_strength(area: Values, steel_ratio: Values, f_y: Values, f_c: Values) -> Floats:
    """M_u*(t)/M_u, from Eq. 14 with xi = `area` and with xi = 1."""
    block = np.multiply(steel_ratio, f_y) / np.multiply(1.7, f_c)
    return np.asarray(np.multiply(area, 1 - area * block) / (1 - block))
