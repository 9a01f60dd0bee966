"""Nominal shear stresses over arrays, in mm and MPa, for normal-weight concrete."""

import numpy as np

from postproc.plugin import Floats, Values

MOST_STEEL = 420.0  # f_yt


def size_factor(d: Values) -> Floats:
    """lambda_s, 22.5.5.1.3."""
    return np.asarray(np.minimum(np.sqrt(2 / (1 + np.multiply(0.004, d))), 1))


def least_stirrups(*, f_c: Values, b: Values, f_yt: Values) -> Floats:
    """A_v,min/s, 9.6.3.4."""
    return np.asarray(np.maximum(0.062 * np.sqrt(f_c), 0.35) * b / np.minimum(f_yt, MOST_STEEL))


def concrete_stress(
    *, f_c: Values, rho_w: Values, d: Values, sigma: Values, has_least_stirrups: bool
) -> Floats:
    """V_c/(b_w d), Table 22.5.5.1. `sigma` is N_u/A_g, positive in compression."""
    root, factor = np.sqrt(f_c), 0.66 * np.cbrt(rho_w)
    if has_least_stirrups:
        factor = np.maximum(factor, 0.17)
    else:
        root, factor = np.minimum(root, 8.3), factor * size_factor(d)
    axial = np.minimum(np.divide(sigma, 6), np.multiply(0.05, f_c))
    return np.asarray(np.clip(factor * root + axial, 0, 0.42 * root))


def stirrup_stress(*, rho_v: Values, f_yt: Values, f_c: Values) -> Floats:
    """V_s/(b_w d), 22.5.8.5.3 within 22.5.1.2."""
    return np.asarray(np.minimum(rho_v * np.minimum(f_yt, MOST_STEEL), 0.66 * np.sqrt(f_c)))


def wall_factor(*, aspect: Values, tension: Values = 0.0) -> Floats:
    """alpha_c, 11.5.4.3 and 11.5.4.4. `aspect` is hw/lw, and `tension` the mean stress."""
    in_tension = np.maximum(0.17 * (1 - np.divide(tension, 3.45)), 0)
    return np.where(
        np.less_equal(tension, 0), np.interp(aspect, (1.5, 2), (0.25, 0.17)), in_tension
    )


def wall_stress(*, alpha_c: Values, f_c: Values, rho_t: Values, f_yt: Values) -> Floats:
    """V_n/A_cv, 11.5.4.3 within 11.5.4.2."""
    root = np.sqrt(f_c)
    return np.asarray(
        np.minimum(alpha_c * root + rho_t * np.minimum(f_yt, MOST_STEEL), 0.66 * root)
    )
