"""Beam elements as prisms of their section's outline, fitted together at the joints."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from postproc.plugin import Floats, Ints, Member, Section, Structure

_ROUND_SIDES = 24
_IN_LINE = 0.999  # the cosine above which one member continues another
# Members that cross differ in size by up to this share, so that no faces coincide and flicker.
_SWELL = np.array([0, 0.003, 0.006])


class Prisms(NamedTuple):
    vertices: Floats
    nodes: Ints  # the mesh point that moves each vertex
    faces: Ints  # (faces, 4); a triangle repeats its last vertex
    cells: Ints  # of the faces


def prisms(structure: Structure, points: Floats) -> Iterator[Prisms]:
    """For each stretch of a beam member that has one outline."""
    beams = [member for member in structure.members.values() if member.kind == "beam"]
    if not beams:
        return
    all_ends = structure.mesh.nodes_of(np.arange(structure.mesh.cell_count))[:, :2]
    for member in beams:
        axis, ends = member.axis, all_ends[member.cells]
        ends = np.take_along_axis(ends, np.argsort(points[ends] @ axis.direction), axis=1)
        for _, alike in groupby(member.parts, key=lambda part: _points(part.section).tobytes()):
            parts = list(alike)
            own = np.any([part.in_zone(*member.extents.T) for part in parts], axis=0)
            section, cells, extents = parts[0].section, member.cells[own], member.extents[own]
            nodes = ends[own]
            if (first := parts[0].zone) and (last := parts[-1].zone):
                middles, extents = extents.mean(axis=1), extents.clip(first.begins, last.ends)
                nodes = np.where(extents < middles[:, None], nodes[:, :1], nodes[:, 1:])
            offsets = _outline(member, section) * (1 + np.abs(axis.direction) @ _SWELL)
            along = extents[..., None] + np.zeros(len(offsets))
            from_start = _fitted(structure, member, axis.start, offsets, along)
            from_end = _fitted(structure, member, axis.end, offsets, axis.length - along)
            corners = (along + from_start - from_end)[..., None] * axis.direction + offsets
            faces, owners = _faces(section, len(cells))
            moved_by = np.repeat(nodes, len(offsets), axis=1).ravel()
            yield Prisms(axis.start + corners.reshape(-1, 3), moved_by, faces, cells[owners])


def _rings(section: Section) -> list[Floats]:
    """As (up, across) from the beam's axis; the boundary anticlockwise."""
    rings = [(ring - section.axis_point)[::-1, ::-1] for ring in section.outline.rings]
    return [ring[:: len(ring) // _ROUND_SIDES] if section.is_round else ring for ring in rings]


def _points(section: Section) -> Floats:
    return np.concatenate(_rings(section))


def _faces(section: Section, count: int) -> tuple[Ints, Ints]:
    """The sides of each of some prisms in a row, and a cap on each end; and whose they are."""
    rings = _rings(section)
    size = sum(map(len, rings))
    by_ring = np.split(np.arange(size), np.cumsum([len(ring) for ring in rings])[:-1])
    near, onward = np.arange(size), np.concatenate([np.roll(own, -1) for own in by_ring])
    firsts = 2 * size * np.arange(count)
    sides = firsts[:, None, None] + np.column_stack([near, onward, onward + size, near + size])
    cap = np.arange(4)[None] if section.shape == "rectangle" else _triangles(rings)
    backwards = cap[:, [0, 3, 2, 1] if section.shape == "rectangle" else [0, 2, 1, 1]]
    faces = np.concatenate([sides.reshape(-1, 4), backwards, cap + firsts[-1] + size])
    return faces, np.append(np.repeat(np.arange(count), size), np.repeat([0, count - 1], len(cap)))


def _triangles(rings: list[Floats]) -> Ints:
    import shapely

    found = shapely.constrained_delaunay_triangles(shapely.Polygon(rings[0], rings[1:]))
    corners = shapely.get_coordinates(shapely.orient_polygons(found)).reshape(-1, 4, 1, 2)
    apart = np.abs(corners[:, [0, 1, 2, 2]] - np.concatenate(rings)).sum(axis=3)
    return np.asarray(apart.argmin(axis=2))


def _fitted(
    structure: Structure, member: Member, joint: Floats, offsets: Floats, distances: Floats
) -> Floats:
    """How far corners move away from a joint. Elements in it are squeezed, never hidden."""
    setback = _setback(structure, member, joint, offsets)
    zone = min(2.5 * np.abs(setback).max(), member.length / 2)
    if not zone:
        return np.zeros_like(distances)
    return np.asarray(setback.clip(max=0.9 * zone) * (1 - distances / zone).clip(0, 1))


def _setback(structure: Structure, member: Member, joint: Floats, offsets: Floats) -> Floats:
    """Where each of a member's edges begins, measured from the joint."""
    arms = structure.arms_at(joint)
    own = _leaving(member, joint)
    crossing = [arm for arm in arms if abs(arm.axis.direction @ own) < _IN_LINE]
    if not crossing:
        return np.zeros(len(offsets))
    if len(arms) == 2 and all(p.section.shape == "rectangle" for arm in arms for p in arm.parts):
        return _mitre(member, crossing[0], joint, offsets)

    def in_line(arm: Member) -> int:
        return sum(1 for one in arms if abs(arm.axis.direction @ one.axis.direction) >= _IN_LINE)

    # One line of members fills the joint, and the others stop at its face.
    filler = max(arms, key=in_line)
    if filler in crossing:
        return np.full(len(offsets), _reach(filler, joint, own))
    beyond = max(_reach(arm, joint, -own) for arm in crossing)
    return np.full(len(offsets), 0.0 if in_line(member) > 1 else -beyond)


def _mitre(member: Member, other: Member, joint: Floats, offsets: Floats) -> Floats:
    own, theirs = _leaving(member, joint), _leaving(other, joint)
    cosine = own @ theirs
    sine = np.sqrt(1 - cosine**2)
    inwards = (theirs - cosine * own) / sine
    half, their_half = (
        _reach(member, joint, inwards),
        _reach(other, joint, (own - cosine * theirs) / sine),
    )
    limit = 2 * max(half, their_half)
    inner_corner = np.clip((their_half + half * cosine) / sine, -limit, limit)
    return np.asarray(inner_corner * (offsets @ inwards) / max(half, limit / 100))


def _outline(member: Member, section: Section) -> Floats:
    return np.asarray(_points(section) @ [member.axis.towards_top, member.axis.across])


def _reach(member: Member, joint: Floats, direction: Floats) -> float:
    section = member.section_at(float((joint - member.axis.start) @ member.axis.direction))
    return float((_outline(member, section) @ direction).max())


def _leaving(member: Member, joint: Floats) -> Floats:
    axis = member.axis
    at_start = (joint - axis.start) @ axis.direction < axis.length / 2
    return axis.direction if at_start else -axis.direction
