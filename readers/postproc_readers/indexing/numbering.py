"""From a solver's node or element numbers, and its names, to rows."""

from collections.abc import Iterable
from itertools import groupby

import numpy as np

from postproc.plugin import BadValue, Flags, Ints, Stage


def require_distinct(noun: str, numbers: Ints) -> None:
    """Of two rows with one number, the one that was dropped might be the one that fails."""
    ordered = np.sort(numbers, kind="stable")
    if len(repeated := ordered[1:][ordered[1:] == ordered[:-1]]):
        raise BadValue("{noun} {number} is listed twice", noun=noun, number=repeated[0])


class Numbering:
    def __init__(self, noun: str, numbers: Ints) -> None:
        self._noun = noun
        self._order = np.argsort(numbers)
        self._sorted = numbers[self._order]
        require_distinct(noun, self._sorted)

    def find(self, numbers: Ints) -> tuple[Ints, Flags]:
        """The row of each number, and whether it has one."""
        if not len(self._sorted):
            return np.zeros(numbers.shape, np.int64), np.zeros(numbers.shape, bool)
        places = np.minimum(np.searchsorted(self._sorted, numbers), len(self._sorted) - 1)
        return self._order[places], self._sorted[places] == numbers

    def rows(self, numbers: Ints) -> Ints:
        rows, found = self.find(numbers)
        if not found.all():
            raise BadValue(
                "{noun} {number} is used but not defined",
                noun=self._noun,
                number=numbers[~found][0],
            )
        return rows


def groups_of(names_by_row: Iterable[Iterable[str]]) -> dict[str, Ints]:
    groups: dict[str, list[int]] = {}
    for row, names in enumerate(names_by_row):
        for name in dict.fromkeys(names):
            groups.setdefault(name, []).append(row)
    return {name: np.array(rows, np.int64) for name, rows in groups.items()}


def stages_of(name_by_step: Iterable[object]) -> list[Stage]:
    stages: list[Stage] = []
    for name, run in groupby(name_by_step):
        first = stages[-1].steps.stop if stages else 0
        stages.append(Stage(str(name), range(first, first + len(list(run)))))
    return stages
