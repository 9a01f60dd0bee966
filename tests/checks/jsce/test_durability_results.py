"""Durability beside results: the steel stress from a stage, and the link to the seismic limits."""

import math

import numpy as np
import pytest

import postproc
from arithmetic import assert_can_be_repeated
from exposures import BASE, cracking
from models import ROOT, WALL, beam, strained_beam
from postproc.engine.plan import make_plan
from postproc.plugin import LiveCheck, Section, Stage
from postproc_checks.jsce.durability.static_stress import bar_stresses

ONE_FACE = WALL | {"top": {"area": "0 mm2", "depth": "100 mm"}}
CRACK = {"width": "0.1 mm", "allowed_width": "0.3 mm", "shrinkage": 0, "stage": "static"}


def loaded(scales=(0.5, 1.0, 3.0), load=40):
    """One simply supported element, whose moment is 4.5 × `load` at mid-span and 0 at its ends."""
    model = beam(
        elements=1,
        section=ONE_FACE,
        scales=scales,
        axial_force=0.0,
        shear_force=lambda x: load * (3 - x),
        bending_moment=lambda x: load * x * (6 - x) / 2,
    )
    model.extras["stages"] = {"static": 2, "shaking": 1}
    model.case["results"]["zero_fields"] = ["axial_force"]
    return model


def chloride(model, **keys):
    exposure = BASE | {"surface_chloride": "1 kg/m3", "members": ["beam"], "crack": CRACK} | keys
    case = model.case | {"durability": {"x": exposure}}
    row = postproc.check(case, model.results(), checks=["durability"]).checks[-1]
    assert_can_be_repeated(row)
    return row


def test_steel_stress_is_that_of_the_cracked_section_at_the_end_of_the_stage():
    n_p = 200 / 25 * 2570 / (1000 * 700)
    k = math.sqrt(2 * n_p + n_p**2) - n_p
    stress = 180e6 / (2570 * (1 - k / 3) * 700)
    row = chloride(loaded())
    assert row.status == "pass"
    assert row.details["steel_stress_MPa"] == pytest.approx(stress, rel=1e-5)
    assert row.details["w_over_l"] == pytest.approx(3 * stress / 200e3, rel=1e-5)
    first = chloride(loaded(), crack=CRACK | {"step": "first"})
    assert first.details["steel_stress_MPa"] == pytest.approx(stress / 2, rel=1e-5)


def test_bar_stresses_invert_a_sum_over_fibres():
    section, y = Section.model_validate(WALL), np.linspace(-399.9, 399.9, 4000)
    angles = np.linspace(0, 2 * np.pi, 73)[:, None]
    mean, slope = 1e-4 * np.cos(angles), 1e-4 * np.sin(angles) / 200
    levels, areas = np.array([-300, 300]), np.array([3380, 2570])
    concrete = 25e3 * np.minimum(mean + slope * y, 0) * 1000 * 0.2
    bars = 200e3 * (mean + slope * levels)
    axial, moment = concrete.sum(axis=1) + bars @ areas, concrete @ y + bars @ (areas * levels)
    assert bar_stresses(section, -axial, moment) == pytest.approx(bars, abs=0.02)


def test_yielded_bars_are_out_of_range():
    assert chloride(loaded(load=200)).status == "out_of_range"


@pytest.mark.parametrize("keys", [{}, cracking()])
@pytest.mark.parametrize("value", [np.nan, 0.0])
def test_missing_forces_never_pass(value, keys):
    model = loaded()
    model.fields["bending_moment"][:] = value
    row = chloride(model, **keys)
    assert (row.status, row.utilization, row.demand) == ("missing_data", None, None)


def test_a_record_with_a_gap_gives_no_steel_stress():
    model = loaded()
    exposure = BASE | {"surface_chloride": "1 kg/m3", "members": ["beam"], "crack": CRACK}
    results = model.results()
    results.gaps.append("A step is missing.")
    report = postproc.check(
        model.case | {"durability": {"x": exposure}}, results, checks=["durability"]
    )
    assert report.row("chloride", "x").status == "missing_data"


def test_an_absent_field_or_stage_is_refused():
    with pytest.raises(postproc.InputError, match="unknown stage 'gravity'"):
        chloride(loaded(), crack=CRACK | {"stage": "gravity"})
    model = loaded()
    del model.fields["axial_force"]
    with pytest.raises(postproc.InputError, match="durability check needs the field 'axial_force'"):
        chloride(model)


def test_a_stage_that_was_still_growing_never_passes():
    model = loaded()
    model.case["durability"] = {"x": BASE | {"members": ["beam"], "crack": CRACK}}
    model.case["select"] = {"checks": ["durability"]}
    results = model.results()
    results.stages = (Stage("static", range(1)),)
    live = LiveCheck(model.case, results)
    results.stages = (Stage("static", range(3)),)
    assert live.advance().checks[-1].status == "missing_data"


def test_a_cover_deeper_than_the_bars_never_passes():
    assert chloride(loaded(), cover="120 mm").status == "missing_data"


@pytest.mark.parametrize(
    ("keys", "limit"),
    [({}, 0.01), (cracking(), 0.008), (cracking() | {"members": ["beam"]}, 0.008)],
)
def test_allowing_corrosion_lowers_the_strain_limit(keys, limit):
    model = strained_beam()
    model.case["durability"] = {"x": BASE | keys}
    row = model.check(checks=["strain"]).checks[0]
    assert row.capacity == pytest.approx(limit)
    assert any("0.8" in note for note in row.notes) == bool(keys)


def test_regions_are_reduced_when_named_or_when_nothing_is():
    def reduced(**keys):
        case = {"regions": {"a": {}, "b": {}}, "durability": {"x": BASE | cracking() | keys}}
        return [name for name, table in make_plan(case).case.regions.items() if table.may_corrode]

    assert reduced() == ["a", "b"]
    assert reduced(regions=["b"]) == ["b"]


def test_the_coastal_culvert():
    report = postproc.check(ROOT / "sample_results" / "coastal_culvert" / "case.toml")
    rows = {(row.check, row.target): row for row in report.checks}
    assert report.verdict == "pass"
    assert rows["strain", "left_wall"].capacity == pytest.approx(0.008)
    assert rows["strain", "middle_wall"].capacity == pytest.approx(0.01)
    assert rows["drift", "box"].details["limit_flat"] == pytest.approx(0.008)
    assert rows["corrosion_2", "outside"].details["year_corrosion_starts"] < 45
    for (_, target), row in rows.items():
        if target in ("inside", "outside"):
            assert_can_be_repeated(row)


@pytest.mark.parametrize(
    ("bottom", "cover", "status"),
    [
        ({"area": "2570 mm2"}, "100 mm", "missing_data"),
        ({"bars": "D22@150"}, "95 mm", "missing_data"),
        ({"bars": "D22@150"}, "89 mm", "pass"),
    ],
)
def test_the_depth_of_the_bars_is_not_their_cover(bottom, cover, status):
    model = loaded()
    model.case["sections"]["s"]["bottom"] = {**bottom, "depth": "100 mm"}
    assert chloride(model, cover=cover).status == status


def test_shears_of_the_wrong_sign_give_no_steel_stress():
    model = loaded(load=40)
    model.fields["bending_moment"][..., 1] = -200
    row = chloride(model)
    assert row.status == "missing_data"
    assert "sign" in row.notes[0]


def test_an_exposure_that_flatters_its_members_never_passes():
    frost = {"relative_modulus": 0.8, "climate": "severe", "saturated": True, "thickness": "1 m"}
    exposure = BASE | cracking() | {"surface_chloride": "1 kg/m3", "cover": "60 mm"}
    model = strained_beam(section=WALL | {"thickness": "200 mm"}, scales=(0.01,))
    model.case["sections"]["s"]["top"]["depth"] = "50 mm"
    model.case["durability"] = {"x": exposure | {"members": ["beam"], "freeze_thaw": frost}}
    report = model.check(checks=["durability"])
    doubted = [row.check for row in report.checks if row.status != "pass"]
    assert doubted == ["corrosion_3", "freeze_thaw"]  # 30 MPa for 24, and 1 m for 200 mm
    assert any("one face of beam" in warning for warning in report.warnings)


def test_a_rate_that_the_fit_turns_to_zero_is_noted():
    # 60.84 × 0.3² - 6.81 is negative, so Eq. 6.5-13 falls as the chloride rises.
    keys = {"water_cement": 0.3, "cover": "10 mm", "surface_chloride": "splash"}
    report = postproc.check({"durability": {"x": BASE | cracking(methods=[1]) | keys}})
    assert any("method 1 alone" in note for note in report.row("corrosion_1", "x").notes)
