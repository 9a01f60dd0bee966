"""Which steps a run checks."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from postproc.array_types import Flags, Floats
from postproc.case.schema import Selection
from postproc.errors import CaseError, unknown
from postproc.language import reworded, tr
from postproc.results.base import Results

# Clocks are often single precision or sums of steps, so 2.52 may be stored as 2.5199999.
_CLOCK_NOISE = 2e-7
_STATIC_STEP = 1.6  # times the usual step, at least


@dataclass(frozen=True)
class SelectedSteps:
    chosen: Flags
    shortfalls: list[str]  # parts of the window that the record does not reach

    def runs(self) -> list[tuple[range, bool]]:
        """The record cut into runs of steps that are all selected or all not."""
        bounds = [0, *(np.flatnonzero(np.diff(self.chosen)) + 1).tolist(), len(self.chosen)]
        return [
            (range(first, stop), bool(self.chosen[first]))
            for first, stop in pairwise(bounds)
            if stop
        ]


def select_steps(selection: Selection, results: Results) -> SelectedSteps:
    if not len(results.times):
        return SelectedSteps(np.zeros(0, bool), [])
    chosen = _in_stages(selection.stages, results)
    begins, ends = selection.window or (None, None)
    times = results.times[chosen]
    span = tr("{first:.7g} to {last:.7g} s", first=times.min(), last=times.max())
    if begins is not None:
        chosen &= results.times >= begins - _CLOCK_NOISE * abs(begins)
    if ends is not None:
        chosen &= results.times <= ends + _CLOCK_NOISE * abs(ends)
    if not chosen.any():
        raise CaseError(
            "select.window",
            "no step lies in this window. Choose one within the record, {span}.",
            span=span,
        )
    # Many solvers store nothing at time zero, so a window may begin one step early.
    step = _usual_step(times)
    shortfalls = []
    if begins is not None and begins < times.min() - 1.5 * step:
        shortfalls.append(tr("The window begins at {time:g} s, before the record", time=begins))
    if ends is not None and ends > times.max() + 0.5 * step + _CLOCK_NOISE * abs(ends):
        shortfalls.append(tr("The window ends at {time:g} s, after the record", time=ends))
    return SelectedSteps(chosen, [reworded(text, f"{text} ({span}).") for text in shortfalls])


def short_of(duration: float | None, results: Results) -> list[str]:
    """Say if the last stage is shorter than expected, as when an analysis diverged."""
    if duration is None:
        return []
    times = results.times[results.stages[-1].steps.start :]
    step = _usual_step(times)
    from_zero = abs(times[0]) <= 1.5 * max(step, _usual_step(times[:2]))
    lasted = times[-1] - (0.0 if from_zero else times[0] - step)
    slack = 0.99 * step + _CLOCK_NOISE * duration
    if lasted < duration - slack:
        return [
            tr(
                "The record lasts {lasted:.7g} s of the {duration:g} s in results.duration. The "
                "analysis may have diverged.",
                lasted=lasted,
                duration=duration,
            )
        ]
    # Static steps on the same clock are longer. A `duration` that counts them fits the whole.
    static = int(np.logical_and.accumulate(np.diff(times) > _STATIC_STEP * step).sum())
    shaken = times[-1] - times[static]
    if static and shaken + slack < duration < lasted - slack:
        return [
            tr(
                "After its long first steps, which end at {start:.7g} s, the record lasts "
                "{shaken:.7g} s of the {duration:g} s in results.duration. The analysis may have "
                'diverged; if it did not, give duration = "{lasted:.7g} s".',
                start=times[static],
                shaken=shaken,
                duration=duration,
                lasted=lasted,
            )
        ]
    return []


def _in_stages(names: tuple[str, ...] | None, results: Results) -> Flags:
    known = [stage.name for stage in results.stages]
    for name in names or ():
        if name not in known:
            raise CaseError("select.stages", unknown("stage", name, known))
    chosen = np.full(len(results.times), names is None)
    for stage in results.stages:
        chosen[stage.steps.start : stage.steps.stop] |= stage.name in (names or ())
    return chosen


def _usual_step(times: Floats) -> float:
    return float(np.median(np.abs(np.diff(times)))) if len(times) > 1 else 0.0
