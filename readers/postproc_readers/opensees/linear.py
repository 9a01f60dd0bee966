"""Each of our values is a weighted sum of recorded columns."""

from dataclasses import dataclass, field
from typing import NamedTuple

from postproc_readers.opensees.columns import Column

# Weights by column number; None where a column that it needs was not recorded.
Sum = dict[int, float] | None
ENDS = [(-1.0, 0.0, 0.0), (1.0, 0.0, 0.0)]


class Sampled(NamedTuple):
    """One field on one node or element."""

    places: list[tuple[float, float, float]]  # natural coordinates
    values: list[Sum]  # point by point


@dataclass
class Recorded:
    """The columns of one node or element."""

    responses: set[str] = field(default_factory=set)
    positions: dict[int, float | None] = field(default_factory=dict)  # of beam sections
    moments: dict[int, float | None] = field(default_factory=dict)  # and of those with forces
    inside: dict[int, float] = field(default_factory=dict)  # the stations of loads inside a beam
    _numbers: dict[tuple[str, str | int, int], int] = field(default_factory=dict)

    def add(self, column: Column, number: int) -> None:
        self.responses.add(column.response)
        self._numbers.setdefault((column.response, column.component, column.point), number)
        if column.response == "deformation":
            self.positions.setdefault(column.point, column.position)
        elif column.component == "Mz":
            self.moments.setdefault(column.point, column.position)
        elif column.response == "inside":
            self.inside[column.point] = column.position or 0.0

    def one(self, response: str, component: str | int, point: int = 0) -> Sum:
        number = self._numbers.get((response, component, point))
        return None if number is None else {number: 1.0}


def combined(*terms: tuple[float, Sum]) -> Sum:
    total: dict[int, float] = {}
    for factor, term in terms:
        if factor == 0:
            continue
        if term is None:
            return None
        for number, weight in term.items():
            total[number] = total.get(number, 0.0) + float(factor) * weight
    return total or None
