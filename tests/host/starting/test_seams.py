"""From `init` to the verdict, on the real runs of seam_models.py."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

import postproc
from command import command
from needs import need_opensees


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    need_opensees()
    folder = tmp_path_factory.mktemp("seam_models")
    script = Path(__file__).with_name("seam_models.py")
    done = subprocess.run([sys.executable, script, folder], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return folder


def init(folder, results="r.h5"):
    if not (path := folder / f"{results}.toml").exists():
        units = "--length-unit", "m", "--force-unit", "kN"
        assert command("init", folder / results, "-o", path, *units).exit_code == 0
    case = postproc.read_case(path)
    case["results"].pop("duration", None)
    return case


def expected(folder):
    return float((folder / "expected.txt").read_text())


def strain_of(case):
    return postproc.check(case, checks=["strain"]).checks[0].details


def hinge_strain(folder):
    """Of the columns 500 by 400 under 500 kN. Their own curvature is under 2 % of the hinge's."""
    curvature, y = expected(folder) / 500, np.linspace(-249.75, 249.75, 1000)

    def excess(middle):
        share = np.clip((middle + curvature * y) / 0.002, 0, 1)
        steel = np.clip(2e5 * (middle + curvature * np.array([190, -190])), -345, 345).sum()
        return 25.5 * 2e5 * (share * (2 - share)).mean() + 4 * 506.7 * steel - 500e3

    return pytest.approx(brentq(excess, -1, 1) + 250 * curvature, rel=0.02)


def test_a_link_with_a_length_is_a_support_and_a_hinge(runs):
    case = init(folder := runs / "column_on_a_link")
    assert case["members"]["wall_1"]["faces"] == ["0 mm", "free"]
    assert case["storeys"]["storey_1"]["walls"] == ["wall_1"]
    assert strain_of(case)["mean_strain"] == hinge_strain(folder)


def test_a_hinge_between_two_sizes_lies_in_the_smaller_whichever_way_the_member_runs(runs):
    case = init(folder := runs / "column_on_a_footing")
    assert (upwards := strain_of(case)["mean_strain"]) == hinge_strain(folder)
    (member,) = case["members"].values()
    member |= {"start": [0, 3], "end": [0, -2], "faces": ["free", "0 mm"]}
    member["zones"] = [{"from": "3 m", "to": "end", "section": "section_2"}]
    assert strain_of(case)["mean_strain"] == pytest.approx(upwards)


@pytest.mark.parametrize("results", ["r.h5", "xml"])
def test_strain_is_not_carried_on_into_a_joint_offset(runs, results):
    found = strain_of(init(folder := runs / "offset_column", results))
    assert found["raw_peak_strain"] == pytest.approx(expected(folder), rel=1e-3)


def test_a_corner_of_one_zone_does_not_count_where_the_next_has_none(runs):
    found = strain_of(init(folder := runs / "ell_turned_over"))
    assert found["raw_peak_strain"] == pytest.approx(expected(folder), rel=1e-3)


def test_files_that_do_not_tell_where_the_strain_was_taken_are_doubted(runs):
    case = init(folder := runs / "ell_turned_over", "xml")
    assert "strain_off_middle" in {one.code for one in postproc.check(case).doubts}
    case["results"]["no_centroid"] = [1]
    assert "strain_off_middle" not in {one.code for one in postproc.check(case).doubts}
    assert strain_of(case)["raw_peak_strain"] == pytest.approx(expected(folder), rel=1e-3)


@pytest.mark.parametrize(("stirrups", "doubted"), [("D10@400", True), ("D16@100", False)])
def test_a_storey_of_a_tall_wall_does_not_pass_as_a_deep_beam(runs, stirrups, doubted):
    case = init(runs / "tied_walls")
    case["sections"]["section_1"]["stirrups"] = {"bars": stirrups, "legs": 2}
    report = postproc.check(case, checks=["shear"])
    assert report.row("shear", "left_wall_1").status == "pass"
    found = {one.target: one.message for one in report.doubts if one.code == "span_cut"}
    assert bool(found) == doubted
    if doubted:  # the one runs upwards, and the other downwards
        assert all("12,000 mm" in found[f"{side}_wall_1"] for side in ("left", "right"))


def test_an_elastic_length_between_fibres_has_the_strain_of_its_moment(runs):
    case = init(folder := runs / "elastic_between_hinges")
    case["members"] = {n: m for n, m in case["members"].items() if m["start"][1] == 0}
    case["sections"] = {"section_1": case["sections"]["section_1"]}
    (row,) = postproc.check(case, checks=["strain"]).checks
    assert row.status == "pass"
    at_its_end = expected(folder) / (2.5e7 * 0.0005) * 0.5
    assert row.details["raw_peak_strain"] == pytest.approx(at_its_end, rel=1e-3)


def test_a_smaller_section_between_the_hinges_of_one_element_is_left_blank(runs):
    case = init(runs / "elastic_between_hinges")
    (member,) = (one for one in case["members"].values() if one["start"][1] == 5)
    assert case["sections"][member["section"]]["thickness"] == ""
    assert [zone["section"] for zone in member["zones"]] == ["section_1"] * 2


@pytest.mark.parametrize(
    ("tag", "thickness", "concrete", "steel"),
    [
        (1, "", "30 MPa", "345 MPa"),  # negative fibres make a void
        (2, "600 mm", "", "345 MPa"),  # the cover's strength is not known
        (3, "", "", ""),  # nor whether it is a cover at all
        (4, "", "36 MPa", "345 MPa"),  # there is no cover
        (5, "600 mm", "30 MPa", ""),  # some bars have no strength
        (6, "600 mm", "30 MPa", "345 MPa"),  # specks that gauge the strain do not count
    ],
)
def test_what_the_fibres_do_not_tell_is_left_blank(runs, tag, thickness, concrete, steel):
    found = init(runs / "odd_sections")["sections"][f"section_{tag}"]
    assert (found["thickness"], found["concrete"], found["steel"]) == (thickness, concrete, steel)


def test_a_section_that_is_typed_without_its_void_is_doubted(runs):
    case = init(runs / "odd_sections")
    bars = {"bars": "8-D25", "depth": "60 mm"}
    solid = {"thickness": "1 m", "width": "1 m", "top": bars, "bottom": bars}
    case["sections"] = {"section_1": case["sections"]["section_1"] | solid}
    case["members"] = {n: m for n, m in case["members"].items() if m["section"] == "section_1"}
    del case["storeys"]
    assert "section_mismatch" in {one.code for one in postproc.check(case).doubts}
