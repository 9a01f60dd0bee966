"""One pass over a record, from a validated case to a report."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from postproc import registry
from postproc.case.catalog import Catalog
from postproc.case.schema import Case
from postproc.case.source import Source
from postproc.case.table import Table, validated
from postproc.engine.feed import Feed
from postproc.engine.selection import SelectedSteps, short_of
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


class Run:
    """Takes each step of a record once, in order, and can report at any point."""

    def __init__(
        self,
        case: Case,
        settings: Mapping[str, Table],
        source: Source,
        results: Results,
        keep_history: bool,
    ) -> None:
        self._results = results
        self._mesh = labelled_mesh(results, source.fields)
        self._duration = source.duration
        catalog = Catalog(results, source)
        self._structure = build_structure(case, self._mesh, catalog, source.length_unit)
        checks: dict[str, Check] = {
            name: registry.load("checks", name)(table, self._structure, results.stages)
            for name, table in settings.items()
        }
        tasks = {name: check.tasks() for name, check in checks.items()}
        self._checks = {name: check for name, check in checks.items() if tasks[name]}
        self._idle = _idle(case, settings, self._checks)
        every_task = [task for name in tasks for task in tasks[name]]
        spool = Spool() if keep_history else None
        self._trackers = [Tracker(task, source.zero_fields, spool) for task in every_task]
        self._feed = Feed(results, catalog, every_task)

    def take(
        self,
        runs: Sequence[tuple[range, bool]],
        block_steps: int | None = None,
        progress: Progress | None = None,
    ) -> None:
        """Stream runs of steps, each either selected or not."""
        runs = [run for run in runs if run[1] or self._feed.reads_unselected_steps]
        done, total = 0, sum(len(steps) for steps, _ in runs)
        for steps, selected in runs if self._trackers else ():
            for block in self._feed.blocks(steps, selected, block_steps):
                for tracker in self._trackers:
                    tracker.feed(block, selected)
                done += len(block.steps)
                if progress is not None:
                    progress(done, total)

    def report(self, selection: SelectedSteps) -> Report:
        results, checks = self._results, self._checks
        gaps = [*results.gaps, *short_of(self._duration, results)]
        rows = tuple(t.result(results, self._structure, bool(gaps)) for t in self._trackers)
        return Report(
            checks=rows,
            times=results.times,
            incomplete=(*gaps, *selection.shortfalls, *self._idle),
            warnings=(
                *results.warnings,
                *self._structure.warnings,
                *(warning for check in checks.values() for warning in check.warnings()),
            ),
            settings={name: check.settings_shown() for name, check in checks.items()},
            coverage=_coverage(results, self._mesh, selection, rows),
            structure=self._structure,
        )


def _idle(case: Case, settings: Mapping[str, Table], active: Mapping[str, Check]) -> list[str]:
    """Say where a check was asked for, by name or by its settings, and had nothing to check."""
    if not active and not case.select.checks:
        return ["There is nothing to check. Add [members] or [regions] to the case."]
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
