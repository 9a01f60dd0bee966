"""Panels on real runs: against a frame, against plate theory, and spoiled."""

import json
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import postproc
from continua import grid, rotation
from needs import need_calculix, need_opensees
from slabs import codes

SECTION = {
    "thickness": "500 mm",
    "width": "1 m",
    "concrete": "24 MPa",
    "steel": "345 MPa",
    "top": {"area": "3380 mm2", "depth": "80 mm"},
    "bottom": {"area": "2570 mm2", "depth": "80 mm"},
    "stirrups": {"area": "397 mm2", "spacing": "200 mm"},
}
SIDES = dict(
    zip(
        ("left", "roof", "right", "floor"),
        pairwise([(0, 0), (0, 4), (6, 4), (6, 0), (0, 0)]),
        strict=True,
    )
)
STOREY = {"storeys": {"box": {"walls": ["left", "right"]}}}
RUNS = {
    "frame": {"model": "frame"},
    "box": {"model": "box"},
    "coarse box": {"model": "box", "size": 1.0},
    "thin box": {"model": "box", "size": 0.5, "element": "ShellDKGQ"},
    "simple": {"model": "slab", "cells": 16},
    "clamped": {"model": "slab", "held": 6},
    "overloaded": {"model": "slab", "load": 300, "cells": 6},
    "on a column": {"model": "slab", "column": True, "cells": 6},
    "two spans": {"model": "slab", "middle": True, "load": 100},
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    need_opensees()
    folder, script = tmp_path_factory.mktemp("boxes"), Path(__file__).with_name("boxes.py")
    subprocess.run(
        [sys.executable, script, folder, json.dumps(RUNS)], check=True, capture_output=True
    )
    return lambda name, **tables: checked(folder / f"{name}.h5", **tables)


def checked(path, results=None, **tables):
    source = {"path": str(path), "length_unit": "m", "force_unit": "kN", **(results or {})}
    return postproc.check({"schema": 2, "results": source, "sections": {"s": SECTION}, **tables})


def panel(*corners, faces="0 mm"):
    return {"section": "s", "corners": np.array(corners).tolist(), "faces": faces}


def rectangle(begins, ends):
    return panel((begins, 0, 0), (ends, 0, 0), (ends, 6, 0), (begins, 6, 0))


BOX = {
    name: panel((a, 0, b), (c, 0, d), (c, 1, d), (a, 1, b), faces=["free", "auto"] * 2)
    for name, ((a, b), (c, d)) in SIDES.items()
}
SLAB = {"slab": rectangle(0, 6)}


@pytest.mark.parametrize(
    ("name", "within"), [("box", 0.002), ("thin box", 0.01), ("coarse box", 0.03)]
)
def test_a_long_box_of_shells_is_its_frame(run, name, within):
    shear = {"axial_effect": "bending_strength", "high_cyclic_stress": "never"}
    members = {
        name: {"section": "s", "start": a, "end": b, "faces": "auto"}
        for name, (a, b) in SIDES.items()
    }
    frame = run(
        "frame",
        members=members,
        shear=shear,
        bending={},
        select={"checks": ["shear", "bending", "drift"]},
        **STOREY,
    )
    shear["shear_from"] = "moment" if name == "thin box" else "results"
    shells = run(name, panels=BOX, shear=shear, bending={}, **STOREY)
    for row in frame.checks:
        found = shells.row(row.check, row.target).utilization
        assert found == pytest.approx(row.utilization, rel=within if row.check == "shear" else 0.03)
    assert (shells.verdict, shells.warnings[name == "thin box" :]) == ("pass", ())


def test_shells_with_no_shear_are_told_the_way_on(run):
    with pytest.raises(postproc.InputError, match='shear_from = "moment"'):
        run("thin box", panels=BOX)


@pytest.mark.parametrize("shear_from", ["results", "moment"])
def test_a_simply_supported_slab_against_naviers_series(run, shear_from):
    row = run("simple", panels=SLAB, shear={"shear_from": shear_from}).row("shear", "slab")
    terms, way = row.details, int(row.details["direction"] == "across")
    x, y = terms["section_mm"] / 6000, terms["strip_start_mm"][1 - way] / 6000
    m, n = np.meshgrid(*[np.arange(1, 400, 2)] * 2)
    series = np.cos(m * np.pi * x) * np.sin(n * np.pi * y) / (n * (m**2 + n**2))
    assert terms["V_kN"] == pytest.approx(16 * 50 * 6 / np.pi**3 * series.sum(), rel=0.02)


@pytest.mark.parametrize(("element", "count", "layers"), [("C3D8", 24, 2), ("C3D8I", 12, 1)])
def test_a_clamped_slab_of_bricks_is_that_of_shells(run, tmp_path, element, count, layers):
    need_calculix()
    points, cells = grid(*[np.linspace(0, 6, count + 1)] * 2, np.linspace(-0.25, 0.25, layers + 1))
    turn = rotation(0.7, 2.1)
    deck = [
        "*NODE",
        *(f"{n},{x:.9f},{y:.9f},{z:.9f}" for n, (x, y, z) in enumerate(points @ turn.T, 1)),
    ]
    deck += [f"*ELEMENT,TYPE={element},ELSET=E"]
    deck += [",".join(map(str, [n, *cell])) for n, cell in enumerate(cells + 1, 1)]
    deck += [
        "*MATERIAL,NAME=C\n*ELASTIC\n25e6,0.3\n*DENSITY\n1.\n*SOLID SECTION,ELSET=E,MATERIAL=C"
    ]
    deck += [
        "*BOUNDARY",
        *(f"{n + 1},1,3" for n in np.flatnonzero(np.isin(points[:, :2], (0, 6)).any(axis=1))),
    ]
    deck += ["*STEP\n*STATIC\n*DLOAD\nE,GRAV,100.," + ",".join(f"{-one:.9f}" for one in turn[:, 2])]
    (tmp_path / "slab.inp").write_text(
        "\n".join([*deck, "*NODE FILE\nU\n*EL FILE\nS,E\n*END STEP\n"])
    )
    subprocess.run(["ccx", "slab"], cwd=tmp_path, check=True, capture_output=True)
    turned = panel(*(SLAB["slab"]["corners"] @ turn.T))
    solids = checked(tmp_path / "slab.frd", panels={"slab": turned})
    shells = run("clamped", panels=SLAB).row("shear", "slab").utilization
    assert 0.97 < solids.row("shear", "slab").utilization / shells < 1.15
    assert solids.verdict == "pass"


@pytest.mark.parametrize(
    ("results", "code"),
    [
        ({"force_unit": "N"}, "forces_too_small"),
        ({"units": {"shell_curvature": "1/km"}}, "strains_too_small"),
        ({"units": {"shell_shear": "N/m"}}, "shear_equilibrium"),
        ({"units": {"displacement": "mm"}}, "strains_against_displacements"),
        ({"fields": {"shell_moment": "-shell_moment"}}, "moment_sign"),
        ({"fields": {"shell_shear": "-shell_shear"}}, "shear_equilibrium"),
        ({"fields": {"membrane_force": "-membrane_force"}}, "axial_sign"),
    ],
)
def test_a_wrong_unit_or_sign_is_doubted(run, results, code):
    assert code in codes(run("box", panels=BOX, results=results))


@pytest.mark.parametrize(
    ("name", "panels", "expected"),
    [
        ("clamped", SLAB, []),
        ("overloaded", SLAB, ["beyond_strength"]),
        ("on a column", SLAB, ["punching", "unchecked_elements"]),
        ("clamped", {"a": rectangle(0, 3), "b": rectangle(3, 6)}, ["span_cut"]),
        ("clamped", {"a": rectangle(0, 4)}, ["span_cut", "unchecked_elements"]),
        ("two spans", {"a": rectangle(0, 3), "b": rectangle(3, 6)}, []),
        ("box", BOX | {"roof": BOX["roof"] | {"faces": ["free", "500 mm"] * 2}}, ["face_too_far"]),
    ],
)
def test_what_a_panel_takes_for_granted_is_doubted(run, name, panels, expected):
    assert codes(run(name, panels=panels)) == expected


def test_a_strip_of_shells_under_a_column_is_doubted_too(run):
    strip = {
        "section": "s",
        "start": [0, 3, 0],
        "end": [6, 3, 0],
        "top": [0, 0, 1],
        "faces": ["0 mm"] * 2,
    }
    assert "punching" in codes(run("on a column", members={"strip": strip}))
    assert "punching" not in codes(run("clamped", members={"strip": strip}))


def test_a_wall_that_is_left_out_of_its_storey_is_doubted(run):
    report = run("box", panels=BOX, storeys={"box": {"walls": ["left"], "up": [0, 0, 1]}})
    assert [(doubt.code, doubt.target) for doubt in report.doubts] == [
        ("wall_not_in_storey", "right")
    ]
