"""Elastic boxes and slabs in OpenSeesPy, 0.5 m thick, in kN and m: boxes.py FOLDER RUNS.

RUNS, in JSON, gives each file's name its `model` and that model's arguments.
"""

import json
import sys
from itertools import count, pairwise
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

from postproc_readers.opensees import Recorder

E, THICKNESS, RING = 25e6, 0.5, np.array([(0, 0), (0, 4), (6, 4), (6, 0), (0, 0)], float)


def ring_of(size):
    """Points in x and z round the box, clockwise from a lower corner."""
    sides = (
        np.linspace(a, b, round(np.ptp([a, b], axis=0).max() / size), endpoint=False)
        for a, b in pairwise(RING)
    )
    return np.vstack(list(sides))


def pressure(a, b):
    """On each metre between two points of the ring, in x and z: earth, overburden and racking."""
    (x, z), along = (a + b) / 2, (b - a) / np.linalg.norm(b - a)
    inwards = np.array([along[1], -along[0]])
    return inwards * (120 if along[0] else 90 - 10 * z) + [25 * (z == 4) + 20 * (x == 0), 0]


def frame(size=0.25):
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    ring, loads = ring_of(size), []
    for tag, point in enumerate(ring, 1):
        ops.node(tag, *point)
        if point[1] == 0 and point[0] in (0, 6):
            ops.fix(tag, int(point[0] == 0), 1, 0)
    for tag, (a, b) in enumerate(zip(ring, np.roll(ring, -1, axis=0), strict=True), 1):
        ops.element(
            "elasticBeamColumn", tag, tag, tag % len(ring) + 1, THICKNESS, E, THICKNESS**3 / 12, 1
        )
        along = (b - a) / np.linalg.norm(b - a)
        load = pressure(a, b)
        loads.append(
            ("-ele", tag, "-type", "-beamUniform", load @ [-along[1], along[0]], load @ along)
        )
    return [], loads


def box(size=0.25, length=1.0, element="ShellMITC4", poisson=0.2):
    """The same ring along y, in plane strain. Each element's nodes start anywhere, either way."""
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.section("ElasticMembranePlateSection", 1, E * (1 - poisson**2), poisson, THICKNESS, 0.0)
    ring, rows, rng = ring_of(size), round(length / 0.5), np.random.default_rng(0)
    tags = np.arange(1, len(ring) * (rows + 1) + 1).reshape(len(ring), -1)
    for (k, row), tag in np.ndenumerate(tags):
        x, z = ring[k]
        ops.node(int(tag), x, row * length / rows, z)
        corner, end = z == 0 and x in (0, 6), int(row in (0, rows))
        ops.fix(int(tag), int(corner and x == 0), end, int(corner), end, 0, end)
    numbers, loads = count(1), []
    for k, row in np.ndindex(len(ring), rows):
        after = (k + 1) % len(ring)
        own = np.roll(tags[[k, after, after, k], [row, row, row + 1, row + 1]], rng.integers(4))
        ops.element(element, next(numbers), *own[:: rng.choice([1, -1])].tolist(), 1)
        share = np.linalg.norm(ring[after] - ring[k]) * length / rows / 4
        x, z = pressure(ring[k], ring[after]) * share
        loads += [(int(tag), x, 0, z, 0, 0, 0) for tag in own]
    return loads, []


def slab(load=50.0, held=3, cells=12, column=False, middle=False, element="ShellMITC4"):
    """6 m square in x and y. All round, and along x = 3 if `middle`, `held` freedoms are fixed."""
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.section("ElasticMembranePlateSection", 1, E, 0.3, THICKNESS, 0.0)
    tags, size = np.arange(1, (cells + 1) ** 2 + 1).reshape(cells + 1, -1), 6 / cells
    for (i, j), tag in np.ndenumerate(tags):
        ops.node(int(tag), i * size, j * size, 0.0)
        across = [j in (0, cells), i in (0, cells) or (middle and 2 * i == cells)]
        if any(across):  # a simple support holds the turn across the edge too, as in plate theory
            ops.fix(int(tag), 1, 1, 1, *(int(held > 3 or one) for one in across[::-1]), 1)
    loads = []
    for number, (i, j) in enumerate(np.ndindex(cells, cells), 1):
        own = tags[[i, i + 1, i + 1, i], [j, j, j + 1, j + 1]].tolist()
        ops.element(element, number, *own, 1)
        loads += [(tag, 0, 0, -load * size**2 / 4, 0, 0, 0) for tag in own]
    if column:
        ops.node(9000, 3.0, 3.0, -3.0)
        ops.fix(9000, *[1] * 6)
        ops.geomTransf("Linear", 1, 1, 0, 0)
        top = int(tags[cells // 2, cells // 2])
        ops.element("elasticBeamColumn", 9000, 9000, top, 0.25, E, E / 2.4, 0.009, 0.005, 0.005, 1)
    return loads, []


def run(path, model, **options):
    ops.wipe()
    nodal, distributed = {"frame": frame, "box": box, "slab": slab}[model](**options)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for tag, *load in nodal:
        ops.load(tag, *map(float, load))
    for load in distributed:
        ops.eleLoad(*load)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("UmfPack")
    ops.test("NormDispIncr", 1e-9, 10)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.5)
    ops.analysis("Static")
    with Recorder(ops, path) as recorder:
        for _ in range(2):
            assert recorder.record(ops.analyze(1))


if __name__ == "__main__":
    for name, options in json.loads(sys.argv[2]).items():
        run(Path(sys.argv[1]) / f"{name}.h5", **options)
