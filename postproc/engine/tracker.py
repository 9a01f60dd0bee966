"""Follows one task through the record, and turns what it found into a row of the report."""

import math
from collections.abc import Collection
from functools import partial

import numpy as np

from postproc.array_types import Floats
from postproc.engine.audit import Audit
from postproc.engine.task import Outcome, Task
from postproc.errors import counted
from postproc.report.row import CheckResult, Status, utilization_text
from postproc.report.spool import Spool
from postproc.results.base import Results
from postproc.results.block import Block
from postproc.structure.model import Structure


class Tracker:
    def __init__(self, task: Task, truly_zero: Collection[str], spool: Spool | None) -> None:
        self.task = task
        self._audit = Audit(task.needs, truly_zero)
        self._record_audit = Audit(task.record_needs, truly_zero)
        self._track = None if spool is None else spool.new_track(len(task.cells))
        self._by_step: list[tuple[range, Floats]] = []
        self._peaks = np.full(len(task.cells), np.nan)
        self._observed = False
        self._blank_steps = 0
        self._peak = -math.inf
        self._worst: Block | None = None

    def feed(self, block: Block, selected: bool) -> None:
        if self.task.record_needs and block.has(self.task.record_needs):
            self._record_audit.watch(block)
            self.task.observe(block)
            self._observed = True
        if selected:
            self._audit.watch(block)
            self._record(block, self.task.evaluate(block))

    def _record(self, block: Block, utilization: Floats) -> None:
        by_step = np.fmax.reduce(utilization, axis=1)
        self._by_step.append((block.steps, by_step))
        self._peaks = np.fmax(self._peaks, np.fmax.reduce(utilization, axis=0))
        self._blank_steps += int(np.isnan(by_step).sum())
        if self._track is not None:
            self._track.append(block.steps, utilization)
        # Strictly greater: of equal steps the first governs, whatever the block size.
        if (peak := float(np.fmax.reduce(by_step))) > self._peak:
            self._peak = peak
            self._worst = block.single_step(int(np.argmax(by_step == peak)), self.task.needs)

    def _history(self, step_count: int) -> Floats:
        history = np.full(step_count, np.nan)
        for steps, values in self._by_step:
            history[steps.start : steps.stop] = values
        # Kept as one piece, so that reporting at every step of a live run stays cheap.
        self._by_step = [(range(step_count), history)]
        return history

    def result(self, results: Results, structure: Structure, cut_off: bool) -> CheckResult:
        task, step = self.task, None if self._worst is None else self._worst.steps.start
        mesh, outcome = structure.mesh, None
        if self._worst is not None:
            outcome = task.conclude(self._worst, self._observed and self._record_audit.sound)
        scale = outcome.scale if outcome and outcome.in_range else math.nan
        peak = self._peak * scale
        doubts = [
            *self._audit.findings(structure, results.times),
            *(outcome.doubts if outcome else ()),
        ]
        if self._blank_steps and not doubts:
            doubts.append(f"No result could be computed at {counted(self._blank_steps, 'step')}.")
        complete = peak >= 0 and not doubts and not cut_off
        status = _status(peak, outcome, complete)
        # With steps missing, the worst seen is only a lower bound; with all zero, not even that.
        partial_record = self._audit.steps_with_gaps or self._blank_steps or cut_off
        known = status in ("pass", "fail") or (peak > 0 and not partial_record)
        if not known and peak > 0:
            doubts.append(f"The worst utilization in the data there is {utilization_text(peak)}.")
        return CheckResult(
            check=task.check,
            target=task.target,
            status=status,
            utilization=peak if known else None,
            time=None if step is None else float(results.times[step]),
            element=int(mesh.element_ids[outcome.cell]) if outcome else None,
            demand=outcome.demand if outcome else None,
            capacity=outcome.capacity if outcome else None,
            unit=task.unit,
            clause=outcome.clause if outcome else task.clause,
            step=step,
            stage=next((stage.name for stage in results.stages if step in stage.steps), None),
            notes=(*doubts, *(outcome.notes if outcome else ())),
            complete=complete,
            details=outcome.details if outcome else {},
            elements=mesh.element_ids[task.cells],
            element_peaks=self._peaks * scale,
            history=self._history(len(results.times)) * scale,
            _read_steps=None if self._track is None else partial(self._track.read, scale=scale),
        )


def _status(peak: float, outcome: Outcome | None, complete: bool) -> Status:
    if peak > 1:
        return "fail"
    if outcome is not None and not outcome.in_range:
        return "out_of_range"
    return "pass" if complete else "missing_data"
