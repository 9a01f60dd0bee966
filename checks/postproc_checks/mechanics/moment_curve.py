"""The moment within a segment: the cubic through its end moments and shears.

A cubic is its four coefficients in t, which runs from 0 to 1 along the segment.
"""

import math

from postproc.plugin import Floats, compiled

Cubic = tuple[float, float, float, float]


@compiled
def moment_cubic(edges: Floats, shear: Floats, moment: Floats, segment: int) -> Cubic:
    length = edges[segment + 1] - edges[segment]
    rise = moment[segment, 1] - moment[segment, 0]
    near, far = shear[segment, 0] * length, shear[segment, 1] * length
    return moment[segment, 0], near, 3 * rise - 2 * near - far, near + far - 2 * rise


def moments_at(ends: Floats, slopes: Floats, t: Floats) -> Floats:
    """Over arrays, from the moments and the slopes in t at the two ends, as (..., 2)."""
    rise, near, far = ends[..., 1] - ends[..., 0], slopes[..., 0], slopes[..., 1]
    bend = 3 * rise - 2 * near - far + t * (near + far - 2 * rise)
    return ends[..., 0] + t * (near + t * bend)


@compiled
def value_at(cubic: Cubic, t: float) -> float:
    return cubic[0] + t * (cubic[1] + t * (cubic[2] + t * cubic[3]))


@compiled
def straight_at(ends: Floats, segment: int, t: float) -> float:
    return float(ends[segment, 0] + t * (ends[segment, 1] - ends[segment, 0]))


@compiled
def least_of(cubic: Cubic, sign: float) -> float:
    """The cubic times a sign is never below this, as it lies within its Bezier points."""
    c0, c1, c2, c3 = cubic
    inner = min(sign * (c0 + c1 * (1 / 3)), sign * (c0 + (2 * c1 + c2) * (1 / 3)))
    return min(inner, min(sign * c0, sign * (c0 + c1 + c2 + c3)))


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
        step = value / (cubic[1] + t * (2 * cubic[2] + 3 * t * cubic[3]))
        if value == 0 or abs(step) < 1e-13:
            break
        if (value < 0) == (at_low < 0):
            low = t
        else:
            high = t
        t = t - step if low < t - step < high else (low + high) / 2
    return t
