"""`init` on real OpenSees runs. What is expected is what fibre_models.py builds."""

import shutil
import subprocess
import sys
from copy import deepcopy
from pathlib import Path

import h5py
import pytest

import postproc
from command import command
from needs import need_opensees

STRENGTHS = {"concrete": "30 MPa", "steel": "345 MPa"}


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    need_opensees()
    folder = tmp_path_factory.mktemp("fibre_models")
    script = Path(__file__).with_name("fibre_models.py")
    done = subprocess.run([sys.executable, script, folder], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture(scope="module")
def init(runs):
    written = {}

    def case_of(name, results="r.h5", units=("m", "kN")):
        if (key := (name, results, units)) not in written:
            path = runs / name / f"{len(written)}.toml"
            flags = ["--length-unit", units[0], "--force-unit", units[1]] if units else []
            done = command("init", runs / name / results, "-o", path, *flags)
            assert done.exit_code == 0, done.stderr
            written[key] = postproc.read_case(path)
        return deepcopy(written[key])

    return case_of


def member_at(case, *start_and_end):
    (found,) = (m for m in case["members"].values() if (*m["start"], *m["end"]) == start_and_end)
    return found, case["sections"][found["section"]]


def mismatches(case):
    report = postproc.check(case, checks=["shear"])
    return {one.target for one in report.doubts if one.code == "section_mismatch"}


def layer(count):
    return {"bars": f"{count}-D25", "depth": "60 mm"}


@pytest.mark.parametrize(
    "name",
    [
        "two_storeys",
        "column_on_a_held_pile",
        "pier_on_soil",
        "plane_girders",
        "space_girders",
        "building",
        "rigid_zones",
    ],
)
def test_the_case_runs_as_written_and_raises_no_doubt(init, name):
    report = postproc.check(init(name))
    assert not report.doubts
    assert not [warning for warning in report.warnings if "taken as a support" in warning]
    assert {row.status for row in report.checks if row.check != "drift"} == {"pass"}


def test_kips_and_inches_with_an_elastic_girder(init):
    case = init("kip_portal", units=("in", "kip"))
    bars = [
        {"area": "1.8 in2", "at": [[0, 10.5], [0, -10.5]]},
        {"area": "1.2 in2", "at": [[0, 0]]},
    ]
    sizes = {"length_unit": "in", "thickness": "24 in", "width": "15 in"}
    assert case["sections"]["section_1"] == sizes | {
        "concrete": "5 ksi",
        "steel": "60 ksi",
        "bars": bars,
    }
    assert case["sections"]["elastic"]["thickness"] == ""


def test_a_wrong_unit_is_told_at_once(runs, tmp_path):
    flags = "--length-unit", "m", "--force-unit", "N"
    done = command("init", runs / "two_storeys/r.h5", "-o", tmp_path / "c.toml", *flags)
    assert "--force-unit not the model's" in " ".join(done.stderr.split())


@pytest.mark.parametrize("results", ["r.h5", "xml"])
def test_beams_lie_the_right_way_up_with_their_zones_and_free_ends(init, results):
    case = init("two_storeys", results)
    hogging = {"thickness": "600 mm", "width": "400 mm", "top": layer(5), "bottom": layer(2)}
    for ends in ((0, 3.5, 6, 3.5), (0, 7, 6, 7), (6, 7, 8, 7)):
        assert member_at(case, *ends)[1] == hogging | STRENGTHS
    zones = [{"from": "1.5 m", "to": "4.5 m", "section": "section_4"}]
    assert member_at(case, 0, 7, 6, 7)[0]["zones"] == zones
    assert member_at(case, 6, 7, 8, 7)[0]["faces"] == ["auto", "free"]
    assert member_at(case, 0, 0, 0, 3.5)[0]["faces"] == ["0 mm", "auto"]
    assert (len(case["members"]), len(case["sections"])) == (7, 3)  # and none for the truss


def test_without_units_like_sections_are_still_shared(init):
    case = init("two_storeys", units=())
    assert (len(case["sections"]), case["sections"]["section_2"]["thickness"]) == (3, "")


def test_a_truss_is_no_wall_even_with_only_displacements(runs, tmp_path):
    case = tmp_path / "given.toml"
    files = [(runs / "rigid_zones/xml" / name).as_posix() for name in ("model.json", "disp.xml")]
    case.write_text(f"[results]\npath = {files}")
    assert command("init", case, "-o", tmp_path / "c.toml").exit_code == 0
    assert len(postproc.read_case(tmp_path / "c.toml")["members"]) == 6


@pytest.mark.parametrize("results", ["r.h5", "xml"])
def test_a_support_ends_a_member_and_a_pile_is_no_storey(init, results):
    case = init("column_on_a_held_pile", results)
    rings = [{"bars": "12-D25", "depth": "100 mm"}, {"bars": "8-D25", "depth": "200 mm"}]
    pile = {"shape": "circle", "diameter": "900 mm", "ring": rings}
    assert member_at(case, 0, -2.4, 0, 0)[1] == pile | STRENGTHS
    ((wall,),) = (storey["walls"] for storey in case["storeys"].values())
    assert case["members"][wall] is member_at(case, 0, 0, 0, 3.6)[0]
    assert case["members"][wall]["faces"] == ["0 mm", "free"]


@pytest.mark.parametrize(
    ("name", "lower", "upper"),
    [("column_on_a_held_pile", "wall_1", "wall_2"), ("building", "column_1", "column_6")],
)
def test_a_wall_typed_through_a_support_or_a_rigid_floor_is_doubted(init, name, lower, upper):
    case = init(name)
    case["members"][upper]["start"] = case["members"].pop(lower)["start"]
    case["storeys"] = {"whole": {"walls": [upper]}}
    report = postproc.check(case, checks=["drift"])
    assert ("wall_through_floor", upper) in {(one.code, one.target) for one in report.doubts}


def test_soil_springs_cut_no_span(init):
    case = init("pier_on_soil")
    member, shaft = member_at(case, 0, 0, -12, 0, 0, 8)
    (zone,) = member["zones"]
    assert (member["faces"], zone["from"], "storeys" in case) == (["free"] * 2, "12 m", False)
    assert (shaft["diameter"], shaft["ring"]) == ("1800 mm", {"bars": "32-D25", "depth": "150 mm"})
    pier = case["sections"][zone["section"]]
    assert (pier["shape"], pier["diameter"], pier["bore"]) == ("hollow_circle", "1500 mm", "800 mm")


@pytest.mark.parametrize("name", ["plane_girders", "space_girders"])
def test_tees_and_boxes(init, name):
    case, z = init(name), (0,) * (name == "space_girders")
    tee, box = (member_at(case, 6, y, *z, 12, y, *z)[1] for y in (5, 10))
    keys = "shape", "thickness", "width", "web", "flange"
    assert [tee[key] for key in keys] == ["tee", "900 mm", "1500 mm", "400 mm", "200 mm"]
    shape, web = ("box", "300 mm") if z else ("i", "600 mm")
    assert [box[key] for key in keys] == [shape, "1200 mm", "2000 mm", web, "200 mm"]
    assert (box["bottom_flange"], box["axis"]) == ("250 mm", [0, 600])


def test_a_ledge_is_on_its_own_side(init):
    # Looking along +x with z up, +y is on the left.
    member, ledge = member_at(init("space_girders"), 0, 15, 0, 6, 15, 0)
    corners = {(-300, -300), (300, -300), (300, 300), (0, 300), (0, -100), (-300, -100)}
    assert (member["top"], set(map(tuple, ledge["corners"]))) == ([0, 0, 1], corners)
    assert ledge["bars"][0]["at"] == [[150, 240], [-240, -240], [240, -240]]


@pytest.mark.parametrize("name", ["building", "elastic_building"])
def test_a_building_needs_two_sections_and_its_girders_run_past_their_joists(init, name):
    case = init(name)
    assert (len(case["members"]), len(case["sections"])) == (20, 2)
    assert [len(storey["walls"]) for storey in case["storeys"].values()] == [5, 5]
    girder, section = member_at(case, 0, 3, 0, 6, 3, 0)
    assert (girder["top"], section["thickness"]) == ([0, 1, 0], "700 mm" * (name == "building"))


def test_rigid_links_give_the_faces_and_hinges_their_zones(init):
    case = init("rigid_zones")
    beam = member_at(case, 0, 3.5, 6, 3.5)[0]
    assert beam["faces"] == ["0.3 m", "0.3 m"]
    assert beam["zones"] == [{"from": "3 m", "to": "end", "section": "section_3"}]
    assert member_at(case, 12, 0, 12, 3.5)[0]["faces"] == ["0 mm", "0.3 m"]  # on a spring


@pytest.mark.parametrize(
    ("name", "section", "change"),
    [
        ("two_storeys", "section_4", {"top": layer(5)}),  # only in a zone
        ("two_storeys", "section_1", {"thickness": "760 mm"}),
        ("pier_on_soil", "section_1", {"shape": "circle", "bore": None}),
        ("pier_on_soil", "section_1", {"bore": "650 mm"}),
        ("pier_on_soil", "section_2", {"diameter": "1700 mm"}),
        ("pier_on_soil", "section_2", {"ring": {"bars": "32-D29", "depth": "150 mm"}}),
        ("pier_on_soil", "section_2", {"ring": {"bars": "32-D25", "depth": "50 mm"}}),
        ("plane_girders", "section_1", {"web": "500 mm"}),
        (
            "plane_girders",
            "section_1",
            {"shape": "rectangle", "width": "640 mm", "web": None, "flange": None},
        ),
        ("plane_girders", "section_2", {"axis": "centroid"}),
        ("space_girders", "section_2", {"web": "400 mm"}),
        ("building", "section_5", {"width": "460 mm"}),
    ],
)
def test_a_section_that_is_not_the_models_is_doubted(init, name, section, change):
    case = init(name)
    changed = case["sections"][section] | change
    case["sections"][section] = {key: given for key, given in changed.items() if given}
    users = {name for name, member in case["members"].items() if f"'{section}'" in repr(member)}
    assert mismatches(case) == users


def test_a_member_that_is_upside_down_or_mirrored_is_doubted(init):
    case = init("space_girders")
    member_at(case, 0, 5, 0, 6, 5, 0)[0]["top"] = [0, 0, -1]
    ledge = member_at(case, 0, 15, 0, 6, 15, 0)[0]
    ledge["start"], ledge["end"] = ledge["end"], ledge["start"]
    assert mismatches(case) == {"beam_1", "beam_3"}


def test_a_weaker_section_is_no_doubt(init):
    case = init("plane_girders")
    web = {"thickness": "900 mm", "width": "400 mm", "top": layer(2), "bottom": layer(4)}
    case["sections"]["section_1"] = web | {"concrete": "24 MPa", "steel": "SD295"}
    assert mismatches(case) == set()


def test_the_strain_of_a_tee_with_a_coarse_flange_is_that_of_its_fibres(runs, init):
    report = postproc.check(init("coarse_flange"), checks=["strain"])
    expected = float((runs / "coarse_flange/soffit.txt").read_text())
    assert report.checks[0].details["raw_peak_strain"] == pytest.approx(expected, rel=1e-3)


def test_a_file_of_version_1_has_such_a_tees_strain_elsewhere(runs, init, tmp_path):
    for name, expected in (("coarse_flange", ["strain_off_middle"]), ("two_storeys", [])):
        case = init(name)
        case["results"]["path"] = shutil.copy(runs / name / "r.h5", tmp_path)
        with h5py.File(case["results"]["path"], "r+") as file:
            file.attrs["version"] = 1
        assert [one.code for one in postproc.check(case).doubts] == expected
