"""A member's pairs of force and deformation, whose product is work."""

from typing import NamedTuple

import numpy as np

from postproc.plugin import Block, Floats, Member
from postproc_checks.mechanics.curvature import curvature


class Loops(NamedTuple):
    edges: Floats
    force: Floats  # (steps, segments, stations in a segment)
    deformation: Floats


def moment_curvature(member: Member, block: Block, with_shear: bool) -> Loops:
    """At both ends of each segment of strain. Both are positive when they stretch the bottom."""
    (edges, bent), moment = curvature(member, block), member.diagram(block, "moment")
    owner = np.searchsorted(moment.edges[1:-1], (edges[:-1] + edges[1:]) / 2)
    length = np.diff(moment.edges)[owner, None]
    stations = np.column_stack([edges[:-1], edges[1:]])
    t = np.clip((stations - moment.edges[owner, None]) / length, 0, 1)
    near, far = np.split(moment.values[:, owner], 2, axis=2)
    values = near + (far - near) * t
    if with_shear:  # the cubic through an element's end moments and shears
        excess = member.diagram(block, "shear").values[:, owner] * length - (far - near)
        values += t * (1 - t) * ((1 - t) * excess[..., :1] - t * excess[..., 1:])
    return Loops(edges, values, bent)


def force_displacement(member: Member, block: Block) -> Loops:
    """The mean shear, against the end's movement towards the top face relative to the start's."""
    shear = member.diagram(block, "shear")
    # Only the clear length counts: within a joint, the shear is the joint's.
    lengths = np.diff(np.clip(shear.edges, *member.clear_span))
    force = -(shear.values.mean(axis=2) * lengths).sum(axis=1) / lengths.sum()
    ends = member.end_displacements(block)
    sway = ((ends[:, 1] - ends[:, 0]) * member.axis.towards_top).sum(axis=1)
    return Loops(np.array([0.0, member.length]), force[:, None, None], sway[:, None, None])
