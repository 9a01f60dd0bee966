"""Where members meet."""

import math
from collections.abc import Iterable, Sequence
from itertools import compress

import numpy as np

from postproc.array_types import Floats
from postproc.case.section import Section
from postproc.errors import listed
from postproc.language import say
from postproc.structure.member import Axis, Member

# The cosine below which a member adjoins another rather than continues it.
_BEND = math.cos(math.radians(20))


def arms(axis: Axis, section: Section, point: Floats) -> int:
    """How many arms of a member leave a point: 1 at its end, 2 within it, and else 0."""
    along, *aside = axis.local(point).tolist()
    reach = section.thickness / 100
    if math.hypot(*aside) > reach or not -reach < along < axis.length + reach:
        return 0
    return 2 if reach < along < axis.length - reach else 1


def distance_to_face(
    point: Floats, direction: Floats, others: Iterable[tuple[Axis, Section]]
) -> float | None:
    """From a joint to the nearest face of the members that adjoin it; None if none does."""
    distances = []
    for axis, section in others:
        if abs(direction @ axis.direction) < _BEND and arms(axis, section, point):
            rates = np.abs([direction @ axis.towards_top, direction @ axis.across])
            distances.append(0.5 / (rates / [section.thickness, section.width]).max())
    return min(distances, default=None)


def through_joint_warnings(members: Sequence[Member]) -> list[str]:
    """A wall of two storeys, given as one member, would have their drifts averaged."""
    ends = np.array([(m.axis.start, m.axis.end) for m in members])
    directions = np.array([m.axis.direction for m in members])
    warnings = []
    for member in members:
        local, (begins, finishes) = member.axis.local(ends), member.clear_span
        reach = member.section.thickness / 100
        meets = np.linalg.norm(local[..., 1:], axis=2) < reach
        meets &= (local[..., 0] > begins + reach) & (local[..., 0] < finishes - reach)
        adjoins = meets.any(axis=1) & (np.abs(directions @ member.axis.direction) < _BEND)
        if adjoins.any():
            others = listed(other.name for other in compress(members, adjoins))
            warnings.append(
                say(
                    f"{member.name} runs through its joint with {others}, and is checked as one "
                    "span. If that is a support or a floor, make each span a member.",
                    f"{member.name} は {others} との接合部をまたぐ 1 スパンとして照査しています。"
                    "支点または床であれば、スパンごとに部材を分けてください。",
                )
            )
    return warnings
