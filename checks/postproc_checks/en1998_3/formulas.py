"""Annex A over arrays, in N, mm and MPa, without gamma_el. Compression is positive."""

import numpy as np

from postproc.plugin import Floats, Values


def confinement(*, spacing: Values, b_0: Values, h_0: Values, sum_b_i2: Values) -> Floats:
    """alpha, A.2. `sum_b_i2` adds the squared distances between the bars that hoops hold."""
    along = (np.maximum(1 - np.divide(spacing, 2) / side, 0) for side in (b_0, h_0))
    across = np.maximum(1 - np.divide(sum_b_i2, 6) / b_0 / h_0, 0)
    return np.asarray(next(along) * next(along) * across)


def ultimate_rotation(
    *,
    nu: Values,
    omega: Values,
    omega_c: Values,
    f_c: Values,
    slenderness: Values,
    alpha: Values,
    rho_sx: Values,
    f_yw: Values,
) -> Floats:
    """theta_um, A.1, with no diagonal bars. `omega_c` is of the compression steel, `omega` of the
    rest, and `slenderness` is Lv/h."""
    steel = (np.maximum(0.01, omega_c) / np.maximum(0.01, omega) * f_c) ** 0.225
    hoops = 25.0 ** (np.multiply(alpha, rho_sx) * f_yw / f_c)
    return np.asarray(
        0.016 * np.power(0.3, nu) * steel * np.minimum(9, slenderness) ** 0.35 * hoops
    )


def yield_rotation(
    *,
    phi_y: Values,
    l_v: Values,
    a_v: Values,
    z: Values,
    h: Values,
    d_b: Values,
    f_y: Values,
    f_c: Values,
) -> Floats:
    """theta_y, A.10: bending, shear and the slip of the bars."""
    bending = phi_y * (l_v + np.multiply(a_v, z)) / 3
    slip = np.multiply(phi_y, d_b) * f_y / (8 * np.sqrt(f_c))
    return np.asarray(bending + 0.0014 * (1 + 1.5 * np.divide(h, l_v)) + slip)


def cracking_shear(*, b: Values, d: Values, rho: Values, f_c: Values, sigma: Values) -> Floats:
    """V_Rc of EN 1992-1-1, 6.2.2, with no partial factor. It decides a_v."""
    k = np.minimum(1 + np.sqrt(np.divide(200, d)), 2)
    stress = np.maximum(
        0.18 * k * np.cbrt(100 * np.minimum(rho, 0.02) * f_c), 0.035 * k**1.5 * np.sqrt(f_c)
    )
    return np.asarray(np.maximum(stress + 0.15 * np.minimum(sigma, np.divide(f_c, 5)), 0) * b * d)


def strut_shear(
    *, h: Values, x: Values, l_v: Values, n: Values, a_c: Values, f_c: Values
) -> Floats:
    """The axial force's share of A.12. `x` is the depth of the compression zone."""
    return np.asarray(np.subtract(h, x) / 2 / l_v * np.clip(n, 0, 0.55 * np.multiply(a_c, f_c)))


def concrete_shear(*, rho_tot: Values, slenderness: Values, a_c: Values, f_c: Values) -> Floats:
    """The concrete's share of A.12, before any cycle."""
    bars = np.maximum(0.5, np.multiply(100, rho_tot))
    return np.asarray(0.16 * bars * (1 - 0.16 * np.minimum(5, slenderness)) * np.sqrt(f_c) * a_c)


def cyclic_shear(*, strut: Values, concrete: Values, hoops: Values, mu_pl: Values) -> Floats:
    """V_R, A.12, from its three shares."""
    return np.asarray(strut + (1 - 0.05 * np.minimum(5, mu_pl)) * np.add(concrete, hoops))


def crushing_shear(
    *,
    mu_pl: Values,
    nu: Values,
    rho_tot: Values,
    f_c: Values,
    b: Values,
    z: Values,
    slenderness: Values,
) -> Floats:
    """V_R,max, A.16, for Lv/h up to 2. `nu` is N/(Ac fc)."""
    gains = (1 + np.multiply(1.35, nu)) * (1 + np.multiply(45, rho_tot))
    diagonal = np.sin(2 * np.arctan2(0.5, slenderness))
    web = np.sqrt(np.minimum(40, f_c)) * b * z * diagonal
    return np.asarray(4 / 7 * (1 - 0.02 * np.minimum(5, mu_pl)) * gains * web)
