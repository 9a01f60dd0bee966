"""Stages, from a clock that is a load factor in a static analysis, and so may rise and fall."""

import numpy as np

from postproc.plugin import Floats, Ints

_LEAP = 1.6  # times the step before


def stage_starts(times: Floats) -> Ints:
    """The steps, after the first, at which the clock has been reset and does not just unload."""
    starts: list[int] = []
    unloaded = False
    for step in (np.flatnonzero(np.diff(times) < 0) + 1).tolist():
        before, ahead = times[max(step - 2, 0) : step], times[step : step + 3]
        if _runs_evenly_from_zero(before, ahead) if unloaded else _is_reset(before[-1], ahead):
            starts.append(step)
            unloaded = False
        else:
            unloaded = True
    return np.array(starts, np.int64)


class LiveClock:
    """The same, step by step. It cannot look ahead, but it sees the load patterns."""

    def __init__(self) -> None:
        self._time, self._step, self._unloaded = -np.inf, np.inf, False
        self._first: float | None = None  # time of the stage
        self._factors: dict[int, float] = {}

    def restarts(self, time: float, factors: dict[int, float]) -> bool:
        restarts = self._restarts(time, factors)
        if restarts or self._first is None:
            self._first, self._unloaded = time, False
        else:
            self._unloaded |= time < self._time
        self._time, self._step, self._factors = time, abs(time - self._time), factors
        return restarts

    def _restarts(self, time: float, factors: dict[int, float]) -> bool:
        before, earlier = self._time, self._factors
        if time >= before:
            # A pushover's first load factor may well be above the last one of gravity.
            return earlier.items() < factors.items() and time - before > _LEAP * self._step
        # In unloading the patterns stay, and one of them follows the clock.
        follows = factors.keys() == earlier.keys() and any(
            factors[tag] != old and np.isclose(factors[tag] * before, old * time, 1e-6, 0)
            for tag, old in earlier.items()
        )
        return not follows or (time == self._first and not self._unloaded)


def _is_reset(before: float, ahead: Floats) -> bool:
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
