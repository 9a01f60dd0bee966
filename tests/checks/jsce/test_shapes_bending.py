"""Bending of every shape, about one axis and two."""

import json
from pathlib import Path

import numpy as np
import pytest

from arithmetic import assert_can_be_repeated
from models import in_space, uniform_beam
from postproc.plugin import Section
from postproc_checks.jsce.bending.formulas import ultimate_moment
from postproc_checks.jsce.sections import cracked_strains, surface
from shapes import ELL, MATERIALS, PLAIN, SHAPES, TEE

PEER = json.loads((Path(__file__).parents[2] / "solvers/ultimate_moments.json").read_text())
ENDS = {"bars": "2-D16", "depth": "100 mm"}
WALL = MATERIALS | {"thickness": "4 m", "width": "200 mm", "top": ENDS, "bottom": ENDS}
WALL |= {"sides": {"bars": "11-D16", "depth": "50 mm"}}


def bent(section, compression, main, lateral):
    model = uniform_beam(compression, main, section)
    none = model.fields["shear_force"]
    model = in_space(model, bending_moment=none + lateral, shear_force=none)
    model.case["results"]["zero_fields"] += ["lateral_bending_moment", "lateral_shear_force"]
    return model


@pytest.mark.parametrize("name", PEER)
def test_ultimate_moments_agree_with_concreteproperties(name):
    section = Section(**SHAPES.get(name, WALL))
    angles, forces, main, lateral = np.transpose(PEER[name]) * [[1], [1e3], [1e6], [1e6]]
    both = main + 1j * lateral
    assert surface(section).moment(forces, both) == pytest.approx(np.abs(both), rel=0.01)
    for angle, face in ((0, "bottom"), (180, "top")) * (name != "wall"):
        own = angles == angle
        expected = np.abs(main[own])
        assert ultimate_moment(section, forces[own], face) == pytest.approx(expected, rel=0.003)


def test_the_neutral_axis_of_an_ell_is_not_that_of_its_moment():
    angle, force, main, lateral = PEER["ell"][9]
    plain = dict.fromkeys(("gamma_a", "gamma_c", "gamma_b"), 1)
    row = bent(ELL, force, main / 2, lateral / 2).row("bending", **plain)
    assert row.utilization == pytest.approx(0.5, rel=0.01)
    assert row.details["neutral_axis_deg"] == pytest.approx(-angle, abs=0.5)
    assert_can_be_repeated(row)


def test_a_column_in_tension_counts_every_bar():
    face, side = {"bars": "4-D29", "depth": "70 mm"}, {"bars": "3-D29", "depth": "70 mm"}
    column = PLAIN | {"width": "600 mm", "top": face, "bottom": face, "sides": side}
    row = bent(column, -400, 200.0, 100.0).row("bending")
    assert row.utilization == pytest.approx(0.42, abs=0.005)  # by concreteproperties
    assert row.demand / row.capacity == pytest.approx(row.utilization)
    assert len(row.figures) == 2
    pulled = bent(column, -400, 0.0, 0.0).row("bending")
    assert pulled.utilization == pytest.approx(1.05 * 1.3 * 400e3 / (6424 * 345), rel=1e-3)


@pytest.mark.parametrize("counted", ["", "top", "sides"])
def test_bars_given_as_areas_are_hardly_stronger_than_when_named(counted):
    named = {"top": "5-D25", "bottom": "3-D25", "sides": "4-D25"}
    true = PLAIN | {key: {"bars": bars, "depth": "80 mm"} for key, bars in named.items()}
    areas = {
        key: {"area": f"{506.7 * int(bars[0])} mm2", "depth": "80 mm"}
        for key, bars in named.items()
        if key != counted
    }
    ways, forces = np.exp(1j * np.arange(0, 6.3, 0.1)), np.array([[-5e5], [0], [4e6], [12e6]])
    least, exact = (surface(Section(**one)).moment(forces, ways) for one in (true | areas, true))
    assert (least < 1.012 * exact).all()


@pytest.mark.parametrize("field", ["axial_force", "lateral_bending_moment"])
def test_a_missing_force_neither_passes_nor_fails(field):
    model = bent(ELL, 100, 50.0, 50.0)
    model.fields[field][0, 2, 0] = np.nan
    assert model.row("bending").status == "missing_data"


def test_a_tee_by_hand():
    # T = 6 × 642.4 × 345 = 1329.8 kN. With no top bars, x = T/(0.8095 × 25.5 × 1500) = 42.95.
    bare = TEE | {"top": {"area": "0 mm2", "depth": "60 mm"}}
    row = uniform_beam(0, 500.0, bare).row("bending", gamma_c=1)
    assert row.details["M_u_kNm"] == pytest.approx(1329.8 * (0.80667 - 0.416 * 0.04295), rel=1e-3)
    assert_can_be_repeated(row)


@pytest.mark.parametrize(("axis", "moment"), [("centroid", 300), ("middle", 167.24)])
def test_moments_are_moved_to_the_centroid(axis, moment):
    # Compression at mid-depth lies 132.76 mm under the centroid, and so stretches the top.
    row = uniform_beam(1000, 300.0, TEE | {"axis": axis}).row("bending")
    assert row.details["M_kNm"] == pytest.approx(moment, rel=1e-4)


@pytest.mark.parametrize("name", SHAPES)
def test_every_shape_can_be_repeated_by_hand(name):
    assert_can_be_repeated(uniform_beam(800, -200.0, SHAPES[name]).row("bending"))


def test_a_cracked_tee_by_hand():
    # With n = 200/28 and no top bars: 1500 x²/2 = n 3854.4 (806.67 - x), so x = 154.69 mm.
    section = Section(**TEE | {"top": {"area": "0 mm2", "depth": "60 mm"}})
    top, bottom, _ = cracked_strains(section, 0.0, 300e6)
    assert 900 * top / (top - bottom) == pytest.approx(154.69, rel=1e-4)


def test_a_whole_circle_under_thrust_and_a_small_moment():
    # Uncracked: A = 785 398 + n 10 134, and I = 4.9087e10 + n 10 134 × 400²/2.
    n, section = 200 / 28, Section(**SHAPES["circle"])
    top, bottom, _ = cracked_strains(section, 5e6, 100e6)
    even, bending = 5e6 / (785398 + n * 10134), 100e6 * 500 / (4.9087e10 + n * 10134 * 8e4)
    assert [top * 28e3, bottom * 28e3] == pytest.approx([even + bending, even - bending], rel=1e-3)
