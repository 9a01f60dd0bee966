"""Fewer points for a long curve, with every extreme kept."""

from itertools import pairwise

import numpy as np

from postproc.plugin import Floats, Ints


def kept_points(x: Floats, y: Floats, buckets: int) -> Ints:
    """Of each run of points: the highest, the lowest, and one gap if it has any.

    A path that turns back on itself also keeps its leftmost and rightmost.
    """
    count = len(x)
    if count <= 2 * buckets:
        return np.arange(count)
    gaps = np.isnan(x) | np.isnan(y)
    turns_back = bool((np.diff(x[~gaps]) < 0).any())
    kept = {0, count - 1}
    for start, stop in pairwise(np.linspace(0, count, buckets + 1).astype(int).tolist()):
        missing = gaps[start:stop]
        if missing.any():
            kept.add(start + int(missing.argmax()))
        if len(known := start + np.flatnonzero(~missing)):
            for values in (x[known], y[known]) if turns_back else (y[known],):
                kept.update((int(known[values.argmin()]), int(known[values.argmax()])))
    return np.array(sorted(kept))
