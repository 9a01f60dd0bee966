"""The ordinary method (6.4.3(2)) holds at every section; this finds each segment's worst."""

from typing import NamedTuple

import numpy as np

from postproc.plugin import Floats, compiled
from postproc_checks.jsce.shear.capacity import Strengths, axial_factor, stirrups_against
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
    sign_beyond,
    sliver,
    with_room,
)
from postproc_checks.mechanics.moment_curve import (
    Cubic,
    Ends,
    ends_at,
    straight_at,
    value_at,
    zero_crossings,
)

_SAMPLES = 16
_GOLDEN = (5**0.5 - 1) / 2


class _Segment(NamedTuple):
    axial: Ends
    shear: Ends
    moment: Cubic


@compiled
def ordinary_sections(
    edges: Floats,
    axial: Floats,
    shear: Floats,
    moment: Floats,
    member: Geometry,
    strengths: tuple[Strengths, Strengths],
) -> Floats:
    """As `span_sections`: in each segment, the worst between two zeros of M."""
    table, count = np.empty((axial.shape[2] * len(edges), COLUMNS)), 0
    cuts = np.empty(4)
    first, last = allowed_stretch(member)
    near = sliver(member)
    first, last = max(first, member.zone_begin), min(last, member.zone_end)
    if first > last + near:
        return table[:0]
    first = min(first, last)
    for step, noise in enumerate(noise_levels(axial, shear, moment, edges[-1])[1]):
        for index in range(0 if np.isnan(noise) else len(edges) - 1):
            x0, length = edges[index], edges[index + 1] - edges[index]
            if x0 + length < first - near or x0 > last + near:
                continue
            if x0 + length < member.zone_begin + near or x0 > member.zone_end - near:
                continue
            v = ends_at(shear, index, step)
            cubic = cubic_in(member, length, v, ends_at(moment, index, step))
            segment = _Segment(axial_ends(member, axial, index, step), v, cubic)
            found = zero_crossings(cubic, cuts)
            low = (min(max(x0, first), last) - x0) / length
            cuts[found] = stop = (min(max(x0 + length, first), last) - x0) / length
            for cut in range(found + 1):
                high = cuts[cut]
                if high < low or high > stop:
                    continue
                sign = sign_beyond(value_at(cubic, (low + high) / 2), noise)
                for face in (TOP, BOTTOM):
                    if sign == (1 if face == TOP else -1):
                        continue
                    t = _worst_between(segment, strengths[face], low, high, noise)
                    x = x0 + t * length
                    table = with_room(table, count, 1)
                    put(
                        table,
                        count,
                        (
                            float(step),
                            float(index),
                            x,
                            x,
                            x,
                            0.0,
                            straight_at(segment.axial, t),
                            straight_at(v, t),
                            _moment_at(segment, t, noise),
                            float(face),
                        ),
                    )
                    count += 1
                low = high
    return table[:count]


@compiled
def _moment_at(segment: _Segment, t: float, noise: float) -> float:
    moment = value_at(segment.moment, t)
    return moment if abs(moment) > noise else 0.0


@compiled
def _usage(segment: _Segment, strengths: Strengths, t: float, noise: float) -> float:
    axial, shear = straight_at(segment.axial, t), straight_at(segment.shear, t)
    concrete = strengths.concrete * axial_factor(strengths, axial, _moment_at(segment, t, noise))
    capacity = min(concrete + stirrups_against(strengths, shear), strengths.crushing)
    return abs(shear) / max(capacity, 1e-100)


@compiled
def _worst_between(
    segment: _Segment, strengths: Strengths, low: float, high: float, noise: float
) -> float:
    """Sample the stretch, then close in on each peak among the samples."""
    _, rise, bow, swing = segment.moment
    steady = segment.axial[0] == segment.axial[1] and segment.shear[0] == segment.shear[1]
    if steady and abs(rise) + abs(bow) + abs(swing) <= noise:  # as an element of a curved wall is
        return (low + high) / 2
    spacing = (high - low) / _SAMPLES
    best_at, best = low, -1.0
    before, here = -1.0, _usage(segment, strengths, low, noise)
    for sample in range(_SAMPLES + 1):
        t = low + sample * spacing
        after = _usage(segment, strengths, t + spacing, noise) if sample < _SAMPLES else -1.0
        if before < here >= after:
            peak_at = _climb(
                segment, strengths, max(t - spacing, low), min(t + spacing, high), noise
            )
            for candidate in (t, peak_at):
                usage = _usage(segment, strengths, candidate, noise)
                if usage > best:
                    best_at, best = candidate, usage
        before, here = here, after
    return best_at


@compiled
def _climb(segment: _Segment, strengths: Strengths, low: float, high: float, noise: float) -> float:
    """Golden-section search for a maximum."""
    left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
    at_left = _usage(segment, strengths, left, noise)
    at_right = _usage(segment, strengths, right, noise)
    for _ in range(30):
        if at_left > at_right:
            high, right, at_right = right, left, at_left
            left = high - _GOLDEN * (high - low)
            at_left = _usage(segment, strengths, left, noise)
        else:
            low, left, at_left = left, right, at_right
            right = low + _GOLDEN * (high - low)
            at_right = _usage(segment, strengths, right, noise)
    return left if at_left > at_right else right
