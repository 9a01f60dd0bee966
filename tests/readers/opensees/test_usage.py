"""Hinges, integration weights, loads inside elements and walls, in real runs and by each way in."""

import json

import numpy as np
import pytest
from scipy.optimize import brentq

import postproc
from command import command
from postproc import InputError
from postproc_readers.opensees_shared.clock import LiveClock, stage_starts

BARS = {"area": "2000 mm2", "depth": "60 mm"}
SECTION = {
    **{"thickness": "500 mm", "width": "400 mm", "concrete": "30 MPa", "steel": "345 MPa"},
    **{"top": BARS, "bottom": BARS, "stirrups": {"bars": "D16@100", "legs": 2}},
}
COLUMN = {"start": [0, 0], "end": [0, 3], "faces": ["0 mm", "free"]}
both_ways = pytest.mark.parametrize("way", ["live.h5", "files"])


def checked(path, members, section=SECTION, checks=("strain",), storeys=None, **keys):
    case = {
        "results": {"path": path, "length_unit": "m", "force_unit": "kN", **keys},
        "sections": {"s": section},
        "members": {name: {"section": "s", **one} for name, one in members.items()},
        "storeys": storeys or {},
    }
    return postproc.check(case, checks=checks and list(checks))


def column(path, **keys):
    # The load factor of a short pushover, or of one that follows gravity, looks like a skip.
    uneven = path.name == "files" or path.parent.name == "concentrated"
    return checked(path, {"c": COLUMN}, uneven_steps=uneven, **keys)


def codes(report):
    return {doubt.code for doubt in report.doubts}


def solver(folder):
    return json.loads((folder / "solver.json").read_text())


def corner_strain(curvatures, bars):
    """Of SECTION under 1000 kN, from a million fibres. Lengths are in m."""
    y, z = (np.linspace(-half, half, 1001)[:-1] + half / 1000 for half in (0.25, 0.2))
    rises = np.add.outer(y * curvatures[0], z * curvatures[1] if curvatures[1] else [0.0])

    def excess(middle):
        share = np.clip((middle + rises) / 0.002, 0, 1)
        steel = np.clip(2e8 * (middle + bars[:, :2] @ curvatures), -345e3, 345e3) @ bars[:, 2]
        return 25.5e3 * 0.2 * (share * (2 - share)).mean() + steel - 1000

    return brentq(excess, -1, 1, xtol=1e-8) + np.abs(curvatures) @ [0.25, 0.2]


@both_ways
@pytest.mark.parametrize(
    "rule",
    [
        *("HingeRadau", "HingeRadauTwo", "HingeEndpoint", "HingeMidpoint"),
        *("ConcentratedCurvature", "UserHinge", "UserDefined"),
    ],
)
def test_a_hinge_as_long_as_the_window_has_its_sections_strain(usage, rule, way):
    report = column(usage / rule / way)
    strain = report.row("strain", "c").details["mean_strain"]
    assert strain == pytest.approx(solver(usage / rule)["strain"], rel=1e-3)
    assert not report.doubts


@both_ways
@pytest.mark.parametrize("name", ["spring", "section", "slip", "concentrated"])
def test_a_springs_rotation_is_a_curvature_over_the_thickness(usage, name, way):
    report, moment = column(usage / name / way), solver(usage / name)["moment"]
    # The drift is 5 %, of which the column's own bending gives M L / 3 EI.
    # The weights of ConcentratedPlasticity leave it none.
    rotation, own = 0.05 - moment / 56e3 * (name != "concentrated"), moment / 56e3 * (1 - 0.25 / 3)
    bars = np.array([[0.19, 0, 2e-3], [-0.19, 0, 2e-3]])
    row = report.row("strain", "c")
    expected = corner_strain(np.array([rotation / 0.5 + own, 0]), bars)
    assert row.details["mean_strain"] == pytest.approx(expected, rel=0.01)
    assert (row.status, report.doubts) == ("fail", ())


def test_a_hinge_that_turns_about_both_axes(usage):
    places = [[0.14, 0.19], [-0.14, 0.19], [0.14, -0.19], [-0.14, -0.19]]
    section = {key: SECTION[key] for key in ("thickness", "width", "concrete", "steel")}
    section |= {"length_unit": "m", "bars": [{"area": "1000 mm2", "at": places}]}
    member = {**COLUMN, "start": [0, 0, 0], "end": [0, 0, 3], "top": [1, 0, 0]}
    report = checked(usage / "skew_hinge/live.h5", {"c": member}, section)
    numbers = solver(usage / "skew_hinge")
    own = numbers["force"] * 2.8 * np.array([1 / 56e3, 0.5 / 36.4e3])  # 0.2 above the foot
    curvatures = np.abs(numbers["turn"][1::-1]) / [0.5, 0.4] + own
    bars = np.array([[up, across, 1e-3] for across, up in places])
    strain = report.row("strain", "c").details["mean_strain"]
    assert strain == pytest.approx(corner_strain(curvatures, bars), rel=0.01)
    assert not report.doubts


def test_a_spring_that_is_not_in_the_strain_is_doubted(usage):
    assert codes(column(usage / "unrecorded/files")) == {"unread_hinge", "unexplained_rotation"}
    assert codes(column(usage / "elastic_spring/live.h5")) == {"unexplained_rotation"}
    on_soil = column(usage / "spring/live.h5", ground_springs=[901])
    assert (on_soil.verdict, codes(on_soil)) == ("incomplete", {"unexplained_rotation"})
    with pytest.raises(InputError, match=r"ground_springs.*no element 7"):
        column(usage / "spring/live.h5", ground_springs=[7])


@pytest.mark.parametrize(
    ("way", "keys", "doubts"),
    [
        ("live.h5", {}, set()),
        ("files", {}, {"load_inside_element"}),  # its girders have no sections to place it by
        ("live.h5", {"ground_springs": [903]}, {"unexplained_rotation"}),
        ("live.h5", {"units": {"displacement": "cm"}}, {"displacements_too_small"}),
    ],
)
def test_a_shaken_frame_of_elastic_beams_and_springs(usage, way, keys, doubts):
    ends = {f"c{x}{y}": ([x, y], [x, y + 3]) for x in (0, 6, 12) for y in (0, 3)}
    ends |= {f"g{x}{y}": ([x, y], [x + 6, y]) for x in (0, 6) for y in (3, 6)}
    members = {name: {"start": a, "end": b, "faces": "auto"} for name, (a, b) in ends.items()}
    storeys = {f"s{y}": {"walls": [f"c{x}{y}" for x in (0, 6, 12)]} for y in (0, 3)}
    report = checked(usage / "hinged_frame" / way, members, checks=None, storeys=storeys, **keys)
    assert codes(report) == doubts
    assert len(report.stages) == 2


@pytest.mark.parametrize("foot", [0.0, 0.3])
def test_each_spring_of_a_portal_is_the_hinge_of_one_member(usage, foot):
    members = {
        f"c{x}": {"start": [x, foot], "end": [x, 3], "faces": ["0 mm", "250 mm"]} for x in (0, 6)
    }
    members["g"] = {"start": [0, 3], "end": [6, 3], "faces": "auto"}
    report = checked(usage / "portal/live.h5", members, uneven_steps=True)
    numbers = report.structure.mesh.element_ids
    springs = {
        name: [(numbers[one.spring], round(one.place)) for one in member.hinges]
        for name, member in report.structure.members.items()
    }
    assert springs == {"c0": [(910, 0)], "c6": [(920, 0)], "g": [(911, 0), (921, 6000)]}
    assert not report.doubts


def simple_beam(x, loads):
    """V and M of a span of 4 under downward point loads, as (force, place)."""
    reaction = sum(force * (4 - place) / 4 for force, place in loads)
    shear = reaction - sum(force * (x > place) for force, place in loads)
    return shear, reaction * x - sum(force * np.maximum(x - place, 0) for force, place in loads)


@pytest.mark.parametrize(
    ("path", "tags"),
    [
        *((f"loaded_{ndm}d/live.h5", (1, 2, 3, 5)) for ndm in (2, 3)),
        *((f"loaded_{ndm}d/files", (1,)) for ndm in (2, 3)),
    ],
)
def test_loads_inside_elements_give_the_diagrams_of_statics(usage, opened, path, tags):
    results, fine = opened(usage / path), (np.arange(4000) + 0.5) / 1000
    loads = {tag: [(100, 1.2), *((0.01, x) for x in fine)] for tag in (1, 2)}
    loads |= {3: [(60, 4 / 3), (60, 8 / 3)], 5: [(0.04 * (x - 1) / 3, x) for x in fine[1000:]]}
    for tag in tags:
        x = 2 + 2 * results.stations["shear_force"][results.row("shear_force", tag), :, 0]
        # Of twin stations, the first is before the load.
        x += 1e-3 * np.where(np.diff(x, prepend=-1) == 0, 1, -1 * (np.diff(x, append=9) == 0))
        pairs = [(("shear_force", "bending_moment"), loads[tag])]
        if "3d" in path and tag < 3:
            pairs.append((("lateral_shear_force", "lateral_bending_moment"), [(-50, 1.2)]))
        for names, own in pairs:
            for name, expected in zip(names, simple_beam(x.clip(0, 4), own), strict=True):
                assert results.of(name, tag)[1] == pytest.approx(expected, abs=0.15), (tag, name)
        if tag < 3 and "live" in path:
            assert results.of("axial_force", tag)[1] == pytest.approx(8 * (x < 1.2), abs=1e-9)


def test_a_load_that_cannot_be_placed_is_doubted(usage, opened):
    (doubt,) = opened(usage / "loaded_2d/files").field_doubts["bending_moment"]
    assert (doubt.code, doubt.elements) == ("load_inside_element", (2, 3, 5))
    assert not opened(usage / "loaded_2d/live.h5").doubts
    (late,) = opened(usage / "loaded_3d/live.h5").doubts
    assert (late.code, "elements 6 " in late.message) == ("load_inside_element", True)


def test_a_point_load_is_checked_at_its_place(usage):
    members = {f"b{tag}": {"elements": [tag], "faces": ["0 mm", "0 mm"]} for tag in (1, 3)}
    report = checked(usage / "loaded_2d/live.h5", members, checks=["shear", "bending"])
    assert report.row("bending", "b1").demand == pytest.approx(1.05 * (90 * 1.2 - 7.2), rel=1e-3)
    assert report.row("shear", "b3").demand == pytest.approx(1.05 * 60)
    assert not report.doubts


@pytest.mark.parametrize("path", ["offsets/live.h5", "offsets/files", "series.pvd"])
def test_forces_between_joint_offsets(usage, path):
    _, shear, moment, *_ = solver(usage / "offsets")["forces"]
    member = {"start": [6, 0], "end": [0, 0], "faces": ["250 mm", "500 mm"]}
    report = checked(usage / path, {"g": member}, checks=["shear", "bending"])
    assert report.row("bending", "g").demand == pytest.approx(1.05 * moment, rel=1e-3)
    row = report.row("shear", "g")
    from_the_face = 5.5 - row.details["section_mm"] / 1000
    assert row.demand == pytest.approx(1.05 * abs(shear - 40 * from_the_face), rel=1e-3)
    assert not report.doubts
    elsewhere = checked(usage / path, {"g": member | {"faces": ["0 mm"] * 2}}, checks=["bending"])
    assert codes(elsewhere) == ({"joint_offsets"} if "pvd" in path else set())


@both_ways
@pytest.mark.parametrize("kind", ["MVLEM", "SFI_MVLEM", "E_SFI"])
def test_a_wall_is_a_member_and_its_cycle_one_stage(usage, opened, kind, way):
    results, numbers = opened(usage / kind / way), solver(usage / kind)
    assert (len(results.mesh.points), results.unlisted_elements) == (5, 0)
    assert len(results.stages[-1].steps) >= 55
    # Local y is along -X, and the fibres run from -X.
    y = np.linspace(0.875, -0.875, 8)
    strains = results.of("axial_strain", 1)[-1, 0] - y * results.of("curvature", 1)[-1, 0]
    assert strains == pytest.approx(numbers["strains"], abs=1e-8)
    for name, ends in (("shear_force", [1, 1]), ("bending_moment", [-6, -5])):
        assert results.of(name, 1)[-1] == pytest.approx(
            np.multiply(ends, numbers["force"]), rel=3e-3
        )
    bars = {"area": "1000 mm2", "depth": "250 mm"}
    section = SECTION | {"thickness": "2 m", "width": "200 mm", "top": bars, "bottom": bars}
    section["sides"] = {"area": "1000 mm2", "depth": "50 mm"}
    report = checked(usage / kind / way, {"w": COLUMN | {"end": [0, 6]}}, section, None)
    assert (report.verdict, report.doubts) == ("pass", ())


def test_init_says_which_way_a_walls_section_lies(usage, tmp_path):
    command("init", usage / "MVLEM/live.h5", "-o", tmp_path / "case.toml")
    text = " ".join((tmp_path / "case.toml").read_text().replace("#", "").split())
    assert "`thickness` is its length" in text
    assert "end = [0.0, 6.0]" in text


@pytest.mark.parametrize("algorithm", ["Linear", "Newton"])
@pytest.mark.parametrize("kind", ["dispBeamColumn", "ShellMITC4", "ShellNLDKGQ"])
def test_results_that_lag_in_recorder_files_are_doubted(usage, opened, kind, algorithm):
    doubts = opened(usage / f"{kind}_{algorithm}/files").field_doubts
    found = {doubt.code for own in doubts.values() for doubt in own}
    assert found == ({"late_results"} if algorithm == "Linear" else set())


@pytest.mark.parametrize(("kind", "more"), [("quadUP", []), ("brickUP", [1])])
def test_a_column_on_soil_with_pore_water(usage, kind, more):
    member = {"start": [0, *more, 1], "end": [0, *more, 4], "faces": ["0 mm", "free"]}
    case = {
        "schema": 2,
        "results": {"path": usage / kind / "live.h5", "length_unit": "m", "force_unit": "kN"},
        "sections": {"s": SECTION | {"sides": BARS}},
        "members": {"c": {"section": "s", **member}},
    }
    report = postproc.check(case)
    assert report.row("shear", "c").demand == pytest.approx(1.05)
    assert report.verdict == "pass"


@pytest.mark.parametrize("axes", ["default", "local", "corotational"])
def test_asd_shells_agree_with_mitc4_whatever_their_axes(usage, opened, axes):
    own, other = (opened(usage / f"shells_{name}.h5") for name in (axes, "ShellMITC4"))
    # Their membranes differ, since only one of them has enhanced modes.
    for name, share in (
        ("shell_moment", 0.01),
        ("shell_shear", 0.01),
        ("shell_curvature", 0.01),
        ("membrane_force", 0.15),
        ("membrane_strain", 0.3),
    ):
        found, expected = (
            np.array(
                [
                    results.of(name, tag)[0].reshape(4, -1).mean(axis=0)
                    for tag in own.mesh.element_ids
                ]
            )
            for results in (own, other)
        )
        assert found == pytest.approx(expected, abs=share * np.abs(expected).max()), name


def test_triangles_carry_the_forces_of_statics(usage, opened):
    results, along = opened(usage / "triangles.h5"), {2: 1, 12: 1, 102: -1, 112: -1}
    for tag, sense in along.items():
        assert results.mesh.local_axes[results.row("shell_shear", tag)] == pytest.approx(
            [sense, 0, 0]
        )
    # The four make the row whose middle is 1.25 below the top.
    for name, value in (("membrane_force", 4), ("shell_moment", 1.25), ("shell_shear", -1)):
        own = [
            results.of(name, t)[0, 1] * (s if name == "shell_shear" else 1)
            for t, s in along.items()
        ]
        assert np.mean(own) == pytest.approx(value, rel=0.01), name


@pytest.mark.parametrize(
    ("times", "starts"),
    [
        ([0.5, 1, 0.01, 0.02, 0.03], [2]),
        ([1, 2, 1, 2, 3], [2]),
        ([0.5, 1, 0.8, 1.5, 2], [2]),  # a pushover
        ([0.5, 1, -5, -10, -14], [2]),  # the other way
        ([10, 20, 25, 24.9, 25.1, 23, 20], []),  # it softens
        ([1, 2, 3, 2, 1, 0, 1, 2, 3], []),
        ([20, 40, 10, -20, -40, -10, 20], []),
        ([20, 40, 30, 20, 30, 40, 0.01, 0.02, 0.03], [6]),
    ],
)
def test_a_stage_starts_where_the_clock_is_reset_and_not_where_it_unloads(times, starts):
    assert stage_starts(np.array(times, float)).tolist() == starts


def test_the_recorder_sees_a_steep_unloading_by_its_pattern():
    clock, pushed = LiveClock(), [70.0, 110.0, 40.0, 0.0, -110.0, 5.0]
    steps = [(0.5, {1: 0.5}), (1.0, {1: 1.0}), *((time, {1: 1.0, 2: time}) for time in pushed)]
    steps.append((0.01, {1: 1.0, 2: 5.0, 3: 0.0}))
    assert [n for n, step in enumerate(steps) if clock.restarts(*step)] == [2, 8]
