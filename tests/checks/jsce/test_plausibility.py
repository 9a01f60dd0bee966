import pytest

import postproc
from models import SAMPLE, strained_beam, walls


@pytest.mark.parametrize(
    ("factors", "words"),
    [
        ({"axial_force": 1e3, "shear_force": 1e3, "bending_moment": 1e3}, "results.force_unit"),
        ({"axial_force": 1e-3, "shear_force": 1e-3, "bending_moment": 1e-3}, "results.force_unit"),
        ({"axial_strain": 1e6, "curvature": 1e6}, "percent or microstrain"),
        ({"axial_strain": 1e-3, "curvature": 1e-3}, "never exceeds"),
        ({"curvature": 1e-3}, "far from what the moment would cause"),
        ({"curvature": -1}, "against the curvature's"),
        ({"shear_force": -1, "bending_moment": -1}, "against the curvature's"),
    ],
)
def test_a_wrong_unit_or_sign_is_warned_of(factors, words):
    model = strained_beam()
    assert model.check().warnings == ()
    for name, factor in factors.items():
        model.fields[name] *= factor
    assert any(words in warning for warning in model.check().warnings)


def test_real_yielding_is_not_warned_of_but_a_hundred_times_as_much_is():
    case = postproc.read_case(SAMPLE / "case.toml")
    assert postproc.check(case).warnings == ()
    case["results"]["units"] = {"curvature": "1/cm"}
    assert "percent or microstrain" in postproc.check(case).warnings[0]


AGEING = {"rate": "0.04 mm/year", "onset": "10 year", "ages": ["20 year"]}
AGEING |= {"bar_diameter": "25 mm", "stirrup_diameter": "16 mm"}


@pytest.mark.parametrize(
    ("check", "table"), [("bending", {}), ("capacity_design", {}), ("ageing", {"all": AGEING})]
)
def test_each_check_of_forces_warns_of_their_unit_and_all_together_once(check, table):
    model = strained_beam()
    model.case[check] = table
    assert model.check().warnings == ()
    model.case["results"]["force_unit"] = "N"
    (warning,) = model.check(checks=[check]).warnings
    assert "results.force_unit" in warning
    assert model.check().warnings == (warning,)


def test_prestress_warns_of_the_unit_of_forces():
    case = postproc.read_case(SAMPLE.parent / "prestressed_frame" / "moderate.toml")
    case["results"]["force_unit"] = "N"
    assert "results.force_unit" in " ".join(postproc.check(case, checks=["prestress"]).warnings)


def test_bending_alone_warns_of_a_moment_against_its_curvature():
    model = strained_beam()
    model.fields["curvature"] *= -1
    assert "against the curvature's" in model.check(checks=["bending"]).warnings[0]


@pytest.mark.parametrize("unit", ["mm", "km"])
def test_displacements_in_another_unit_than_the_coordinates(unit):
    model = walls([[0.06, 0.06]])
    assert model.check(checks=["drift"]).warnings == ()
    model.case["results"]["units"] = {"displacement": unit}
    assert "largest drift angle" in model.check(checks=["drift"]).warnings[0]
