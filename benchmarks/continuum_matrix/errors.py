"""How far postproc's results for the wall are from the truth."""

from contextlib import closing
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import postproc
from benchmarks.continuum_matrix.meshes import LENGTH, LOADINGS, THICKNESS, WIDTH, statics
from postproc.case.source import open_results
from postproc.plugin import in_space

_BARS = {"area": "1500 mm2", "depth": "70 mm"}
_SECTION = {"thickness": f"{THICKNESS} m", "width": f"{WIDTH} m", "top": _BARS, "bottom": _BARS}
_MEMBER = {"start": [0, 0, 0], "end": [LENGTH, 0, 0], "top": [0, 1, 0], "faces": ["0 m", "free"]}


class Errors(NamedTuple):
    """As shares, negative where postproc is low; the largest under either loading."""

    shear: float
    moment: float  # of the largest in the wall
    strain: float
    doubts: frozenset[str]  # or "refused"


def errors(path: Path) -> Errors:
    results = {"path": str(path), "length_unit": "m", "force_unit": "N"}
    case = {
        "results": results,
        "sections": {"s": {**_SECTION, "concrete": "30 MPa", "steel": "345 MPa"}},
        "members": {"m": {"section": "s", **_MEMBER}},
    }
    found, doubts = [], set()
    for step, loading in enumerate(LOADINGS):
        try:
            report = postproc.check({**case, "select": {"stages": [str(step + 1)]}})
        except postproc.InputError:
            return Errors(0, 0, 0, frozenset(["refused"]))
        forces, strain = (report.row(check, "m").details for check in ("shear", "strain"))
        shear, moment = statics(*loading, forces["section_mm"] / 1e3)
        largest = max(abs(statics(*loading, x)[1]) for x in np.linspace(0, LENGTH, 33))
        found.append(
            (
                forces["V_kN"] * 1e3 / shear - 1,
                (forces["M_kNm"] * 1e3 - moment) / largest * np.sign(moment),
                strain["mean_strain"] / _face_strain(results, step) - 1,
            )
        )
        doubts |= {doubt.code for doubt in report.doubts}
    worst = [max(column, key=abs) for column in zip(*found, strict=True)]
    return Errors(worst[0], worst[1], worst[2], frozenset(doubts))


def _face_strain(table: dict[str, Any], step: int) -> float:
    """The most that a line on a face shortens over one thickness, by the solver's displacements."""
    with closing(open_results(table)[1]) as results:
        rows = np.arange(len(points := in_space(results.mesh.points)))
        moves = results.read(range(step, step + 1), {"displacement": rows})["displacement"][0, :, 0]
    starts, worst = np.linspace(0, LENGTH - 2 * THICKNESS, 193), 0.0
    for side, across in product((1, -1), np.unique(points[:, 2])):
        line = np.flatnonzero((side * points[:, 1] > 0.4999 * THICKNESS) & (points[:, 2] == across))
        line = line[np.argsort(points[line, 0])]
        near, far = (
            np.interp(x, points[line, 0], moves[line]) for x in (starts, starts + THICKNESS)
        )
        worst = max(worst, float((near - far).max()) / THICKNESS)
    return worst
