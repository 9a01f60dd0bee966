"""Tells at each step of a growing record whether a check has failed, without a report."""

from collections.abc import Iterator
from dataclasses import replace

from postproc.case.schema import Selection
from postproc.case.source import Source
from postproc.engine.audit import AuditedObserver
from postproc.engine.plan import Plan
from postproc.engine.run import Run
from postproc.engine.selection import select_steps
from postproc.engine.task import Check, call
from postproc.engine.tracker import Tracker
from postproc.report.report import Report
from postproc.results.base import Results
from postproc.results.block import Block
from postproc.structure.batches import block_of, grouped
from postproc.structure.member import Member

_SAFE = 0.99  # a check section may lie a hair beyond its segment


class LiveRun(Run):
    """Steps cost far less in blocks, so they wait until a report is wanted.

    A task may wait only while its `ceiling` shows that it cannot fail. From then on it is
    watched: it leaves the blocks, and takes each step as it comes.
    """

    def __init__(self, plan: Plan, source: Source, results: Results) -> None:
        super().__init__(plan, source, results, keep_history=False)
        self._waiting = list(self._trackers)
        self._alike: list[list[Tracker]] = []  # the same, once the first report has been made
        self._watched: list[Tracker] = []
        self._watched_observers: list[AuditedObserver] = []
        self._seen = self._taken = 0  # steps, by the watched and by the waiting
        # Any step may make a finding fail, and only a report tells.
        self._has_findings = any(
            type(check).findings is not Check.findings for check in self._checks.values()
        )

    def may_have_failed(self) -> bool:
        if self._has_findings or not self._seen:
            return True
        self._see_new_steps()
        return any(
            one.fails(self._observers[one.task.shared or one.task].sound) for one in self._watched
        )

    def report_so_far(self) -> Report:
        if self._seen:
            self._see_new_steps()
        self._seen = len(self._results.times)
        self._catch_up()
        self._watch([one for one in self._waiting if one.is_near_its_limit])
        return self.report(select_steps(Selection(), self._results))

    def _see_new_steps(self) -> None:
        steps, near = range(self._seen, len(self._results.times)), set[Tracker]()
        for block in self._feed.blocks(steps, True, None):
            self._feed_watched(shared := replace(block, memory={}))
            near.update(self._near_in(shared.lent))
        self._seen = steps.stop
        if near:
            self._catch_up()
            self._watch([one for one in self._waiting if one in near])

    def _near_in(self, block: Block) -> Iterator[Tracker]:
        """Like members share a ceiling, and are asked one by one only if that is too high."""
        members, blocks = self._structure.members, dict[tuple[Member, ...], Block]()
        for first, *others in self._alike:
            if others:
                names = (one.task.target for one in (first, *others))
                own = tuple(members[name] for name in names if name in members)
                shared = blocks[own] = blocks.get(own) or block_of(own, block)
                if call(first.task.ceiling, shared, [one.task for one in others]) < _SAFE:
                    continue
            yield from (one for one in (first, *others) if not one.task.ceiling(block) < _SAFE)

    def _feed_watched(self, block: Block) -> None:
        for audited in self._watched_observers:
            audited.feed(block)
        for tracker in self._watched:
            tracker.feed(block, True)

    def _catch_up(self) -> None:
        self.take([(range(self._taken, self._seen), True)])
        self._taken = self._seen

    def _watch(self, trackers: list[Tracker]) -> None:
        for tracker in trackers:
            self._waiting.remove(tracker)
            self._targets.leave_out(tracker)
            self._watched.append(tracker)
            shared = tracker.task.shared and self._observers[tracker.task.shared]
            if shared and shared in self._standalone:
                self._standalone.remove(shared)
                self._watched_observers.append(shared)
        members = self._structure.members
        self._alike = grouped(self._waiting, lambda t: t.likeness(members.get(t.task.target)))
