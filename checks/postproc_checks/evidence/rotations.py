"""Compares the angles that the displacements show with those that the curvatures add up to.

Results hold no rotations. But two members keep their angle at a joint, a member keeps its
direction at a fixed end, and within a member the chords of two parts meet at a known angle.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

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
# The columns of an angle: by displacements, by curvatures, by their sizes, and its overstatement.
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
        # At the start, at the end and at the inner node, as (3, steps, 4).
        self.angles: Floats | None = None
        self._peaks, self.moves = np.zeros(5), np.zeros(2)

    @property
    def sway(self) -> Floats | None:
        """(2, steps): its chord's rotation, and the part of it that its own bending gives."""
        return None if self.angles is None else self.angles[:2, :, :_GROSS].mean(axis=0).T

    def watch_inner_node(self, wanted: bool) -> None:
        self._inner = self._inner if wanted else None

    @property
    def has_inner_node(self) -> bool:
        return self._inner is not None

    def observe(self, block: Block) -> None:
        member, self.angles = self.member, None
        place = self._inner[0] if self._inner else member.length / 2
        sizes = (member.length, place, member.section.thickness)
        edges, top, bottom = faces_of(member, block, hinges=False)
        if member.zones:  # as if it were as thick throughout
            share = member.section.thickness / member.thicknesses(edges)
            top, bottom = top * share, bottom * share
        angles = _angles(edges, top, bottom, *sizes, self._guessed)
        if isinstance(member, BeamMember) and member.hinges:
            _add_hinges(member.hinge_rotations(block)[..., 0], member, place, angles)
        ends = member.end_displacements(block)
        inner = block.values(self._inner[1]) if self._inner else ends
        _add_seen(ends, inner, member.axis.towards_top, member.length, place, angles, self.moves)
        if self._moments:
            moment = member.diagram(block, "moment").values
            shear = member.diagram(block, "shear").values if self._links.any() else moment
            _raise_peaks(moment, shear, self._links, self._peaks)
        self.angles = angles

    def share_of_moment(self, end: int) -> float:
        """NaN without moments."""
        section = self.member.section
        least = _STRUT * 2 * section.inertia / section.thickness
        share = self._peaks[[end, 2 + end]].min() / max(self._peaks[4], least)
        return float(share) if self._moments else np.nan


def _add_hinges(rotations: Floats, member: BeamMember, place: float, angles: Floats) -> None:
    """Each acts at its own place, whatever length its strain is spread over."""
    x, length = np.array([one.place for one in member.hinges]), member.length
    levers = np.array(
        [1 - x / length, -x / length, np.minimum(x / place, (length - x) / (length - place))]
    )
    levers *= [one.share for one in member.hinges]
    angles[..., _SUMMED] += levers @ rotations.T
    sizes = np.abs(levers) @ np.abs(rotations).T
    angles[..., _GROSS] += sizes
    angles[..., _SLACK] += _OVERSTATED * sizes


@compiled
def _add_seen(
    ends: Floats,
    inner: Floats,
    up: Floats,
    length: float,
    place: float,
    angles: Floats,
    moves: Floats,
) -> None:
    """The angles that the displacements show. `moves` keeps the largest of each end."""
    for step in range(len(ends)):
        start = end = within = 0.0
        for axis in range(3):
            start += ends[step, 0, axis] * up[axis]
            end += ends[step, 1, axis] * up[axis]
            within += inner[step, 0, axis] * up[axis] if axis < inner.shape[2] else 0.0
        angles[0, step, _SEEN] = angles[1, step, _SEEN] = (end - start) / length
        angles[2, step, _SEEN] = (end - within) / (length - place) - (within - start) / place
        moves[0] = abs(start) if abs(start) > moves[0] else moves[0]
        moves[1] = abs(end) if abs(end) > moves[1] else moves[1]


@compiled
def _raise_peaks(moment: Floats, shear: Floats, links: Floats, peaks: Floats) -> None:
    """Of the moment: at the two ends, at the two joints, and anywhere. NaN is passed over."""
    for step in range(len(moment)):
        for end in range(2):
            own = moment[step, -end, end]
            for index, size in ((end, own), (2 + end, own + links[end] * shear[step, -end, end])):
                if abs(size) > peaks[index]:
                    peaks[index] = abs(size)
    largest = peaks[4]
    for size in moment.ravel():
        largest = abs(size) if abs(size) > largest else largest
    peaks[4] = largest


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
    top: Floats,
    bottom: Floats,
    length: float,
    place: float,
    thickness: float,
    guessed: tuple[bool, bool],
) -> Floats:
    """By virtual work and Simpson's rule: the chord's rotation over each end's, and the kink."""
    count = len(edges) - 1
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
    found = np.zeros((3, len(top), 4))
    # Steps side by side, so that they are worked on together.
    bent, sums = np.empty((count, 2, len(top))), np.empty((3, len(top)))
    for step in range(len(top)):
        for k in range(count):
            bent[k, 0, step] = bottom[step, k, 0] - top[step, k, 0]
            bent[k, 1, step] = bottom[step, k, 1] - top[step, k, 1]
    summed, gross, too_much = sums[0], sums[1], sums[2]
    for row in range(3):
        sums[:] = 0.0
        for k in range(count):
            on_near, on_middle, on_far = factors[k, row, 0], factors[k, row, 1], factors[k, row, 2]
            nears, fars, kept = bent[k, 0], bent[k, 1], 1 - slack[k]
            for step in range(len(top)):
                near, far = on_near * nears[step], on_far * fars[step]
                middle = on_middle * (nears[step] + fars[step]) / 2
                size = abs(near) + abs(middle) + abs(far)
                summed[step] += near + middle + far
                gross[step] += size
                # A section's curvature may act at its own place alone, where its lever is less.
                too_much[step] += size - kept * min(size, 3 * (abs(near) + abs(far)))
        for step in range(len(top)):
            found[row, step, _SUMMED], found[row, step, _GROSS] = summed[step], gross[step]
            found[row, step, _SLACK] = too_much[step]
    return found


@compiled
def _raise_angle(one: Floats, other: Floats, sign: float, peaks: Floats) -> None:
    for step in range(len(one)):
        seen = abs(one[step, _SEEN] + sign * other[step, _SEEN])
        summed = abs(one[step, _SUMMED] + sign * other[step, _SUMMED])
        gross = one[step, _GROSS] + abs(sign) * other[step, _GROSS]
        least = summed - one[step, _SLACK] - abs(sign) * other[step, _SLACK]
        if not np.isnan(seen + least):
            for column, value in enumerate((seen, summed, gross, least)):
                peaks[column] = max(peaks[column], value)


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
        bent.watch_inner_node(not (bent in joined and bent.target in walls))
        if bent.has_inner_node:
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
