"""A portal of a prestressed beam on RC columns, under a moderate and then a severe earthquake.

Writes results.h5 beside this script. It needs OpenSeesPy: pip install ".[opensees]".
Units are m, kN and t. The tendons are fibres with an initial strain, so the elements' forces are
those of the loads alone. The ground motion is synthetic and illustrative.
"""

import sys
from itertools import count, pairwise
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

from postproc_readers.opensees import Recorder

SPAN, HEIGHT, COLUMN_DEPTH, BEAM_DEPTH, BEAM_WIDTH = 12.0, 5.0, 0.8, 0.9, 0.5
F_C, E_C, F_Y, E_S = 40e3, 31e6, 345e3, 200e6
F_PY, F_PU, ELONGATION, EFFECTIVE_STRESS = 1570e3, 1850e3, 0.035, 1100e3
BEAM_BARS, COLUMN_BARS, TENDONS = 3 * 387.1e-6, 8 * 642.4e-6, 790e-6  # on each face
LOAD, MASS = 45.0, 150.0  # along the beam; of all that the frame braces
PEAKS = {"moderate": 0.9, "severe": 4.2}  # m/s2
DURATION, DT, STEPS_PER_OUTPUT = 5.0, 0.002, 10
CONCRETE, STEEL, STRAND, TENDON = 1, 2, 3, 4
BEAM, COLUMN, JOINT = 1, 2, 3


def define_sections() -> None:
    ops.uniaxialMaterial("Concrete01", CONCRETE, -F_C, -2 * F_C / E_C, -0.8 * F_C, -0.01)
    ops.uniaxialMaterial("Steel01", STEEL, F_Y, E_S, 0.01)
    hardening = (F_PU - F_PY) / (ELONGATION * E_S - F_PY)
    ops.uniaxialMaterial("Steel01", STRAND, F_PY, E_S, hardening)
    rigidity = E_C * BEAM_WIDTH * BEAM_DEPTH + 2 * E_S * BEAM_BARS
    prestrain = EFFECTIVE_STRESS / E_S + 2 * TENDONS * EFFECTIVE_STRESS / rigidity
    ops.uniaxialMaterial("InitStrainMaterial", TENDON, STRAND, prestrain)
    beam_steel = [(0.07, BEAM_BARS, STEEL), (0.16, TENDONS, TENDON)]
    for tag, depth, width, steel in (
        (BEAM, BEAM_DEPTH, BEAM_WIDTH, beam_steel),
        (COLUMN, COLUMN_DEPTH, COLUMN_DEPTH, [(0.08, COLUMN_BARS, STEEL)]),
    ):
        ops.section("Fiber", tag)
        ops.patch("rect", CONCRETE, 40, 1, -depth / 2, -width / 2, depth / 2, width / 2)
        for inset, area, material in steel:
            for side in (-1, 1):
                ops.fiber(side * (depth / 2 - inset), 0.0, area, material)
    ops.section("Elastic", JOINT, E_C, 1.0, 0.1)
    for tag in (BEAM, COLUMN, JOINT):
        ops.beamIntegration("Lobatto", tag, tag, 3)


def build() -> list[int]:
    """Returns the beam's elements."""
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    define_sections()
    ops.geomTransf("Linear", 1)
    levels = np.linspace(0, HEIGHT - BEAM_DEPTH / 2, 3)
    along = [0, *np.linspace(COLUMN_DEPTH / 2, SPAN - COLUMN_DEPTH / 2, 5), SPAN]
    points = [
        *((0, y) for y in levels),
        *((x, HEIGHT) for x in along),
        *((SPAN, y) for y in levels[::-1]),
    ]
    for node, point in enumerate(points, 1):
        ops.node(node, *map(float, point))
    sections = [COLUMN] * 2 + [JOINT] * 2 + [BEAM] * 4 + [JOINT] * 2 + [COLUMN] * 2
    for tag, ends, section in zip(count(1), pairwise(range(1, len(points) + 1)), sections):
        ops.element("forceBeamColumn", tag, *ends, 1, section, "-iter", 50, 1e-10)
    for base, corner in ((1, 4), (len(points), len(points) - 3)):
        ops.fix(base, 1, 1, 1)
        ops.mass(corner, MASS / 2, 0.0, 0.0)
    return list(range(4, 10))


def ground_motion() -> list[float]:
    """With a peak of 1, and at rest for its last second."""
    t = np.arange(0, DURATION + DT, DT)
    waves = sum(np.sin(2 * np.pi * hertz * t + hertz) for hertz in (1.3, 2.1, 2.9, 4.3))
    motion = waves * np.sin(np.pi * np.minimum(t / (DURATION - 1), 1)) ** 2
    return list(map(float, motion / np.abs(motion).max()))


def main(path: Path) -> None:
    beam = build()
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.eleLoad("-ele", *beam, "-type", "-beamUniform", -LOAD)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-9, 100)
    ops.algorithm("KrylovNewton")
    ops.integrator("LoadControl", 0.05)
    ops.analysis("Static")
    with Recorder(ops, path) as recorder:
        recorder.stage("gravity")
        recorder.record(ops.analyze(20))
        ops.loadConst("-time", 0.0)
        ops.rayleigh(2 * 0.03 * 2 * np.pi * 3.0, 0.0, 0.0, 0.0)  # 3 % at 3 Hz
        ops.wipeAnalysis()
        ops.constraints("Plain")
        ops.numberer("RCM")
        ops.system("BandGeneral")
        ops.test("NormDispIncr", 1e-9, 100)
        ops.algorithm("KrylovNewton")
        ops.integrator("Newmark", 0.5, 0.25)
        ops.analysis("Transient")
        for tag, (name, peak) in enumerate(PEAKS.items(), 2):
            timing = "-dt", DT, "-startTime", ops.getTime()
            ops.timeSeries("Path", tag, *timing, "-values", *ground_motion(), "-factor", peak)
            ops.pattern("UniformExcitation", tag, 1, "-accel", tag)
            recorder.stage(name)
            for _ in range(round(DURATION / DT / STEPS_PER_OUTPUT)):
                if not recorder.record(ops.analyze(STEPS_PER_OUTPUT, DT)):
                    sys.exit(f"The analysis did not converge at {ops.getTime():.3f} s.")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_name("results.h5"))
