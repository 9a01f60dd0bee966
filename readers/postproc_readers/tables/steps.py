"""Which rows of a table make up each step, in whatever order they come."""

from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice, pairwise

import numpy as np

from postproc.plugin import Floats, Ints, sheets, tr

Key = tuple[int, int]  # a row of the mesh, and an end
Entry = tuple[str, float, Key, sheets.Row]  # a row, after its stage, its time and its key


@dataclass(slots=True)
class Step:
    stage: str
    time: float
    # For each run of consecutive rows: its line, its offset, its first row's number and its length.
    runs: "array[int]" = field(default_factory=lambda: array("q"))

    @property
    def first(self) -> sheets.Row:
        return sheets.Row([], self.runs[0], self.runs[1])

    def add(self, number: int, row: sheets.Row) -> None:
        if self.runs and self.runs[-2] + self.runs[-1] == number:
            self.runs[-1] += 1
        else:
            self.runs.extend((row.line, row.offset, number, 1))


class RepeatedRow(Exception):
    """Its arguments are the row and its time."""


class OutOfOrder(Exception):
    pass


def steps_in_order(entries: Iterable[Entry]) -> tuple[list[Step], set[Key], set[Key]]:
    """The steps of a table that is sorted by them, and the keys of its last two."""
    steps: list[Step] = []
    stages: set[str] = set()
    before: set[Key] = set()
    keys: set[Key] = set()
    went_back = scattered = False
    for number, (stage, time, key, row) in enumerate(entries):
        if not steps or (stage, time) != (steps[-1].stage, steps[-1].time):
            scattered |= bool(before) and keys.isdisjoint(before)
            same_stage = bool(steps) and stage == steps[-1].stage
            went_back |= same_stage and time < steps[-1].time
            # Going back starts a stage, if stages have no names and every step is in one piece.
            if (went_back and (stage or scattered)) or (stage in stages and not same_stage):
                raise OutOfOrder
            stages.add(stage)
            steps.append(Step(stage, time))
            before, keys = keys, set()
        if key in keys:
            raise RepeatedRow(row, time)
        keys.add(key)
        steps[-1].add(number, row)
    backwards = len(steps) > 2 and all(b.time < a.time for a, b in pairwise(steps))
    if went_back and (backwards or keys.isdisjoint(before)):
        raise OutOfOrder
    return steps, before, keys


def sorted_steps(entries: Iterable[Entry]) -> list[Step]:
    """For rows in any other order, which takes memory for each."""
    stages: dict[str, int] = {}
    keys: dict[Key, int] = {}
    whole, clock = array("q"), array("d")
    for stage, time, key, row in entries:
        numbers = stages.setdefault(stage, len(stages)), keys.setdefault(key, len(keys))
        whole.extend((*numbers, row.line, row.offset))
        clock.append(time)
    (stage_of, key_of, lines, offsets), times = np.reshape(whole, (-1, 4)).T, np.array(clock)
    rank = _restarts(key_of, times) if "" in stages else stage_of
    order = np.lexsort((times, rank))
    starts = np.flatnonzero((np.diff(rank[order]) != 0) | (np.diff(times[order]) != 0)) + 1
    steps, names = [], list(stages)
    for rows in np.split(order, starts):
        firsts = np.unique(key_of[rows], return_index=True)[1]
        for again in np.delete(rows, firsts)[:1]:
            raise RepeatedRow(sheets.Row([], int(lines[again]), int(offsets[again])), times[again])
        runs = np.column_stack([lines[rows], offsets[rows], rows, np.ones_like(rows)])
        name, time = names[stage_of[rows[0]]], float(times[rows[0]])
        steps.append(Step(name, time, array("q", runs.astype(np.int64).tobytes())))
    return steps


def _restarts(keys: Ints, times: Floats) -> Ints:
    """For each row, how often the clock has gone back, if it does so alike for every key."""
    rows = np.split(np.argsort(keys, kind="stable"), np.cumsum(np.bincount(keys))[:-1])
    clock, restarts = times[max(rows, key=len)], np.zeros(len(keys), np.int64)
    back = np.diff(clock) <= 0
    alike = all(np.array_equal(times[own], clock[: len(own)]) for own in rows)
    if alike and not back.all():
        for own in rows:
            restarts[own] = np.append(0, back.cumsum())[: len(own)]
    return restarts


def rows_of(
    sheet: sheets.Sheet, steps: Mapping[int, Step], time_of: Callable[[sheets.Row], float]
) -> Iterator[tuple[int, sheets.Row]]:
    """The steps' rows in file order, each after its step's key."""
    runs = sorted(
        (number, line, offset, count, place)
        for place, step in steps.items()
        for line, offset, number, count in np.reshape(step.runs, (-1, 4)).tolist()
    )
    rows: Iterator[sheets.Row] = iter(())
    following = -1
    for number, line, offset, count, place in runs:
        if number != following:
            rows = sheet.rows(sheets.Row([], line, offset))
        following, found = number + count, list(islice(rows, count))
        if len(found) < count or time_of(found[-1]) != steps[place].time:
            raise sheet.error(
                tr("the file changed while it was read. Run again."), steps[place].first
            )
        yield from ((place, row) for row in found)
