"""Where members meet."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from postproc.array_types import Flags, Floats
from postproc.case.section import Section
from postproc.doubt import Doubt
from postproc.errors import listed
from postproc.language import tr, tr_in
from postproc.structure.member import Axis, Member
from postproc.structure.nearby import Boxes

# The cosine below which a member adjoins another rather than continues it.
BEND = math.cos(math.radians(20))
# A face given this far beyond the adjoining member's is no matter of rounding.
_TOO_FAR = 1.25
# With no member to tell by, it is too far beyond both this many thicknesses and lengths.
_WIDEST_SUPPORT = np.array([2.0, 0.15])
_MOST_NAMED = 3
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
        if abs(direction @ axis.direction) < BEND and arms(axis, section, point):
            rates = np.abs([direction @ axis.towards_top, direction @ axis.across])
            distances.append(0.5 / (rates / [section.thickness, section.width]).max())
    return min(distances, default=None)


def ends_of(members: Sequence[Member]) -> tuple[Floats, Floats]:
    """Their two ends, and their directions."""
    ends = np.reshape([(m.axis.start, m.axis.end) for m in members], (-1, 2, 3))
    return ends, np.reshape([m.axis.direction for m in members], (-1, 3))


def meeting(member: Member, ends: Floats, directions: Floats) -> Flags:
    """Which ends of others lie on a member's axis, at an angle to it."""
    local, reach = member.axis.local(ends), member.section.thickness / 100
    meets = np.linalg.norm(local[..., 1:], axis=2) < reach
    meets &= np.abs(local[..., 0] - member.length / 2) < member.length / 2 + reach
    return np.asarray(meets & (np.abs(directions @ member.axis.direction) < BEND)[:, None])


def misfits(members: Sequence[Member]) -> tuple[dict[str, str], list[Doubt]]:
    """The members that adjoin each within its clear length, and faces that are too far."""
    ends, directions = ends_of(members)
    furthest_faces = np.zeros(ends.shape[:2])
    crossings, doubts, boxes = {}, [], Boxes(ends)
    for member, own in zip(members, ends, strict=True):
        near, reach = boxes.near(own, member.section.thickness), member.section.thickness / 100
        along, (begins, finishes) = member.axis.local(ends[near])[..., 0], member.clear_span
        meets = meeting(member, ends[near], directions[near])
        for place, end in np.argwhere(meets):
            there, at = (
                (member.axis, member.section_at(float(along[place, end]))),
                (near[place], end),
            )
            face = distance_to_face(ends[at], directions[at[0]], [there])
            furthest_faces[at] = max(furthest_faces[at], face or 0)
        within = (meets & (along > begins + reach) & (along < finishes - reach)).any(axis=1)
        if within.any():
            crossings[member.name] = listed(members[k].name for k in near[within])
    for member, faces in zip(members, furthest_faces, strict=True):
        for end, (given, face) in enumerate(zip(member.faces, faces, strict=True)):
            if given and face and given > _TOO_FAR * face:
                doubts.append(_face_too_far(member, end, face))
            elif (
                given
                and not face
                and given > max(_WIDEST_SUPPORT * (member.section.thickness, member.length))
            ):
                doubts.append(_support_too_wide(member, end))
    return crossings, doubts


def runs_through(crossings: Mapping[str, str]) -> list[str]:
    """For each member, the others that it meets. A floor's many girders get one warning."""
    if len(crossings) > _MOST_NAMED:
        warning = tr(
            "{members} run through their joints with other members, and each is checked as one "
            "span. If such a joint is a support or a floor, make each span a member.",
            members=listed(crossings, 10),
        )
        return [warning]
    return [
        tr(
            "{member} runs through its joint with {others}, and is checked as one span. If that is "
            "a support or a floor, make each span a member.",
            member=member,
            others=others,
        )
        for member, others in crossings.items()
    ]


def _face_too_far(member: Member, end: int, face: float) -> Doubt:
    """A whole thickness, typed for half, leaves out the sections of the greatest shear."""
    message = tr(
        "`faces` gives {given:,g} mm at its {end}, but the adjoining member reaches {face:,g} mm "
        "from its axis. What lies between is not checked in shear. Correct `faces`.",
        given=member.faces[end],
        end=ENDS[end],
        face=face,
    )
    return Doubt("face_too_far", message, member.name)


def _support_too_wide(member: Member, end: int) -> Doubt:
    message = tr(
        "`faces` gives {given:,g} mm at its {end}, which is {share:.0%} of its length, and no "
        "member of the case adjoins it there. That part is not checked in shear. Check the unit.",
        given=member.faces[end],
        end=ENDS[end],
        share=(member.faces[end] or 0) / member.length,
    )
    return Doubt("face_too_far", message, member.name)
