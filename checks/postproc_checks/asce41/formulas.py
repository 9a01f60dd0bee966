"""Chapter 10 over arrays, in N, mm and MPa. Compression is positive."""

import numpy as np

from postproc.plugin import Floats, Values

SIX_ROOT_PSI = 0.49821  # 6 sqrt(f'c) in psi is this times sqrt(f'c) in MPa
LEAST_HOOPS, MOST_HOOPS = 0.0005, 0.0175


def hoop_effectiveness(spacing: Values, d: Values) -> Floats:
    """alpha_Col, Eq. 10-3."""
    return np.asarray(np.clip(4 * (1 - np.divide(spacing, d)), 0, 1))


def ductility_factor(ductility: Values) -> Floats:
    """k_nl, Eq. 10-3."""
    return np.asarray(np.interp(ductility, (2, 6), (1, 0.7)))


def concrete_shear(*, f_c: Values, span_over_d: Values, gravity: Values, area: Values) -> Floats:
    """The concrete's share of V_Col0, Eq. 10-3."""
    tensile = SIX_ROOT_PSI * np.sqrt(f_c)
    gain = np.sqrt(1 + np.maximum(gravity, 0) / (tensile * area))
    return np.asarray(tensile / np.clip(span_over_d, 2, 4) * gain * 0.8 * area)


def parameter_a(*, n: Values, rho_t: Values, shear_ratio: Values) -> Floats:
    """Table 10-8: the plastic rotation at which strength is lost. `shear_ratio` is Vy/VCol0."""
    hoops, shear = np.minimum(rho_t, MOST_HOOPS), np.maximum(shear_ratio, 0.2)
    return np.asarray(np.maximum(0.042 - np.multiply(0.043, n) + 0.63 * hoops - 0.023 * shear, 0))


def parameter_b(*, n: Values, rho_t: Values, f_c: Values, f_yt: Values, a: Values) -> Floats:
    """Table 10-8: that at which the column no longer bears its load."""
    b = 0.5 / (5 + np.minimum(n, 0.5) / 0.8 / np.minimum(rho_t, MOST_HOOPS) * f_c / f_yt) - 0.01
    return np.asarray(np.maximum(b * np.interp(n, (0.5, 0.7), (1, 0)), a))


def acceptance(level: str, a: Values, b: Values) -> Floats:
    """Table 10-8. For LS and CP, `a` and `b` are taken at n of 0.1 or more."""
    if level == "IO":
        return np.asarray(np.minimum(np.multiply(0.15, a), 0.005))
    return np.asarray(np.multiply({"LS": 0.5, "CP": 0.7}[level], b))


def stiffness_share(n: Values) -> Floats:
    """Table 10-5: a column's effective stiffness, over Ec Ig."""
    return np.asarray(np.interp(n, (0.1, 0.5), (0.3, 0.7)))
