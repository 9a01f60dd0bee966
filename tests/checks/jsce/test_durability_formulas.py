"""The equations of 6.5, each against a calculation by hand."""

import numpy as np
import pytest

from postproc_checks.jsce.durability import formulas as f


def near(value):
    return pytest.approx(value, rel=2e-4)


def test_carbonation():
    assert f.carbonation_rate(0.55) == near(4.95 - 3.57)
    assert f.carbonation_rate(0.35) == 0
    # 1.15 × (1.1 × 1.38 × 1.6) × 7.0711
    assert f.carbonation_depth(alpha_d=2.4288, age=50, gamma_cb=1.15) == near(19.75)
    assert f.effective_water_binder(water=165, portland=200, slag=100) == near(165 / 270)
    assert f.carbonation_limit(cover=np.array([60, 20]), remainder=25).tolist() == [35, 0]


def test_surface_chloride_table():
    metres = np.array([0, 100, 250, 500, 1000, 5000, 175])
    assert f.surface_chloride(distance_m=metres).tolist() == [9, 4.5, 3, 2, 1.5, 1.5, 3.75]
    assert f.surface_chloride(distance_m=150, height_m=4) == 3  # 150 + 4 × 25 = 250 m


def test_diffusion():
    assert f.diffusion_ordinary(0.5) == near(1.33352)  # 10^(-0.975 + 3.6 - 2.5)
    assert f.diffusion_blended(0.5) == near(0.56234)  # 10^(-0.75 + 2.7 - 2.2)
    assert f.crack_ratio(sigma_se=120, e_s=200e3, shrinkage=150e-6) == near(0.00225)
    # 1.3 × 1.0 + 0.00225 × 0.25 × 200
    assert f.design_diffusion(d_k=1, gamma_c=1.3, w_over_l=0.00225, w_over_wa=0.5) == near(1.4125)


def test_chloride_at_bar():
    # 10 cm / (2 √25) = 1, and erf(1) = 0.842701
    at = f.chloride_at_bar(c_0=9, cover=100, d_d=0.5, age=np.array([0, 50]), gamma_cl=1.3)
    assert at.tolist() == [0, near(11.7 * 0.157299)]


def test_ages_end_at_the_life():
    assert f.ages_until(3).tolist() == [0, 1, 2, 3]
    assert f.ages_until(2.5).tolist() == [0, 1, 2, 2.5]
    assert len(f.ages_until(100, 1 / 365)) == 36501


def test_rate_of_method_1():
    # 20 / 25000 × (-0.51 - 13.62 + 11.2425 + 30.42)
    assert f.rate_11(chloride=2, water_cement=0.5, cover=50, diameter=20) == near(0.022026)
    # H = 0.35: 2.59 - 1 - 2.4115 - 4.574 - 1.78 + 0.98 + 2.04 + 0.4 + 4.2567 + 2.107 + 2.62
    assert f.rate_12(chloride=2, temperature=20, humidity=0.8, oxygen=0.2) == near(0.52282)
    assert f.rate_12_standard(2) == near(0.312688)
    assert f.rate_1(v_11=0.022026, v_12=0.52282, v_12_standard=0.312688) == near(0.036828)


def test_eq_14_in_the_standard_climate_is_eq_15():
    chloride = np.array([0, 1.2, 10])
    standard = f.rate_12(chloride=chloride, temperature=15, humidity=0.69, oxygen=0.2)
    assert standard == pytest.approx(f.rate_12_standard(chloride), rel=0.01)


def test_rates_of_method_2():
    mix = {"chloride": 4, "water_cement": 0.5, "cover": 64}
    assert f.rate_2(**mix) == near(9.75 * (2.312 + 1.15 - 1.52))
    assert f.rate_3(**mix) == near(0.0975 * (30.8 + 25.15 - 40.6))
    # B = -0.07744 + 0.009 + 0.0222 = -0.04624
    assert f.conductance(days_since_rain=9, cover=50, humidity=0.6) == near(10**-1.35472)
    assert f.rate_4(chloride=4, conductance=0.02) == near(10 ** (0.662 - 7.962 + 7.5))
    assert f.rate_4(chloride=4, conductance=0.06) == near(10 ** (1.324 - 7.962 + 7.5))
    assert f.rate_4(chloride=12, conductance=0.02) == near(10 ** (0.662 - 6.64 + 7.5))


def test_no_rate_is_negative():
    lean = {"chloride": 1.2, "water_cement": 0.2, "cover": 50}
    assert f.rate_2(**lean) == f.rate_3(**lean) == f.rate_11(**lean, diameter=20) == 0
    assert f.rate_12(chloride=10, temperature=10, humidity=0.5, oxygen=0.005) == 0
    assert f.rate_1(v_11=-1, v_12=-1, v_12_standard=1) == 0


def test_amount_is_summed_by_trapezoids():
    amount = f.corrosion_amount(rates=np.array([0, 0, 2, 4.0]), ages=np.array([0, 1, 2, 2.5]))
    assert amount.tolist() == [0, 0, 1, 2.5]
    assert f.design_corrosion(amount=2.5, gamma_q=1.3) == near(3.25)


def test_amounts_that_crack():
    assert f.cracking_amount_1(cover=50, diameter=20) == near(1.204 * 4.58595)  # 6^0.85
    wide = {"cover": 50, "diameter": 20, "clear_spacing": 175}
    close = {**wide, "clear_spacing": 70}
    slab = 7.51220 + 145.1 * 0.249374 + 3809 * 0.00733222 - 72.30  # with a creep of 0.5
    assert f.cracking_amount_slab(**wide, creep=0.5) == near(slab + 10.6 * 2.5)
    assert f.cracking_amount_slab(**close, creep=0.5) == near(slab + 10.6 * 1)
    corner = 4.02225 + 65.01 * 0.242791 + 420.5 * 0.0348654 - 33.57
    assert f.cracking_amount_corner(**wide, creep=0.5) == near(corner + 5.349 * 2.5)
    assert f.cracking_amount_corner(**close, creep=0.5) == near(corner + 5.349 * 1.75)
    assert f.cracking_amount_slab(cover=50, diameter=20, clear_spacing=1, creep=0.4) == 0
    assert f.cracking_amount_simple(**wide) == 25
    assert np.isnan(f.cracking_amount_simple(**close))


def test_pressure_and_stress():
    assert f.rust_thickness(amount=15.7, gamma_q=1.3) == near(0.026)
    bar = {"cover": 50, "diameter": 20}
    rust = 1 / 245
    ring = 1.2 * 0.6 * 10.026 + 1.2 * 3600 / 10.026
    concrete = 10.026**2 / (28000 * 0.026 * (3600 - 10.026**2)) * ring
    steel = 1.3 * 0.4 * 10 / (200_000 * 0.026)
    pressure = f.rust_pressure(r_0=np.array([0, 0.026, 25, 60]), dv_d=1.69, e_c=28000, **bar)
    assert pressure.tolist() == [0, near(0.69 / (rust + concrete + steel)), np.inf, np.inf]
    assert f.cover_stress(pressure=30, **bar) == 6
    assert f.design_cover_stress(stress=6, gamma_sigma=1.5) == 9


def test_freeze_thaw():
    assert f.design_relative_modulus(e_p=91, gamma_p=1.4, gamma_c=1.3) == near(50)
    columns = {"severe": np.array([1, 1, 0, 0], bool), "thickness": np.array([200, 201] * 2)}
    assert f.least_relative_modulus(saturated=True, **columns).tolist() == [85, 70, 85, 60]
    assert f.least_relative_modulus(saturated=False, **columns).tolist() == [70, 60, 70, 60]
