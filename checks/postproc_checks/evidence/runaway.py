"""A record that ends while its response is running away has not shown stability (6.2.3(1))."""

from collections.abc import Iterator, Sequence

import numpy as np

from postproc.plugin import (
    Block,
    CheckResult,
    Doubt,
    Examiner,
    Floats,
    Inquiry,
    Member,
    tr,
    wording,
)

_LEAST_STEPS = 4  # in the last rise
_BEYOND, _FASTER = 1.2, 1.5  # than the peak before that rise, and than its mean pace
_TELLING = 0.05  # a utilization
_USUAL_LIMIT = 0.01  # of a drift angle
_ROUNDING = 1e-6  # of the last value: under gravity alone, a sway flickers about zero


def runaway_examiners(inquiry: Inquiry) -> Iterator[Examiner]:
    yield _Rows(inquiry)
    if inquiry.runs("strain", "rotation") and not inquiry.runs("drift"):
        upright = (m for m in inquiry.members if np.abs(m.axis.direction[1:]).max() > 0.9)
        yield from (_Leaning(member, inquiry) for member in upright)


class _Rows(Examiner):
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
                    message = _message(wording.check_of(row), row.target, history[first:])
                    yield row, message, check == "drift" and _swings(history, first)


class _Leaning(Examiner):
    """The drift of a member that is in no storey, such as a pier."""

    def __init__(self, member: Member, inquiry: Inquiry) -> None:
        self.target, self._member, self._inquiry = member.name, member, inquiry
        self.record_needs = inquiry.needs(member, "displacements")
        self._angles = [np.empty(0)]

    def observe(self, block: Block) -> None:
        moves, axis = self._member.end_displacements(block), self._member.axis
        aside = (moves[:, 1] - moves[:, 0]) @ np.array([axis.towards_top, axis.across]).T
        self._angles.append(np.hypot(*aside.T) / axis.length)

    def doubts(self, rows: Sequence[CheckResult]) -> Iterator[Doubt]:
        if self._inquiry.growing:
            return
        begins = self._inquiry.stages[-1].steps.start
        angles, times = np.concatenate(self._angles)[begins:], self._inquiry.times[begins:]
        if len(angles) == len(times):
            first = _start_of_runaway(angles / _USUAL_LIMIT, times)
            if first is not None and _swings(angles, first):
                yield Doubt("runaway", _message(tr("sway"), self._member.name, angles[first:]))


def _message(check: str, target: str, rise: Floats) -> str:
    return tr(
        "The record ends while the {check} of {target} is at its peak and gathering pace: from "
        "{start:.3g} to {end:.3g} in the last {count} steps. The response must be stable "
        "(6.2.3(1)). Unless this is a pushover, run the analysis on.",
        check=check,
        target=target,
        start=rise[0],
        end=rise[-1],
        count=len(rise) - 1,
    )


def _start_of_runaway(history: Floats, times: Floats) -> int | None:
    if (np.diff(times) < 0).any():  # a load factor, which tells no pace
        return None
    rising = (np.diff(history) > 0) & (np.diff(times) > 0)
    count = int(np.logical_and.accumulate(rising[::-1]).sum())
    first = len(history) - 1 - count
    earlier = np.fmax.reduce(history[: first + 1])
    if count < _LEAST_STEPS or history[-1] < max(_TELLING, _BEYOND * earlier):
        return None
    last_pace = (history[-1] - history[-2]) / (times[-1] - times[-2])
    mean_pace = (history[-1] - history[first]) / (times[-1] - times[first])
    return first if last_pace > _FASTER * mean_pace else None


def _swings(history: Floats, until: int) -> bool:
    """Whether it has peaked more than once before that step."""
    before = np.maximum(history[: until + 1], _ROUNDING * history[-1])
    slopes = np.sign(np.diff(before[~np.isnan(before)]))
    return int((np.diff(slopes[slopes != 0]) < 0).sum()) > 1
