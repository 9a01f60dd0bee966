"""How a result was reached, as data that a page or a workbook can lay out."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any, Literal, TypeVar

from postproc.array_types import Floats, Values
from postproc.language import tr

UTILIZATION = tr("Utilization")

Item = TypeVar("Item")


class Later(Sequence[Item]):
    """Lines or figures that are made when they are first looked at. A verdict needs none."""

    def __init__(self, make: Callable[[], Iterable[Item]]) -> None:
        self._make = make

    @cached_property
    def _items(self) -> tuple[Item, ...]:
        return tuple(self._make())

    def __getitem__(self, index: Any) -> Any:
        return self._items[index]

    def __iter__(self) -> Iterator[Item]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (self._items,)


@dataclass(frozen=True)
class Line:
    """One line of a calculation. Without a formula, its value is given."""

    label: str
    symbol: str
    value: float | str
    unit: str = ""
    formula: str = ""
    substituted: str = ""
    clause: str = ""
    template: str = field(default="", repr=False, compare=False)  # as `Working.step` took it


class Working(list[Line]):
    """A calculation that can be repeated by hand."""

    def given(
        self, label: str, symbol: str, value: Values | str, unit: str = "", clause: str = ""
    ) -> None:
        shown = value if isinstance(value, str) else float(value)
        self.append(Line(label, symbol, shown, unit, clause=clause))

    def step(
        self, label: str, symbol: str, formula: str, value: Values, unit: str = "", clause: str = ""
    ) -> None:
        """`formula` names earlier lines in braces, like "min((1000/{d})^(1/4), 1.5)".

        It is arithmetic in × / ^ and common functions, with its unit conversions written out.
        `value` is what the check itself computed; the tests work the formula out and compare.
        """
        known, (plain, pieces) = {line.symbol: line.value for line in self}, _parsed(formula)
        texts = list(pieces)
        for place in range(1, len(texts), 2):
            text = number_text(known[texts[place]])
            texts[place] = f"({text})" if text.startswith("-") else text
        substituted = "".join(texts)
        self.append(Line(label, symbol, float(value), unit, plain, substituted, clause, formula))


@lru_cache(1024)
def _parsed(formula: str) -> tuple[str, tuple[str, ...]]:
    """Without its braces; and in pieces, of which every second is a symbol."""
    return formula.replace("{", "").replace("}", ""), tuple(re.split(r"\{([^{}]+)\}", formula))


def number_text(value: float | str) -> str:
    """Five significant digits, with no exponent in the range that engineers write out."""
    if isinstance(value, str):
        return value
    if not math.isfinite(value):
        return "-" if math.isnan(value) else "∞" if value > 0 else "-∞"
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e9 else f"{value + 0.0:.5g}"


@dataclass(frozen=True)
class Series:
    label: str
    x: Floats
    y: Floats
    style: Literal["line", "area", "points", "limit"] = "line"


@dataclass(frozen=True)
class Mark:
    """An upright line across a figure."""

    x: float
    style: Literal["face", "cut", "section", "governing"]
    label: str = ""


@dataclass(frozen=True)
class Figure:
    title: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    marks: tuple[Mark, ...] = ()
    log_y: bool = False
