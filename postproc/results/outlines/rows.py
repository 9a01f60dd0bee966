"""A patch lists its fibres in evenly spaced rows, and a row's step is the size of its cells."""

import numpy as np

from postproc.array_types import Floats

_UNEVEN = 0.01  # of a step. The cells of a trapezoid are not quite evenly spaced
_TAPER = 0.25  # by which neighbouring cells may differ


def steps_of_rows(places: Floats, areas: Floats) -> Floats:
    """For each fibre, the step of its row, or NaN if it is in none."""
    if len(areas) < 2:
        return np.full(places.shape, np.nan)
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
    similar = (np.abs(np.diff(areas)) < _TAPER * areas[1:]) & (lengths > 0)
    # The rows of a patch that is two cells wide repeat, and step back between them.
    again = np.linalg.norm(moves[2:] - moves[:-2], axis=1) < _TAPER * lengths[2:]
    again &= (
        similar[2:] & similar[:-2] & similar[1:-1] & ((moves[2:] * moves[1:-1]).sum(axis=1) < 0)
    )
    in_a_grid = np.pad(again, (2, 0))[: len(moves)] | np.pad(again, (0, 2))[: len(moves)]
    shortest_first = np.argsort(lengths.round(4), kind="stable")
    for first in shortest_first[similar[shortest_first]].tolist():
        if np.isnan(steps[first : first + 2, 0]).all() and (
            (in_a_grid[first] and places.shape[1] > 1)
            or _are_neighbours(places, first, equal[first])
        ):
            steps[first : first + 2] = moves[first]
    return steps


def _are_neighbours(places: Floats, first: int, are_equal: bool) -> bool:
    """Otherwise they are two patches of one cell, like the covers of opposite faces."""
    move = places[first + 1] - places[first]
    along = (places - places[first]) @ move / (move @ move)
    return bool((are_equal and np.ptp(along) > 4) or not (np.abs(along - 0.5) < 0.49).any())
