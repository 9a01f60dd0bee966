"""The check sections of a block of steps, as a table with a row for each."""

from typing import NamedTuple

import numpy as np

from postproc.plugin import Floats, compiled
from postproc_checks.mechanics.moment_curve import Cubic, Ends, ends_at, moment_cubic

# The columns. BEGIN and END bound the stretch whose elements take this section's utilization.
STEP, SEGMENT, X, BEGIN, END, SUPPORTED, AXIAL, SHEAR, MOMENT, FACE = range(10)
COLUMNS = 10
TOP, BOTTOM = 0, 1  # the face in tension

# Rounding in a result file, as a share of the member's largest force at that step.
_NOISE = 1e-6


class Geometry(NamedTuple):
    """A member in mm. `begin` and `end` bound its clear length."""

    begin: float
    end: float
    face_at_begin: bool
    face_at_end: bool
    thickness: float
    top_depth: float  # d with the top face in tension
    bottom_depth: float
    # beta_n jumps at N = 0, and any shear fails a zero capacity, so rounding must not count.
    no_force: float
    twists: bool = False  # as a panel's strip does, whose V is then more than dM/dx
    # Only sections in this stretch are checked.
    zone_begin: float = -np.inf
    zone_end: float = np.inf


@compiled
def cubic_in(member: Geometry, length: float, shear: Ends, moment: Ends) -> Cubic:
    """The moment in a segment. Where V is not its slope, a cubic would cut the spans short."""
    c0, c1, c2, c3 = moment_cubic(length, shear, moment)
    twist = c3 if member.twists else 0.0
    return c0, c1 - twist / 2, c2 + 1.5 * twist, c3 - twist


@compiled
def sliver(member: Geometry) -> float:
    """Points closer than this are one point."""
    return member.thickness / 1000


@compiled
def allowed_stretch(member: Geometry) -> tuple[float, float]:
    """Where sections may lie: h/2 or more from both faces, or failing that at mid-length."""
    first = member.begin + member.face_at_begin * member.thickness / 2
    last = member.end - member.face_at_end * member.thickness / 2
    middle = (member.begin + member.end) / 2
    return (first, last) if first <= last else (middle, middle)


@compiled
def axial_ends(member: Geometry, axial: Floats, segment: int, step: int) -> Ends:
    near, far = ends_at(axial, segment, step)
    return 0.0 if abs(near) < member.no_force else near, 0.0 if abs(far) < member.no_force else far


@compiled
def noise_levels(
    axial: Floats, shear: Floats, moment: Floats, length: float
) -> tuple[Floats, Floats]:
    """By step, the shear and the moment below which a sign means nothing; NaN if any force is."""
    steps = axial.shape[2]
    force, largest, total = np.zeros(steps), np.zeros(steps), np.zeros(steps)
    for k in range(axial.shape[1]):
        for step in range(steps):
            n, v, m = ends_at(axial, k, step), ends_at(shear, k, step), ends_at(moment, k, step)
            force[step] = max(force[step], max(abs(v[0]), abs(v[1])))
            largest[step] = max(largest[step], max(abs(m[0]), abs(m[1])))
            total[step] += (n[0] + v[0] + m[0]) + (n[1] + v[1] + m[1])
    for step in range(steps):
        size = np.nan if np.isnan(total[step]) else max(force[step], largest[step] / length)
        force[step], largest[step] = _NOISE * size, _NOISE * size * length / 10
    return force, largest


@compiled
def sign_beyond(value: float, noise: float) -> int:
    return int(value > noise) - int(value < -noise)


@compiled
def put(table: Floats, row: int, values: tuple[float, ...]) -> None:
    """As `table[row] = values`, which is several times slower to run and to compile."""
    for column in range(len(values)):
        table[np.uint64(row), column] = values[column]


@compiled
def with_room(table: Floats, count: int, more: int) -> Floats:
    if count + more <= len(table):
        return table
    larger = np.empty((2 * (count + more), COLUMNS))
    for row in range(count):
        for column in range(COLUMNS):
            larger[row, column] = table[row, column]
    return larger


@compiled
def onto_segments(
    table: Floats, utilization: Floats, edges: Floats, worst: Floats, begin: int
) -> None:
    """Raise each segment to the worst utilization of the stretches that overlap it.

    `worst` is (segments, steps), and these segments are those from `begin` on.
    """
    count = len(edges) - 1
    # An overlap of a thousandth of a segment is rounding.
    lows, highs = np.empty(count), np.empty(count)
    for k in range(count):
        touch = (edges[k + 1] - edges[k]) / 1000
        lows[k], highs[k] = edges[k] + touch, edges[k + 1] - touch
    for row in range(len(table)):
        step, usage = np.uint64(table[row, STEP]), utilization[row]
        first = last = int(table[row, SEGMENT])
        while first > 0 and table[row, BEGIN] < highs[first - 1]:
            first -= 1
        while last < count - 1 and table[row, END] > lows[last + 1]:
            last += 1
        for k in range(np.uint64(begin + first), np.uint64(begin + last + 1)):
            worst[k, step] = worst[k, step] if worst[k, step] >= usage else usage
