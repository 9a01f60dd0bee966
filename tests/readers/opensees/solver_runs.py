"""Small OpenSeesPy analyses whose answers are known. Run as: solver_runs.py FOLDER [NAME...]."""

import contextlib
import os
import signal
import sys
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

from postproc_readers.opensees import Recorder


def start(ndm, ndf):
    ops.wipe()
    ops.model("basic", "-ndm", ndm, "-ndf", ndf)


def static(algorithm="Newton"):
    ops.system("FullGeneral")
    ops.numberer("Plain")
    ops.constraints("Transformation")
    ops.integrator("LoadControl", 1.0)
    ops.test("NormDispIncr", 1e-9, 30)
    ops.algorithm(algorithm)
    ops.analysis("Static")


def pattern(tag=1):
    ops.timeSeries("Linear", tag)
    ops.pattern("Plain", tag, tag)


def run(steps, algorithm="Newton", **requests):
    """Record each (elements, response) as XML and as text, and everything live."""
    ops.printModel("-JSON", "-file", "model.json")
    dofs = range(1, len(ops.nodeCoord(ops.getNodeTags()[0])) + 1)
    for option, suffix in (("-xml", "xml"), ("-file", "out")):
        nodes = ("-node", *ops.getNodeTags(), "-dof", *dofs)
        ops.recorder("Node", option, f"disp.{suffix}", "-time", *nodes, "disp")
        for name, (tags, words) in requests.items():
            ops.recorder(
                "Element", option, f"{name}.{suffix}", "-time", "-ele", *tags, *words.split()
            )
    static(algorithm)
    with Recorder(ops, "live.h5") as recorder:
        for _ in range(steps):
            assert recorder.record(ops.analyze(1))
    ops.wipe()


def fibre_sections(*torsion):
    """Two 0.4 x 0.2 rectangles, off the origin, with a heavy bar of next to no stiffness."""
    ops.uniaxialMaterial("Elastic", 1, 1e6)
    ops.uniaxialMaterial("Steel01", 2, 1e3, 1e-6, 0.5)
    for tag, options in ((1, ()), (2, ("-noCentroid",))):
        ops.section("Fiber", tag, *torsion, *options)
        ops.patch("rect", 1, 4, 4, -0.1, -0.05, 0.3, 0.15)
        ops.fiber(0.29, 0.14, 0.02, 2)


def space_beams():
    """Cantilevers 3 long along (1, 2, 2), loaded along local x, then y, then z."""
    start(3, 6)
    x, y = np.array([1, 2, 2]) / 3, np.array([2, 1, -2]) / 3
    z = np.cross(x, y)
    ops.geomTransf("Linear", 1, *(z + x))
    ops.geomTransf("Linear", 2, *z, "-jntOffset", *(0.3 * x), *(-0.6 * x))
    fibre_sections("-GJ", 1e3)
    ops.section("Elastic", 3, 1e6, 0.08, 1e-3, 2e-4, 4e5, 1e-3, 0.8, 0.8)
    ops.section("Aggregator", 4, 1, "Vy", "-section", 1)
    ops.beamIntegration("Lobatto", 1, 1, 4)
    ops.beamIntegration("Lobatto", 2, 2, 3)
    ops.beamIntegration("Legendre", 3, 3, 2)
    ops.beamIntegration("HingeRadau", 4, 4, 0.2, 1, 0.1, 1)
    for tag in range(1, 8):
        ops.node(10 * tag, 0.0, 0.0, 0.0)
        ops.node(10 * tag + 1, *(3 * x))
        ops.fix(10 * tag, *[1] * 6)
    for tag in range(1, 5):
        ops.element("forceBeamColumn", tag, 10 * tag, 10 * tag + 1, 1, tag)
    ops.element("elasticBeamColumn", 5, 50, 51, 0.08, 1e6, 4e5, 1e-3, 2e-4, 1e-3, 1)
    ops.element("elasticBeamColumn", 6, 60, 61, 0.08, 1e6, 4e5, 1e-3, 2e-4, 1e-3, 2)
    ops.element("dispBeamColumn", 7, 70, 71, 1, 3)
    for step, axis in enumerate((x, y, z), start=1):
        ops.timeSeries("Rectangular", step, step - 0.5, step + 0.5)
        ops.pattern("Plain", step, step)
        for tag in range(1, 8):
            ops.load(10 * tag + 1, *(2 * axis), 0.0, 0.0, 0.0)
    tags = range(1, 8)
    run(3, local=(tags, "localForce"), world=(tags, "force"), bent=(tags, "section deformation"),
        first=([1], "section 1 deformation"), basic=([1], "basicForce"))  # fmt: skip


def plane_beams():
    """Cantilevers 5 long along (3, 4), pulled by 3 and pushed to their left by 2; and a bar."""
    start(2, 3)
    ops.geomTransf("Linear", 1)
    ops.geomTransf("PDelta", 2)
    fibre_sections()
    ops.beamIntegration("Lobatto", 1, 1, 3)
    ops.beamIntegration("Lobatto", 2, 2, 3)
    pattern()
    for tag in range(1, 6):
        ops.node(10 * tag, 0.0, 0.0)
        ops.node(10 * tag + 1, 3.0, 4.0)
        ops.fix(10 * tag, 1, 1, 1)
        ops.load(10 * tag + 1, 3 * 0.6 - 2 * 0.8, 3 * 0.8 + 2 * 0.6, 0.0)
    ops.element("dispBeamColumn", 1, 10, 11, 1, 1)
    ops.element("elasticBeamColumn", 2, 20, 21, 0.08, 1e6, 1e-3, 1)
    ops.element("forceBeamColumn", 3, 30, 31, 1, 2)
    ops.element("Truss", 4, 40, 41, 0.01, 1)
    ops.fix(41, 1, 0, 1)
    ops.element("elasticBeamColumn", 5, 50, 51, 0.08, 1e6, 1e-3, 2)
    tags = range(1, 5)
    run(3, local=(tags, "localForce"), world=(tags, "force"), bent=(tags, "section deformation"),
        bar=([4], "axialForce"), sway=([5], "force"))  # fmt: skip


def imposed(corners, moved):
    """Nodes 1, 2, ... held at the displacements that a function gives."""
    ops.nDMaterial("ElasticIsotropic", 1, 1e3, 0.0)
    pattern()
    for tag, corner in enumerate(corners, start=1):
        ops.node(tag, *map(float, corner))
        for dof, value in enumerate(moved(*corner), start=1):
            ops.sp(tag, dof, 1e-3 * value)
    # The solver needs something to solve.
    ops.uniaxialMaterial("Elastic", 9, 1.0)
    ops.node(99, *map(float, corners[0]))
    axes = range(1, len(corners[0]) + 1)
    ops.element("zeroLength", 99, 1, 99, "-mat", *[9] * len(axes), "-dir", *axes)


def planes():
    start(2, 2)
    imposed([(-1, -1), (1, -1), (1, 1), (-1, 1)], lambda x, y: (x + x * y, 2 * y + 3 * x))
    ops.element("quad", 1, 1, 2, 3, 4, 1.0, "PlaneStress", 1)
    ops.element("SSPquad", 2, 1, 2, 3, 4, 1, "PlaneStrain", 1.0)
    ops.element("quad", 3, 1, 2, 3, 4, 1.0, "PlaneStrain", 1)
    ops.element("tri31", 4, 1, 2, 3, 1.0, "PlaneStress", 1)
    run(3, stress=([1, 4], "stresses"), strain=([1], "strains"), tri=([4], "material 1 strain"),
        ssp=([2], "strain"))  # fmt: skip


def solids():
    start(3, 3)
    corners = [(x, y, z) for z in (-1, 1) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    imposed(corners, lambda x, y, z: (x * y + x, y * z + 2 * y + 4 * z, z * x + 3 * z + 5 * x))
    ops.element("stdBrick", 1, *range(1, 9), 1)
    ops.element("bbarBrick", 2, *range(1, 9), 1)
    ops.element("SSPbrick", 3, *range(1, 9), 1)
    ops.element("FourNodeTetrahedron", 4, 1, 2, 4, 5, 1)
    run(3, stress=([1, 2, 4], "stresses"), strain=([1, 2, 4], "strains"))


def shells():
    """Walls 1 wide and 2 high, facing -Y, pulled up by 4 and pushed along their normal by 1."""
    start(3, 6)
    ops.section("ElasticMembranePlateSection", 1, 1e7, 0.0, 0.2, 0.0)
    pattern()
    kinds = ("ShellMITC4", "ShellDKGQ", "ShellNLDKGQ", "ASDShellQ4", "ShellMITC4")
    for tag, kind in enumerate(kinds, start=1):
        nodes = list(range(10 * tag, 10 * tag + 4))
        for node, (x, z) in zip(nodes, [(0, 0), (1, 0), (1, 2), (0, 2)], strict=True):
            ops.node(node, float(x), 0.0, float(z))
            if z:
                ops.load(node, 0.0, -0.5, 2.0, 0.0, 0.0, 0.0)
            else:
                ops.fix(node, *[1] * 6)
        # The last starts at its second corner, so that its local x is upwards.
        ops.element(kind, tag, *(nodes[1:] + nodes[:1] if tag == 5 else nodes), 1)
    run(1, stress=(range(1, 6), "stresses"), strain=(range(1, 6), "strains"))


def skew_shell():
    """A trapezoid stretched by 0.001 along X, after one step of the Linear algorithm."""
    start(3, 6)
    ops.section("ElasticMembranePlateSection", 1, 1e7, 0.0, 0.2, 0.0)
    pattern()
    for tag, (x, y) in enumerate([(0, 0), (2, 0), (2, 4), (0, 1)], start=1):
        ops.node(tag, float(x), float(y), 0.0)
        ops.fix(tag, 0, 1, 1, 1, 1, 0)
        ops.sp(tag, 1, 1e-3 * x)
    ops.element("ShellMITC4", 1, 1, 2, 3, 4, 1)
    run(1, "Linear")


def column():
    """2 high and 0.4 thick, with EI = 1000: each step adds 0.004 of curvature at its foot."""
    start(2, 3)
    ops.geomTransf("Linear", 1)
    ops.section("Elastic", 1, 1e6, 0.4, 1e-3)
    ops.beamIntegration("Lobatto", 1, 1, 3)
    for tag in (1, 2, 3):
        ops.node(tag, 0.0, tag - 1.0)
    ops.fix(1, 1, 1, 1)
    ops.element("dispBeamColumn", 1, 1, 2, 1, 1)
    ops.element("dispBeamColumn", 2, 2, 3, 1, 1)
    pattern()
    ops.load(3, 2.0, -1e-3, 0.0)
    static()


def steps(recorder, count):
    for _ in range(count):
        recorder.record(ops.analyze(1))


def staged():
    column()
    ops.recorder("Node", "-xml", "disp.xml", "-time", "-node", 1, 2, 3, "-dof", 1, 2, "disp")
    ops.recorder("EnvelopeNode", "-xml", "peak.xml", "-time", "-node", 3, "-dof", 1, "disp")
    ops.printModel("-JSON", "-file", "model.json")
    with Recorder(ops, "named.h5") as named, Recorder(ops, "plain.h5", elements=[2]) as plain:
        for name, count in (("自重", 2), ("shaking", 3)):
            named.stage(name)
            for _ in range(count):
                named.record(ops.analyze(1))
                plain.record()
            if name == "自重":
                ops.setTime(0.0)
                ops.recorder("Element", "-xml", "force.xml", "-time", "-ele", 1, 2, "localForce")
    ops.wipe()


def endings():
    column()
    with contextlib.suppress(ZeroDivisionError), Recorder(ops, "raised.h5") as recorder:
        steps(recorder, 2)
        raise ZeroDivisionError
    for name in ("diverged", "retried"):
        column()
        with Recorder(ops, f"{name}.h5") as recorder:
            steps(recorder, 2)
            ops.test("NormDispIncr", 0.0, 1)
            assert not recorder.record(ops.analyze(1))
            ops.test("NormDispIncr", 1e-9, 30)
            steps(recorder, name == "retried")
    column()
    with Recorder(ops, "changed.h5") as recorder:
        steps(recorder, 1)
        ops.remove("element", 2)
        ops.element("dispBeamColumn", 7, 2, 3, 1, 1)
        steps(recorder, 1)


def stopped():
    column()
    with Recorder(ops, "live.h5", case="../case.toml") as recorder:
        for _ in range(50):
            if not recorder.record(ops.analyze(1)):
                break
    Path("seen.txt").write_text(f"{recorder.limit_reached} {recorder.report.governing.utilization}")


def killed():
    column()
    steps(Recorder(ops, "live.h5"), 3)
    os.kill(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    for name in sys.argv[2:]:
        (folder := Path(sys.argv[1]) / name).mkdir()
        with contextlib.chdir(folder):
            globals()[name]()
