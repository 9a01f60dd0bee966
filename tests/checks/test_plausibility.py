import pytest

import postproc
from models import SAMPLE, strained_beam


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
