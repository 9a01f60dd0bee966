"""The doubts of another reading of the file, where it gives other results."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from postproc.doubt import Doubt
from postproc.language import joined, tr
from postproc.report.row import CheckResult, utilization_text
from postproc.results.base import Rival

_SAME_SHARE, _SAME = 0.02, 0.005  # utilizations that differ by less than both together


def rival_doubts(
    rival: Rival, rows: Sequence[CheckResult], other_rows: Sequence[CheckResult]
) -> Iterator[Doubt]:
    others = {(row.check, row.target): row.utilization for row in other_rows}
    for row in rows:
        ours, theirs = row.utilization, others.get((row.check, row.target))
        if ours is None or theirs is None:
            continue
        low, high = sorted((ours, theirs)) if rival.either_way else (ours, theirs)
        if high > low * (1 + _SAME_SHARE) + _SAME or low <= 1 < high:
            change = tr(
                "Read the other way, {check} is {theirs} and not {ours}.",
                check=row.check,
                theirs=utilization_text(theirs),
                ours=utilization_text(ours),
            )
            message = joined([rival.doubt.message, change])
            yield replace(rival.doubt, message=message, target=row.target)
