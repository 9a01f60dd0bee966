"""OpenSeesPy runs with hinges, loads inside elements and walls. Run as: usage_runs.py FOLDER.

Units are kN and m. Each run leaves live.h5, its recorders' files in `files`, and in solver.json
the solver's own numbers that a test compares with.
"""

import contextlib
import json
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import openseespy.opensees as ops
from solver_runs import pattern, start, static

from postproc_readers.opensees import Recorder

MODULUS = 2.8e7
# By name: the rule's arguments, with fibres (1) in its hinges and an elastic section (2) between.
RULES = {
    **dict.fromkeys(("HingeRadau", "HingeEndpoint", "HingeMidpoint"), (1, 0.5, 1, 0.5, 2)),
    "ConcentratedCurvature": (1, 0.5, 1, 0.5, 2),
    "HingeRadauTwo": (1, 2.0, 1, 0.5, 2),
    "UserHinge": (2, 1, 1, 0.0, 1 / 6, 1, 1, 1.0, 1 / 6),
    "UserDefined": (3, 1, 2, 2, 0.0, 0.5, 1.0, 1 / 6, 2 / 3, 1 / 6),
}


def begin(ndm=2):
    """With a section 0.5 by 0.4, that has 2000 mm2 of bars at each face."""
    start(ndm, 3 * ndm - 3)
    ops.uniaxialMaterial("Concrete01", 1, -25.5e3, -0.002, -25.5e3, -0.1)
    ops.uniaxialMaterial("Steel01", 2, 345e3, 2e8, 1e-4)
    ops.uniaxialMaterial("Elastic", 3, 1e9)
    ops.section("Fiber", 1, "-GJ", 1e6)
    ops.patch("rect", 1, 50 if ndm == 2 else 30, 1 if ndm == 2 else 24, -0.25, -0.2, 0.25, 0.2)
    for y, z in ((0.19, 0.14), (0.19, -0.14), (-0.19, 0.14), (-0.19, -0.14)):
        ops.fiber(y, z, 1e-3, 2)
    ops.section("Elastic", 2, MODULUS, 0.2, 0.002, *[0.0013, 1e7, 0.003][: 3 * (ndm - 2)])
    ops.geomTransf("Linear", 1, *[0.0, 1.0, 0.0][: 3 * (ndm - 2)])


@contextlib.contextmanager
def recorded(name, algorithm="Newton", dofs=None, sections="deformation"):
    """Gives a function that takes steps."""
    Path(name, "files").mkdir(parents=True)
    ops.printModel("-JSON", "-file", f"{name}/files/model.json")
    nodes = [node for node in ops.getNodeTags() if node > 0]
    dofs = range(1, (dofs or len(ops.nodeDisp(nodes[0]))) + 1)
    ops.recorder(
        "Node", "-xml", f"{name}/files/u.xml", "-time", "-node", *nodes, "-dof", *dofs, "disp"
    )
    beams = [tag for tag in ops.getEleTags() if tag < 900]
    walls = "MVLEM" in ops.eleType(beams[0])
    requests = ["force" if walls else "localForce", *(f"section {s}" for s in sections.split())]
    for request in requests:
        path = f"{name}/files/{request.split()[-1]}.xml"
        ops.recorder("Element", "-xml", path, "-time", "-ele", *beams, *request.split())
    static(algorithm)
    ops.test("NormDispIncr", 1e-8, 100)
    with Recorder(ops, f"{name}/live.h5") as recorder:

        def steps(count, *integrator):
            if integrator:
                ops.integrator(*integrator)
            for _ in range(count):
                assert recorder.record(ops.analyze(1)), name

        yield steps
    ops.wipe()


def keep(name, **numbers):
    Path(name, "solver.json").write_text(json.dumps(numbers))


def corner_strain(*section):
    """The most compressive, from the plane through the solver's fibres."""
    fibres = np.reshape(ops.eleResponse(*section, "fiberData"), (-1, 5))
    places = np.column_stack([np.ones(len(fibres)), fibres[:, :2]])
    middle, y, z = np.linalg.lstsq(places, fibres[:, 4], rcond=None)[0]
    return -middle + abs(y) * 0.25 + abs(z) * 0.2 * (ops.getNDM()[0] == 3)


def push(steps, node, size, count=12, weight=1000.0, way=(1.0,)):
    """Its weight, and then a push along x."""
    dofs, up = len(ops.nodeDisp(node)), len(ops.nodeCoord(node)) - 1
    pattern(1)
    ops.load(node, *(-weight * np.eye(dofs)[up]))
    steps(2, "LoadControl", 0.5)
    ops.loadConst("-time", 0.0)
    pattern(2)
    ops.load(node, *way, *[0.0] * (dofs - len(way)))
    steps(count, "DisplacementControl", node, 1, size / count)


def column(ndm=2):
    """Nodes 1 and 3 at the foot, and 2 at the top."""
    begin(ndm)
    for node, height in ((1, 0.0), (2, 3.0), (3, 0.0)):
        ops.node(node, *[0.0] * (ndm - 1), height)
    ops.fix(1, *[1] * (3 * ndm - 3))


def integration_rules():
    for rule, arguments in RULES.items():
        column()
        ops.fix(3, 1, 1, 1)
        ops.beamIntegration(rule, 1, *arguments)
        ops.element("forceBeamColumn", 1, 1, 2, 1, 1)
        with recorded(rule) as steps:
            push(steps, 2, 0.1, 25)
            keep(rule, strain=corner_strain(1, "section", 1))


def hinges():
    """Each turns under 1000 kN. The column is elastic, and upside down in two of the runs."""
    for name in ("spring", "elastic_spring", "unrecorded", "section", "concentrated", "slip"):
        column()
        ops.uniaxialMaterial("Steel01", 4, 330.0, 5e5, 1e-4)
        ops.uniaxialMaterial("Elastic", 5, 5e3)
        ops.section("Aggregator", 3, 3, "P", 4, "Mz")
        if name == "concentrated":
            ops.fix(3, 1, 1, 1)
            ops.beamIntegration("ConcentratedPlasticity", 1, 2, 3, 2)
            ops.element("forceBeamColumn", 1, 2, 1, 1, 1)
        elif name == "section":
            ops.equalDOF(1, 3, 1)
            ops.element("zeroLengthSection", 901, 3, 1, 3, "-orient", 0.0, 1.0, 0.0, -1.0, 0.0, 0.0)
            ops.element("elasticBeamColumn", 1, 2, 3, 2, 1)
        elif name == "slip":  # a spring for shear lies between the hinge and the column
            ops.node(4, 0.0, 0.0)
            ops.element("zeroLength", 901, 1, 4, "-mat", 3, 3, 4, "-dir", 1, 2, 3)
            ops.element("zeroLength", 902, 4, 3, "-mat", 3, 3, 3, "-dir", 1, 2, 3)
            ops.element("elasticBeamColumn", 1, 3, 2, 2, 1)
        else:
            ops.equalDOF(1, 3, 1, 2)
            ops.element("zeroLength", 901, 1, 3, "-mat", 4 + (name == "elastic_spring"), "-dir", 3)
            ops.beamIntegration("Lobatto", 1, 2, 3)
            ops.element("forceBeamColumn", 1, 3, 2, 1, 1)
        with recorded(name, dofs=2 if name == "unrecorded" else 3) as steps:
            push(steps, 2, 0.15, 12 if name == "concentrated" else 40)
            keep(name, moment=3 * ops.getTime())


def skew_hinge():
    """A section of fibres, 0.5 along x, turning about both axes."""
    column(3)
    ops.equalDOF(1, 3, 1, 2)
    ops.element("zeroLengthSection", 901, 1, 3, 1, "-orient", 0.0, 0.0, 1.0, 1.0, 0.0, 0.0)
    ops.element("elasticBeamColumn", 1, 3, 2, 0.2, MODULUS, 1e7, 0.003, 0.0013, 0.002, 1)
    with recorded("skew_hinge") as steps:
        push(steps, 2, 0.06, 20, way=(1.0, -0.5))
        keep("skew_hinge", turn=ops.nodeDisp(3)[3:], force=ops.getTime())


def hinged_frame():
    """Two bays of 6 and two storeys of 3, with springs at both ends of girders and at the feet.

    Its girders are of two elements and carry a uniform and a point load. It is shaken.
    """
    begin()
    ops.uniaxialMaterial("Steel02", 4, 300.0, 1e6, 5e-4, 15.0, 0.925, 0.15)
    ops.uniaxialMaterial("Steel02", 5, 340.0, 1e6, 5e-4, 15.0, 0.925, 0.15)
    springs = iter(range(901, 999))

    def behind_a_spring(joint, material):
        ops.node(tag := next(springs), *ops.nodeCoord(joint))
        ops.equalDOF(joint, tag, 1, 2)
        ops.element("zeroLength", tag, joint, tag, "-mat", material, "-dir", 3)
        return tag

    pattern(1)
    for floor, line in np.ndindex(3, 3):
        ops.node(joint := 10 * floor + line + 1, 6.0 * line, 3.0 * floor)
        if not floor:
            ops.fix(joint, 1, 1, 1)
            continue
        ops.mass(joint, 30.0, 0.0, 0.0)
        ops.load(joint, 0.0, -150.0, 0.0)
        ops.element(
            "elasticBeamColumn",
            joint,
            behind_a_spring(joint - 10, 5),
            behind_a_spring(joint, 5),
            2,
            1,
        )
        if line:
            ops.node(100 + joint, 6.0 * line - 3.5, 3.0 * floor)
            for tag, end in ((100 + joint, joint - 1), (200 + joint, joint)):
                ops.element("elasticBeamColumn", tag, behind_a_spring(end, 4), 100 + joint, 2, 1)
                ops.eleLoad("-ele", tag, "-type", "-beamUniform", -20.0 if tag < 200 else 20.0)
            ops.eleLoad("-ele", 200 + joint, "-type", "-beamPoint", 40.0, 0.6)
    with recorded("hinged_frame") as steps:
        steps(2, "LoadControl", 0.5)
        ops.loadConst("-time", 0.0)
        ops.timeSeries("Trig", 2, 0.0, 0.8, 0.8, "-factor", 5.0)
        ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
        ops.wipeAnalysis()
        ops.constraints("Transformation")
        ops.system("FullGeneral")
        ops.test("NormDispIncr", 1e-8, 100)
        ops.algorithm("NewtonLineSearch")
        ops.integrator("Newmark", 0.5, 0.25)
        ops.analysis("Transient", "-noWarnings")
        analyze, ops.analyze = ops.analyze, lambda count: analyze(count, 0.02)
        steps(80)
        ops.analyze = analyze


def portal():
    """Its girder has a spring at each end, and its columns have one behind a link at the foot."""
    begin()
    ops.uniaxialMaterial("Steel01", 4, 100.0, 1e6, 1e-3)
    ops.uniaxialMaterial("Steel01", 5, 200.0, 1e6, 1e-3)
    for side in (10, 20):
        for node, height in enumerate((0.0, 0.0, 0.3, 3.0, 3.0), start=side):
            ops.node(node, 0.6 * (side - 10), height)
        ops.fix(side, 1, 1, 1)
        for tag, node, material in ((900 + side, side, 5), (901 + side, side + 3, 4)):
            ops.element("zeroLength", tag, node, node + 1, "-mat", 3, 3, material, "-dir", 1, 2, 3)
        ops.element("elasticBeamColumn", side, side + 1, side + 2, 0.2, MODULUS, 0.05, 1)
        ops.element("elasticBeamColumn", side + 1, side + 2, side + 3, 2, 1)
    ops.element("elasticBeamColumn", 1, 14, 24, 2, 1)
    with recorded("portal") as steps:
        push(steps, 13, 0.06, 40, weight=100.0)


def loaded_beams():
    """Simple beams, 4 between their joint offsets. The last of them is loaded late."""
    for ndm in (2, 3):
        begin(ndm)
        more = [0.0] * (ndm - 2)
        ops.geomTransf("Linear", 2, *[0.0, 0.0, 1.0][: 3 * (ndm - 2)])
        offsets = ("-jntOffset", 0.5, 0.0, *more, -0.25, 0.0, *more)
        ops.geomTransf("Linear", 3, *[0.0, 0.0, 1.0][: 3 * (ndm - 2)], *offsets)
        ops.beamIntegration("Lobatto", 1, 2, 5)
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1, "-fact", 0.5)
        for tag in range(1, 7):
            ops.node(10 * tag, 0.0, float(tag), *more)
            ops.node(10 * tag + 1, 4.75 if tag == 4 else 4.0, float(tag), *more)
            ops.fix(10 * tag, *([1, 1, 0] if ndm == 2 else [1, 1, 1, 1, 0, 0]))
            ops.fix(10 * tag + 1, *([0, 1, 0] if ndm == 2 else [0, 1, 1, 0, 0, 0]))
            kind = (
                ("elasticBeamColumn", 2, 2) if tag == 2 else ("forceBeamColumn", 2 + (tag == 4), 1)
            )
            ops.element(kind[0], tag, 10 * tag, 10 * tag + 1, *kind[1:])
        sideways = [50.0][: ndm - 2]
        ops.eleLoad("-ele", 1, 2, "-type", "-beamPoint", -100.0, *sideways, 0.3, 8.0)
        ops.eleLoad("-ele", 1, 2, 4, "-type", "-beamUniform", -10.0, *more)
        for place in (1 / 3, 2 / 3):
            ops.eleLoad("-ele", 3, "-type", "-beamPoint", -60.0, *more, place)
        ops.eleLoad(
            "-ele", 5, "-type", "-beamUniform", 0.0, *more, 0.0, 0.25, 1.0, -40.0, *more, 0.0
        )
        with recorded(f"loaded_{ndm}d", sections="deformation force") as steps:
            steps(2)
            if ndm == 3:
                pattern(2)
                ops.eleLoad("-ele", 6, "-type", "-beamPoint", -1.0, 0.0, 0.4)
                steps(1)


def offsets_in_pvd():
    """A girder 6 long, fixed at the faces 0.5 and 0.25 from its nodes, loaded and then turned."""
    begin()
    ops.geomTransf("Linear", 2, "-jntOffset", 0.5, 0.0, -0.25, 0.0)
    ops.node(1, 0.0, 0.0)
    ops.node(2, 6.0, 0.0)
    ops.fix(1, 1, 1, 1)
    ops.fix(2, 0, 1, 0)
    ops.element("elasticBeamColumn", 1, 1, 2, 2, 2)
    ops.timeSeries("Constant", 2)
    ops.pattern("Plain", 2, 2)
    ops.eleLoad("-ele", 1, "-type", "-beamUniform", -40.0)
    pattern(1)
    ops.load(2, -10.0, 0.0, 30.0)
    Path("series").mkdir()
    ops.recorder("PVD", "series", "disp", "eleResponse", "localForce")
    with recorded("offsets") as steps:
        steps(3)
        keep("offsets", forces=ops.eleResponse(1, "localForce"))


def walls():
    """2 long, 0.2 thick and 6 high, with 1 % of bars, pushed there and back."""
    for kind in ("MVLEM", "SFI_MVLEM", "E_SFI"):
        begin()
        ops.uniaxialMaterial("ConcreteCM", 4, -3e4, -0.002, 2.7e7, 7.0, 1.05, 2e3, 8e-5, 1.2, 1e4)
        ops.uniaxialMaterial("Steel02", 5, 345e3, 2e8, 0.01, 20.0, 0.925, 0.15)
        ops.uniaxialMaterial("Elastic", 6, 2e6)
        ops.nDMaterial("FSAM", 1, 0.0, 5, 5, 4, 0.01, 0.01, 0.2, 0.01)
        for node, height in enumerate((0.0, 1.0, 2.0, 4.0, 6.0), start=1):
            ops.node(node, 0.0, height)
        ops.fix(1, 1, 1, 1)
        fibres = [8, 0.4, "-thick", *[0.2] * 8, "-width", *[0.25] * 8]
        for tag in range(1, 5):
            if kind == "MVLEM":
                laws = ["-matConcrete", *[1] * 8, "-matSteel", *[5] * 8, "-matShear", 6]
                ops.element(kind, tag, 0.0, tag, tag + 1, *fibres, "-rho", *[0.01] * 8, *laws)
            else:
                ops.element(kind, tag, tag, tag + 1, *fibres, "-mat", *[1] * 8)
        with recorded(kind) as steps:
            ops.test("NormDispIncr", 1e-6, 100)
            push(steps, 5, 0.02, 20)
            steps(35, "DisplacementControl", 5, 1, -0.001)
            if kind == "MVLEM":
                strains = ops.eleResponse(1, "Fiber_Strain")
            else:
                strains = [
                    ops.eleResponse(1, "RCPanel", str(n), "panel_strain")[1] for n in range(1, 9)
                ]
            keep(kind, strains=strains, force=ops.getTime())


def late():
    """A cantilever of displacement-based elements, and a wall of shells, under a swaying load."""
    for algorithm in ("Linear", "Newton"):
        for kind in ("dispBeamColumn", "ShellMITC4", "ShellNLDKGQ"):
            begin(3)
            ops.section("ElasticMembranePlateSection", 3, 1e7, 0.0, 0.2, 0.0)
            ops.beamIntegration("Lobatto", 1, 2, 3)
            nodes = (1, 4) if kind == "dispBeamColumn" else (1, 2, 3, 4)
            ops.timeSeries("Trig", 1, 0.0, 99.0, 9.0)
            ops.pattern("Plain", 1, 1)
            for node in nodes:
                ops.node(node, float(node in (2, 3)), 0.0, float(node > 2))
                ops.load(node, 0.0, 1.0, -1.0, 0.0, 0.0, 0.0) if node > 2 else ops.fix(
                    node, *[1] * 6
                )
            ops.element(kind, 1, *nodes, *([1, 1] if len(nodes) == 2 else [3]))
            static()
            ops.analyze(1)  # so that its first record is not of zeros
            ops.wipeAnalysis()
            name = f"{kind}_{algorithm}"
            with recorded(name, algorithm) as steps:
                if len(nodes) == 4:
                    ops.recorder(
                        "Element", "-xml", f"{name}/files/s.xml", "-time", "-ele", 1, "stresses"
                    )
                steps(10)


def soil():
    """A column on one element of sand with pore water, recorded from a folder named in Japanese."""
    for ndm, kind in ((2, "quadUP"), (3, "brickUP")):
        start(ndm, ndm + 1)
        sand = (ndm, 1.8, 9e4, 2e5, 32.0, 0.1, 80.0, 0.5, 26.0, 0.07, 0.4, 2.0, 10.0, 0.01, 1.0)
        ops.nDMaterial("PressureDependMultiYield", 1, *sand)
        square = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)]
        corners = square if ndm == 2 else [(*p, z) for z in (0.0, 1.0) for p in square]
        for node, corner in enumerate(corners, start=1):
            ops.node(node, *corner)
            ops.fix(node, *[int(not corner[-1])] * ndm, 1)
        water = [*[1.0][: 3 - ndm], 1, 2.2e6, 1.0, *[1e-5] * ndm]
        ops.element(kind, 901, *range(1, len(corners) + 1), *water)
        ops.model("basic", "-ndm", ndm, "-ndf", 3 * ndm - 3)
        ops.node(11, *corners[-1])
        ops.node(12, *corners[-1][:-1], 4.0)
        ops.fix(11, *[0] * ndm, *[1] * (2 * ndm - 3))
        ops.equalDOF(len(corners), 11, *range(1, ndm + 1))
        ops.section("Elastic", 2, MODULUS, 0.2, 0.002, *[0.0013, 1e7, 0.003][: 3 * (ndm - 2)])
        ops.geomTransf("Linear", 1, *[0.0, 1.0, 0.0][: 3 * (ndm - 2)])
        ops.beamIntegration("Lobatto", 1, 2, 3)
        ops.element("forceBeamColumn", 1, 11, 12, 1, 1)
        pattern(1)
        ops.load(12, *(np.eye(3 * ndm - 3)[0] - 5 * np.eye(3 * ndm - 3)[ndm - 1]))
        Path(kind).mkdir()
        static()

        def print_model(*words):
            assert all(word.isascii() for word in words), words
            ops.printModel(*words)

        narrow = SimpleNamespace(**vars(ops) | {"printModel": print_model})
        (temporary := Path(kind, "一時").absolute()).mkdir()
        tempfile.tempdir = str(temporary)
        with Recorder(narrow, f"{kind}/live.h5") as recorder:
            assert recorder.record(ops.analyze(1))
        tempfile.tempdir = None


def turned_shells():
    """A skew plate with skew elements, in each way that its axes can be given."""
    ways = {"ShellMITC4": [], "default": [], "local": ["-local", 1.0, 2.0, 0.3]}
    for name, options in (ways | {"corotational": ["-corotational"]}).items():
        start(3, 6)
        ops.section("ElasticMembranePlateSection", 1, 1e7, 0.2, 0.2, 0.0)
        pattern(1)
        for i, j in np.ndindex(4, 4):
            x, y = i / 3 + 0.1 * (-1) ** j * (i == 1), j / 3 + 0.08 * (-1) ** i * (j == 1)
            ops.node(1 + 10 * i + j, x, 0.6 * y, 0.8 * y)
            if not j:
                ops.fix(1 + 10 * i, *[1] * 6)
        ops.load(34, 1.0, 2.0, -3.0, 0.0, 0.0, 0.0)
        kind = name if name == "ShellMITC4" else "ASDShellQ4"
        for first in (1 + 10 * i + j for i, j in np.ndindex(3, 3)):
            ops.element(kind, first, first, first + 10, first + 11, first + 1, 1, *options)
        static()
        with Recorder(ops, f"shells_{name}.h5") as recorder:
            assert recorder.record(ops.analyze(1))


def triangles():
    """A wall 1 wide and 2 high, facing -Y, pulled up by 4 and pushed along its normal by 1."""
    start(3, 6)
    ops.section("ElasticMembranePlateSection", 1, 1e7, 0.0, 0.1, 0.0)
    pattern(1)
    for i, j in np.ndindex(3, 5):
        ops.node(node := 1 + 10 * i + j, i / 2, 0.0, j / 2)
        if not j:
            ops.fix(node, *[1] * 6)
        elif j == 4:
            ops.load(node, *np.array([0, -1, 4, 0, 0, 0]) / (2 if i == 1 else 4))
    for first in (1 + 10 * i + j for i, j in np.ndindex(2, 4)):
        ops.element("ASDShellT3", first, first, first + 10, first + 11, 1)
        ops.element(
            "ASDShellT3", 100 + first, first + 11, first + 1, first, 1, "-local", 1.0, 0.0, 2.0
        )
    static()
    with Recorder(ops, "triangles.h5") as recorder:
        assert recorder.record(ops.analyze(1))


RUNS = (
    *(integration_rules, hinges, skew_hinge, hinged_frame, portal, loaded_beams, offsets_in_pvd),
    *(walls, late, soil, turned_shells, triangles),
)

if __name__ == "__main__":
    with contextlib.chdir(sys.argv[1]):
        for run in RUNS:
            if run.__name__ in sys.argv[2:] or len(sys.argv) == 2:
                run()
