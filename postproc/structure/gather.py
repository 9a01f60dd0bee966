"""Takes like members' values out of a block, with their steps side by side."""

import numpy as np

from postproc.array_types import Floats, Ints
from postproc.cores import compiled
from postproc.lanes import in_place
from postproc.prefetch import fetch_soon

_STEPS_AT_ONCE, _STEPS_AHEAD = 256, 16
_CACHE_LINE = 64  # bytes


@compiled
def gather(stored: Floats, places: Ints, weights: Floats, fill_value: float) -> Floats:
    """(sums, members x steps): weighted sums of stored values, NaN if one is unusable.

    `stored` is (steps, values), `places` (members, terms, sums), and `weights` (terms, sums).
    """
    (steps, _), (members, terms, sums) = stored.shape, places.shape
    gathered = np.empty((sums, members * steps))
    tile = np.empty((terms * sums, _STEPS_AT_ONCE), stored.dtype)
    lines = np.empty(terms * sums, np.int64)
    for member in range(members):
        own = places[member].ravel()
        count = _cache_lines(own, stored.itemsize, lines)
        for begin in range(0, steps, _STEPS_AT_ONCE):
            stop = min(begin + _STEPS_AT_ONCE, steps)
            _fill(tile, stored, own, begin, stop, lines[:count])
            for k in range(sums):
                into = gathered[k, member * steps + begin : member * steps + stop]
                for term in range(terms):
                    values, weight = tile[term * sums + k], weights[term, k]
                    for step in range(len(into)):
                        value = weight * values[step] if abs(values[step]) < fill_value else np.nan
                        into[step] = (into[step] if term else 0.0) + value
    return gathered


@in_place
def _cache_lines(places: Ints, size: int, found: Ints) -> int:
    """A few bytes of a step, whose fetching brings these places. Returns their number."""
    low = high = places[0]
    for place in places:
        low, high = min(low, place), max(high, place)
    count = (high - low) * size // _CACHE_LINE + 2
    if count > len(places):  # its elements are scattered
        for k in range(len(places)):
            found[k] = places[k] * size
        return len(places)
    for k in range(count):
        found[k] = min(low * size + k * _CACHE_LINE, high * size)
    return int(count)


@in_place
def _fill(tile: Floats, stored: Floats, places: Ints, begin: int, stop: int, lines: Ints) -> None:
    """Steps lie far apart in memory, so later ones are sent for, and four are taken at once."""
    first_byte, step_bytes = stored.ctypes.data, stored.shape[1] * stored.itemsize
    for step in range(begin, stop, 4):
        for ahead in range(step + _STEPS_AHEAD, min(step + _STEPS_AHEAD + 4, len(stored))):
            for k in range(len(lines)):
                fetch_soon(first_byte + np.uint64(ahead * step_bytes + lines[k]))
        a, b = np.uint64(step), np.uint64(min(step + 1, stop - 1))
        c, d = np.uint64(min(step + 2, stop - 1)), np.uint64(min(step + 3, stop - 1))
        for k in range(len(places)):
            at, lane = np.uint64(places[k]), np.uint64(step - begin)
            four = stored[a, at], stored[b, at], stored[c, at], stored[d, at]
            for one in range(4):
                tile[k, lane + np.uint64(one)] = four[one]
