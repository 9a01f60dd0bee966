"""A two-cell RC box culvert in soil, under gravity and then a synthetic earthquake.

Writes results.xdmf and results.h5 beside this script. It needs OpenSeesPy, whose Linux
wheel in turn needs BLAS (libblas3 and liblapack3 on Debian):

    pip install ".[opensees]"
    python sample_results/culvert/make_results.py

Units are m, kN, t and s, for a slice 1 m wide. The site and the motion are invented.
"""

import contextlib
import sys
from dataclasses import dataclass
from itertools import count, pairwise
from pathlib import Path
from typing import Any

import meshio
import numpy as np
import openseespy.opensees as ops
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Point = tuple[float, float]

SEED = 11
PEAK_ACCELERATION = 6.2  # at the base of the soil
DURATION, TIME_STEP, STEPS_PER_OUTPUT = 6.0, 0.005, 4
G = 9.81

SPAN, HEIGHT, COVER, SOIL_BELOW, SOIL_BESIDE = 4.2, 4.2, 3.0, 6.0, 16.0
SOIL_DENSITY, SHEAR_WAVE_SPEED, POISSON, DAMPING = 1.8, 85.0, 0.35, 0.08
CONCRETE_DENSITY, F_C, F_Y, E_C, E_S = 2.45, 30e3, 345e3, 28e6, 200e6
BAR_DEPTH = 0.09
ELEMENTS_BETWEEN_FACES = 10


@dataclass(frozen=True)
class Section:
    tag: int
    thickness: float
    top_area: float
    bottom_area: float


@dataclass(frozen=True)
class Member:
    first_element: int
    section: Section
    start: Point
    end: Point
    faces: tuple[float, float]


# These match case.toml. Going clockwise round the box puts `top` on the outside.
SLAB = Section(1, 0.7, 3378e-6, 2581e-6)  # D25 and D22 at 150 mm
WALL = Section(2, 0.7, 2581e-6, 1910e-6)  # D22 and D19 at 150 mm
MIDDLE = Section(3, 0.45, 1910e-6, 1910e-6)
MEMBERS = (
    Member(101, WALL, (0, 0), (0, HEIGHT), (0.35, 0.35)),
    Member(201, SLAB, (0, HEIGHT), (SPAN, HEIGHT), (0.35, 0.225)),
    Member(301, SLAB, (SPAN, HEIGHT), (2 * SPAN, HEIGHT), (0.225, 0.35)),
    Member(401, WALL, (2 * SPAN, HEIGHT), (2 * SPAN, 0), (0.35, 0.35)),
    Member(501, SLAB, (2 * SPAN, 0), (SPAN, 0), (0.35, 0.225)),
    Member(601, SLAB, (SPAN, 0), (0, 0), (0.225, 0.35)),
    Member(701, MIDDLE, (SPAN, 0), (SPAN, HEIGHT), (0.35, 0.35)),
)
RIGID = 10  # added to a section's tag for its joint zones


class Nodes:
    """Numbers the nodes, one for each position."""

    def __init__(self, first_tag: int) -> None:
        self._first_tag = first_tag
        self.tags: dict[Point, int] = {}

    def at(self, x: float, y: float) -> int:
        point = (round(float(x), 6) + 0.0, round(float(y), 6) + 0.0)
        if point not in self.tags:
            self.tags[point] = self._first_tag + len(self.tags)
            ops.node(self.tags[point], *point)
        return self.tags[point]


def stations(member: Member) -> Floats:
    """The member's nodes: a joint zone at each end, and equal elements between the faces."""
    start, end = np.array(member.start, float), np.array(member.end, float)
    length = float(np.linalg.norm(end - start))
    clear = np.linspace(member.faces[0], length - member.faces[1], ELEMENTS_BETWEEN_FACES + 1)
    return np.asarray(start + np.outer([0, *clear, length], (end - start) / length))


def define_sections() -> None:
    concrete, steel = 1, 2
    ops.uniaxialMaterial("Concrete02", concrete, -F_C, -0.0022, -0.5 * F_C, -0.015, 0.1, 1.5e3, 2e5)
    ops.uniaxialMaterial("Steel02", steel, F_Y, E_S, 0.015, 18, 0.925, 0.15)
    for section in (SLAB, WALL, MIDDLE):
        h = section.thickness
        ops.section("Fiber", section.tag, "-noCentroid")
        ops.patch("rect", concrete, 28, 1, -h / 2, -0.5, h / 2, 0.5)
        ops.fiber(h / 2 - BAR_DEPTH, 0, section.top_area, steel)
        ops.fiber(BAR_DEPTH - h / 2, 0, section.bottom_area, steel)
        ops.section("Elastic", section.tag + RIGID, 100 * E_C, h, h**3 / 12)
        for tag in (section.tag, section.tag + RIGID):
            # Lobatto points include the ends, where the results are wanted.
            ops.beamIntegration("Lobatto", tag, tag, 3)


def build_frame() -> tuple[Nodes, dict[int, float]]:
    """Returns the nodes, and each element's mass per length."""
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    define_sections()
    ops.geomTransf("Linear", 1)
    nodes, masses = Nodes(1), {}
    for member in MEMBERS:
        tags = [nodes.at(*point) for point in stations(member)]
        mass = CONCRETE_DENSITY * member.section.thickness
        for index, ends in enumerate(pairwise(tags)):
            rule = member.section.tag + (RIGID if index in (0, len(tags) - 2) else 0)
            ops.element(
                "dispBeamColumn", member.first_element + index, *ends, 1, rule, "-mass", mass
            )
            masses[member.first_element + index] = mass
    return nodes, masses


def build_soil(frame: Nodes) -> list[int]:
    """Equivalent-linear soil, bonded to the box, on a rigid base, with its sides tied."""
    ops.model("basic", "-ndm", 2, "-ndf", 2)
    modulus = 2 * (1 + POISSON) * SOIL_DENSITY * SHEAR_WAVE_SPEED**2
    ops.nDMaterial("ElasticIsotropic", 1, modulus, POISSON, SOIL_DENSITY)
    beside = SOIL_BESIDE * np.linspace(0, 1, 9)[1:] ** 1.7
    xs = [*-beside[::-1], *sorted({x for x, y in frame.tags if y == 0}), *(2 * SPAN + beside)]
    ys = [
        *np.linspace(-SOIL_BELOW, 0, 7)[:-1],
        *sorted({y for x, y in frame.tags if x == 0}),
        *np.linspace(HEIGHT, HEIGHT + COVER, 5)[1:],
    ]
    nodes, tags, elements = Nodes(10001), count(10001), []
    for left, right in pairwise(xs):
        for low, high in pairwise(ys):
            if 0 < (left + right) / 2 < 2 * SPAN and 0 < (low + high) / 2 < HEIGHT:
                continue
            corners = ((left, low), (right, low), (right, high), (left, high))
            quad = [nodes.at(*corner) for corner in corners]
            elements.append(next(tags))
            weight = -SOIL_DENSITY * G
            ops.element("quad", elements[-1], *quad, 1.0, "PlaneStrain", 1, 0.0, 0.0, 0.0, weight)
    for x in xs:
        ops.fix(nodes.at(x, ys[0]), 1, 1)
    for y in ys[1:]:
        ops.equalDOF(nodes.at(xs[0], y), nodes.at(xs[-1], y), 1, 2)
    for point in frame.tags.keys() & nodes.tags.keys():
        ops.equalDOF(frame.tags[point], nodes.tags[point], 1, 2)
    return elements


def ground_motion() -> Floats:
    """White noise, shaped by a Kanai-Tajimi filter and a high-pass, under an envelope."""
    times = np.arange(0, DURATION + TIME_STEP, TIME_STEP)
    noise = np.random.default_rng(SEED).standard_normal(len(times))
    frequency = np.fft.rfftfreq(len(times), TIME_STEP)
    ratio = frequency / 2.5
    shape = np.sqrt((1 + 1.44 * ratio**2) / ((1 - ratio**2) ** 2 + 1.44 * ratio**2))
    shape *= frequency**2 / (frequency**2 + 0.5**2) * (frequency < 12)
    envelope = np.minimum(times / 1.2, 1) ** 2 * np.exp(-0.9 * np.maximum(times - 3.5, 0))
    motion = np.fft.irfft(np.fft.rfft(noise) * shape, len(times)) * envelope
    return np.asarray(motion * PEAK_ACCELERATION / np.abs(motion).max())


def set_analysis(kind: str, *integrator: str | float) -> None:
    ops.wipeAnalysis()
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("UmfPack")
    ops.test("NormDispIncr", 1e-9, 60)
    ops.algorithm("KrylovNewton")
    ops.integrator(*integrator)
    ops.analysis(kind)


def apply_gravity(masses: dict[int, float]) -> None:
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for element, mass in masses.items():
        ends = ops.eleNodes(element)
        length = np.linalg.norm(np.subtract(*(ops.nodeCoord(node) for node in ends)))
        for node in ends:
            ops.load(node, 0.0, -mass * G * length / 2, 0.0)
    set_analysis("Static", "LoadControl", 0.1)
    if ops.analyze(10):
        sys.exit("The gravity analysis did not converge.")
    ops.loadConst("-time", 0.0)


def start_shaking(soil: list[int]) -> None:
    # Rayleigh damping in the soil alone, so that the frame's forces hold no viscous part.
    first = 2 * np.pi * SHEAR_WAVE_SPEED / (4 * (SOIL_BELOW + HEIGHT + COVER))
    second = 5 * first
    factors = 2 * DAMPING / (first + second) * np.array([first * second, 0, 1, 0])
    ops.region(1, "-ele", *soil, "-rayleigh", *factors.tolist())
    ops.timeSeries("Path", 2, "-dt", TIME_STEP, "-values", *ground_motion().tolist())
    ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
    set_analysis("Transient", "Newmark", 0.5, 0.25)


def state(nodes: list[int], elements: list[int]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The point and cell fields, turned from OpenSees's end forces into section forces."""
    ends = np.array([ops.eleResponse(element, "localForce") for element in elements])
    strains = np.array(
        [
            [ops.eleResponse(e, "section", point, "deformation") for point in (1, 3)]
            for e in elements
        ]
    )
    cell_fields = {
        "axial_force": ends[:, [0, 3]] * [-1, 1],
        "shear_force": ends[:, [1, 4]] * [1, -1],
        "bending_moment": ends[:, [2, 5]] * [-1, 1],
        "axial_strain": strains[..., 0],
        "curvature": strains[..., 1],
    }
    displacement = np.array([ops.nodeDisp(node)[:2] for node in nodes], np.float32)
    cell_data = {name: [values.astype(np.float32)] for name, values in cell_fields.items()}
    return {"displacement": displacement}, cell_data


def main(folder: Path) -> None:
    frame, masses = build_frame()
    soil = build_soil(frame)
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    nodes, elements = list(frame.tags.values()), list(masses)
    lines = np.array([[nodes.index(node) for node in ops.eleNodes(e)] for e in elements])
    apply_gravity(masses)
    point_data, cell_data = state(nodes, elements)
    point_data["node_id"], cell_data["element_id"] = np.array(nodes), [np.array(elements)]
    steps = [(0.0, point_data, cell_data)]
    start_shaking(soil)
    for _ in range(round(DURATION / TIME_STEP / STEPS_PER_OUTPUT)):
        if ops.analyze(STEPS_PER_OUTPUT, TIME_STEP):
            sys.exit(f"The analysis did not converge at {ops.getTime():.3f} s.")
        steps.append((round(ops.getTime(), 6), *state(nodes, elements)))
    # meshio puts the .h5 file in the working folder.
    with contextlib.chdir(folder), meshio.xdmf.TimeSeriesWriter("results.xdmf") as writer:
        writer.write_points_cells(np.array(list(frame.tags)), [("line", lines)])
        for time, point_data, cell_data in steps:
            writer.write_data(time, point_data=point_data, cell_data=cell_data)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
