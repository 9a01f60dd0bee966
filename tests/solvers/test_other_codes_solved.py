"""The other codes on real analyses, against the solver's own rotations and plain arithmetic."""

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

import postproc
from arithmetic import assert_can_be_repeated
from needs import need_opensees
from solvers.cyclic_frames import HEIGHT, ROUND, run

CODES = ["en1998_3", "asce41", "aci318"]


@pytest.fixture
def path(tmp_path):
    need_opensees()
    return tmp_path / "results.h5"


def first_yield():
    """Of the square under 600 kN: curvature, moment and neutral axis, by bisection."""
    modulus, low, high = 22e3 * 3**0.3, 0.0, 350.0
    for _ in range(50):
        x = (low + high) / 2
        phi = 0.0021 / (350 - x)
        concrete, pressed = modulus * phi * 400 * x**2 / 2, 200e6 * phi * (x - 50)
        low, high = (x, high) if concrete + pressed - 420e3 < 600e3 else (low, x)
    return phi, concrete * (200 - x / 3) + (pressed + 420e3) * 150, x


def test_a_cyclic_column_against_a_plain_recalculation(path):
    case, sways, _, shears = run(path, parts=1)
    report = postproc.check(case, checks=CODES, block_steps=7)
    assert not report.doubts
    rows = {row.check: row for row in report.checks}
    theta, shears = np.abs(sways[:, -1]) / HEIGHT, np.abs(shears)

    phi, moment, x = first_yield()
    assert moment / 3000 < (0.18 * 1.756 * (0.714 * 30) ** (1 / 3) + 0.15 * 3.75) * 140e3  # a_v = 0
    theta_y = phi * 1000 + 0.0014 * 1.2
    alpha = (1 - 100 / 600) ** 2 * (1 - 4 / 6)
    theta_um = 0.016 * 0.3**0.125 * 30**0.225 * 7.5**0.35 * 25 ** (alpha * 1.57 / 400 * 14) / 1.8
    mu_pl = np.maximum(np.maximum.accumulate(theta) / theta_y - 1, 0)
    v_r = (400 - x) / 6000 * 600e3 + (1 - 0.05 * mu_pl) * (
        0.16 * 1.25 * 0.2 * 30**0.5 * 140e3 + 1.57 * 300 * 420
    )
    assert rows["en1998_3_rotation"].history == pytest.approx(theta / 0.75 / theta_um, rel=1e-4)
    assert rows["en1998_3_shear"].history == pytest.approx(1.15 * shears / v_r, rel=1e-3)

    # By Whitney's block, c = 88.9 mm and Mn = 225.8 kN m.
    theta_y = 225.8e6 * 1000 / (0.325 * 4700 * 30**0.5 * 400**4 / 12)
    root = 6 * (30 / 0.00689476) ** 0.5 * 0.00689476
    v_col = 1.57 * 420 * 350 + root / 4 * (1 + 3.75 / root) ** 0.5 * 0.8 * 160e3
    k_nl = np.interp(np.maximum.accumulate(theta) / theta_y, (2, 6), (1, 0.7))
    b = 0.5 / (5 + 0.125 / 0.8 / (1.57 / 400) / 14) - 0.01
    assert rows["asce41_shear"].history == pytest.approx(shears / k_nl / v_col, rel=2e-3)
    assert rows["asce41_rotation"].utilization == pytest.approx(
        (0.025 - theta_y) / 0.5 / b, rel=0.02
    )

    v_n = (0.17 * 30**0.5 + 3.75 / 6) * 140e3 + 1.57 * 420 * 350
    assert rows["aci318_shear"].history == pytest.approx(shears / 0.75 / v_n, rel=1e-4)


@pytest.mark.parametrize(("springs", "unit"), [(False, "in"), (True, "mm")])
def test_a_portal_whose_joints_turn(path, springs, unit):
    case, sways, turns, _ = run(path, portal=True, springs=springs, unit=unit)
    case["asce41"] = {"members": ["left", "right"]}
    report = postproc.check(case, checks=CODES)
    assert not report.doubts
    for row in report.checks:
        assert_can_be_repeated(row)
    row, heights = report.row("en1998_3_rotation", "left"), np.linspace(0, HEIGHT, sways.shape[1])
    assert row.details["x_mm"] == 0
    span = row.details["L_v_mm"]
    chord = CubicSpline(heights, sways[row.step])(span) / span
    assert row.demand == pytest.approx(abs(chord), rel=0.02)
    # The top has the same section, so its element's peak tells its rotation.
    span = HEIGHT - span
    chords = (sways[:, -1] - CubicSpline(heights, sways, axis=1)(HEIGHT - span)) / span
    limit = row.capacity * (span / row.details["L_v_mm"]) ** 0.35
    at_top = np.abs(chords + turns[:, 1]).max()
    assert at_top < 0.8 * np.abs(chords).max()
    assert row.element_peaks[-1] * limit == pytest.approx(at_top, rel=0.06)


def test_a_column_in_space_combines_its_planes(path):
    case, sways, _, _ = run(path, skew=0.5)
    report = postproc.check(case, checks=CODES)
    row = report.row("en1998_3_rotation", "left")
    assert row.demand == pytest.approx(sways[-1, -1] / HEIGHT)
    assert row.utilization == pytest.approx(0.025 / row.details["capacity"])
    assert not report.doubts
    for row in report.checks:
        assert_can_be_repeated(row)


def test_a_round_pier_has_only_aci_318(path):
    case, _, _, shears = run(path, section=ROUND, unit="in", parts=2)
    report = postproc.check(case, checks=CODES)
    assert [row.status for row in report.checks] == ["out_of_range"] * 4 + ["pass"]
    v_n = (0.17 * 30**0.5 + 600e3 / (6 * np.pi * 200**2)) * 400 * 320 + 1.57 * 420 * 320
    assert report.checks[-1].utilization == pytest.approx(np.abs(shears).max() / 0.75 / v_n, 1e-3)
    assert report.verdict == "incomplete"
