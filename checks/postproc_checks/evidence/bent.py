"""The angles of one plane of a member: as its displacements show them, and by its curvatures."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from postproc.plugin import (
    BeamMember,
    Block,
    Examiner,
    Floats,
    InputError,
    Inquiry,
    Member,
    compiled,
    lanes,
)
from postproc_checks.mechanics.curvature import faces_of

# Straight lines between a force-based element's sections overstate its hinge by up to 1.9 times.
_OVERSTATED = 0.45
_STRUT = 0.01  # the stress of a moment that is only rounding, in MPa
# The rows of an angle: by displacements, by curvatures, by their sizes, and its overstatement.
SEEN, SUMMED, GROSS, SLACK = range(4)


class Bent(Examiner):
    """One plane of one member. It leaves each block's angles for `rotations` to compare."""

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
        return None if angles is None else (angles[0, :GROSS] + angles[1, :GROSS]) / 2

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
    angles[:, SUMMED] += levers @ rotations.T
    sizes = np.abs(levers) @ np.abs(rotations).T
    angles[:, GROSS] += sizes
    angles[:, SLACK] += _OVERSTATED * sizes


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
            own[0, SEEN, step] = own[1, SEEN, step] = (end - start) / length
            own[2, SEEN, step] = (end - within) / (length - place) - (within - start) / place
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
                summed, gross, too_much = angle[SUMMED], angle[GROSS], angle[SLACK]
                for step in range(steps):
                    one, other = bottoms[0][step] - tops[0][step], bottoms[1][step] - tops[1][step]
                    near, middle, far = on_near * one, on_middle * (one + other) / 2, on_far * other
                    size = abs(near) + abs(middle) + abs(far)
                    summed[step] += near + middle + far
                    gross[step] += size
                    # A section's curvature may act at its own place alone, where its lever is less.
                    too_much[step] += size - kept * min(size, 3 * (abs(near) + abs(far)))
    return found
