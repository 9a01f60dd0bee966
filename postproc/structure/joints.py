"""Where members meet."""

import math
from collections.abc import Iterable, Sequence
from itertools import compress

import numpy as np

from postproc.array_types import Floats
from postproc.case.section import Section
from postproc.errors import listed
from postproc.language import tr, tr_in
from postproc.structure.member import Axis, Member

# The cosine below which a member adjoins another rather than continues it.
_BEND = math.cos(math.radians(20))
# A face given this far beyond the adjoining member's is no matter of rounding.
_TOO_FAR = 1.25
ENDS = tr_in("axis", "start"), tr_in("axis", "end")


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


def joint_warnings(members: Sequence[Member]) -> list[str]:
    """Of members whose ends or faces do not fit those that adjoin them."""
    ends = np.array([(m.axis.start, m.axis.end) for m in members])
    directions = np.array([m.axis.direction for m in members])
    furthest_faces = np.zeros(ends.shape[:2])
    warnings = []
    for member in members:
        local, (begins, finishes) = member.axis.local(ends), member.clear_span
        along, reach = local[..., 0], member.section.thickness / 100
        meets = np.linalg.norm(local[..., 1:], axis=2) < reach
        meets &= (np.abs(directions @ member.axis.direction) < _BEND)[:, None]
        for at in map(tuple, np.argwhere(meets)):
            face = distance_to_face(ends[at], directions[at[0]], [(member.axis, member.section)])
            furthest_faces[at] = max(furthest_faces[at], face or 0)
        within = (meets & (along > begins + reach) & (along < finishes - reach)).any(axis=1)
        if within.any():
            warnings.append(_runs_through(member, compress(members, within)))
    for member, faces in zip(members, furthest_faces, strict=True):
        for end, (given, face) in enumerate(zip(member.faces, faces, strict=True)):
            if given and face and given > _TOO_FAR * face:
                warnings.append(_face_too_far(member, end, face))
    return warnings


def _runs_through(member: Member, adjoining: Iterable[Member]) -> str:
    """A wall of two storeys, given as one member, would have their drifts averaged."""
    return tr(
        "{member} runs through its joint with {others}, and is checked as one span. If that is a "
        "support or a floor, make each span a member.",
        member=member.name,
        others=listed(other.name for other in adjoining),
    )


def _face_too_far(member: Member, end: int, face: float) -> str:
    """A whole thickness, typed for half, leaves out the sections of the greatest shear."""
    return tr(
        "{member}: `faces` gives {given:,g} mm at its {end}, but the adjoining member reaches "
        "{face:,g} mm from its axis. What lies between is checked as a joint.",
        member=member.name,
        given=member.faces[end],
        end=ENDS[end],
        face=face,
    )
