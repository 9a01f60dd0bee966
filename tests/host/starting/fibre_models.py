"""Runs OpenSees models as people write them: `python fibre_models.py FOLDER`."""

import sys
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

from postproc_readers.opensees import Recorder

COVER, CORE, STEEL = 1, 2, 3


def start(ndm, strengths=(30e3, 36e3, 345e3), modulus=2e8):
    ops.wipe()
    ops.model("basic", "-ndm", ndm, "-ndf", 3 * ndm - 3)
    for tag, strength in zip((COVER, CORE), strengths, strict=False):
        ops.uniaxialMaterial(
            "Concrete02",
            tag,
            -strength,
            -0.002,
            -0.8 * strength,
            -0.01,
            0.1,
            strength / 12,
            strength,
        )
    ops.uniaxialMaterial("Steel01", STEEL, strengths[2], modulus, 0.01)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)


def section(tag, *flags):
    ops.section("Fiber", tag, *flags, "-GJ", 1e6)
    ops.beamIntegration("Lobatto", tag, tag, 4)


def rectangle(tag, y, z, plus, minus, area=506.7e-6):
    """With `plus` and `minus` bars along its two y faces, 60 mm deep."""
    section(tag)
    ops.patch("rect", COVER, 10, 6, -y / 2, -z / 2, y / 2, z / 2)
    for sign, count in ((1, plus), (-1, minus)):
        level = sign * (y / 2 - 0.06)
        ops.layer("straight", STEEL, count, area, level, 0.06 - z / 2, level, z / 2 - 0.06)


def circle(tag, diameter, bore, *rings):
    section(tag)
    ops.patch("circ", CORE, 12, 5, 0.0, 0.0, bore / 2, diameter / 2 - 0.1, 0.0, 360.0)
    ops.patch("circ", COVER, 12, 2, 0.0, 0.0, diameter / 2 - 0.1, diameter / 2, 0.0, 360.0)
    for count, depth in rings:
        ops.layer("circ", STEEL, count, 506.7e-6, 0.0, 0.0, diameter / 2 - depth)


def node(*point):
    """The one at that point, made if need be."""
    point = [float(x) for x in point]
    if known := [tag for tag in ops.getNodeTags() if ops.nodeCoord(tag) == point]:
        return known[0]
    return new_node(*point)


def new_node(*point):
    ops.node(tag := len(ops.getNodeTags()) + 1, *map(float, point))
    return tag


def element(kind, *arguments):
    ops.element(kind, len(ops.getEleTags()) + 1, *arguments)


def beam(start, end, integration, transformation=1):
    element("forceBeamColumn", node(*start), node(*end), transformation, integration)


def run(folder, afterwards=None, sections=False):
    """Both the Recorder's file, and a folder of OpenSees's own."""
    (folder / "xml").mkdir(parents=True)
    ops.printModel("-JSON", "-file", str(folder / "xml/model.json"))
    freedoms = range(1, len(ops.nodeCoord(1)) + 1)
    for name, kind, *what in (
        ("disp", "Node", "-node", *ops.getNodeTags(), "-dof", *freedoms, "disp"),
        ("force", "Element", "-ele", *ops.getEleTags(), "localForce"),
        *[("bent", "Element", "-ele", *ops.getEleTags(), "section", "deformation")] * sections,
    ):
        ops.recorder(kind, "-xml", str(folder / f"xml/{name}.xml"), "-time", *what)
    ops.system("UmfPack")
    ops.numberer("RCM")
    ops.constraints("Transformation")
    ops.test("NormDispIncr", 1e-9, 50)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.25)
    ops.analysis("Static")
    with Recorder(ops, folder / "r.h5") as recorder:
        for _ in range(4):
            assert recorder.record(ops.analyze(1))
    if afterwards:
        afterwards(folder)
    ops.wipe()


def kip_portal():
    """Columns of 24 by 15 in, cut into a core and four covers, under an elastic girder."""
    start(2, (5.0, 6.0, 60.0), 30000.0)
    section(1)
    ops.patch("rect", CORE, 10, 1, -10.5, -6.0, 10.5, 6.0)
    for z in (-7.5, 6.0):
        ops.patch("rect", COVER, 10, 1, -12.0, z, 12.0, z + 1.5)
    for y in (-12.0, 10.5):
        ops.patch("rect", COVER, 2, 1, y, -6.0, y + 1.5, 6.0)
    for y, count in ((10.5, 3), (0.0, 2), (-10.5, 3)):
        ops.layer("straight", STEEL, count, 0.6, y, 6.0, y, -6.0)
    ops.geomTransf("PDelta", 1)
    for x in (0, 360):
        beam((x, 0), (x, 144), 1)
        ops.fix(node(x, 0), 1, 1, 1)
        ops.load(node(x, 144), 10.0, -180.0, 0.0)
    element("elasticBeamColumn", node(0, 144), node(360, 144), 360.0, 4030.0, 17280.0, 1)


def two_storeys():
    """The lower beam is drawn from the right, and so has its section upside down."""
    start(2)
    rectangle(1, 0.8, 0.6, 4, 4)
    rectangle(2, 0.6, 0.4, 5, 2)
    rectangle(3, 0.6, 0.4, 2, 5)
    rectangle(4, 0.6, 0.4, 2, 3)
    ops.geomTransf("Linear", 1)
    for x, y in product((0, 6), (0, 3.5)):
        beam((x, y), (x, y + 3.5), 1)
        ops.load(node(x, y + 3.5), 10.0, -200.0, 0.0)
    for x in (0, 6):
        ops.fix(node(x, 0), 1, 1, 1)
    beam((6, 3.5), (0, 3.5), 3)
    for (near, far), tag in zip(pairwise((0, 1.5, 4.5, 6)), (2, 4, 2), strict=True):
        beam((near, 7), (far, 7), tag)
    beam((6, 7), (8, 7), 2)
    ops.load(node(8, 7), 0.0, -20.0, 0.0)
    element("Truss", node(0, 0), node(6, 3.5), 1e-4, STEEL)


def column_on_a_held_pile():
    start(2)
    rectangle(1, 0.5, 0.4, 4, 4)
    circle(2, 0.9, 0.0, (12, 0.1), (8, 0.2))
    ops.geomTransf("Linear", 1)
    beam((0, -2.4), (0, 0), 2)
    beam((0, 0), (0, 3.6), 1)
    ops.fix(node(0, -2.4), 1, 1, 1)
    ops.fix(node(0, 0), 1, 0, 0)
    ops.load(node(0, 3.6), 30.0, -300.0, 0.0)


def pier_on_soil():
    start(3)
    circle(1, 1.5, 0.8, (24, 0.1))
    circle(2, 1.8, 0.0, (32, 0.15))
    ops.uniaxialMaterial("Elastic", 9, 5e4)
    ops.geomTransf("PDelta", 1, 1.0, 0.0, 0.0)
    for low, high in pairwise(range(-12, 9, 2)):
        beam((0, 0, low), (0, 0, high), 2 if high <= 0 else 1)
    for z in range(-12, 1, 2):
        ops.fix(ground := new_node(0, 0, z), *[1] * 6)
        element("zeroLength", ground, node(0, 0, z), "-mat", 9, 9, "-dir", 1, 2)
    ops.fix(node(0, 0, -12), 0, 0, 1, 0, 0, 1)
    ops.load(node(0, 0, 8), 150.0, 80.0, -3000.0, 0.0, 0.0, 0.0)


def rigid_zones():
    """Three columns with rigid heads, and a leaning one on a strut. One beam has rigid ends."""
    start(2)
    rectangle(1, 0.6, 0.5, 4, 4)
    rectangle(2, 0.6, 0.4, 5, 2)
    rectangle(3, 0.6, 0.4, 3, 2)
    ops.section("Elastic", 9, 2.8e7, 0.24, 0.004)
    ops.beamIntegration("HingeRadau", 9, 2, 0.4, 3, 0.4, 9)
    ops.geomTransf("Linear", 1)

    def rigid(near, far):
        element("elasticBeamColumn", node(*near), node(*far), 1.0, 1e11, 1.0, 1)

    for x in (0, 6, 12):
        beam((x, 0), (x, 3.2), 1)
        rigid((x, 3.2), (x, 3.5))
        ops.load(node(x, 3.5), 20.0, -300.0, 0.0)
    rigid((0, 3.5), (0.3, 3.5))
    beam((0.3, 3.5), (5.7, 3.5), 9)
    rigid((5.7, 3.5), (6, 3.5))
    beam((6, 3.5), (12, 3.5), 2)
    beam((20, 0), (20, 3.5), 1)
    element("Truss", node(12, 3.5), node(20, 3.5), 0.01, STEEL)
    ops.load(node(20, 3.5), 0.0, -300.0, 0.0)
    for x in (0, 6, 20):
        ops.fix(node(x, 0), 1, 1, int(x == 0))
    ops.fix(ground := new_node(12, 0), 1, 1, 1)
    ops.uniaxialMaterial("Elastic", 9, 1e7)
    element("zeroLength", ground, node(12, 0), "-mat", 9, "-dir", 3)
    ops.equalDOF(ground, node(12, 0), 1, 2)


def coarse_flange():
    start(2)
    section(1)
    ops.patch("rect", COVER, 1, 1, 0.1, -0.4, 0.3, 0.4)
    ops.patch("rect", COVER, 20, 1, -0.3, -0.15, 0.1, 0.15)
    for y in (0.24, -0.24):
        ops.fiber(y, 0.0, 2e-3, STEEL)
    ops.geomTransf("Linear", 1)
    beam((0, 0), (3, 0), 1)
    ops.fix(1, 1, 1, 1)
    ops.load(2, -300.0, -90.0, 0.0)

    def note_the_soffit(folder):
        y, _, _, _, strains = np.reshape(ops.eleResponse(1, "section", 1, "fiberData"), (-1, 5)).T
        (folder / "soffit.txt").write_text(str(-np.polyval(np.polyfit(y, strains, 1), -0.3)))

    return note_the_soffit


def girders(ndm):
    """Each on three supports. In space their local z is up."""
    start(ndm)
    ops.geomTransf("Linear", 1, *[0.0, 0.0, 1.0][: 3 * (ndm - 2)])

    def patch(low, high, left, right):
        corners = (low, left, high, right) if ndm == 2 else (left, low, right, high)
        ops.patch("rect", COVER, 4, 4, *corners)

    def bars(*points):
        for across, up in points:
            ops.fiber(*((up, across) if ndm == 2 else (across, up)), 1000e-6, STEEL)

    section(1)  # a tee
    patch(0.0, 0.7, -0.2, 0.2)
    patch(0.7, 0.9, -0.75, 0.75)
    bars((-0.1, 0.07), (0.1, 0.07), (-0.1, 0.14), (0.1, 0.14), (-0.5, 0.84), (0.5, 0.84))
    section(2, "-noCentroid")  # a box, that hangs from its axis
    for corners in (
        (-0.2, 0, -1, 1),
        (-1.2, -0.95, -1, 1),
        (-0.95, -0.2, -1, -0.7),
        (-0.95, -0.2, 0.7, 1),
    ):
        patch(*map(float, corners))
    bars(*product((-0.85, 0.85), (-0.1, -1.1)))
    section(3)  # a ledge beam, whose flange is on the side of +y in space
    patch(0.0, 0.6, 0.0, 0.3)
    patch(0.0, 0.2, 0.3, 0.6)
    bars((0.06, 0.06), (0.54, 0.06), (0.15, 0.54))
    for tag in (1, 2, 3):
        points = [(x, 5 * tag, 0)[:ndm] for x in range(0, 13, 3)]
        for near, far in pairwise(points):
            beam(near, far, tag)
        for point in points[::2]:
            held = [1, 0] if ndm == 2 else [1, 1, 1, 0, 0]
            ops.fix(node(*point), int(point == points[0]), *held)
        for point in points[1::2]:
            ops.load(
                node(*point), 0.0, *([-30.0, 0.0] if ndm == 2 else [1.0, -30.0, 0.0, 0.0, 0.0])
            )


def plane_girders():
    girders(2)


def space_girders():
    girders(3)


def building(bays=1, storeys=2, elastic=False):
    """y is up. Each member has a section of its own tag, and one column meets no beam."""
    start(3)
    ops.geomTransf("PDelta", 1, 0.0, 0.0, 1.0)
    ops.geomTransf("Linear", 2, 0.0, 1.0, 0.0)

    def member(*points, is_column=False):
        y, z = (0.6, 0.5) if is_column else (0.35, 0.7)
        rectangle(tag := len(ops.getEleTags()) + 1, y, z, 4, 4)
        for near, far in pairwise(points):
            if elastic:
                sizes = y * z, 2.8e7, 1.2e7, 0.005, y * z**3 / 12, z * y**3 / 12
                element("elasticBeamColumn", node(*near), node(*far), *sizes, 2 - is_column)
            else:
                beam(near, far, tag, 2 - is_column)

    plan = [*product(range(0, 6 * bays + 1, 6), repeat=2), (-3, 3)]
    for x, z in plan:
        ops.fix(node(x, 0, z), *[1] * 6)
    for y in range(3, 3 * storeys + 1, 3):
        for x, z in plan:
            member((x, y - 3, z), (x, y, z), is_column=True)
            ops.load(node(x, y, z), 8.0, -150.0, 4.0, 0.0, 0.0, 0.0)
        for a, b in product(range(0, 6 * bays, 6), range(0, 6 * bays + 1, 6)):
            member((a, y, b), (a + 3, y, b), (a + 6, y, b))
            member((b, y, a), (b, y, a + 6))
            if b:  # a joist between the girders
                member((a + 3, y, b - 6), (a + 3, y, b))
                ops.load(node(a + 3, y, b), 0.0, -40.0, 0.0, 0.0, 0.0, 0.0)
        floor = [tag for tag in ops.getNodeTags() if ops.nodeCoord(tag, 2) == y]
        ops.fix(leader := new_node(3, y, 0), 0, 1, 0, 1, 0, 1)
        ops.rigidDiaphragm(2, leader, *floor)


def elastic_building():
    building(elastic=True)


MODELS = (
    *(kip_portal, two_storeys, column_on_a_held_pile, pier_on_soil, rigid_zones, coarse_flange),
    *(plane_girders, space_girders, building, elastic_building),
)

if __name__ == "__main__":
    for model in MODELS:
        run(Path(sys.argv[1]) / model.__name__, afterwards=model())
