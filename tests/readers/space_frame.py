"""A one-storey space frame that OpenSees shakes both ways, to be written as other solvers would.

Forces are held as the vectors that act on a cut's face towards end j, so that each writer applies
only its own program's definitions. Units are m and kN.
"""

from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

import postproc
from models import SIDES, WALL, Model
from needs import need_opensees

CORNERS = [(0, 0), (6, 0), (6, 4), (0, 4)]
HEIGHT, LOAD, STEP, STEPS = 3.5, 40.0, 0.02, 10
ANGLES = (0, 90, 30, 0, 0, 0, 0, 0)  # of the four columns and the four beams
SECTION = {**WALL, "thickness": "700 mm", "width": "500 mm", "sides": SIDES}


@dataclass
class Run:
    points: np.ndarray
    lines: np.ndarray
    axes: np.ndarray  # (beams, x y z, 3). Unless turned, y is up, or along X in a column
    angles: np.ndarray
    times: np.ndarray
    motions: np.ndarray  # (steps, points, 6)
    at_i: np.ndarray  # (steps, beams, 6): OpenSees's localForce
    loads: np.ndarray  # along y, per length
    case: dict

    @property
    def lengths(self):
        return np.linalg.norm(np.diff(self.points[self.lines], axis=1)[:, 0], axis=1)

    def cut(self, share):
        """(steps, beams, 6): the force and the moment along x, y and z, by statics from end i."""
        x, forces = share * self.lengths, -self.at_i
        forces[..., 4] += forces[..., 2] * x
        forces[..., 5] += -forces[..., 1] * x + self.loads * x**2 / 2
        forces[..., 1] -= self.loads * x
        return forces

    def fields(self, shares=(0, 1)):
        """As postproc defines them."""
        n, fy, fz, torque, my, mz = np.stack([self.cut(s) for s in shares]).transpose(3, 1, 2, 0)
        return {
            "axial_force": n,
            "shear_force": -fy,
            "bending_moment": mz,
            "lateral_shear_force": -fz,
            "lateral_bending_moment": -my,
            "torsion": torque,
            "displacement": self.motions[..., :3],
        }

    def reference(self, **more):
        """The report from the solver's own numbers, with no reader."""
        axes = np.tile(self.axes[:, 1], (len(self.times), 1, 1))
        fields = self.fields() | {"local_axis": axes, **more}
        return Model(self.case, self.points, self.lines, fields, self.times).check()

    def check(self, **results):
        case = {**self.case, "results": self.case["results"] | results}
        return postproc.check(case, keep_history=False, workers=1)

    def without_motion(self):
        return replace(self, motions=0 * self.motions)


def utilizations(report):
    return {(row.check, row.target): row.utilization for row in report.checks}


def codes(report):
    """But for that of an elastic analysis, which this is."""
    return {doubt.code for doubt in report.doubts} - {"beyond_strength"}


def _members():
    feet = np.array([(*corner, 0.0) for corner in CORNERS])
    heads = np.add(feet, [0, 0, HEIGHT])
    ends = [*zip(feet, heads, strict=True), *pairwise([*heads, heads[0]])]
    for (start, end), angle in zip(ends, np.radians(ANGLES), strict=True):
        x = (end - start) / np.linalg.norm(end - start)
        y = np.array([1.0, 0, 0] if x[2] else [0, 0, 1.0])
        y = np.cos(angle) * y + np.sin(angle) * np.cross(x, y)
        yield start, end, np.array([x, y, np.cross(x, y)])


@cache
def shaken(divisions=1):
    """Whole beams carry their load, and divided ones have it at their nodes."""
    need_opensees()
    import openseespy.opensees as ops

    nodes, lines, axes, members = {}, [], [], {}
    for n, (start, end, own) in enumerate(_members()):
        places = np.linspace(start, end, divisions + 1).round(9)
        lines += pairwise(nodes.setdefault(tuple(p), len(nodes)) for p in places.tolist())
        axes += [own] * divisions
        given = {"start": start.tolist(), "end": end.tolist(), "top": own[1].tolist()}
        members[f"m{n}"] = {"section": "s", "faces": ["250 mm"] * 2, **given}
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for point, n in nodes.items():
        ops.node(n + 1, *point, "-mass", *[(30.0 + 4 * n % 7) / divisions] * 3, 0, 0, 0)
        if point[2] == 0:
            ops.fix(n + 1, *[1] * 6)
        elif divisions > 1:
            ops.load(n + 1, 0, 0, -5 * LOAD / divisions, 0, 0, 0)
    loads = np.array([-LOAD * (divisions == 1 and not own[0, 2]) for own in axes])
    for n, ((i, j), own) in enumerate(zip(lines, axes, strict=True), 1):
        ops.geomTransf("Linear", n, *own[2])
        ops.element("elasticBeamColumn", n, i + 1, j + 1, 0.35, 25e6, 1e7, 2e-3, 0.0073, 0.0143, n)
        ops.eleLoad("-ele", n, "-type", "-beamUniform", float(loads[n - 1]), 0.0)
    ops.system("BandGeneral")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-10, 5)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    for way, period in ((1, 0.3), (2, 0.11)):
        ops.timeSeries("Trig", way + 1, 0, 9, period, "-factor", 3.0)
        ops.pattern("UniformExcitation", way + 1, way, "-accel", way + 1)
    ops.wipeAnalysis()
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient", "-noWarnings")
    motions, forces = [], []
    for _ in range(STEPS):
        assert ops.analyze(1, STEP) == 0
        motions.append([ops.nodeDisp(n + 1) for n in nodes.values()])
        forces.append([ops.eleResponse(n + 1, "localForce")[:6] for n in range(len(lines))])
    ops.wipe()
    case = {
        "results": {"length_unit": "m", "force_unit": "kN", "duration": "0.2 s"},
        "sections": {"s": SECTION},
        "members": members,
        "storeys": {"all": {"walls": list(members)[:4]}},
        "bending": {},
        "select": {"checks": ["shear", "bending", "drift"]},
    }
    arrays = ([*nodes], lines, axes, np.repeat(ANGLES, divisions), STEP * np.arange(1, STEPS + 1))
    return Run(*map(np.array, (*arrays, motions, forces)), loads, case)


@dataclass
class Wall:
    """Of shells, 0.4 m thick, 2 m wide and 3 m high. It is skew in plan, and fixed at its foot."""

    points: np.ndarray
    quads: np.ndarray
    axes: np.ndarray  # (shells, x y z, 3), with x along the first side
    times: np.ndarray
    motions: np.ndarray
    # (steps, shells, 8) at the centres. A positive moment or curvature stretches the +z face.
    forces: np.ndarray
    strains: np.ndarray
    case: dict

    check = Run.check


PUSH, WEIGHT = 60.0, 500.0  # on the wall's top, at the last step


@cache
def pushed_wall():
    need_opensees()
    import openseespy.opensees as ops

    along, chance = np.array([0.8, 0.6, 0]), np.random.default_rng(0)
    normal, grid = np.cross(along, [0, 0, 1]), np.arange(21).reshape(7, 3)
    points = np.array([i * along + [0, 0, k / 2] for k in range(7) for i in range(3)])
    rings = [grid[k : k + 2, i : i + 2].ravel()[[0, 1, 3, 2]] for k in range(6) for i in range(2)]
    quads = np.array([np.roll(q, chance.integers(4))[:: chance.choice([1, -1])] for q in rings])
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.section("ElasticMembranePlateSection", 1, 25e6, 0.0, 0.4, 0.0)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for n, point in enumerate(points.tolist(), 1):
        ops.node(n, *point)
    for foot, head, share in zip(grid[0] + 1, grid[-1] + 1, (0.25, 0.5, 0.25), strict=True):
        ops.fix(int(foot), *[1] * 6)
        ops.load(int(head), *(share * (PUSH * normal - [0, 0, WEIGHT])).tolist(), 0, 0, 0)
    for n, nodes in enumerate((quads + 1).tolist(), 1):
        ops.element("ShellMITC4", n, *nodes, 1)
    ops.test("NormDispIncr", 1e-10, 5)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.25)
    ops.analysis("Static", "-noWarnings")
    steps = []
    for _ in range(4):
        assert ops.analyze(1) == 0
        answers = [[ops.eleResponse(n + 1, r) for n in range(12)] for r in ("stresses", "strains")]
        steps.append(
            [[ops.nodeDisp(n + 1) for n in range(21)], *np.reshape(answers, (2, 12, 4, 8))]
        )
    ops.wipe()
    motions, forces, strains = (np.array(own) for own in zip(*steps, strict=True))
    x, y = ((points[quads[:, k]] - points[quads[:, 0]]) for k in (1, 3))
    axes = np.stack([x, y, np.cross(x, y)], axis=1)
    ends = {"start": along.tolist(), "end": [0.8, 0.6, 3], "top": normal.tolist()}
    case = {
        "results": {"length_unit": "m", "force_unit": "kN", "duration": "1 s"},
        "sections": {"s": {**WALL, "thickness": "400 mm", "width": "2 m"}},
        "members": {"wall": {"section": "s", "faces": ["0 m", "free"], **ends}},
        "bending": {},
    }
    return Wall(
        points,
        quads,
        axes / np.linalg.norm(axes, axis=2, keepdims=True),
        0.25 * np.arange(1, 5),
        motions,
        forces.mean(axis=2),
        strains.mean(axis=2) * [1, 1, 1, -1, -1, -1, 1, 1],
        case,
    )


def assert_statics_of_the_wall(report):
    """The checks' demands are 1.05 times the forces, and 1.2 times the strain."""
    demands = {row.check: row.demand for row in report.checks}
    assert demands["shear"] == pytest.approx(1.05 * PUSH, 1e-3)
    assert demands["bending"] == pytest.approx(1.05 * PUSH * 3, 1e-3)
    # At the centre of the lowest row, which is all that the file has of it.
    stress = WEIGHT / 0.8 + PUSH * 2.75 / (2 * 0.4**2 / 6)
    assert demands["strain"] == pytest.approx(1.2 * stress / 25e6, 1e-3)
    assert not codes(report)
