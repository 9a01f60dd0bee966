import numpy as np
import pytest

import postproc
from models import SAMPLE, strained_beam, walls, warnings_of

NEEDS = [
    ("strain", "axial_strain"),
    ("strain", "curvature"),
    ("shear", "axial_force"),
    ("shear", "shear_force"),
    ("shear", "bending_moment"),
    ("drift", "displacement"),
    ("drift", "axial_force"),
]


def passing(check):
    model = walls([[0.01, 0.01]] * 3) if check == "drift" else strained_beam()
    assert model.check(checks=[check]).verdict == "pass"
    return model


@pytest.mark.parametrize(("check", "field"), NEEDS)
@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf, 9.97e36])
def test_one_value_that_is_not_a_number(check, field, value):
    model = passing(check)
    model.fields[field][2, 2, 1] = value
    report = model.check(checks=[check])
    (row,) = report.checks
    assert (report.exit_code, row.status, row.utilization) == (3, "missing_data", None)
    assert f"{field} is missing or not a number, first at" in row.notes[0]
    assert " 3, time 0.3" in row.notes[0]


@pytest.mark.parametrize(("check", "field"), NEEDS)
@pytest.mark.parametrize("value", [0.0, np.nan])
def test_a_field_with_nothing_in_it(check, field, value):
    model = passing(check)
    model.fields[field][:] = value
    report = model.check(checks=[check])
    assert report.verdict == "incomplete"
    assert report.checks[0].notes[0].startswith(field)
    assert "INCOMPLETE" in str(report)


def test_zeros_on_one_member_alone():
    model = passing("drift")
    model.fields["displacement"][:, 3:] = 0
    assert model.check(checks=["drift"]).verdict == "incomplete"


def test_zeros_that_are_declared_true():
    model = strained_beam(axial_force=0.0)
    model.case["results"]["zero_fields"] = ["axial_force"]
    assert model.check().verdict == "pass"


def test_a_masked_value_is_missing():
    model = passing("strain")
    model.fields["curvature"] = np.ma.masked_less(model.fields["curvature"], -5e-4)
    assert model.row("strain").status == "missing_data"


@pytest.mark.parametrize(("check", "field"), [NEEDS[0], NEEDS[2]])
def test_a_failure_stands_beside_missing_data(check, field):
    model = strained_beam(scales=(100, 1))
    model.fields[field][1] = np.nan
    report = model.check(checks=[check])
    assert (report.exit_code, report.checks[0].complete) == (1, False)
    assert "Not fully checked: 1 of 1" in str(report)


def test_nothing_to_check():
    model = strained_beam()
    model.case["members"] = {}
    report = model.check()
    assert (report.exit_code, report.checks) == (3, ())
    assert "nothing to check" in report.incomplete[0]


def test_a_check_that_is_asked_for_and_has_no_target():
    model = strained_beam()
    assert model.check(checks=["shear", "drift"]).verdict == "incomplete"
    model.case["drift"] = {"limit": "flat"}
    assert model.check().verdict == "incomplete"


def test_a_record_with_steps_missing():
    model = strained_beam()
    results = model.results()
    results.gaps.append("A step is missing.")
    report = postproc.check(model.case, results)
    assert {row.status for row in report.checks} == {"missing_data"}
    assert "Doubt record_gap: A step is missing." in str(report)


@pytest.mark.parametrize("block_steps", [1, None])
def test_an_element_that_holds_only_zeros_is_warned_of(block_steps):
    model = strained_beam(elements=[0, 0.4, 2, 4, 5.6, 6], scales=(1, 0.5, 0))
    for name in ("axial_strain", "curvature"):
        model.fields[name][:, [0, 4]] = 0  # rigid zones
    model.fields["curvature"][:, 2] = 0  # its axial strain shows that it was recorded
    assert warnings_of(model.check(checks=["strain"], block_steps=block_steps)) == ()
    model.fields["axial_strain"][:, 2] = 0
    (warning,) = warnings_of(model.check(checks=["strain"], block_steps=block_steps))
    assert warning.startswith("beam: elements 3 hold only zeros")


def test_arrays_whose_clock_skips_are_warned_of():
    model = strained_beam(scales=[1] * 6)
    model.times = np.array([0.1, 0.2, 0.3, 0.5, 0.6, 0.7])
    assert "jump from 0.3 to 0.5 s" in warnings_of(model.check())[0]
    model.case["results"]["uneven_steps"] = True
    assert warnings_of(model.check()) == ()


def test_a_member_that_runs_through_a_joint_is_warned_of():
    case = postproc.read_case(SAMPLE / "case.toml")
    members = case["members"]
    members["roof"] = {**members.pop("left_roof"), "end": members.pop("right_roof")["end"]}
    (warning,) = warnings_of(postproc.check(case))
    assert warning.startswith("roof runs through its joint with middle_wall")


def test_a_whole_thickness_typed_for_a_face_is_doubted():
    case = postproc.read_case(SAMPLE / "case.toml")
    case["members"]["left_roof"]["faces"] = ["400 mm", "450 mm"]  # the walls are 700 and 450 mm
    (doubt,) = postproc.check(case).doubts
    assert doubt.message.startswith("left_roof: `faces` gives 450 mm at its end")
    assert (doubt.code, "reaches 225 mm" in doubt.message) == ("face_too_far", True)


@pytest.mark.parametrize(("limit", "warned"), [("1/90", False), ("1/50", True)])
def test_a_drift_limit_above_the_manuals_is_warned_of(limit, warned):
    # The formula gives this box about 1/70.
    case = postproc.read_case(SAMPLE / "case.toml") | {"drift": {"limit": limit}}
    expected = ("drift.limit is above both limits that the manual gives box.",) * warned
    assert warnings_of(postproc.check(case)) == expected
