"""The moment within a segment: the cubic through its end moments and shears.

A cubic is its four coefficients in t, which runs from 0 to 1 along the segment.
"""

import math

import numpy as np

from postproc.plugin import Floats, compiled

Cubic = tuple[float, float, float, float]
Ends = tuple[float, float]  # at a segment's near and far end

_NEWTON_STEPS, _CONVERGED, _CLEAR_OF_ZERO = 5, 1e-13, 1e-6


@compiled
def ends_at(values: Floats, segment: int, step: int) -> Ends:
    """Of a history whose steps are side by side."""
    own, lane = np.uint64(segment), np.uint64(step)
    return values[0, own, lane], values[1, own, lane]


@compiled
def moment_cubic(length: float, shear: Ends, moment: Ends) -> Cubic:
    rise, near, far = moment[1] - moment[0], shear[0] * length, shear[1] * length
    return moment[0], near, 3 * rise - 2 * near - far, near + far - 2 * rise


def moments_at(ends: Floats, slopes: Floats, t: Floats) -> Floats:
    """Over arrays, from the moments and the slopes in t at the two ends, as (..., 2)."""
    rise, near, far = ends[..., 1] - ends[..., 0], slopes[..., 0], slopes[..., 1]
    bend = 3 * rise - 2 * near - far + t * (near + far - 2 * rise)
    return ends[..., 0] + t * (near + t * bend)


@compiled
def value_at(cubic: Cubic, t: float) -> float:
    return cubic[0] + t * (cubic[1] + t * (cubic[2] + t * cubic[3]))


@compiled
def straight_at(ends: Ends, t: float) -> float:
    return ends[0] + t * (ends[1] - ends[0])


@compiled
def bezier_points(cubic: Cubic) -> Cubic:
    """The cubic lies within their range, and changes sign no more often than they do."""
    c0, c1, c2, c3 = cubic
    return c0, c0 + c1 * (1 / 3), c0 + (2 * c1 + c2) * (1 / 3), c0 + c1 + c2 + c3


@compiled
def only_crossing(cubic: Cubic) -> float:
    """Where it is zero, if it plainly is so once; else NaN. It has no branch, to run in lanes."""
    first, second, third, last = bezier_points(cubic)
    once = (first * last < 0) & ~((first * second < 0) & (first * third > 0))
    # A zero at an end, as at a pin, would draw the search away from the one between the ends.
    size = max(abs(first), abs(second), abs(third), abs(last))
    once &= min(abs(first), abs(last)) > _CLEAR_OF_ZERO * size
    t, step = first / (first - last), 0.0
    for _ in range(_NEWTON_STEPS):
        step = value_at(cubic, t) / _slope_at(cubic, t)
        t -= step
    return t if once & (abs(step) < _CONVERGED) & (t > 0) & (t < 1) else math.nan


@compiled
def _slope_at(cubic: Cubic, t: float) -> float:
    return cubic[1] + t * (2 * cubic[2] + 3 * t * cubic[3])


@compiled
def zero_crossings(cubic: Cubic, found: Floats) -> int:
    """Put each t in (0, 1] at which the cubic reaches zero into `found`, in order; count them."""
    c0, c1, c2, c3 = cubic
    if abs(c0) > abs(c1) + abs(c2) + abs(c3):
        return 0
    first, second = _turning_points(cubic)
    count, low = 0, 0.0
    for high in (first, second, 1.0):
        if low < high <= 1:
            at_low, at_high = value_at(cubic, low), value_at(cubic, high)
            if at_low < 0 <= at_high or at_low > 0 >= at_high:
                found[count] = _root_between(cubic, low, high, at_low, at_high)
                count += 1
            low = high
    return count


@compiled
def _turning_points(cubic: Cubic) -> tuple[float, float]:
    a, b, c = 3 * cubic[3], 2 * cubic[2], cubic[1]
    discriminant = b * b - 4 * a * c
    if discriminant <= 0:
        return -1.0, -1.0
    # This form stays exact as `a` vanishes, which it does under a uniform load.
    q = -(b + math.copysign(math.sqrt(discriminant), b)) / 2
    one, other = c / q, q / a if a else -1.0
    return min(one, other), max(one, other)


@compiled
def _root_between(cubic: Cubic, low: float, high: float, at_low: float, at_high: float) -> float:
    """Newton's method, falling back on bisection, where the cubic is monotonic."""
    t = low + (high - low) * at_low / (at_low - at_high)
    for _ in range(60):
        value = value_at(cubic, t)
        step = value / _slope_at(cubic, t)
        if value == 0 or abs(step) < _CONVERGED:
            break
        if (value < 0) == (at_low < 0):
            low = t
        else:
            high = t
        t = t - step if low < t - step < high else (low + high) / 2
    return t
