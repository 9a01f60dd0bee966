"""Cuts a member's clear length wherever M or V changes between negative, zero and positive."""

from typing import NamedTuple

import numpy as np

from postproc.plugin import Floats, compiled, lanes
from postproc_checks.jsce.shear.sections import Geometry, cubic_in, sliver
from postproc_checks.mechanics.moment_curve import (
    Ends,
    bezier_points,
    only_crossing,
    straight_at,
    value_at,
    zero_crossings,
)

LANES = 64  # steps that are surveyed side by side
MOST_CUTS = 5  # in a segment: three zeros of M, one of V, and its end
_EMPTY = 9.0  # the signs of a stretch with no length

_Segment = tuple[Floats, Floats, Floats, Floats]  # V and then M at its two ends, by lane


class Survey(NamedTuple):
    """Stretches in which no sign changes, as (stretches, lanes), and room to find them."""

    begins: Floats
    signs: Floats  # three times that of M, plus that of V
    cuts: Floats  # (MOST_CUTS, lanes): of one segment, as shares of it, in order
    of_one_lane: Floats


class Pieces(NamedTuple):
    """The longest such stretches of one step."""

    bounds: Floats  # one more than the pieces
    signs: Floats


@lanes.in_place
def survey_steps(
    edges: Floats,
    forces: tuple[Floats, Floats],
    noise: tuple[Floats, Floats],
    member: Geometry,
    begin: int,
    survey: Survey,
) -> int:
    """Of the steps from `begin` on. `forces` and `noise` are V's and M's. Returns the stretches."""
    own, (shear, moment), count = slice(begin, begin + LANES), forces, 0
    slight = noise[0][own], noise[1][own]
    for k in range(len(edges) - 1):
        if edges[k + 1] <= member.begin or edges[k] >= member.end:
            continue
        segment = shear[0, k, own], shear[1, k, own], moment[0, k, own], moment[1, k, own]
        place = edges[k], edges[k + 1]
        for cut in range(_find_cuts(segment, place[1] - place[0], member, survey)):
            _tell_signs(segment, place, slight, member, survey, cut, count)
            count += 1
    return count


@lanes.in_place
def _find_cuts(segment: _Segment, length: float, member: Geometry, survey: Survey) -> int:
    """Returns how many rows of `cuts` the lanes need. Those that need fewer end in ones."""
    (v0, v1, m0, m1), cuts = segment, survey.cuts
    first, second, any_of_m, any_of_v = cuts[0], cuts[1], False, False
    for lane in range(len(v0)):
        a, b, c, d = bezier_points(
            cubic_in(member, length, (v0[lane], v1[lane]), (m0[lane], m1[lane]))
        )
        low, high = min(a, b, c, d), max(a, b, c, d)
        may_cross = (low <= 0) & (high >= 0) & (low < high)
        first[lane] = np.nan if may_cross else 1.0
        any_of_m |= may_cross
        any_of_v |= v0[lane] * v1[lane] < 0
    if not (any_of_m or any_of_v):
        return 1
    for lane in range(len(v0) if any_of_m else 0):
        t = only_crossing(cubic_in(member, length, (v0[lane], v1[lane]), (m0[lane], m1[lane])))
        first[lane] = 1.0 if first[lane] == 1 else t
    needs_a_search = twice = False
    for lane in range(len(v0)):
        of_m = first[lane]
        of_v = v0[lane] / (v0[lane] - v1[lane]) if v0[lane] * v1[lane] < 0 else 1.0
        first[lane], second[lane] = min(of_m, of_v), max(of_v, of_m)  # NaN stays in the first
        needs_a_search |= np.isnan(of_m)
        twice |= second[lane] < 1
    rows, own = 2 + twice, survey.of_one_lane
    cuts[2:] = 1.0
    for lane in range(len(v0) if needs_a_search else 0):
        if np.isnan(first[lane]):
            cubic = cubic_in(member, length, (v0[lane], v1[lane]), (m0[lane], m1[lane]))
            found = zero_crossings(cubic, own)
            found = _insert(own, found, second[lane]) - (second[lane] == 1)
            first[lane], second[lane], rows = 1.0, 1.0, max(rows, found + 1)
            for cut in range(found):
                cuts[cut, lane] = own[cut]
    return rows


@lanes.in_place
def _tell_signs(
    segment: _Segment,
    place: Ends,
    slight: tuple[Floats, Floats],
    member: Geometry,
    survey: Survey,
    cut: int,
    row: int,
) -> None:
    """At the middle of each lane's stretch that ends at this cut."""
    (v0, v1, m0, m1), (x0, x1) = segment, place
    before, after = survey.cuts[max(cut - 1, 0)], survey.cuts[cut]
    begins, signs, per_length = survey.begins[row], survey.signs[row], 1 / (x1 - x0)
    for lane in range(len(v0)):
        begin = max(x0 + (before[lane] * (x1 - x0) if cut else 0.0), member.begin)
        end = min(x0 + after[lane] * (x1 - x0), member.end)
        t, shear = ((begin + end) / 2 - x0) * per_length, (v0[lane], v1[lane])
        m = value_at(cubic_in(member, x1 - x0, shear, (m0[lane], m1[lane])), t)
        found = 3 * _sign(m, slight[1][lane]) + _sign(straight_at(shear, t), slight[0][lane])
        begins[lane], signs[lane] = begin, found if end > begin else _EMPTY


@compiled
def _sign(value: float, noise: float) -> float:
    return 1.0 if value > noise else -1.0 if value < -noise else 0.0


@compiled
def moment_sign(signs: float) -> float:
    return float(_sign(signs, 1.5))


@lanes.in_place
def same_sign_pieces(
    survey: Survey, stretches: int, lane: int, member: Geometry, end: float, pieces: Pieces
) -> int:
    """Of one lane, in a history that goes as far as `end`. Returns their number."""
    count, last, bounds = np.uint64(0), _EMPTY, pieces.bounds
    for row in range(stretches):
        signs = survey.signs[row, np.uint64(lane)]
        if signs != last and signs != _EMPTY:
            bounds[count], pieces.signs[count] = survey.begins[row, np.uint64(lane)], signs
            count, last = count + np.uint64(1), signs
    bounds[count] = min(end, member.end)
    return _absorb_slivers(pieces, int(count), member)


@lanes.in_place
def _absorb_slivers(pieces: Pieces, count: int, member: Geometry) -> int:
    """Rounding makes slivers at nodes and faces. Left in, they would cut a span short."""
    bounds, kept, last, end = pieces.bounds, 0, _EMPTY, pieces.bounds[0]
    for piece in range(count):
        begin, end, signs = end, bounds[piece + 1], pieces.signs[piece]
        if end - begin < sliver(member):
            continue
        if signs != last:
            own = np.uint64(kept)
            bounds[own], pieces.signs[own] = (bounds[own] + begin) / 2, signs
            kept, last = kept + 1, signs
        bounds[np.uint64(kept)] = end
    bounds[0], bounds[np.uint64(kept)] = member.begin, member.end
    return kept


@lanes.in_place
def _insert(ordered: Floats, count: int, value: float) -> int:
    place = count
    while place and ordered[place - 1] > value:
        ordered[place] = ordered[place - 1]
        place -= 1
    ordered[place] = value
    return count + 1
