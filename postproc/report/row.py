"""The result of one check on one target."""

import json
import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pydantic_core
from numpy.typing import NDArray

from postproc.array_types import Floats, Ints
from postproc.errors import BadValue
from postproc.report.remedy import Remedy
from postproc.report.timing import Exceedance, Instant
from postproc.report.working import Figure, Line

Status = Literal["pass", "fail", "out_of_range", "missing_data"]

_JSON_KEYS = (
    *("check", "target", "status", "utilization", "time", "element", "demand", "capacity"),
    *("unit", "clause", "step", "stage", "complete", "notes", "details"),
)
_PLAIN = (str, int, bool, type(None))
_IF_THERE = ("run", "remedy", "exceeded", "damage", "mean_utilization", "worst_utilization")


@dataclass(frozen=True, eq=False)
class CheckResult:
    """One check on one target, at its worst step. docs/reference/python.md has the attributes."""

    check: str
    title: str  # the check's name for readers
    target: str
    status: Status
    utilization: float | None
    time: float | None
    element: int | None
    demand: float | None
    capacity: float | None
    unit: str
    clause: str
    step: int | None
    stage: str | None
    notes: tuple[str, ...]
    complete: bool  # false where data were missing or a formula was out of range, even on a fail
    details: Mapping[str, Any] = field(repr=False)
    working: tuple[Line, ...] = field(repr=False)
    figures: tuple[Figure, ...] = field(repr=False)
    # NaN marks what was not checked.
    elements: Ints = field(repr=False)
    element_peaks: Floats = field(repr=False)
    # Histories stay in a temporary file until they are asked for, so that memory stays flat.
    _read_history: Callable[[], Floats] | None = field(repr=False)
    _read_steps: Callable[[range], Floats] | None = field(repr=False)

    run: str | None = None  # in a study, the run that this row is from
    mean_utilization: float | None = field(default=None, repr=False)  # over a study's runs
    worst_utilization: float | None = field(default=None, repr=False)  # where that mean decides
    remedy: Remedy | None = field(default=None, repr=False)
    exceeded: Exceedance | None = field(default=None, repr=False)
    # On a member's row of strain. None where that kind never came.
    damage: Mapping[str, Instant | None] | None = field(default=None, repr=False)

    @property
    def severity(self) -> tuple[bool, bool, float]:
        """Sorts failures last, then what is not known to pass, each by utilization."""
        return self.status == "fail", self.status != "pass", self.utilization or 0.0

    @property
    def history(self) -> Floats:
        """Utilization at each step; empty in a study."""
        return np.empty(0) if self._read_history is None else self._read_history().ravel()

    def element_history(self, start: int = 0, stop: int | None = None) -> Floats:
        """Utilization as (steps, elements), from step `start` up to but not including `stop`."""
        if self._read_steps is None:
            raise BadValue("Histories per element were not kept. Check with keep_history=True.")
        return self._read_steps(self._steps[start:stop])

    @cached_property
    def _steps(self) -> range:
        return range(len(self.history))

    def to_dict(self) -> dict[str, Any]:
        keys = (*_JSON_KEYS, *(key for key in _IF_THERE if getattr(self, key) is not None))
        return {key: jsonable(getattr(self, key)) for key in keys}


class _AsTuple:
    """A field that may be given as any sequence, and is not looked into until it is read."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __set__(self, row: CheckResult, items: Iterable[object]) -> None:
        vars(row)[self._name] = items

    def __get__(self, row: CheckResult | None, _: type) -> object:
        if row is None:
            return self
        vars(row)[self._name] = items = tuple(vars(row)[self._name])
        return items


for _name in ("working", "figures"):
    setattr(CheckResult, _name, _AsTuple(_name))


def highest(rows: Iterable[CheckResult]) -> CheckResult | None:
    """The row with the highest known utilization."""
    known = [row for row in rows if row.utilization is not None]
    return max(known, key=lambda row: row.utilization or 0.0, default=None)


def jsonable(value: Any) -> Any:
    """Plain Python values, with null for NaN and infinity, which JSON lacks."""
    if type(value) is float:  # as nearly all are
        return value if math.isfinite(value) else None
    if type(value) in _PLAIN:
        return value
    if type(value) is dict:
        return {
            key: item if type(item) is float and item - item == 0 else jsonable(item)
            for key, item in value.items()
        }
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Remedy):
        value = value.to_dict()
    if isinstance(value, Instant | Exceedance):
        value = vars(value)
    if isinstance(value, Mapping):
        return jsonable(dict(value))
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def json_text(plain: object, only_ascii: bool = False) -> str:
    """Indented. Python's own writer takes longer over a large report than its checks do."""
    try:
        text = pydantic_core.to_json(plain, indent=2, inf_nan_mode="null").decode()
    except ValueError:  # a file's name that is no Unicode
        return json.dumps(plain, indent=2, allow_nan=False)
    if only_ascii and not text.isascii():
        return re.sub(r"[^\x00-\x7f]+", lambda found: json.dumps(found[0])[1:-1], text)
    return text


def in_single(utilization: NDArray[Any]) -> NDArray[np.float32]:
    """Single precision, in which a failure by a hair is still above 1."""
    if utilization.dtype == np.float32:
        return utilization
    with np.errstate(over="ignore"):
        single = utilization.astype(np.float32)
    if (at_one := single == 1).any():
        single[at_one & (utilization > 1)] = np.nextafter(np.float32(1), np.float32(2))
    return single


def utilization_text(utilization: float | None) -> str:
    """Rounded up, so that a printed 1.000 always passes."""
    if utilization is None:
        return "-"
    if utilization >= 1e6:
        return "inf" if math.isinf(utilization) else f"{utilization:.1e}"
    thousandths = math.ceil(round(utilization * 1000, 6))
    return f"{max(thousandths, 1001 if utilization > 1 else 0) / 1000:.3f}"
