"""The highest utilization by step and by element, in one pass."""

import numpy as np

from postproc.array_types import Floats
from postproc.cores import compiled
from postproc.lanes import higher, highest, side_by_side


def keep_highest(utilization: Floats, by_element: Floats) -> Floats:
    """Raises `by_element`, which is (members, elements), and gives the highest at each step.

    NaN counts only where there is nothing else.
    """
    values = np.asarray(utilization, float)
    if len(by_element) == 1 and values.shape[1] > len(values):
        return _step_by_step(np.ascontiguousarray(values), by_element[0])
    return _element_by_element(side_by_side(values), by_element)


@compiled
def _step_by_step(utilization: Floats, by_element: Floats) -> Floats:
    by_step = np.empty(len(utilization))
    for step in range(len(utilization)):
        values = utilization[step]
        for k in range(len(values)):
            by_element[k] = higher(by_element[k], values[k])
        by_step[step] = highest(values)
    return by_step


@compiled
def _element_by_element(utilization: Floats, by_element: Floats) -> Floats:
    by_step, steps = np.full(utilization.shape[1], np.nan), utilization.shape[1] // len(by_element)
    for k in range(len(utilization)):
        values = utilization[k]
        for step in range(len(values)):
            by_step[step] = higher(
                by_step[step], values[step] if values[step] > -np.inf else np.nan
            )
        for member in range(len(by_element)):
            own = highest(values[member * steps : (member + 1) * steps])
            by_element[member, k] = higher(by_element[member, k], own)
    return by_step
