"""Takes one member's values out of a block, in a single pass."""

import numpy as np

from postproc.array_types import Floats, Ints
from postproc.cores import compiled

_STEPS_AT_ONCE = 32


@compiled
def gather(stored: Floats, places: Ints, weights: Floats, fill_value: float) -> Floats:
    """(steps, outputs): each a weighted sum of a step's stored values, NaN if one is unusable.

    `stored` is (steps, values); `places` and `weights` are (terms, outputs).
    """
    gathered = np.zeros((len(stored), places.shape[1]))
    # Steps lie far apart in memory. Taken several at once, their fetches overlap.
    for begin in range(0, len(stored), _STEPS_AT_ONCE):
        some, into = stored[begin : begin + _STEPS_AT_ONCE], gathered[begin:]
        for term in range(len(places)):
            for output in range(places.shape[1]):
                place, weight = np.uint64(places[term, output]), weights[term, output]
                for step in range(len(some)):
                    value = some[step, place]
                    into[step, output] += weight * (value if abs(value) < fill_value else np.nan)
    return gathered
