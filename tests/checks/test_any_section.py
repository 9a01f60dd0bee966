"""The other checks, on zones and on other shapes than a rectangle."""

import math

import numpy as np
import pytest

import postproc
from arithmetic import assert_can_be_repeated
from exposures import AGEING, BASE
from models import NO_STIRRUPS, WALL, beam, fixed_beam, in_space, uniform_beam, zoned
from postproc.plugin import Section
from postproc_checks.evidence.bounds import Bounds
from postproc_checks.jsce.shear.check import ShearCheck
from postproc_checks.prestress import formulas
from postproc_viz.model.geometry import surface_of
from shapes import BOX, CIRCLE, COLUMN, HOLLOW, SHAPES, TEE

# The wall's ultimate moments with no axial force, as test_capacity_design works them out.
HOGGING, SAGGING = 791.3, 621.3
TENDON = {
    "face": "bottom",
    "depth": "250 mm",
    "area": "1000 mm2",
    "tensile_strength": "1850 MPa",
    "yield_strength": "1570 MPa",
    "initial_stress": "1300 MPa",
    "effective_stress": "1000 MPa",
}
PRESTRESSED = {"tendons": [TENDON], "forces_include_prestress": False}
RUST = AGEING | {"ages": ["60 year"]}  # takes 5 mm off every diameter


def propped(**options):
    """Fixed at its start and pinned at its end, 6 m away, with no load between."""
    forces = {"shear_force": 50.0, "bending_moment": lambda x: 50 * (x - 6), "axial_force": 0.0}
    model = beam(**forces | options)
    model.case["results"]["zero_fields"] = ["axial_force"]
    return model


def codes(model, **options):
    return {doubt.code for doubt in model.check(**options).doubts}


def test_a_pinned_end_forms_no_hinge():
    row = propped().row("capacity_design", pinned={"beam": "end"})
    assert row.demand == pytest.approx(1.15 * HOGGING / 5.6, rel=3e-4)  # from the face to the pin
    assert row.status == "pass"
    assert_can_be_repeated(row)


def test_the_wrong_end_pinned_never_passes():
    row = propped().row("capacity_design", pinned={"beam": "start"})
    assert row.status == "missing_data"
    assert "reaches 300 kN m" in row.notes[0]
    for model, pinned in ((propped(faces=("free", "0 m")), "beam"), (propped(), "bean")):
        with pytest.raises(postproc.InputError, match=r"capacity_design\.pinned"):
            model.row("capacity_design", pinned={pinned: "end"})


def test_hinges_have_the_end_zones_and_the_capacity_is_each_zones():
    light = NO_STIRRUPS | {"top": {"area": "1000 mm2", "depth": "100 mm"}}
    row = zoned(propped(), (2, 4, light)).row("capacity_design")
    assert row.demand == pytest.approx(1.15 * (HOGGING + SAGGING) / 5.2, rel=5e-4)
    assert (row.status, row.details["V_sd_kN"]) == ("fail", 0)
    assert_can_be_repeated(row)


def test_a_prestressed_tee_by_hand():
    section = Section(**TEE | PRESTRESSED)
    # 1850 kN at 650 mm and 1329.8 kN at 806.67, on the flange.
    depth = (1850 * 650 + 1329.8 * 806.67) / 3179.8
    assert formulas.mechanical_ratio(section, "bottom") == pytest.approx(
        3179.8e3 / (1500 * depth * 30), rel=1e-4
    )
    assert formulas.mechanical_ratio(section, "top") == pytest.approx(2865 * 345 / (400 * 840 * 30))
    # With next to no steel: Z = 4.1761e10/582.76, and the tendon is 332.76 mm under the centroid.
    bare = {face: {"area": "0.001 mm2", "depth": "60 mm"} for face in ("top", "bottom")}
    slight = Section(**TEE | bare | PRESTRESSED | {"tendons": [TENDON | {"area": "10 mm2"}]})
    expected = (3 + (1e6 + 1e4) / 580e3) * 4.1761e10 / 582.76 + 1e4 * 332.76
    assert formulas.cracking_moment(slight, 1e6, "bottom", 3.0) == pytest.approx(expected, rel=1e-3)


def test_tendons_in_one_zone_only_are_checked_there():
    model = zoned(uniform_beam(0, 300.0, TEE), (2, 4, TEE | PRESTRESSED))
    alike = uniform_beam(0, 300.0, TEE | PRESTRESSED)
    model.case["prestress"] = alike.case["prestress"] = {}
    rows, expected = (one.check(checks=["prestress"]).checks for one in (model, alike))
    assert [row.utilization for row in rows] == pytest.approx([row.utilization for row in expected])
    assert {row.details["zone_section"] for row in rows} == {"z0"}
    for row in rows:
        assert_can_be_repeated(row)


def aged(model, check):
    case = model.case | {"ageing": {"salt": RUST}}
    return postproc.check(case, model.results(), checks=["ageing"]).row(f"ageing_{check}", "beam")


@pytest.mark.parametrize("check", ["shear", "bending"])
def test_a_ring_and_its_hoops_corrode(check):
    thinner = {
        "ring": {"area": f"{20 * 506.7 * (20.4 / 25.4) ** 2} mm2", "depth": "100 mm"},
        "stirrups": {"area": f"{397.2 * (10.9 / 15.9) ** 2} mm2", "spacing": "150 mm"},
    }
    row = aged(zoned(fixed_beam(section=CIRCLE | {"diameter": "2 m"}), (0, 3, CIRCLE)), check)
    expected = fixed_beam(section=CIRCLE | thinner).row(check).utilization
    assert (row.details["zone_section"], row.utilization) == ("z0", pytest.approx(expected, 3e-3))
    assert_can_be_repeated(row)


def test_each_layer_and_each_placed_bar_has_its_own_cover():
    def covers(section):
        layers = aged(fixed_beam(section=section), "bending").details["corrosion"]
        return {name: round(layer["cover_mm"], 1) for name, layer in layers.items()}

    # The second layer's end bars are 70 mm from the sides of the web.
    assert covers(TEE) == {"top": 50.5, "bottom": 55.7, "bottom_2": 55.7}
    assert covers(HOLLOW | {"bore": "700 mm"})["ring"] == 37.3
    assert covers(COLUMN) == {"bars": 45.7, "bars_2": 47.5}


def exposed(model, **keys):
    exposure = BASE | {"surface_chloride": "1 kg/m3", "members": ["beam"], "cover": "80 mm"}
    model.case["durability"] = {"x": exposure | keys}
    return codes(model, checks=["durability"])


def test_an_exposure_must_fit_every_zone():
    assert "exposure_mismatch" not in exposed(uniform_beam(500, 0.0, CIRCLE))
    assert "exposure_mismatch" in exposed(zoned(uniform_beam(500, 0.0, CIRCLE), (2, 3, COLUMN)))


@pytest.mark.parametrize(("moment", "cracks"), [(-180.0, False), (180.0, True)])
def test_a_tee_cracks_first_at_its_web(moment, cracks):
    # 180 kN m gives 1.37 MPa at the top and 2.51 at the bottom. It cracks at about 1.8.
    assert ("cracked_cover" in exposed(uniform_beam(0, moment, TEE), cover="45 mm")) == cracks


def test_reliability_takes_the_governing_zone_and_has_no_tests_of_a_circle():
    certain = {"cov": 0, "distribution": "normal", "bias": 1}
    table = {"limit_state": "jsce", "member": "beam", "target_index": 2.0, "samples": 2000}
    table |= {"concrete": certain, "steel": certain, "load": certain | {"cov": 0.2}}

    def row(model):
        case = model.case | {"reliability": {"r": table}}
        return postproc.check(case, model.results(), checks=["reliability"]).row("reliability", "r")

    weak = NO_STIRRUPS | {"concrete": "18 MPa"}
    index = row(fixed_beam(section=weak)).details["index"]
    assert row(zoned(fixed_beam(), (0, 3, weak))).details["index"] == pytest.approx(index)
    assert row(fixed_beam(section=CIRCLE)).status == "out_of_range"


def test_one_yield_point_does_not_serve_zones_of_other_bars():
    model = fixed_beam(axial_strain=-1e-5, curvature=lambda x: (-6 + 6 * x - x**2) / 1e4)
    point = {"yield_moment": "700 kN*m", "yield_curvature": "0.003 1/m"}
    point["method"] = "moment_curvature"
    model.case["damage"] = {"d": point | {"beta": 0.1, "ultimate_ductility": 8}}
    assert "one_yield_point" not in codes(zoned(model, (2, 4, NO_STIRRUPS)), checks=["damage"])
    assert "one_yield_point" in codes(zoned(model, (2, 4, TEE)), checks=["damage"])


def test_a_circles_bounds_are_its_own():
    own = Bounds.of(section := Section(**CIRCLE), section, True)
    assert own.first_moment == pytest.approx(1000**3 / 12, rel=1e-3)
    assert own.areas[0] + own.areas[1] + own.web == pytest.approx(20 * 506.7)


def elastic_circle(moment):
    """With no axial force, as a program that takes the whole concrete gives it."""
    strains = {"axial_strain": 0.0, "curvature": moment * 1e9 / 28e3 / 4.9087e10}
    return uniform_beam(0, moment, CIRCLE, scales=(0.5, 1.0), **strains)


@pytest.mark.parametrize(("moment", "doubted"), [(1300.0, False), (1700.0, True)])
def test_an_elastic_circle_is_doubted_beyond_its_own_strength(moment, doubted):
    # Its ultimate moment is 1346 kN m, by concreteproperties.
    assert ("beyond_strength" in codes(elastic_circle(moment))) == doubted


def test_an_elastic_moment_is_compared_with_each_zone():
    few = CIRCLE | {"ring": {"bars": "8-D25", "depth": "100 mm"}}
    assert "beyond_strength" in codes(zoned(elastic_circle(1300.0), (2, 3, few)))


def test_a_hogging_tee_in_tension_is_not_taken_for_a_shortened_one():
    # Mid-depth shortens by 133 mm times the curvature, while the centroid lengthens.
    fields = {"axial_strain": 100e3 / 28e3 / 580e3, "curvature": -300e9 / 28e3 / 4.1761e10}
    assert not codes(uniform_beam(-100, -300.0, TEE, scales=(0.5, 1), **fields))


@pytest.mark.parametrize(
    ("section", "modulus"), [(CIRCLE, math.pi * 1e9 / 16), (BOX, 2 * 1800 * 800 * 200)]
)
@pytest.mark.parametrize("share", [0.95, 1.05])
def test_torsion_cracks_each_shape_at_its_own_torque(section, modulus, share):
    torque = share * modulus * 0.23 * 30 ** (2 / 3) / 1e6
    model = fixed_beam(section=section, torsion=torque)
    model = in_space(model, **{f: model.fields[f] / 9 for f in ("shear_force", "bending_moment")})
    assert ("torsion" in codes(model, checks=["shear"])) == (share > 1)


def test_a_check_that_knows_only_rectangles_is_refused_others(monkeypatch):
    monkeypatch.setattr(ShearCheck, "takes_any_section", False)
    for model in (fixed_beam(section=CIRCLE), zoned(fixed_beam(), (2, 3, NO_STIRRUPS))):
        with pytest.raises(postproc.InputError, match="takes only one rectangle"):
            model.row("shear")


@pytest.mark.parametrize("name", SHAPES)
def test_the_drawn_surface_encloses_each_zones_concrete(name):
    model = zoned(fixed_beam(section=SHAPES[name]), (0, 2.5, WALL))
    surface = surface_of(model.check(checks=["shear"]))
    a, b, c, d = surface.vertices[surface.faces].swapaxes(0, 1)
    volume = (a * (np.cross(b, c) + np.cross(c, d))).sum() / 6
    expected = 2500 * 800e3 + 3500 * Section(**SHAPES[name]).area
    assert volume == pytest.approx(expected, rel=0.01)  # a circle is drawn with 24 sides
