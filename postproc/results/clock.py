"""Notices, from the times alone, a step that was lost whole."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from postproc.array_types import Flags, Floats
from postproc.language import tr
from postproc.results.base import Results

_REACH = 3  # intervals on each side that set the pace
_LONG = 1.6  # times the pace; solvers that adapt their step often grow it by 1.5
_PRELUDE = 3.5  # a stage that opens with steps this much longer opens with its static loads


def skipped_steps(results: Results) -> list[str]:
    """For each stage whose clock is otherwise even, the first place where it skips."""
    gaps = []
    for stage in results.stages:
        own = results.times[stage.steps.start : stage.steps.stop]
        if (np.diff(own) < 0).any():
            continue  # a load factor, and no clock
        times = np.unique(own)
        if skip := _first_skip(times, results.clock_tolerance):
            index, pace = skip
            start, end = times[index : index + 2]
            gaps.append(
                tr(
                    "The times jump from {start:.7g} to {end:.7g} s, where the step is {pace:.4g} "
                    "s. If no step is missing, set uneven_steps = true in [results].",
                    start=start,
                    end=end,
                    pace=pace,
                )
            )
    return gaps


def _first_skip(times: Floats, tolerance: float) -> tuple[int, float] | None:
    intervals = np.diff(times)
    # Three times are too few to show a pace, unless the first of them bears it out.
    if len(times) < 3 or (len(times) == 3 and not _alike(times[0], intervals.min())):
        return None
    around = sliding_window_view(np.pad(intervals, _REACH, "symmetric"), 2 * _REACH + 1)
    pace = np.median(around, axis=1) if len(intervals) > 2 else around.min(axis=1)
    long = intervals > _LONG * pace
    even = _alike(intervals, pace, tolerance)
    if len(intervals) > _REACH:  # one that keeps growing or shrinking is its own median
        even &= _alike(around, pace[:, None], tolerance).sum(axis=1) > 1
    if even[~long].mean() < 0.75:
        return None  # the solver chose each step
    prelude = np.logical_and.accumulate(intervals > _PRELUDE * pace)
    # One long step alone is a prelude only if the clock took as long to reach its start.
    prelude &= _alike(np.array([times[0], intervals[1]]), intervals[0]).any()
    suspects = np.flatnonzero(long & ~prelude)
    # Each pair of lengths is weighed once, however often it comes.
    pairs = np.log([intervals[suspects], pace[suspects]]).round(2)
    for index in suspects[np.sort(np.unique(pairs, axis=1, return_index=True)[1])]:
        # One full step between steps that were cut back is no skip.
        full = _alike(intervals, intervals[index])
        is_usual = full.sum() > _alike(intervals, pace[index]).sum()
        if not (is_usual and full[:index].any() and full[index + 1 :].any()):
            return int(index), float(pace[index])
    return None


def _alike(intervals: Floats, pace: Floats, tolerance: float = 0.1) -> Flags:
    """Loosely, as times are often printed with few digits."""
    return np.asarray(np.abs(intervals - pace) <= tolerance * pace)
