"""Shear, strain and drift of other shapes than a rectangle, and of other shear bars."""

import numpy as np
import pytest

from arithmetic import assert_can_be_repeated
from models import WALL, beam, fixed_beam, in_space, walls
from shapes import CIRCLE, ELL, SHAPES, TEE

BENDING = "shear_force", "bending_moment"


def pier(section=CIRCLE, **fields):
    """A cantilever 6 m long, under 400 kN at its tip and 2000 kN of compression."""
    forces = {
        "axial_force": -2000.0,
        "shear_force": 400.0,
        "bending_moment": lambda x: 400 * x - 2400,
    }
    return beam(section=section, faces=("0 m", "free"), **forces | fields)


def towards(model, degrees, names=BENDING):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    turned = in_space(model, **{name: sin * model.fields[name] for name in names})
    turned.fields |= {name: cos * model.fields[name] for name in names}
    turned.case["results"]["zero_fields"] = [*names, *(f"lateral_{name}" for name in names)]
    return turned


def test_a_circle_in_shear_by_hand():
    # b = 886.2, d = 803.2, As = 2533.5; at 1.5 d, M = 1918.1 and M0 = 295.4, so beta_n = 1.1540.
    # beta_d = 1.0563, beta_p = 0.70869, f_vcd = 0.56941, beta_a = 0.93742: V_cd = 252.47.
    # V_sd = 397.2 × 345/150 × 803.2/1.15/1.1 = 580.08.
    row = pier().row("shear", high_cyclic_stress="never")
    assert row.capacity == pytest.approx(252.47 + 580.08, rel=3e-4)
    assert_can_be_repeated(row)


@pytest.mark.parametrize("method", ["equivalent_span", "ordinary"])
@pytest.mark.parametrize("degrees", [0, 30, 45, 90, 200])
def test_a_circle_is_as_strong_in_every_direction(degrees, method):
    row = towards(pier(), degrees).row("shear", method=method)
    assert row.status == "pass"
    assert row.utilization == pytest.approx(pier().row("shear", method=method).utilization)
    assert_can_be_repeated(row)


def test_a_steady_moment_across_the_shear_lowers_beta_n():
    model = towards(pier(), 0)
    model.fields["lateral_bending_moment"] += 1500
    beta_n = model.row("shear").details["beta_n"]
    assert beta_n == pytest.approx(1 + 295.41 / np.hypot(1918.1, 1500), rel=1e-4)


@pytest.mark.parametrize(("sign", "face"), [(1, "top"), (-1, "bottom")])
def test_a_tee_takes_its_web_and_its_own_decompression_moment(sign, face):
    # I = 4.1761e10 and A = 580 000; the faces are 317.24 and 582.76 mm from the centroid.
    row = pier(TEE, scales=(sign,), axial_force=-2000.0 * sign).row("shear")
    assert (row.details["tension_face"], row.details["b_mm"]) == (face, pytest.approx(400))
    to_face = 317.24 if face == "top" else 582.76
    assert row.details["M_0_kNm"] == pytest.approx(2 * 4.1761e10 / 580e3 / to_face, rel=1e-4)
    assert_can_be_repeated(row)


@pytest.mark.parametrize("name", SHAPES)
def test_every_shape_in_shear_about_two_axes(name):
    row = towards(pier(SHAPES[name], scales=(0.2,)), 30).row("shear")
    assert row.utilization > 0
    assert_can_be_repeated(row)


BENT = {"area": "300 mm2", "spacing": "600 mm", "angle": "45 deg", "top_leans_to": "start"}
NEW = {"bars": "D16@300", "leg_spacing": "250 mm", "steel": "SD345"}
OF_STIRRUPS, OF_NEW = 397 / 200, 4 * 198.6 / 300


@pytest.mark.parametrize(
    ("more", "per_length"),
    [
        ({"bent_bars": BENT}, 0.5 * 2**0.5),
        ({"bent_bars": BENT | {"top_leans_to": "end"}}, 0),
        ({"bent_bars": BENT | {"area": "3000 mm2"}}, OF_STIRRUPS),  # they may carry half
        ({"post_installed": NEW | {"effectiveness": 0.7}}, 0.7 * OF_NEW),
        ({"post_installed": NEW | {"anchorage": "150 mm"}}, (1 - 150 / 1200) * OF_NEW),
        ({"post_installed": NEW | {"anchorage": "150 mm", "plates": "both_ends"}}, 0.75 * OF_NEW),
        ({"post_installed": NEW | {"anchorage": "80 mm"}}, 0.9 * OF_NEW),
    ],
)
def test_other_shear_bars_add_to_the_stirrups(more, per_length):
    row = pier(WALL | more).row("shear", high_cyclic_stress="never")
    expected = (OF_STIRRUPS + per_length) * 345 * 700 / 1.15 / 1.1 / 1000
    assert row.details["V_sd_kN"] == pytest.approx(expected)
    assert_can_be_repeated(row)


def test_post_installed_bars_with_no_stirrups():
    bare = {key: value for key, value in WALL.items() if key != "stirrups"}
    row = fixed_beam(section=bare | {"post_installed": NEW | {"effectiveness": 0.7}}).row("shear")
    assert row.details["V_sd_kN"] == pytest.approx(0.7 * OF_NEW * 345 * 0.7 / 1.15 / 1.32)
    assert_can_be_repeated(row)


@pytest.mark.parametrize("degrees", [0, 45, 90, 160])
@pytest.mark.parametrize("elements", [1, 7])
def test_a_circles_strain_is_at_its_true_edge(degrees, elements):
    # From 0.012 to -0.012 over 6 m, the curvature's mean over the first metre is 0.010.
    fields = {"axial_strain": -1e-4, "curvature": lambda x: 0.012 - 0.004 * x}
    model = towards(beam(section=CIRCLE, elements=elements, **fields), degrees, ["curvature"])
    assert model.row("strain").details["mean_strain"] == pytest.approx(0.0051)


def test_hinges_of_a_circle_that_bend_at_right_angles():
    model = in_space(
        beam(section=CIRCLE, axial_strain=-1e-4, curvature=lambda x: 0.0101 * (x < 1)),
        curvature=np.zeros((1, 6, 2)),
    )
    model.fields["lateral_curvature"][0, -1] = 0.01
    model.fields["curvature"][0, -1] = [1e-5, -1e-5]
    assert model.row("strain").element_peaks[-1] == pytest.approx(1.2 * 0.51, rel=1e-4)


@pytest.mark.parametrize(
    ("main", "lateral", "lever"), [(1, 1, 1 * 496.15 - 3.85), (-1, -1, 2 * 303.85), (1, -1, 800)]
)
def test_an_ell_has_no_concrete_at_one_corner_of_its_box(main, lateral, lever):
    # From the centroid, the corners are at -303.85, -3.85 and 496.15 each way.
    model = beam(section=ELL, axial_strain=-1e-4, curvature=0.01 * main)
    model = in_space(model, curvature=np.full((1, 6, 2), 0.01 * lateral))
    assert model.row("strain").details["mean_strain"] == pytest.approx(1e-4 + lever / 1e5, rel=1e-4)


@pytest.mark.parametrize(("axis", "lever"), [("centroid", 582.76), ("middle", 450)])
def test_a_tees_strain_is_measured_from_its_axis(axis, lever):
    model = beam(section=TEE | {"axis": axis}, axial_strain=-1e-4, curvature=-0.01)
    assert model.row("strain").details["mean_strain"] == pytest.approx(1e-4 + lever / 1e5, rel=1e-5)


@pytest.mark.parametrize("degrees", [0, 20, 45])
@pytest.mark.parametrize(
    ("axial", "curvature", "scales", "cyclic"),
    [
        (1e-9, 0.0042, (1, -1), False),  # 345/200 000 is reached at 400 mm by 0.00431
        (1e-9, 0.0045, (1, -1), True),
        (0.005, 0.02, (1,), False),  # a push one way, which also yields the bars at the sides
        (0.002, 1e-5, (1,), True),
    ],
)
def test_opposite_bars_of_a_circle_yield(degrees, axial, curvature, scales, cyclic):
    model = pier(axial_strain=axial, curvature=curvature, scales=scales)
    row = towards(model, degrees, [*BENDING, "curvature"]).row("shear")
    assert row.details["high_cyclic_stress"] == cyclic


def test_the_drift_limit_is_for_rectangles():
    model = walls([[0.01, 0.01]], sections=(WALL, CIRCLE))
    row = model.row("drift")
    assert (row.status, row.utilization) == ("out_of_range", None)
    assert "w1 is not a rectangle" in row.notes[0]
    assert model.row("drift", limit=0.01).utilization == pytest.approx(1.2 * 0.01 / 4.8 / 0.01)
