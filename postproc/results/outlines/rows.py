"""A patch lists its fibres in evenly spaced rows, and a row's step is the size of its cells."""

import numpy as np

from postproc.array_types import Floats

_UNEVEN = 0.01  # of a step. The cells of a trapezoid are not quite evenly spaced


def steps_of_rows(places: Floats, areas: Floats) -> Floats:
    """For each fibre, the step of its row, or NaN if it is in none."""
    moves = np.diff(places, axis=0)
    lengths = np.linalg.norm(moves, axis=1)
    repeats = np.linalg.norm(np.diff(moves, axis=0), axis=1) < _UNEVEN * lengths[1:]
    equal = np.abs(np.diff(areas)) < 1e-3 * areas[1:]
    steps = np.full(places.shape, np.nan)
    # Rows of equal cells go first, so that none takes in the first cell of the next patch.
    for goes_on in (repeats & equal[1:] & equal[:-1], repeats):
        bounds = np.flatnonzero(np.diff(goes_on, prepend=False, append=False)).reshape(-1, 2)
        for first, last in bounds + np.array([0, 1]):
            row = first + np.flatnonzero(np.isnan(steps[first : last + 1, 0]))
            if len(row) > 2:
                steps[row] = (places[last] - places[first]) / (last - first)
    for first in np.flatnonzero((np.abs(np.diff(areas)) < 0.25 * areas[1:]) & (lengths > 0)):
        if np.isnan(steps[first : first + 2, 0]).all() and _are_neighbours(places, int(first)):
            steps[first : first + 2] = moves[first]
    return steps


def _are_neighbours(places: Floats, first: int) -> bool:
    """Otherwise they are two patches of one cell, like the covers of opposite faces."""
    move = places[first + 1] - places[first]
    along = (places - places[first]) @ move / (move @ move)
    return bool(np.ptp(along) > 1.99 or not (np.abs(along - 0.5) < 0.49).any())
