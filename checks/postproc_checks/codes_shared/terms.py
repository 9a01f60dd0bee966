"""A task whose code gives named terms over arrays. Those of the worst place are its account."""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from postproc.plugin import (
    UTILIZATION,
    Block,
    Doubt,
    Flags,
    Floats,
    Member,
    Outcome,
    Task,
    Values,
    Working,
    tr,
)
from postproc_checks.common.zoned import in_its_zone
from postproc_checks.mechanics.layers import Face

Terms = dict[str, Values]  # with a "demand" and a "capacity", in the task's unit
_NAMES = {
    "main": tr("main"),
    "lateral": tr("lateral"),
    "along": tr("that of the bars of `section`"),
    "across": tr("that of the bars of `cross_section`"),
}


class Term(NamedTuple):
    """A line of a calculation, whose value is the term `key`."""

    key: str
    label: str
    symbol: str
    unit: str = ""
    formula: str = ""
    clause: str = ""


Lines = Callable[[Mapping[str, float]], Iterable[Term]]  # the demand and the capacity among them


class Reading(NamedTuple):
    """A block's terms at some places, as (steps, ...)."""

    planes: Mapping[str, Terms]  # whose utilizations combine as a vector's parts
    on_cells: Callable[[Floats], Floats]
    cell_of: Callable[[tuple[int, ...]], int]  # the mesh row of a place
    part: Member | None = None


class _Worst(NamedTuple):
    rank: tuple[float, int]
    planes: dict[str, dict[str, float]]
    cell: int
    part: Member | None


def by_face(terms_of: Callable[[Face], Terms], sagging: Flags) -> Terms:
    """With the bottom in tension where `sagging`, and else the top."""
    top, bottom = terms_of("top"), terms_of("bottom")
    return {key: np.where(sagging, bottom[key], top[key]) for key in top}


def utilization(terms: Mapping[str, Values]) -> Floats:
    """No demand passes even no capacity."""
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.divide(terms["demand"], terms["capacity"])
    return np.where(np.equal(terms["demand"], 0) & np.equal(terms["capacity"], 0), 0.0, ratio)


class TermsTask(Task):
    lines: Lines
    way_label = tr("Plane")
    notes: Sequence[str] = ()
    breach: str | None = None  # why the formula does not cover its target
    _worst: _Worst | None = None

    @abstractmethod
    def read(self, block: Block) -> Iterator[Reading]: ...

    def doubts(self, record_is_sound: bool) -> list[Doubt]:
        return []

    def evaluate(self, block: Block) -> Floats:
        if self.breach:
            return np.zeros((len(block.steps), len(self.cells)))
        with np.errstate(divide="ignore", invalid="ignore"):
            return reduce(np.fmax, (self._assess(block, one) for one in self.read(block)))

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        if self._worst is None:
            notes = [self.breach] if self.breach else []
            return Outcome(None, None, self.clause, None, {}, math.nan, not notes, notes)
        _, planes, cell, part = self._worst
        usages = {name: float(utilization(terms)) for name, terms in planes.items()}
        leading, *others = sorted(planes, key=lambda name: -usages[name])
        others = [name for name in others if usages[name] > 0]
        working = Working()
        for symbol, name in (("U2", others[0]), ("U1", leading)) if others else [("U", leading)]:
            if len(planes) > 1 or name != "main":
                working.given(self.way_label, "", _NAMES[name])
            self._work(working, planes[name], symbol)
        total = math.hypot(usages[leading], *(usages[name] for name in others))
        if others and math.isfinite(total):
            working.step(UTILIZATION, "U", "√({U1}^2 + {U2}^2)", total)
        elif others:
            working.given(UTILIZATION, "U", total)
        terms = planes[leading]
        # As in the manual's shear, the other plane lowers the capacity.
        capacity = terms["demand"] / total if others else terms["capacity"]
        details = {**terms, "plane": leading, "other_plane": planes[others[0]] if others else None}
        outcome = Outcome(terms["demand"], capacity, self.clause, cell, details, working=working)
        outcome = replace(outcome, notes=self.notes, doubts=self.doubts(record_is_sound))
        return in_its_zone(outcome, part) if part else outcome

    def _work(self, working: Working, terms: Mapping[str, float], symbol: str) -> None:
        lines = {line.key: line for line in self.lines(terms)}
        for key, label, own, unit, formula, clause in lines.values():
            if formula:
                working.step(label, own, formula, terms[key], unit, clause)
            else:
                working.given(label, own, terms[key], unit, clause)
        label = UTILIZATION if symbol == "U" else tr("Utilization in this plane")
        if terms["capacity"] > 0:
            ratio = "{" + lines["demand"].symbol + "} / {" + lines["capacity"].symbol + "}"
            working.step(label, symbol, ratio, utilization(terms))
        else:
            working.given(label, symbol, utilization(terms))

    def _assess(self, block: Block, reading: Reading) -> Floats:
        total = reduce(np.hypot, map(utilization, reading.planes.values()))
        known = np.where(np.isnan(total), -1.0, total)
        place = tuple(int(k) for k in np.unravel_index(known.argmax(), known.shape))
        # Of equal steps the first governs, as it does in the engine.
        rank = float(known[place]), -block.steps[place[0]]
        if rank[0] >= 0 and (self._worst is None or rank > self._worst.rank):
            planes = {
                name: {k: float(np.broadcast_to(v, total.shape)[place]) for k, v in terms.items()}
                for name, terms in reading.planes.items()
            }
            self._worst = _Worst(rank, planes, reading.cell_of(place[1:]), reading.part)
        return reading.on_cells(total)
