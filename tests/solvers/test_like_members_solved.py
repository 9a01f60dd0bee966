"""A skew deck on round and square columns, in N and mm, whose like members share their calls."""

import os
from itertools import pairwise, product

import numpy as np
import pytest

from like_members import together_and_alone
from needs import need_opensees
from postproc_readers.opensees import Recorder

STEPS, HEIGHT, SIDE, BAR = 90, 3600.0, 600.0, 506.7
TURN = np.array([[3**0.5, 1, 0], [-1, 3**0.5, 0], [0, 0, 2]]) / 2
GRID = list(product(range(3), range(2)))
BARS = {"bars": "3-D25", "depth": "70 mm"}
HOOPS = {"bars": "D10@300", "legs": 2}
SQUARE = {"thickness": "600 mm", "width": "600 mm", "top": BARS, "bottom": BARS}
MATERIALS = {"concrete": "30 MPa", "steel": "345 MPa"}


def place(i, j, level):
    return np.array([5000.0 * i, 4000.0 * j, HEIGHT * level]) @ TURN + [31_000, -12_000, 0]


def members():
    """Each with its ends and its section's tag. The columns of the middle row are round."""
    for i, j in GRID:
        yield f"c{i}{j}", place(i, j, 0), place(i, j, 1), 2 if i == 1 else 1
        if i:
            yield f"x{i}{j}", place(i - 1, j, 1), place(i, j, 1), 1
        if j:
            yield f"y{i}{j}", place(i, j, 1), place(i, j - 1, 1), 1


def build(ops):
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.uniaxialMaterial("Concrete02", 1, -30.0, -0.002, -20.0, -0.01, 0.1, 0.5, 200.0)
    ops.uniaxialMaterial("Steel02", 2, 345.0, 200e3, 0.02, 18, 0.925, 0.15)
    half, bars = SIDE / 2, SIDE / 2 - 70
    ops.section("Fiber", 1, "-GJ", 1e12)
    ops.patch("rect", 1, 10, 10, -half, -half, half, half)
    for y in (-bars, bars):
        ops.layer("straight", 2, 3, BAR, y, -bars, y, bars)
        ops.fiber(0.0, y, BAR, 2)
    ops.section("Fiber", 2, "-GJ", 1e12)
    ops.patch("circ", 1, 16, 6, 0.0, 0.0, 0.0, half, 0.0, 360.0)
    ops.layer("circ", 2, 12, BAR, 0.0, 0.0, bars)
    ops.geomTransf("Linear", 1, *TURN[1])
    ops.geomTransf("Linear", 2, 0.0, 0.0, 1.0)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    nodes, tags, feet = {}, iter(np.random.default_rng(1).permutation(99).tolist()), {}
    for section in (1, 2):
        ops.beamIntegration("Lobatto", section, section, 4)
    for name, start, end, section in members():
        own = []
        for point in np.linspace(start, end, 3):
            if (key := tuple(point.round(3))) not in nodes:
                nodes[key] = len(nodes) + 1
                ops.node(nodes[key], *point)
            own.append(nodes[key])
        for near, far in pairwise(own):
            tag = 1 + next(tags)
            ops.element("forceBeamColumn", tag, near, far, 1 if name[0] == "c" else 2, section)
            feet.setdefault(name, tag)
        if name[0] == "c":
            ops.fix(own[0], *[1] * 6)
            tonnes = 25.0 + 4 * len(feet) % 17
            ops.mass(own[-1], tonnes, tonnes, tonnes, 0.0, 0.0, 0.0)
            ops.load(own[-1], 0.0, 0.0, -9810 * tonnes, 0.0, 0.0, 0.0)
    return feet


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    """The results, and the solver's own N, Vy and Vz at the foot of each column."""
    need_opensees()
    import openseespy.opensees as ops

    path, feet = tmp_path_factory.mktemp("deck") / "deck.h5", build(ops)
    ops.system("BandGeneral"), ops.numberer("RCM"), ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-8, 50), ops.algorithm("KrylovNewton")
    ops.integrator("LoadControl", 1.0), ops.analysis("Static")
    assert ops.analyze(1) == 0
    ops.loadConst("-time", 0.0)
    times = 0.02 * np.arange(STEPS + 2)
    for way, hertz in ((1, 2.1), (2, 2.9)):
        motion = 3000 * np.sin(2 * np.pi * hertz * times) * np.sin(np.pi * times / times[-1]) ** 2
        ops.timeSeries("Path", 1 + way, "-dt", 0.02, "-values", *motion.tolist())
        ops.pattern("UniformExcitation", 1 + way, way, "-accel", 1 + way)
    ops.rayleigh(1.5, 0.0, 0.0, 0.0)
    ops.integrator("Newmark", 0.5, 0.25), ops.analysis("Transient")
    forces = {name: [] for name in feet if name[0] == "c"}
    with Recorder(ops, path) as recorder:
        for _ in range(STEPS):
            assert recorder.record(ops.analyze(1, 0.02))
            for name, own in forces.items():
                own.append(ops.eleResponse(feet[name], "localForce")[:3])
    ops.wipe()
    return path, {name: np.array(own) / 1000 for name, own in forces.items()}


def test_each_column_has_the_solvers_own_forces(solved):
    path, forces = solved
    square = {**SQUARE, **MATERIALS, "stirrups": HOOPS, "sides": {**BARS, "stirrups": HOOPS}}
    ring = {"bars": "12-D25", "depth": "70 mm"}
    case = {
        "results": {"path": str(path), "length_unit": "mm", "force_unit": "N"},
        "sections": {
            "1": square,
            "2": {"shape": "circle", "diameter": "600 mm", "ring": ring, "stirrups": HOOPS}
            | MATERIALS,
        },
        "members": {
            name: {"section": str(section), "start": start.tolist(), "end": end.tolist()}
            | {"faces": "auto"}
            for name, start, end, section in members()
        },
        "storeys": {"deck": {"walls": list(forces)}},
    }
    report, batches = together_and_alone(case, block_steps=40)
    assert ["c00", "c01", "c20", "c21"] in batches
    assert ["c10", "c11"] in batches
    for name, own in forces.items():
        row = report.row("shear", name)
        thrust, *shears = own[row.step]
        across = (row.details.get("other_plane") or {}).get("V_kN", 0.0)
        assert np.hypot(row.details["V_kN"], across) == pytest.approx(np.hypot(*shears), rel=1e-5)
        assert row.details["N_kN"] == pytest.approx(-thrust, rel=1e-5)
    assert len({round(report.row("shear", name).utilization, 4) for name in forces}) == len(forces)
