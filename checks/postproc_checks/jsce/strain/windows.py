"""The mean compressive strain over a window that slides along a member's face.

The window slides in from before the start, in moves during which neither of its ends nor its
centre passes an edge. The maxima are exact, not sampled.
"""

from typing import NamedTuple

import numpy as np

from postproc.plugin import Flags, Floats, Ints, compiled, lanes

_LANES = 64  # steps that are worked on side by side
# Where the rows of lanes begin. A segment's are the compression at its near end, its rise to the
# far end, and the shares of its length between which it is compressed.
_ROWS = 4
_NEAR, _RISE, _LOW, _HIGH = range(0, _ROWS * _LANES, _LANES)
# The window's are its integral, that before the last move, the highest, and where that began.
_TOTAL, _BEFORE, _BEST, _BEST_AT = range(0, _ROWS * _LANES, _LANES)

# Each segment's rows, and which segments any lane compresses.
_Room = tuple[Floats, Flags]


class Slide(NamedTuple):
    window: float
    stops: Floats  # (moves + 1,): where the window begins
    segments: Ints  # (moves, 2): under its tail and its head; -1 is before the start
    shares: Floats  # (moves, 2, 2): how far along that segment, before and after the move
    lengths: Floats  # (moves, 2): of that segment
    # (segments + 1,): the moves made once the centre enters each segment. A window stays inside
    # the member, so segments near an end share the window at that end.
    entered: Ints


def plan_slide(edges: Floats, window: float) -> Slide:
    window = min(window, float(edges[-1] - edges[0]))
    first, last = edges[0], max(edges[-1] - window, edges[0])
    entering = np.clip(edges - window / 2, first, last)
    stops = np.unique(np.minimum(np.concatenate([edges - window, edges, entering]), last))
    places = np.column_stack([stops[:-1], stops[1:]])[:, None] + [[0], [window]]
    segments = np.minimum(np.searchsorted(edges, places.mean(axis=2)), len(edges) - 1) - 1
    lengths = np.diff(edges)[segments]
    shares = (places - edges[segments, None]) / lengths[..., None]
    return Slide(window, stops, segments, shares, lengths, np.searchsorted(stops, entering))


@compiled
def worst_windows(
    faces: tuple[Floats, Floats], slide: Slide, factor: float, starts: Floats
) -> tuple[Floats, Floats]:
    """For each segment and step, the highest mean of the windows centred there, times a factor.

    Also returns each step's most compression. Each face is (lines, 2, segments, steps), positive
    in tension. Tension counts as zero. A segment with NaN gives NaN, and to others counts as zero.
    `starts` may have room for where the last line's windows begin.
    """
    count, steps = faces[0].shape[2:]
    means, most = np.zeros((count, steps)), np.zeros(steps)
    # The last segment stays zero, for the number -1.
    room = np.zeros((count + 1, _ROWS * _LANES)), np.zeros(count + 1, np.bool_)
    state = np.empty(_ROWS * _LANES)
    for begin in range(0, steps, _LANES):
        for face in faces:
            for line in range(len(face)):
                _lay_out(face[line], begin, room, means, most)
                _slide_along(slide, begin, room, state, factor, means, starts)
    return means, most


@lanes.in_place
def _lay_out(strain: Floats, begin: int, room: _Room, means: Floats, most: Floats) -> None:
    """One line, with a lane for each step from `begin` on."""
    (work, pressed), own = room, slice(begin, begin + _LANES)
    for segment in range(len(means)):
        nears, fars, any_lane = strain[0, segment, own], strain[1, segment, own], False
        highest, mosts, rows = means[segment, own], most[own], work[segment]
        for k in range(len(nears)):
            near, far = -nears[k], -fars[k]
            mosts[k], known = max(mosts[k], near, far), not np.isnan(near + far)
            highest[k] += 0 * (near + far)
            rows[_NEAR + k], rows[_RISE + k] = near if known else 0.0, far - near if known else 0.0
            any_lane |= (near > 0) | (far > 0)
        pressed[segment] = any_lane
        for k in range(_LANES if any_lane else 0):
            near, rise = rows[_NEAR + k], rows[_RISE + k]
            zero = min(max(0.0, -near / rise), 1.0)
            rows[_LOW + k] = zero if rise > 0 else 0.0
            rows[_HIGH + k] = zero if rise < 0 else 1.0 if (rise > 0) | (near > 0) else 0.0


@lanes.in_place
def _slide_along(
    slide: Slide,
    begin: int,
    room: _Room,
    state: Floats,
    factor: float,
    means: Floats,
    starts: Floats,
) -> None:
    (work, pressed), own = room, slice(begin, begin + _LANES)
    state[:] = 0.0
    for segment in range(-1, len(means)):
        first = slide.entered[segment] if segment >= 0 else 0
        for k in range(_LANES):
            state[_BEST + k], state[_BEST_AT + k] = state[_TOTAL + k], slide.stops[first]
        for move in range(first, slide.entered[segment + 1]):
            tail, head = slide.segments[move, 0], slide.segments[move, 1]
            if pressed[tail] or pressed[head]:
                rows = work[tail if pressed[tail] else -1], work[head if pressed[head] else -1]
                _move(slide, move, rows, state)
        if segment >= 0:
            highest, on_total = means[segment, own], factor / slide.window
            for k in range(len(highest)):
                highest[k] = max(highest[k], state[_BEST + k] * on_total)
            for k in range(len(highest) if len(starts) else 0):
                starts[segment, begin + k] = state[_BEST_AT + k]


@lanes.in_place
def _move(slide: Slide, move: int, rows: tuple[Floats, Floats], state: Floats) -> None:
    """Update the window's integral, its highest value, and where the window then began."""
    start, stop = slide.stops[move], slide.stops[move + 1]
    tail, head, length = rows[0], rows[1], stop - start
    tail_from, tail_to = slide.shares[move, 0, 0], slide.shares[move, 0, 1]
    head_from, head_to = slide.shares[move, 1, 0], slide.shares[move, 1, 1]
    tail_length, head_length = slide.lengths[move, 0], slide.lengths[move, 1]
    peaks = False
    for k in range(_LANES):
        t0, t1, lost = _passed(tail, k, tail_from, tail_to)
        h0, h1, gained = _passed(head, k, head_from, head_to)
        state[_BEFORE + k] = total = state[_TOTAL + k]
        state[_TOTAL + k] = total = total + (gained * head_length - lost * tail_length)
        _keep(state, k, total, stop)
        # Within a move, the integral can peak only where the head's strain falls to the tail's.
        peaks |= (h0 > t0) & (t1 > h1) & (max(h0, h1) > 0) & (max(t0, t1) > 0)
    for k in range(_LANES if peaks else 0):
        t0, t1 = _strain_at(tail, k, tail_from), _strain_at(tail, k, tail_to)
        gain, loss = _strain_at(head, k, head_from) - t0, t1 - _strain_at(head, k, head_to)
        share = gain / (gain + loss) if (gain > 0) & (loss > 0) else 0.0
        lost = _passed(tail, k, tail_from, tail_from + share * (tail_to - tail_from))[2]
        gained = _passed(head, k, head_from, head_from + share * (head_to - head_from))[2]
        at_peak = state[_BEFORE + k] + (gained * head_length - lost * tail_length)
        _keep(state, k, at_peak, start + length * share)


@compiled
def _keep(state: Floats, k: int, total: float, place: float) -> None:
    best, best_at = state[_BEST + k], state[_BEST_AT + k]
    # Arithmetic, since a branch would stop the lanes from running together.
    state[_BEST_AT + k] = best_at + (total > best) * (place - best_at)
    state[_BEST + k] = max(best, total)


@compiled
def _strain_at(rows: Floats, k: int, share: float) -> float:
    return float(rows[_NEAR + k] + share * rows[_RISE + k])


@compiled
def _passed(rows: Floats, k: int, begins: float, ends: float) -> tuple[float, float, float]:
    """The compression at two shares of a segment, and its integral over the shares between."""
    first = min(max(begins, rows[_LOW + k]), rows[_HIGH + k])
    last = min(max(ends, rows[_LOW + k]), rows[_HIGH + k])
    mean = _strain_at(rows, k, (first + last) / 2)
    return _strain_at(rows, k, begins), _strain_at(rows, k, ends), mean * (last - first)
