"""Honest and spoiled models of plane, solid and shell elements, from real solvers."""

import json
import re
import subprocess
import sys

import numpy as np
import pytest

import postproc
from continua import rotation
from models import ROOT
from needs import need_opensees
from solvers.cantilever import cantilever

TURN = rotation(0.6, 0.9)
PUSHED = [(-200e3, 0, 0), (-200e3, -8e3, 0)]
MISMATCH = "strains_against_displacements"


def section(width, area=1910, depth="70 mm"):
    bars = {"area": f"{area * width} mm2", "depth": depth}
    return {
        "thickness": "400 mm",
        "width": f"{width} m",
        "concrete": "30 MPa",
        "steel": "345 MPa",
        "top": bars,
        "bottom": bars,
        "stirrups": {"area": f"{833 * width} mm2", "spacing": "200 mm"},
    }


def member(start, end, top, faces=("0 mm", "free"), turn=None):
    turn = np.eye(3) if turn is None else turn
    start, end, top = (list(turn @ point) for point in (start, end, top))
    return {"section": "s", "start": start, "end": end, "top": top, "faces": list(faces)}


def doubts(path, own_section=None, members=None, system=("m", "kN"), **results):
    """By code. With no members it is a region, whose shear is never verified."""
    results |= {"path": path, "length_unit": system[0], "force_unit": system[1]}
    targets = {"sections": {"s": own_section}, "members": members}
    case = {"schema": 2, "results": results, **(targets if members else {"regions": {"all": {}}})}
    found = postproc.check(case, keep_history=False).doubts
    return {d.code: d.evidence for d in found if members or d.code != "unverified_shear"}


def in_calculix(folder, element, loads=PUSHED, region=False, **options):
    beam = member([0, 0, 0], [4, 0, 0], [0, 1, 0], turn=options.get("turn"))
    path = cantilever(folder, element, loads, **options)
    found = doubts(path, section(0.4, 3870), None if region else {"m": beam}, ("m", "N"))
    found.pop("no_end", None)
    return found


@pytest.mark.parametrize("region", [False, True])
@pytest.mark.parametrize(
    ("element", "options"),
    [
        ("C3D8I", {"turn": TURN, "step": ",NLGEOM"}),
        ("C3D20R", {"counts": (8, 1, 1)}),
        ("C3D10", {"counts": (20, 2, 1), "turn": TURN}),
        ("C3D8", {}),
        ("C3D8R", {}),
        ("CPS8R", {"output": ",OUTPUT=2D"}),
        ("S4", {"counts": (20, 1, 2)}),
    ],
)
def test_honest_in_calculix(tmp_path, element, options, region):
    assert in_calculix(tmp_path, element, region=region, **options) == {}


@pytest.mark.parametrize(("region", "code"), [(False, MISMATCH), (True, "face_strain")])
def test_one_layer_of_one_point_elements_shows_no_bending(tmp_path, region, code):
    assert code in in_calculix(tmp_path, "S4R", region=region, counts=(20, 1, 1))


@pytest.mark.parametrize("region", [False, True])
def test_tensors_in_local_axes(tmp_path, region):
    local = {"section": ",ORIENTATION=O", "file": ",GLOBAL=NO"}
    axes = "*ORIENTATION,NAME=O\n0.866,0.5,0,0,0,1"
    assert MISMATCH in in_calculix(tmp_path, "C3D8I", region=region, model=axes, **local)


@pytest.mark.parametrize(("strain", "expected"), [("ME", []), ("E", ["strains_against_stresses"])])
def test_restrained_heating(tmp_path, strain, expected):
    held = "*INITIAL CONDITIONS,TYPE=TEMPERATURE\nNALL,0\n*BOUNDARY\nTIP,1,1"
    heat = {"model": held, "static": "\n*TEMPERATURE\nNALL,40", "strain": strain}
    assert list(in_calculix(tmp_path, "C3D8I", [(0, -1e3, 0)], True, **heat)) == expected


@pytest.mark.parametrize("region", [False, True])
def test_an_elastic_analysis_beyond_strength(tmp_path, region):
    assert "beyond_strength" in in_calculix(tmp_path, "C3D8I", [(-2e5, -1e5, 0)], region)


def figures(text):
    return [float(x.replace(",", "")) for x in re.findall(r"([\d,.]+) (?:kN m|MPa)", text)]


def test_a_solids_torsion_and_other_axis_agree_with_statics(tmp_path):
    loads, options = [(-2e5, -5e3, 15e4, 6e4)], {"counts": (20, 4, 4), "turn": TURN}
    found = in_calculix(tmp_path, "C3D8I", loads, **options)
    # Stress at the nodes is least true beside the load and the support, where the peaks are.
    assert figures(found["torsion"])[0] == pytest.approx(60, rel=0.15)
    shear, _, moment, _ = figures(found["other_axis"])
    assert (shear, moment) == pytest.approx((0.15 / 0.16, 150 * 3.9), rel=0.03)


def in_opensees(script, path, options):
    need_opensees()
    command = [sys.executable, ROOT / "tests" / "solvers" / script, path]
    subprocess.run([*command, json.dumps(options)], check=True, capture_output=True)


WALLS = {
    "modest": {"tip": [-800, 100, 10]},
    "shear": {"tip": [-800, 1500, 10]},
    "bending": {"tip": [-100, 450, 10]},
    "squeezed": {"tip": [-100, 0, 10], "squeeze": 10_000},
    "curled": {"tip": [-100, 0, 10], "curl": 300},
    "twisted": {"tip": [-100, 0, 10], "torque": 500},
    "pulled": {"tip": [4000, 0, 10]},
}


@pytest.fixture(scope="module")
def plates(tmp_path_factory):
    runs = {name: {"model": "wall", "turn": TURN.tolist(), **own} for name, own in WALLS.items()}
    runs |= {
        "fixed": {"model": "slab", "load": 110},
        "simple": {"model": "slab", "load": 60, "held": 3},
        "box": {"model": "box"},
        "haunched": {"model": "box", "haunch": 5},
    }
    in_opensees("plates.py", folder := tmp_path_factory.mktemp("plates"), runs)
    return folder


def of_the_wall(plates, name):
    wall = member([0, 1, 0], [6, 1, 0], [0, 0, 1], turn=TURN)
    return doubts(plates / f"{name}.h5", section(2), {"m": wall})


def test_a_wall_with_modest_forces_in_its_plane(plates):
    assert of_the_wall(plates, "modest") == {}


@pytest.mark.parametrize(
    ("name", "code", "statics", "rel"),
    [
        ("shear", "in_plane", 1.5 / 0.8, 0.02),
        ("bending", "in_plane", 450 * 5.875, 0.02),
        ("squeezed", "in_plane", 10 / 0.4, 0.02),
        ("curled", "other_axis", 300 * 2, 0.02),
        ("twisted", "torsion", 500, 0.12),
    ],
)
def test_a_shells_unchecked_actions_agree_with_statics(plates, name, code, statics, rel):
    assert figures(of_the_wall(plates, name)[code])[0] == pytest.approx(statics, rel=rel)


def test_a_shells_tension_beyond_its_bars(plates):
    assert set(of_the_wall(plates, "pulled")) == {"axial_tension"}


@pytest.mark.parametrize(
    ("name", "ways", "expected"),
    [("fixed", "xy", set()), ("simple", "xy", set()), ("fixed", "x", {"other_axis"})],
)
def test_a_slab_that_spans_both_ways(plates, name, ways, expected):
    turns = {"x": np.eye(3), "y": np.eye(3)[[1, 0, 2]]}
    strips = {
        f"{way}{k}": member([0, k + 0.5, 0], [6, k + 0.5, 0], [0, 0, 1], ["0.2 m"] * 2, turns[way])
        for way in ways
        for k in range(6)
    }
    assert set(doubts(plates / f"{name}.h5", section(1), strips)) == expected


@pytest.mark.parametrize("name", ["box", "haunched"])
def test_a_culvert_of_plane_elements_in_soil(plates, name):
    corners = [[0, 0], [0, 4], [4, 4], [4, 0]]
    sides = {
        str(k): {"section": "s", "start": corners[k - 1], "end": corners[k], "faces": ["0.2 m"] * 2}
        for k in range(4)
    }
    found = doubts(plates / f"{name}.h5", section(1), sides)
    assert list(found) == ["unchecked_elements"]  # the soil


@pytest.mark.parametrize(
    "options",
    [
        {"element": "tri31", "turn": 0.5, "in_mm": True},
        {"element": "quad", "buried": 0.5},
        {"element": "ShellMITC4", "rows": 6},
    ],
)
def test_a_wall_that_cracks_and_yields(tmp_path, options):
    in_opensees("cracking_wall.py", path := tmp_path / "wall.h5", options | {"steps": 10})
    metre, units = (1e3, ("mm", "N")) if "in_mm" in options else (1, ("m", "kN"))
    wall = member([0, 0, 0], [0, 2.4 * metre, 0], [1, 0, 0], turn=rotation(options.get("turn", 0)))

    def codes(**results):
        found = doubts(path, section(1, depth="100 mm"), {"m": wall}, units, **results)
        return set(found) - ({"unchecked_elements"} if "buried" in options else set())

    assert codes() == set()
    field = "shell_curvature" if options["element"] == "ShellMITC4" else "strain"
    assert codes(fields={field: f"-{field}"}) & {MISMATCH, "moment_sign"}
    assert codes(units={"displacement": "um"}) & {MISMATCH, "displacements_too_small"}
