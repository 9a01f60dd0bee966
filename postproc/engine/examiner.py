"""What cross-examines the results, beside the checks and in the same pass."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from postproc.array_types import Floats
from postproc.doubt import Doubt
from postproc.engine.task import Observer, Task, call
from postproc.errors import InputError, listed
from postproc.language import tr
from postproc.report.row import CheckResult
from postproc.results.base import Results, Stage
from postproc.results.block import Block, Need
from postproc.structure.member import Member, Quantity
from postproc.structure.model import Structure
from postproc.structure.panels.panel import Panel
from postproc.structure.regions import Region


class Examiner(Observer):
    """A `postproc.examiners` entry point gives these for an `Inquiry`.

    It only looks: data that it cannot use are a warning, and it then sees no more blocks.
    """

    # It is fed right after that target's tasks, and shares their diagrams. With none, it is last.
    target: str | None = None
    glances = False  # it looks only at a block's `glances`, which spares reading the other steps

    def doubts(self, rows: Sequence[CheckResult]) -> Iterable[Doubt]:
        return ()

    def warnings(self, rows: Sequence[CheckResult]) -> Iterable[str]:
        return ()


class Settled(Examiner):
    """Doubts that need no record."""

    def __init__(self, doubts: Iterable[Doubt]) -> None:
        self._doubts = list(doubts)

    def doubts(self, rows: Sequence[CheckResult]) -> Iterable[Doubt]:
        return self._doubts


class Inquiry:
    """What is checked, and what the results hold that may speak for or against it."""

    def __init__(self, structure: Structure, results: Results, tasks: Sequence[Task]) -> None:
        self.structure, self._results = structure, results
        self._checks: dict[str, set[str]] = {}
        self._run = {name for task in tasks for name in (task.check, *task.akin)}
        self._faults: dict[str, InputError | None] = {}
        self._reasons: dict[str, None] = {}
        self._lacking: dict[str, set[int]] = {}
        for task in tasks:
            for name in task.parts or (task.target,):
                self._checks.setdefault(name, set()).update((task.check, *task.akin))

    @cached_property
    def members(self) -> list[Member]:
        """Those that any check covers."""
        return [member for name, member in self.structure.members.items() if name in self._checks]

    @cached_property
    def panels(self) -> list[Panel]:
        return [panel for name, panel in self.structure.panels.items() if name in self._checks]

    @cached_property
    def regions(self) -> list[Region]:
        return [region for name, region in self.structure.regions.items() if name in self._checks]

    @property
    def stages(self) -> Sequence[Stage]:
        return self._results.stages

    @property
    def times(self) -> Floats:
        return self._results.times

    @property
    def growing(self) -> bool:
        return self._results.growing

    def runs(self, *checks: str) -> bool:
        """Whether any of these has a target."""
        return not self._run.isdisjoint(checks)

    def checks(self, target: Member | Panel | Region, *checks: str) -> bool:
        """Whether any of these covers it; with none named, any at all."""
        own = self._checks.get(target.name, set())
        return not own.isdisjoint(checks or own)

    def planes(self, member: Member) -> list[Member]:
        """Only the main one, if the section does not describe the other."""
        return list(member.planes().values()) if member.has_two_planes else [member]

    def needs(self, member: Member, *quantities: Quantity, in_part: bool = False) -> list[Need]:
        """Nothing, unless the results can give all of these; `in_part`, on any of its elements."""
        try:
            return self.readable(member.needs(*quantities), in_part=in_part)
        except InputError as error:
            self.set_aside(error)
            return []

    def readable(self, needs: list[Need], *, in_part: bool = False) -> list[Need]:
        catalog = self.structure.catalog
        if not all(catalog.has(field) for field, _ in needs):
            return []
        for field, rows in needs:
            if field not in self._faults:
                self._faults[field] = catalog.fault(field)
            if fault := self._faults[field]:
                self.set_aside(fault)
                return []
            if not catalog.tells_cells_apart(field):
                continue
            defined = catalog.defined(field, rows)
            if not defined.all() and not (in_part and defined.any()):
                if defined.any():
                    self._lacking.setdefault(field, set()).update(rows[~defined].tolist())
                return []
        return needs

    def set_aside(self, reason: InputError) -> None:
        """Says that the results hold something that cannot be compared."""
        self._reasons[tr("Some cross-examination is left out: {reason}", reason=reason)] = None

    def warnings(self) -> Iterator[str]:
        yield from self._reasons
        for field, rows in self._lacking.items():
            yield tr(
                "{field} is absent from elements {elements}, so their targets are not "
                "cross-examined with it.",
                field=field,
                elements=listed(self.structure.mesh.element_ids[sorted(rows)], 5),
            )


class Hearing:
    """Feeds the examiners."""

    def __init__(self, examiners: Iterable[Examiner], inquiry: Inquiry) -> None:
        self._inquiry = inquiry
        self._by_target: dict[str | None, list[Examiner]] = {}
        for examiner in examiners:
            if examiner.record_needs:
                self._by_target.setdefault(examiner.target, []).append(examiner)
        self.targets = [target for target in self._by_target if target is not None]

    def of(self, target: str | None) -> list[Examiner]:
        return list(self._by_target.get(target, ()))

    def feed(self, block: Block, alike: Sequence[Examiner]) -> None:
        first, *others = alike
        try:
            call(first.observe, block, others)
        except InputError as error:
            self._inquiry.set_aside(error)
            self._by_target[first.target].remove(first)
            for other in others:  # each has its own error, which may name its member
                self.feed(block.alone, [other])
