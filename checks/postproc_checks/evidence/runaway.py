"""A record that ends while its response is running away has not shown stability (6.2.3(1))."""

from collections.abc import Iterator, Sequence

import numpy as np

from postproc.plugin import CheckResult, Doubt, Examiner, Floats, Inquiry, tr, wording

_LEAST_STEPS = 4  # in the last rise
_BEYOND, _FASTER = 1.2, 1.5  # than the peak before that rise, and than its mean pace
_TELLING = 0.05  # a utilization


class Runaway(Examiner):
    """A pushover under rising load ends the same way, so only a record that swung is doubted."""

    def __init__(self, inquiry: Inquiry) -> None:
        self._inquiry = inquiry

    def doubts(self, rows: Sequence[CheckResult]) -> Iterator[Doubt]:
        for row, message, swung in self._found(rows):
            if swung:
                yield Doubt("runaway", message, row.target)

    def warnings(self, rows: Sequence[CheckResult]) -> list[str]:
        return [message for _, message, swung in self._found(rows) if not swung][:1]

    def _found(self, rows: Sequence[CheckResult]) -> Iterator[tuple[CheckResult, str, bool]]:
        if self._inquiry.growing:
            return
        steps = self._inquiry.stages[-1].steps
        # Strain gathers pace in any hinge, even under a steady push.
        check = "drift" if self._inquiry.runs("drift") else "strain"
        for row in rows:
            if row.check == check and row.step == steps[-1]:
                history = row.history[steps.start :]
                first = _start_of_runaway(history, self._inquiry.times[steps.start :])
                if first is not None:
                    message = tr(
                        "The record ends while the {check} of {target} is at its peak and "
                        "gathering pace: from {start:.3g} to {end:.3g} in the last {count} steps. "
                        "The response must be stable (6.2.3(1)). Unless this is a pushover, run "
                        "the analysis on.",
                        check=wording.check_of(row),
                        target=row.target,
                        start=history[first],
                        end=history[-1],
                        count=len(history) - 1 - first,
                    )
                    yield row, message, check == "drift" and _swings(history[: first + 1])


def _start_of_runaway(history: Floats, times: Floats) -> int | None:
    rising = (np.diff(history) > 0) & (np.diff(times) > 0)
    count = int(np.logical_and.accumulate(rising[::-1]).sum())
    first = len(history) - 1 - count
    earlier = np.fmax.reduce(history[: first + 1])
    if count < _LEAST_STEPS or history[-1] < max(_TELLING, _BEYOND * earlier):
        return None
    last_pace = (history[-1] - history[-2]) / (times[-1] - times[-2])
    mean_pace = (history[-1] - history[first]) / (times[-1] - times[first])
    return first if last_pace > _FASTER * mean_pace else None


def _swings(history: Floats) -> bool:
    """Whether it has peaked more than once."""
    slopes = np.sign(np.diff(history[~np.isnan(history)]))
    return int((np.diff(slopes[slopes != 0]) < 0).sum()) > 1
