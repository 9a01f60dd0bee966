"""An RC wall of plane elements with embedded bars, swayed back and forth until it yields.

Writes results.h5 beside this script. It needs OpenSeesPy: pip install ".[opensees]".
Units are m and kN, for a slice 1 m wide. The concrete cracks and crushes; the stubs of slab at
the two ends, which keep the top from rotating, stay elastic.
"""

import sys
from itertools import count, pairwise
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

from postproc_readers.opensees import Recorder

THICKNESS, CLEAR_HEIGHT, JOINT, LAYERS, ROWS = 0.4, 2.4, 0.2, 4, 12
F_C, F_T, E_C, F_Y, E_S = 30e3, 2.2e3, 28e6, 345e3, 200e6
BAR_AREA, STIRRUP_AREA = 1910e-6, 845e-6  # on each face; at every row of nodes
COMPRESSION = 400.0
DRIFTS = (0.0, 0.003, -0.003, 0.009, -0.009, 0.0)  # one second apart
STEPS_PER_SECOND, STEPS_PER_OUTPUT = 600, 50
CONCRETE, SLAB, STEEL = 2, 3, 4


def define_materials() -> None:
    tension = ["-Te", 0, F_T / E_C, 0.002, 0.02, "-Ts", 0, F_T, 0.4 * F_T, 0.3 * F_T]
    compression = ["-Ce", 0, 0.5 * F_C / E_C, 0.002, 0.015, "-Cs", 0, 0.5 * F_C, F_C, 0.6 * F_C]
    closing = ["-Td", 0, 0, 0.97, 0.997]  # damage, so that cracks close again
    ops.nDMaterial("ASDConcrete3D", 1, E_C, 0.2, *tension, *closing, *compression, "-implex")
    ops.nDMaterial("PlaneStress", CONCRETE, 1)
    ops.nDMaterial("ElasticIsotropic", SLAB, E_C, 0.2)
    ops.uniaxialMaterial("Steel02", STEEL, F_Y, E_S, 0.015, 18, 0.925, 0.15)


def build() -> list[list[int]]:
    """Returns the nodes, row by row from the base."""
    ops.model("basic", "-ndm", 2, "-ndf", 2)
    define_materials()
    levels = [0, *np.linspace(JOINT, JOINT + CLEAR_HEIGHT, ROWS + 1), CLEAR_HEIGHT + 2 * JOINT]
    rows = [[10 * row + k + 1 for k in range(LAYERS + 1)] for row in range(len(levels))]
    for y, row in zip(levels, rows, strict=True):
        for x, node in zip(np.linspace(-0.5, 0.5, LAYERS + 1) * THICKNESS, row, strict=True):
            ops.node(node, float(x), float(y))
    quads, bars = count(1), count(1001)
    for low, high in pairwise(rows):
        material = SLAB if low is rows[0] or high is rows[-1] else CONCRETE
        for k in range(LAYERS):
            corners = low[k], low[k + 1], high[k + 1], high[k]
            ops.element("quad", next(quads), *corners, 1.0, "PlaneStress", material)
            if low is not rows[0]:
                ops.element("Truss", next(bars), low[k], low[k + 1], STIRRUP_AREA, STEEL)
        for k in (1, LAYERS - 1):
            ops.element("Truss", next(bars), low[k], high[k], BAR_AREA, STEEL)
    for node in rows[0]:
        ops.fix(node, 1, 1)
    for node in rows[-1][1:]:
        ops.equalDOF(rows[-1][0], node, 1, 2)
    return rows


def main(path: Path) -> None:
    top = build()[-1][0]
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(top, 0.0, -COMPRESSION)
    ops.constraints("Penalty", 1e14, 1e14)
    ops.numberer("RCM")
    ops.system("UmfPack")
    ops.test("NormDispIncr", 1e-8, 50)
    ops.algorithm("KrylovNewton")
    ops.integrator("LoadControl", 0.1)
    ops.analysis("Static")
    with Recorder(ops, path) as recorder:
        recorder.stage("gravity")
        recorder.record(ops.analyze(10))
        ops.loadConst("-time", 0.0)
        ops.timeSeries("Path", 2, "-dt", 1.0, "-values", *DRIFTS, 0.0)
        ops.pattern("Plain", 2, 2)
        ops.sp(top, 1, CLEAR_HEIGHT + 2 * JOINT)
        ops.integrator("LoadControl", 1 / STEPS_PER_SECOND)
        recorder.stage("sway")
        base_shear = 0.0
        for _ in range((len(DRIFTS) - 1) * STEPS_PER_SECOND // STEPS_PER_OUTPUT):
            if not recorder.record(ops.analyze(STEPS_PER_OUTPUT)):
                sys.exit(f"The analysis did not converge at {ops.getTime():.3f} s.")
            ops.reactions()
            shear = sum(ops.nodeReaction(node, 1) for node in range(1, LAYERS + 2))
            base_shear = max(base_shear, abs(shear))
    print(f"The largest base shear, from the reactions, is {base_shear:.1f} kN.")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_name("results.h5"))
