"""`[durability.NAME]` with no results."""

import json
import math

import pytest

import postproc
from arithmetic import assert_can_be_repeated
from exposures import BARS, BASE, cracking

CRACK = {
    "width": "0.15 mm",
    "allowed_width": "0.3 mm",
    "shrinkage": 150e-6,
    "steel_stress": "120 MPa",
}
FROST = {"relative_modulus": "77 %", "climate": "severe", "saturated": True, "thickness": "0.7 m"}


def check(**keys):
    return postproc.check({"durability": {"x": BASE | keys}})


def rows(**keys):
    found = {row.check: row for row in check(**keys).checks}
    for row in found.values():
        # A rate near zero is a small difference of numbers printed to five digits.
        assert_can_be_repeated(row, absolute=2e-5)
        json.dumps(row.to_dict(), allow_nan=False)
    return found


def test_five_keys_give_chloride_and_carbonation():
    found = rows()
    assert set(found) == {"chloride", "carbonation"}
    row = found["chloride"]
    assert (row.target, row.status, row.unit, row.capacity) == ("x", "fail", "kg/m3", 1.2)
    assert row.details["C_d_kg_m3"] == pytest.approx(4.496, abs=5e-4)
    assert row.demand == pytest.approx(1.1 * 4.496, abs=1e-3)
    assert row.utilization == pytest.approx(row.demand / row.capacity)
    assert any("uncracked" in note for note in row.notes)


def test_carbonation():
    row = rows(water_cement=0.55)["carbonation"]
    assert row.details["y_d_mm"] == pytest.approx(19.75, abs=5e-3)
    assert (row.capacity, row.status) == (65, "pass")
    assert row.details["passing_cover_mm"] == 47  # 1.1 × 19.75 + 25 = 46.7
    inland = rows(water_cement=0.55, cover="30 mm", surface_chloride="none")
    assert set(inland) == {"carbonation"}
    year = 50 * (20 / (1.1 * 19.75)) ** 2
    assert inland["carbonation"].details["year_reached"] == pytest.approx(year, rel=1e-3)


def test_a_cover_within_the_remainder_fails():
    assert rows(cover="20 mm", water_cement=0.35)["carbonation"].status == "fail"


def test_a_blended_cement_needs_its_binder_ratio():
    found = rows(cement="fly_ash", water_cement=0.5)
    assert found["carbonation"].status == "missing_data"
    assert found["chloride"].details["D_p_cm2_per_year"] == pytest.approx(0.56234, rel=1e-4)
    assert rows(cement="fly_ash", carbonation={"water_binder": 0.6})["carbonation"].status == "pass"


@pytest.mark.parametrize(
    ("keys", "c_0"),
    [
        ({"surface_chloride": "splash"}, 13),
        ({"surface_chloride": "underground"}, 9),
        ({"surface_chloride": "coast", "coast": {"distance": "0.15 km", "height": "4 m"}}, 3),
        ({"surface_chloride": "coast", "coast": {"distance": "3 km"}}, 1.5),
    ],
)
def test_surface_chloride(keys, c_0):
    assert rows(**keys)["chloride"].details["C_0_kg_m3"] == c_0


def test_cracks_add_to_the_diffusion():
    found = rows(crack=CRACK, diffusion="100 mm2/year", gamma_c=1.3)
    # 1.3 × 1.2 × 1.0 + 3 × (0.0006 + 0.00015) × 0.5² × 200
    assert found["chloride"].details["D_d_cm2_per_year"] == pytest.approx(1.56 + 0.1125)
    assert found["crack_width"].utilization == 0.5
    assert rows(crack=CRACK | {"width": "0.31 mm"})["crack_width"].status == "fail"


def test_the_methods_against_a_plain_sum():
    d_d = 1.2 * 10 ** (-3.9 * 0.45**2 + 7.2 * 0.45 - 2.5)

    def summed(rate, per_year):
        chloride = [
            11.7 * math.erfc(4.5 / math.sqrt(d_d * max(n / per_year, 1e-9)))
            for n in range(50 * per_year + 1)
        ]
        rates = [rate(cl, n) if cl >= 1.2 else 0 for n, cl in enumerate(chloride)]
        return (sum(rates) - rates[-1] / 2) / per_year

    def first(cl, _):
        v_11 = 22 / 81000 * (-0.51 - 6.81 * cl + 44.97 * 0.2025 + 60.84 * cl * 0.2025)
        v_12 = (
            -0.14 + 2.04 - 0.6081 + 2.59 - 1 + 0.3445 - 4.574 + (-0.89 + 0.2 - 0.1505 + 1.31) * cl
        )
        return v_11 * max(v_12, 0) / (0.56528 + 1.2808 * cl)

    def fourth(cl, day):
        conductance = 10 ** (-1.216 + (-0.07744 + 0.0162 + 0.0148) * math.sqrt(day % 30))
        return 10 ** (33.1 * min(conductance, 0.04) + 0.457 * cl - 9.79 + 7.5)

    amounts = [
        summed(first, 1),
        summed(lambda cl, _: 78 / 90**0.5 * (0.578 * cl + 1.035 - 1.52), 1),
        summed(lambda cl, _: max(0.78 / 90**0.5 * (7.7 * cl + 22.635 - 40.6), 0), 1),
        summed(fourth, 365),
    ]
    found = rows(**cracking())
    assert set(found) == {"carbonation", "corrosion_1", "corrosion_2", "corrosion_3"}
    details = found["corrosion_2"].details
    assert [details[f"Q_{n}E_mg_cm2"] for n in (1, 2, 3, 4)] == pytest.approx(amounts, rel=1e-6)
    assert min(amounts) > 0
    assert found["corrosion_1"].demand == pytest.approx(1.1 * 1.3 * amounts[0])
    assert found["corrosion_2"].demand == pytest.approx(1.1 * 1.3 * max(amounts))
    assert found["corrosion_3"].capacity == pytest.approx(2.2206, rel=1e-4)  # 0.23 × 30^(2/3)


@pytest.mark.parametrize("name", ["chloride", "corrosion_1", "corrosion_2", "corrosion_3"])
def test_the_year_and_the_cover_are_where_the_status_turns(name):
    keys = {"cover": "30 mm", "water_cement": 0.55}
    keys |= {} if name == "chloride" else cracking(humidity="80 %", temperature="30 degC")
    row = rows(**keys)[name]
    cover = row.details["passing_cover_mm"]
    assert row.status == "fail"
    assert rows(**keys | {"cover": f"{cover} mm"})[name].status == "pass"
    assert rows(**keys | {"cover": f"{cover - 1} mm"})[name].status == "fail"
    keys["cover"] = f"{cover - 5} mm"
    year = rows(**keys)[name].details["year_reached"]
    assert rows(**keys, service_life=f"{math.floor(year)} year")[name].status == "pass"
    assert rows(**keys, service_life=f"{math.ceil(year)} year")[name].status == "fail"
    assert row.figures[0].marks[0].x == 50


def test_the_factors_of_method_3():
    usual, raised = (rows(**cracking(gamma_sigma=x))["corrosion_3"] for x in (1.0, 1.5))
    assert usual.utilization > 0
    assert raised.utilization == pytest.approx(1.5 * usual.utilization)
    weaker = rows(**cracking(), gamma_c=1.3)["corrosion_3"]
    assert weaker.capacity == pytest.approx(2.2206 / 1.3, rel=1e-4)


def test_only_the_chosen_methods_decide():
    report = check(**cracking(methods=[1]))
    assert report.verdict == "pass"
    assert report.checks[-1].details["utilization_method_2"] > 1
    assert check(**cracking()).verdict == "fail"


@pytest.mark.parametrize(
    ("bars", "equation"),
    [
        ({"bar_position": "corner", "simple_limit": True}, "6.5-24"),
        ({"simple_limit": True}, "6.5-23"),
        ({"simple_limit": True, "bar_spacing": "400 mm"}, "6.5-25"),
        ({"bar_spacing": "400 mm"}, "6.5-23"),
    ],
)
def test_the_limit_of_method_2(bars, equation):
    assert rows(**cracking(**bars))["corrosion_2"].clause == equation


def test_no_corrosion_below_the_threshold():
    found = rows(**cracking(), surface_chloride="0.9 kg/m3")
    assert [found[f"corrosion_{n}"].utilization for n in (1, 2, 3)] == [0, 0, 0]


def test_rust_as_thick_as_the_cover_fails():
    keys = {"cover": "10 mm", "surface_chloride": "splash", "service_life": "100 year"}
    assert rows(**cracking(), **keys)["corrosion_3"].status == "fail"


def test_freeze_thaw_is_inverted():
    row = rows(freeze_thaw=FROST)["freeze_thaw"]
    assert (row.status, row.utilization, row.capacity) == ("pass", 1, 77)  # 1.1 × 70
    thin = rows(freeze_thaw=FROST | {"thickness": "200 mm"}, gamma_c=1.3)["freeze_thaw"]
    assert thin.utilization == pytest.approx(1.1 * 85 / (77 / 1.3))


@pytest.mark.parametrize("keys", [{}, cracking()])
def test_a_life_above_100_years_is_out_of_range(keys):
    keys = keys | {"cover": "400 mm"}
    assert check(**keys, service_life="100 year").verdict == "pass"
    for row in rows(**keys, service_life="101 year").values():
        assert (row.status, row.utilization) == ("out_of_range", None)
        assert "100 years" in row.notes[0]


def test_what_is_eased_or_left_out_is_warned_of():
    report = check(
        gamma_i=1.0,
        carbonation=False,
        chloride_limit="2.4 kg/m3",
        corrosion=BARS | {"gamma_q": 1.0},
    )
    for word in ("x.gamma_i", "corrosion.gamma_q", "chloride_limit", "not used", "left out"):
        assert any(word in warning for warning in report.warnings), word


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"water_cement": 45}, "outside 0.2 to 0.9"),
        ({"cover": 90}, "no unit"),
        ({"cover": "90 m"}, "outside 5 to 500 mm"),
        ({"service_life": "50 s"}, "outside 1 to 1000 year"),
        ({"surface_chloride": "coast"}, "go together"),
        ({"surface_chloride": "sea"}, '"splash"'),
        ({"surface_chloride": "none", "carbonation": False}, "nothing to check"),
        ({"carbonation": {"water_binder": 0.4}}, "cannot be below"),
        ({"diffusion": "1 cm2"}, "cm2/year"),
        ({"limit_state": "no_cracking"}, "`corrosion` table"),
        ({"members": ["roof"]}, "unknown member 'roof'"),
        ({"crack": CRACK | {"stage": 1}}, "in one way"),
        (cracking(humidity=70), '"10 %" to "100 %"'),
        (cracking(temperature=15), "15 degC"),
        (cracking(rain_interval="2.5 day"), "whole number"),
        (cracking(bar_spacing="20 mm"), "overlap"),
        (cracking(rust_expansion=1, gamma_q2=1), "not swell"),
        (cracking(methods=[]), "too short"),
    ],
)
def test_bad_input_is_refused(keys, words):
    with pytest.raises(postproc.InputError, match=r"durability\.x") as error:
        check(**keys)
    assert words in str(error.value)


@pytest.mark.parametrize(
    ("air", "limit", "utilization", "status"),
    [
        ("5 %", 0.5, 0.9, "pass"),
        ("7 %", 0.45, 1, "pass"),
        ("4 %", 0.55, 1, "pass"),
        ("5 %", 0.4, 1.125, "fail"),
        ("3.2 %", 0.55, 1.25, "fail"),
        ("7.7 %", 0.55, 1.1, "fail"),
    ],
)
def test_freeze_thaw_by_the_mix(air, limit, utilization, status):
    row = rows(freeze_thaw_mix={"air": air, "water_cement_limit": limit})["freeze_thaw_mix"]
    assert (row.status, row.utilization) == (status, pytest.approx(utilization))


@pytest.mark.parametrize(("chloride", "status"), [(0, "pass"), (0.3, "pass"), (0.33, "fail")])
def test_chloride_in_the_mix_decides_where_none_comes_from_outside(chloride, status):
    row = rows(surface_chloride="none", mix_chloride=f"{chloride} kg/m3")["mix_chloride"]
    assert (row.status, row.utilization) == (status, pytest.approx(chloride / 0.3))


def test_chloride_in_the_mix_adds_to_that_from_outside():
    row = rows(mix_chloride="0.3 kg/m3")["chloride"]
    assert row.details["C_d_kg_m3"] == pytest.approx(4.496 + 0.3, abs=5e-4)


def test_own_coefficients_of_carbonation():
    # 1.15 * 1.1 * 1.6 * (-2 + 10 * 0.45) * √50
    row = rows(carbonation={"a": -2, "b": 10})["carbonation"]
    assert row.details["y_d_mm"] == pytest.approx(35.780, abs=1e-3)
    for keys, message in (({"a": -2}, "go together"), ({"a": -3.57, "b": 0.09}, "no carbonation")):
        with pytest.raises(postproc.InputError, match=message):
            check(carbonation=keys)
