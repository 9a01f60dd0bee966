"""Sways a reinforced cantilever in OpenSeesPy until it yields: cracking_wall.py PATH OPTIONS.

The options are those of `main`, in JSON. The wall is 0.4 m thick in x, 2.4 m high in y and 1 m wide
in z, with 1910 mm2 of bars 0.1 m inside each face, under 400 kN.
"""

import json
import sys
from itertools import count, product

import numpy as np
import openseespy.opensees as ops

from postproc_readers.opensees import Recorder

F_C, F_T, E_C, F_Y, E_S, BARS = 30e3, 2.2e3, 28e6, 345e3, 200e6, 1910e-6
CONCRETE, ELASTIC, STEEL, SOIL = 2, 3, 4, 5
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


class Wall:
    def __init__(self, element, turn, metre, kilonewton, rows):
        self.element, self.metre, self.kilonewton, self.rows = element, metre, kilonewton, rows
        self.shell, self.solid = element.startswith("Shell"), element.endswith("rick")
        self.size = 3 if self.shell or self.solid else 2
        self.turn = np.array([[np.cos(turn), -np.sin(turn), 0], [np.sin(turn), np.cos(turn), 0]])
        self.turn = np.vstack([self.turn, [0, 0, 1]])[: self.size]
        self.nodes, self.tags, self.freedoms = {}, count(1), 6 if self.shell else self.size
        ops.model("basic", "-ndm", self.size, "-ndf", self.freedoms)

    def node(self, i, j, k=0):
        if (i, j, k) not in self.nodes:
            x = 0.1 * np.clip(i, -2, 2) + 0.4 * (i - np.clip(i, -2, 2))
            place = self.turn @ [x, 2.4 * j / self.rows, 0.5 * k] * self.metre
            self.nodes[i, j, k] = len(self.nodes) + 1
            ops.node(len(self.nodes), *place.tolist())
        return self.nodes[i, j, k]

    def materials(self, elastic):
        unit = self.kilonewton / self.metre**2
        f_c, f_t, e_c = F_C * unit, F_T * unit, E_C * unit
        tension = ["-Te", 0, f_t / e_c, 0.002, 0.02, "-Ts", 0, f_t, 0.2 * f_t, 0.1 * f_t]
        compression = ["-Ce", 0, f_c / e_c / 2, 0.002, 0.015, "-Cs", 0, f_c / 2, f_c, 0.6 * f_c]
        closing = ["-Td", 0, 0, 0.97, 0.997]
        if elastic:
            ops.nDMaterial("ElasticIsotropic", 1, e_c, 0.2)
            ops.uniaxialMaterial("Elastic", STEEL, E_S * unit)
        else:
            ops.nDMaterial(
                "ASDConcrete3D", 1, e_c, 0.2, *tension, *closing, *compression, "-implex"
            )
            ops.uniaxialMaterial("Steel02", STEEL, F_Y * unit, E_S * unit, 0.015, 18, 0.925, 0.15)
        ops.nDMaterial("PlateFiber" if self.shell else "PlaneStress", CONCRETE, 1)
        ops.nDMaterial("ElasticIsotropic", SOIL, 5e4 * unit, 0.35)

    def cell(self, i, j, material):
        corners = [(i + a, j + b) for a, b in SQUARE]
        for k in (-1, 0) if self.solid else ():
            nodes = [self.node(*corner, k + c) for c in (0, 1) for corner in corners]
            ops.element(self.element, next(self.tags), *nodes, SOIL if material == SOIL else 1)
        if not self.solid:
            nodes, rest = [self.node(*c) for c in corners], (self.metre, "PlaneStress", material)
            halves = [nodes[:3], [nodes[0], *nodes[2:]]] if self.element == "tri31" else [nodes]
            for own in halves:
                order = -1 if self.element == "SSPquad" else 1
                ops.element(self.element, next(self.tags), *own, *rest[::order])

    def bricks_or_planes(self, buried):
        across = {-1: 0.25, 0: 0.5, 1: 0.25} if self.solid else {0: 1.0}
        for j, i in product(range(self.rows), range(-2, 2)):
            self.cell(i, j, CONCRETE)
        for j, (k, share) in product(range(self.rows), across.items()):
            bars = [((i, j), (i, j + 1), BARS) for i in (-1, 1)]
            bars += [((i, j + 1), (i + 1, j + 1), 0.01 / self.rows) for i in range(-2, 2)]
            for one, other, area in bars:
                ends = self.node(*one, k), self.node(*other, k)
                ops.element("Truss", next(self.tags), *ends, area * share * self.metre**2, STEEL)
        for j, i in product(range(round(buried * self.rows)), range(2, 6)):
            self.cell(i, j, SOIL)

    def shells(self):
        ops.nDMaterial("PlateRebar", 6, STEEL, 90.0)
        ops.nDMaterial("PlateRebar", 7, STEEL, 0.0)
        half = [(CONCRETE, 0.033)] * 3 + [(6, BARS), (7, 0.001)] + [(CONCRETE, 0.049)] * 2
        layers = [x for tag, size in half + half[::-1] for x in (tag, size * self.metre)]
        ops.section("LayeredShell", 1, 2 * len(half), *layers)
        for j, k in product(range(self.rows), (-1, 0)):
            nodes = [self.node(0, j + b, k + a) for a, b in SQUARE]
            ops.element(self.element, next(self.tags), *nodes, 1)

    def load(self, pattern, force):
        ops.timeSeries("Linear", pattern)
        ops.pattern("Plain", pattern, pattern)
        top = {at: tag for at, tag in self.nodes.items() if at[1] == self.rows and at[0] < 3}
        weights = np.array([(1 + (abs(i) < 2)) * (1 + (k == 0)) for i, _, k in top])
        for tag, share in zip(top.values(), weights / weights.sum(), strict=True):
            vector = self.turn @ force * share * self.kilonewton
            ops.load(tag, *vector.tolist(), *[0.0] * (self.freedoms - self.size))

    def sway(self, reach):
        ops.timeSeries("Path", 3, "-dt", 1.0, "-values", 0.0, 1.0, 0.0, -1.0, -1.0)
        ops.pattern("Plain", 3, 3)
        for (i, j, _), tag in self.nodes.items():
            if j == self.rows and i < 3:
                ops.sp(tag, 1, reach * self.turn[0, 0])


def main(path, element, turn=0.0, in_mm=False, elastic=False, buried=0.0, rows=12, **loads):
    wall = Wall(element, turn, *((1e3, 1e3) if in_mm else (1.0, 1.0)), rows)
    wall.materials(elastic)
    wall.shells() if wall.shell else wall.bricks_or_planes(buried)
    for (i, j, _), tag in wall.nodes.items():
        if j == 0 or i == 6:
            ops.fix(tag, *[1] * wall.freedoms)
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-8 * wall.metre, 50)
    ops.algorithm("KrylovNewton")
    ops.integrator("LoadControl", 0.2)
    ops.analysis("Static")
    wall.load(1, [0.0, -loads.get("weight", 400.0), 0.0])
    with Recorder(ops, path) as recorder:
        recorder.stage("gravity")
        assert recorder.record(ops.analyze(5))
        ops.loadConst("-time", 0.0)
        wall.load(2, [0.0, 0.0, loads.get("sideways", 0.0) / 3])
        wall.sway(loads.get("drift", 0.012) * 2.4 * wall.metre)
        recorder.stage("sway")
        steps = loads.get("steps", 20)
        ops.integrator("LoadControl", 1 / 6 / steps)
        for _ in range(18):
            assert recorder.record(ops.analyze(steps))


if __name__ == "__main__":
    main(sys.argv[1], **json.loads(sys.argv[2]))
