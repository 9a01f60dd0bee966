"""The mean compressive strain over a window that slides along a member's face."""

import numpy as np

from postproc.plugin import Floats, compiled
from postproc_checks.rows import put


@compiled
def worst_windows(edges: Floats, strain: Floats, window: float) -> tuple[Floats, Floats]:
    """For each step and segment, the highest mean of the windows centred in that segment.

    Also returns where those windows begin. `strain` is (steps, segments, 2), positive in
    tension. Tension and NaN count as zero. A window stays inside the member, so segments near
    an end share the window at that end. The maxima are exact, not sampled.
    """
    steps, segments = strain.shape[:2]
    means, starts = np.zeros((steps, segments)), np.zeros((steps, segments))
    pieces = np.empty((2 * segments, 4))
    for step in range(steps):
        count = _straight_pieces(edges, strain[step], pieces)
        _slide(edges, pieces[:count], window, means[step], starts[step])
    return means, starts


@compiled
def _straight_pieces(edges: Floats, strain: Floats, pieces: Floats) -> int:
    """Cut where tension begins. A piece is: begin, end, compression at its begin, slope."""
    count = 0
    for segment in range(len(strain)):
        x0, x1 = edges[segment], edges[segment + 1]
        near, far = -strain[segment, 0], -strain[segment, 1]
        slope = (far - near) / (x1 - x0)
        if near >= 0 and far >= 0:
            put(pieces, count, (x0, x1, near, slope))
        elif near > 0 > far:
            put(pieces, count, (x0, x0 - near / slope, near, slope))
            count += 1
            put(pieces, count, (x0 - near / slope, x1, 0.0, 0.0))
        elif far > 0 > near:
            put(pieces, count, (x0, x0 - near / slope, 0.0, 0.0))
            count += 1
            put(pieces, count, (x0 - near / slope, x1, 0.0, slope))
        else:
            put(pieces, count, (x0, x1, 0.0, 0.0))
        count += 1
    return count


@compiled
def _slide(edges: Floats, pieces: Floats, window: float, means: Floats, starts: Floats) -> None:
    """Advance from one kink to the next. In between, the window's integral is a parabola."""
    last, travel = len(pieces) - 1, edges[-1] - window
    tail = head = 0
    position = total = 0.0
    while True:
        begin, end, value, slope = pieces[head]
        covered = min(end, window) - begin
        total += covered * (value + slope * covered / 2)
        if end >= window or head == last:
            break
        head += 1
    for segment in range(len(means)):
        best, best_at = total, position
        stop = min(edges[segment + 1] - window / 2, travel)
        while position < stop:
            while tail < last and pieces[tail, 1] <= position:
                tail += 1
            while head < last and pieces[head, 1] - window <= position:
                head += 1
            move_to = min(stop, pieces[tail, 1], pieces[head, 1] - window)
            if move_to <= position:  # rounding at the far end
                move_to = stop
            move = move_to - position
            gain = (pieces[head, 2] + pieces[head, 3] * (position + window - pieces[head, 0])) - (
                pieces[tail, 2] + pieces[tail, 3] * (position - pieces[tail, 0])
            )
            bend = pieces[head, 3] - pieces[tail, 3]
            if 0 < gain < -bend * move and total - gain * gain / (2 * bend) > best:
                best, best_at = total - gain * gain / (2 * bend), position - gain / bend
            total += move * (gain + bend * move / 2)
            position = move_to
            if total > best:
                best, best_at = total, position
        means[segment], starts[segment] = max(best, 0.0) / window, best_at
