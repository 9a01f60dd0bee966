"""The limit drift angle of 6.3.2(3), over arrays. Lengths are in mm and stresses in MPa."""

import numpy as np

from postproc.plugin import Floats, Values


def size_factor(*, thickness: Values, clear_height: Values, height: Values) -> Floats:
    """K, Eq. 6.3-4. `height` is from axis to axis."""
    t, h = np.asarray(thickness, float), np.asarray(clear_height, float)
    return np.asarray(0.84 * (t / 1000) ** -0.22 * (0.2 + 0.1 * h / t) * h / height)


def limit_unloaded(*, k: Values, rho_t: Values, f_y: Values, f_c: Values) -> Floats:
    """gamma_lim,air, with no axial force, Eq. 6.3-2. `rho_t` is in percent."""
    mechanical_ratio = np.multiply(rho_t, f_y) / f_c
    return np.asarray(k * (0.00005 / mechanical_ratio + 0.026 + 0.003 * np.divide(f_y, 200)))


def limit_loaded(*, k: Values, f_y: Values) -> Floats:
    """gamma_lim,gr, at an axial stress of 0.1 f'c, Eq. 6.3-3."""
    return np.asarray(k * (0.010 + 0.002 * np.divide(f_y, 200)))


def limit_drift(*, unloaded: Values, loaded: Values, sigma_0: Values, f_c: Values) -> Floats:
    """gamma_lim, Eq. 6.3-1. `sigma_0` is positive in compression."""
    share = (0.1 - np.divide(sigma_0, f_c)) / 0.1
    return np.asarray(loaded + share * np.subtract(unloaded, loaded))
