"""Columns and portals in OpenSees, pushed to and fro. They keep every node's rotation too."""

import numpy as np

from postproc_readers.opensees import Recorder

# mm in the unit of length, and N in the unit of force.
UNITS = {"mm": (1.0, 1.0, "N"), "in": (25.4, 4448.2216, "kip")}
HEIGHT, BAY, SIDE, LOAD, PARTS = 3000.0, 5000.0, 400.0, 600e3, 6
SQUARE = {
    "thickness": "400 mm",
    "width": "400 mm",
    "concrete": "30 MPa",
    "steel": "420 MPa",
    "top": {"area": "1000 mm2", "depth": "50 mm"},
    "bottom": {"area": "1000 mm2", "depth": "50 mm"},
    "stirrups": {"area": "157 mm2", "spacing": "100 mm"},
}
ROUND = {key: SQUARE[key] for key in ("concrete", "steel", "stirrups")} | {
    "shape": "circle",
    "diameter": "400 mm",
    "ring": {"area": "2000 mm2", "depth": "50 mm"},
}


def run(path, portal=False, springs=False, unit="mm", section=SQUARE, skew=None, parts=PARTS):
    """Returns the case, and by step the left column's nodes: sways in mm, the turns of its two
    joints, and the base shear in N.

    With `skew`, it is a cantilever in space, pushed at that angle to x.
    """
    import openseespy.opensees as ops

    mm, newton, force_unit = UNITS[unit]
    stress, in_space = mm**2 / newton, skew is not None
    ops.wipe()
    ops.model("basic", "-ndm", 2 + in_space, "-ndf", 3 + 3 * in_space)
    _fibres(ops, section, mm, stress, in_space)
    ops.geomTransf("Linear", 1, *[0.0, 1.0, 0.0] * in_space)
    ops.beamIntegration("Lobatto", 1, 1, 5)
    ops.uniaxialMaterial("Steel01", 3, 200e6 / newton / mm, 2e11 / newton / mm, 0.002)

    def point(x, y):
        return [x / mm, *[0.0] * in_space, y / mm]

    lines = {"left": [(0, 0), (0, HEIGHT)]}
    if portal:
        lines |= {"right": [(BAY, 0), (BAY, HEIGHT)], "beam": [(0, HEIGHT), (BAY, HEIGHT)]}
    places = dict.fromkeys(end for ends in lines.values() for end in ends)
    joints = {end: k for k, end in enumerate(places, 1)}
    for end, tag in joints.items():
        ops.node(tag, *point(*end))
        if not end[1]:
            ops.fix(tag, *[1] * (3 + 3 * in_space))
    chains = {}
    for first, (name, ends) in zip((100, 200, 300), lines.items(), strict=False):
        chain = chains[name] = list(range(first, first + parts + 1))
        for k, place in enumerate(np.linspace(*ends, parts + 1)):
            joint = joints.get(tuple(place))
            if joint and not springs:
                chain[k] = joint
                continue
            ops.node(chain[k], *point(*place))
            if joint:
                ops.equalDOF(joint, chain[k], 1, 2)
                ops.element("zeroLength", 1000 + chain[k], joint, chain[k], "-mat", 3, "-dir", 6)
        for k in range(parts):
            if springs:
                elastic = (SIDE / mm) ** 2, 28e3 * stress, 0.4 * (SIDE / mm) ** 4 / 12
                ops.element("elasticBeamColumn", first + k, *chain[k : k + 2], *elastic, 1)
            else:
                kind = "dispBeamColumn" if in_space else "forceBeamColumn"
                ops.element(kind, first + k, *chain[k : k + 2], 1, 1)
    ops.constraints("Transformation" if springs else "Lagrange")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormUnbalance", 10 / newton, 200)
    ops.algorithm("KrylovNewton")
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for (_, height), tag in joints.items():
        down = -LOAD / newton * bool(height)
        ops.load(tag, *([0, 0, down, 0, 0, 0] if in_space else [0, down, 0]))
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    assert not ops.analyze(1)
    ops.loadConst("-time", 0.0)
    ops.timeSeries("Path", 2, "-time", 0, 1, 2, 3, "-values", 0, 0.01, -0.02, 0.025, "-useLast")
    ops.pattern("Plain", 2, 2)
    for dof, share in enumerate([np.cos(skew), np.sin(skew)] if in_space else [1.0], 1):
        ops.sp(2, dof, share * HEIGHT / mm)
    ops.integrator("LoadControl", 1 / 40)
    seen = []
    with Recorder(ops, path) as recorder:
        for _ in range(120):
            assert recorder.record(ops.analyze(1))
            ops.reactions()
            sways = [mm * ops.nodeDisp(node, 1) for node in chains["left"]]
            turns = [ops.nodeDisp(node, 3) for node in (1, 2)]
            seen.append([*sways, *turns, newton * ops.nodeReaction(1, 1)])
    ops.wipe()
    members = {
        name: {"section": "s", "start": point(*start), "end": point(*end)}
        | {"faces": ["0 mm", "0 mm" if portal else "free"]}
        | ({"top": [1, 0, 0]} if in_space else {})
        for name, (start, end) in lines.items()
    }
    if in_space and section is SQUARE:
        sides = {"area": "1000 mm2", "depth": "50 mm", "stirrups": SQUARE["stirrups"]}
        section = section | {"sides": sides}
    case = {
        "schema": 2,
        "results": {"path": str(path), "length_unit": unit, "force_unit": force_unit},
        "sections": {"s": section},
        "members": members,
    }
    seen = np.array(seen)
    return case, seen[:, :-3], seen[:, -3:-1], seen[:, -1]


def _fibres(ops, section, mm, stress, in_space):
    ops.uniaxialMaterial("Concrete01", 1, -30 * stress, -0.002, -29 * stress, -0.05)
    ops.uniaxialMaterial("Steel02", 2, 420 * stress, 200e3 * stress, 0.01, 18, 0.925, 0.15)
    ops.section("Fiber", 1, *["-GJ", 1e13] * in_space)
    half, lever = SIDE / 2 / mm, 150 / mm
    if section is ROUND:
        ops.patch("circ", 1, 16, 6, 0, 0, 0, half, 0, 360)
        ops.layer("circ", 2, 12, 2000 / 12 / mm**2, 0, 0, lever)
        return
    ops.patch("rect", 1, 10 if in_space else 20, 10 if in_space else 1, -half, -half, half, half)
    for y in (-lever, lever):
        ops.layer("straight", 2, 2, 500 / mm**2, y, -lever, y, lever)
