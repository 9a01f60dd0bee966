import numpy as np
import pytest

import postproc
from arithmetic import assert_can_be_repeated
from models import NO_STIRRUPS, WALL, beam, fixed_beam, in_space, random_frame
from postproc.plugin import Section
from postproc_checks.jsce.bending.formulas import ultimate_moment
from postproc_checks.prestress import formulas

# The wall with no axial force, from 16514 x² + (700 A' - T) x - 70000 A' = 0. Top in tension:
# x = 86.96 mm, M = 1166.1 × 663.8 + 269.8 × 63.8. Bottom: x = 83.17, 886.65 × 665.4 + 478.8 × 65.4.
HOGGING, SAGGING = 791.3, 621.3
# At the top: beta_d 1.0933 × beta_p 0.7845 × f_vcd 0.5286 × 700/1.56; 1.985 × 345 × 608.7/1.32.
CONCRETE, STIRRUPS = 203.4, 315.8


def check(model, **settings):
    model.case["results"]["zero_fields"] = ["axial_force"]
    row = model.row("capacity_design", **settings)
    if row.status != "missing_data":
        assert_can_be_repeated(row)
    return row


def light_beam(**options):
    """Under 20 kN/m."""
    return fixed_beam(**{"axial_force": 0.0, "scales": (0.1,), **options})


def test_the_probable_maximum_factors_of_the_paper():
    variations = np.array([0.02, 0.10])
    assert formulas.probable_maximum_factor(variations).round(2).tolist() == [1.07, 1.39]
    assert np.isnan(formulas.probable_maximum_factor(np.array([-0.1, 10]))).all()


@pytest.mark.parametrize(("ratio", "gain"), [(0.20, 1.12), (0.15, 1.12), (0.10, 1.13)])
def test_probable_maximum_strengths_raise_the_moment_as_in_table_2(ratio, gain):
    tendon = {
        "face": "bottom",
        "depth": "100 mm",
        "area": f"{ratio * 1000 * 700 * 24 / 1850} mm2",
        "tensile_strength": "1850 MPa",
        "yield_strength": "1570 MPa",
        "initial_stress": "1300 MPa",
        "effective_stress": "1100 MPa",
    }
    bars = {"area": "1 mm2", "depth": "50 mm"}
    section = Section(
        **{**WALL, "top": bars, "bottom": bars}, tendons=[tendon], forces_include_prestress=False
    )
    raised = ultimate_moment(section, gamma_c=1 / 1.39, gamma_s=1 / 1.07) / ultimate_moment(section)
    assert raised == pytest.approx(gain, abs=0.02)
    assert raised < formulas.OVERSTRENGTH


def test_a_beam_by_hand():
    row = check(light_beam())
    assert row.status == "pass"
    assert row.demand == pytest.approx(1.15 * (HOGGING + SAGGING) / 5.2 + 20 * 2.6, rel=3e-4)
    assert row.capacity == pytest.approx(CONCRETE + STIRRUPS, rel=3e-4)


def test_the_recorded_end_moments_do_not_change_the_demand():
    swayed = light_beam(
        shear_force=lambda x: 900 - 200 * x, bending_moment=lambda x: -1500 + 900 * x - 100 * x**2
    )
    assert check(swayed).demand == pytest.approx(check(light_beam()).demand)


def test_shear_comes_first_without_stirrups_or_without_the_concrete():
    bare, alone = check(light_beam(section=NO_STIRRUPS)), check(light_beam(), concrete_share=False)
    assert bare.status == alone.status == "fail"
    assert (bare.capacity, alone.capacity) == pytest.approx((CONCRETE, STIRRUPS), rel=3e-4)
    assert check(light_beam(section=NO_STIRRUPS), concrete_share=False).status == "fail"


def test_a_cantilever_has_one_hinge():
    forces = {"axial_force": 0.0, "shear_force": 10.0, "bending_moment": lambda x: 10 * (x - 6)}
    row = check(beam(faces=("400 mm", "free"), **forces))
    assert row.demand == pytest.approx(1.15 * HOGGING / 5.6, rel=3e-4)
    with pytest.raises(postproc.InputError, match="both its ends are free"):
        check(beam(faces=("free", "free"), **forces))


def test_the_sway_that_stretches_the_heavier_face_counts_whichever_way_the_load_is():
    forces = {"axial_force": 0.0, "shear_force": 10.0, "bending_moment": lambda x: 10 * (x - 6)}
    turned = WALL | {"top": WALL["bottom"], "bottom": WALL["top"]}
    row = check(beam(faces=("400 mm", "free"), section=turned, **forces))
    assert row.utilization == pytest.approx(1.15 * HOGGING / 5.6 / (CONCRETE + STIRRUPS), rel=3e-4)


def test_web_crushing_caps_the_capacity():
    row = check(light_beam(section=WALL | {"stirrups": {"area": "4000 mm2", "spacing": "100 mm"}}))
    assert row.capacity == pytest.approx(1.25 * (24 / 1.3) ** 0.5 * 700 / 1.56)


def test_a_square_has_the_same_hinges_in_both_planes():
    # Its sides have no stirrups, so that the lateral plane governs.
    model = light_beam(
        section=WALL | {"width": "800 mm", "bottom": WALL["top"], "sides": WALL["top"]}
    )
    bending = {name: model.fields[name] for name in ("shear_force", "bending_moment")}
    row = check(in_space(model, **bending))
    assert (row.details["plane"], row.demand) == ("lateral", pytest.approx(check(model).demand))


def test_compression_and_side_bars_raise_the_hinge_moments():
    plain = check(light_beam()).demand
    assert check(light_beam(axial_force=-5000.0)).demand > 1.1 * plain
    assert check(light_beam(section={**WALL, "sides": WALL["top"]})).demand > 1.5 * plain


def test_axial_force_beyond_the_curve_fails():
    assert check(light_beam(axial_force=30000.0)).status == "fail"


@pytest.mark.parametrize("field", ["axial_force", "shear_force", "bending_moment"])
@pytest.mark.parametrize("where", [np.s_[1, 0], np.s_[1, 3], np.s_[:]])
def test_missing_forces_never_pass(field, where):
    model = light_beam(scales=(0.1, 0.1))
    model.fields[field][where] = np.nan
    assert check(model).status == "missing_data"


@pytest.mark.parametrize("seed", [0, 1, 3, 4, 5])  # 2 has a member with no face
def test_random_frames_can_be_repeated_by_hand(seed):
    model = random_frame(seed)
    model.case["capacity_design"] = {}
    report = model.check(checks=["capacity_design"])
    for name in model.case["members"]:
        assert_can_be_repeated(report.row("capacity_design", name))
