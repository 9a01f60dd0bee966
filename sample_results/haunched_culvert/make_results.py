"""A two-cell culvert with haunches, of plane elements with embedded bars, buried in sand.

The ground is pushed to and fro by a horizontal seismic coefficient, which cracks the culvert.
Writes results.h5 beside this script. It needs OpenSeesPy: pip install ".[opensees]".
Units are m, kN and t, for a slice 1 m wide. Only the culvert's results are recorded.
"""

import sys
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import count, pairwise, product
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

from postproc_readers.opensees import Recorder

Members = Sequence[tuple[float, float, float]]

# Each member's axis, its thickness, and the area of bars on each face: D22@200, D19@200, D25@200.
WALLS = ((0.0, 0.5, 1936e-6), (3.2, 0.4, 1433e-6), (6.4, 0.5, 1936e-6))
SLABS = ((0.0, 0.6, 2534e-6), (3.4, 0.5, 1936e-6))
STIRRUPS = 507e-6 / 0.2  # four legs of D13 every 200 mm
HAUNCH, LAYERS, ROWS = 0.3, 4, 8
BESIDE, BELOW, ABOVE = (0.5, 1.5, 3.5, 7.0, 12.0), (0.5, 1.5, 3.0), (0.5, 1.5, 3.0, 5.0)
F_C, F_T, E_C, F_Y, E_S, GRAVITY = 30e3, 2.2e3, 28e6, 345e3, 200e6, 9.81
COEFFICIENTS = (0.0, 0.55, 0.0, -0.55, 0.0)
INTERVAL, OUTPUTS_PER_LEG, STEPS_PER_OUTPUT = 0.1, 7, 25
CONCRETE, SAND, STEEL = 2, 3, 4
DENSITIES = {CONCRETE: 2.45, SAND: 1.9}


def define_materials() -> None:
    tension = ["-Te", 0, F_T / E_C, 0.002, 0.02, "-Ts", 0, F_T, 0.4 * F_T, 0.3 * F_T]
    compression = ["-Ce", 0, 0.5 * F_C / E_C, 0.002, 0.015, "-Cs", 0, 0.5 * F_C, F_C, 0.6 * F_C]
    closing = ["-Td", 0, 0, 0.97, 0.997]  # damage, so that cracks close again
    ops.nDMaterial("ASDConcrete3D", 1, E_C, 0.2, *tension, *closing, *compression, "-implex")
    ops.nDMaterial("PlaneStress", CONCRETE, 1)
    # It stays in its elastic stage, with the moduli that strong shaking leaves it.
    sand = 2, 0.0, 5e3, 1.4e4, 35.0, 0.1, 80.0, 0.0, 27.0, 0.07, 0.4, 2.0, 10.0, 0.01, 1.0
    ops.nDMaterial("PressureDependMultiYield", SAND, *sand)
    ops.uniaxialMaterial("Steel02", STEEL, F_Y, E_S, 0.015, 18, 0.925, 0.15)


def grid_lines(
    members: Members, before: Sequence[float], after: Sequence[float]
) -> tuple[np.ndarray, list[int]]:
    """The lines of the mesh in one direction, and at which of them each member begins."""
    lines = [members[0][0] - members[0][1] / 2 - size for size in reversed(before)]
    firsts: list[int] = []
    for axis, thickness, _ in members:
        near = axis - thickness / 2
        if firsts:
            clear = np.linspace(lines[-1] + HAUNCH, near - HAUNCH, ROWS + 1)
            lines += [lines[-1] + HAUNCH / 2, *clear, near - HAUNCH / 2]
        firsts.append(len(lines))
        lines += list(np.linspace(near, near + thickness, LAYERS + 1))
    return np.array([*lines, *(lines[-1] + size for size in after)]), firsts


class Model:
    def __init__(self) -> None:
        ops.model("basic", "-ndm", 2, "-ndf", 2)
        define_materials()
        self.x, self.walls = grid_lines(WALLS, BESIDE, BESIDE)
        self.y, self.slabs = grid_lines(SLABS, BELOW, ABOVE)
        self.nodes: dict[tuple[int, int], int] = {}
        self.masses: Counter[int] = Counter()
        self.culvert: list[int] = []
        self.tags = {CONCRETE: count(1), STEEL: count(1001), SAND: count(2001)}
        for j, i in product(range(len(self.y) - 1), range(len(self.x) - 1)):
            self.cell(i, j)
        self.reinforce(WALLS, self.walls, self.slabs, self.y, lambda across, along: (across, along))
        self.reinforce(SLABS, self.slabs, self.walls, self.x, lambda across, along: (along, across))
        for (i, j), tag in self.nodes.items():
            if j == 0:
                ops.fix(tag, 1, 1)
            elif i == 0:  # the two sides move alike, as a free field does
                ops.equalDOF(tag, self.nodes[len(self.x) - 1, j], 1, 2)

    def node(self, i: int, j: int) -> int:
        if (i, j) not in self.nodes:
            self.nodes[i, j] = len(self.nodes) + 1
            ops.node(self.nodes[i, j], float(self.x[i]), float(self.y[j]))
        return self.nodes[i, j]

    def cell(self, i: int, j: int) -> None:
        corners, material = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)], SAND
        walls, slabs = self.walls, self.slabs
        if walls[0] <= i < walls[-1] + LAYERS and slabs[0] <= j < slabs[-1] + LAYERS:
            material = CONCRETE
            if beyond(walls, i + 0.5) and beyond(slabs, j + 0.5):
                corners = [(a, b) for a, b in corners if beyond(walls, a) + beyond(slabs, b) <= 2]
        if len(corners) < 3:
            return
        tag, nodes = next(self.tags[material]), [self.node(*corner) for corner in corners]
        kind = "PlaneStress" if material == CONCRETE else "PlaneStrain"
        ops.element("quad" if len(nodes) == 4 else "tri31", tag, *nodes, 1.0, kind, material)
        area = (self.x[i + 1] - self.x[i]) * (self.y[j + 1] - self.y[j]) * (len(nodes) / 2 - 1)
        self.masses.update(dict.fromkeys(nodes, DENSITIES[material] * area / len(nodes)))
        self.culvert += [tag] * (material == CONCRETE)

    def reinforce(
        self,
        members: Members,
        firsts: list[int],
        crossing: list[int],
        lines: np.ndarray,
        place: Callable[[int, int], tuple[int, int]],
    ) -> None:
        """Bars one layer inside each face, from joint to joint, and stirrups between the joints."""

        def bar(one: tuple[int, int], other: tuple[int, int], area: float) -> None:
            self.culvert.append(next(self.tags[STEEL]))
            ends = self.node(*place(*one)), self.node(*place(*other))
            ops.element("Truss", self.culvert[-1], *ends, float(area), STEEL)

        for (_, _, area), first in zip(members, firsts, strict=True):
            for k in range(crossing[0], crossing[-1] + LAYERS):
                for layer in (first + 1, first + LAYERS - 1):
                    bar((layer, k), (layer, k + 1), area)
                for one, other in pairwise(range(first, first + LAYERS + 1)):
                    if beyond(crossing, k):
                        bar((one, k), (other, k), STIRRUPS * (lines[k + 1] - lines[k - 1]) / 2)

    def accelerate(self, pattern: int, x: float, y: float) -> None:
        ops.pattern("Plain", pattern, pattern)
        for node, mass in self.masses.items():
            ops.load(node, float(mass * x), float(mass * y))


def beyond(firsts: list[int], line: float) -> float:
    """How many rows of elements lie between a line and the nearest of these members."""
    return min(max(first - line, line - first - LAYERS, 0) for first in firsts)


def main(path: Path) -> None:
    model = Model()
    ops.timeSeries("Linear", 1)
    model.accelerate(1, 0.0, -GRAVITY)
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("UmfPack")
    ops.test("NormDispIncr", 1e-8, 50)
    ops.algorithm("KrylovNewton")
    ops.integrator("LoadControl", 0.05)
    ops.analysis("Static")
    with Recorder(ops, path, elements=model.culvert) as recorder:
        recorder.stage("gravity")
        recorder.record(ops.analyze(20))
        ops.loadConst("-time", 0.0)
        ops.timeSeries("Path", 2, "-dt", INTERVAL * OUTPUTS_PER_LEG, "-values", *COEFFICIENTS, 0.0)
        model.accelerate(2, GRAVITY, 0.0)
        ops.integrator("LoadControl", INTERVAL / STEPS_PER_OUTPUT)
        recorder.stage("earthquake")
        for _ in range((len(COEFFICIENTS) - 1) * OUTPUTS_PER_LEG):
            if not recorder.record(ops.analyze(STEPS_PER_OUTPUT)):
                sys.exit(f"The analysis did not converge at {ops.getTime():.3f} s.")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_name("results.h5"))
