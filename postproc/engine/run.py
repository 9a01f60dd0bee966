"""One pass over a record, from a validated case to a report."""

from collections.abc import Callable, Sequence

import numpy as np

from postproc.array_types import Floats
from postproc.case.catalog import Catalog
from postproc.case.source import Source
from postproc.engine.audit import AuditedObserver
from postproc.engine.feed import Feed
from postproc.engine.plan import Plan
from postproc.engine.rows import row_of_finding
from postproc.engine.selection import SelectedSteps, short_of
from postproc.engine.task import Observer
from postproc.engine.tracker import Tracker
from postproc.errors import InputError
from postproc.language import say
from postproc.report.report import Coverage, Report
from postproc.report.row import CheckResult
from postproc.report.spool import Spool
from postproc.results.base import Results
from postproc.results.block import Block, Need
from postproc.results.labels import labelled_mesh
from postproc.structure.member import in_space
from postproc.structure.model import build_structure

Progress = Callable[[int, int], object]


class Run:
    """Takes each step of a record once, in order, and can report at any point."""

    def __init__(self, plan: Plan, source: Source, results: Results, keep_history: bool) -> None:
        self._plan, self._source, self._results = plan, source, results
        catalog = Catalog(results, source)
        mesh = labelled_mesh(results, source.fields)
        self._structure = build_structure(plan.case, mesh, catalog, source.length_unit)
        self._checks = {
            name: check(settings, self._structure, results.stages)
            for name, (check, settings) in plan.checks.items()
        }
        self._tasks = {name: check.tasks() for name, check in self._checks.items()}
        tasks = [task for own in self._tasks.values() for task in own]
        observers = [*tasks, *(o for check in self._checks.values() for o in check.observers())]
        spool = Spool() if keep_history else None
        self._trackers = [Tracker(task, source.zero_fields, spool) for task in tasks]
        self._observers = [AuditedObserver(o, source.zero_fields) for o in observers]
        self._motion = _Motion.of(catalog, len(mesh.points), spool) if spool and tasks else None
        self._feed = Feed(results, catalog, tasks, [*observers, *filter(None, [self._motion])])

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
            for block in self._feed.blocks(steps, selected, block_steps):
                for observer in self._observers:
                    observer.feed(block)
                for tracker in self._trackers if selected else ():
                    tracker.feed(block)
                if self._motion is not None:
                    self._motion.observe(block)
                done += len(block.steps)
                if progress is not None:
                    progress(done, total)

    def report(self, selection: SelectedSteps, fingerprint: str | None = None) -> Report:
        results = self._results
        gaps = [*results.gaps, *short_of(self._source.duration, results)]
        sound = {audited.observer: audited.sound for audited in self._observers}
        tracked = [
            tracker.result(results, self._structure, sound[tracker.task], bool(gaps))
            for tracker in self._trackers
        ]
        whole = {observer: flag and not gaps for observer, flag in sound.items()}
        found = {name: check.findings(tracked, whole) for name, check in self._checks.items()}
        active = {name: c for name, c in self._checks.items() if self._tasks[name] or found[name]}
        findings = (row_of_finding(f, len(results.times)) for own in found.values() for f in own)
        shown = {name: check.settings_shown() for name, check in active.items()}
        return Report(
            checks=(*tracked, *findings),
            times=results.times,
            stages=results.stages,
            incomplete=(*gaps, *selection.shortfalls, *self._idle(list(active))),
            warnings=(
                *results.warnings,
                *self._structure.warnings,
                *(warning for check in active.values() for warning in check.warnings()),
            ),
            settings={name: settings for name, settings in shown.items() if settings},
            coverage=self._coverage(selection, tracked),
            structure=self._structure,
            source=results.source,
            fingerprint=fingerprint,
            displacements=None if self._motion is None else self._motion.read,
        )

    def _idle(self, active: Sequence[str]) -> list[str]:
        if not active and not self._plan.asked_for:
            return [
                say(
                    "There is nothing to check. Add [members] or [regions] to the case.",
                    "照査対象がありません。ケースに [members] または [regions] "
                    "を追加してください。",
                )
            ]
        return [
            say(
                f"The {name} check is asked for, but the case has no target for it.",
                f"照査 {name} が指定されていますが、ケースにその対象がありません。",
            )
            for name in sorted(self._plan.asked_for - set(active))
        ]

    def _coverage(self, selection: SelectedSteps, rows: Sequence[CheckResult]) -> Coverage:
        mesh, times = self._structure.mesh, self._results.times[selection.chosen]
        covered = [row.elements[~np.isnan(row.element_peaks)] for row in rows]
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
            unchecked_elements=np.setdiff1d(
                mesh.element_ids, np.concatenate(covered) if rows else []
            ),
            element_numbers="file_order" if mesh.solver_numbers is None else "solver",
        )


class _Motion(Observer):
    """Keeps every point's displacement, for the deformed shape."""

    def __init__(self, points: int, spool: Spool) -> None:
        self.record_needs = [Need("displacement", np.arange(points))]
        self._track = spool.new_track(3 * points, np.float32)

    @classmethod
    def of(cls, catalog: Catalog, points: int, spool: Spool) -> "_Motion | None":
        try:
            usable = catalog.has("displacement") and catalog.layout("displacement")
        except InputError:  # a picture can do without, and a check that cannot will say so
            return None
        return cls(points, spool) if usable else None

    def observe(self, block: Block) -> None:
        self._track.append(block.steps, in_space(block.values(self.record_needs[0])))

    def read(self, steps: range) -> Floats:
        return self._track.read(steps).reshape(len(steps), -1, 3)
