"""By hand, for the WALL section with h = 4.0 m and H = 4.8 m:

K = 0.84 * 0.8^-0.22 * 0.7 * 4.0/4.8 = 0.514655, rho_t = 0.482857 %
gamma_lim,air = K (0.00005 / 6.94107 + 0.026 + 0.005175) = 0.016048
gamma_lim,gr = K (0.010 + 0.00345) = 0.006922
"""

import numpy as np
import pytest

import postproc
from arithmetic import assert_can_be_repeated
from models import WALL, walls

AIR, GROUND = 0.016048, 0.006922


def limit_at(sigma_0):
    return GROUND + (1 - sigma_0 / 2.4) * (AIR - GROUND)


def test_worked_example():
    row = walls([[0.024, -0.048]]).row("drift")
    assert row.capacity == pytest.approx(0.013672, abs=5e-7)
    assert row.demand == pytest.approx(1.2 * 0.01)
    assert (row.status, row.clause, row.details["wall"]) == ("pass", "6.3-1", "w1")
    assert row.element_peaks == pytest.approx(np.array([1, 1, 2, 2]) * 0.006 / 0.013672, rel=1e-4)
    assert row.details["limit_flat"] == 0.01


def test_the_flat_limit_is_a_setting_and_both_are_reported():
    row = walls([[0.048, 0.048]]).row("drift", limit="flat")
    assert (row.status, row.utilization) == ("fail", pytest.approx(1.2))
    assert row.details["limit_by_formula"] == pytest.approx(0.013672, abs=5e-7)


def test_only_movement_across_the_wall_counts():
    model = walls([[0.024, 0.024]])
    model.fields["displacement"] += [0.5, 0.0]
    model.fields["displacement"][:, 2, 1] = 0.3
    assert model.row("drift").details["drift"] == pytest.approx(0.005)


@pytest.mark.parametrize(
    ("setting", "sigma_0"), [("largest", 1.25), ("initial", 0.25), ("2 MPa", 2.0), ("0 MPa", 0)]
)
def test_sigma_0(setting, sigma_0):
    model = walls([[0.04, 0.04], [0.01, 0.01], [0.01, 0.01]], compression=[200, 1000, -3000])
    row = model.row("drift", axial_stress=setting)
    assert (row.step, row.capacity) == (0, pytest.approx(limit_at(sigma_0), rel=1e-4))


def test_the_initial_state_is_the_start_of_the_last_stage():
    model = walls([[0.01, 0.01]] * 4, compression=[100, 400, 400, 900])
    model.times = np.array([0.5, 1.0, 0.01, 0.02])
    row = model.row("drift", axial_stress="initial")
    assert row.capacity == pytest.approx(limit_at(0.5), rel=1e-4)


def test_an_initial_state_before_gravity_does_not_pass():
    row = walls([[0, 0], [0.01, 0.01]], compression=[0, 900]).row("drift", axial_stress="initial")
    assert row.status == "missing_data"


def test_sigma_0_is_never_below_zero():
    assert walls([[0.01, 0.01]], -800).row("drift").capacity == pytest.approx(AIR, rel=1e-4)


def test_compression_outside_the_window_counts():
    model = walls([[0.01, 0.01]] * 2, compression=[1000, 200])
    (row,) = model.check(checks=["drift"], window=(0.2, None)).checks
    assert row.capacity == pytest.approx(limit_at(1.25), rel=1e-4)


def two_storeys(other_section):
    model = walls([[0.01, 0.01]], sections=(WALL, other_section))
    model.case["storeys"] = {"first": {"walls": ["w0"]}, "second": {"walls": ["w1"]}}
    return model


def test_the_least_limit_of_all_storeys_applies():
    model = two_storeys(WALL)
    model.fields["axial_force"][:, 2:] = -1600
    row = model.row("drift")
    assert (row.target, row.details["limiting_wall"]) == ("first", "w1")
    assert row.capacity == pytest.approx(limit_at(2.0), rel=1e-4)


def test_a_wall_with_no_axial_force_leaves_every_limit_unknown():
    model = two_storeys(WALL)
    model.fields["axial_force"][:, 2:] = np.nan
    assert [row.status for row in model.check(checks=["drift"]).checks] == ["missing_data"] * 2


THIN_BARS = {"area": "1300 mm2", "depth": "100 mm"}
OUT_OF_RANGE = [
    ({"width": "0.25 m"}, "sigma_0/f'c = 0.1042"),
    ({"concrete": "18 MPa"}, "f'c = 18 MPa"),
    ({"concrete": "60 MPa"}, "f'c = 60 MPa"),
    ({"top": THIN_BARS, "bottom": THIN_BARS}, "rho_t = 0.1857 %"),
    ({"top": {"area": "18200 mm2", "depth": "100 mm"}}, "rho_t = 2.6 %"),
    ({"steel": "180 MPa"}, "f_y = 180 MPa"),
    ({"steel": "685 MPa"}, "f_y = 685 MPa"),
    ({"thickness": "3.2 m"}, "t = 3200 mm"),
    ({"thickness": "1.6 m"}, "h/t = 2.5"),
    ({"thickness": "250 mm"}, "h/t = 16"),
]


@pytest.mark.parametrize(("change", "named"), OUT_OF_RANGE)
@pytest.mark.parametrize("limit", ["formula", "flat"])
def test_outside_a_range_neither_limit_is_valid(change, named, limit):
    model = two_storeys({**WALL, **change})
    model.case["drift"] = {"limit": limit}
    report = model.check(checks=["drift"])
    assert (report.verdict, report.exit_code) == ("incomplete", 3)
    for row in report.checks:
        assert (row.status, row.utilization, row.capacity) == ("out_of_range", None, None)
        assert f"w1 has {named}" in row.notes[0]
        assert np.isnan(row.element_peaks).all()


@pytest.mark.parametrize(("limit", "at_bound"), [("formula", GROUND), ("flat", 0.01)])
def test_a_drift_beyond_the_limit_at_the_bound_of_sigma_0_fails(limit, at_bound):
    within, beyond = (
        walls([[share * at_bound * 4.8 / 1.2] * 2], 2500).row("drift", limit=limit)
        for share in (0.99, 1.01)
    )
    assert (within.status, within.utilization) == ("out_of_range", None)
    for way_on in ('axial_stress = "initial"', "drift.limit", "[select]"):
        assert way_on in within.notes[0]
        assert way_on not in beyond.notes[0]
    assert (beyond.status, beyond.utilization) == ("fail", pytest.approx(1.01, rel=1e-4))
    assert_can_be_repeated(beyond)


def test_outside_another_range_too_nothing_is_known_of_the_limit():
    model = walls([[0.2, 0.2]], 2500, (WALL, WALL | {"steel": "685 MPa"}))
    assert model.row("drift").status == "out_of_range"


def test_a_wall_on_the_bounds_is_in_range():
    section = {**WALL, "concrete": "20 MPa", "steel": "500 MPa"}
    assert walls([[0.001] * 2], 1600, (section, section), height=3.2).row("drift").status == "pass"


def test_a_limit_of_ones_own_holds_outside_the_ranges_and_needs_no_forces():
    model = two_storeys({**WALL, "concrete": "60 MPa"})
    del model.fields["axial_force"]
    row = model.row("drift", limit="1/200")
    assert (row.status, row.utilization) == ("pass", pytest.approx(1.2 * 0.01 / 4.8 * 200))


def test_allowing_corrosion_lowers_the_limit():
    model = walls([[0.01, 0.01]])
    model.case["members"]["w1"]["durability_limit_state"] = "no_cracking"
    assert model.row("drift").capacity == pytest.approx(0.8 * 0.013672, rel=1e-4)
    assert model.row("drift", limit="flat").capacity == pytest.approx(0.008)


def test_factors_can_be_overridden():
    row = walls([[0.048, 0.048]]).row(
        "drift", gamma_i=1.1, gamma_a=1.3, gamma_b=1.2, gamma_c=1.2, gamma_s=1.15
    )
    # f'c = 20 and f_y = 300 MPa
    air, ground = 0.514655 * (0.00005 / 7.24286 + 0.0305), 0.514655 * 0.013
    limit = ground + (1 - 0.625 / 2) * (air - ground)
    assert row.utilization == pytest.approx(1.1 * 1.3 * 0.01 * 1.2 / limit, rel=1e-5)


def test_rigid_rotation_counts_unless_it_is_taken_out():
    model = walls([[0.024, 0.024]])
    model.fields["displacement"] -= 0.002 * model.points[:, ::-1] * [-1, 1]
    assert model.row("drift").details["drift"] == pytest.approx(0.007)
    assert model.row("drift", remove_rotation=True).details["drift"] == pytest.approx(0.005)


def test_one_wall_cannot_show_a_rotation():
    with pytest.raises(postproc.InputError, match="needs two walls"):
        two_storeys(WALL).row("drift", remove_rotation=True)


@pytest.mark.parametrize(("area", "warnings"), [("1000 mm2", 2), ("2000 mm2", 0)])
def test_far_weaker_slabs_are_warned_of(area, warnings):
    model = walls([[0.01, 0.01]])
    model.lines = np.vstack([model.lines, [2, 5]])
    model.fields["axial_force"] = np.full((1, 5, 2), -500.0)
    model.case["sections"]["slab"] = {**WALL, "bottom": {"area": area, "depth": "100 mm"}}
    roof = {"section": "slab", "start": [0, 4.8], "end": [5, 4.8], "faces": ["0.4 m", "0.4 m"]}
    model.case["members"]["roof"] = roof
    *found, scope = model.check(checks=["drift"]).warnings
    assert "shear failure is not verified" in scope
    assert len(found) == warnings
    # x = 73.2 mm and M_u = 291.1 kN m in the roof; x = 87.0 mm and M_u = 791.3 kN m in a wall.
    assert all("roof is 37% of the wall's" in warning for warning in found)


def light(top="1200 mm2"):
    faces = {"top": top, "bottom": "1300 mm2"}
    section = WALL | {face: {"area": area, "depth": "100 mm"} for face, area in faces.items()}
    return walls([[0.01, 0.01]], 500, (section, section))


def test_under_the_least_bars_the_formula_holds_if_they_keep_a_margin_at_cracking():
    # M_cr = 1.91368 * 1000 * 800^2 / 6 = 204.13 kN m, j = 0.94918, sigma = 256.0 MPa = 0.742 f_y
    row = light().row("drift", stress_at_cracking=0.75)
    assert row.status == "pass"
    assert row.details["walls"]["w1"]["sigma_cr_MPa"] == pytest.approx(256.0, abs=0.05)
    air = 0.514655 * (0.00005 / (0.185714 * 345 / 24) + 0.031175)
    assert row.capacity == pytest.approx(GROUND + (1 - 0.625 / 2.4) * (air - GROUND), rel=1e-4)
    assert_can_be_repeated(row)
    assert "0.742 of f_y" in light().row("drift", stress_at_cracking=0.74).notes[0]


@pytest.mark.parametrize(
    ("top", "keys"),
    [
        ("1200 mm2", {}),
        ("1200 mm2", {"stress_at_cracking": 0.74}),
        ("1200 mm2", {"stress_at_cracking": 0.75, "limit": "flat"}),
        ("0 mm2", {"stress_at_cracking": 0.95}),
    ],
)
def test_otherwise_too_few_bars_are_out_of_range(top, keys):
    assert light(top).row("drift", **keys).status == "out_of_range"
