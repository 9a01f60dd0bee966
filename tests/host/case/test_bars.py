import math

import pytest

from postproc import InputError
from postproc.case.section import Section
from postproc.case.table import validated


def section(**keys):
    bars = {"bars": "D25@150", "depth": "100 mm"}
    usual = {"thickness": "800 mm", "width": "1.2 m", "concrete": "24 MPa", "steel": "SD345"}
    return validated(Section, {**usual, "top": bars, "bottom": bars, **keys}, "wall")


def top(bars, **keys):
    return {"top": {"bars": bars, "depth": "100 mm", **keys}}


@pytest.mark.parametrize("bars", ["D25@150", "Ｄ２５＠１５０", "d25 @ 15 cm", "D25ctc150"])
def test_bars_at_a_spacing_fill_the_width(bars):
    found = section(**top(bars)).top
    assert (found.area, found.diameter, found.spacing) == (pytest.approx(8 * 506.7), 25.4, 150)


@pytest.mark.parametrize("bars", ["6-D25", "6×D25", "D25-6本", "６－Ｄ２５"])
def test_bars_by_count(bars):
    found = section(**top(bars)).top
    assert (found.area, found.spacing) == (pytest.approx(3040.2), None)


@pytest.mark.parametrize("size", [10, 13, 16, 19, 22, 25, 29, 32, 35, 38, 41, 51])
def test_a_nominal_area_is_the_circle_of_its_diameter_to_four_digits(size):
    found = section(**top(f"1-D{size}")).top
    assert round(found.diameter) == size
    assert found.area == float(f"{math.pi / 4 * found.diameter**2:.4g}")


@pytest.mark.parametrize(("grade", "strength"), [("SD295A", 295), ("sd 390", 390), ("SR235", 235)])
def test_grades(grade, strength):
    assert section(steel=grade).steel == strength


@pytest.mark.parametrize(
    "stirrups",
    [
        {"bars": "D13@200", "legs": 4},
        {"bars": "4-D13@200"},
        {"bars": "D13@200", "leg_spacing": "300 mm"},
        {"bars": "D13", "spacing": "20 cm", "legs": 4},
    ],
)
def test_four_legs(stirrups):
    found = section(stirrups=stirrups).stirrups
    assert (found.area, found.spacing) == (pytest.approx(506.8), 200)


def test_side_bars_lie_across_the_thickness():
    stirrups = {"bars": "D13@200", "leg_spacing": "400 mm"}
    turned = section(sides={"bars": "D19@200", "depth": "80 mm", "stirrups": stirrups}).turned()
    assert (turned.top.area, turned.stirrups.area) == pytest.approx((1146, 253.4))
    assert (turned.bottom.diameter, turned.bottom.spacing) == (19.1, 200)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (top("D25"), "wall.top: give either the spacing"),
        (top("6-D25@150"), "give either"),
        (top("D25-150"), "does not name bars"),
        (top("D25@1 50"), "does not name bars"),
        (top("D24@150"), "unknown bar size 'D24'"),
        (top("D25@15"), "spacing in mm"),
        (top("D25@150", area="1 mm2"), "both `area` and `bars`"),
        (top("D25@150", depth="0.1 mm"), "stand out"),
        ({"top": {"depth": "100 mm"}}, "`area` is missing"),
        ({"top": {"area": "3380 mm2", "depth": "0.1 mm"}}, "0.1 mm deep. Check the unit"),
        ({"steel": "SD354"}, "Did you mean 'SD3"),
        ({"stirrups": {"bars": "D13@200"}}, "wall.stirrups: give the legs"),
        ({"stirrups": {"bars": "2-D13@200", "legs": 4}}, "in one way"),
        ({"stirrups": {"bars": "D13", "legs": 4}}, "`spacing` is missing"),
        ({"stirrups": {"bars": "D13@200", "legs": 4, "spacing": "100 mm"}}, "differs"),
        ({"stirrups": {"bars": "D13@200", "leg_spacing": "3 mm"}}, "do not fit"),
        ({"stirrups": {"area": "127 mm2", "spacing": "200 mm", "legs": 4}}, "all legs already"),
        ({"sides": {"bars": "D19@200", "depth": "700 mm"}}, "turned onto its `sides`"),
    ],
)
def test_nothing_is_assumed(keys, message):
    with pytest.raises(InputError, match=message):
        section(**keys)
