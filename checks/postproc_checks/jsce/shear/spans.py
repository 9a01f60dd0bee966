"""Equivalent shear spans and their check sections (6.4.3(3)d and e), found anew at each step."""

import numpy as np

from postproc.plugin import Floats, compiled, lanes
from postproc_checks.jsce.shear.pieces import (
    LANES,
    MOST_CUTS,
    Pieces,
    Survey,
    moment_sign,
    same_sign_pieces,
    survey_steps,
)
from postproc_checks.jsce.shear.sections import (
    BOTTOM,
    COLUMNS,
    TOP,
    Geometry,
    allowed_stretch,
    axial_ends,
    cubic_in,
    noise_levels,
    put,
    sliver,
    with_room,
)
from postproc_checks.mechanics.moment_curve import ends_at, straight_at, value_at


@compiled
def span_sections(
    edges: Floats, axial: Floats, shear: Floats, moment: Floats, member: Geometry
) -> Floats:
    """The table of check sections, at each step that has all its forces. They are side by side."""
    steps, noise = axial.shape[2], noise_levels(axial, shear, moment, edges[-1])
    table, count, step = np.empty((6 * steps + 32 * len(edges), COLUMNS)), 0, 0
    most = MOST_CUTS * len(edges)
    begins, signs = np.empty((most, LANES)), np.empty((most, LANES))
    survey = Survey(begins, signs, np.empty((MOST_CUTS, LANES)), np.empty(MOST_CUTS))
    pieces = Pieces(np.empty(most), np.empty(most))
    while True:
        step, count = _fill(
            table, count, step, edges, (axial, shear, moment), noise, member, survey, pieces
        )
        if step == steps:
            return table[:count]
        table = with_room(table, count, len(table) + 1)


@lanes.in_place
def _fill(
    table: Floats,
    count: int,
    first_step: int,
    edges: Floats,
    forces: tuple[Floats, Floats, Floats],
    noise: tuple[Floats, Floats],
    member: Geometry,
    survey: Survey,
    pieces: Pieces,
) -> tuple[int, int]:
    """Until the table may have no room. Returns the next step, and the number of rows."""
    stretches = 0
    for step in range(first_step, len(noise[0])):
        lane = (step - first_step) % LANES
        if lane == 0:
            stretches = survey_steps(edges, (forces[1], forces[2]), noise, member, step, survey)
        if np.isnan(noise[0][step]):
            continue
        found = same_sign_pieces(survey, stretches, lane, member, edges[-1], pieces)
        # A piece has at most two faces and two sections, and a section every segment.
        if count + 4 * found * len(edges) > len(table):
            return step, count
        for piece in range(found):
            on_faces = (
                piece == 0 and member.face_at_begin,
                piece == found - 1 and member.face_at_end,
            )
            span = pieces.bounds[piece], pieces.bounds[piece + 1]
            for face in (TOP, BOTTOM):
                # With no moment to tell, either face may be in tension, and the worse counts.
                if moment_sign(pieces.signs[piece]) != (1 if face == TOP else -1):
                    count = _add_span(
                        table, count, step, edges, forces, member, span, on_faces, face
                    )
    return len(noise[0]), count


@lanes.in_place
def _add_span(
    table: Floats,
    count: int,
    step: int,
    edges: Floats,
    forces: tuple[Floats, Floats, Floats],
    member: Geometry,
    span: tuple[float, float],
    on_faces: tuple[bool, bool],
    face: int,
) -> int:
    """Its check sections with one face in tension. Returns the number of rows."""
    (begin, end), (first, last), near = span, allowed_stretch(member), sliver(member)
    supported = on_faces[0] or on_faces[1]
    depth = member.top_depth if face == TOP else member.bottom_depth
    reach = min((end - begin) / 2, 1.5 * depth)
    from_begin, from_end = on_faces[0] or not supported, on_faces[1] or not supported
    if from_begin and from_end and reach < 1.5 * depth:
        from_end = False  # both lead to the middle
    for side in range(0 if from_begin else 1, 2 if from_end else 1):
        x = min(max(end - reach if side else begin + reach, first), last)
        if x < begin - near or x > end + near:
            continue
        x = _nearest_in_zone(member, x, begin, end)
        if np.isnan(x):
            continue
        # At a node, each side gives a row with its own forces.
        for segment in range(*_segments_at(edges, x, near)):
            x0, x1 = edges[np.uint64(segment)], edges[np.uint64(segment + 1)]
            t, shear = (x - x0) / (x1 - x0), ends_at(forces[1], segment, step)
            cubic = cubic_in(member, x1 - x0, shear, ends_at(forces[2], segment, step))
            put(
                table,
                count,
                (
                    float(step),
                    float(segment),
                    x,
                    begin,
                    end,
                    1.0 if supported else 0.0,
                    straight_at(axial_ends(member, forces[0], segment, step), t),
                    straight_at(shear, t),
                    value_at(cubic, t),
                    float(face),
                ),
            )
            count += 1
    return count


@compiled
def _nearest_in_zone(member: Geometry, x: float, begin: float, end: float) -> float:
    """To a span's check section; NaN if the zone has no part of the span away from the faces."""
    if member.zone_begin <= x <= member.zone_end:
        return x
    first, last = allowed_stretch(member)
    low, high, near = max(member.zone_begin, begin), min(member.zone_end, end), sliver(member)
    if high - low < near or high < first - near or low > last + near:
        return np.nan
    return min(max(x, low), high)


@compiled
def _segments_at(edges: Floats, x: float, near: float) -> tuple[int, int]:
    first = 0
    while first < len(edges) - 2 and edges[first + 1] < x - near:
        first += 1
    stop = first + 1
    while stop < len(edges) - 1 and edges[stop] <= x + near:
        stop += 1
    return first, stop
