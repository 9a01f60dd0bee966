"""Compares the angles that the displacements show with those that the curvatures add up to.

Results hold no rotations. But two members keep their angle at a joint, a member keeps its
direction at a fixed end, and within a member the chords of two parts meet at a known angle.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from postproc.plugin import (
    Block,
    CheckResult,
    Doubt,
    Examiner,
    Floats,
    Inquiry,
    lanes,
    listed,
    tr,
)
from postproc_checks.evidence.bent import GROSS, SEEN, SLACK, SUMMED, Bent

_TELLING = 2e-4
_TOO_SMALL = ((1.3, _TELLING), (20.0, 1e-5))  # by this factor, from this angle on
# Shear and the slip of bars add rotation. An unread hinge adds more, and enough to matter.
_MOST_BY_KIND, _HINGE = {"beam": 2.0, "shell": 10.0}, 0.004
# Away from the ground, which may rock, no honest angle is this many times its curvatures'.
_FAR_MORE = 2.0  # times the most by kind
_PINNED = 0.05  # of the member's largest moment
_STILL = 0.02  # of the other end's movement


@lanes.in_place
def _raise_angle(one: Floats, other: Floats, sign: float, peaks: Floats) -> None:
    most_seen = most_summed = most_gross = most_least = lanes.rank(0.0)
    for step in range(one.shape[1]):
        seen = abs(one[SEEN, step] + sign * other[SEEN, step])
        summed = abs(one[SUMMED, step] + sign * other[SUMMED, step])
        gross = one[GROSS, step] + abs(sign) * other[GROSS, step]
        least = summed - one[SLACK, step] - abs(sign) * other[SLACK, step]
        unknown = 0 * (seen + least)
        most_seen = max(most_seen, lanes.rank(seen + unknown))
        most_summed = max(most_summed, lanes.rank(summed + unknown))
        most_gross = max(most_gross, lanes.rank(gross + unknown))
        most_least = max(most_least, lanes.rank(least + unknown))
    for row, most in enumerate((most_seen, most_summed, most_gross, most_least)):
        peaks[row] = max(peaks[row], lanes.of_rank(most))


@dataclass(eq=False)
class _Angle:
    """The angle between two ends at a joint, or at one end, or at an inner node (`end` 2)."""

    parts: list[tuple[Bent, int, float]]  # each with its end, and its sign in the angle
    peaks: Floats = field(default_factory=lambda: np.zeros(4))  # with the least in place of slack

    def observe(self) -> None:
        (one, end, _), (other, its_end, sign) = self.parts[0], self.parts[-1]
        if one.angles is not None and other.angles is not None:
            sign = sign if len(self.parts) > 1 else 0.0
            _raise_angle(one.angles[end], other.angles[its_end], sign, self.peaks)

    @property
    def seen(self) -> float:
        return float(self.peaks[SEEN])

    @property
    def gross(self) -> float:
        return float(self.peaks[GROSS])

    @property
    def is_too_small(self) -> bool:
        """A small angle tells only of a gross error."""
        return bool(self.seen) and any(
            self.peaks[SLACK] > max(room * self.seen, telling) for room, telling in _TOO_SMALL
        )

    @property
    def most(self) -> float:
        """The largest that the displacements may show."""
        bending = max(_MOST_BY_KIND[bent.member.kind] for bent, _, _ in self.parts) * self.gross
        on_the_ground = len(self.parts) == 1 and self.parts[0][1] < 2
        return min(bending + _HINGE, np.inf if on_the_ground else _FAR_MORE * bending + _TELLING)

    @property
    def is_held(self) -> bool:
        """Whether nothing but bending should change it."""
        bent, end, _ = self.parts[0]
        if len(self.parts) > 1:
            return not any(one.share_of_moment(at) < _PINNED for one, at, _ in self.parts)
        if end == 2:
            return True
        fixed = not bent.share_of_moment(end) < 0.5
        return fixed and bool(bent.moves[end] < _STILL * bent.moves[1 - end])


class _Angles(Examiner):
    def __init__(self, angles: list[_Angle], inquiry: Inquiry) -> None:
        self._angles, self._inquiry = angles, inquiry
        self.record_needs = angles[0].parts[0][0].record_needs

    def observe(self, block: Block) -> None:
        for angle in self._angles:
            angle.observe()

    def doubts(self, rows: Sequence[CheckResult]) -> Iterator[Doubt]:
        for angle in self._angles:
            members = [bent.member for bent, _, _ in angle.parts]
            if angle.is_too_small and angle.is_held:
                code, angles = "displacements_too_small", (angle.seen, angle.peaks[SUMMED])
                remedy = tr("Check the units of the displacements and the curvatures.")
            elif angle.seen > angle.most and angle.gross and angle.is_held:
                if not any(
                    self._inquiry.checks(member, "strain", "rotation") for member in members
                ):
                    continue
                code, angles = "unexplained_rotation", (angle.seen, angle.gross)
                remedy = tr(
                    "If a hinge spring takes the rest, its strain is not checked. Otherwise check "
                    "the units of the displacements and the curvatures."
                )
            else:
                continue
            message = tr(
                "The displacements bend {members} by {seen:.2g} rad, and the curvatures by "
                "{summed:.2g} rad. {remedy}",
                members=listed(member.name for member in members),
                seen=angles[0],
                summed=angles[1],
                remedy=remedy,
            )
            yield from (Doubt(code, message, member.name) for member in members)


def bent_planes(inquiry: Inquiry) -> list[Bent]:
    if not inquiry.runs("strain", "drift", "rotation"):
        return []
    members = (member for member in inquiry.members if member.kind in _MOST_BY_KIND)
    planes = [Bent(view, inquiry) for member in members for view in inquiry.planes(member)]
    return [bent for bent in planes if bent.record_needs]


def rotation_examiners(inquiry: Inquiry, planes: Sequence[Bent]) -> list[Examiner]:
    angles = [angle for ends in _joints(planes) for angle in _angles_at(ends, inquiry)]
    joined = {bent for angle in angles if len(angle.parts) > 1 for bent, _, _ in angle.parts}
    # A wall's sway shows at its joints. A beam between supports shows nothing there.
    walls = {wall.name for own in inquiry.structure.storeys.values() for wall in own}
    for bent in planes:
        if bent.has_inner_node and not (bent in joined and bent.target in walls):
            angles.append(_Angle([(bent, 2, 1.0)]))
    return [_Angles(angles, inquiry)] if angles else []


def _joints(planes: Sequence[Bent]) -> Iterator[list[tuple[Bent, int]]]:
    """The ends that share a joint, and bend about one axis there."""
    joints: dict[tuple[float, ...], list[tuple[Bent, int]]] = {}
    for bent in planes:
        axis = bent.member.axis
        about = np.outer(axis.across, axis.across).round(2).ravel()
        for end, point in enumerate(bent.joints):
            joints.setdefault((*point.round(), *about), []).append((bent, end))
    yield from joints.values()


def _angles_at(ends: list[tuple[Bent, int]], inquiry: Inquiry) -> Iterator[_Angle]:
    for (one, end), (other, its_end) in pairwise(ends):
        alike = float(np.sign(one.member.axis.across @ other.member.axis.across))
        yield _Angle([(one, end, 1.0), (other, its_end, -alike)])
    bent, end = ends[0]
    alone = len(ends) == 1 and not inquiry.structure.connections.joins(bent.member, end)
    if alone and bent.member.faces[end] is not None:
        yield _Angle([(bent, end, 1.0)])
