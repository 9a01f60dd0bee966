"""Compares the angles that the displacements show with those that the curvatures add up to.

Results hold no rotations. But two members keep their angle at a joint, a member keeps its
direction at a fixed end, and within a member the chords of two parts meet at a known angle.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Self

import numpy as np

from postproc.plugin import (
    BeamMember,
    Block,
    CheckResult,
    Doubt,
    Examiner,
    Floats,
    InputError,
    Inquiry,
    Member,
    compiled,
    lanes,
    listed,
    tr,
)
from postproc_checks.mechanics.curvature import faces_of

# Straight lines between a force-based element's sections overstate its hinge by up to 1.9 times.
_OVERSTATED, _TELLING = 0.45, 2e-4
_TOO_SMALL = ((1.3, _TELLING), (20.0, 1e-5))  # by this factor, from this angle on
# Shear and the slip of bars add rotation. An unread hinge adds more, and enough to matter.
_MOST_BY_KIND, _HINGE = {"beam": 2.0, "shell": 10.0}, 0.004
# Away from the ground, which may rock, no honest angle is this many times its curvatures'.
_FAR_MORE = 2.0  # times the most by kind
_PINNED = 0.05  # of the member's largest moment
_STRUT = 0.01  # the stress of a moment that is only rounding, in MPa
_STILL = 0.02  # of the other end's movement
# The rows of an angle: by displacements, by curvatures, by their sizes, and its overstatement.
_SEEN, _SUMMED, _GROSS, _SLACK = range(4)


class Bent(Examiner):
    """One plane of one member. It leaves each block's angles for `_Angles` to compare."""

    def __init__(self, member: Member, inquiry: Inquiry) -> None:
        self.target, self.member = member.name, member
        self._moments = inquiry.needs(member, "moment")
        self._inner = member.inner_node()
        ends, connections = (member.axis.start, member.axis.end), inquiry.structure.connections
        shears = inquiry.needs(member, "shear")
        # Past a rigid link, only the shear tells whether the joint is a pin.
        self.joints = [connections.joint(member, end) if shears else ends[end] for end in (0, 1)]
        self._links = np.subtract(self.joints, ends) @ member.axis.direction
        self.record_needs = inquiry.needs(member, "strains", "displacements")
        if self.record_needs:
            self.record_needs += self._moments + ([self._inner[1]] if self._inner else [])
            self.record_needs += shears if self._links.any() else []
        self._guessed = _guessed_ends(member, inquiry) if self.record_needs else (False, False)
        self.likeness = bool(self._moments), bool(self._links.any())
        # At the start, at the end and at the inner node, as (3, 4, steps).
        self.angles: Floats | None = None
        self._peaks, self._moves = lanes.Tally(np.zeros(5)), lanes.Tally(np.zeros(2))

    @property
    def sway(self) -> Floats | None:
        """(2, steps): its chord's rotation, and the part of it that its own bending gives."""
        angles = self.angles
        return None if angles is None else (angles[0, :_GROSS] + angles[1, :_GROSS]) / 2

    @property
    def moves(self) -> Floats:
        """The largest of each end."""
        return self._moves.values

    @property
    def has_inner_node(self) -> bool:
        return self._inner is not None

    def observe(self, block: Block, others: Sequence[Self] = ()) -> None:
        member, alike = self.member, (self, *others)
        for one in alike:
            one.angles = None
        ends = inner = member.end_displacements(block)
        place = self._inner[0] if self._inner else member.length / 2
        sizes = (member.length, place, member.section.thickness)
        edges, top, bottom = faces_of(member, block, hinges=False)
        if member.zones:  # as if it were as thick throughout
            share = member.section.thickness / member.thicknesses(edges)
            top, bottom = top * share, bottom * share
        faces = lanes.side_by_side(top), lanes.side_by_side(bottom)
        angles = _angles(edges, faces, len(alike), sizes, self._guessed)
        if isinstance(member, BeamMember):
            inner = member.inner_displacements(block) if self._inner else ends
            if member.hinges:  # and so it is like no other
                _add_hinges(member.hinge_rotations(block)[..., 0], member, place, angles[0])
        ups = np.array([one.member.axis.towards_top for one in alike])
        moves = lanes.pooled([one._moves for one in alike])
        ends, inner = lanes.side_by_side(ends), lanes.side_by_side(inner)
        _add_seen(ends, inner, ups, member.length, place, angles, moves)
        if self._moments:
            moment = lanes.side_by_side(member.diagram(block, "moment").values)
            shear = moment
            if self._links.any():
                shear = lanes.side_by_side(member.diagram(block, "shear").values)
            links = np.array([one._links for one in alike])
            _raise_peaks(moment, shear, links, lanes.pooled([one._peaks for one in alike]))
        for one, own in zip(alike, angles, strict=True):
            one.angles = own

    def share_of_moment(self, end: int) -> float:
        """NaN without moments."""
        section, peaks = self.member.section, self._peaks.values
        least = _STRUT * 2 * section.inertia / section.thickness
        share = min(peaks[end], peaks[2 + end]) / max(peaks[4], least)
        return float(share) if self._moments else np.nan


def _add_hinges(rotations: Floats, member: BeamMember, place: float, angles: Floats) -> None:
    """Each acts at its own place, whatever length its strain is spread over."""
    x, length = np.array([one.place for one in member.hinges]), member.length
    levers = np.array(
        [1 - x / length, -x / length, np.minimum(x / place, (length - x) / (length - place))]
    )
    levers *= [one.share for one in member.hinges]
    angles[:, _SUMMED] += levers @ rotations.T
    sizes = np.abs(levers) @ np.abs(rotations).T
    angles[:, _GROSS] += sizes
    angles[:, _SLACK] += _OVERSTATED * sizes


@lanes.in_place
def _add_seen(
    ends: Floats,
    inner: Floats,
    ups: Floats,
    length: float,
    place: float,
    angles: Floats,
    moves: Floats,
) -> None:
    """The angles that the displacements show. `moves` keeps the largest of each end."""
    steps = angles.shape[3]
    for member in range(len(angles)):
        x, y, z = ups[member, 0], ups[member, 1], ups[member, 2]
        own, at_start, at_end = angles[member], moves[member, 0], moves[member, 1]
        for step in range(steps):
            k = np.uint64(member * steps + step)
            start = ends[0, 0, k] * x + ends[1, 0, k] * y + ends[2, 0, k] * z
            end = ends[0, 1, k] * x + ends[1, 1, k] * y + ends[2, 1, k] * z
            within = inner[0, 0, k] * x + inner[1, 0, k] * y + inner[2, 0, k] * z
            own[0, _SEEN, step] = own[1, _SEEN, step] = (end - start) / length
            own[2, _SEEN, step] = (end - within) / (length - place) - (within - start) / place
            at_start, at_end = max(at_start, abs(start)), max(at_end, abs(end))
        moves[member, 0], moves[member, 1] = at_start, at_end


@lanes.in_place
def _raise_peaks(moment: Floats, shear: Floats, links: Floats, peaks: Floats) -> None:
    """Of the moment: at the two ends, at the two joints, and anywhere. NaN is passed over."""
    steps = moment.shape[2] // len(peaks)
    for member in range(len(peaks)):
        own, kept = slice(member * steps, (member + 1) * steps), peaks[member]
        for end in range(2):
            moments, shears = moment[end, -end, own], shear[end, -end, own]
            kept[end] = _largest(kept[end], moments, shears, 0.0)
            kept[2 + end] = _largest(kept[2 + end], moments, shears, links[member, end])
            for k in range(moment.shape[1]):
                kept[4] = _largest(kept[4], moment[end, k, own], shears, 0.0)


@lanes.in_place
def _largest(so_far: float, moments: Floats, shears: Floats, arm: float) -> float:
    most = lanes.rank(so_far)
    for step in range(len(moments)):
        size = moments[step] + arm * shears[step] if arm else moments[step]
        most = max(most, lanes.rank(abs(size)))
    return lanes.of_rank(most)


def _guessed_ends(member: Member, inquiry: Inquiry) -> tuple[bool, bool]:
    """Where the curvature is only carried on into a joint, which may be a rigid offset."""
    if not isinstance(member, BeamMember):
        return False, False
    try:
        places = inquiry.structure.catalog.stations("curvature", member.cells[[0, -1]])[..., 0]
    except InputError:  # a check that needs them says why
        return False, False
    outwards = np.where(member.backwards[[0, -1]], -1, 1) * [-1, 1]
    first, last = np.fmax.reduce(places * outwards[:, None], axis=1) < 0.999
    return bool(first and member.faces[0]), bool(last and member.faces[1])


@compiled
def _angles(
    edges: Floats,
    faces: tuple[Floats, Floats],
    members: int,
    sizes: tuple[float, float, float],
    guessed: tuple[bool, bool],
) -> Floats:
    """By virtual work and Simpson's rule: the chord's rotation over each end's, and the kink."""
    count, (top, bottom), (length, place, thickness) = len(edges) - 1, faces, sizes
    # For each segment: each angle's factors on its near end, its middle and its far end.
    factors, slack = np.zeros((count, 3, 3)), np.full(count, _OVERSTATED)
    for k in range(count):
        for point, weight in enumerate((1.0, 4.0, 1.0)):
            x = edges[k] + point / 2 * (edges[k + 1] - edges[k])
            share = weight * (edges[k + 1] - edges[k]) / 6 / thickness
            factors[k, 0, point] = share * (1 - x / length)
            factors[k, 1, point] = -share * x / length
            factors[k, 2, point] = share * min(x / place, (length - x) / (length - place))
        if (k == 0 and guessed[0]) or (k == count - 1 and guessed[1]):
            slack[k] = 1.0
    steps = top.shape[2] // members
    found = np.zeros((members, 3, 4, steps))
    for member in range(members):
        own = slice(member * steps, (member + 1) * steps)
        for k in range(count):
            tops, bottoms = (top[0, k, own], top[1, k, own]), (bottom[0, k, own], bottom[1, k, own])
            for row in range(3):
                on_near, on_middle, on_far = (
                    factors[k, row, 0],
                    factors[k, row, 1],
                    factors[k, row, 2],
                )
                angle, kept = found[member, row], 1 - slack[k]
                summed, gross, too_much = angle[_SUMMED], angle[_GROSS], angle[_SLACK]
                for step in range(steps):
                    one, other = bottoms[0][step] - tops[0][step], bottoms[1][step] - tops[1][step]
                    near, middle, far = on_near * one, on_middle * (one + other) / 2, on_far * other
                    size = abs(near) + abs(middle) + abs(far)
                    summed[step] += near + middle + far
                    gross[step] += size
                    # A section's curvature may act at its own place alone, where its lever is less.
                    too_much[step] += size - kept * min(size, 3 * (abs(near) + abs(far)))
    return found


@lanes.in_place
def _raise_angle(one: Floats, other: Floats, sign: float, peaks: Floats) -> None:
    most_seen = most_summed = most_gross = most_least = lanes.rank(0.0)
    for step in range(one.shape[1]):
        seen = abs(one[_SEEN, step] + sign * other[_SEEN, step])
        summed = abs(one[_SUMMED, step] + sign * other[_SUMMED, step])
        gross = one[_GROSS, step] + abs(sign) * other[_GROSS, step]
        least = summed - one[_SLACK, step] - abs(sign) * other[_SLACK, step]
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
        return float(self.peaks[_SEEN])

    @property
    def gross(self) -> float:
        return float(self.peaks[_GROSS])

    @property
    def is_too_small(self) -> bool:
        """A small angle tells only of a gross error."""
        return bool(self.seen) and any(
            self.peaks[_SLACK] > max(room * self.seen, telling) for room, telling in _TOO_SMALL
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
                code, angles = "displacements_too_small", (angle.seen, angle.peaks[_SUMMED])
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
