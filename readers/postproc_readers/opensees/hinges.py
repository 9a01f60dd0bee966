"""The springs that are plastic hinges, and the ends of beams that they belong to."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Set
from typing import NamedTuple, TypeVar

import numpy as np

from postproc.plugin import Floats, in_space
from postproc_readers.opensees import sections
from postproc_readers.opensees.elements import beam_axes, shape_of
from postproc_readers.opensees.linear import Recorded, Sum, combined
from postproc_readers.opensees.model import Element, Model
from postproc_readers.opensees.rules import CONCENTRATED

# Elastic springs, soil, dampers and the slip of bars turn without straining the member.
_NO_HINGE = re.compile(
    r"Elastic(Material)?$|ENT|(Py|Tz|Qz)(Simple|Liq)|Bond_SP|Viscous|Maxwell", re.IGNORECASE
)
_AXES = {"T": 0, "My": 1, "Mz": 2}
_COINCIDENT = 1e-4  # of the model's size
_DEEPEST_WRAPPING = 4

Item = TypeVar("Item")


class Hinge(NamedTuple):
    beam: int
    end: int  # 0 for i
    spring: int  # or the beam itself, whose end section is the hinge
    nodes: tuple[int, ...] = ()  # the spring's, with that on the beam's side first
    turning: Floats | None = None  # (3, 3): takes the part of a rotation in which it yields


def hinges_of(model: Model, rigid: Set[int]) -> list[Hinge]:
    """A spring belongs to the beam that is alone on one of its nodes. `rigid` are links' tags."""
    beams_at, springs = defaultdict(list), defaultdict(list)
    near = _COINCIDENT * np.ptp(list(model.nodes.values()), axis=0).max()
    found: list[Hinge] = []
    for element in model.elements.values():
        if shape_of(element).family == "beam":
            for end, node in enumerate(element.nodes):
                beams_at[node].append((element, end))
            found += _own_hinges(model, element)
        elif "transMatrix" in element.entry and np.ptp(model.corners(element), 0).max() <= near:
            springs[tuple(sorted(element.nodes))].append(element)
    axes = {pair: [a for s in own for a in _yielding(model, s)] for pair, own in springs.items()}
    hinged: dict[int, list[int]] = defaultdict(list)
    passing: dict[int, list[int]] = defaultdict(list)
    for pair in (pair for pair in springs if len(pair) == 2):
        for node, other in (pair, pair[::-1]):
            (hinged if axes[pair] else passing)[node].append(other)
    for pair in (pair for pair in springs if axes[pair] and len(pair) == 2):
        sides = []
        for nodes in (pair, pair[::-1]):
            # A spring for shear or slip may lie between the hinge and its beam.
            there = beams_at[nodes[0]] or [b for n in passing[nodes[0]] for b in beams_at[n]]
            if len(there) == 1:
                sides.append((*there[0], nodes))
        # Between two beams, it is the hinge of the one that has no other way to yield.
        ranks = [(b.tag in rigid, len(hinged[n[0]]), can_yield(model, b)) for b, _, n in sides]
        turning = np.linalg.pinv(axes[pair], 1e-3) @ axes[pair]
        found += [
            Hinge(beam.tag, end, springs[pair][0].tag, nodes, turning)
            for (beam, end, nodes), rank in zip(sides, ranks, strict=True)
            if rank == min(ranks) and np.abs(beam_axes(model, beam)[1:] @ turning).max() > 1e-3
        ]
    return list({hinge[:3]: hinge for hinge in found}.values())


def rotations(
    model: Model, hinge: Hinge, on_nodes: Mapping[int, Recorded], recorded: Recorded
) -> list[Sum]:
    """In the beam's x-y and x-z planes, with the signs of its curvatures."""
    beam = model.elements[hinge.beam]
    if hinge.turning is None:
        point = len(beam.sections) if hinge.end else 1
        own = sections.components(model, beam.sections[point - 1]) or ("kappaZ", "kappaY")
        return [
            combined((sign, recorded.one("deformation", name, point))) if name in own else {}
            for name, sign in (("kappaZ", 1), ("kappaY", -1))
        ]
    dofs = {2: 2} if model.dimensions == 2 else {0: 3, 1: 4, 2: 5}
    _, y, z = beam_axes(model, beam) * (-1 if hinge.end else 1)
    parts = []
    for about in ((z @ hinge.turning).round(9), (-y @ hinge.turning).round(9)):
        terms = [
            (sign * about[axis], on_nodes.get(node, Recorded()).one("disp", dof))
            for node, sign in zip(hinge.nodes, (1, -1), strict=True)
            for axis, dof in dofs.items()
        ]
        parts.append(combined(*terms) if any(factor for factor, _ in terms) else {})
    return parts


def in_line_with(model: Model, tags: Set[int]) -> set[int]:
    """The elastic beams among these, and those that carry them straight on."""
    elastic = [e for e in model.elements.values() if e.stiffness and shape_of(e).family == "beam"]
    at = defaultdict(list)
    for element in elastic if tags else ():
        for node in element.nodes:
            at[node].append(element)

    def way(element: Element) -> Floats:
        run = np.diff(in_space(model.corners(element)), axis=0)[0]
        return np.asarray(run / (np.linalg.norm(run) or np.nan))

    waiting = [element for element in elastic if element.tag in tags]
    found = {element.tag for element in waiting}
    while waiting:
        element = waiting.pop()
        for other in (other for node in element.nodes for other in at[node]):
            if other.tag not in found and abs(way(element) @ way(other)) > 0.999:
                found.add(other.tag)
                waiting.append(other)
    return found


def can_yield(model: Model, beam: Element) -> bool:
    return not beam.stiffness and (
        not beam.sections or any(_section_axes(model, tag) for tag in beam.sections)
    )


def _own_hinges(model: Model, beam: Element) -> Iterator[Hinge]:
    if beam.integration.get("type") == CONCENTRATED and beam.sections:
        ends = (end for end in (0, 1) if _section_axes(model, beam.sections[-end]))
        yield from (Hinge(beam.tag, end, beam.tag) for end in ends)


def _yielding(model: Model, spring: Element) -> list[Floats]:
    """The axes about which it may yield."""
    try:
        axes = np.array(spring.entry["transMatrix"], np.float64).reshape(3, 3)
    except (TypeError, ValueError, OverflowError):
        return []
    own = _section_axes(model, spring.sections[0]) if spring.sections else set()
    usable = (np.abs(axes) <= 1.001).all()
    return [axes[axis] for axis in own | _material_axes(model, spring.entry) if usable]


def _section_axes(model: Model, tag: str) -> set[int]:
    entry, base = (model.sections.get(name, {}) for name in (tag, sections.base_tag(model, tag)))
    kind = str(base.get("type"))
    if kind.startswith("Elastic") or kind == "SectionAggregator":
        return _material_axes(model, entry)
    materials = {str(one.get("material")) for one in _listed(base, "fibers", dict)}
    slips = any("Bond_SP" in str(model.materials.get(m, {}).get("type")) for m in materials)
    return set() if slips else {2} if model.dimensions == 2 else {1, 2}


def _material_axes(model: Model, entry: Mapping[str, object]) -> set[int]:
    pairs = zip(_listed(entry, "dof", str), _listed(entry, "materials", str), strict=False)
    return {_AXES[dof] for dof, material in pairs if dof in _AXES and _yields(model, material)}


def _yields(model: Model, material: str, depth: int = 0) -> bool:
    entry = model.materials.get(material, {})
    if (parts := _listed(entry, "materials", str)) and depth < _DEEPEST_WRAPPING:
        return any(_yields(model, part, depth + 1) for part in set(parts[:8]))
    return not _NO_HINGE.match(str(entry.get("type")))


def _listed(entry: Mapping[str, object], key: str, kind: type[Item]) -> list[Item]:
    values = entry.get(key)
    return [one for one in values if isinstance(one, kind)] if isinstance(values, list) else []
