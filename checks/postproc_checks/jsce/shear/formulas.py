"""The shear capacities of 6.4, over arrays, in N, mm and MPa.

Strengths are design values, already divided by their material factor. Two misprints are
corrected, as docs/checks/methods.md explains: the root in beta_d, and the square in beta_a_deep.
"""

import numpy as np

from postproc.plugin import Floats, Values


def f_wcd(f_cd: Values) -> Floats:
    """Eq. 6.4-2."""
    return np.asarray(np.minimum(1.25 * np.sqrt(f_cd), 7.8))


def f_vcd(f_cd: Values) -> Floats:
    """Eqs. 6.4-6 and 6.4-10."""
    return np.asarray(np.minimum(0.20 * np.cbrt(f_cd), 0.72))


def f_vcd_deep(f_cd: Values) -> Floats:
    """Eq. 6.4-12."""
    return np.asarray(0.19 * np.sqrt(f_cd))


def beta_d(d: Values) -> Floats:
    """The size effect in Eqs. 6.4-4, -9 and -11."""
    return np.asarray(np.minimum(np.sqrt(np.sqrt(np.divide(1000, d))), 1.5))


def beta_p(p_w: Values) -> Floats:
    """The effect of the tension bars in Eqs. 6.4-4, -9 and -11. `p_w` is a ratio."""
    return np.asarray(np.minimum(np.cbrt(np.multiply(100, p_w)), 1.5))


# The next four are free of branches and array wrappers, so that compiled loops can call them too.


def beta_n(compression: Values, moment: Values, thickness: Values) -> Floats:
    """The effect of axial force in Eqs. 6.4-4 and -9, with N'_d positive in compression.

    With no moment it is 2 under compression, 0 under tension and 1 with no axial force.
    """
    ratio = np.multiply(compression, thickness) / 6 / np.maximum(np.abs(moment), 1e-100)
    factor: Floats = np.minimum(np.maximum(1 + ratio + np.minimum(ratio, 0.0), 0.0), 2.0)
    return factor


def beta_a(a: Values, d: Values) -> Floats:
    """The effect of the shear span in Eq. 6.4-9."""
    factor: Floats = 0.75 + 1.4 * np.divide(d, a)
    return factor


def beta_a_deep(a: Values, d: Values) -> Floats:
    """The effect of the shear span in Eq. 6.4-11."""
    factor: Floats = 5 / (1 + np.square(np.divide(a, d)))
    return factor


def phi(a: Values, d: Values, p_wb: Values) -> Floats:
    """The share of V_sd that a deep beam can use, Eq. 6.4-13. `p_wb` is in percent."""
    share = -0.17 + 0.3 * np.divide(a, d) + 0.33 / np.maximum(p_wb, 1e-100)
    factor: Floats = np.minimum(np.maximum(share, 0.0), 1.0)
    return factor


def web_crushing(*, b: Values, d: Values, f_cd: Values, gamma_b: Values) -> Floats:
    """V_wcd, Eq. 6.4-1."""
    return np.asarray(f_wcd(f_cd) * np.multiply(b, d) / gamma_b)


def concrete_shear(
    *,
    b: Values,
    d: Values,
    p_w: Values,
    f_cd: Values,
    gamma_b: Values,
    beta_n: Values = 1.0,
) -> Floats:
    """V_cd, Eq. 6.4-4. Times `beta_a` it is the bar formula's V_cd,s, Eq. 6.4-9."""
    return np.asarray(beta_d(d) * beta_p(p_w) * f_vcd(f_cd) * np.multiply(b, d) / gamma_b * beta_n)


def deep_concrete_shear(
    *, a: Values, b: Values, d: Values, p_w: Values, f_cd: Values, gamma_b: Values
) -> Floats:
    """V_cd,d, Eq. 6.4-11."""
    stress = beta_d(d) * beta_p(p_w) * f_vcd_deep(f_cd)
    return np.asarray(stress * np.multiply(b, d) / gamma_b * beta_a_deep(a, d))


def stirrup_shear(
    *,
    area: Values,
    spacing: Values,
    d: Values,
    f_wyd: Values,
    gamma_b: Values,
    angle: Values = 90.0,
) -> Floats:
    """V_sd, Eq. 6.4-5, with z = d/1.15 and f_wyd at most 400 MPa. `angle` is in degrees."""
    alpha = np.radians(angle)
    per_length = np.minimum(f_wyd, 400) * np.divide(area, spacing) * (np.sin(alpha) + np.cos(alpha))
    return np.asarray(per_length * np.divide(d, 1.15) / gamma_b)
