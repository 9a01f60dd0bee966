"""What lies beyond a member's thickness, and bars that have only a stress, against statics."""

import subprocess

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve
from scipy.spatial import Delaunay

import postproc
from benchmarks.continuum_matrix.meshes import LENGTH, LOADINGS, Wall, statics
from benchmarks.continuum_matrix.solvers import in_calculix
from continua import check, grid, rotation, solid_wall
from models import WALL
from needs import need_calculix

LOAD, SPAN = 300.0, 4.0


def haunched(mesh):
    """A slab 0.8 m thick with haunches of 0.6 m below its ends, as triangles."""
    points, quads = grid(np.linspace(0, SPAN, 41), np.linspace(-0.4, 0.4, 9))
    x, y, _ = points.T
    if mesh == "flared":
        y -= np.maximum(0.6 - np.minimum(x, SPAN - x), 0) * (0.4 - y) / 0.8
        return points[:, :2], quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    below = grid(np.linspace(0, SPAN, 41), np.linspace(-1, -0.5, 6))[0]
    points = np.vstack([points, below])[:, :2]

    def depth(at):
        return at[:, 1] + 0.4 + np.maximum(0.6 - np.minimum(at[:, 0], SPAN - at[:, 0]), 0)

    points = points[depth(points) > -1e-9]
    inner = (depth(points) > 0.01) & (points[:, 1] < 0.39) & (np.abs(points[:, 0] - 2) < 1.99)
    points += inner[:, None] * np.random.default_rng(0).uniform(-0.02, 0.02, points.shape)
    cells = Delaunay(points).simplices
    sizes = np.abs(np.linalg.det(np.diff(points[cells], axis=1)))
    return points, cells[(depth(points[cells].mean(axis=1)) > 0) & (sizes > 1e-9)]


def solved(points, cells):
    """Fixed at both ends, under a uniform load on its top."""
    basis = np.concatenate([np.ones((len(cells), 3, 1)), points[cells]], axis=2)
    slopes, b = np.linalg.inv(basis)[:, 1:], np.zeros((len(cells), 3, 6))
    b[:, 0, ::2] = b[:, 2, 1::2] = slopes[:, 0]
    b[:, 1, 1::2] = b[:, 2, ::2] = slopes[:, 1]
    d = 25e6 * np.array([[1, 0.2, 0], [0.2, 1, 0], [0, 0, 0.4]])
    own = b.swapaxes(1, 2) @ d @ b * np.abs(np.linalg.det(basis))[:, None, None] / 2
    freedoms = (2 * cells[..., None] + [0, 1]).reshape(-1, 6)
    places = np.repeat(freedoms, 6, axis=1).ravel(), np.tile(freedoms, 6).ravel()
    stiffness = sparse.csc_array((own.ravel(), places))
    forces, moves = np.zeros((2, 2 * len(points)))
    forces[1::2] = -0.1 * LOAD * (points[:, 1] > 0.399)
    free = np.repeat(np.abs(points[:, 0] - 2) < 1.999, 2)
    moves[free] = spsolve(stiffness[free][:, free], forces[free])
    strain = (b @ moves[freedoms][..., None])[..., 0]
    return {"stress": [strain @ d], "strain": [strain]}


def slab(mesh, **more):
    points, cells = haunched(mesh)
    member = {"section": "s", "start": [0, 0], "end": [SPAN, 0], "faces": ["0 mm"] * 2}
    results = {"length_unit": "m", "force_unit": "kN", "shear_strain": "engineering"}
    case = {"schema": 2, "results": results, "sections": {"s": WALL}, "members": {"m": member}}
    arrays = {"points": points, "cells": {"triangle": cells}, "times": [0.0]}
    return case | more, arrays | {"cell_fields": solved(points, cells)}


@pytest.mark.parametrize("mesh", ["flared", "irregular"])
@pytest.mark.parametrize("grouped", [False, True])
def test_a_haunch_counts_in_the_forces_and_not_in_the_capacity(mesh, grouped):
    case, arrays = slab(mesh, regions={"haunches": {"rest": True}})
    if grouped:  # of another material, as where the joints are kept elastic
        below = arrays["points"][arrays["cells"]["triangle"], 1].mean(axis=1) < -0.4
        arrays["groups"] = {"slab": np.flatnonzero(~below), "stiff": np.flatnonzero(below)}
    report = check(case, arrays)
    found = report.row("shear", "m").details
    x = found["section_mm"] / 1000
    assert min(x, SPAN - x) < 0.6
    assert found["V_kN"] == pytest.approx(LOAD * (SPAN / 2 - x), rel=0.01)
    assert (found["h_mm"], found["d_mm"]) == (800, 700)
    assert (report.doubts, len(report.coverage.unchecked_elements)) == ((), 0)


def test_a_haunch_needs_a_region_for_its_strain():
    assert [doubt.code for doubt in check(*slab("irregular")).doubts] == ["unchecked_elements"]


def test_a_region_of_the_rest_must_have_elements():
    case, arrays = solid_wall(*grid(np.linspace(0, 6, 7), [-0.4, 0.4]), "quad", "gauss")
    case["members"]["wall"]["faces"] = ["0 mm"] * 2
    with pytest.raises(postproc.InputError, match="take all its elements"):
        check(case | {"regions": {"joints": {"rest": True}}}, arrays)


def with_cells_below(reach, where="gauss"):
    points, cells = grid(np.linspace(0, 6, 31), [-1.6, -0.4, -0.2, 0, 0.2, 0.4])
    x, y, _ = points[cells].mean(axis=1).T
    return solid_wall(points, cells[(y > -0.4) | (x < reach)], "quad", where)


@pytest.mark.parametrize(
    ("reach", "where", "code"), [(3, "gauss", "outside_thickness"), (6, "nodes", "nodal_stress")]
)
def test_what_may_be_soil_is_no_haunch(reach, where, code):
    assert code in {doubt.code for doubt in check(*with_cells_below(reach, where)).doubts}


def with_bars(ends, stress, turn):
    """The fixed-ended wall, and bars whose stress is given in their own axes."""
    case, arrays = solid_wall(
        *grid(np.linspace(0, 6, 31), [-0.4, 0, 0.4]), "quad", "gauss", turn=turn
    )
    arrays["cells"]["line"] = len(arrays["points"]) + np.arange(len(ends)).reshape(-1, 2)
    arrays["points"] = np.vstack([arrays["points"], ends @ turn[:2, :2].T])
    own = np.broadcast_to([stress, 0, 0], (1, len(ends) // 2, 4, 3))
    arrays["cell_fields"] = {"stress": np.hstack([arrays["cell_fields"]["stress"], own])}
    return case | {"select": {"checks": ["shear"]}}, arrays | {"point_fields": {}}


def test_bars_with_only_a_stress_share_the_area_of_their_face():
    ends = np.array([(0, 0.3), (6, 0.3), (0, 0.2), (6, 0.2), (1, -0.3), (1, 0.3)])
    report = check(*with_bars(ends, 10e3, rotation(0.7)))
    found = report.row("shear", "wall").details
    force, x = float(WALL["top"]["area"].split()[0]) / 100, found["section_mm"] / 1000
    assert found["N_kN"] == pytest.approx(force - 500)
    assert found["M_kNm"] == pytest.approx(-600 + 600 * x - 100 * x**2 - 0.25 * force, rel=1e-4)
    assert report.doubts == ()


def test_inclined_bars_with_only_a_stress_are_doubted():
    report = check(*with_bars(np.array([(0.6, 0.3), (1.2, -0.3)]), 10e3, np.eye(3)))
    assert [doubt.code for doubt in report.doubts] == ["bar_area"]


def test_trusses_at_the_nodes_of_bricks_in_calculix(tmp_path):
    need_calculix()
    wall = Wall("brick", False, 8, 2)
    deck = in_calculix("C3D8I", wall, tmp_path).with_suffix(".inp")
    tags = {tuple(point.round(3)): tag for tag, point in enumerate(wall.points, 1)}
    bars = [
        f"{1000 + tag},{tag},{tags[round(x + 0.1, 3), y, z]}"
        for (x, y, z), tag in tags.items()
        if abs(y) == 0.15 and x < LENGTH
    ]
    steel = "*MATERIAL,NAME=S\n*ELASTIC\n200e9,0.3\n*SOLID SECTION,ELSET=B,MATERIAL=S\n0.002"
    model = "\n".join(["*ELEMENT,TYPE=T3D2,ELSET=B", *bars, steel, "*BOUNDARY"])
    deck.write_text(deck.read_text().replace("*BOUNDARY", model))
    subprocess.run(["ccx", deck.stem], cwd=tmp_path, check=True, capture_output=True)
    typed = {"area": "4000 mm2", "depth": "50 mm"}
    section = {"thickness": "0.4 m", "width": "0.4 m", "top": typed, "bottom": typed}
    member = {"start": [0, 0, 0], "end": [LENGTH, 0, 0], "top": [0, 1, 0], "faces": ["0 m", "free"]}
    case = {
        "results": {"path": deck.with_suffix(".frd"), "length_unit": "m", "force_unit": "N"},
        "sections": {"s": section | {"concrete": "30 MPa", "steel": "345 MPa"}},
        "members": {"m": {"section": "s", **member}},
        "select": {"stages": ["1"]},
    }
    report = postproc.check(case)
    found = report.row("shear", "m").details
    exact = -100e3, *statics(*LOADINGS[0], found["section_mm"] / 1000)
    assert [found[key] * 1e3 for key in ("N_kN", "V_kN", "M_kNm")] == pytest.approx(exact, rel=0.05)
    assert report.doubts == ()


@pytest.mark.parametrize("is_large", [False, True])
def test_a_rotation_neither_hides_nor_adds_to_the_shortening_of_a_face(is_large):
    points, cells = grid(np.linspace(0, 6, 7), [-0.4, 0, 0.4])
    case, arrays = solid_wall(points, cells, "quad", "nodes")
    (x, y), turn = points.T[:2], 0.05
    moves = np.column_stack([-x * y / 400 - turn * y, x**2 / 800 + turn * x])
    moves[:, 0] -= is_large * ((x / 400 + turn) ** 3 - turn**3) * 400 / 6
    centres = np.column_stack([-y / 800, 0 * x, 0 * x])  # as one-point elements give them
    arrays["point_fields"] = {"displacement": [moves], "strain": [centres]}
    found = check(case, arrays, checks=["strain"]).row("strain", "wall").details
    assert found["mean_strain"] == pytest.approx(0.001, rel=0.01)
