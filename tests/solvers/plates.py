"""Elastic models in OpenSeesPy, 0.4 m thick, in kN and m: plates.py FOLDER RUNS.

RUNS, in JSON, gives each file's name its `model` and that model's arguments.
"""

import json
import sys
from itertools import count, product
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

from postproc_readers.opensees import Recorder

SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


def shells(along, across, size, turn):
    """In the x-y plane until turned. Each one's nodes start anywhere, and run either way."""
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.section("ElasticMembranePlateSection", 1, 25e6, 0.2, 0.4, 0.0)
    nodes = dict(zip(product(range(along + 1), range(across + 1)), count(1)))
    for (i, j), tag in nodes.items():
        ops.node(tag, *(turn @ [i * size, j * size, 0]).tolist())
    rng = np.random.default_rng(0)
    for tag, (i, j) in enumerate(product(range(along), range(across)), 1):
        own = np.roll([nodes[i + a, j + b] for a, b in SQUARE], rng.integers(4))
        ops.element("ShellMITC4", tag, *own[:: rng.choice([1, -1])].tolist(), 1)
    return nodes


def wall(tip=(0, 0, 0), torque=0.0, squeeze=0.0, curl=0.0, turn=((1, 0, 0), (0, 1, 0), (0, 0, 1))):
    """A cantilever 6 m long and 2 m wide. Its sides take `squeeze` and `curl` on each metre."""
    turn = np.array(turn, float)
    for (i, j), tag in shells(24, 8, 0.25, turn).items():
        force, moment, side = np.zeros(3), np.zeros(3), (j == 8) - (j == 0)
        if i == 0:
            ops.fix(tag, *[1] * 6)
        if i == 24:
            force += np.array(tip) / (16 if side else 8) + [0, 0, side * torque / 2]
        force[1] -= side * squeeze * (0.125 if i == 24 else 0.25)
        moment[0] += side * curl * (0.125 if i == 24 else 0.25)
        yield tag, [*turn @ force, *turn @ moment]


def slab(load, held=6):
    """6 m square. All round, the first `held` freedoms are fixed."""
    for (i, j), tag in shells(12, 12, 0.5, np.eye(3)).items():
        if {i, j} & {0, 12}:
            ops.fix(tag, *[1] * held, *[0] * (6 - held))
        yield tag, [0, 0, -load / 4, 0, 0, 0]


def box(haunch=0, shaking=0.2):
    """A culvert of plane elements in soil, with its axes from 0 to 4 m both ways."""
    ops.model("basic", "-ndm", 2, "-ndf", 2)
    ops.nDMaterial("ElasticIsotropic", 1, 25e6, 0.2)
    ops.nDMaterial("ElasticIsotropic", 2, 1e5, 0.35)
    lines = np.r_[-4.2, -2.2, -1.2, -0.6, np.linspace(-0.2, 4.2, 45), 4.6, 5.2, 6.2, 8.2]
    nodes, weights, tags = {}, {}, count(1)
    for i, j in product(range(len(lines) - 1), repeat=2):
        x, y = np.abs([lines[i : i + 2].mean() - 2, lines[j : j + 2].mean() - 2])
        if max(x, y) < 1.8 and x + y < 3.55 - haunch / 10 + 0.1 * (not haunch):
            continue
        corners = [(i + a, j + b) for a, b in SQUARE]
        for corner in corners:
            if corner not in nodes:
                nodes[corner] = len(nodes) + 1
                ops.node(nodes[corner], *lines[list(corner)].tolist())
            area = np.diff(lines)[i] * np.diff(lines)[j]
            weights[corner] = weights.get(corner, 0) + 20 * area / 4
        own = [nodes[corner] for corner in corners]
        ops.element("quad", next(tags), *own, 1.0, "PlaneStrain", 1 + int(max(x, y) > 2.2))
    for (i, j), tag in nodes.items():
        if j == 0:
            ops.fix(tag, 1, 1)
        elif i == 0:
            ops.equalDOF(tag, nodes[len(lines) - 1, j], 1, 2)
        yield tag, [shaking * weights[i, j], -weights[i, j]]


def run(path, model, **options):
    ops.wipe()
    loads = list({"wall": wall, "slab": slab, "box": box}[model](**options))
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for tag, load in loads:
        ops.load(tag, *map(float, load))
    ops.constraints("Transformation")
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
