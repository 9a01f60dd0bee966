"""For compiled loops that work on many steps at once, each in a lane of the processor.

Such a loop takes its arrays `side_by_side`, with the steps last. In a block of like members, each
member's steps follow those of the one before.
"""

from collections.abc import Sequence
from typing import cast

import numpy as np

from postproc.array_types import Floats
from postproc.cores import Function, Loop, compiled

_ALL_BUT_THE_SIGN = 2**63 - 1


def side_by_side(values: Floats) -> Floats:
    """From (..., steps, segments, 2) to (..., 2, segments, steps), or from (steps, any).

    A beam's histories lie so in memory, and are then not copied.
    """
    return np.ascontiguousarray(values.swapaxes(-1, max(values.ndim - 3, 0)))


def by_step(values: Floats) -> Floats:
    """The way back, as a view."""
    return values.swapaxes(-1, max(values.ndim - 3, 0))


class Tally:
    """Some numbers that are kept for one member as the record goes by."""

    def __init__(self, values: Floats) -> None:
        self.values = values


def pooled(tallies: Sequence[Tally]) -> Floats:
    """Those of like members as one array. What a loop writes there is theirs."""
    whole = np.array([one.values for one in tallies])
    for one, own in zip(tallies, whole, strict=True):
        one.values = own
    return whole


def in_place(function: Function) -> Function:
    """`compiled`, for a loop that makes no array. It need not count references, which is slow."""
    return cast(Function, Loop(function, _nrt=False))


def _plus(total: float, value: float) -> float:
    """For a sum over steps, which may then be taken in any order."""
    return total + value


plus = Loop(_plus, fastmath={"reassoc"})


@compiled
def rank(value: float) -> int:
    """In the order of the numbers, with NaN as minus infinity. Their maximum can run in lanes."""
    bits = np.float64(value if value == value else -np.inf).view(np.int64)
    return int(bits ^ ((bits >> 63) & _ALL_BUT_THE_SIGN))


@compiled
def of_rank(place: int) -> float:
    return float(np.int64(place ^ ((place >> 63) & _ALL_BUT_THE_SIGN)).view(np.float64))


@compiled
def higher(one: float, other: float) -> float:
    """NaN only if both are."""
    return other if (other > one) | (one != one) else one


@compiled
def highest(values: Floats) -> float:
    """NaN if there is no number above minus infinity."""
    found = lowest = rank(-np.inf)
    for k in range(len(values)):
        found = max(found, rank(values[k]))
    return of_rank(found) if found > lowest else np.nan


def highest_of_each(values: Floats, members: int) -> Floats:
    """For each member of a block, of values by step."""
    lanes = side_by_side(values)
    return _highest_of_each(lanes.reshape(-1, members, lanes.shape[-1] // members))


@compiled
def _highest_of_each(rows: Floats) -> Floats:
    found = np.full(rows.shape[1], np.nan)
    for row in range(len(rows)):
        for member in range(len(found)):
            found[member] = higher(found[member], highest(rows[row, member]))
    return found
