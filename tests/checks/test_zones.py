"""Zones along a member, in each check."""

from dataclasses import replace

import numpy as np
import pytest

import postproc
from arithmetic import assert_can_be_repeated
from models import NO_STIRRUPS, ROOT, WALL, beam, fixed_beam, random_frame, walls, zoned
from postproc.plugin import Doubt
from postproc_checks.jsce.bending import members as bending

THIN = WALL | {"thickness": "500 mm"}


@pytest.mark.parametrize("elements", [1, 5, 6])
def test_a_zone_keeps_the_whole_span_and_is_checked_at_its_nearest_point(elements):
    # The inner span runs from 1268 to 3000, and its check section is at 2134.
    row = zoned(fixed_beam(elements=elements), (2.4, 3.5, NO_STIRRUPS)).row("shear")
    assert row.details["zone_section"] == "s"
    row = zoned(fixed_beam(elements=elements), (1.3, 1.9, NO_STIRRUPS)).row("shear")
    terms = row.details
    assert (terms["section_mm"], terms["V_kN"]) == pytest.approx((1900, 220))
    assert (terms["a_mm"], terms["V_sd_kN"]) == pytest.approx((1732.05, 0))
    assert terms["zone_mm"] == [1300, 1900]
    assert_can_be_repeated(row)


@pytest.mark.parametrize("method", ["equivalent_span", "ordinary"])
def test_no_zone_is_checked_within_half_a_thickness_of_a_face(method):
    whole = fixed_beam().row("shear", method=method).utilization
    near = zoned(fixed_beam(), (0, 0.75, NO_STIRRUPS)).row("shear", method=method)
    assert near.utilization == pytest.approx(whole)
    past = zoned(fixed_beam(), (0, 0.81, NO_STIRRUPS)).row("shear", method=method)
    assert past.details["zone_section"] == "z0"
    assert 800 <= past.details["section_mm"] <= 810


def test_the_ordinary_method_finds_the_end_of_the_stirrups():
    row = zoned(fixed_beam(), (1.75, 4.2, NO_STIRRUPS)).row("shear", method="ordinary")
    assert (row.details["section_mm"], row.details["V_kN"]) == pytest.approx((1750, 250))


@pytest.mark.parametrize("seed", range(6))
def test_zones_that_hardly_differ_never_lower_a_result(seed):
    model = random_frame(seed)
    model.case |= {"bending": {}, "shear": {"method": ["equivalent_span", "ordinary"][seed % 2]}}
    alike = model.case["sections"]["s"] | {"aggregate_size": "25 mm"}
    cuts = np.sort(np.random.default_rng(seed).uniform(0.1, 3.4, 2))
    cut = zoned(zoned(model, (*cuts, alike), member="roof"), (*cuts, alike), member="left")
    for whole, row in zip(model.check().checks, cut.check().checks, strict=True):
        if row.check == "shear" and not seed % 2:  # a zone adds check sections
            assert row.utilization >= whole.utilization * (1 - 1e-9)
        else:
            assert row.utilization == pytest.approx(whole.utilization, rel=1e-6)


def test_bars_that_yield_in_one_zone_raise_the_factors_in_all():
    strains = {"axial_strain": lambda x: 0.002 * ((x > 2) & (x < 3)), "curvature": 1e-5}
    model = fixed_beam(section=WALL | {"steel": "490 MPa"}, **strains)
    assert not model.row("shear").details["high_cyclic_stress"]
    row = zoned(model, (2.2, 2.6, WALL)).row("shear")
    assert (row.details["zone_section"], row.details["high_cyclic_stress"]) == ("s", True)


def test_bending_is_checked_where_the_bars_stop():
    few = WALL | {"top": {"area": "200 mm2", "depth": "100 mm"}}
    row = zoned(fixed_beam(axial_force=-1.0), (0.7, 5, few)).row("bending")
    assert (row.details["section_mm"], row.details["M_kNm"]) == pytest.approx((700, -229))
    assert row.status == "fail"
    assert_can_be_repeated(row)


def test_strain_is_at_each_zones_own_faces_and_over_its_own_thickness():
    model = beam(
        section=THIN, elements=1, axial_strain=-1e-4, curvature=lambda x: 0.012 - 0.002 * x
    )
    row = zoned(model, (1.5, 6, WALL)).row("strain")
    # At 1.9 m, the middle of the first whole window in the thick zone, the curvature is 0.0082.
    assert row.details["window_mm"] == pytest.approx([1500, 2300])
    assert row.details["mean_strain"] == pytest.approx(1e-4 + 0.4 * 0.0082)


def test_the_drift_limit_is_that_of_the_worst_zone():
    sway = [[0.01, 0.01]]
    for other in (THIN, WALL | {"steel": "295 MPa"}):
        each = [walls(sway, sections=(one, one)).row("drift").capacity for one in (WALL, other)]
        row = zoned(walls(sway), (2, 3, other), member="w1").row("drift")
        assert row.capacity == pytest.approx(min(each))


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({}, "pass"),
        ({"doubts": [Doubt("other_axis", "It bends sideways.")]}, "missing_data"),
        ({"in_range": False}, "out_of_range"),
        ({"scale": np.nan}, "missing_data"),
        (None, "missing_data"),  # no result at one step
    ],
)
def test_a_zone_that_does_not_govern_can_still_rule_out_a_pass(monkeypatch, change, status):
    class Spoiled(bending.MemberBending):
        def evaluate(self, block):
            found = super().evaluate(block)
            if change is None and self._member.zone.name == "z0":
                found[0] = np.nan
            return found

        def conclude(self, worst, record_is_sound):
            outcome = super().conclude(worst, record_is_sound)
            return replace(outcome, **change or {}) if self._member.zone.name == "z0" else outcome

    monkeypatch.setattr(bending, "MemberBending", Spoiled)
    for scale, expected in ((1, status), (3, "fail")):
        model = zoned(fixed_beam(scales=(0.5, scale)), (1.1, 1.5, NO_STIRRUPS))
        assert model.row("bending").status == expected


def test_an_unknown_section_of_a_zone_is_named():
    model = zoned(fixed_beam(), (1, 2, THIN))
    model.case["members"]["beam"]["zones"][0]["section"] = "z9"
    with pytest.raises(postproc.InputError, match=r"beam\.zones.*z9"):
        model.check()


def test_zones_of_plane_elements_may_differ_only_in_their_steel():
    case = postproc.read_case(ROOT / "sample_results" / "plane_wall" / "case.toml")
    whole = postproc.check(case)
    [(name, member)] = case["members"].items()
    own = case["sections"][member["section"]]
    case["sections"]["bare"] = {key: value for key, value in own.items() if key != "stirrups"}
    member["zones"] = [{"from": "1 m", "to": "end", "section": "bare"}]
    report = postproc.check(case)
    assert not report.doubts
    assert report.row("strain", name).utilization == pytest.approx(
        whole.row("strain", name).utilization
    )
    terms = report.row("shear", name).details
    assert (terms["zone_section"], terms["V_sd_kN"]) == ("bare", 0)
    case["sections"]["bare"]["thickness"] = "350 mm"
    with pytest.raises(postproc.InputError, match="cut as one rectangle"):
        postproc.check(case)
