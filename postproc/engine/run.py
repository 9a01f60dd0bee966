"""One pass over a record, from a validated case to a report."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from postproc import registry
from postproc.case.schema import Case
from postproc.case.source import Source
from postproc.case.table import Table, validated
from postproc.engine.feed import Feed
from postproc.engine.selection import SelectedSteps, select_steps
from postproc.engine.task import Check
from postproc.engine.tracker import Tracker
from postproc.report.report import Coverage, Report
from postproc.report.row import CheckResult
from postproc.report.spool import Spool
from postproc.results.base import Results
from postproc.results.labels import labelled_mesh
from postproc.results.mesh import Mesh
from postproc.structure.model import build_structure

Progress = Callable[[int, int], object]

# These run wherever the case has a target for them. Any other check runs when it has a table.
_SEISMIC_CHECKS = ("strain", "drift", "shear")


def check_settings(document: Mapping[str, Any], case: Case) -> dict[str, Table]:
    """The settings of the checks to run. The tables of checks left out are validated too."""
    with_tables = [name for name in registry.names("checks") if name in document]
    wanted = case.select.checks or (*_SEISMIC_CHECKS, *with_tables)
    settings = {
        name: validated(registry.load("checks", name).Settings, document.get(name, {}), name)
        for name in dict.fromkeys([*wanted, *with_tables])
    }
    return {name: settings[name] for name in wanted}


def run(
    case: Case,
    settings: Mapping[str, Table],
    source: Source,
    results: Results,
    *,
    keep_history: bool,
    block_steps: int | None,
    progress: Progress | None,
) -> Report:
    mesh = labelled_mesh(results, source.fields)
    structure = build_structure(case, mesh, source.length_unit)
    selection = select_steps(case.select, results)
    checks: dict[str, Check] = {
        name: registry.load("checks", name)(table, structure, results.stages)
        for name, table in settings.items()
    }
    tasks = {name: check.tasks() for name, check in checks.items()}
    spool = Spool() if keep_history else None
    trackers = [
        Tracker(task, len(results.times), source.zero_fields, spool)
        for name in tasks
        for task in tasks[name]
    ]
    if trackers:
        feed = Feed(results, source, [tracker.task for tracker in trackers])
        _stream(feed, selection, trackers, block_steps, progress)
    rows = tuple(tracker.result(results, mesh) for tracker in trackers)
    active = {name: check for name, check in checks.items() if tasks[name]}
    return Report(
        checks=rows,
        times=results.times,
        incomplete=(*results.gaps, *selection.shortfalls, *_idle(case, settings, active)),
        warnings=(
            *results.warnings,
            *structure.warnings,
            *(warning for check in active.values() for warning in check.warnings()),
        ),
        settings={name: check.settings_shown() for name, check in active.items()},
        coverage=_coverage(results, mesh, selection, rows),
        structure=structure,
    )


def _stream(
    feed: Feed,
    selection: SelectedSteps,
    trackers: Sequence[Tracker],
    block_steps: int | None,
    progress: Progress | None,
) -> None:
    runs = [run for run in selection.runs() if run[1] or feed.reads_unselected_steps]
    done, total = 0, sum(len(steps) for steps, _ in runs)
    for steps, selected in runs:
        for block in feed.blocks(steps, selected, block_steps):
            for tracker in trackers:
                tracker.feed(block, selected)
            done += len(block.steps)
            if progress is not None:
                progress(done, total)


def _idle(case: Case, settings: Mapping[str, Table], active: Mapping[str, Check]) -> list[str]:
    """Say where a check was asked for, by name or by its settings, and had nothing to check."""
    if not active and not case.select.checks:
        return ["There is nothing to check. Add [members] to the case."]
    return [
        f"The {name} check is asked for, but the case has no target for it."
        for name, table in settings.items()
        if name not in active
        and (case.select.checks or table.model_fields_set or name not in _SEISMIC_CHECKS)
    ]


def _coverage(
    results: Results, mesh: Mesh, selection: SelectedSteps, rows: Sequence[CheckResult]
) -> Coverage:
    steps = np.flatnonzero(selection.chosen)
    covered = [row.elements[~np.isnan(row.element_peaks)] for row in rows]
    return Coverage(
        steps=len(results.times),
        steps_checked=len(steps) if rows else 0,
        first_time=float(results.times[steps[0]]),
        last_time=float(results.times[steps[-1]]),
        stages_checked=tuple(
            stage.name
            for stage in results.stages
            if selection.chosen[stage.steps.start : stage.steps.stop].any()
        ),
        elements=mesh.cell_count,
        unchecked_elements=np.setdiff1d(mesh.element_ids, np.concatenate(covered) if rows else []),
        element_numbers="file_order" if mesh.solver_numbers is None else "solver",
    )
