"""Runs one elastic wall in OpenSeesPy, as beams, plane elements or shells: wall.py KIND PATH.

It is 0.8 m thick, 1 m wide and 6 m high, fixed at its base, under 100 kN/m in x. At its top,
225 kN push it back and 500 kN compress it.
"""

import sys
from itertools import count, pairwise

import numpy as np
import openseespy.opensees as ops

from postproc_readers.opensees import Recorder

E, POISSON, LEVELS = 25e6, 0.2, np.linspace(0, 6, 31)


def nodes(places):
    """Rows of nodes, with the wall's height as their second coordinate."""
    rows = [[100 * row + k + 1 for k in range(len(places))] for row in range(len(LEVELS))]
    for y, row in zip(LEVELS, rows, strict=True):
        for (x, *z), node in zip(places, row, strict=True):
            ops.node(node, float(x), float(y), *z)
    return rows


def beams():
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    rows = nodes([[0]])
    ops.geomTransf("Linear", 1)
    ops.section("Elastic", 1, E, 0.8, 0.8**3 / 12)
    ops.beamIntegration("Lobatto", 1, 1, 3)
    for tag, (low, high) in enumerate(pairwise(rows), start=1):
        ops.element("forceBeamColumn", tag, *low, *high, 1, 1)
    return rows, 3


def sheet(rows, *element):
    tags = count(1)
    for low, high in pairwise(rows):
        for k in range(len(low) - 1):
            ops.element(
                element[0], next(tags), low[k], low[k + 1], high[k + 1], high[k], *element[1:]
            )
    return rows


def plane(layers=4):
    ops.model("basic", "-ndm", 2, "-ndf", 2)
    ops.nDMaterial("ElasticIsotropic", 1, E, POISSON)
    return sheet(
        nodes([[x] for x in np.linspace(-0.4, 0.4, layers + 1)]), "quad", 1.0, "PlaneStress", 1
    ), 2


def shells():
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.section("ElasticMembranePlateSection", 1, E, POISSON, 0.8, 0.0)
    return sheet(nodes([[0, z] for z in (-0.5, 0.0, 0.5)]), "ShellMITC4", 1), 6


def shares(count):
    weights = np.ones(count)
    weights[[0, -1]] = 0.5
    return weights / weights.sum()


rows, freedoms = {"beams": beams, "plane": plane, "one layer": lambda: plane(1), "shells": shells}[
    sys.argv[1]
]()
for base in rows[0]:
    ops.fix(base, *[1] * freedoms)
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
for row, of_height in zip(rows, shares(len(rows)), strict=True):
    for node, of_row in zip(row, shares(len(row)), strict=True):
        at_top = of_row if row is rows[-1] else 0.0
        ops.load(
            node, 600 * of_height * of_row - 225 * at_top, -500 * at_top, *[0.0] * (freedoms - 2)
        )
ops.constraints("Plain")
ops.numberer("RCM")
ops.system("BandGeneral")
ops.test("NormDispIncr", 1e-10, 10)
ops.algorithm("Newton")
ops.integrator("LoadControl", 1.0)
ops.analysis("Static")
with Recorder(ops, sys.argv[2]) as recorder:
    recorder.record(ops.analyze(1))
