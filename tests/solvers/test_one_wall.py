"""One wall, modelled four ways in real solvers, against statics:

V = 375 - 100 x and M = -450 + 375 x - 50 x^2, with the top face on the loaded side. M is zero at
x = 1.5 m, and V at 3.75 m.
"""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import postproc
from continua import grid
from models import ROOT, WALL, warnings_of
from needs import need_calculix, need_opensees


def in_opensees(kind, folder):
    need_opensees()
    script = Path(__file__).with_name("wall.py")
    subprocess.run(
        [sys.executable, script, kind, folder / "wall.h5"], check=True, capture_output=True
    )
    return folder / "wall.h5"


def in_calculix(folder):
    need_calculix()
    points, bricks = grid(np.linspace(-0.4, 0.4, 9), np.linspace(0, 6, 31), [-0.5, 0.5])
    x, y, _ = points.T
    across, along = np.where(np.abs(x) > 0.39, 0.5, 1) / 16, np.where(y % 6 == 0, 0.5, 1) / 30
    numbers = np.arange(1, len(points) + 1)
    deck = [
        "*NODE, NSET=NALL",
        *(f"{n}, {p[0]:.4f}, {p[1]:.4f}, {p[2]}" for n, p in zip(numbers, points, strict=True)),
        "*ELEMENT, TYPE=C3D8I, ELSET=EALL",
        *(", ".join(map(str, [n + 1, *nodes + 1])) for n, nodes in enumerate(bricks)),
        "*MATERIAL, NAME=CONCRETE\n*ELASTIC\n25e6, 0.2",
        "*SOLID SECTION, ELSET=EALL, MATERIAL=CONCRETE\n*BOUNDARY",
        *(f"{n}, 1, 3" for n in numbers[y == 0]),
        "*STEP\n*STATIC\n*CLOAD",
        *(
            f"{n}, 1, {load:.8f}"
            for n, load in zip(numbers, across * (600 * along - 225 * (y == 6)), strict=True)
        ),
        *(f"{n}, 2, {-500 * across[n - 1]:.8f}" for n in numbers[y == 6]),
        "*NODE FILE\nU\n*EL FILE\nS, E\n*END STEP\n",
    ]
    (folder / "wall.inp").write_text("\n".join(deck))
    subprocess.run(
        ["ccx", "wall"],
        cwd=folder,
        check=True,
        capture_output=True,
        env={**os.environ, "OMP_NUM_THREADS": "1"},
    )
    return folder / "wall.frd"


@pytest.mark.parametrize("kind", ["beams", "plane", "one layer", "shells", "solids"])
def test_section_forces_and_strain(tmp_path, kind):
    path = in_calculix(tmp_path) if kind == "solids" else in_opensees(kind, tmp_path)
    # This puts the section inside an element: nodal loads make a beam's V step at each node.
    member = {
        "section": "s",
        "start": [0, 0],
        "end": [0, 6],
        "faces": ["0.5 m", "0.4 m"],
        "top": [-1, 0, 0],
    }
    case = {
        "results": {"path": path, "length_unit": "m", "force_unit": "kN"},
        "sections": {"s": WALL},
        "members": {"wall": member},
        "shear": {"method": "ordinary"},
    }
    report = postproc.check(case)
    found = report.row("shear", "wall").details
    x = found["section_mm"] / 1000
    exact = [-500, 375 - 100 * x, -450 + 375 * x - 50 * x**2]
    assert (report.verdict, report.warnings) == ("pass", ())
    assert [found["N_kN"], found["V_kN"], found["M_kNm"]] == pytest.approx(exact, rel=0.01)

    del case["shear"]
    report = postproc.check(case)
    spans = report.row("shear", "wall").details["spans"]
    assert [span["span_mm"][1] for span in spans] == pytest.approx([1500, 3750, 5600], rel=0.02)
    # Between the faces the worst window is about the peak of M: 253.1 - 2.7 kN m. Beams are
    # checked in their joints too, where the first 0.8 m has -450 + 150 - 10.7.
    moment = 310.7 if kind == "beams" else 250.4
    if kind != "one layer":  # which is too stiff in bending
        strain = report.row("strain", "wall").details["mean_strain"]
        assert strain == pytest.approx((625 + moment * 9.375) / 25e6, rel=0.03)


def test_the_nonlinear_sample_carries_its_solvers_base_shear():
    report = postproc.check(ROOT / "sample_results" / "plane_wall" / "case.toml")
    shear = report.row("shear", "wall").details
    assert (report.verdict, warnings_of(report), shear["high_cyclic_stress"]) == ("pass", (), True)
    # The script prints the largest sum of the reactions, and applies 400 kN and 0.9 % of drift.
    assert (abs(shear["V_kN"]), shear["N_kN"]) == pytest.approx((342.3, -400), rel=1e-3)
    assert report.row("drift", "only").details["drift"] == pytest.approx(0.009, rel=1e-3)
