"""The paper's chain for a pier with no history."""

import math

import numpy as np
import pytest
import xlsxwriter

import postproc
from arithmetic import assert_can_be_repeated
from models import ROOT
from postproc_checks.damage import formulas
from postproc_checks.jsce.durability import formulas as durability

PIER_A = {
    "method": "pier",
    "weight": "7.36 MN",
    "yield_force": "3.85 MN",
    "yield_displacement": "37.5 mm",
    "ultimate_ductility": 9.4,
    "beta": 0.15,
    "response_factor": "type2",
}
SECTION = {"bar_diameter": "32 mm", "steel_ratio": "1 %", "steel": "345 MPa", "concrete": "24 MPa"}
RUST = SECTION | {"rate": "0.05 mm/year", "onset": "10 year"}
# After 40 years of it a bar is 28 mm across.
STRENGTH = (28 / 32) ** 2 * (1 - (28 / 32) ** 2 * 3.45 / 40.8) / (1 - 3.45 / 40.8)
CURVE = "acceleration (gal),annual probability\n"


def pier(**keys):
    return postproc.check({"damage": {"A": PIER_A | keys}}).checks[0]


def index_by_hand(gal, strength=1.0):
    ductility = ((2.5 * gal / 980.665 * 7.36 / (3.85 * strength)) ** 2 + 1) / 2
    return 1.15 * np.maximum(ductility - 1, 0) / 8.4


@pytest.fixture
def under(tmp_path):
    def check(text, period=None, encoding="utf-8", **keys):
        (tmp_path / "hazard.csv").write_text(text, encoding=encoding)
        hazard = {"path": str(tmp_path / "hazard.csv")} | ({"period": period} if period else {})
        return pier(hazard=hazard, service_life="50 year", **keys)

    return check


def test_pier_a_at_600_gal():
    row = pier(acceleration="600 gal")
    assert (row.details["ductility"], row.demand) == pytest.approx((4.775, 0.517), abs=5e-4)
    assert row.details["displacement_mm"] == pytest.approx(4.775 * 37.5, abs=0.02)
    assert (row.status, row.details["state"]) == ("fail", "severe")
    assert_can_be_repeated(row)


def test_an_elastic_pier_has_no_damage():
    row = pier(acceleration="300 gal", response_factor="type1")
    assert row.details["ductility"] == pytest.approx(1.4 * 300 / 980.665 * 7.36 / 3.85)
    assert (row.status, row.demand) == ("pass", 0)
    assert_can_be_repeated(row)


def test_onset_is_when_the_chloride_reaches_its_limit():
    diffusion = durability.diffusion_ordinary(0.55)
    assert diffusion == pytest.approx(10**0.28025)
    years = formulas.corrosion_onset(70, 3.0, diffusion)
    assert 1.3 * 3 * math.erfc(7 / (2 * math.sqrt(diffusion * years))) == pytest.approx(1.2)
    assert formulas.corrosion_onset(70, 0.9, diffusion) == math.inf
    metres = np.array([0, 100, 175, 250, 500, 1000])
    assert durability.surface_chloride(distance_m=metres) == pytest.approx(
        [9, 4.5, 3.75, 3, 2, 1.5]
    )


def test_corrosion_weakens_the_pier():
    row = pier(acceleration="450 gal", service_life="50 year", corrosion=RUST)
    assert row.details["strength_left"] == pytest.approx(STRENGTH)
    assert row.demand == pytest.approx(index_by_hand(450, STRENGTH))
    by_year = row.details["index_by_year"]
    assert by_year[:11] == pytest.approx([index_by_hand(450)] * 11)
    year = row.details["first_failing_year"]
    assert by_year[year - 1] <= 0.36 < by_year[year]
    assert_can_be_repeated(row)


def test_a_pier_with_no_bars_left_fails(under):
    row = under(CURVE + "10,0.5\n2000,1e-9\n", corrosion=RUST | {"rate": "1 mm/year"})
    assert (row.status, row.utilization) == ("fail", math.inf)
    assert_can_be_repeated(row)


def test_the_integral_against_a_monte_carlo_run(under):
    # P_1 = (40 gal / acceleration)^3, so a year's peak is 40 gal / U^(1/3).
    row = under(CURVE + "40,1\n400,1e-3\n4000,1e-6\n", corrosion=RUST)
    draws = np.random.default_rng(7).random((200_000, 50))
    peaks = np.minimum(40 / np.cbrt(draws.min(axis=1)), 4000)
    for key, strength in (("index", STRENGTH), ("index_without_corrosion", 1.0)):
        indices = index_by_hand(peaks, strength)
        error = indices.std() / math.sqrt(len(indices))
        assert abs(row.details[key] - indices.mean()) < 3 * error < 0.05 * indices.mean()


def test_a_catalogue_by_hand(under):
    text = "年,最大加速度 (Gal)\n1703,400\n1855,300\n1894,100\n1923,400\n"
    row = under(text, "400 year", "cp932")
    in_life = [1 - (1 - count / 400) ** 50 for count in (2, 3)]
    expected = in_life[0] * index_by_hand(400) + (in_life[1] - in_life[0]) * index_by_hand(300)
    assert (row.status, row.demand) == ("pass", pytest.approx(expected))
    assert row.details["monte_carlo"]["index"] == pytest.approx(expected, rel=0.02)
    assert_can_be_repeated(row)


@pytest.mark.parametrize(
    "head", ["acceleration (gal)\n", "Acceleration\npga\n(gal)\n", "最大加速度 (Gal)\r\n"]
)
def test_a_catalogue_of_one_column(under, head):
    row = under(head + "400\n100\n", "400 year")
    assert row.demand == pytest.approx((1 - (1 - 1 / 400) ** 50) * index_by_hand(400))


def test_a_workbook_of_one_column(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "quakes.xlsx") as book:
        book.add_worksheet().write_column("A1", ["acceleration (gal)", 400, 100])
    hazard = {"path": str(tmp_path / "quakes.xlsx"), "period": "400 year"}
    row = pier(hazard=hazard, service_life="50 year")
    assert row.demand == pytest.approx((1 - (1 - 1 / 400) ** 50) * index_by_hand(400))


def test_a_title_is_not_taken_for_one_column(under):
    row = under("Acceleration\nyear pga(gal)\n1703 400\n1894 100\n", "400 year")
    assert row.demand == pytest.approx((1 - (1 - 1 / 400) ** 50) * index_by_hand(400))


def test_return_periods_in_any_order(under):
    periods = under("pga (m/s2),return period (year)\n20,1e7\n1,25\n")
    assert periods.demand == pytest.approx(under(CURVE + "100,0.04\n2000,1e-7\n").demand)


@pytest.mark.parametrize(
    ("rows", "message"),
    [("300,0.003\n2000,1e-7\n", "starts at 300 gal"), ("50,0.1\n200,0.009\n", "ends too soon")],
)
def test_a_curve_that_does_not_cover_the_damage_never_passes(under, rows, message):
    row = under(CURVE + rows)
    assert row.status == "missing_data"
    assert message in row.notes[0]


def test_the_sample():
    report = postproc.check(ROOT / "sample_results" / "corroding_pier" / "case.toml")
    assert report.verdict == "pass"
    details = report.row("damage", "pier_A_illustrative").details
    simulated = details["monte_carlo"]
    assert abs(details["index"] - simulated["index"]) < 3 * simulated["standard_error"]
    assert details["index"] > 1.5 * details["index_without_corrosion"]
    for row in report.checks:
        assert_can_be_repeated(row)


@pytest.mark.parametrize(
    ("text", "period", "message"),
    [
        ("acceleration,annual probability\n100,0.1\n200,0.01\n", None, "needs a unit"),
        (CURVE + "100,0.1\n200,\n", None, "line 3.*empty"),
        (CURVE + "100,0.1\n200,0.2\n", None, "no likelier"),
        (CURVE + "100,10\n200,1\n", None, "at most 1"),
        (CURVE + "-100,0.1\n200,0.01\n", None, "above 0"),
        (CURVE, None, "fewer than two"),
        (CURVE + "100,0.1\n200,0.01\n", "400 year", "not a catalogue"),
        ("year,pga (gal)\n1900,100\n1950,200\n", None, "add `period`"),
        ("pga (gal),annual probability (%)\n100,1\n200,0.1\n", None, "plain numbers"),
        ("a,b\n1,2\n", None, "0 tables"),
    ],
)
def test_a_bad_hazard_file(under, text, period, message):
    with pytest.raises(postproc.InputError, match=f"hazard.csv.*{message}"):
        under(text, period)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "either `acceleration`"),
        ({"acceleration": "600 gal", "corrosion": RUST}, "`service_life` is missing"),
        ({"corrosion": RUST | {"rate": "0.05 mm"}}, "lacks its unit"),
        ({"corrosion": RUST | {"surface_chloride": "9 kg/m3"}}, "give one of"),
        ({"corrosion": RUST | {"coast_distance": "2 km"}}, "outside"),
        ({"service_life": "50 s"}, "whole number of years"),
    ],
)
def test_bad_input(keys, message):
    with pytest.raises(postproc.InputError, match=message):
        pier(**keys)


@pytest.mark.parametrize(("ending", "warnings"), [("0\n", 0), ("", 1)])
def test_a_catalogue_that_may_be_cut_off_is_warned_of(tmp_path, ending, warnings):
    (tmp_path / "hazard.csv").write_text(f"year,acceleration (gal)\n1900,100\n1950,60{ending}")
    hazard = {"path": str(tmp_path / "hazard.csv"), "period": "400 year"}
    case = {"damage": {"A": PIER_A | {"hazard": hazard, "service_life": "50 year"}}}
    found = postproc.check(case).warnings
    assert ["line 3 has no line end" in warning for warning in found] == [True] * warnings


@pytest.mark.parametrize(
    ("last", "verdict"),
    [("900\n", "fail"), ("900", "fail"), ("90", "incomplete"), ("90\n", "pass")],
)
def test_a_catalogue_that_may_be_cut_off_cannot_pass(tmp_path, last, verdict):
    (tmp_path / "hazard.csv").write_text(f"year,acceleration (gal)\n1900,100\n1950,{last}")
    hazard = {"path": str(tmp_path / "hazard.csv"), "period": "50 year"}
    case = {"damage": {"A": PIER_A | {"hazard": hazard, "service_life": "50 year"}}}
    assert postproc.check(case).verdict == verdict
