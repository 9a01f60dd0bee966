"""A round bridge pier, shaken in two directions at once. Its inner ring of bars ends at 4 m.

Writes results.h5 beside this script. It needs OpenSeesPy: pip install ".[opensees]".
Units are m, kN and t. The ground motion is synthetic and illustrative.
"""

import sys
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

from postproc_readers.opensees import Recorder

HEIGHT, CUT_OFF, ELEMENTS = 8.0, 4.0, 8
RADIUS, CORE_RADIUS = 0.9, 0.8
RINGS = ((36, 0.78), (18, 0.68))  # the number of D32 bars, and their radius
D32, F_C, F_Y, E_S = 794.2e-6, 30e3, 345e3, 200e6
DECK, OWN_MASS = 350.0, 2.5 * np.pi * RADIUS**2  # at the top; along the pier
PEAKS = (4.0, 3.0)  # m/s2, along x and y
DURATION, DT, STEPS_PER_OUTPUT = 8.0, 0.005, 8
COVER, CORE, STEEL = 1, 2, 3
LOWER, UPPER = 1, 2


def build() -> None:
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.uniaxialMaterial("Concrete02", COVER, -F_C, -0.002, -0.2 * F_C, -0.01, 0.1, 2.2e3, 1e6)
    ops.uniaxialMaterial("Concrete02", CORE, -1.15 * F_C, -0.0025, -F_C, -0.015, 0.1, 2.2e3, 1e6)
    ops.uniaxialMaterial("Steel02", STEEL, F_Y, E_S, 0.01, 18, 0.925, 0.15)
    for tag, rings in ((LOWER, RINGS), (UPPER, RINGS[:1])):
        ops.section("Fiber", tag, "-GJ", 5e6)
        ops.patch("circ", CORE, 24, 6, 0.0, 0.0, 0.0, CORE_RADIUS, 0.0, 360.0)
        ops.patch("circ", COVER, 24, 2, 0.0, 0.0, CORE_RADIUS, RADIUS, 0.0, 360.0)
        for count, radius in rings:
            ops.layer("circ", STEEL, count, D32, 0.0, 0.0, radius)
        ops.beamIntegration("Lobatto", tag, tag, 3)
    ops.geomTransf("PDelta", 1, 1.0, 0.0, 0.0)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.node(1, 0.0, 0.0, 0.0)
    ops.fix(1, *[1] * 6)
    for element in range(1, ELEMENTS + 1):
        top, length = element + 1, HEIGHT / ELEMENTS
        ops.node(top, 0.0, 0.0, element * length)
        section = LOWER if element * length <= CUT_OFF else UPPER
        ops.element("forceBeamColumn", element, element, top, 1, section, "-iter", 50, 1e-10)
        mass = OWN_MASS * length + (DECK - OWN_MASS * length / 2) * (element == ELEMENTS)
        ops.mass(top, mass, mass, 0.0, 0.0, 0.0, 0.0)
        ops.load(top, 0.0, 0.0, -9.81 * mass, 0.0, 0.0, 0.0)


def ground_motion(phase: float) -> list[float]:
    """With a peak of 1, and at rest for its last two seconds."""
    t = np.arange(0, DURATION + DT, DT)
    waves = sum(np.sin(2 * np.pi * hertz * t + phase * hertz) for hertz in (0.9, 1.4, 2.2, 3.7))
    motion = waves * np.sin(np.pi * np.minimum(t / (DURATION - 2), 1)) ** 2
    return list(map(float, motion / np.abs(motion).max()))


def start(analysis: str, *integrator: object) -> None:
    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-9, 100)
    ops.algorithm("KrylovNewton")
    ops.integrator(*integrator)
    ops.analysis(analysis)


def main(path: Path) -> None:
    build()
    with Recorder(ops, path) as recorder:
        start("Static", "LoadControl", 0.1)
        recorder.stage("gravity")
        recorder.record(ops.analyze(10))
        ops.loadConst("-time", 0.0)
        for direction, peak in enumerate(PEAKS, 1):
            tag, motion = 1 + direction, ground_motion(phase=2.0 * direction)
            ops.timeSeries("Path", tag, "-dt", DT, "-values", *motion, "-factor", peak)
            ops.pattern("UniformExcitation", tag, direction, "-accel", tag)
        ops.rayleigh(2 * 0.05 * 2 * np.pi * 1.3, 0.0, 0.0, 0.0)  # 5 % at 1.3 Hz
        start("Transient", "Newmark", 0.5, 0.25)
        recorder.stage("earthquake")
        for _ in range(round(DURATION / DT / STEPS_PER_OUTPUT)):
            if not recorder.record(ops.analyze(STEPS_PER_OUTPUT, DT)):
                sys.exit(f"The analysis did not converge at {ops.getTime():.3f} s.")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_name("results.h5"))
