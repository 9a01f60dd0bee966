"""One pass over a record, from a validated case to a report."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace

import numpy as np

from postproc import registry
from postproc.case.source import Source
from postproc.cores import usable_cores
from postproc.doubt import Doubt
from postproc.engine.audit import AuditedObserver
from postproc.engine.examiner import Hearing, Inquiry
from postproc.engine.feed import Feed, read_ahead
from postproc.engine.fingerprint import Fingerprint
from postproc.engine.ledger import Acceptances, Ledger
from postproc.engine.motion import Motion
from postproc.engine.plan import Plan
from postproc.engine.responses import ResponseKeeper
from postproc.engine.rivals import rival_doubts
from postproc.engine.rows import row_of_finding
from postproc.engine.scope import Scope
from postproc.engine.selection import SelectedSteps, select_steps, short_of
from postproc.engine.targets import Targets
from postproc.engine.tracker import Tracker
from postproc.engine.zeros import NOTHING_LOADED, zero_elements
from postproc.errors import InputError
from postproc.language import tr
from postproc.report.data import Coverage
from postproc.report.report import Report
from postproc.report.row import CheckResult
from postproc.report.spool import Spool
from postproc.results.base import Results, Rival
from postproc.results.block import Block
from postproc.structure.model import structure_of

Progress = Callable[[int, int], object]


class Run:
    """Takes each step of a record once, in order, and can report at any point."""

    def __init__(
        self,
        plan: Plan,
        source: Source,
        results: Results,
        keep_history: bool,
        threads: int | None = None,
        examined: bool = True,
    ) -> None:
        self._plan, self._source, self._results = plan, source, results
        self._threads = threads or usable_cores()
        self._structure = structure_of(plan.case, source, results)
        catalog, mesh = self._structure.catalog, self._structure.mesh
        self._checks = {
            name: check(settings, self._structure, results.stages)
            for name, (check, settings) in plan.checks.items()
        }
        for name, check in self._checks.items():
            check.settings_of, check.running = plan.settings_of, plan.checks.keys()
            check.selected = name in (plan.case.select.checks or ())
        self._tasks = {name: check.tasks() for name, check in self._checks.items()}
        tasks = [task for own in self._tasks.values() for task in own]
        for name, check in self._checks.items():
            check.refuse_other_sections(name, self._tasks[name])
        standalone = [observer for check in self._checks.values() for observer in check.observers()]
        standalone += dict.fromkeys(task.shared for task in tasks if task.shared is not None)
        observers = [*tasks, *standalone]
        spool = Spool()
        zeros = {*results.true_zeros, *source.zero_fields}
        self._trackers = [Tracker(task, zeros, spool, keep_history) for task in tasks]
        self._standalone = [AuditedObserver(observer, zeros) for observer in standalone]
        audited = [*(tracker.observer for tracker in self._trackers), *self._standalone]
        self._observers = {one.observer: one for one in audited}
        self._motion = (
            Motion.of(catalog, len(mesh.points), spool) if keep_history and tasks else None
        )
        members = self._structure.members
        self._keeper = ResponseKeeper(members, tasks, spool) if keep_history else None
        self._acceptances = Acceptances(plan.case.accept, self._structure)
        self._inquiry = inquiry = Inquiry(self._structure, results, tasks)
        self._scope = Scope(inquiry, tasks, source, results)
        kinds = registry.names("examiners") if tasks and examined else ()
        self._examiners = [e for kind in kinds for e in registry.load("examiners", kind)(inquiry)]
        self._examiners += self._scope.examiners
        self._roles = dict.fromkeys(need.field for task in tasks for need in task.needs)
        self._rival_rows: list[tuple[Rival, Sequence[CheckResult]]] = []
        self._hearing = Hearing(self._examiners, inquiry)
        self._targets = Targets(members, self._trackers, self._hearing, self._keeper)
        observers += filter(None, [self._motion])
        self._feed = Feed(
            results,
            catalog,
            tasks,
            observers,
            self._examiners,
            inquiry.set_aside,
            self._targets.overhead,
        )

    def whole_record(
        self, block_steps: int | None, progress: Progress | None, fingerprint: Fingerprint | None
    ) -> Report:
        selection = select_steps(self._plan.case.select, self._results)
        self.take(selection.runs(), block_steps, progress)
        for rival in (one for one in self._results.rivals if one.role in self._roles):
            with suppress(InputError):  # then it cannot play the role
                run = Run(self._plan, self._source, rival.results, False, self._threads, False)
                self._rival_rows.append((rival, run.whole_record(block_steps, None, None).checks))
        report = self.report(selection, fingerprint)
        if self._keeper is None:
            return report
        steps = range(len(report.times))
        return replace(report, responses=self._keeper.responses(report.checks, steps, self._step))

    def _step(self, step: int) -> Block:
        return next(self._feed.blocks(range(step, step + 1), True, 1))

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
            ahead = self._threads > 1 and self._feed.is_worth_reading_ahead
            with closing(read_ahead(blocks) if ahead else blocks) as stream:
                for block in stream:
                    self._take_block(block, selected)
                    done += len(block.steps)
                    if progress is not None:
                        progress(done, total)
                    del block  # before the next is read

    def _take_block(self, block: Block, selected: bool) -> None:
        block = replace(block, threads=self._targets.threads_for(block, self._threads))
        for audited in self._standalone:
            audited.feed(block)
        if self._motion is not None:
            self._motion.observe(block)
        self._targets.feed(block, selected)
        for examiner in self._hearing.of(None):
            self._hearing.feed(block.lent, [examiner])

    def report(self, selection: SelectedSteps, fingerprint: Fingerprint | None = None) -> Report:
        results, structure, ledger = self._results, self._structure, Ledger(self._acceptances)
        gaps = ledger.enter(
            Doubt("clock_skips", gap) if gap in results.skips else Doubt("record_gap", gap)
            for gap in results.gaps
        )
        short = short_of(self._source.duration, results)
        gaps += ledger.enter(Doubt("short_record", text) for text in short)
        sound = {observer: audited.sound for observer, audited in self._observers.items()}
        tracked = [
            one.result(results, structure, ledger, sound[one.task.shared or one.task], bool(gaps))
            for one in self._trackers
        ]
        whole = {observer: flag and not gaps for observer, flag in sound.items()}
        found = {name: check.findings(tracked, whole) for name, check in self._checks.items()}
        active = {name: c for name, c in self._checks.items() if self._tasks[name] or found[name]}
        steps = len(results.times)
        findings = [row_of_finding(f, steps, ledger) for own in found.values() for f in own]
        shown = {name: check.settings_shown() for name, check in active.items()}
        ledger.enter(Doubt("window", text) for text in selection.shortfalls)
        ledger.enter(results.doubts)
        ledger.enter(self._idle(list(active)))
        for role in self._roles:
            ledger.enter(results.field_doubts.get(structure.catalog.name(role), ()))
        for rival, rows in self._rival_rows:
            ledger.enter(rival_doubts(rival, tracked, rows))
        ledger.enter(doubt for check in self._checks.values() for doubt in check.doubts())
        for examiner in self._examiners:
            ledger.enter(examiner.doubts(tracked), examiner.target)
        if results.true_zeros and tracked and all(row.utilization == 0 for row in tracked):
            ledger.enter([NOTHING_LOADED])
        zeros = zero_elements(self._trackers, structure, ledger)
        unmet, scope_warnings = self._scope.settle(ledger, self._plan.document.get("schema", 1))
        unused = ledger.unused()
        warnings = [
            *results.warnings,
            *structure.warnings,
            *zeros,
            *(warning for check in active.values() for warning in check.warnings()),
            *(warning for examiner in self._examiners for warning in examiner.warnings(tracked)),
            *self._inquiry.warnings(),
            *scope_warnings,
            *unused,
        ]
        return Report(
            checks=(*tracked, *findings),
            times=results.times,
            stages=results.stages,
            doubts=ledger.doubts(),
            unused_acceptances=unused,
            warnings=tuple(dict.fromkeys(warnings)),
            settings={name: settings for name, settings in shown.items() if settings},
            coverage=self._coverage(selection, tracked, unmet),
            structure=self._structure,
            source=results.source,
            project=self._plan.case.project,
            fingerprint=fingerprint.digest if fingerprint else None,
            inputs=fingerprint.inputs if fingerprint else None,
            at_default={name: check.settings_at_default() for name, check in active.items()},
            displacements=None if self._motion is None else self._motion.read,
        )

    def _idle(self, active: Sequence[str]) -> Iterator[Doubt]:
        if not active and not self._plan.asked_for:
            message = tr(
                "There is nothing to check. Add [members], [panels] or [regions] to the case."
            )
            yield Doubt("no_target", message)
        for name in sorted(self._plan.asked_for - set(active)):
            message = tr(
                "The {name} check is asked for, but the case has no target for it.", name=name
            )
            yield Doubt("no_target", message)

    def _coverage(
        self, selection: SelectedSteps, rows: Sequence[CheckResult], unmet: Sequence[str]
    ) -> Coverage:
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
            scope_unmet=tuple(unmet),
        )
