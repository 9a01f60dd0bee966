"""The mean compressive strain over a square patch that slides over a panel's surface.

Strain is uniform in each spot, so the worst patch has a corner in common with one. Each spot tries
the four that start from its corners.
"""

import math
from typing import NamedTuple

import numpy as np

from postproc.plugin import Floats, Ints, compiled


class Windows(NamedTuple):
    """In one direction, as (2, gaps, 2): from a gap's near line on, and up to its far one."""

    bounds: Floats
    lines: Ints  # the line before each bound
    shares: Floats  # of the gap after that line


class Patches:
    def __init__(self, lines: tuple[Floats, Floats], areas: Floats, size: float) -> None:
        self._x, self._y = (_windows(own, size) for own in lines)
        self._areas = areas.reshape(len(lines[1]) - 1, -1)
        filled = self._sums(np.ones(len(areas)))
        # A patch is moved off an opening, as it is off an edge, wherever the concrete has room.
        whole = (filled > 0.99 * filled.max(axis=(0, 1))) & (self._areas > 0)
        self._factors = np.divide(1, filled, out=np.zeros_like(filled), where=whole)

    def worst(self, values: Floats) -> Floats:
        """From (surfaces, spots). A spot with NaN gives NaN, and to others counts as zero."""
        return _worst(values, self._areas, self._x, self._y, self._factors)

    def bounds(self, values: Floats, spot: int) -> list[list[float]]:
        """The x and the y between which a spot's worst patch lies, on one surface."""
        row, column = divmod(spot, self._areas.shape[1])
        means = (self._sums(values) * self._factors)[:, :, row, column]
        up, along = divmod(int(means.argmax()), 2)
        return [self._x.bounds[along, column].tolist(), self._y.bounds[up, row].tolist()]

    def _sums(self, values: Floats) -> Floats:
        """(2, 2, rows, columns): the integrals over all patches, by their window in y and in x."""
        sums = np.empty((2, 2, *self._areas.shape))
        for which in np.ndindex(2, 2):
            one = np.zeros_like(sums)
            one[which] = 1
            found = _worst(values[None], self._areas, self._x, self._y, one)
            sums[which] = found.reshape(self._areas.shape)
        return sums


def _windows(lines: Floats, size: float) -> Windows:
    size = min(size, float(lines[-1] - lines[0]))
    begins = np.clip([lines[:-1], lines[1:] - size], lines[0], lines[-1] - size)
    bounds = begins[..., None] + [0, size]
    before = np.clip(np.searchsorted(lines, bounds) - 1, 0, len(lines) - 2)
    return Windows(bounds, before, (bounds - lines[before]) / np.diff(lines)[before])


@compiled
def _worst(values: Floats, areas: Floats, x: Windows, y: Windows, factors: Floats) -> Floats:
    rows, columns = areas.shape
    found, running = np.empty((len(values), rows, columns)), np.zeros(columns + 1)
    # The integrals over each window in x, of all rows before each line in y.
    below = np.zeros((2, rows + 1, columns))
    for surface in range(len(values)):
        given = values[surface].reshape(rows, columns)
        for row in range(rows):
            total = 0.0
            for k in range(columns):
                total += given[row, k] * areas[row, k] if given[row, k] > 0 else 0.0
                running[k + 1] = total
            for side in range(2):
                for k in range(columns):
                    low, high = np.uint64(x.lines[side, k, 0]), np.uint64(x.lines[side, k, 1])
                    within = _between(running[high], running[high + _ONE], x.shares[side, k, 1])
                    within -= _between(running[low], running[low + _ONE], x.shares[side, k, 0])
                    below[side, row + 1, k] = below[side, row, k] + within
        for row in range(rows):
            best = found[surface, row]
            for k in range(columns):
                best[k] = 0 * given[row, k]
            for up in range(2):
                (first, last), (near, far) = y.lines[up, row], y.shares[up, row]
                for side in range(2):
                    own, factor = below[side], factors[up, side, row]
                    a, b, c, d = own[first], own[first + 1], own[last], own[last + 1]
                    for k in range(columns):
                        mean = (_between(c[k], d[k], far) - _between(a[k], b[k], near)) * factor[k]
                        best[k] = mean if mean > best[k] else best[k]
    return found.reshape(len(values), -1)


_ONE = np.uint64(1)


@compiled
def _between(one: float, other: float, share: float) -> float:
    return one + share * (other - one)


@compiled
def surface_compression(strains: Floats, factor: float) -> Floats:
    """From a panel's surface strains to (steps, 2, spots): the worst reading's principal one."""
    found = np.empty((len(strains), 2, strains.shape[4]))
    for step in range(len(strains)):
        for face in range(2):
            into = found[step, face]
            for reading in range(strains.shape[1]):
                own = strains[step, reading, face]
                xx, yy, xy = own[0], own[1], own[2]
                for k in range(len(into)):
                    half = (xx[k] - yy[k]) / 2
                    value = factor * (math.sqrt(half * half + xy[k] * xy[k]) - (xx[k] + yy[k]) / 2)
                    least = into[k] if reading else 0.0
                    into[k] = least if value < least else value
    return found
