"""Builds a design in OpenSeesPy, loads it, and records it with the Recorder."""

import os
from collections import defaultdict
from collections.abc import Iterator
from importlib import import_module
from itertools import count, pairwise
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.spoiled_frames.designs import UNITS, Design, Floats, Member, Section, X, Y, pick
from postproc_readers.opensees import Recorder

_STEEL_MODULUS, _UNIT_WEIGHT, _GRAVITY = 2e5, 24e-6, 9806.65


class DivergedError(Exception):
    pass


def analyse(design: Design, path: Path) -> None:
    ops = import_module("openseespy.opensees")
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    with Recorder(ops, path) as recorder:
        _Loading(ops, _Model(ops, design), recorder).run()


class _Model:
    """Sizes come in N and mm, and go to the solver in the design's units."""

    def __init__(self, ops: Any, design: Design) -> None:
        self.ops, self.design, self.tags = ops, design, count(1)
        self.rng = np.random.default_rng([*design.seed, 2])
        self.mm, self.newton = (1 / unit for unit in UNITS[design.units])
        self.mpa, self.size = self.newton / self.mm**2, design.dimensions
        self.freedoms = 3 * (self.size - 1)
        self.points: dict[int, Floats] = {}
        self.weights: dict[int, float] = defaultdict(float)
        self._nodes: dict[tuple[float, ...], int] = {}
        self._sections: dict[object, int] = {}
        self.line_loads: list[tuple[int, Floats]] = []
        self.point_loads: dict[int, float] = defaultdict(float)
        ops.model("basic", "-ndm", self.size, "-ndf", self.freedoms)
        for member in design.members:
            self._member(member)
        self.height = max(point @ design.up for point in self.points.values())
        self._support()
        self.heads = list(dict.fromkeys(self.node(wall.end) for wall in design.walls))
        for wall in design.walls:
            if wall.storey == design.walls[-1].storey:
                own = wall.section
                load = design.axial * own.concrete * own.thickness * own.width
                self.point_loads[self.node(wall.end)] += load
                self.weights[self.node(wall.end)] += load
            first = next(one for one in design.walls if one.storey == wall.storey)
            if design.tied and wall is not first:
                ops.equalDOF(self.node(first.end), self.node(wall.end), 1)

    def node(self, point: Floats) -> int:
        key = tuple(point.round(2))
        if key not in self._nodes:
            self._nodes[key] = self._new_node(point)
        return self._nodes[key]

    def _new_node(self, point: Floats) -> int:
        self.ops.node(tag := next(self.tags), *(point[: self.size] * self.mm))
        self.points[tag] = point
        return tag

    def _add(self, command: str, kind: str, *arguments: object) -> int:
        getattr(self.ops, command)(kind, tag := next(self.tags), *arguments)
        return tag

    def _support(self) -> None:
        design = self.design
        ground = [tag for tag in self._nodes.values() if not self.points[tag] @ design.up]
        if design.shape == "culvert":
            for node in ground:
                self.ops.fix(soil := self._new_node(self.points[node]), 1, 1, 1)
                stiffness = 3e6 / len(ground) * self.newton / self.mm
                spring = self._add("uniaxialMaterial", "Elastic", stiffness)
                self._add("element", "zeroLength", soil, node, "-mat", spring, spring, "-dir", 1, 2)
        elif design.shape == "beam":
            self.ops.fix(self.node(design.members[0].start), 1, 1, pick(self.rng, 0, 1))
            for member in design.members:
                self.ops.fix(self.node(member.end), 0, 1, 0)
        else:
            for node in ground:
                self.ops.fix(node, *[1] * (self.freedoms - 1), int(not design.pinned_feet))

    def _member(self, member: Member) -> None:
        design, (near, far) = self.design, (face or 0.0 for face in member.faces)
        pieces = max(design.most_elements - int(self.rng.integers(2)), 1)
        pieces = max(pieces, 4) if design.shape == "culvert" and not member.end[1] else pieces
        # Fewer displacement-based elements are far too strong, and are rightly doubted.
        pieces = max(pieces, 4) if design.element == "displacement" else pieces
        zones = design.joints != "none"
        places = np.linspace(near * zones, member.length - far * zones, pieces + 1)
        if design.joints == "offsets":
            places[[0, -1]] = 0, member.length
        places = np.unique([0, *places, member.length])
        nodes = [self.node(member.start + x * member.way) for x in places]
        if member.pinned:
            joint, nodes[-1] = nodes[-1], self._new_node(member.end)
            stiff = self._add("uniaxialMaterial", "Elastic", 1e9 * self.newton / self.mm)
            self._add("element", "zeroLength", joint, nodes[-1], "-mat", stiff, stiff, "-dir", 1, 2)
        if design.flaw == "spring" and member.storey is not None:
            for end in (0, -1)[: 1 + (member.faces[1] is not None)]:
                nodes[end] = self._hinge(member, nodes[end])
        for (i, j), (begins, ends) in zip(pairwise(nodes), pairwise(places), strict=True):
            rigid = zones and (ends <= near + 1 or begins >= member.length - far - 1)
            arms = np.zeros((2, 3))
            if design.joints == "offsets":
                arms = np.outer([near * (i == nodes[0]), -far * (j == nodes[-1])], member.way)
            self._element(member, [i, j], arms, rigid)

    def _hinge(self, member: Member, joint: int) -> int:
        node, moment = self._new_node(self.points[joint]), self.newton * self.mm
        strength = 0.7 * member.section.yield_moment * moment
        hinge = self._add("uniaxialMaterial", "Steel01", strength, strength / 5e-4, 0.001)
        stiff = self._add("uniaxialMaterial", "Elastic", 1e9 * self.newton / self.mm)
        self._add(
            "element", "zeroLength", joint, node, "-mat", stiff, stiff, hinge, "-dir", 1, 2, 3
        )
        return node

    def _element(self, member: Member, nodes: list[int], arms: Floats, rigid: bool) -> None:
        design, own, way = self.design, member.section, member.way
        if self.rng.random() < 0.3:
            nodes, arms, way = nodes[::-1], arms[::-1], -way
        across = np.cross(member.way, member.top)
        y = np.cross([0, 0, 1], way)
        if self.size == 3:
            y = pick(self.rng, member.top, -member.top, across)
        z = np.cross(way, y)
        offsets = ["-jntOffset", *(arms[:, : self.size].ravel() * self.mm)] * bool(arms.any())
        axes = self._add("geomTransf", design.transformation, *z[: 3 * (self.size == 3)], *offsets)
        turn = np.array([y, z]) @ np.array([member.top, across]).T
        length = np.linalg.norm(np.diff([self.points[n] for n in nodes] + arms, axis=0))
        # Only a storey's drift can verify beams that have no sections.
        plain = design.flaw == "elastic" and design.shape in ("frame", "space", "culvert")
        if rigid or design.element == "elastic" or (plain and design.seed[0] // 8 % 2):
            modulus, area, *rest = self._elastic(own, turn, 30.0 if rigid else 1.0)
            rest = rest if self.size == 2 else [*rest[2:], rest[1], rest[0]]
            tag = self._add("element", "elasticBeamColumn", *nodes, area, modulus, *rest, axes)
        else:
            section, rule = self._section(own, turn), design.element
            if rule == "HingeRadau":
                hinge = min(own.thickness / 2, length / 10) * self.mm
                points = self._add("beamIntegration", rule, section, hinge, section, hinge, section)
            else:
                rule = {"displacement": "Legendre", "moment_curvature": "Lobatto"}.get(rule, rule)
                points = self._add("beamIntegration", rule, section, pick(self.rng, 3, 4, 5))
            kind = "dispBeamColumn" if design.element == "displacement" else "forceBeamColumn"
            tag = self._add("element", kind, *nodes, axes, points)
        load = member.load + _UNIT_WEIGHT * own.thickness * own.width
        load = member.load if design.shape == "beam" else load
        corotational = design.transformation == "Corotational"  # it takes no loads along it
        for node in nodes:
            self.weights[node] += load * length / 2
            self.point_loads[node] += load * length / 2 * corotational
        if not corotational:
            local = np.array([y, z, way] if self.size == 3 else [y, way])
            self.line_loads.append((tag, -load * local @ design.up))

    def _elastic(self, own: Section, turn: Floats, factor: float) -> list[float]:
        """E, A, Iz, and in space Iy, G and J."""
        deep, wide = np.abs(turn) @ [own.thickness, own.width] * self.mm
        modulus = factor * 4700 * own.concrete**0.5 * self.mpa
        found = [modulus, deep * wide, wide * deep**3 / 12]
        return found + [deep * wide**3 / 12, modulus / 2.4, found[2] / 20] * (self.size == 3)

    def _section(self, own: Section, turn: Floats) -> int:
        key = (own, *turn.round(3).ravel())
        if key not in self._sections:
            if self.design.flaw == "elastic":
                tag = self._add("section", "Elastic", *self._elastic(own, turn, 1.0))
            elif self.design.element == "moment_curvature":
                tag = self._moment_curvature(own, turn)
            else:
                tag = self._fibres(own, turn)
            self._sections[key] = tag
        return self._sections[key]

    def _moment_curvature(self, own: Section, turn: Floats) -> int:
        modulus, area, *inertias = self._elastic(own, turn, 1.0)
        stress = own.steel * self.design.overstrength[1] * self.newton * self.mm
        parts: list[object] = [self._add("uniaxialMaterial", "Elastic", modulus * area), "P"]
        for (up, _), inertia, name, sign in zip(
            turn[: self.size - 1], inertias, ("Mz", "My"), (1, -1), strict=False
        ):
            areas = [own.bottom, own.top][:: sign * round(up)] if round(up) else [own.side] * 2
            lever = (own.thickness if round(up) else own.width) - 2 * own.depth
            backbone = []
            for moment in np.multiply(areas, [1, -1]) * stress * lever:
                bent = moment / (0.3 * modulus * inertia)
                backbone += [moment, bent, moment * (1 + 60 * self.design.hardening), 61 * bent]
            parts += [self._add("uniaxialMaterial", "Hysteretic", *backbone, 1, 1, 0, 0), name]
        if self.size == 3:
            parts += [self._add("uniaxialMaterial", "Elastic", inertias[2] * inertias[3]), "T"]
        return self._add("section", "Aggregator", *parts)

    def _fibres(self, own: Section, turn: Floats) -> int:
        design = self.design
        strength = own.concrete * design.overstrength[0] * self.mpa
        concretes = []
        for k in (1.0, design.confinement):
            curve = [-k * strength, -0.002 * k, -0.6 * k * strength, -0.012 * k**4]
            tension = [0.1, 0.07 * strength, 40 * strength] * design.cracks
            kind = "Concrete02" if design.cracks else "Concrete01"
            concretes.append(self._add("uniaxialMaterial", kind, *curve, *tension))
        bars = (own.steel * design.overstrength[1] * self.mpa, _STEEL_MODULUS * self.mpa)
        steel = self._add("uniaxialMaterial", "Steel02", *bars, design.hardening, 18, 0.925, 0.15)
        torsion = ["-GJ", np.prod(self._elastic(own, turn, 1.0)[4:])] * (self.size == 3)
        tag = self._add("section", "Fiber", *torsion)
        rows, columns = (8, 6) if self.size == 3 else (16, 1)
        h, b = own.thickness, own.width
        fibres = [
            (h * ((i + 0.5) / rows - 0.5), b * ((j + 0.5) / columns - 0.5), h * b / rows / columns)
            for i in range(rows)
            for j in range(columns)
        ]
        made_of = [concretes[abs(up) < h / 2 - own.depth] for up, _, _ in fibres]
        up, side = h / 2 - own.depth, (b / 2 - own.depth) * (self.size == 3)
        for sign in (-1, 1):
            fibres += [(up, sign * side / 2, own.top / 2), (-up, sign * side / 2, own.bottom / 2)]
            fibres += [(k * up / 3, sign * side, own.side / 2) for k in (-1, 1) if own.side]
        for (*place, area), material in zip(fibres, made_of + [steel] * 8, strict=False):
            self.ops.fiber(*(turn @ place * self.mm), area * self.mm**2, material)
        return tag


class _Loading:
    def __init__(self, ops: Any, model: _Model, recorder: Recorder) -> None:
        self.ops, self.model, self.design, self.recorder = ops, model, model.design, recorder
        design = self.design
        self.way = X + (design.dimensions == 3) * pick(model.rng, 0.0, 0.3, 0.8) * Y
        ground = [wall for wall in design.walls if wall.storey == 0]
        hinges = 1.0 if design.pinned_feet or "pier" in design.shape else 1.7
        self.strength = sum(hinges * wall.section.yield_moment / wall.length for wall in ground)

    def _solve_by(self, analysis: str, *integrator: object, penalty: bool = True) -> None:
        ops = self.ops
        ops.wipeAnalysis()
        if penalty and self.design.loading in (
            "cyclic",
            "push",
        ):  # an imposed motion converges best so
            ops.constraints("Penalty", *[1e18 if self.model.mm == 1 else 1e14] * 2)
        else:
            ops.constraints("Transformation")
        ops.numberer("RCM")
        ops.system("BandGeneral")
        ops.test("NormDispIncr", 1e-5 * self.model.mm, 15)
        ops.algorithm("Newton")
        ops.integrator(*integrator)
        ops.analysis(analysis)

    def run(self) -> None:
        ops, model, design = self.ops, self.model, self.design
        factor = float(design.flaw != "weightless")
        ops.timeSeries("Linear", 1, "-factor", factor)
        ops.pattern("Plain", 1, 1)
        for tag, load in model.line_loads:
            ops.eleLoad("-ele", tag, "-type", "-beamUniform", *(load * model.newton / model.mm))
        for node, weight in model.point_loads.items():
            self._load(node, -weight * design.up)
        self._solve_by("Static", "LoadControl", 0.1)
        if design.gravity == "staged":
            self.recorder.stage("gravity")
        for _ in range(10):
            self._step(("LoadControl",), 0.1)
            if design.gravity != "unrecorded" or design.loading == "gravity":
                self.recorder.record()
        if design.loading == "gravity":
            return
        ops.loadConst("-time", 1.0 if design.gravity == "ramped" else 0.0)
        if design.gravity == "staged":
            self.recorder.stage("lateral")
        for _ in self._shake() if design.loading == "earthquake" else self._push():
            self.recorder.record()

    def _load(self, node: int, force: Floats) -> None:
        forces = force[: self.model.size] * self.model.newton
        self.ops.load(node, *forces, *[0.0] * (self.model.freedoms - len(forces)))

    def _push(self) -> Iterator[None]:
        ops, model, design = self.ops, self.model, self.design
        now = ops.getTime()
        if design.loading == "load":
            ops.timeSeries("Path", 2, "-time", now, now + 2, "-values", 0.0, 2 * design.force)
            ops.pattern("Plain", 2, 2)
            for node in model.heads:
                self._load(node, self.way * self.strength / len(model.heads))
            for _ in range(30):
                self._step(("LoadControl",), 1 / 30)
                yield
            return
        peaks = [0, 0.4, -0.4, 1, -1, 0] if design.loading == "cyclic" else [0, 1]
        steps = 60 if design.loading == "cyclic" else 30
        times = now + np.cumsum([0, *np.abs(np.diff(peaks))]) / np.abs(np.diff(peaks)).sum()
        ops.timeSeries(
            "Path", 3, "-time", *times, now + 2, "-values", *map(float, peaks), peaks[-1]
        )
        top = next(wall for wall in design.walls if wall.storey == design.walls[-1].storey)
        head = model.node(top.end)
        if model.size == 2 and model.rng.random() < 0.5:
            # The clock is then the load factor, and the record ends at a peak.
            ops.timeSeries("Path", 2, "-time", now - 99, now + 99, "-values", -99.0, 99.0)
            ops.pattern("Plain", 2, 2)
            self._load(head, self.way * self.strength)
            self._solve_by("Static", "LoadControl", 0.0, penalty=False)
            for swing in np.diff(peaks[:5]) * design.drift * model.height * model.mm:
                for _ in range(20):
                    self._step(("DisplacementControl", head, 1), swing / 20)
                    yield
            return
        ops.pattern("Plain", 3, 3)
        for freedom in np.flatnonzero(self.way):
            ops.sp(
                head, int(freedom) + 1, self.way[freedom] * design.drift * model.height * model.mm
            )
        for _ in range(steps):
            self._step(("LoadControl",), 1 / steps)
            yield

    def _shake(self) -> Iterator[None]:
        ops, model, design = self.ops, self.model, self.design
        weight = sum(model.weights[node] for node in model.weights)
        # Its mass may be more than its weight, as where soil or a deck moves with it.
        mass = max(weight, self.strength) / _GRAVITY
        for node in model.heads:
            own = mass / len(model.heads) * model.newton / model.mm
            ops.mass(node, *[own] * model.size, *[0.0] * (model.freedoms - model.size))
        period = 2 * np.pi * np.sqrt(mass * 0.003 * model.height / self.strength)
        step, share = float(period) / 16, np.linspace(0, 1, 97)
        swell = np.sin(np.pi * np.minimum(share / 0.75, 1)) ** 2
        for freedom in np.flatnonzero(self.way):
            waves = np.outer(model.rng.uniform(3, 10, 4), share) + model.rng.random((4, 1))
            motion = np.sin(2 * np.pi * waves).sum(axis=0) * swell
            motion *= design.force / np.abs(motion).max()
            motion = np.append(motion, np.linspace(0, 8, 100) * (design.flaw == "collapse"))
            motion *= self.way[freedom] * self.strength / mass * model.mm
            tag, times = 2 + int(freedom), ops.getTime() + step * np.arange(len(motion))
            ops.timeSeries("Path", tag, "-time", *times, "-values", *motion)
            ops.pattern("UniformExcitation", tag, int(freedom) + 1, "-accel", tag)
        ops.rayleigh(0.1 * 2 * np.pi / period, 0.0, 0.0, 0.0)
        self._solve_by("Transient", "Newmark", 0.6, 0.3025)
        far = 0.008 * model.height * model.mm  # past yield, and twice as far as ever before
        for _ in range(96):
            self._step((), step)
            yield
            far = max(far, 2 * abs(ops.nodeDisp(model.heads[-1], 1)))
        while design.flaw == "collapse" and abs(ops.nodeDisp(model.heads[-1], 1)) < far:
            if ops.getTime() > times[-1]:
                raise DivergedError
            self._step((), step)
            yield

    def _step(self, integrator: tuple[object, ...], size: float, halvings: int = 2) -> None:
        if integrator:
            self.ops.integrator(*integrator, size)
        if self.ops.analyze(1, *[size] * (not integrator)):
            if not halvings:
                raise DivergedError
            self.ops.algorithm("KrylovNewton")
            for _ in range(2):
                self._step(integrator, size / 2, halvings - 1)
            self.ops.algorithm("Newton")
