"""Shear and bending at an age, against the same checks of a section made thinner by hand."""

import math

import numpy as np
import pytest

import postproc
from arithmetic import assert_can_be_repeated
from exposures import AGEING
from models import ROOT, WALL, beam, fixed_beam, on_its_side, walls

RUST = AGEING | {"ages": ["30 year", "100 year"]}


def aged(model, others=(), block_steps=None, **changes):
    table = {key: value for key, value in (RUST | changes).items() if value is not None}
    case = {**model.case, **dict(others), "ageing": {"salt": table}}
    return postproc.check(case, model.results(), checks=["ageing"], block_steps=block_steps)


def by_hand(model, check, age, **settings):
    model, loss = model.copy(), 0.1 * max(age - 10, 0)
    for name, area, diameter in (("top", 3380, 25), ("bottom", 2570, 25), ("stirrups", 397, 13)):
        model.case["sections"]["s"][name]["area"] = f"{area * (1 - loss / diameter) ** 2} mm2"
    return model.row(check, **settings)


def cantilever():
    """Step 0 governs in shear when new, and step 1, in tension, leans on the stirrups."""
    forces = {"shear_force": 100.0, "bending_moment": lambda x: 100 * (x - 2.4)}
    model = beam(2.4, faces=("400 mm", "free"), scales=(3.0, 1.6), axial_force=1.0, **forces)
    model.fields["axial_force"][0], model.fields["axial_force"][1] = -600, 500
    return model


@pytest.mark.parametrize("check", ["shear", "bending"])
@pytest.mark.parametrize("block_steps", [1, None])
def test_each_age_and_the_year_of_failure(check, block_steps):
    model = cantilever()
    row = aged(model, block_steps=block_steps).row(f"ageing_{check}", "beam")
    expected = [by_hand(model, check, age).utilization for age in (0, 30, 100)]
    assert row.details["utilization_by_age"] == pytest.approx(expected)
    assert (row.status, row.utilization) == ("fail", pytest.approx(expected[-1]))
    year = row.details["first_failing_year"]
    assert [by_hand(model, check, age).status for age in (year - 1, year)] == ["pass", "fail"]
    assert f"year {year}" in row.notes[0]
    assert "not recomputed" in row.notes[1]
    assert_can_be_repeated(row)


def test_a_member_that_lasts():
    report = aged(fixed_beam(scales=(0.3,)))
    assert report.verdict == "pass"
    assert report.row("ageing_shear", "beam").details["first_failing_year"] is None


def test_a_member_that_fails_when_new():
    row = aged(fixed_beam(scales=(3.0,))).row("ageing_shear", "beam")
    assert row.details["first_failing_year"] == 0


def test_bars_that_yield_on_both_faces_count_at_every_age():
    model = fixed_beam(scales=(1, 1), axial_strain=-1e-6, curvature=0.01)
    model.fields["curvature"][1] *= -1
    by_age = aged(model).row("ageing_shear", "beam").details["utilization_by_age"]
    assert by_age[0] == pytest.approx(454.9 / 934.9, rel=1e-3)
    old = by_hand(model, "shear", 100, high_cyclic_stress="always")
    assert by_age[-1] == pytest.approx(old.utilization)


def test_no_steel_left_fails():
    report = aged(fixed_beam(scales=(0.3,), axial_force=10.0), rate="1 mm/year")
    for check in ("ageing_shear", "ageing_bending"):
        assert report.row(check, "beam").status == "fail"


def test_named_bars_corrode_from_their_own_cover():
    named = {
        "top": {"bars": "D25@150", "depth": "100 mm"},
        "bottom": {"bars": "D25@150", "depth": "120 mm"},
        "stirrups": {"bars": "D13@200", "legs": 3},
    }
    chloride = {"onset": None, "surface_chloride": "9 kg/m3", "water_cement": 0.45}
    report = aged(fixed_beam(section=WALL | named), bar_diameter=None, **chloride)
    row = report.row("ageing_shear", "beam")
    layers = row.details["corrosion"]
    assert [x["cover_mm"] for x in layers.values()] == pytest.approx([87.3, 107.3, 74.6])
    diffusion = 10 ** (-3.9 * 0.45**2 + 7.2 * 0.45 - 2.5)
    for layer in layers.values():
        depth = layer["cover_mm"] / 10 / (2 * math.sqrt(diffusion * layer["onset_year"]))
        assert 1.3 * 9 * math.erfc(depth) == pytest.approx(1.2)
    assert_can_be_repeated(row)


def test_the_lateral_plane_corrodes_too():
    model = fixed_beam()
    flat = aged(model).row("ageing_shear", "beam").utilization
    row = aged(on_its_side(model)).row("ageing_shear", "beam")
    other = row.details["other_plane"]["utilization"]
    assert row.details["plane"] == "lateral"
    assert row.utilization == pytest.approx(math.hypot(flat, other))
    assert_can_be_repeated(row)


@pytest.mark.parametrize(
    ("changes", "factors"),
    [
        ({}, [0.8, 0.8]),
        ({"members": ["w1"]}, [1, 0.8]),
        ({"onset": "100 year"}, [1, 1]),
        ({"bar_diameter": None}, [0.8, 0.8]),
        # 1.3 C0 stays below 1.2 kg/m3 in the first, and passes it within 10 years in the second.
        ({"onset": None, "surface_chloride": "0.9 kg/m3", "water_cement": 0.55}, [1, 1]),
        ({"onset": None, "surface_chloride": "13 kg/m3", "water_cement": 0.55}, [0.8, 0.8]),
    ],
)
def test_bars_that_corrode_lower_the_strain_and_drift_limits(changes, factors):
    model = walls([[0.01, 0.01]])
    model.fields |= dict.fromkeys(("axial_strain", "curvature"), model.fields["axial_force"] / 2e7)
    model.case["ageing"] = {"a": {key: value for key, value in (RUST | changes).items() if value}}
    *strains, drift = model.check(checks=["strain", "drift"]).checks
    assert [row.capacity for row in strains] == pytest.approx(np.multiply(factors, 0.01))
    assert drift.capacity == pytest.approx(0.013672 * factors[1], rel=1e-4)


def test_missing_forces_never_pass():
    model = fixed_beam(scales=(0.3, 0.2))
    model.fields["bending_moment"][1, 2] = np.nan
    assert {row.status for row in aged(model).checks} == {"missing_data"}


@pytest.mark.parametrize(
    ("check", "settings"),
    [("shear", {"gamma_i": 1.2}), ("shear", {"method": "ordinary"}), ("bending", {"gamma_b": 1.2})],
)
def test_the_checks_own_settings_are_never_dropped(check, settings):
    model = cantilever()
    (row,) = aged(model, {check: settings}, checks=[check]).checks
    assert row.utilization == pytest.approx(by_hand(model, check, 100, **settings).utilization)


@pytest.mark.parametrize("sample", ["culvert", "plane_wall"])
def test_a_solvers_results(sample):
    case = postproc.read_case(ROOT / "sample_results" / sample / "case.toml")
    name = list(case["members"])[-1]
    case["ageing"] = {"salt": RUST | {"members": [name]}}
    case["bending"] = {}
    report = postproc.check(case)
    for check in ("shear", "bending"):
        row = report.row(f"ageing_{check}", name)
        assert row.complete
        assert row.utilization > 1.1 * report.row(check, name).utilization


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stirrup_diameter": None}, "Add stirrup_diameter"),
        ({"ages": None}, "`ages` is missing"),
        ({"ages": [50]}, "has no unit"),
        ({"onset": None}, "give one of"),
        ({"members": ["bean"]}, "Did you mean"),
        ({"bar_diameter": "80 mm", "stirrup_diameter": "80 mm"}, "no cover"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(postproc.InputError, match=message):
        aged(fixed_beam(), **changes)
