"""What `init` finds in models of shells, against their drawings."""

import re
from collections import Counter

import meshio
import numpy as np
import pytest

import postproc
from command import command
from continua import rotation
from models import ROOT, WALL
from postproc.case.schema import validate_case
from postproc.case.source import open_results
from postproc.starting.panels.found import FoundPanel, arranged
from postproc.structure.model import structure_of
from shell_structures import Plate, box, meshed, shaft

PIT = ROOT / "sample_results" / "intake_pit"
BOX = {"floor": 2, "roof": 2, "south_wall": 2, "north_wall": 2, "west_wall": 1, "east_wall": 1}


def init(folder, points, cells, thickness, moves=None, unit="m"):
    data = {"membrane_force": [np.ones((len(cells), 3))]}
    data |= {} if thickness is None else {"thickness": [thickness]}
    kind = "quad" if cells.shape[1] == 4 else "triangle"
    point_data = {} if moves is None else {"displacement": moves}
    meshio.Mesh(points, [(kind, cells)], point_data, data).write(folder / "r.vtu")
    flags = "-o", folder / "case.toml", "--length-unit", unit, "--force-unit", "kN"
    done = command("init", folder / "r.vtu", *flags)
    assert done.exit_code == 0, done.output
    return postproc.read_case(folder / "case.toml")


def panels_of(case):
    """As a check finds them, once the blanks are filled in. Each element is in exactly one."""
    sections = {
        name: WALL | {"thickness": own["thickness"] or "400 mm", "stirrups": None}
        for name, own in case["sections"].items()
    }
    source, results = open_results(case["results"])
    structure = structure_of(validate_case({**case, "sections": sections}), source, results)
    results.close()
    assert sorted(structure.cells_in_panels) == list(range(structure.mesh.cell_count))
    assert structure.warnings == ()
    return structure.panels


def roles(case):
    return Counter(re.sub(r"_\d+$", "", name) for name in case["panels"])


@pytest.mark.parametrize(("triangles", "unit", "scale"), [(False, "m", 1), (True, "mm", 1000)])
def test_a_box_of_two_cells(tmp_path, triangles, unit, scale):
    points, cells, thickness = meshed(box(door=((1, 0), (2, 2))), triangles=triangles)
    case = init(tmp_path, points * scale, cells, thickness * scale, unit=unit)
    assert roles(case) == BOX | {"partition": 1}
    corners = np.array([[0, 0, 0], [4, 0, 0], [4, 0, 3], [0, 0, 3]]) * scale
    assert case["panels"]["south_wall_1"]["corners"] == corners.tolist()
    panels = panels_of(case)
    assert panels["south_wall_1"].faces == pytest.approx((400, 150, 200, 300))
    assert [panels[name].thickness for name in ("floor_2", "partition")] == [800, 300]
    tops = {name: panels[name].axes[0, 2].round().tolist() for name in ("floor_1", "west_wall")}
    assert tops == {"floor_1": [0, 0, -1], "west_wall": [-1, 0, 0]}
    assert [len(storey["walls"]) for storey in case["storeys"].values()] == [7]


def test_a_skewed_box_of_two_storeys_turned_far_from_the_origin_with_no_thicknesses(tmp_path):
    points, cells, _ = meshed(box((8, 4, 6), levels=(3,)), size=1.0)
    cos, sin = np.cos(0.5), np.sin(0.5)
    points = (
        points @ [[1, 0, 0], [0.4, 1, 0], [0, 0, 1]] @ [[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]
    )
    case = init(tmp_path, (points + np.array([500, -300, -20])).round(4), cells, None)
    assert len(case["panels"]) == 6 + 2 * 7
    assert {section["thickness"] for section in case["sections"].values()} == {""}
    panels = panels_of(case)
    for storey, level in zip(case["storeys"].values(), (-20e3, -17e3), strict=True):
        assert [panels[wall].corners[..., 2].min() for wall in storey["walls"]] == [level] * 7
    # A wall 400 mm thick, met at a slope of 0.4 to the normal.
    assert max(panels["partition_1"].faces) == pytest.approx(200 * np.hypot(1, 0.4), rel=1e-3)


def test_a_box_at_any_angle_keeps_its_panels(tmp_path):
    points, cells, thickness = meshed(box(), size=1.0)
    assert len(panels_of(init(tmp_path, points @ rotation(0.6, 0.9), cells, thickness))) == 11


def test_a_wall_that_stops_short_of_half_way_supports_nothing(tmp_path):
    case = init(tmp_path, *meshed(box(door=((1, 0), (4, 3)))))
    assert (roles(case)["floor"], roles(case)["roof"], roles(case)["south_wall"]) == (1, 1, 2)
    assert sorted(panels_of(case)["partition"].faces, key=str) == [200, 300, 400, None]


@pytest.mark.parametrize("toe", [0.5, 1.5])
def test_an_open_pit_on_a_wider_floor(tmp_path, toe):
    case = init(tmp_path, *meshed(box(toe=toe, roof=False)))
    panels = panels_of(case)
    assert panels["west_wall"].faces == (400, 300, None, 300)
    assert "storeys" not in case
    floors = [panel for panel in panels.values() if panel.thickness == 800]
    assert sum(None not in floor.faces for floor in floors) == 2


def test_a_shaft_is_a_curved_wall_on_a_round_floor(tmp_path):
    case = init(tmp_path, *shaft())
    assert case["panels"]["curved_wall"]["along"] == [0, 0, 1]
    panels = panels_of(case)
    assert (len(panels), panels["curved_wall"].thickness) == (2, 500)
    assert panels["floor"].faces == (250,) * 24


def test_only_an_edge_that_is_held_across_the_panel_is_a_support(tmp_path):
    points, cells, thickness = meshed([Plate((0, 0, 0), (4, 0, 0), (0, 0, 3), 0.4)])
    x, _, z = points.T
    moves = np.column_stack([x * z, z**2, z]) / 1000  # x = 0 is a plane of symmetry
    case = init(tmp_path, points, cells, thickness, moves)
    assert panels_of(case)["wall"].faces == (0, None, None, None)


@pytest.mark.parametrize(("slip", "count"), [(0, 1), (1e-3, 2)])
def test_nodes_that_lie_together_are_one_only_if_they_move_together(tmp_path, slip, count):
    halves = [Plate((x, 0, 0), (3, 0, 0), (0, 2, 0), 0.4) for x in (0, 3)]
    points, cells, thickness = meshed(halves, merged=False)
    moves = points / 1000
    moves[cells[points[cells].mean(axis=1)[:, 0] > 3], 2] += slip
    assert len(panels_of(init(tmp_path, points, cells, thickness, moves))) == count


def test_a_panel_within_the_outline_of_another_is_kept_apart(tmp_path):
    ring = Plate((0, 0, 0), (9, 0, 0), (0, 9, 0), 0.4, ((2, 2), (7, 7)))
    case = init(tmp_path, *meshed([ring, Plate((3, 3, 0), (3, 0, 0), (0, 3, 0), 0.4)], size=1.0))
    assert sorted(len(panel.cells) for panel in panels_of(case).values()) == [9, 56]


def test_a_step_in_thickness_ends_a_panel_but_a_thicker_patch_does_not(tmp_path):
    points, cells, thickness = meshed([Plate((0, 0, 0), (4, 0, 0), (0, 0, 6), 0.4)])
    x, _, z = points[cells].mean(axis=1).T
    thickness[(z < 2) | ((abs(x - 2) < 0.5) & (abs(z - 4) < 0.5))] = 0.6
    panels = panels_of(init(tmp_path, points, cells, thickness))
    assert [(len(one.cells), one.thickness) for one in panels.values()] == [(32, 600), (64, 400)]
    text = (tmp_path / "case.toml").read_text(encoding="utf-8")
    assert re.findall("thickness changes|differ in", text) == ["thickness changes", "differ in"]


@pytest.fixture(scope="module")
def pit(tmp_path_factory):
    case = tmp_path_factory.mktemp("pit") / "case.toml"
    command("init", PIT / "results.h5", "-o", case, "--length-unit", "m", "--force-unit", "kN")
    return postproc.read_case(case)


def test_the_pit_lacks_only_its_bars(pit):
    sample = postproc.read_case(PIT / "case.toml")
    assert (pit["panels"], pit["storeys"]) == (sample["panels"], sample["storeys"])
    blank = {"bars": "", "depth": ""}
    given = {
        "width": "1 m",
        "concrete": "30 MPa",
        "steel": "345 MPa",
        "top": blank,
        "bottom": blank,
    }
    assert list(pit["sections"].values()) == [
        {"thickness": f"{thickness} mm", **given} for thickness in (800, 500, 500)
    ]


def test_a_typed_section_is_compared_with_the_shells_of_the_model():
    case = postproc.read_case(PIT / "case.toml")
    case["panels"] = {name: case["panels"][name] for name in ("floor_1", "partition", "roof_1")}
    case["sections"]["section_1"]["thickness"] = "900 mm"
    case["sections"]["section_3"]["steel"] = "490 MPa"
    del case["storeys"]
    doubts = postproc.check(case, checks=["strain"], keep_history=False).doubts
    found = {d.target: d.evidence for d in doubts if d.code == "section_mismatch"}
    assert found.keys() == {"floor_1", "roof_1"}
    assert "900 mm thick against 800 mm" in found["floor_1"]
    assert "steel of 490 MPa against 345 MPa" in found["roof_1"]


def test_the_bars_of_a_tapering_slab_follow_its_parallel_edges():
    corners = np.array([[0, 0, 0], [4, 1.5, 0], [4, 2.5, 0], [0, 4, 0]])
    found = FoundPanel(np.arange(1), corners, ("free", "free", "free", 0.0))
    (slab,) = arranged([found], up=2).values()
    assert np.abs(slab.outline.axes[0]) == pytest.approx([0, 1, 0])
