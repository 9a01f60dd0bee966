"""A hinge's rotation, as strain: a curvature of rotation/h, on the section at the acting N."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from postproc.array_types import Floats, Ints
from postproc.case.section import Section
from postproc.structure.beam_points import Run
from postproc.structure.face_strains import FaceStrains
from postproc.structure.member import Member
from postproc.structure.neutral_axis import middle_strain

_LONGEST_LINK = 3.0  # thicknesses
_LIKE_SIZE = 0.02


class Hinge(NamedTuple):
    place: float  # from the member's start
    beam: int  # its place among the member's cells
    end: int  # of that beam: 0 for i
    spring: int  # the mesh row of the spring, or of the beam itself
    share: float  # a half if it is another member's too, since it turns their joint only once


def hinges_of(run: Run, listed: Ints, taken: Ints, lengths: Floats) -> Iterator[Hinge]:
    """From `BeamDetails.hinges`, all members' cells, and each cell's length in thicknesses."""
    cells, _, _, links = listed.T
    # One behind a link is the member's if that link is in none, as in a joint.
    behind = ~np.isin(links, taken) & (lengths[links] < _LONGEST_LINK)
    listed = listed[np.isin(cells, taken) & ((links == cells) | behind)]
    own = np.isin(listed[:, 0], run.cells)
    seen: set[object] = set()
    for cell, end, spring, _ in listed[own].tolist():
        index = int(np.flatnonzero(run.cells == cell)[0])
        place = float(run.extents[index, end ^ int(run.backwards[index])])
        # One between two of the member's beams is listed for both. A beam's springs come as one.
        if seen.isdisjoint(keys := {(spring, place), (cell, end, "end")}):
            yield Hinge(place, index, end, spring, 0.5 if spring in listed[~own, 2] else 1.0)
        seen |= keys


def windows(member: Member, place: float) -> list[Floats]:
    """Over what length a hinge's rotation is spread, in each plane.

    It keeps to the zones of one size. Where two sizes meet, it is the smaller section that yields.
    """
    near, (low, high) = member.length / 1000, member.clear_span
    beside = (member.section_at(x) for x in (place - near, place + near))
    size = min(beside, key=lambda one: (one.area, one.thickness)).outline.size
    for zone in member.zones:
        if not np.allclose(zone.section.outline.size, size, _LIKE_SIZE):
            if zone.begins + zone.ends < 2 * place:
                low = max(low, zone.ends)
            else:
                high = min(high, zone.begins)
    return [_window(place, h, (low, high), member.length) for h in size[::-1][: 1 + member.biaxial]]


def _window(place: float, size: float, span: tuple[float, float], length: float) -> Floats:
    """Centred on the hinge, but kept out of the joints as far as that leaves the hinge in it."""
    low, high = min(place, span[0]), max(place, span[1])
    if high - low < size:
        low, high = 0.0, length
    begins = max(min(place - size / 2, high - size), low)
    return np.array([begins, min(begins + size, high)])


def with_hinges(
    own: FaceStrains, windows: Floats, rotations: Floats, axial: Floats, sections: Sequence[Section]
) -> FaceStrains:
    """`windows` are (hinges, planes, 2), and `rotations` (steps, hinges, planes), the main first.

    `axial` is (steps, hinges). `own` is cut at the windows, and has a section for each segment.
    """
    middle, right, up = own.plane()
    rises, before = [up, right], np.abs(up) + np.abs(right)
    halves = np.array([(one.thickness / 2, one.width / 2) for one in sections])
    centres, lengths = (own.edges[:-1] + own.edges[1:]) / 2, np.diff(own.edges)
    hinge_at = np.full(len(centres), -1)
    for hinge, plane in np.ndindex(windows.shape[:2]):
        begins, ends = windows[hinge, plane]
        within = np.flatnonzero((begins < centres) & (centres < ends))
        # A rotation that is missing is reported as such, and must not hide the rest.
        curvature = np.nan_to_num(rotations[:, hinge, plane]) / lengths[within].sum()
        rises[plane][:, within] -= np.outer(curvature, halves[within, plane])[..., None]
        hinge_at[within] = hinge
    for k in np.flatnonzero(hinge_at >= 0).tolist():
        # It is never less compressed than the element alone.
        most = middle[:, k] + np.abs(up[:, k]) + np.abs(right[:, k]) - before[:, k]
        slopes = np.stack([right[:, k] / halves[k, 1], up[:, k] / halves[k, 0]], axis=2)
        middle[:, k] = np.minimum(middle_strain(sections[k], slopes, axial[:, hinge_at[k]]), most)
    lines = middle + np.multiply.outer([-1, 1][: len(own.top)], right)
    return FaceStrains(own.edges, lines + up, lines - up)
