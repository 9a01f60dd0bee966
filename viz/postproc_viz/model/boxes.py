"""Beam elements as boxes of their section's size, fitted together at the joints."""

from collections.abc import Iterator

import numpy as np

from postproc.plugin import Floats, Ints, Member, Structure

_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / 2
_IN_LINE = 0.999  # the cosine above which one member continues another
# Members that cross differ in size by up to this share, so that no faces coincide and flicker.
_SWELL = np.array([0, 0.003, 0.006])


def boxes(structure: Structure, points: Floats) -> Iterator[tuple[Ints, Floats, Ints]]:
    """For each beam member: its cells, their (cells, 8, 3) corners, and each corner's node."""
    beams = [member for member in structure.members.values() if member.kind == "beam"]
    if not beams:
        return
    all_ends = structure.mesh.nodes_of(np.arange(structure.mesh.cell_count))[:, :2]
    for member in beams:
        axis, ends = member.axis, all_ends[member.cells]
        ends = np.take_along_axis(ends, np.argsort(points[ends] @ axis.direction), axis=1)
        offsets = _outline(member) * (1 + np.abs(axis.direction) @ _SWELL)
        along = member.extents[..., None] + np.zeros(4)
        from_start = _fitted(structure, member, axis.start, offsets, along)
        from_end = _fitted(structure, member, axis.end, offsets, axis.length - along)
        corners = axis.start + (along + from_start - from_end)[..., None] * axis.direction + offsets
        yield member.cells, corners.reshape(-1, 8, 3), np.repeat(ends, 4, axis=1)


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
    """Where each of a member's four edges begins, measured from the joint."""
    arms = structure.arms_at(joint)
    own = _leaving(member, joint)
    crossing = [arm for arm in arms if abs(arm.axis.direction @ own) < _IN_LINE]
    if not crossing:
        return np.zeros(4)
    if len(arms) == 2:
        return _mitre(member, crossing[0], joint, offsets)

    def in_line(arm: Member) -> int:
        return sum(1 for one in arms if abs(arm.axis.direction @ one.axis.direction) >= _IN_LINE)

    # One line of members fills the joint, and the others stop at its face.
    filler = max(arms, key=in_line)
    if filler in crossing:
        return np.full(4, _reach(filler, own))
    return np.full(4, 0.0 if in_line(member) > 1 else -max(_reach(arm, own) for arm in crossing))


def _mitre(member: Member, other: Member, joint: Floats, offsets: Floats) -> Floats:
    own, theirs = _leaving(member, joint), _leaving(other, joint)
    cosine = own @ theirs
    sine = np.sqrt(1 - cosine**2)
    inwards = (theirs - cosine * own) / sine
    half, their_half = _reach(member, inwards), _reach(other, (own - cosine * theirs) / sine)
    limit = 2 * max(half, their_half)
    inner_corner = np.clip((their_half + half * cosine) / sine, -limit, limit)
    return np.asarray(inner_corner * (offsets @ inwards) / half)


def _outline(member: Member) -> Floats:
    axis, section = member.axis, member.section
    sides = [section.thickness * axis.towards_top, section.width * axis.across]
    return np.asarray(_SQUARE @ sides)


def _reach(member: Member, direction: Floats) -> float:
    return float((_outline(member) @ direction).max())


def _leaving(member: Member, joint: Floats) -> Floats:
    axis = member.axis
    at_start = (joint - axis.start) @ axis.direction < axis.length / 2
    return axis.direction if at_start else -axis.direction
