"""Turns an outcome into a row of the report, and decides its status."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from postproc.doubt import Doubt
from postproc.engine.ledger import Ledger
from postproc.engine.task import Finding, Outcome
from postproc.language import tr
from postproc.report.row import CheckResult, Status, utilization_text


def judged(peak: float, outcome: Outcome, doubts: Sequence[Doubt], partial: bool) -> dict[str, Any]:
    """A row's fields that follow from its highest utilization.

    `doubts` are those that are open. `partial`: steps are missing.
    """
    peak = peak if outcome.in_range else math.nan
    notes = [doubt.message for doubt in doubts]
    complete = peak >= 0 and not doubts and not partial
    status: Status = "pass" if complete else "missing_data" if outcome.in_range else "out_of_range"
    if peak > 1:
        status = "fail"
    # With steps missing, the worst seen is only a lower bound; with all zero, not even that.
    known = status in ("pass", "fail") or (peak > 0 and not partial)
    if not known and peak > 0:
        notes.append(
            tr("The worst utilization in the data there is {peak}.", peak=utilization_text(peak))
        )
    return {
        "status": status,
        "utilization": peak if known else None,
        "complete": complete,
        "demand": outcome.demand,
        "capacity": outcome.capacity,
        "clause": outcome.clause,
        "notes": (*notes, *outcome.notes),
        "details": outcome.details,
        "working": outcome.working,
        "figures": outcome.figures,
        "remedy": outcome.remedy if status == "fail" else None,
    }


def row_of_finding(finding: Finding, step_count: int, ledger: Ledger) -> CheckResult:
    doubts = ledger.enter(finding.outcome.doubts, finding.target, of_row=True)
    return CheckResult(
        check=finding.check,
        title=finding.title,
        target=finding.target,
        unit=finding.unit,
        time=None,
        step=None,
        stage=None,
        element=None,
        elements=np.empty(0, np.int64),
        element_peaks=np.empty(0),
        _read_history=lambda: np.full(step_count, np.nan),
        _read_steps=lambda steps: np.empty((len(steps), 0)),
        **judged(float(finding.utilization), finding.outcome, doubts, partial=False),
    )
