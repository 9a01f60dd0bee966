import numpy as np
import pytest

import postproc
from arithmetic import assert_can_be_repeated
from models import NO_STIRRUPS, WALL, beam, zoned

CODES = ["en1998_3", "asce41", "aci318"]


def cantilever(scales=(0.0, 1.0), drift=0.02, section=WALL, curvatures=False):
    """4 m long and fixed at its start, under 250 kN at its tip and 500 kN of compression."""
    fields = {"shear_force": -250.0, "bending_moment": lambda x: 250 * (4 - x)}
    if curvatures:
        fields |= {"curvature": lambda x: 3 * drift / 16 * (4 - x), "axial_strain": 1e-3}
    model = beam(4.0, 4, ("0 mm", "free"), section, scales, **fields)
    model.fields["axial_force"] = np.full((len(scales), 4, 2), -500.0)
    x = model.points[:, 0]
    shape = np.column_stack([0 * x, drift * x**2 * (12 - x) / 32])
    model.fields["displacement"] = np.multiply.outer(scales, shape)
    model.case |= {"schema": 2, "asce41": {"members": ["beam"]}}
    model.case["results"]["duration"] = f"{model.times[-1]} s"
    return model


def codes(report):
    return {doubt.code for doubt in report.doubts}


def test_no_code_runs_without_its_table():
    model = cantilever(curvatures=True)
    del model.case["asce41"]
    assert [row.check for row in model.check().checks] == ["strain", "shear"]


@pytest.mark.parametrize(
    ("code", "unmet"), [("en1998_3", set()), ("asce41", set()), ("aci318", {"unverified_bending"})]
)
def test_a_code_alone(code, unmet):
    report = cantilever(drift=0.01).check(checks=[code])
    assert codes(report) == unmet
    assert report.verdict == ("incomplete" if unmet else "pass")


@pytest.mark.parametrize(
    ("code", "key", "levels"),
    [("en1998_3", "limit_state", ["DL", "SD", "NC"]), ("asce41", "level", ["IO", "LS", "CP"])],
)
def test_each_level_is_looser_than_the_last(code, key, levels):
    model = cantilever()
    rows = [model.row(code, members=["beam"], **{key: level}) for level in levels]
    assert rows[0].utilization > 1 > rows[2].utilization
    assert rows[1].utilization / rows[2].utilization == pytest.approx(
        4 / 3 if code == "en1998_3" else 1.4
    )
    for row in rows:
        assert_can_be_repeated(row)


def test_ductility_is_remembered_from_before_the_window():
    model = cantilever(scales=(0.0, 1.0, 1.0), drift=0.001)
    model.fields["displacement"][1] *= 100
    for steps in (1, 3):
        report = model.check(checks=CODES, window=(0.25, None), block_steps=steps)
        assert report.row("asce41_shear", "beam").details["k_nl"] == 0.7
        assert report.row("en1998_3_shear", "beam").details["mu_pl"] > 5
    model.fields["displacement"][1] = np.nan
    assert "record_not_whole" in codes(model.check(checks=CODES, window=(0.25, None)))


def test_a_later_compression_lowers_the_limit_of_an_earlier_rotation():
    model = cantilever(scales=(0.0, 1.0, 0.1))
    before = model.row("asce41", members=["beam"])
    model.fields["axial_force"][2] = -8000
    after = model.row("asce41", members=["beam"])
    assert (after.demand, after.details["n"]) == pytest.approx((before.demand, 8 / 19.2))
    assert after.utilization > 2 * before.utilization


def test_curvatures_alone_give_the_rotation_that_displacements_do():
    model = cantilever(curvatures=True)
    del model.fields["displacement"]
    assert model.row("en1998_3").demand == pytest.approx(0.02)


def test_the_way_that_a_member_runs_does_not_matter():
    model = cantilever(curvatures=True, section=WALL | {"bottom": WALL["top"]})
    rows = model.check(checks=CODES).checks
    model.case["members"]["beam"] |= {"start": [4, 0], "end": [0, 0], "faces": ["free", "0 mm"]}
    turned = model.check(checks=CODES).checks
    assert [r.utilization for r in turned] == pytest.approx([r.utilization for r in rows])


def hogging_beam(moment, **more):
    """Between fixed ends that do not move, so that its chord from end to end never turns."""
    forces = {
        "axial_force": -1.0,
        "shear_force": lambda x: moment * (1 - x / 3),
        "bending_moment": lambda x: moment * (-1 + x - x**2 / 6),
    }
    model = beam(elements=12, faces=("0 mm", "0 mm"), **forces | more)
    model.fields["displacement"] = np.zeros((1, 13, 2))
    model.case["results"]["zero_fields"] = ["displacement"]
    return model


def test_hinges_under_gravity_count_though_the_ends_stay_put():
    # 0.04/m over 0.5 m at each end, which the span between takes back. Lv = 1 m.
    bent = {"curvature": lambda x: np.where(abs(x - 3) > 2.5, -0.04, 0.008), "axial_strain": 1e-3}
    row = hogging_beam(700, **bent).row("en1998_3")
    assert row.demand == pytest.approx(0.04 * 0.5 * 0.75 - 0.008 * 0.5 * 0.25)
    assert "joint_rotation" in codes(hogging_beam(700).check(checks=["en1998_3"]))


def test_a_hinge_between_the_ends_is_doubted():
    weak = WALL | {"bottom": {"area": "1000 mm2", "depth": "100 mm"}}
    assert "inner_hinge" not in codes(hogging_beam(700).check(checks=["en1998_3"]))
    assert "inner_hinge" in codes(hogging_beam(700, section=weak).check(checks=["en1998_3"]))
    cut_off = zoned(cantilever(), (1, 4, weak))
    assert "inner_hinge" in codes(cut_off.check(checks=["en1998_3"]))


def test_a_joint_that_may_turn_is_doubted_without_curvatures():
    model = cantilever()
    model.points = np.vstack([model.points, [0, 3]])
    model.lines = np.vstack([model.lines, [0, 5]])
    model.fields = {k: np.concatenate([v, v[:, :1]], axis=1) for k, v in model.fields.items()}
    assert "joint_rotation" in codes(model.check(checks=["en1998_3"]))


@pytest.mark.parametrize("curvatures", [False, True])
def test_displacements_in_the_wrong_unit_are_doubted(curvatures):
    model = cantilever(curvatures=curvatures)
    model.fields["displacement"] /= 1000
    assert "displacements_too_small" in codes(model.check(checks=["en1998_3"]))


def test_the_weakest_zone_governs_shear():
    report = zoned(cantilever(), (2, 3.5, NO_STIRRUPS)).check(checks=CODES)
    for row in report.checks:
        assert row.details["zone_section"] == ("z0" if row.check.endswith("shear") else "s")
        assert_can_be_repeated(row)


def test_a_squat_member_is_capped_by_crushing():
    hoops = {"area": "3000 mm2", "spacing": "100 mm"}
    model = cantilever(section=WALL | {"thickness": "2 m", "stirrups": hoops})
    row = model.check(checks=["en1998_3"]).row("en1998_3_shear", "beam")
    assert row.capacity == pytest.approx(row.details["V_Rmax_kN"] / 1.15)
    assert_can_be_repeated(row)


@pytest.mark.parametrize(
    ("section", "outside"),
    [
        (NO_STIRRUPS, ["asce41_rotation"]),
        (
            WALL | {"thickness": "4.2 m"},
            ["en1998_3_rotation", "en1998_3_shear", "asce41_rotation", "asce41_shear"],
        ),
    ],
)
def test_what_a_formula_does_not_cover_is_out_of_range(section, outside):
    rows = cantilever(section=section).check(checks=CODES).checks
    assert [row.check for row in rows if row.status == "out_of_range"] == outside


def test_a_beam_is_no_column_until_it_is_listed():
    assert cantilever().row("asce41").status == "out_of_range"


def test_a_shear_of_the_wrong_sign_is_doubted():
    model = cantilever()
    model.fields["shear_force"] *= -1
    assert "shear_equilibrium" in codes(model.check(checks=["aci318"]))


def test_results_with_no_deformation_are_refused():
    model = cantilever()
    del model.fields["displacement"]
    with pytest.raises(postproc.InputError, match="displacement"):
        model.row("en1998_3")
