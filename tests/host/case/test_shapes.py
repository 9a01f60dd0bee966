"""Shapes, layers, placed bars and zones, against hand calculation."""

import math

import pytest

from postproc import units
from postproc.case.section import Section
from postproc.case.table import validated
from postproc.case.zones import ZoneTable, zones_along
from postproc.errors import CaseError
from shapes import BOX, CIRCLE, COLUMN, ELL, GIRDER, HOLLOW, PLAIN, TEE


@pytest.mark.parametrize(
    ("keys", "area", "centroid", "inertia"),
    [
        (CIRCLE, math.pi * 500**2, 0, math.pi * 1000**4 / 64),
        (HOLLOW, math.pi * (500**2 - 300**2), 0, math.pi * (1000**4 - 600**4) / 64),
        # 300 000 mm2 at 350 above mid-depth, and 280 000 at 100 below
        (TEE, 580e3, 132.759, 1e9 + 300e3 * 217.241**2 + 400 * 700**3 / 12 + 280e3 * 232.759**2),
        (GIRDER, 400e3, 0, (600 * 1200**3 - 400 * 800**3) / 12),
        (BOX, 1.04e6, 0, (2000 * 1000**3 - 1600 * 600**3) / 12),
        # 800 x 300 at 250 below mid-depth, and 300 x 500 at 150 above
        (ELL, 390e3, -96.154, 1.8e9 + 240e3 * 153.846**2 + 3.125e9 + 150e3 * 246.154**2),
    ],
)
def test_outlines(keys, area, centroid, inertia):
    section = Section(**keys)
    found = section.area, section.centroid, section.inertia
    assert found == pytest.approx((area, centroid, inertia), rel=5e-4)


@pytest.mark.parametrize(
    ("keys", "face", "web"),
    [
        (CIRCLE, "top", (886.2, 886.2, 803.2, 5 * 506.7)),
        (HOLLOW, "bottom", (294.8, 886.2, 803.2, 5 * 506.7)),
        (TEE, "bottom", (400, 900, 900 - (4 * 70 + 2 * 140) / 6, 6 * 642.4)),
        (TEE, "top", (400, 900, 840, 10 * 286.5)),
        (GIRDER, "top", (200, 1200, 1120, 4 * 506.7)),
        (BOX, "top", (400, 1000, 920, 10 * 506.7)),
        (COLUMN, "top", (400, 600, 540, 2 * 642.4)),
    ],
)
def test_the_rectangle_that_stands_for_a_shape_in_shear(keys, face, web):
    assert Section(**keys).in_shear(face)[:4] == pytest.approx(web, rel=2e-4)


def test_a_turned_section_has_its_right_hand_face_on_top():
    turned = Section(**ELL).turned()  # the long leg points up, and the short one left
    assert turned.centroid == pytest.approx(-96.154, rel=1e-4)
    assert turned.outline.chords(300).tolist() == [[100, 400]]
    assert Section(**GIRDER).turned().in_shear("top").width == pytest.approx(400)
    assert Section(**COLUMN).turned().in_shear("top")[:4] == pytest.approx((600, 400, 340, 1671.8))


def test_a_corner_bar_counts_once():
    face, side = {"bars": "4-D29", "depth": "70 mm"}, {"bars": "3-D29", "depth": "70 mm"}
    places = Section(**PLAIN | {"top": face, "bottom": face, "sides": side}).places
    assert places.areas == pytest.approx([642.4] * 10)


def test_a_copy_forgets_what_followed_from_the_old_keys():
    section = Section(**COLUMN)
    assert section.model_copy(update={"bars": section.bars[:1]}).places.areas.sum() == 4 * 642.4


@pytest.mark.parametrize(
    ("bars", "area"),
    [
        ("6-#8", 6 * 0.79 * 645.16),
        ("6#8", 6 * 0.79 * 645.16),
        ('#5@6"', 1000 / 152.4 * 0.31 * 645.16),
        ("4Ø25", 1963.5),
        ("Φ20@125", 2513.3),
    ],
)
def test_us_and_metric_names(bars, area):
    keys = {"top": {"bars": bars, "depth": "2.5 in"}, "concrete": "4000 psi", "steel": "Grade 60"}
    section = Section(**PLAIN | keys)
    found = section.top.area, section.top.depth, section.concrete, section.steel
    assert found == pytest.approx((area, 63.5, 27.579, 413.69), rel=1e-4)


def test_us_units_of_the_results():
    assert units.unit_size("kip", "force") == pytest.approx(4448.222)
    assert units.field_unit_size("kip*in", 1, 1) == pytest.approx(4448.222 * 25.4)
    assert units.field_unit_size("1/in", 0, -1) == pytest.approx(1 / 25.4)
    assert units.quantity("2 kip*ft", "moment") == pytest.approx(2 * 4448.222 * 304.8)


NEW_BARS = {"bars": "D16@300", "legs": 3, "steel": "SD345"}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (CIRCLE | {"width": "1 m"}, "takes no `width`"),
        (PLAIN | {"diameter": "1 m"}, "takes no `diameter`"),
        (CIRCLE | {"shape": "oval"}, "is not a choice"),
        (CIRCLE | {"shape": "hollow_circle"}, "`bore` is missing"),
        (CIRCLE | {"ring": None}, "neither face has bars"),
        (HOLLOW | {"bore": "900 mm"}, "the ring lies 100 mm deep"),
        (HOLLOW | {"bore": "1 m"}, "`bore` is not less"),
        (TEE | {"flange": "2 m"}, "flanges fill"),
        (TEE | {"top": []}, "too short"),
        (TEE | {"top": [TEE["top"], {"bars": "2-D19"}]}, "top, item 2: `depth` is missing"),
        (TEE | {"top": [TEE["top"], {"bars": "2-D19", "depth": "500 mm"}]}, "past the middle"),
        (TEE | {"sides": {"bars": "2-D19", "depth": "50 mm"}}, "only a rectangle"),
        (TEE | {"axis": [0, 1], "length_unit": "m"}, "`axis` lies outside"),
        (TEE | {"axis": "top"}, 'write "centroid"'),
        (BOX | {"web": "1 m"}, "two webs fill"),
        (ELL | {"corners": [[0, 0], [800, 800], [800, 0], [0, 800]]}, "crosses itself"),
        (ELL | {"bars": [{"bars": "D25", "at": [[600, 600]]}]}, "not in the concrete"),
        (ELL | {"bars": [{"bars": "2-D25", "at": [[60, 60]]}]}, "only its size"),
        ({k: v for k, v in COLUMN.items() if k != "length_unit"}, "`length_unit` is missing"),
        (COLUMN | {"length_unit": "mm"}, "in one spot"),
        (COLUMN | {"top": PLAIN["top"]}, "one of the two ways"),
        (PLAIN | {"top": {"bars": "#3@12", "depth": "2 in"}}, "unit of its spacing"),
        (PLAIN | {"sides": {"stirrups": CIRCLE["stirrups"]}}, "`sides` has no bars"),
        (PLAIN | {"bent_bars": {"bars": "2-D25@600", "angle": "45 deg"}}, "no `stirrups`"),
        (PLAIN | {"post_installed": NEW_BARS}, "give either"),
        (PLAIN | {"post_installed": NEW_BARS | {"anchorage": "80 cm"}}, "too long"),
        (PLAIN | {"post_installed": NEW_BARS | {"effectiveness": 1}}, "at most 0.9"),
    ],
)
def test_refusals(keys, words):
    with pytest.raises(CaseError, match=words):
        validated(Section, keys, "sections.s")


def zones(*given):
    sections = {"a": Section(**PLAIN), "same": Section(**PLAIN), "b": Section(**TEE)}
    keys = "from", "to", "section"
    tables = [validated(ZoneTable, dict(zip(keys, one, strict=True))) for one in given]
    return [zone[:3] for zone in zones_along(5000.0, tables, "a", sections, "zones")]


def test_zones_fill_the_length_and_equal_neighbours_are_one():
    found = zones(("4 m", "5.002 m", "b"), ("start", "1 m", "b"), ("2 m", "3 m", "same"))
    assert found == [(0, 1000, "b"), (1000, 4000, "a"), (4000, 5000, "b")]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ([("0 m", "2 m", "b"), ("1 m", "end", "b")], "overlap"),
        ([("4 m", "6 m", "b")], "does not fit"),
        ([("2 m", "1 m", "b")], "does not fit"),
        ([("0 m", "2 mm", "b")], "does not fit"),
    ],
)
def test_zones_that_do_not_fit(given, words):
    with pytest.raises(CaseError, match=words):
        zones(*given)
