"""The strain at a section's true edge, and at its bars, from that on the box that bounds it."""

import numpy as np

from postproc.plugin import FaceStrains, Floats, Member, Section

_DIRECTIONS = 64


def at_edges(member: Member, strains: FaceStrains) -> FaceStrains:
    """Lines along the member, one of which is the most compressed wherever it bends."""
    if not member.biaxial:
        return strains
    own = _lines(member.section, strains)
    middles = (own.edges[:-1] + own.edges[1:]) / 2
    for begins, ends, _, section in member.zones:
        if not _have_like_edges(section, member.section):
            # A line may run on where another zone has no concrete.
            lines = _lines(section, strains)
            most = np.minimum(lines.top.min(axis=0), lines.bottom.min(axis=0))
            most[:, (middles < begins) | (middles > ends)] = -np.inf
            own = FaceStrains(own.edges, np.maximum(own.top, most), np.maximum(own.bottom, most))
    return own


def _have_like_edges(one: Section, other: Section) -> bool:
    both_boxes = one.shape == other.shape == "rectangle"
    return both_boxes or np.array_equal(one.outline.corners, other.outline.corners)


def _lines(section: Section, strains: FaceStrains) -> FaceStrains:
    if section.shape == "rectangle":
        return strains
    if section.is_round:
        return _under_the_resultant(strains)
    return at_points(section, strains, section.outline.corners)


def at_points(section: Section, strains: FaceStrains, points: Floats) -> FaceStrains:
    """Of a beam, at the outermost of some points. Those above mid-depth are the top's lines."""
    angles = (np.arange(_DIRECTIONS) + 0.5) * (2 * np.pi / _DIRECTIONS)
    shares = 2 * points / section.outline.size
    shares = shares[np.unique((shares @ [np.cos(angles), np.sin(angles)]).argmax(axis=0))]
    halves = [
        shares[sign * shares[:, 1] >= min((sign * shares[:, 1]).max(), 0)] for sign in (1, -1)
    ]
    middle, right, up = strains.plane()
    top, bottom = (
        middle + np.tensordot(np.resize(half, (max(map(len, halves)), 2)), [right, up], 1)
        for half in halves
    )
    return FaceStrains(strains.edges, top, bottom)


def _under_the_resultant(strains: FaceStrains) -> FaceStrains:
    """A line follows the edge that the curvature points to, and keeps its side where that flips."""
    middle, right, up = strains.plane()
    rise = (up + 1j * right).reshape(len(middle), -1)
    # Each point is compared with the last one that has a direction.
    has_direction = np.abs(rise) > 1e-6 * np.fmax.reduce(np.abs(rise), axis=1, keepdims=True)
    last = np.maximum.accumulate(np.where(has_direction, np.arange(rise.shape[1]), 0), axis=1)
    before = np.column_stack([np.ones(len(rise)), np.take_along_axis(rise, last, axis=1)[:, :-1]])
    before[before == 0] = 1
    flips = has_direction & ((rise * before.conj()).real < 0)
    signed = (np.abs(rise) * (1 - 2 * (flips.cumsum(axis=1) % 2))).reshape(middle.shape)
    return FaceStrains(strains.edges, (middle + signed)[None], (middle - signed)[None])
