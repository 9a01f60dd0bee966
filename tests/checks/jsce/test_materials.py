import numpy as np
import pytest

from models import WALL
from postproc.plugin import CaseError, InputError, Section
from postproc_checks.jsce import materials as m


def test_characteristic_strength_of_test_results():
    # Mean 30; squares 4 + 1 + 0 + 1 + 4 over n - 1 = 4; 30 - 1.64 × 1.5811.
    assert m.characteristic_strength([28, 29, 30, 31, 32]) == pytest.approx(27.407, abs=1e-3)
    assert m.characteristic_strength([[30] * 5, [40] * 5]) == pytest.approx([30, 40])


@pytest.mark.parametrize("tests", [30, [30] * 4, [30] * 4 + [np.nan], [30] * 4 + [0]])
def test_too_few_or_blank_results_are_refused(tests):
    with pytest.raises(InputError):
        m.characteristic_strength(tests)


def test_tensile_and_bond_strength():
    # 27^(2/3) = 9 and 64^(2/3) = 16; 0.28 × 16 = 4.48 is capped.
    assert m.tensile_strength(np.array([27, 64])) == pytest.approx([2.07, 3.68])
    assert m.bond_strength(np.array([27, 64])) == pytest.approx([2.52, 4.2])


def test_fracture_energy_takes_the_cube_root_of_the_strength():
    assert m.fracture_energy(30, 20) * 1000 == pytest.approx(84.34, abs=0.01)


def test_youngs_modulus_is_the_table_and_nothing_outside_it():
    strengths = np.array([18, 24, 27, 30, 40, 50, 60, 70, 80])
    assert m.youngs_modulus(strengths) / 1000 == pytest.approx(
        [22, 25, 26.5, 28, 31, 33, 35, 37, 38]
    )
    assert np.isnan(m.youngs_modulus(np.array([17.9, 80.1]))).all()


def test_flexural_cracking_strength():
    # f_tk = 2.2206; l_ch = 84.34 × 28000 / 2.2206² = 478.9 mm;
    # k_0b = 1 + 1/(0.85 + 4.5 × 800/478.9) = 1.1195; k_1b = 0.55/0.8^(1/4) = 0.5816.
    assert m.flexural_cracking_strength(30, 800, 20) == pytest.approx(1.4457, rel=2e-4)
    assert m.k_1b(np.array([1000, 4000])) == pytest.approx([0.55, 0.4])


def test_creep_strain():
    assert m.creep_strain(2.0, 7.0, 28e3) == pytest.approx(500e-6)


def test_the_law_of_concrete():
    strains = np.array([-0.001, 0.001, 0.002, 0.0035])
    # 0.85 × 26/1.3 = 17, and three quarters of it half-way up the parabola.
    assert m.concrete_stress(strains, 26, 1.3) == pytest.approx([0, 12.75, 17, 17])
    assert np.isnan(m.concrete_stress(0.0036, 26))
    assert m.k_1(np.array([50, 80])) == pytest.approx([0.85, 0.76])
    assert m.ultimate_strain(np.array([24, 65, 100])) == pytest.approx([0.0035, 0.003, 0.0025])


def test_the_laws_of_steel():
    strains = np.array([-0.051, 0.001, 0.051])
    assert m.steel_stress(strains, 400) == pytest.approx([-400, 200, 400])
    # 0.051 is half-way from 0.002 to 0.1.
    assert m.hardening_steel_stress(strains, 400, 560, 0.1) == pytest.approx([-480, 200, 480])
    assert np.isnan(m.hardening_steel_stress(0.11, 400, 560, 0.1))


def test_a_section_takes_its_defaults_from_the_manual():
    plain = Section(**WALL)
    assert (m.concrete_modulus(plain), m.aggregate_size(plain)) == (25e3, 20)
    given = Section(**WALL, concrete_modulus="27 GPa", aggregate_size="4 cm")
    assert (m.concrete_modulus(given), m.aggregate_size(given)) == (27e3, 40)
    with pytest.raises(CaseError, match="concrete_modulus"):
        m.concrete_modulus(Section(**{**WALL, "concrete": "16 MPa"}))
