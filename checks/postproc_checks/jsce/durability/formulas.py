"""The equations of 6.5, over arrays, in the manual's own units.

Lengths are in mm, ages in years, chloride in kg/m3, diffusion in cm2/year, corrosion in mg/cm2
and stresses in MPa. Water-cement ratio, humidity and oxygen are ratios such as 0.45, also where
the manual prints a percentage. docs/checks/durability.md explains the misprints that are corrected.
"""

import numpy as np
from scipy.special import erfc

from postproc.plugin import Flags, Floats, Values
from postproc_checks.jsce.materials import (
    CONCRETE_POISSON_RATIO,
    STEEL_MODULUS,
    STEEL_POISSON_RATIO,
)

THIN_SECTION = 200.0  # note 2 of Table 6.5-2
SPLASH_ZONE_CHLORIDE = 13.0
# Table 6.5-1: metres from the shoreline, and C_0.
COAST_DISTANCES = (0.0, 100.0, 250.0, 500.0, 1000.0)
COAST_CHLORIDE = (9.0, 4.5, 3.0, 2.0, 1.5)


def crack_width(
    *,
    k_1: Values,
    f_c: Values,
    layers: Values,
    cover: Values,
    spacing: Values,
    diameter: Values,
    strain: Values,
) -> Floats:
    """w of 6.5.2, by the JSCE specification. `strain` is sigma_se/E_s + eps'_csd."""
    length = np.multiply(4, cover) + 0.7 * np.subtract(spacing, diameter)
    return np.asarray(1.1 * crack_k_2(f_c) * crack_k_3(layers) * k_1 * length * strain)


def crack_k_2(f_c: Values) -> Floats:
    return np.asarray(15 / np.add(f_c, 20) + 0.7)


def crack_k_3(layers: Values) -> Floats:
    return np.asarray(5 * np.add(layers, 2) / (np.multiply(7, layers) + 8))


def carbonation_depth(*, alpha_d: Values, age: Values, gamma_cb: Values) -> Floats:
    """y_d, Eq. 6.5-2."""
    return np.asarray(np.sqrt(age) * alpha_d * gamma_cb)


def carbonation_rate(water_binder: Values) -> Floats:
    """alpha_p in mm/√year, Eq. 6.5-3, and never negative."""
    return np.asarray(np.maximum(-3.57 + np.multiply(9.0, water_binder), 0))


def effective_water_binder(*, water: Values, portland: Values, slag: Values = 0.0) -> Floats:
    """W/B of Eq. 6.5-3, from masses in one unit. Fly ash counts for nothing."""
    return np.asarray(np.divide(water, portland + np.multiply(0.7, slag)))


def carbonation_limit(*, cover: Values, remainder: Values) -> Floats:
    """y_lim, Eq. 6.5-4, and never negative."""
    return np.asarray(np.maximum(np.subtract(cover, remainder), 0))


def surface_chloride(*, distance_m: Values, height_m: Values = 0.0) -> Floats:
    """C_0 by Table 6.5-1, straight between its columns, and its last value beyond them."""
    inland = np.multiply(25, height_m) + distance_m
    return np.asarray(np.interp(inland, COAST_DISTANCES, COAST_CHLORIDE))


def chloride_at_bar(
    *, c_0: Values, cover: Values, d_d: Values, age: Values, gamma_cl: Values
) -> Floats:
    """C_d of Eq. 6.5-5, which is also Cl_m of Eq. 6.5-10."""
    with np.errstate(divide="ignore"):
        depth = np.multiply(0.1, cover) / (2 * np.sqrt(np.multiply(d_d, age)))
    return np.asarray(erfc(depth) * c_0 * gamma_cl)


def design_diffusion(
    *,
    d_k: Values,
    gamma_c: Values,
    w_over_l: Values = 0.0,
    w_over_wa: Values = 0.0,
    d_0: Values = 200.0,
) -> Floats:
    """D_d, Eq. 6.5-6."""
    return np.asarray(np.multiply(gamma_c, d_k) + np.square(w_over_wa) * w_over_l * d_0)


def crack_ratio(*, sigma_se: Values, e_s: Values, shrinkage: Values) -> Floats:
    """w/l, crack width over crack spacing, Eq. 6.5-7."""
    return np.asarray(3 * (np.divide(sigma_se, e_s) + shrinkage))


def diffusion_ordinary(water_cement: Values) -> Floats:
    """D_p of ordinary Portland cement, Eq. 6.5-8."""
    return np.asarray(10 ** np.polyval([-3.9, 7.2, -2.5], water_cement))


def diffusion_blended(water_cement: Values) -> Floats:
    """D_p with blast-furnace slag, fly ash of class B or C, or silica fume, Eq. 6.5-9."""
    return np.asarray(10 ** np.polyval([-3.0, 5.4, -2.2], water_cement))


def ages_until(life: float, step: float = 1.0) -> Floats:
    """t_n, Eq. 6.5-11. The last step is shorter where the life is no multiple of it."""
    return np.append(step * np.arange(np.ceil(life / step - 1e-9)), life)


def rate_1(*, v_11: Values, v_12: Values, v_12_standard: Values) -> Floats:
    """V_1 in mg/cm2/year, Eq. 6.5-12. This and every other rate is never negative."""
    return np.asarray(np.maximum(v_11, 0) * np.maximum(v_12, 0) / v_12_standard)


def rate_11(*, chloride: Values, water_cement: Values, cover: Values, diameter: Values) -> Floats:
    """V_11, at 15 °C, 69 % humidity and 20 % oxygen, Eq. 6.5-13."""
    squared = np.square(water_cement)
    terms = -0.51 - np.multiply(6.81, chloride) + 44.97 * squared + 60.84 * squared * chloride
    return np.asarray(np.maximum(terms * diameter / (10 * np.square(cover)), 0))


def rate_12(*, chloride: Values, temperature: Values, humidity: Values, oxygen: Values) -> Floats:
    """V_12, of a bar coated in paste, Eq. 6.5-14. `temperature` is in °C."""
    cl, t, o = np.asarray(chloride), np.asarray(temperature), np.asarray(oxygen)
    h = np.subtract(humidity, 0.45)
    single = 2.59 - 0.05 * t - 6.89 * h - 22.87 * o - 0.89 * cl
    paired = t * (0.14 * h + 0.51 * o + 0.01 * cl) + h * (60.81 * o + 3.01 * cl) + 6.55 * o * cl
    return np.asarray(np.maximum((single + paired) / 10, 0))


def rate_12_standard(chloride: Values) -> Floats:
    """V_12', which is V_12 in the climate of V_11, Eq. 6.5-15."""
    return np.asarray((0.56528 + np.multiply(1.2808, chloride)) / 10)


def corrosion_amount(*, rates: Floats, ages: Floats) -> Floats:
    """Q_E at each of the ages, which run along the last axis, Eq. 6.5-16."""
    steps = (rates[..., :-1] + rates[..., 1:]) / 2 * np.diff(ages)
    return np.concatenate([np.zeros_like(rates[..., :1]), np.cumsum(steps, axis=-1)], axis=-1)


def design_corrosion(*, amount: Values, gamma_q: Values) -> Floats:
    """Q_d, Eq. 6.5-17."""
    return np.asarray(np.multiply(gamma_q, amount))


def cracking_amount_1(*, cover: Values, diameter: Values) -> Floats:
    """Q_1cr, Eq. 6.5-18."""
    return np.asarray(0.0602 * (1 + 2 * np.divide(cover, diameter)) ** 0.85 * diameter)


def rate_2(*, chloride: Values, water_cement: Values, cover: Values) -> Floats:
    """V_2, Eq. 6.5-19."""
    terms = np.multiply(0.578, chloride) + 0.023 * np.multiply(100, water_cement) - 1.52
    return np.asarray(np.maximum(78 / np.sqrt(cover) * terms, 0))


def rate_3(*, chloride: Values, water_cement: Values, cover: Values) -> Floats:
    """V_3, Eq. 6.5-20."""
    terms = np.multiply(7.70, chloride) + 0.503 * np.multiply(100, water_cement) - 40.6
    return np.asarray(np.maximum(0.78 / np.sqrt(cover) * terms, 0))


def rate_4(*, chloride: Values, conductance: Values) -> Floats:
    """V_4, Eq. 6.5-21."""
    y = np.where(np.greater(chloride, 6.89), -6.64, np.multiply(0.457, chloride) - 9.79)
    return np.asarray(10 ** (33.1 * np.minimum(conductance, 0.04) + y + 7.50))


def conductance(*, days_since_rain: Values, cover: Values, humidity: Values) -> Floats:
    """R_rc in 1/Ω, Eq. 6.5-22."""
    b = -0.07744 + np.multiply(0.00018, cover) + 0.00037 * np.multiply(100, humidity)
    return np.asarray(10 ** (-1.216 + b * np.sqrt(days_since_rain)))


def cracking_amount_slab(
    *,
    cover: Values,
    diameter: Values,
    clear_spacing: Values,
    creep: Values,
    expansion: Values = 3.2,
    angle: Values = 360.0,
) -> Floats:
    """Q_2cr of a bar in a slab or wall, Eq. 6.5-23, and never negative. `angle` is in degrees."""
    x_1 = np.minimum(cover, np.divide(clear_spacing, 2 * 1.75)) / diameter
    rust = 145.1 * np.power(expansion, -1.194) + 3809 * np.power(angle, -0.8351)
    amount = -1.841 * np.subtract(creep, 8.661) * creep + rust + 10.60 * x_1 - 72.30
    return np.asarray(np.maximum(amount, 0))


def cracking_amount_corner(
    *,
    cover: Values,
    diameter: Values,
    clear_spacing: Values,
    creep: Values,
    expansion: Values = 3.2,
    angle: Values = 360.0,
) -> Floats:
    """Q_2cr of a corner bar of a beam or column, Eq. 6.5-24, and never negative."""
    x_2 = np.minimum(cover, np.divide(clear_spacing, 2)) / diameter
    rust = 65.01 * np.power(expansion, -1.217) + 420.5 * np.power(angle, -0.5702)
    amount = -0.4325 * np.subtract(creep, 19.10) * creep + rust + 5.349 * x_2 - 33.57
    return np.asarray(np.maximum(amount, 0))


def cracking_amount_simple(*, cover: Values, diameter: Values, clear_spacing: Values) -> Floats:
    """Q_2cr by Eq. 6.5-25. It is NaN where the bars are so close that their spacing sets X_1."""
    far_apart = np.divide(clear_spacing, 2 * 1.75) >= cover
    return np.where(far_apart, 10 * np.divide(cover, diameter), np.nan)


def rust_thickness(*, amount: Values, gamma_q: Values) -> Floats:
    """r_0 of Eq. 6.5-26."""
    return np.asarray(0.01 * np.multiply(gamma_q, amount) / 7.85)


def rust_pressure(
    *,
    r_0: Values,
    cover: Values,
    diameter: Values,
    dv_d: Values,
    e_c: Values,
    e_s: Values = STEEL_MODULUS,
    e_rust: Values = 245.0,
) -> Floats:
    """P, Eq. 6.5-26. It is infinite once the rust is half as thick as the cover.

    The equation would fall back to zero as rust takes the place of the cover, and so pass.
    """
    r_1, nu_c, nu_s = np.divide(diameter, 2), CONCRETE_POISSON_RATIO, STEEL_POISSON_RATIO
    gone = np.greater_equal(r_0, np.divide(cover, 2))
    inner, outer = r_1 + np.where(gone, 0, r_0), r_1 + cover
    ring = (1 + nu_c) * ((1 - 2 * nu_c) * inner + outer**2 / inner)
    concrete = inner**2 / (outer**2 - inner**2) * ring / e_c
    steel = (1 + nu_s) * (1 - 2 * nu_s) * r_1 / e_s
    # Multiplied through by r_0, so that no rust gives no pressure.
    pressure = np.subtract(dv_d, 1) * r_0 / (np.divide(r_0, e_rust) + concrete + steel)
    return np.where(gone, np.inf, pressure)


def cover_stress(*, pressure: Values, cover: Values, diameter: Values) -> Floats:
    """The mean tension across the cover, Eq. 6.5-27."""
    return np.asarray(np.divide(diameter, 2) * pressure / cover)


def design_cover_stress(*, stress: Values, gamma_sigma: Values) -> Floats:
    """Eq. 6.5-28."""
    return np.asarray(np.multiply(gamma_sigma, stress))


def design_relative_modulus(*, e_p: Values, gamma_p: Values, gamma_c: Values) -> Floats:
    """E_d, Eq. 6.5-29."""
    return np.asarray(np.divide(e_p, gamma_p) / gamma_c)


def least_relative_modulus(
    *, severe: bool | Flags, saturated: bool | Flags, thickness: Values
) -> Floats:
    """E_min in percent, Table 6.5-2. A section of 200 mm or less is thin."""
    ordinary = np.where(np.logical_and(severe, saturated), 70.0, 60.0)
    thin = np.less_equal(thickness, THIN_SECTION)
    return np.where(thin, np.where(saturated, 85.0, 70.0), ordinary)
