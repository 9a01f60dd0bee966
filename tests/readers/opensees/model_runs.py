"""OpenSeesPy runs for what a model tells beside its values. Run as: model_runs.py FOLDER."""

import contextlib
import json
import sys
import tomllib
from pathlib import Path

import openseespy.opensees as ops
from solver_runs import column, pattern, run, start, static

from postproc_readers.opensees import Recorder

SQUARE = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)]


def cantilever(tag, kind, *arguments, length=4.0):
    """Along X. Its tip takes -50, 10 and 20 along X, Y and Z, and a torque of 3."""
    plane = ops.getNDM()[0] == 2
    for node, x in ((10 * tag, 0.0), (10 * tag + 1, length)):
        ops.node(node, x, *[0.0] * (1 if plane else 2))
    ops.fix(10 * tag, *[1] * (3 if plane else 6))
    ops.element(kind, tag, 10 * tag, 10 * tag + 1, *arguments)
    ops.load(10 * tag + 1, *([-50.0, 10.0, 0.0] if plane else [-50.0, 10.0, 20.0, 3.0, 0.0, 0.0]))


def fibre_beams(ndm):
    """Sections 0.8 along y by 0.4 along z, each with one bar of 0.002 at y = 0.3, z = 0.1."""
    start(ndm, 3 * ndm - 3)
    pattern()
    ops.geomTransf("Linear", 1, *[0.0, 0.0, 1.0][: 3 * (ndm - 2)])
    for tag, material in enumerate(
        [
            ("Concrete02", -30e3, -0.002, -20e3, -0.004, 0.1, 3e3, 1e6),
            ("Steel01", 345e3, 2e8, 0.01),
            ("MinMax", 1, "-min", -0.1),
            ("MinMax", 2, "-max", 0.1),
            ("InitStressMaterial", 4, 1e3),
            ("Concrete07", -24e3, -0.002, 2.5e7, 3e3, 2e-4, 2.0, 2.3, 4.0),  # prints no JSON
            ("Hardening", 2e8, 490e3, 0.0, 1e6),  # prints bad JSON
            ("Elastic", 2.5e7),
            ("MultiLinear", 0.001, 2e5, 0.1, 3e5),  # tells neither what it is nor its modulus
        ],
        start=1,
    ):
        ops.uniaxialMaterial(material[0], tag, *material[1:])
    for tag, (concrete, bar) in enumerate([(1, 2), (3, 5), (6, 7), (8, 2), (1, 9)], start=1):
        ops.section("Fiber", tag, "-GJ", 1e6)
        ops.patch("rect", concrete, 4, 2, -0.4, -0.2, 0.4, 0.2)
        ops.fiber(0.3, 0.1, 0.002, bar)
    ops.section("Aggregator", 6, 8, "Vy", "-section", 1)
    if ndm == 2:
        ops.section("RCSection2d", 7, 8, 8, 2, 0.8, 0.4, 0.1, 2e-3, 2e-3, 0.0, 16, 4, 2)
    else:
        ops.section("Elastic", 7, 2.5e7, 0.32, 0.017, 0.004, 1e7, 0.01)
    for tag in range(1, 8):
        ops.beamIntegration("Lobatto", tag, tag, 3)
        cantilever(tag, "forceBeamColumn", 1, tag, length=1.0)
    run(1, local=(range(1, 8), "localForce"), world=(range(1, 8), "force"))


def plane_fibres():
    fibre_beams(2)


def space_fibres():
    fibre_beams(3)


def beam_classes(ndm, kinds, algorithm="Linear"):
    start(ndm, 3 * ndm - 3)
    pattern()
    ops.geomTransf("Linear", 1, *[0.0, 0.0, 1.0][: 3 * (ndm - 2)])
    ops.uniaxialMaterial("Elastic", 1, 2.5e7)
    ops.section("Fiber", 1, "-GJ", 1e6)
    ops.patch("rect", 1, 4, 4, -0.4, -0.5, 0.4, 0.5)
    ops.section("Aggregator", 2, 1, "Vy", *[1, "Vz"][: 2 * (ndm - 2)], "-section", 1)
    ops.beamIntegration("Lobatto", 1, 1, 5)
    ops.beamIntegration("Lobatto", 2, 2, 5)
    sizes = [0.04, 0.8] if ndm == 2 else [0.1, 0.08, 0.04, 0.8, 0.8]
    arguments = {
        "ElasticTimoshenkoBeam": [2.5e7, 1e7, 0.8, *sizes, 1],
        "timoshenkoBeamColumn": [1, 2],
        "gradientInelasticBeamColumn": [1, 1, 0.5],
        "ModElasticBeam2d": [0.8, 2.5e7, 0.04, 4.0, 4.0, 2.0, 1],
        "ModElasticBeam3d": [0.8, 2.5e7, 1e7, 0.1, 0.08, 0.04, *[4.0, 4.0, 2.0] * 2, 1],
    }
    if algorithm == "Newton":  # some of these take no fibres but their own kind
        ops.section("Elastic", 3, 2.5e7, 0.8, 0.04, *[0.08, 1e7, 0.1][: 3 * (ndm - 2)])
        ops.beamIntegration("Lobatto", 3, 3, 3)
        arguments["gradientInelasticBeamColumn"] = [1, 3, 0.5]
    for tag, kind in enumerate(kinds.split(), start=1):
        cantilever(tag, kind, *arguments.get(kind, [1, 1 if algorithm == "Linear" else 3]))
    static(algorithm)
    with Recorder(ops, f"{ndm}d.h5") as recorder:
        assert recorder.record(ops.analyze(1))


def confirmed_beams():
    for ndm in (2, 3):
        beam_classes(
            ndm,
            "dispBeamColumn forceBeamColumn mixedBeamColumn elasticForceBeamColumn "
            "timoshenkoBeamColumn ElasticTimoshenkoBeam",
        )


def other_beams():
    kinds = (
        "forceBeamColumnCBDI gradientInelasticBeamColumn dispBeamColumnNL dispBeamColumnThermal "
        "forceBeamColumnThermal dispBeamColumnWithSensitivity ModElasticBeam{}d"
    )
    for ndm in (2, 3):
        beam_classes(ndm, kinds.format(ndm), "Newton")
    # This class is not in equilibrium with its joint offsets, and no run confirms the other.
    start(2, 3)
    pattern()
    ops.geomTransf("Linear", 1, "-jntOffset", 0.5, 0.0, 0.0, 0.0)
    cantilever(1, "ElasticTimoshenkoBeam", 2.5e7, 1e7, 0.8, 0.04, 0.8, 1)
    cantilever(2, "elasticBeamColumn", 0.8, 2.5e7, 0.04, 1)
    run(1, local=([1, 2], "localForce"))
    model = Path("model.json")
    model.write_text(model.read_text().replace('"ElasticBeam2d"', '"OtherBeam2d"'))


def twisted_pvd():
    start(3, 6)
    pattern()
    ops.geomTransf("Linear", 1, 0.0, 0.0, 1.0)
    ops.section("Elastic", 1, 2.5e7, 0.32, 0.017, 0.004, 1e7, 0.01)
    ops.beamIntegration("Lobatto", 1, 1, 3)
    cantilever(1, "elasticBeamColumn", 1, 1)
    cantilever(2, "forceBeamColumn", 1, 1)
    cantilever(3, "dispBeamColumn", 1, 1)
    Path("forces").mkdir()
    ops.recorder("PVD", "forces", "disp", "eleResponse", "localForce")
    static()
    assert ops.analyze(1) == 0
    ops.wipe()


def pulled(ndm, kinds):
    """Unit squares or cubes, pulled along their last axis by a stress of 4, in one Linear step."""
    start(ndm, ndm)
    pattern()
    ops.nDMaterial("ElasticIsotropic", 1, 1e4, 0.0)
    corners = SQUARE if ndm == 2 else [(*p, z) for z in (0.0, 1.0) for p in SQUARE]
    for tag, (kind, *arguments) in enumerate(kinds, start=1):
        for node, corner in enumerate(corners, start=10 * tag):
            ops.node(node, *corner)
            if corner[-1]:
                ops.load(node, *[0.0] * (ndm - 1), 8 / len(corners))
            else:
                ops.fix(node, *[1] * ndm)
        ops.element(kind, tag, *range(10 * tag, 10 * tag + len(corners)), *arguments)
    static("Linear")
    with Recorder(ops, f"{ndm}d.h5") as recorder:
        assert recorder.record(ops.analyze(1))


def continua():
    plane = (1.0, "PlaneStress", 1)
    pulled(2, [("quad", *plane), ("enhancedQuad", *plane), ("SSPquad", *plane[::-1])])
    pulled(3, [("stdBrick", 1), ("bbarBrick", 1), ("SSPbrick", 1)])


def bent_walls():
    """1 wide and 1 high, with a moment at the top and no membrane force."""
    for kind in ("ShellMITC4", "ShellDKGQ", "ShellNLDKGQ"):
        for algorithms in (["Linear", "Linear"], ["Newton", "Newton"], ["Newton", "Linear"]):
            start(3, 6)
            pattern()
            ops.section("ElasticMembranePlateSection", 1, 1e7, 0.0, 0.2, 0.0)
            for node, (x, z) in enumerate(SQUARE, start=1):
                ops.node(node, x, 0.0, z)
                ops.load(node, 0.0, 0.0, 0.0, 0.5, 0.0, 0.0) if z else ops.fix(node, *[1] * 6)
            ops.element(kind, 1, 1, 2, 3, 4, 1)
            static()
            with Recorder(ops, f"{kind}_{'_'.join(algorithms)}.h5") as recorder:
                for algorithm in algorithms:
                    ops.algorithm(algorithm)
                    assert recorder.record(ops.analyze(1))


def one_plane():
    """The same wall as a beam in space, pushed only across its thickness."""
    start(3, 6)
    pattern()
    ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
    ops.section("Elastic", 1, 2.5e7, 0.2, 6.7e-4, 0.017, 1e7, 0.002)
    ops.beamIntegration("Lobatto", 1, 1, 3)
    ops.node(1, 0.5, 0.0, 0.0)
    ops.node(2, 0.5, 0.0, 1.0)
    ops.fix(1, *[1] * 6)
    ops.element("dispBeamColumn", 1, 1, 2, 1, 1)
    ops.load(2, 0.0, 5.0, 0.0, 0.0, 0.0, 0.0)
    run(2, "Linear")


def unanalysed(folder, beam):
    Path(folder).mkdir()
    ops.printModel("-JSON", "-file", f"{folder}/model.json")
    ops.recorder(
        "Node",
        "-xml",
        f"{folder}/disp.xml",
        "-time",
        "-node",
        *ops.eleNodes(beam),
        "-dof",
        1,
        2,
        "disp",
    )
    ops.recorder("Element", "-xml", f"{folder}/force.xml", "-time", "-ele", beam, "localForce")
    ops.record()
    with Recorder(ops, f"{folder}.h5") as recorder:
        recorder.record()
    ops.wipe()


def kinds():
    """Tags from 100 up are no part of the structure."""
    start(2, 2)
    sand = (2, 1.8, 9e4, 2e5, 32.0, 0.1, 80.0, 0.5, 26.0)
    ops.nDMaterial("ElasticIsotropic", 1, 1e7, 0.2)
    ops.nDMaterial("PressureDependMultiYield", 2, *sand, 0.07, 0.4, 2.0, 10.0, 0.01, 1.0)
    ops.nDMaterial("PressureDependMultiYield02", 3, *sand, 0.067, 0.23, 0.06, 0.27)  # unused
    ops.nDMaterial("PM4Sand", 4, 0.5, 476.0, 0.53, 1.7)
    ops.nDMaterial("InitialStateAnalysisWrapper", 5, 2, 2)
    ops.nDMaterial("DruckerPrager", 6, 1e7, 1e7, 5e3, 0.3, 0.3, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 2.4)
    for node, corner in enumerate(SQUARE, start=1):
        ops.node(node, *corner)
    for tag, material in {1: 1, 2: 6, 100: 2, 101: 4, 102: 5}.items():
        ops.element("quad", tag, 1, 2, 3, 4, 1.0, "PlaneStrain", material)
    ops.element("ASDAbsorbingBoundary2D", 103, 1, 2, 3, 4, 1e4, 0.3, 1.8, 1.0, "B")
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for node, corner in enumerate([*SQUARE, SQUARE[0]], start=11):
        ops.node(node, *corner)
    ops.element("SSPquadUP", 104, 11, 12, 13, 14, 1, 1.0, 2e6, 1.0, 1e-4, 1e-4, 0.7, 1e-5)
    ops.element("quadUP", 105, 11, 12, 13, 14, 1.0, 1, 2e6, 1.0, 1e-4, 1e-4)
    ops.geomTransf("Linear", 1)
    ops.uniaxialMaterial("Concrete01", 1, -30e3, -0.002, -20e3, -0.004)
    ops.uniaxialMaterial("Elastic", 2, 2e8)
    ops.element("zeroLength", 106, 11, 15, "-mat", 2, "-dir", 1)
    ops.element("twoNodeLink", 107, 11, 12, "-mat", 2, "-dir", 1)
    ops.element("corotTruss", 108, 11, 13, 0.1, 2)
    ops.section("Fiber", 1)
    ops.patch("rect", 1, 8, 1, -0.2, -0.2, 0.2, 0.2)
    ops.beamIntegration("Lobatto", 1, 1, 3)
    ops.element("forceBeamColumn", 3, 11, 14, 1, 1)
    for tag, sizes in {
        4: (0.16, 2.5e7, 0.002),
        5: (1e6, 2.5e7, 0.002),  # rigid only along its axis
        6: (5.0, 2.5e7, 40.0),  # a wall 10 deep
        7: (0.16, 1.0, 0.002),
        109: (0.16, 2.5e10, 0.002),
        110: (1e6, 2.5e7, 1e6),
    }.items():
        ops.element("elasticBeamColumn", tag, 12, 13, *sizes, 1)
    fibres = ("-thick", 0.2, 0.2, "-width", 0.5, 0.5, "-rho", 0.01, 0.01)
    materials = ("-matConcrete", 1, 1, "-matSteel", 2, 2, "-matShear", 2)
    ops.element("MVLEM", 8, 0.0, 12, 13, 2, 0.4, *fibres, *materials)
    unanalysed("mixed", 3)
    start(2, 3)
    ops.geomTransf("Linear", 1)
    for node, x in enumerate((0.0, 0.3, 4.0, 8.0), start=1):
        ops.node(node, x, 0.0)
    for tag, node, modulus in ((100, 1, 2.5e13), (1, 2, 2.5e7), (2, 3, 2e8)):
        ops.element("elasticBeamColumn", tag, node, node + 1, 0.16, modulus, 0.002, 1)
    unanalysed("elastic", 1)


def live():
    """The reports that a script sees, by the way that its run goes."""
    seen, accept = {}, [{"doubt": "unverified_shear", "target": "column", "reason": "elsewhere"}]
    for name, pace in {
        "open": [1, 1, 1],
        "accepted": [1, 1, 1],
        "diverged": [1, 1, 0],
        "stopped": [1] * 20,
        "skipping": [0.25, 0.25, 0.25, 0.25, 1, 0.25, 0.25, 0.25, 0.25],
    }.items():
        case = tomllib.loads(Path("../case.toml").read_text()) | {"schema": 2}
        case["results"]["path"] = str(Path(f"{name}.h5").absolute())
        case["accept"] = accept * (name != "open")
        column()
        with Recorder(ops, f"{name}.h5", case=case) as recorder:
            for step, size in enumerate(pace):
                if step == 1:
                    recorder.stage("push")
                ops.integrator("LoadControl", float(size or 1))
                ops.test("NormDispIncr", *([1e-9, 30] if size else [0.0, 1]))
                if not recorder.record(ops.analyze(1)):
                    break
            running = recorder.report.to_dict()
        seen[name] = {"case": case, "running": running, "closed": recorder.report.to_dict()}
    Path("seen.json").write_text(json.dumps(seen))


if __name__ == "__main__":
    for model in (
        *(plane_fibres, space_fibres, confirmed_beams, other_beams, twisted_pvd),
        *(continua, bent_walls, one_plane, kinds, live),
    ):
        (folder := Path(sys.argv[1]) / model.__name__).mkdir()
        with contextlib.chdir(folder):
            model()
