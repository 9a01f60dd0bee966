"""OpenSees models with zones, hinges, offsets and odd sections: `python seam_models.py FOLDER`.

Each leaves the solver's own number in expected.txt, where a test compares with one.
"""

import sys
from pathlib import Path

import numpy as np
import openseespy.opensees as ops
from fibre_models import CORE, COVER, STEEL, beam, element, new_node, node, rectangle, run, section
from fibre_models import start as begin

ELL = np.array([(0, 0), (0, 0.4), (0.6, 1), (0.8, 1), (0.8, 0), (0.6, 0.4)])


def noting(value):
    return lambda folder: (folder / "expected.txt").write_text(str(value()))


def deformations(tag):
    return np.array([ops.eleResponse(tag, "section", n, "deformation") for n in (1, 2, 3, 4)])


def column_on_a_footing():
    """The hinge lies where a column 0.5 thick stands on a shaft 1.5 thick."""
    begin(2)
    rectangle(1, 0.5, 0.4, 4, 4)
    rectangle(2, 1.5, 1.5, 8, 8)
    ops.geomTransf("Linear", 1)
    ops.uniaxialMaterial("Steel01", 9, 30.0, 1e6, 1e-3)
    beam((0, -2), (0, 0), 2)
    element("forceBeamColumn", foot := new_node(0, 0), node(0, 3), 1, 1)
    element("zeroLength", node(0, 0), foot, "-mat", 9, "-dir", 3)
    ops.equalDOF(node(0, 0), foot, 1, 2)
    ops.fix(node(0, -2), 1, 1, 1)
    ops.load(node(0, 3), 20.0, -500.0, 0.0)
    return noting(lambda: abs(ops.eleResponse(3, "deformation")[0]))


def column_on_a_link():
    begin(2)
    rectangle(1, 0.5, 0.4, 4, 4)
    ops.geomTransf("Linear", 1)
    ops.uniaxialMaterial("Steel01", 9, 30.0, 1e6, 1e-3)
    ops.uniaxialMaterial("Elastic", 8, 1e9)
    beam((0, 0), (0, 3), 1)
    element("twoNodeLink", node(0, -0.2), node(0, 0), "-mat", 8, 8, 9, "-dir", 1, 2, 3)
    ops.fix(node(0, -0.2), 1, 1, 1)
    ops.load(node(0, 3), 20.0, -500.0, 0.0)
    return noting(lambda: abs(ops.nodeDisp(node(0, 0), 3)))


def offset_column():
    begin(2)
    rectangle(1, 0.5, 0.4, 4, 4)
    ops.geomTransf("Linear", 1, "-jntOffset", 0.0, 0.6, 0.0, 0.0)
    beam((0, 0), (0, 3), 1)
    ops.fix(node(0, 0), 1, 1, 1)
    ops.load(node(0, 3), 90.0, -500.0, 0.0)
    return noting(lambda: (deformations(1) @ [[-1, -1], [0.25, -0.25]]).max())


def ell_turned_over():
    """The upper element runs downwards, so that its L has the other corner missing."""
    begin(3)
    section(1, "-noCentroid")
    ops.patch("rect", COVER, 12, 4, 0.0, 0.0, 0.6, 0.4)
    ops.patch("rect", COVER, 4, 10, 0.6, 0.0, 0.8, 1.0)
    for y, z in ((0.06, 0.06), (0.06, 0.34), (0.74, 0.06), (0.74, 0.94)):
        ops.fiber(y, z, 1140e-6, STEEL)
    ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
    beam((0, 0, 0), (0, 0, 1.5), 1)
    beam((0, 0, 3), (0, 0, 1.5), 1)
    ops.fix(node(0, 0, 0), *[1] * 6)
    ops.load(node(0, 0, 3), 60.0, 40.0, -50.0, 0.0, 0.0, 0.0)
    lines = np.column_stack([-np.ones(len(ELL)), ELL * [1, -1]]).T
    return noting(lambda: max((deformations(tag)[:, :3] @ lines).max() for tag in (1, 2)))


def tied_walls():
    """Two like walls 3 long and 12 high. Their floors tie them, and carry no force."""
    begin(2)
    rectangle(1, 3.0, 0.25, 4, 4, area=2500e-6)
    ops.geomTransf("Linear", 1)
    for x in (0, 8):
        for y in range(0, 12, 3):
            beam((x, y), (x, y + 3), 1)
        ops.fix(node(x, 0), 1, 1, 1)
        ops.load(node(x, 12), 800.0, -1500.0, 0.0)
    for y in range(3, 15, 3):
        ops.equalDOF(node(0, y), node(8, y), 1)


def elastic_between_hinges():
    """At y = 0 as three elements, and at y = 5 as one whose middle is half as deep."""
    begin(2)
    rectangle(1, 1.0, 0.4, 4, 4)
    ops.geomTransf("Linear", 1)
    beam((0, 0), (1, 0), 1)
    element("elasticBeamColumn", node(1, 0), node(7, 0), 0.4, 2.5e7, 0.0005, 1)
    beam((7, 0), (8, 0), 1)
    ops.section("Elastic", 2, 2.5e7, 0.2, 0.004)
    ops.beamIntegration("HingeRadau", 2, 1, 0.4, 1, 0.4, 2)
    beam((0, 5), (8, 5), 2)
    for y in (0, 5):
        ops.fix(node(0, y), 1, 1, 1)
        ops.fix(node(8, y), 0, 1, 1)
    ops.eleLoad("-ele", 1, 2, 3, 4, "-type", "-beamUniform", -30.0)
    return noting(lambda: ops.eleResponse(2, "localForce")[2])


def odd_sections():
    """A cantilever of each, at x = its tag."""
    begin(2)
    ops.geomTransf("Linear", 1)
    ops.uniaxialMaterial("Elastic", 4, 2e7)
    ops.uniaxialMaterial("Elastic", 5, 2.3e8)
    ops.uniaxialMaterial("MultiLinear", 6, 0.001, 2e4, 0.1, 3e4)  # it prints no modulus
    rectangle(1, 1.0, 1.0, 8, 8)  # with a void
    for y in np.linspace(-0.25, 0.25, 6):
        ops.fiber(y, 0.0, -0.06, COVER)
    for tag, cover in ((2, 4), (3, 6), (4, None)):
        section(tag)
        ops.patch("rect", CORE, 10, 1, -0.28, -0.2, 0.28, 0.2)
        for sign in (1, -1):
            if cover:
                ops.fiber(sign * 0.29, 0.0, 0.008, cover)
            ops.fiber(sign * (0.24 if cover else 0.28), 0.0, 2e-3, STEEL)
    rectangle(5, 0.6, 0.4, 4, 4)  # with rods of carbon
    ops.layer("straight", 5, 2, 1e-3, -0.2, 0.0, 0.2, 0.0)
    rectangle(6, 0.6, 0.4, 4, 4)  # with gauges
    ops.fiber(0.3, 0.0, 1e-10, 4)
    ops.fiber(-0.3, 0.0, 1e-10, STEEL)
    for tag in range(1, 7):
        beam((tag, 0), (tag, 3), tag)
        ops.fix(node(tag, 0), 1, 1, 1)
        ops.load(node(tag, 3), 5.0, -100.0, 0.0)


MODELS = (
    *(column_on_a_footing, column_on_a_link, offset_column, ell_turned_over),
    *(tied_walls, elastic_between_hinges, odd_sections),
)

if __name__ == "__main__":
    for model in MODELS:
        folder, afterwards = Path(sys.argv[1]) / model.__name__, model()
        run(folder, afterwards, sections=True)
