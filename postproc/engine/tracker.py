"""Follows one task through the record."""

import math
from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from postproc.array_types import Floats, Ints
from postproc.doubt import Doubt
from postproc.engine.audit import Audit, AuditedObserver
from postproc.engine.highest import keep_highest
from postproc.engine.ledger import Ledger
from postproc.engine.rows import judged
from postproc.engine.task import Outcome, Task, call
from postproc.errors import counted
from postproc.lanes import Tally, pooled
from postproc.language import tr
from postproc.report.row import CheckResult, in_single
from postproc.report.spool import Spool, append_in_turn
from postproc.report.timing import DAMAGE, Exceedance, Instant
from postproc.results.base import Results
from postproc.results.block import Block, rows_by_field
from postproc.structure.member import Member
from postproc.structure.model import Structure

# As `keep_history`: only in the precision that the report's files have.
FOR_FILES = "for files"
_MANY = 1000  # elements


class Tracker:
    def __init__(
        self, task: Task, truly_zero: Collection[str], spool: Spool, keep_history: object
    ) -> None:
        self.task = task
        self.observer = AuditedObserver(task, truly_zero)
        self._audit = Audit(task.needs, truly_zero)
        # The files hold single precision, and with no scale to come nothing more is lost.
        self._single = (
            keep_history == FOR_FILES and len(task.cells) > _MANY and task.highest_scale == 1
        )
        precision = np.float32 if self._single else np.float64
        self._track = spool.new_track(len(task.cells), precision) if keep_history else None
        self._by_step = spool.new_track(1)
        self._peaks = Tally(np.full(len(task.cells), np.nan))
        self._blank_steps = 0
        self._peak = -math.inf
        self._worst: Block | None = None
        self._kept_rows: dict[str, Ints] | None = None

    def likeness(self, member: Member | None) -> Hashable:
        """Those with the same one can be fed together. `member` is its target, if that is one."""
        task = self.task
        if task.likeness is None:
            return self
        return member and member.likeness, type(task), task.likeness

    def feed(self, block: Block, selected: bool, others: Sequence["Tracker"] = ()) -> None:
        self.observer.feed(block, [one.observer for one in others])
        if not selected:
            return
        alike, steps = [self, *others], block.steps
        for one in alike:
            one._audit.watch(block)
        utilization = call(self.task.evaluate, block, [one.task for one in others])
        by_step = keep_highest(utilization, pooled([one._peaks for one in alike]))
        append_in_turn([one._by_step for one in alike], steps, by_step)
        if self._track is not None:
            kept = in_single(utilization) if self._single else utilization
            append_in_turn([one._track for one in alike if one._track], steps, kept)
        blanks = np.isnan(by_step := by_step.reshape(len(alike), -1))
        by_step = np.where(blanks, -np.inf, by_step)
        found = by_step.max(axis=1), by_step.argmax(axis=1), blanks.sum(axis=1)
        for one, peak, step, blank in zip(alike, *(a.tolist() for a in found), strict=True):
            one._blank_steps += blank
            # Strictly greater: of equal steps the first governs, whatever the block size.
            if peak > one._peak:
                one._peak, one._worst = peak, block.rows_at(step, one._rows(block))

    def _rows(self, block: Block) -> dict[str, Ints]:
        """Those that its worst step keeps."""
        if self._kept_rows is None:
            observed = [need for need in self.task.record_needs if block.has([need])]
            self._kept_rows = rows_by_field([*self.task.needs, *observed])
        return self._kept_rows

    @property
    def is_near_its_limit(self) -> bool:
        """Whether the steps so far would fail at some scale that the task may yet find."""
        return self._peak > 0 and not self._peak * self.task.highest_scale <= 1

    def fails(self, sound: bool) -> bool:
        if self._worst is None or not self.is_near_its_limit:
            return False
        outcome = self.task.conclude(self._worst, sound)
        return bool(judged(self._peak * outcome.scale, outcome, (), False)["status"] == "fail")

    def _reader(self, scale: float) -> Callable[[range], Floats] | None:
        if self._track is None:
            return None
        return self._track.as_stored if scale == 1 else partial(self._track.read, scale=scale)

    def cells_of_zeros(self, structure: Structure) -> Ints:
        return self._audit.cells_of_zeros(structure)

    def result(
        self, results: Results, structure: Structure, ledger: Ledger, sound: bool, cut_off: bool
    ) -> CheckResult:
        task, step = self.task, None if self._worst is None else self._worst.steps.start
        outcome = Outcome(None, None, task.clause, None, {}, scale=math.nan)
        if self._worst is not None:
            outcome = task.conclude(replace(self._worst, memory={}), sound)
        scale = outcome.scale if outcome.in_range else math.nan
        doubts = self._audit.doubts(structure, results.times)
        if self._blank_steps and not self._audit.steps_with_gaps:
            steps = counted(self._blank_steps, "step")
            message = tr("No result could be computed at {steps}.", steps=steps)
            doubts.append(Doubt("missing_values", message))
        doubts = ledger.enter([*doubts, *outcome.doubts], task.target, of_row=True)
        steps_missing = cut_off or any(doubt.code == "missing_values" for doubt in doubts)
        numbers = structure.mesh.element_ids
        history = partial(self._by_step.read, range(len(results.times)), scale)
        clock, firsts = (results.times, results.stages), outcome.damage
        return CheckResult(
            check=task.check,
            title=task.title or task.check,
            target=task.target,
            unit=task.unit,
            time=None if step is None else float(results.times[step]),
            step=step,
            stage=next((stage.name for stage in results.stages if step in stage.steps), None),
            element=None if outcome.cell is None else int(numbers[outcome.cell]),
            elements=numbers[task.cells],
            element_peaks=self._peaks.values * scale,
            _read_history=history,
            _read_steps=self._reader(scale),
            exceeded=Exceedance.of(history().ravel(), *clock) if self._peak * scale > 1 else None,
            damage=None
            if firsts is None
            else {
                kind: Instant.of(firsts[kind], *clock) if kind in firsts else None
                for kind in DAMAGE
            },
            **judged(self._peak * scale, outcome, doubts, steps_missing),
        )
