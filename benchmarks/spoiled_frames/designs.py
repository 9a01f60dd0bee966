"""Draws a frame, how it is modelled and how it is loaded, and writes its case. In N and mm."""

from dataclasses import dataclass, field, replace
from itertools import pairwise, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Case = dict[str, Any]

SHAPES = ("pier", "frame", "culvert", "space", "gable", "beam", "frame", "space_pier")
ELEMENTS = ("Lobatto", "Lobatto", "Legendre", "HingeRadau", "displacement", "moment_curvature")
UNITS = {("mm", "N"): (1.0, 1.0), ("m", "kN"): (1e3, 1e3), ("m", "tf"): (1e3, 9806.65)}
X, Y, Z = np.eye(3)


@dataclass(frozen=True)
class Section:
    thickness: float
    width: float
    concrete: float
    steel: float
    top: float  # the area of its bars
    bottom: float
    side: float
    depth: float

    @property
    def yield_moment(self) -> float:
        return min(self.top, self.bottom) * self.steel * (self.thickness - 2 * self.depth)


@dataclass(frozen=True, eq=False)
class Member:
    name: str
    start: Floats
    end: Floats
    top: Floats
    section: Section
    faces: tuple[float | None, float | None]
    storey: int | None = None  # of a wall
    load: float = 0.0  # downwards, along its length
    pinned: bool = False  # at its end

    @property
    def length(self) -> float:
        return float(np.linalg.norm(self.end - self.start))

    @property
    def way(self) -> Floats:
        return (self.end - self.start) / self.length

    def reversed(self) -> "Member":
        section = replace(self.section, top=self.section.bottom, bottom=self.section.top)
        ends = {"start": self.end, "end": self.start, "faces": self.faces[::-1]}
        return replace(self, top=-self.top, section=section, **ends)  # type: ignore[arg-type]


@dataclass(frozen=True)
class Design:
    seed: tuple[int, int]
    shape: str
    units: tuple[str, str]
    element: str
    transformation: str
    joints: str  # "none", "offsets", or stiff elements "inside" or "outside" the members
    loading: str
    drift: float  # that a displacement is driven to
    force: float  # of an earthquake or a load, over the frame's strength
    axial: float  # the walls' stress from above, over f'c
    most_elements: int
    overstrength: tuple[float, float]  # of the model's concrete and steel
    hardening: float
    confinement: float
    cracks: bool  # its concrete has a tensile strength
    pinned_feet: bool
    tied: bool  # each floor moves as one
    gravity: str  # "staged", "unrecorded", or "ramped" at the start of the one stage
    members: tuple[Member, ...] = field(default=(), repr=False)
    flaw: str = ""  # of the analysis: "elastic", "spring", "weightless" or "collapse"

    @property
    def dimensions(self) -> int:
        return 3 if self.shape.startswith("space") else 2

    @property
    def up(self) -> Floats:
        return np.asarray(Z if self.dimensions == 3 else Y)

    @property
    def walls(self) -> list[Member]:
        return [member for member in self.members if member.storey is not None]


def pick(rng: np.random.Generator, *choices: Any) -> Any:
    return choices[rng.integers(len(choices))]


def draw(seed: int, attempt: int) -> Design:
    rng = np.random.default_rng([seed, attempt])
    shape = SHAPES[seed % len(SHAPES)]
    element = pick(rng, *ELEMENTS, *["elastic"] * (shape in ("frame", "space")))
    light = element == "elastic" or rng.random() < 0.12
    joints = pick(rng, "none", "none", "offsets", "inside", "outside")
    geometry = [
        "Linear",
        "PDelta",
        *["Corotational"] * (joints != "offsets" and shape not in ("space", "beam")),
    ]
    loading = pick(rng, "earthquake", "earthquake", "cyclic", "push", "load")
    stronger = 2.5 if loading == "earthquake" else 1.0
    design = Design(
        seed=(seed, attempt),
        shape=shape,
        units=pick(rng, *UNITS),
        element=element,
        transformation=pick(rng, *geometry),
        joints="none" if shape == "beam" or "pier" in shape else joints,
        loading="gravity" if shape == "beam" else loading,
        drift=rng.uniform(1e-4, 4e-4) if light else pick(rng, 0.004, 0.007, 0.012, 0.02, 0.035),
        force=rng.uniform(0.02, 0.15) if light else rng.uniform(0.4, 1.1) * stronger,
        axial=rng.uniform(0.0, 0.02 if light or shape == "culvert" else 0.06),
        most_elements=pick(rng, 1, 2, 3, *[5, 8] * (shape != "space")),
        overstrength=pick(rng, (1.0, 1.0), (1.3, 1.1), (1.4, 1.2)),
        hardening=pick(rng, 0.005, 0.01, 0.02),
        confinement=pick(rng, 1.0, 1.0, 1.3),
        cracks=pick(rng, False, True),
        pinned_feet=shape in ("frame", "gable") and rng.random() < 0.25,
        tied=shape == "frame" and rng.random() < (0.6 if element in ELEMENTS[-1:] else 0.15),
        gravity=pick(rng, "staged", "staged", "unrecorded", "ramped"),
    )
    return replace(design, members=tuple(_members(design, rng, 0.1 if light else 0.5)))


def _section(rng: np.random.Generator, span: float, spatial: bool) -> Section:
    thickness = round(span / rng.uniform(6, 10) / 50) * 50
    width = thickness * pick(rng, 0.8, 1.0, 1.3) if spatial else pick(rng, 500, 1000)
    top = rng.uniform(0.003, 0.009) * thickness * width
    return Section(
        thickness=thickness,
        width=width,
        concrete=pick(rng, 24, 30, 40),
        steel=pick(rng, 295, 345, 390),
        top=top,
        bottom=top * pick(rng, 1.0, 0.6, 1.5),
        side=top * pick(rng, 0.3, 0.5) if spatial else top * pick(rng, 0, 0, 0.25),
        depth=thickness * rng.uniform(0.08, 0.14),
    )


def _members(design: Design, rng: np.random.Generator, most_load: float) -> list[Member]:
    shape, up, spatial = design.shape, design.up, design.dimensions == 3
    height, span = round(rng.uniform(3500, 6000), -2), round(rng.uniform(4500, 7500), -2)
    beam = _section(rng, span, spatial)
    load = rng.uniform(0.3, 1.0) * most_load * 10 * beam.yield_moment / span**2
    members: list[Member] = []

    def add(
        start: Floats, end: Floats, section: Section, *faces: float | None, **more: Any
    ) -> None:
        way = (end - start) / np.linalg.norm(end - start)
        top = (X if way[2] else Z) if spatial else np.cross(Z, way)
        name = f"{'wall' if 'storey' in more else 'beam'}{len(members)}"
        members.append(Member(name, start, end, top, section, (faces[0], faces[1]), **more))

    if shape == "beam":
        for near, far in pairwise(np.cumsum([0, *rng.uniform(0.7, 1, pick(rng, 1, 2, 3))])):
            add(round(near * span) * X, round(far * span) * X, beam, 0, 200, load=2.2 * load)
        return members
    if "pier" in shape:
        add(0 * up, height * up, _section(rng, 1.5 * height, spatial), 0, None, storey=0)
        return members
    bays = pick(rng, 1, 2) if shape in ("frame", "culvert") else 1
    storeys = pick(rng, 1, 2, 3) if shape == "frame" else pick(rng, 1, 1, 2) if spatial else 1
    feet = [span * (i * X + j * Y) for i, j in product(range(bays + 1), range(1 + spatial))]
    sections = [_section(rng, height, spatial) for _ in feet]
    lean = pick(rng, 0, 0.12) * height * X * (shape == "gable")
    half = beam.thickness / 2
    for storey, (n, foot) in product(range(storeys), enumerate(feet)):
        start, below = foot + storey * height * up, half * (storey > 0 or shape == "culvert")
        add(start, start + height * up + lean * (-1) ** n, sections[n], below, half, storey=storey)
    levels = range(0 if shape == "culvert" else 1, storeys + 1)
    for level, (i, one), (j, other) in product(levels, enumerate(feet), enumerate(feet)):
        if i < j and np.isclose(np.linalg.norm(other - one), span):
            sizes = [
                s.width if (other - one)[1] else s.thickness for s in (sections[i], sections[j])
            ]
            start, end = one + level * height * up + lean, other + level * height * up - lean
            if shape == "gable":
                ridge = (start + end) / 2 + 0.25 * span * up
                add(start, ridge, beam, sizes[0] / 2, 0, load=load)
                add(ridge, end, beam, 0, sizes[1] / 2, load=load)
            else:
                pinned = shape == "frame" and rng.random() < 0.15
                own = load * (level > 0) * (0.6 if pinned else 1)
                add(start, end, beam, sizes[0] / 2, sizes[1] / 2, load=own, pinned=pinned)
    return members


def section_table(section: Section, spatial: bool) -> Case:
    """In a plane, the side bars are not typed."""
    stirrups = {"area": f"{1.2 * section.width} mm2", "spacing": "150 mm"}
    bars = {"top": section.top, "bottom": section.bottom, "sides": section.side}
    table: Case = {k: {"area": f"{a} mm2", "depth": f"{section.depth} mm"} for k, a in bars.items()}
    table["sides"]["stirrups"] = stirrups
    return {key: value for key, value in table.items() if spatial or key != "sides"} | {
        "thickness": f"{section.thickness} mm",
        "width": f"{section.width} mm",
        "concrete": f"{section.concrete} MPa",
        "steel": f"{section.steel} MPa",
        "stirrups": stirrups,
    }


def case_of(design: Design) -> Case:
    rng, unit = np.random.default_rng([*design.seed, 1]), UNITS[design.units][0]
    results = dict(zip(("length_unit", "force_unit"), design.units, strict=True))
    case: Case = {"schema": 2, "results": results, "sections": {}, "members": {}, "storeys": {}}
    if design.shape in ("space", "culvert") or design.walls[3:]:  # beyond the formula's range
        case["drift"] = {"limit": "1/60"}
    for drawn in design.members:
        member = drawn.reversed() if rng.random() < 0.4 else drawn
        ends, faces = [member.start, member.end], member.faces
        if design.joints == "outside":
            ends = [ends[0] + (faces[0] or 0) * member.way, ends[1] - (faces[1] or 0) * member.way]
            faces = (0.0, 0.0)
        case["sections"][member.name] = section_table(member.section, design.dimensions == 3)
        case["members"][member.name] = {
            "section": member.name,
            "start": (ends[0][: design.dimensions] / unit).tolist(),
            "end": (ends[1][: design.dimensions] / unit).tolist(),
            "faces": ["free" if face is None else f"{face} mm" for face in faces],
        } | ({"top": member.top.tolist()} if design.dimensions == 3 else {})
        if member.storey is not None and "pier" not in design.shape:
            storey = case["storeys"].setdefault(f"storey{member.storey}", {"walls": []})
            storey["walls"].append(member.name)
    return case
