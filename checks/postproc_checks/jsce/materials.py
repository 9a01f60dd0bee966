"""The material properties of chapter 3, over arrays, in N, mm and MPa.

One misprint is corrected, as docs/checks/bending.md explains: the cube root of f'ck in Eq. 3.2-7.
"""

import numpy as np
from numpy.typing import ArrayLike

from postproc.plugin import CaseError, Floats, InputError, Section, Values
from postproc_checks.mechanics import laws

CONCRETE_POISSON_RATIO = 0.2  # 3.2.2(8)
STEEL_POISSON_RATIO = 0.3  # 3.3.2(4)
STEEL_MODULUS = laws.STEEL_MODULUS  # 3.3.2(4)
PEAK_STRAIN = 0.002  # where the parabola of Figure 3.2-2 ends
FIVE_PERCENT = 1.64  # k in Eq. 3.2-1

# The two laws of 3.3.2(3).
steel_stress, hardening_steel_stress = laws.steel_stress, laws.hardening_steel_stress

_LEAST_TESTS = 5
_USUAL_AGGREGATE = 20.0  # the manual gives no size
_TABLE_STRENGTHS = (18, 24, 30, 40, 50, 60, 70, 80)
_TABLE_MODULI = (22e3, 25e3, 28e3, 31e3, 33e3, 35e3, 37e3, 38e3)


def characteristic_strength(tests: ArrayLike, k: float = FIVE_PERCENT) -> Floats:
    """f_k, Eq. 3.2-1, from five or more results along the last axis; sigma is taken on n - 1."""
    results = np.atleast_1d(np.asarray(tests, float))
    if results.shape[-1] < _LEAST_TESTS:
        raise InputError(
            "Eq. 3.2-1 needs at least {least} test results, not {count}.",
            least=_LEAST_TESTS,
            count=results.shape[-1],
        )
    if not (np.isfinite(results) & (results > 0)).all():
        raise InputError("Every test result must be a strength above zero. Remove the blanks.")
    return np.asarray(results.mean(axis=-1) - k * results.std(axis=-1, ddof=1))


def tensile_strength(f_ck: Values) -> Floats:
    """f_tk, Eq. 3.2-2."""
    return np.asarray(0.23 * np.cbrt(f_ck) ** 2)


def bond_strength(f_ck: Values) -> Floats:
    """f_bok of deformed bars, Eq. 3.2-3."""
    return np.asarray(np.minimum(0.28 * np.cbrt(f_ck) ** 2, 4.2))


def fracture_energy(f_ck: Values, d_max: Values) -> Floats:
    """G_F, Eq. 3.2-7, in N/mm: a thousandth of the manual's N/m."""
    return np.asarray(0.01 * np.cbrt(np.multiply(d_max, f_ck)))


def youngs_modulus(f_ck: Values) -> Floats:
    """E_c, straight between the columns of Table 3.2-1; NaN outside its 18 to 80 MPa."""
    return np.asarray(np.interp(f_ck, _TABLE_STRENGTHS, _TABLE_MODULI, left=np.nan, right=np.nan))


def characteristic_length(f_ck: Values, d_max: Values, e_c: Values) -> Floats:
    """l_ch in Eq. 3.2-5."""
    return np.asarray(fracture_energy(f_ck, d_max) * e_c / tensile_strength(f_ck) ** 2)


def k_0b(h: Values, l_ch: Values) -> Floats:
    """The gain from tension softening, Eq. 3.2-5."""
    return np.asarray(1 + 1 / (0.85 + 4.5 * np.divide(h, l_ch)))


def k_1b(h: Values) -> Floats:
    """The loss from drying and the heat of hydration, Eq. 3.2-6."""
    return np.asarray(np.maximum(0.55 / np.divide(h, 1000) ** 0.25, 0.4))


def flexural_cracking_strength(
    f_ck: Values, h: Values, d_max: Values, e_c: Values | None = None
) -> Floats:
    """f_bck, Eq. 3.2-4. By default `e_c` is that of Table 3.2-1."""
    l_ch = characteristic_length(f_ck, d_max, youngs_modulus(f_ck) if e_c is None else e_c)
    return np.asarray(k_0b(h, l_ch) * k_1b(h) * tensile_strength(f_ck))


def creep_strain(creep_coefficient: Values, stress: Values, e_ct: Values) -> Floats:
    """Eq. 3.2-8, with the sign of `stress`. `e_ct` is the modulus at the age of loading."""
    return np.asarray(np.multiply(creep_coefficient, stress) / e_ct)


def k_1(f_ck: Values) -> Floats:
    """The peak of Figure 3.2-2 as a share of f'cd."""
    return np.asarray(np.minimum(1 - np.multiply(0.003, f_ck), 0.85))


def ultimate_strain(f_ck: Values) -> Floats:
    """eps'_cu, where Figure 3.2-2 ends."""
    return np.asarray(np.clip(np.subtract(155, f_ck) / 30000, 0.0025, 0.0035))


def concrete_law(f_ck: Values, gamma_c: Values = 1.0) -> laws.Concrete:
    """Figure 3.2-2."""
    return laws.Concrete(k_1(f_ck) * np.divide(f_ck, gamma_c), PEAK_STRAIN, ultimate_strain(f_ck))


def concrete_stress(strain: Values, f_ck: Values, gamma_c: Values = 1.0) -> Floats:
    """Figure 3.2-2, with compression positive: zero in tension, and NaN beyond eps'_cu."""
    return concrete_law(f_ck, gamma_c).stress(strain)


def concrete_modulus(section: Section, place: str = "sections") -> float:
    """The section's own, or that of Table 3.2-1. `place` is named if there is neither."""
    modulus = section.concrete_modulus or float(youngs_modulus(section.concrete))
    if np.isnan(modulus):
        raise CaseError(
            place,
            "Table 3.2-1 gives Young's modulus from 18 to 80 MPa, and the concrete is {concrete:g} "
            'MPa. Add it to the section, like concrete_modulus = "25 GPa".',
            concrete=section.concrete,
        )
    return modulus


def aggregate_size(section: Section) -> float:
    """d_max: the section's own, or an assumed 20 mm."""
    return section.aggregate_size or _USUAL_AGGREGATE


def cracking_strength(section: Section) -> float:
    """f_bck of a section, Eq. 3.2-4."""
    # The modulus matters little, so beyond Table 3.2-1 its end will do.
    modulus = section.concrete_modulus or youngs_modulus(np.clip(section.concrete, 18, 80))
    size = aggregate_size(section)
    return float(flexural_cracking_strength(section.concrete, section.thickness, size, modulus))
