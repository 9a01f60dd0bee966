"""The worst of a study's runs, for each check and target."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from postproc.doubt import RUN_FAILED, Doubt
from postproc.engine.fingerprint import CONTENT
from postproc.errors import listed
from postproc.language import tr
from postproc.report.data import Coverage, RunResult
from postproc.report.remedy import Remedy
from postproc.report.report import Report
from postproc.report.row import CheckResult
from postproc.structure.model import Structure
from postproc.study.job import Broken
from postproc.study.record import RunRecord


def study_report(
    ended: Mapping[str, RunRecord | Broken], shown: str | None, structure: Structure, source: str
) -> Report:
    """`structure` is that of the run `shown`, on whose mesh the peaks are drawn."""
    records = {name: run for name, run in ended.items() if isinstance(run, RunRecord)}
    rows: dict[tuple[str, str], dict[str, CheckResult]] = {}
    for name, record in records.items():
        for row in record.checks:
            rows.setdefault((row.check, row.target), {})[name] = row
    prints = [record.fingerprint or "" for record in records.values()]
    reference = records[shown] if shown is not None else None
    return Report(
        checks=tuple(_envelope(by_run, list(ended), shown) for by_run in rows.values()),
        times=np.empty(0),
        stages=(),
        doubts=tuple(doubt for name, run in ended.items() for doubt in _doubts(name, run)),
        warnings=_warnings(records),
        settings=reference.settings if reference else {},
        coverage=_total_coverage([record.coverage for record in records.values()], reference),
        structure=structure,
        source=source,
        fingerprint=hashlib.sha256("".join(prints).encode()).hexdigest() if any(prints) else None,
        displacements=None,
        inputs=_inputs(records),
        at_default=reference.at_default if reference else {},
        runs=tuple(
            RunResult(name, "incomplete", (), run.error)
            if isinstance(run, Broken)
            else RunResult(name, run.verdict, run.checks, None, run.folder, run.reused)
            for name, run in ended.items()
        ),
    )


def _envelope(
    rows: Mapping[str, CheckResult], runs: Sequence[str], shown: str | None
) -> CheckResult:
    name = max(rows, key=lambda run: rows[run].severity)
    worst = rows[name]
    lacking = [run for run in runs if run not in rows or not rows[run].complete]
    notes = worst.notes
    if others := [run for run in lacking if run != name]:
        notes = (tr("It is not fully checked in: {others}.", others=listed(others)), *notes)
    elements = rows[shown].elements if shown and shown in rows else np.empty(0, np.int64)
    alike = [row.element_peaks for row in rows.values() if np.array_equal(row.elements, elements)]
    # Where the runs number their elements differently, no picture can show their envelope.
    peaks = np.fmax.reduce(alike) if len(alike) == len(rows) else np.full(len(elements), np.nan)
    remedies = [row.remedy for row in rows.values() if row.remedy]
    return replace(
        worst,
        remedy=Remedy.covering(remedies) if remedies else None,
        run=name,
        status="missing_data" if lacking and worst.status == "pass" else worst.status,
        complete=not lacking,
        notes=notes,
        elements=elements,
        element_peaks=peaks,
    )


def _inputs(records: Mapping[str, RunRecord]) -> dict[str, str] | None:
    known = {name: record.inputs for name, record in records.items() if record.inputs}
    case = {key: one for own in known.values() for key, one in own.items() if key != CONTENT}
    return case | {f"{CONTENT}.{name}": own[CONTENT] for name, own in known.items()} or None


def _doubts(name: str, run: RunRecord | Broken) -> list[Doubt]:
    if isinstance(run, Broken):
        return [Doubt(RUN_FAILED, _of_run(name, run.error), evidence=run.error, run=name)]
    return [replace(d, message=_of_run(name, d.message), run=name) for d in run.doubts]


def _warnings(records: Mapping[str, RunRecord]) -> tuple[str, ...]:
    """A warning that every run has is given once. An acceptance need match in only one."""
    runs: dict[str, list[str]] = {}
    for name, record in records.items():
        for warning in dict.fromkeys(record.warnings):
            runs.setdefault(warning, []).append(name)
    return tuple(
        warning if len(names) == len(records) else _of_run(listed(names), warning)
        for warning, names in runs.items()
        if len(names) == len(records) or warning not in records[names[0]].unused_acceptances
    )


def _of_run(name: str, text: str) -> str:
    return tr("Run {name}: {text}", name=name, text=text)


def _total_coverage(parts: Sequence[Coverage], shown: RunRecord | None) -> Coverage:
    if shown is None:
        return Coverage(0, 0, None, None, (), 0, np.empty(0, np.int64), "solver")
    return replace(
        shown.coverage,
        steps=sum(part.steps for part in parts),
        steps_checked=sum(part.steps_checked for part in parts),
        first_time=min(part.first_time or 0.0 for part in parts),
        last_time=max(part.last_time or 0.0 for part in parts),
        scope_unmet=tuple(dict.fromkeys(code for part in parts for code in part.scope_unmet)),
        stages_checked=tuple(dict.fromkeys(name for part in parts for name in part.stages_checked)),
    )
