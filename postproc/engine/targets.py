"""Hands each block to the targets' tasks and examiners: like members together, on all cores."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import cast

from postproc.cores import for_each
from postproc.engine.examiner import Examiner, Hearing
from postproc.engine.responses import ResponseKeeper
from postproc.engine.tracker import Tracker
from postproc.results.block import Block
from postproc.structure.batches import block_of, cut_up, grouped
from postproc.structure.member import Member

# Values in a block for each call of a task. With fewer, threads only pass Python's lock about.
_WORTH_THREADS = 50_000
_IN_A_BATCH = 0.25  # the Python that a further task costs, as a share of one alone


@dataclass(eq=False)
class _Target:
    name: str
    member: Member | None
    trackers: list[Tracker] = field(default_factory=list)

    @property
    def cells(self) -> int:
        own = (len(tracker.task.cells) for tracker in self.trackers)
        return len(self.member.cells) if self.member else max(own, default=1)


class Targets:
    def __init__(
        self,
        members: Mapping[str, Member],
        trackers: Sequence[Tracker],
        hearing: Hearing,
        keeper: ResponseKeeper | None,
    ) -> None:
        names = [*hearing.targets, *(tracker.task.target for tracker in trackers)]
        self._all = {name: _Target(name, members.get(name)) for name in dict.fromkeys(names)}
        for tracker in trackers:
            self._all[tracker.task.target].trackers.append(tracker)
        self._hearing, self._keeper = hearing, keeper
        kinds = grouped(trackers, lambda one: one.likeness(members.get(one.task.target)))
        self._calls = max(len(kinds), 1)  # of tasks, for each block, at the least
        self.overhead = sum(one.task.overhead + _IN_A_BATCH * len(rest) for one, *rest in kinds)

    def leave_out(self, tracker: Tracker) -> None:
        self._all[tracker.task.target].trackers.remove(tracker)

    def threads_for(self, block: Block, cores: int) -> int:
        values = sum(field.raw.size for field in block.fields.values())
        return cores if values > _WORTH_THREADS * self._calls else 1

    def feed(self, block: Block, selected: bool) -> None:
        """On as many threads as the block allows."""
        kinds = grouped(self._all.values(), self._likeness)
        batches = [one for alike in kinds for one in cut_up(alike, alike[0].cells, block)]
        within = replace(block, threads=max(block.threads // self._calls, 1))
        for_each(lambda batch: self._feed(batch, within, selected), batches, block.threads)

    def _likeness(self, target: _Target) -> Hashable:
        tasks = (one.task for one in target.trackers)
        observers = (*tasks, *self._hearing.of(target.name))
        own = tuple((type(one), one.likeness) for one in observers if one.likeness is not None)
        if target.member is None:
            return cast(Hashable, own or target)
        kept = None if self._keeper is None else self._keeper.likeness(target.name)
        return cast(Hashable, (target.member.likeness, own, kept))

    def _feed(self, batch: Sequence[_Target], block: Block, selected: bool) -> None:
        shared = block_of([one.member for one in batch if one.member], block)
        trackers = ([t for t in one.trackers if t.task.likeness is not None] for one in batch)
        for first, *others in zip(*trackers, strict=True):
            first.feed(shared, selected, others)
        for alike in zip(*(self._examiners(one, together=True) for one in batch), strict=True):
            self._hearing.feed(shared.lent, alike)
        if selected and self._keeper is not None:
            self._keeper.keep_loops(shared.lent, [one.name for one in batch])
        for target in batch:
            own = shared if len(batch) == 1 else replace(block, memory={})
            for tracker in target.trackers:
                if tracker.task.likeness is None:
                    tracker.feed(own, selected)
            for examiner in self._examiners(target, together=False):
                self._hearing.feed(own.lent, [examiner])
            if selected and self._keeper is not None:
                self._keeper.keep_signed(own.lent, target.name)

    def _examiners(self, target: _Target, together: bool) -> list[Examiner]:
        examiners = self._hearing.of(target.name)
        return [one for one in examiners if (one.likeness is not None) == together]
