"""The check sections of a block of steps, as a table with a row for each."""

from typing import NamedTuple

import numpy as np

from postproc.plugin import Floats, Ints, compiled
from postproc_checks.mechanics.moment_curve import Cubic, moment_cubic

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
    twists: bool = False  # as a panel's strip does, whose V is then more than dM/dx
    # Only sections in this stretch are checked.
    zone_begin: float = -np.inf
    zone_end: float = np.inf


@compiled
def cubic_in(member: Geometry, edges: Floats, shear: Floats, moment: Floats, segment: int) -> Cubic:
    """The moment in a segment. Where V is not its slope, a cubic would cut the spans short."""
    c0, c1, c2, c3 = moment_cubic(edges, shear, moment, segment)
    return (c0, c1 - c3 / 2, c2 + 1.5 * c3, 0.0) if member.twists else (c0, c1, c2, c3)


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
def whole_steps(axial: Floats, shear: Floats, moment: Floats) -> Ints:
    """The steps at which no force is NaN."""
    steps, count = np.empty(len(axial), np.int64), 0
    for step in range(len(axial)):
        total = 0.0
        for k in range(axial.shape[1]):
            total += (axial[step, k, 0] + shear[step, k, 0] + moment[step, k, 0]) + (
                axial[step, k, 1] + shear[step, k, 1] + moment[step, k, 1]
            )
        steps[count] = step
        count += not np.isnan(total)
    return steps[:count]


@compiled
def noise_levels(shear: Floats, moment: Floats, length: float) -> tuple[float, float]:
    """The shear and the moment below which a sign means nothing."""
    force = largest = 0.0
    for segment in range(len(shear)):
        force = max(force, max(abs(shear[segment, 0]), abs(shear[segment, 1])))
        largest = max(largest, max(abs(moment[segment, 0]), abs(moment[segment, 1])))
    force = max(force, largest / length)
    return _NOISE * force, _NOISE * force * length / 10


@compiled
def sign_beyond(value: float, noise: float) -> int:
    return int(value > noise) - int(value < -noise)


@compiled
def put(table: Floats, row: int, values: tuple[float, ...]) -> None:
    """As `table[row] = values`, which is several times slower to run and to compile."""
    for column in range(len(values)):
        table[row, column] = values[column]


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
def onto_segments(table: Floats, utilization: Floats, edges: Floats, steps: int) -> Floats:
    """(steps, segments): the worst utilization of the stretches that overlap each segment."""
    worst = np.full((steps, len(edges) - 1), np.nan)
    for row in range(len(table)):
        step, own = int(table[row, STEP]), int(table[row, SEGMENT])
        first = last = own
        while first > 0 and table[row, BEGIN] < edges[first] - _touch(edges, first - 1):
            first -= 1
        while last < len(edges) - 2 and table[row, END] > edges[last + 1] + _touch(edges, last + 1):
            last += 1
        for segment in range(first, last + 1):
            if not worst[step, segment] >= utilization[row]:
                worst[step, segment] = utilization[row]
    return worst


@compiled
def _touch(edges: Floats, segment: int) -> float:
    """An overlap this small is rounding."""
    return float(edges[segment + 1] - edges[segment]) / 1000
