"""Runs a study."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from postproc.case.schema import Case
from postproc.engine.fingerprint import by_key
from postproc.engine.opening import opened
from postproc.engine.plan import Plan, make_plan
from postproc.engine.run import Progress
from postproc.errors import CaseError, listed
from postproc.language import Language
from postproc.report.report import Report
from postproc.structure.model import Structure, structure_of
from postproc.study.entries import intensities_of
from postproc.study.envelope import study_report
from postproc.study.job import RUNS_FOLDER, Broken, Job, program_version
from postproc.study.mean import refuse_unfit_runs, with_means
from postproc.study.reaches import with_reaches
from postproc.study.record import RunRecord, remove_record
from postproc.study.runs import cases_of_runs
from postproc.study.workers import on_a_cluster, on_this_machine


def run_study(
    document: Mapping[str, Any],
    *,
    out: Path | None,
    language: Language,
    workers: int | None,
    scheduler: str | None,
    block_steps: int | None,
    progress: Progress | None,
) -> Report:
    cases = cases_of_runs(document)
    whole, intensities = make_plan(document), intensities_of(document["results"]["runs"])
    refuse_unfit_runs(whole.case.study, len(cases), intensities)
    program = program_version(whole)
    jobs = [Job(name, case, program, out, language, block_steps) for name, case in cases.items()]
    unordered: dict[str, RunRecord | Broken] = {}
    for name, run in on_a_cluster(jobs, scheduler) if scheduler else on_this_machine(jobs, workers):
        unordered[name] = run
        if progress is not None:
            progress(len(unordered), len(jobs))
    ended = {name: unordered[name] for name in cases}
    first = ended[jobs[0].name]
    if isinstance(first, Broken) and first.in_the_case and all(r == first for r in ended.values()):
        raise CaseError("", first.error)
    shown = _worst_run(ended)
    plan = Plan({}, Case(), {}, frozenset()) if shown is None else make_plan(cases[shown])
    report = study_report(ended, shown, _structure(plan), listed(cases))
    report = with_reaches(replace(report, project=whole.case.project), intensities)
    return _with_own_inputs(with_means(report, whole.case.study), document.get("study", {}))


def _with_own_inputs(report: Report, table: Mapping[str, Any]) -> Report:
    """They are in no run's fingerprint, so that a change in them checks no run again."""
    own = dict(by_key(table, "study")) if table else {}
    for name, one in report.intensities.items():
        own[f"results.runs.{name}"] = f"{one.value:g} {one.unit} {one.motion}".strip()
    if not own or report.inputs is None:
        return report
    digest = hashlib.sha256(f"{report.fingerprint} {sorted(own.items())}".encode()).hexdigest()
    return replace(report, inputs={**report.inputs, **own}, fingerprint=digest)


def remove_earlier_runs(out: Path, report: Report) -> None:
    """Once the report is written, the folders of runs that it does not link to are stale."""
    current = {out / run.folder for run in report.runs if run.folder}
    for folder in set((out / RUNS_FOLDER).glob("*")) - current:
        remove_record(folder)


def _worst_run(ended: Mapping[str, RunRecord | Broken]) -> str | None:
    severities = {
        name: max((row.severity for row in run.checks), default=(False, False, 0.0))
        for name, run in ended.items()
        if isinstance(run, RunRecord)
    }
    return max(severities, key=lambda name: severities[name], default=None)


def _structure(plan: Plan) -> Structure:
    with opened(plan) as (source, results):
        return structure_of(plan.case, source, results)
