"""Aligns the rows of several files by time, within each stage."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from postproc.plugin import Floats, Ints
from postproc_readers.opensees_shared.clock import stage_starts

# A time, to the six digits that recorders print by default, and which repeat of it this is.
_Instant = tuple[float, int]


def align(clocks: Sequence[Floats], leading: Sequence[bool]) -> tuple[list[Floats], list[Ints]]:
    """The times of each stage, and each file's row at each step, or -1.

    The steps are all those that any leading file has.
    """
    files = [_stages(clock) for clock in clocks]
    leaders = [stages for stages, leads in zip(files, leading, strict=True) if leads]
    longest = max(leaders, key=lambda stages: (len(stages), sum(map(len, stages))))
    firsts = [_first_stage(stages, longest) for stages in files]
    merged: list[dict[_Instant, float]] = [{} for _ in longest]
    for stages, first, clock, leads in zip(files, firsts, clocks, leading, strict=True):
        for times, stage in zip(merged[first:], stages if leads else [], strict=False):
            for instant, row in stage.items():
                times.setdefault(instant, float(clock[row]))
    # A load factor that rises and falls is in no order but that of the longest file.
    steps = [
        sorted(times) if list(order) == sorted(order) else list(order | times)
        for times, order in zip(merged, longest, strict=True)
    ]
    rows = []
    for stages, first in zip(files, firsts, strict=True):
        placed: list[dict[_Instant, int]] = [{}] * first + stages + [{}] * len(steps)
        rows.append(np.array([placed[n].get(i, -1) for n, at in enumerate(steps) for i in at]))
    return [np.array([t[i] for i in at]) for t, at in zip(merged, steps, strict=True)], rows


def _stages(clock: Floats) -> list[dict[_Instant, int]]:
    stages = []
    for rows in np.split(np.arange(len(clock)), stage_starts(clock)):
        seen: Counter[float] = Counter()
        stage = {}
        for row in rows.tolist():
            time = float(f"{clock[row]:.6g}")
            stage[time, seen[time]] = row
            seen[time] += 1
        stages.append(stage)
    return stages


def _first_stage(stages: list[dict[_Instant, int]], longest: list[dict[_Instant, int]]) -> int:
    """A recorder may have been added after gravity, or cut off before the last stage."""

    def likeness(first: int) -> tuple[int, int, int]:
        pairs = list(zip(stages, longest[first:], strict=False))
        in_step = sum(a == b for own, other in pairs for a, b in zip(own, other, strict=False))
        in_common = sum(len(own.keys() & other.keys()) for own, other in pairs)
        return in_common, in_step, first

    return max(range(max(len(longest) - len(stages), 0) + 1), key=likeness)
