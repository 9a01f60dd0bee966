import numpy as np
import pytest

from postproc_checks.jsce.shear import formulas


def test_published_slab():
    v_cd = formulas.concrete_shear(b=1000, d=504.5, p_w=1435 / 504.5e3, f_cd=24 / 1.3, gamma_b=1.3)
    assert v_cd == pytest.approx(160.1e3, abs=50)


@pytest.mark.parametrize(
    ("formula", "arguments", "expected"),
    [
        (formulas.f_wcd, ([16, 49],), [5.0, 7.8]),
        (formulas.f_vcd, ([27, 64],), [0.6, 0.72]),
        (formulas.f_vcd_deep, ([25, 100],), [0.95, 1.9]),
        (formulas.beta_d, ([16_000, 1000, 100],), [0.5, 1.0, 1.5]),
        (formulas.beta_p, ([0.00125, 0.01, 0.08],), [0.5, 1.0, 1.5]),
        (formulas.beta_a, ([560, 100], 100), [1.0, 2.15]),
        (formulas.beta_a_deep, ([100, 200, 300], 100), [2.5, 1.0, 0.5]),
        # -0.17 + 0.3 + 0.33 = 0.46; then above 1; then below 0; then with no stirrups.
        (formulas.phi, ([100, 300, 10, 100], 100, [1, 1, 11, 0]), [0.46, 1, 0, 1]),
        # h = 600 makes M_0 = 100 N'.
        (formulas.beta_n, ([5, 50, -2, -50], -1000, 600), [1.5, 2, 0.6, 0]),
        (formulas.beta_n, ([5, 0, -5], 0, 600), [2, 1, 0]),
    ],
)
def test_terms_and_their_caps(formula, arguments, expected):
    assert formula(*map(np.array, arguments)) == pytest.approx(expected)


def test_web_crushing():
    # 1.25 sqrt(16) * 1000 * 520 / 1.3
    assert formulas.web_crushing(b=1000, d=520, f_cd=16, gamma_b=1.3) == pytest.approx(2e6)


def test_deep_beam():
    # beta_d = beta_p = 1, beta_a = 2.5, f = 0.95
    found = formulas.deep_concrete_shear(a=1000, b=400, d=1000, p_w=0.01, f_cd=25, gamma_b=1.25)
    assert found == pytest.approx(2.5 * 0.95 * 400 * 1000 / 1.25)


@pytest.mark.parametrize(
    ("f_wyd", "angle", "expected"),
    [(330, 90, 300e3), (490, 90, 400 / 330 * 300e3), (330, 45, 2**0.5 * 300e3)],
)
def test_stirrups(f_wyd, angle, expected):
    # z = 575 / 1.15 = 500; 400 * 330 / 200 * 500 / 1.1 = 300 kN
    found = formulas.stirrup_shear(
        area=400, spacing=200, d=575, f_wyd=f_wyd, gamma_b=1.1, angle=angle
    )
    assert found == pytest.approx(expected)
