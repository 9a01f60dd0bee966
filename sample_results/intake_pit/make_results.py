"""A two-cell intake pit of nonlinear layered shells, shaken along both of its sides.

Writes results.h5 beside this script. It needs OpenSeesPy: pip install ".[opensees]".
It takes about a minute. Units are m, kN and t, with z upwards. The pit stands on springs. Earth
presses on its outer walls and shakes with them, as the water does with the partition. The shaking
is made up.
"""

import sys
from collections import defaultdict
from itertools import count, product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import h5py
import numpy as np
import openseespy.opensees as ops

from postproc_readers.opensees import Recorder

SIZE, COUNTS = 1.0, (12, 8, 7)  # of the elements, along x, y and z
F_C, F_T, E_C, F_Y, E_S = 30e3, 2.2e3, 28e6, 345e3, 200e6
DENSITY, GRAVITY = 2.45, 9.81
BAR_DEPTH, CONCRETE_LAYERS = 0.1, 6
SOIL_WEIGHT, AT_REST, SURCHARGE = 18.0, 0.5, 40.0
SUBGRADE = (4e5, 4e5, 1.2e6)  # kN/m3
DURATION, STEP, PEAKS = 3.0, 0.04, (10.0, 9.0)  # s, s, and m/s2 along x and y
CONCRETE, STEEL, BARS_ALONG, BARS_ACROSS, SPRINGS = 2, 3, 4, 5, 10


class Section(NamedTuple):
    thickness: float
    bars: float  # m2 in each metre, on each face and each way


SECTIONS = {
    1: Section(0.8, 2581e-6),  # floor: D22 at 150 mm
    2: Section(0.5, 2581e-6),  # walls: D22 at 150 mm
    3: Section(0.5, 1910e-6),  # roof: D19 at 150 mm
}


class Plate(NamedTuple):
    normal: int  # the axis that it stands across
    at: int  # in elements
    section: int
    earth: int = 0  # which way the earth presses along that axis
    added_mass: float = 0.0  # t/m2, across the plate
    opening: tuple[range, range] = (range(0), range(0))


PLATES = (
    Plate(2, 0, 1),
    Plate(2, COUNTS[2], 3, -1),
    Plate(0, 0, 2, 1, 12.0),
    Plate(0, COUNTS[0] // 2, 2, 0, 6.0),
    Plate(0, COUNTS[0], 2, -1, 12.0),
    Plate(1, 0, 2, 1, 12.0, (range(2, 4), range(2, 5))),  # the intake
    Plate(1, COUNTS[1], 2, -1, 12.0),
)


def define_sections() -> None:
    tension = ["-Te", 0, F_T / E_C, 0.001, 0.02, "-Ts", 0, F_T, 0.3 * F_T, 0.2 * F_T]
    compression = ["-Ce", 0, 0.5 * F_C / E_C, 0.002, 0.015, "-Cs", 0, 0.5 * F_C, F_C, 0.6 * F_C]
    closing = ["-Td", 0, 0, 0.97, 0.998]  # damage, so that cracks close again
    ops.nDMaterial("ASDConcrete3D", 1, E_C, 0.2, *tension, *closing, *compression, "-implex")
    ops.nDMaterial("PlateFiber", CONCRETE, 1)
    ops.uniaxialMaterial("Steel02", STEEL, F_Y, E_S, 0.01, 18, 0.925, 0.15)
    ops.nDMaterial("PlateRebar", BARS_ALONG, STEEL, 0)
    ops.nDMaterial("PlateRebar", BARS_ACROSS, STEEL, 90)
    for tag, (thickness, bars) in SECTIONS.items():
        core = (thickness - 2 * (BAR_DEPTH + bars)) / (CONCRETE_LAYERS - 2)
        half = [(CONCRETE, BAR_DEPTH - bars), (BARS_ALONG, bars), (BARS_ACROSS, bars)]
        half += [(CONCRETE, core)] * (CONCRETE_LAYERS // 2 - 1)
        layers = half + half[::-1]
        ops.section("LayeredShell", tag, len(layers), *[v for layer in layers for v in layer])


def build() -> dict[int, np.ndarray]:
    """Returns the static load on each node."""
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    define_sections()
    nodes: dict[tuple[int, ...], int] = {}
    masses: dict[int, np.ndarray] = defaultdict(lambda: np.zeros(3))
    loads: dict[int, np.ndarray] = defaultdict(lambda: np.zeros(3))
    elements, share = count(1), SIZE**2 / 4
    for plate in PLATES:
        first, second = (axis for axis in range(3) if axis != plate.normal)
        across, own = np.eye(3)[plate.normal], DENSITY * SECTIONS[plate.section].thickness
        for i, j in product(range(COUNTS[first]), range(COUNTS[second])):
            if i in plate.opening[0] and j in plate.opening[1]:
                continue
            corners = []
            for a, b in ((i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)):
                place = tuple(np.insert([a, b], plate.normal, plate.at).tolist())
                if place not in nodes:
                    nodes[place] = len(nodes) + 1
                    ops.node(nodes[place], *[round(SIZE * k, 9) for k in place])
                corners.append(node := nodes[place])
                above = SURCHARGE + SOIL_WEIGHT * SIZE * (COUNTS[2] - place[2])
                pressure = above if plate.normal == 2 else AT_REST * above
                masses[node] += share * (own + plate.added_mass * across)
                loads[node] += share * (plate.earth * pressure * across - [0, 0, own * GRAVITY])
            ops.element("ShellMITC4", next(elements), *corners, plate.section)
    for node, mass in masses.items():
        ops.mass(node, *mass.tolist(), 0.0, 0.0, 0.0)
    stand_on_springs({place: node for place, node in nodes.items() if place[2] == 0})
    return loads


def stand_on_springs(floor: dict[tuple[int, ...], int]) -> None:
    for edges, axis in product(range(3), range(3)):
        stiffness = SUBGRADE[axis] * SIZE**2 / 2**edges
        ops.uniaxialMaterial("Elastic", SPRINGS + 3 * edges + axis, stiffness)
    for (i, j, _), node in floor.items():
        ground, first = 1000 + node, SPRINGS + 3 * ((i % COUNTS[0] == 0) + (j % COUNTS[1] == 0))
        ops.node(ground, *ops.nodeCoord(node))
        ops.fix(ground, *[1] * 6)
        materials = range(first, first + 3)
        ops.element("zeroLength", ground, ground, node, "-mat", *materials, "-dir", 1, 2, 3)


def shake() -> None:
    times = np.arange(0, DURATION + 2 * STEP, STEP)
    envelope = np.sin(np.pi * np.minimum(times / DURATION, 1)) ** 2
    for axis, waves in enumerate([((1.3, 0.0), (2.1, 1.0)), ((1.0, 2.0), (1.7, 0.5))]):
        motion = envelope * sum(np.sin(2 * np.pi * hertz * times + phase) for hertz, phase in waves)
        motion *= PEAKS[axis] / np.abs(motion).max()
        ops.timeSeries("Path", 2 + axis, "-dt", STEP, "-values", *motion.tolist())
        ops.pattern("UniformExcitation", 2 + axis, axis + 1, "-accel", 2 + axis)


def set_up(analysis: str, *integrator: str | float) -> None:
    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("UmfPack")
    ops.test("NormDispIncr", 2e-5, 60)
    ops.algorithm("KrylovNewton")
    ops.integrator(*integrator)
    ops.analysis(analysis)


def analyse(path: Path) -> None:
    loads = build()
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for node, load in loads.items():
        ops.load(node, *load.tolist(), 0.0, 0.0, 0.0)
    set_up("Static", "LoadControl", 0.5)
    with Recorder(ops, path) as recorder:
        status = ops.analyze(2)
        ops.loadConst("-time", 0.0)
        recorder.record(status)
        shake()
        ops.rayleigh(1.0, 0.0, 0.0, 0.0)
        set_up("Transient", "Newmark", 0.5, 0.25)
        for _ in range(round(DURATION / STEP)):
            if not recorder.record(ops.analyze(1, STEP)):
                sys.exit(f"The analysis did not converge at {ops.getTime():.2f} s.")


def shrink(whole: Path, path: Path) -> None:
    """Copies the record, with forces and strains rounded to about 1/5,000 of their peaks."""
    with h5py.File(whole) as source, h5py.File(path, "w", libver=("v110", "v110")) as copy:
        copy.attrs.update(source.attrs)
        for name in source.keys() - {"fields", "size"}:
            source.copy(name, copy)
        for name, field in source["fields"].items():
            group = copy.create_group(f"fields/{name}")
            group.attrs.update(field.attrs)
            group.update({key: field[key][()] for key in field.keys() - {"values"}})
            values = field["values"][()]
            if name != "displacement":  # whose small differences are strains
                step = 2.0 ** (np.ceil(np.log2(np.abs(values).max())) - 12)
                values = np.round(values / step) * step
            chunks = (1, *values.shape[1:])
            group.create_dataset(
                "values", data=values, dtype="f4", chunks=chunks, shuffle=True, compression=9
            )


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        analyse(whole := Path(folder) / "whole.h5")
        shrink(whole, Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_name("results.h5"))
