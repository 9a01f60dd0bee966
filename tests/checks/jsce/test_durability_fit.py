"""An exposure against the sections, and against the cracks that the static load opens.

By hand, for the WALL section: f_tk = 1.9137 MPa, G_F = 0.07830 N/mm and l_ch = 534.5 mm, so
f_bck = (1 + 1/(0.85 + 4.5 * 800/534.5)) * 0.55/0.8^(1/4) * f_tk = 1.2596 MPa. With a section
modulus of 0.10667 m³, it cracks under 134.4 kN m.
"""

import pytest

import postproc
from exposures import BASE, cracking
from models import WALL, beam, walls

MILD = BASE | {"surface_chloride": "1 kg/m3"}
CRACK = {"width": "0.1 mm", "allowed_width": "0.3 mm", "shrinkage": 0, "steel_stress": "100 MPa"}
FROST = {"relative_modulus": 0.9, "climate": "severe", "saturated": True, "thickness": "1 m"}
SHALLOW = {"area": "1000 mm2", "depth": "50 mm"}
THIN = WALL | {"thickness": "200 mm", "concrete": "21 MPa", "top": SHALLOW, "bottom": SHALLOW}


def durability(model, **exposures):
    case = model.case | {"durability": {name: MILD | keys for name, keys in exposures.items()}}
    return postproc.check(case, model.results(), checks=["durability"])


@pytest.mark.parametrize(
    ("keys", "evidence"),
    [
        ({}, "90 mm is more than the section of w0, w1 has, with bars at most 50 mm deep"),
        (cracking(concrete="24 MPa") | {"cover": "45 mm"}, "24 MPa, and the concrete of w0, w1"),
        ({"freeze_thaw": FROST, "cover": "45 mm"}, "counts w0, w1 as thin, at 200 mm"),
    ],
)
def test_an_exposure_that_names_no_members_must_fit_some(keys, evidence):
    (doubt,) = durability(walls([[0, 0]], sections=(THIN, THIN)), x=keys).doubts
    assert (doubt.code, doubt.target) == ("exposure_mismatch", "x")
    assert evidence in doubt.message
    mixed = walls([[0, 0]], sections=(WALL, THIN))
    report = durability(mixed, x=keys)
    assert (report.verdict, report.doubts) == ("pass", ())
    (warning,) = report.warnings
    assert "does not verify w1," in warning
    assert durability(mixed, x=keys, y={"cover": "45 mm"}).warnings == ()
    assert durability(mixed, x=keys | {"members": ["w0", "w1"]}).verdict == "incomplete"


def test_sections_count_with_no_members_and_no_results():
    for section, verdict in ((WALL, "pass"), (THIN, "incomplete")):
        case = {"sections": {"s": section}, "durability": {"x": MILD}}
        assert postproc.check(case).verdict == verdict


def loaded(sagging, hogging=0.0, scales=(1.0,), axial=0.0):
    """The moments at mid-span, and at the faces, which are at its ends."""
    load = (sagging + hogging) / 4.5
    return beam(
        faces=("0 mm", "0 mm"),
        scales=scales,
        axial_force=axial,
        shear_force=lambda x: load * (3 - x),
        bending_moment=lambda x: load * x * (6 - x) / 2 - hogging,
    )


@pytest.mark.parametrize("keys", [{}, {"members": ["beam"]}, {"crack": CRACK | {"width": "0 mm"}}])
@pytest.mark.parametrize(
    ("model", "stress"),
    [
        (loaded(133), None),
        (loaded(136), "1.27"),
        (loaded(0, 160), "1.5"),
        (loaded(160, axial=-200), None),
        (loaded(100, axial=400), "1.44"),
    ],
)
def test_a_member_that_the_static_load_cracks_is_not_taken_as_uncracked(model, stress, keys):
    report = durability(model, x=keys)
    assert report.row("chloride", "x").status == ("missing_data" if stress else "pass")
    assert [doubt.code for doubt in report.doubts] == ["cracked_cover"] * bool(stress)
    for doubt in report.doubts:
        assert "MPa of tension at its face, and cracks at 1.26 MPa" in doubt.message
        assert f"has {stress}" in doubt.message


@pytest.mark.parametrize("keys", [{"crack": CRACK}, {"surface_chloride": "none"}])
def test_no_doubt_where_nothing_is_taken_as_uncracked(keys):
    assert durability(loaded(400), x=keys).verdict == "pass"


@pytest.mark.parametrize(
    ("scales", "stages", "verdict"),
    [
        ((1, 3, 3), None, "pass"),
        ((1, 1, 3), {"static": 2, "shaking": 1}, "pass"),
        ((1, 2, 1), {"static": 2, "shaking": 1}, "incomplete"),
    ],
)
def test_cracks_from_the_shaking_do_not_count(scales, stages, verdict):
    model = loaded(100, scales=scales)
    model.extras = {"stages": stages} if stages else {}
    assert durability(model, x={}).verdict == verdict


@pytest.mark.parametrize(("sagging", "verdict"), [(100, "pass"), (200, "incomplete")])
def test_another_exposure_with_a_crack_accounts_for_one_face(sagging, verdict):
    assert durability(loaded(sagging, 300), outside={"crack": CRACK}, inside={}).verdict == verdict


@pytest.mark.parametrize(
    ("absent", "verdict"), [("shear_force", "incomplete"), ("bending_moment", "pass")]
)
def test_forces_are_used_as_far_as_the_results_have_them(absent, verdict):
    model = loaded(400)
    del model.fields[absent]
    assert durability(model, x={}).verdict == verdict
