"""Compares the angles that the displacements show with those that the curvatures add up to.

Results hold no rotations. But two members keep their angle at a joint, a member keeps its
direction at a fixed end, and within a member the chords of two parts meet at a known angle.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from postproc.plugin import (
    Block,
    CheckResult,
    Doubt,
    Examiner,
    Floats,
    Inquiry,
    Member,
    compiled,
    in_space,
    listed,
    tr,
)
from postproc_checks.mechanics.curvature import faces_of

# Straight lines between a force-based element's sections overstate its hinge by up to 1.9 times.
_OVERSTATED, _ROOM, _TELLING = 0.45, 1.3, 2e-4
# Shear and the slip of bars add rotation. An unread hinge adds more, and enough to matter.
_MOST_BY_KIND, _HINGE = {"beam": 2.0, "shell": 10.0}, 0.004
_PINNED = 0.05  # of the member's largest moment
_STILL = 0.02  # of the other end's movement
# The columns of an angle: by displacements, by curvatures, and by the curvatures' sizes.
_SEEN, _SUMMED, _GROSS = range(3)


class _Bent(Examiner):
    """One plane of one member. It leaves each block's angles for `_Angles` to compare."""

    def __init__(self, member: Member, inquiry: Inquiry) -> None:
        self.target, self.member = member.name, member
        self._moments = inquiry.needs(member, "moment")
        self._inner = member.inner_node()
        self.record_needs = inquiry.needs(member, "strains", "displacements")
        if self.record_needs:
            self.record_needs += self._moments + ([self._inner[1]] if self._inner else [])
        # At the start, at the end and at the inner node, as (3, steps, 3).
        self.angles: Floats | None = None
        self.end_moments, self.largest_moment, self.moves = np.zeros(2), 0.0, np.zeros(2)

    def watch_inner_node(self, wanted: bool) -> None:
        self._inner = self._inner if wanted else None

    @property
    def has_inner_node(self) -> bool:
        return self._inner is not None

    def observe(self, block: Block) -> None:
        member, self.angles = self.member, None
        moves = member.end_displacements(block) @ member.axis.towards_top
        place = self._inner[0] if self._inner else member.length / 2
        angles = _angles(*faces_of(member, block), member.length, place, member.section.thickness)
        angles[:2, :, _SEEN] = (moves[:, 1] - moves[:, 0]) / member.length
        if self._inner:
            inner = in_space(block.values(self._inner[1]))[:, 0] @ member.axis.towards_top
            far, near = moves[:, 1] - inner, inner - moves[:, 0]
            angles[2, :, _SEEN] = far / (member.length - place) - near / place
        self.moves = np.fmax(self.moves, np.fmax.reduce(np.abs(moves)))
        if self._moments:
            sizes = np.fmax.reduce(np.abs(member.diagram(block, "moment").values))
            self.end_moments = np.fmax(self.end_moments, sizes.ravel()[[0, -1]])
            self.largest_moment = max(self.largest_moment, np.fmax.reduce(sizes, axis=None))
        self.angles = angles

    def share_of_moment(self, end: int) -> float:
        """NaN without moments."""
        return float(self.end_moments[end] / self.largest_moment) if self.largest_moment else np.nan


@compiled
def _angles(
    edges: Floats, top: Floats, bottom: Floats, length: float, place: float, thickness: float
) -> Floats:
    """By virtual work and Simpson's rule: the chord's rotation over each end's, and the kink."""
    found = np.zeros((3, len(top), 3))
    for k in range(len(edges) - 1):
        for t, weight in ((0.0, 1.0), (0.5, 4.0), (1.0, 1.0)):
            x = edges[k] + t * (edges[k + 1] - edges[k])
            share = weight * (edges[k + 1] - edges[k]) / 6 / thickness
            near, far = share * (1 - x / length), -share * x / length
            inner = share * min(x / place, (length - x) / (length - place))
            for step in range(len(top)):
                bent = (1 - t) * (bottom[step, k, 0] - top[step, k, 0])
                bent += t * (bottom[step, k, 1] - top[step, k, 1])
                for row, factor in ((0, near), (1, far), (2, inner)):
                    found[row, step, _SUMMED] += factor * bent
                    found[row, step, _GROSS] += abs(factor * bent)
    return found


@dataclass(eq=False)
class _Angle:
    """The angle between two ends at a joint, or at one end, or at an inner node (`end` 2)."""

    parts: list[tuple[_Bent, int, float]]  # each with its end, and its sign in the angle
    seen: float = 0.0
    summed: float = 0.0
    least: float = 0.0
    gross: float = 0.0

    def observe(self) -> None:
        total = np.zeros(3)
        for bent, end, sign in self.parts:
            if bent.angles is None:
                return
            total = total + bent.angles[end] * (sign, sign, 1.0)
        seen, summed, gross = np.abs(total[~np.isnan(total.sum(axis=1))]).T
        self.seen, self.gross = seen.max(initial=self.seen), gross.max(initial=self.gross)
        self.summed = summed.max(initial=self.summed)
        self.least = (summed - _OVERSTATED * gross).max(initial=self.least)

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
            most = max(_MOST_BY_KIND[member.kind] for member in members) * angle.gross + _HINGE
            if angle.least > max(_ROOM * angle.seen, _TELLING) and angle.seen and angle.is_held:
                code, angles = "displacements_too_small", (angle.seen, angle.summed)
                remedy = tr("Check the units of the displacements and the curvatures.")
            elif angle.seen > most and angle.gross and angle.is_held:
                if not any(self._inquiry.checks(member, "strain") for member in members):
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


def rotation_examiners(inquiry: Inquiry) -> list[Examiner]:
    if not inquiry.runs("strain", "drift"):
        return []
    members = (member for member in inquiry.members if member.kind in _MOST_BY_KIND)
    planes = [_Bent(view, inquiry) for member in members for view in inquiry.planes(member)]
    planes = [bent for bent in planes if bent.record_needs]
    angles = [angle for ends in _joints(planes) for angle in _angles_at(ends, inquiry)]
    joined = {bent for angle in angles if len(angle.parts) > 1 for bent, _, _ in angle.parts}
    for bent in planes:
        bent.watch_inner_node(bent not in joined)
        if bent.has_inner_node:
            angles.append(_Angle([(bent, 2, 1.0)]))
    return [*planes, _Angles(angles, inquiry)] if angles else []


def _joints(planes: Sequence[_Bent]) -> Iterator[list[tuple[_Bent, int]]]:
    """The ends that share a point, and bend about one axis there."""
    joints: dict[tuple[float, ...], list[tuple[_Bent, int]]] = {}
    for bent in planes:
        axis = bent.member.axis
        about = np.outer(axis.across, axis.across).round(2).ravel()
        for end, point in enumerate((axis.start, axis.end)):
            joints.setdefault((*point.round(), *about), []).append((bent, end))
    yield from joints.values()


def _angles_at(ends: list[tuple[_Bent, int]], inquiry: Inquiry) -> Iterator[_Angle]:
    for (one, end), (other, its_end) in pairwise(ends):
        alike = float(np.sign(one.member.axis.across @ other.member.axis.across))
        yield _Angle([(one, end, 1.0), (other, its_end, -alike)])
    bent, end = ends[0]
    alone = len(ends) == 1 and not inquiry.structure.connections.joins(bent.member, end)
    if alone and bent.member.faces[end] is not None:
        yield _Angle([(bent, end, 1.0)])
