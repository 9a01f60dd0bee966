"""From a solver's node or element numbers to rows."""

import numpy as np

from postproc.plugin import Flags, Ints, tr


def require_distinct(noun: str, numbers: Ints) -> None:
    """Of two rows with one number, the one that was dropped might be the one that fails."""
    ordered = np.sort(numbers, kind="stable")
    if len(repeated := ordered[1:][ordered[1:] == ordered[:-1]]):
        raise ValueError(tr("{noun} {repeated} is listed twice", noun=noun, repeated=repeated[0]))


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
            raise ValueError(
                tr(
                    "{noun} {numbers} is used but not defined",
                    noun=self._noun,
                    numbers=numbers[~found][0],
                )
            )
        return rows
