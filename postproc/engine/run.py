"""One pass over a record, from a validated case to a report."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace

import numpy as np

from postproc.case.source import Source
from postproc.cores import for_each, usable_cores
from postproc.engine.audit import AuditedObserver
from postproc.engine.feed import Feed, read_ahead
from postproc.engine.motion import Motion
from postproc.engine.plan import Plan
from postproc.engine.rows import row_of_finding
from postproc.engine.selection import SelectedSteps, select_steps, short_of
from postproc.engine.tracker import Tracker
from postproc.language import tr
from postproc.report.data import Coverage
from postproc.report.report import Report
from postproc.report.row import CheckResult
from postproc.report.spool import Spool
from postproc.results.base import Results
from postproc.results.block import Block
from postproc.structure.model import structure_of

Progress = Callable[[int, int], object]

# Values in a block for each task. With fewer, threads spend their time passing Python's lock.
_WORTH_THREADS = 100_000


class Run:
    """Takes each step of a record once, in order, and can report at any point."""

    def __init__(
        self,
        plan: Plan,
        source: Source,
        results: Results,
        keep_history: bool,
        threads: int | None = None,
    ) -> None:
        self._plan, self._source, self._results = plan, source, results
        self._threads = threads or usable_cores()
        self._structure = structure_of(plan.case, source, results)
        catalog, mesh = self._structure.catalog, self._structure.mesh
        self._checks = {
            name: check(settings, self._structure, results.stages)
            for name, (check, settings) in plan.checks.items()
        }
        for check in self._checks.values():
            check.settings_of = plan.settings_of
        self._tasks = {name: check.tasks() for name, check in self._checks.items()}
        tasks = [task for own in self._tasks.values() for task in own]
        standalone = [observer for check in self._checks.values() for observer in check.observers()]
        standalone += dict.fromkeys(task.shared for task in tasks if task.shared is not None)
        observers = [*tasks, *standalone]
        spool = Spool()
        self._trackers = [Tracker(task, source.zero_fields, spool, keep_history) for task in tasks]
        self._observers = {o: AuditedObserver(o, source.zero_fields) for o in observers}
        self._standalone = [self._observers[observer] for observer in standalone]
        self._motion = (
            Motion.of(catalog, len(mesh.points), spool) if keep_history and tasks else None
        )
        self._feed = Feed(results, catalog, tasks, [*observers, *filter(None, [self._motion])])

    def whole_record(
        self, block_steps: int | None, progress: Progress | None, fingerprint: str | None
    ) -> Report:
        selection = select_steps(self._plan.case.select, self._results)
        self.take(selection.runs(), block_steps, progress)
        return self.report(selection, fingerprint)

    def take(
        self,
        runs: Sequence[tuple[range, bool]],
        block_steps: int | None = None,
        progress: Progress | None = None,
    ) -> None:
        """Stream runs of steps, each either selected or not."""
        runs = [(steps, selected) for steps, selected in runs if self._feed.reads(selected)]
        done, total = 0, sum(len(steps) for steps, _ in runs)
        for steps, selected in runs:
            blocks = self._feed.blocks(steps, selected, block_steps)
            ahead = self._threads > 1 and self._feed.has_large_steps
            with closing(read_ahead(blocks) if ahead else blocks) as stream:
                for block in stream:
                    self._take_block(block, selected)
                    done += len(block.steps)
                    if progress is not None:
                        progress(done, total)
                    del block  # before the next is read

    def _take_block(self, block: Block, selected: bool) -> None:
        values, tasks = sum(f.raw.size for f in block.fields.values()), max(len(self._trackers), 1)
        threads = self._threads if values > _WORTH_THREADS * tasks else 1
        block = replace(block, threads=max(threads // tasks, 1))
        for audited in self._standalone:
            audited.feed(block)
        if self._motion is not None:
            self._motion.observe(block)

        def feed(tracker: Tracker) -> None:
            self._observers[tracker.task].feed(block)
            if selected:
                tracker.feed(block)

        for_each(feed, self._trackers, threads)

    def report(self, selection: SelectedSteps, fingerprint: str | None = None) -> Report:
        results = self._results
        gaps = [*results.gaps, *short_of(self._source.duration, results)]
        sound = {observer: audited.sound for observer, audited in self._observers.items()}
        tracked = [
            tracker.result(
                results, self._structure, sound[tracker.task.shared or tracker.task], bool(gaps)
            )
            for tracker in self._trackers
        ]
        whole = {observer: flag and not gaps for observer, flag in sound.items()}
        found = {name: check.findings(tracked, whole) for name, check in self._checks.items()}
        active = {name: c for name, c in self._checks.items() if self._tasks[name] or found[name]}
        findings = (row_of_finding(f, len(results.times)) for own in found.values() for f in own)
        shown = {name: check.settings_shown() for name, check in active.items()}
        warnings = [
            *results.warnings,
            *self._structure.warnings,
            *(w for tracker in self._trackers for w in tracker.warnings(self._structure)),
            *(warning for check in active.values() for warning in check.warnings()),
        ]
        return Report(
            checks=(*tracked, *findings),
            times=results.times,
            stages=results.stages,
            incomplete=(*gaps, *selection.shortfalls, *self._idle(list(active))),
            warnings=tuple(dict.fromkeys(warnings)),
            settings={name: settings for name, settings in shown.items() if settings},
            coverage=self._coverage(selection, tracked),
            structure=self._structure,
            source=results.source,
            fingerprint=fingerprint,
            displacements=None if self._motion is None else self._motion.read,
        )

    def _idle(self, active: Sequence[str]) -> list[str]:
        if not active and not self._plan.asked_for:
            return [tr("There is nothing to check. Add [members] or [regions] to the case.")]
        return [
            tr("The {name} check is asked for, but the case has no target for it.", name=name)
            for name in sorted(self._plan.asked_for - set(active))
        ]

    def _coverage(self, selection: SelectedSteps, rows: Sequence[CheckResult]) -> Coverage:
        mesh, times = self._structure.mesh, self._results.times[selection.chosen]
        covered = np.zeros(mesh.cell_count, bool)
        for tracker, row in zip(self._trackers, rows, strict=True):
            covered[tracker.task.cells[~np.isnan(row.element_peaks)]] = True
        return Coverage(
            steps=len(self._results.times),
            steps_checked=len(times) if rows else 0,
            first_time=float(times.min()) if len(times) else None,
            last_time=float(times.max()) if len(times) else None,
            stages_checked=tuple(
                stage.name
                for stage in self._results.stages
                if selection.chosen[stage.steps.start : stage.steps.stop].any()
            ),
            elements=mesh.cell_count,
            unchecked_elements=np.sort(mesh.element_ids[~covered]),
            element_numbers="file_order" if mesh.solver_numbers is None else "solver",
        )
