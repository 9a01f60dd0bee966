"""The highest utilization by step and by element, in one pass."""

import numpy as np

from postproc.array_types import Floats
from postproc.cores import compiled

_LANES = 64


@compiled
def keep_highest(utilization: Floats, by_step: Floats, by_element: Floats) -> None:
    """Fill `by_step` and raise `by_element`. NaN counts only where there is nothing else."""
    # Several running maxima, so that each comparison need not wait for the last.
    lanes = np.empty(min(_LANES, len(by_element)))
    for step in range(len(utilization)):
        lanes[:] = np.nan
        for begin in range(0, len(by_element), _LANES):
            values, peaks = utilization[step, begin : begin + _LANES], by_element[begin:]
            for k in range(len(values)):
                peaks[k] = _higher(peaks[k], values[k])
                lanes[k] = _higher(lanes[k], values[k])
        by_step[step] = np.nan
        for value in lanes:
            by_step[step] = _higher(by_step[step], value)


@compiled
def _higher(one: float, other: float) -> float:
    return other if (other > one) | (one != one) else one
