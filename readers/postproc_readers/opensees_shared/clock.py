"""Stages, from a clock that is a load factor in a static analysis, and so may rise and fall."""

import numpy as np

from postproc.plugin import Floats, Ints


def stage_starts(times: Floats) -> Ints:
    """The steps, after the first, at which the clock has been reset and does not just unload."""
    starts: list[int] = []
    unloaded = False
    for step in (np.flatnonzero(np.diff(times) < 0) + 1).tolist():
        before, ahead = times[max(step - 2, 0) : step], times[step : step + 3]
        if _runs_evenly_from_zero(before, ahead) if unloaded else is_reset(before[-1], ahead):
            starts.append(step)
            unloaded = False
        else:
            unloaded = True
    return np.array(starts, np.int64)


def is_reset(before: float, ahead: Floats) -> bool:
    """Of a first fall. `ahead` are the time after it, and those that follow if they are known."""
    now, steps = ahead[0], np.diff(ahead)
    if len(steps) and now and 0.5 <= steps[0] / now <= 1.5:
        return True  # one step from zero, either way
    return bool(0 <= now <= before / 2 and not (steps[:1] < 0).any())


def _runs_evenly_from_zero(before: Floats, ahead: Floats) -> bool:
    """After a jump, which a cycle that only returns to zero lacks."""
    steps = np.diff(ahead)
    if len(steps) < 2 or before[-1] - ahead[0] < 1.5 * np.ptp(before):
        return False
    return bool(steps[0] > 0 and np.allclose([ahead[0] or steps[0], steps[1]], steps[0], 1e-3, 0))


def stage_numbers(times: Floats) -> Ints:
    """For each step, from 1."""
    return 1 + np.searchsorted(stage_starts(times), np.arange(len(times)), "right")
