"""Reports of each shape that the page and the workbook have to lay out."""

from dataclasses import replace

import numpy as np

import postproc
from continua import grid
from models import WALL, strained_beam
from postproc.plugin import UTILIZATION, Doubt, Figure, RunResult, Series, Working
from shell_structures import box, meshed

AWKWARD_NAMES = ["=1+1", "<b>", "</script><script>alert(1)", "<r>頂版 & {{7}}</r>"]


def awkwardly_named():
    model = strained_beam()
    model.case["members"] = dict.fromkeys(AWKWARD_NAMES, model.case["members"]["beam"])
    return model.check(checks=["shear"])


def study():
    """One run that passes, one that fails, and one that could not be read."""
    reports = {"weak": strained_beam().check(), "strong #2": strained_beam(scales=(5,)).check()}
    runs = [
        RunResult(name, report.verdict, report.checks, folder=f"runs/{name}")
        for name, report in reports.items()
    ]
    runs.append(RunResult("lost", "incomplete", (), "lost.xdmf: no such file", "runs/lost"))
    worst = reports["strong #2"]
    rows = tuple(
        replace(row, run="strong #2", _read_history=None, _read_steps=None) for row in worst.checks
    )
    lost = Doubt("run_failed", "", evidence=runs[-1].error, run="lost")
    without_steps = {"times": np.empty(0), "stages": (), "displacements": None}
    return replace(worst, checks=rows, runs=tuple(runs), doubts=(lost,), **without_steps)


def without_results():
    """One row of a check that the layout has never heard of, with no mesh and no steps."""
    working = Working()
    working.given("Concentration", "Cd", 0.6, "kg/m³")
    working.given("Its limit", "Clim", 1.2, "kg/m³")
    working.step(UTILIZATION, "U", "{Cd} / {Clim}", 0.5)
    curve = Series("Cd", np.array([1.0, 10, 50]), np.array([0.002, 0.1, 0.6]))
    row = replace(
        strained_beam().check().checks[0],
        **dict.fromkeys(["time", "step", "stage", "element", "_read_steps"]),
        **dict.fromkeys(["elements", "element_peaks"], np.empty(0, int)),
        _read_history=None,
        check="salt",
        title="Salt: [inner/outer]",
        utilization=0.5,
        demand=0.6,
        capacity=1.2,
        unit="kg/m³",
        working=tuple(working),
        figures=(Figure("With age", "years", "kg/m³", (curve,), log_y=True),),
    )
    return replace(postproc.check({}), checks=(row,), doubts=())


def block_with_a_buried_failure():
    """Three bricks each way. Only the middle one, the 14th, is past the limit."""
    points, cells = grid(*[np.arange(4.0)] * 3)
    strain = np.zeros((2, 27, 6))
    strain[..., 0] = -0.001
    strain[1, 13, 0] = -0.02
    results = postproc.ArrayResults(
        points=points, cells={"hexahedron": cells}, times=[0, 1], cell_fields={"strain": strain}
    )
    units = {"length_unit": "m", "force_unit": "kN", "shear_strain": "tensor"}
    return postproc.check({"results": units, "regions": {"block": {}}}, results)


def box_with_a_failing_partition():
    """A closed box of shells. Only the 12 elements of its partition are past the strain limit."""
    plates = box()
    points, cells, _ = meshed(plates, size=1.0)
    centres = points[cells].mean(axis=1)
    strain = np.zeros((2, len(cells), 3))
    strain[..., 0] = -0.002
    strain[1, centres[:, 0] == 4, 0] = -0.02
    fields = {"membrane_strain": strain, "shell_curvature": 0 * strain}
    results = postproc.ArrayResults(
        points=points, cells={"quad": cells}, times=[0, 1], cell_fields=fields
    )
    names = "floor", "roof", "south", "north", "west", "east", "partition"
    square = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    panels = {
        name: {"section": "s", "corners": (origin + square @ [first, second]).tolist()}
        for name, (origin, first, second, *_) in zip(names, plates, strict=True)
    }
    units = {"length_unit": "m", "force_unit": "kN", "shear_strain": "tensor"}
    case = {"results": units | {"zero_fields": ["shell_curvature"]}, "sections": {"s": WALL}}
    return postproc.check(case | {"panels": panels}, results, checks=["strain"])
