"""Regular frames of fibre beams in OpenSeesPy, plane or in space, in m, kN and t."""

import os
from collections.abc import Iterator
from importlib import import_module
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np

DT = 0.01
_BAY, _HEIGHT, _SIDE, _COVER, _BAR, _LOAD = 6.0, 4.0, 0.8, 0.08, 642.4e-6, 18.0
STIRRUPS = 'stirrups = { bars = "D16@150", legs = 2 }'
_CASE = f"""schema = 2
[results]
length_unit = "m"
force_unit = "kN"
[sections.s]
thickness = "800 mm"
width = "800 mm"
concrete = "30 MPa"
steel = "345 MPa"
top = {{ bars = "6-D29", depth = "80 mm" }}
bottom = {{ bars = "6-D29", depth = "80 mm" }}
{STIRRUPS}
"""

Joint = tuple[int, ...]


class Building(NamedTuple):
    bays: tuple[int, ...]  # along x, and for one in space along y too
    storeys: int
    elements: int  # in each member

    def members(self) -> Iterator[tuple[Joint, Joint]]:
        """Each from its first joint to its second. A joint's last number is its floor."""
        for joint in product(*(range(n + 1) for n in self.bays), range(1, self.storeys + 1)):
            for axis in np.flatnonzero(joint):
                yield (*joint[:axis], joint[axis] - 1, *joint[axis + 1 :]), joint

    def plane_case(self) -> str:
        case, walls = _CASE, [list[str]() for _ in range(self.storeys)]
        for number, (start, end) in enumerate(self.members()):
            case += f'[members.m{number}]\nsection = "s"\nfaces = ["400 mm", "400 mm"]\n'
            case += f"start = {_place(start)}\nend = {_place(end)}\n"
            walls[end[-1] - 1] += [f"m{number}"] * (start[-1] < end[-1])
        return case + "".join(f"[storeys.s{k}]\nwalls = {own}\n" for k, own in enumerate(walls))


def _place(joint: Joint) -> list[float]:
    return [*(_BAY * k for k in joint[:-1]), _HEIGHT * joint[-1]]


def under_gravity(building: Building, steps: int, peak: float) -> Any:
    """OpenSees, ready for `analyze(1, DT)` under a shaking that swells to `peak` m/s2."""
    ops, size = import_module("openseespy.opensees"), len(building.bays) + 1
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    ops.model("basic", "-ndm", size, "-ndf", 3 * (size - 1))
    _add_section(ops, size)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    _add_members(ops, building, size)
    _start(ops, size, "Static", "LoadControl", 0.5)
    if ops.analyze(2):
        raise RuntimeError("gravity did not converge")
    ops.loadConst("-time", 0.0)
    times = DT * np.arange(steps + 2)
    for way in range(1, size):
        waves = sum(np.sin(2 * np.pi * hertz * times + way * hertz) for hertz in (0.9, 1.7, 3.1))
        motion = peak / 3 * waves * np.sin(np.pi * times / times[-1]) ** 2
        ops.timeSeries("Path", 1 + way, "-dt", DT, "-values", *motion.tolist())
        ops.pattern("UniformExcitation", 1 + way, way, "-accel", 1 + way)
    ops.rayleigh(1.0, 0.0, 0.0, 0.0)
    _start(ops, size, "Transient", "Newmark", 0.5, 0.25)
    return ops


def _add_section(ops: Any, size: int) -> None:
    half, bars = _SIDE / 2, _SIDE / 2 - _COVER
    ops.uniaxialMaterial("Concrete02", 1, -30e3, -0.002, -6e3, -0.01, 0.1, 2.2e3, 1e6)
    ops.uniaxialMaterial("Steel02", 2, 345e3, 200e6, 0.01, 18, 0.925, 0.15)
    ops.section("Fiber", 1, *(("-GJ", 5e5) if size == 3 else ()))
    ops.patch("rect", 1, *((8, 8) if size == 3 else (20, 1)), -half, -half, half, half)
    for y in (-bars, bars):
        ops.layer("straight", 2, 6, _BAR, y, -bars, y, bars)
        if size == 3:
            ops.layer("straight", 2, 2, _BAR, -bars / 3, y, bars / 3, y)
    ops.beamIntegration("Lobatto", 1, 1, 3)
    for axis in range(size):
        ops.geomTransf(
            "Linear", 1 + axis, *((float(axis == 2), 0.0, float(axis < 2)) * (size == 3))
        )


def _add_members(ops: Any, building: Building, size: int) -> None:
    nodes: dict[tuple[float, ...], int] = {}
    tag, freedoms, mass = 0, 3 * (size - 1), _LOAD * _BAY / building.elements / 9.81
    for start, end in building.members():
        points = np.linspace(_place(start), _place(end), building.elements + 1).round(6).tolist()
        for point in map(tuple, points):
            if point not in nodes:
                nodes[point] = node = len(nodes) + 1
                ops.node(node, *point)
                ops.mass(node, *[mass] * size, *[0.0] * (freedoms - size))
                if point[-1]:
                    ops.load(node, *(-9.81 * mass * (k == size - 1) for k in range(freedoms)))
                else:
                    ops.fix(node, *[1] * freedoms)
        axis = int(np.subtract(end, start).argmax())
        for near, far in pairwise(nodes[tuple(point)] for point in points):
            ops.element("dispBeamColumn", tag := tag + 1, near, far, 1 + axis, 1)


def _start(ops: Any, size: int, analysis: str, *integrator: object) -> None:
    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandSPD" if size == 3 else "BandGeneral")
    ops.test("NormDispIncr", 1e-8, 100)
    # Iterating would take minutes for a large building, whose analysis is not what is timed.
    ops.algorithm(*(("Linear", "-factorOnce") if size == 3 else ("Newton",)))
    ops.integrator(*integrator)
    ops.analysis(analysis)
