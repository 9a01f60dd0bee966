"""What a check implements. The engine, not the check, decides whether a result passes."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, TypeVar

from postproc.array_types import Floats, Ints
from postproc.case.schema import Case
from postproc.case.table import Table
from postproc.doubt import Doubt
from postproc.errors import CaseError
from postproc.report.remedy import Remedy
from postproc.report.responses import PlaneForces
from postproc.report.row import CheckResult
from postproc.report.working import Figure, Line
from postproc.results.base import Stage
from postproc.results.block import Block, Need
from postproc.structure.model import Structure

Value = TypeVar("Value")


@dataclass(frozen=True)
class Outcome:
    """The account of a result: of a task's worst step, once the whole record has been seen."""

    demand: float | None
    capacity: float | None
    clause: str
    cell: int | None  # mesh row
    details: Mapping[str, Any]
    # Multiplies every utilization. It carries what only the whole record can tell, which
    # is why one pass is enough.
    scale: float = 1.0
    in_range: bool = True
    notes: Sequence[str] = ()
    doubts: Sequence[Doubt] = ()  # while one is open, the row is not complete
    working: Sequence[Line] = ()
    figures: Sequence[Figure] = ()
    remedy: Remedy | None = None
    damage: Mapping[str, int] | None = None  # the first step of each kind


@dataclass(frozen=True)
class Finding:
    """A result with no history, such as one for durability. NaN is an unknown utilization."""

    check: str
    title: str
    target: str
    unit: str
    utilization: float
    outcome: Outcome


class Observer:
    """Sees every step of the record, selected or not, if the results have all that it needs."""

    record_needs: Sequence[Need] = ()
    # Unless it is None, those of one type with the same likeness take a block together, if their
    # targets are like members or no members. Only the first is called, with a list of the others
    # as a second argument. Its member's histories then hold the steps of each in turn, and so must
    # what a task's `evaluate` gives. `ceiling` gives one for all.
    likeness: Hashable = None

    def observe(self, block: Block) -> None:
        """Called for each block in order."""


def call(method: Callable[..., Value], block: Block, others: Sequence[Observer]) -> Value:
    """An observer's method, which takes `others` only if it has a `likeness`."""
    return method(block, others) if others else method(block)


@dataclass(eq=False)
class Task(Observer, ABC):
    """One check on one target."""

    check: str
    target: str
    unit: str
    clause: str  # reported when no step could be checked
    cells: Ints
    # Read at the selected steps. Where one is NaN, or zero throughout, there is no pass.
    needs: Sequence[Need]
    record_needs: Sequence[Need] = field(default=())
    title: str = ""  # the check's name for readers
    # An observer that several tasks rely on. Tasks run side by side, and share nothing else.
    shared: Observer | None = None
    mode: Literal["bending", "shear"] | None = None  # of failure, which it verifies (6.2.3)
    parts: Sequence[str] = ()  # the members that a target such as a storey is made of
    # The Python that each block costs it, in a member's tasks. More of it makes for larger blocks.
    overhead: ClassVar[int] = 1
    # It relies on the data as these do, and is cross-examined alike: "shear", or "rotation".
    akin: ClassVar[tuple[str, ...]] = ()

    @property
    def verifies(self) -> Sequence[str]:
        """The members, panels and regions for which it verifies its mode."""
        return self.parts or (self.target,)

    @abstractmethod
    def evaluate(self, block: Block) -> Floats:
        """Utilization before `Outcome.scale`, as (steps, cells); NaN where not checked."""

    @property
    def highest_scale(self) -> float:
        """That `conclude` could give, after any record."""
        return math.inf

    def ceiling(self, block: Block) -> float:
        """No less than any utilization in the block, times `highest_scale`.

        It is quick and changes nothing. While it is below 1, a live check lets the steps wait.
        """
        return math.inf

    @abstractmethod
    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        """Explain the worst step, which is all that `worst` holds.

        `record_is_sound` says that the `record_needs`, its own or else the shared observer's,
        were all there, with no NaN and none zero throughout.
        """

    def signed(self, block: Block) -> Mapping[str, Floats]:
        """The demand at each step with its sign, for the report to draw, by global axis."""
        return {}

    def forces(self, instant: Block) -> Mapping[str, PlaneForces]:
        """Its member's by plane, at a block's only step, for the report. It changes nothing."""
        return {}


class Check:
    """What a `postproc.checks` entry point names. Its table in the case bears the entry's name."""

    Settings: ClassVar[type[Table]] = Table
    # Its tables are [check.NAME], and `settings` is then a dictionary of them by name.
    named_tables: ClassVar[bool] = False
    # Other checks whose rows its findings use. They run whenever it does.
    builds_on: ClassVar[tuple[str, ...]] = ()
    # It takes a member's `parts`, and sections that are not plain. Else it is refused those.
    takes_any_section: ClassVar[bool] = False
    # Gives another check's settings by its name. The engine sets it before asking for tasks.
    settings_of: Callable[[str], Any]
    # Likewise: the checks that run, and whether `[select]` names this one.
    running: Collection[str] = ()
    selected: bool = False

    def __init__(self, settings: Any, structure: Structure, stages: Sequence[Stage]) -> None:
        self.settings = settings
        self.structure = structure
        self.stages = stages

    @classmethod
    def amend(cls, settings: Any, case: Case) -> Case:
        """Change what other checks see. This applies whenever the case has the table."""
        return case

    def tasks(self) -> Sequence[Task]:
        """One for each target that is checked at every step."""
        return ()

    def refuse_other_sections(self, name: str, tasks: Sequence[Task]) -> None:
        """A check that was written for one rectangle would take a circle for a square."""
        targets = (one for task in tasks for one in task.parts or (task.target,))
        for target in () if self.takes_any_section else targets:
            member = self.structure.members.get(target)
            if member and (member.zones or not member.section.is_plain):
                raise CaseError(
                    f"members.{target}",
                    "the {name} check takes only one rectangle with `top` and `bottom` bars along "
                    "a member. Leave that check out, or this member.",
                    name=name,
                )

    def observers(self) -> Sequence[Observer]:
        return ()

    def findings(
        self, rows: Sequence[CheckResult], sound: Mapping[Observer, bool]
    ) -> Sequence[Finding]:
        """Results that follow from the settings, from all tasks' rows, or from its observers.

        `sound` tells for each observer whether its record was whole, with no field all zero.
        """
        return ()

    def doubts(self) -> Sequence[Doubt]:
        """Those that belong to no one row. It is asked after the record has been seen."""
        return ()

    def warnings(self) -> list[str]:
        return []

    def settings_at_default(self) -> tuple[str, ...]:
        """Of those shown. One that is worked out from the others counts as such."""
        keys, shown = self.Settings.model_fields, () if self.named_tables else self.settings_shown()
        return tuple(
            key
            for key in shown
            if key not in keys or getattr(self.settings, key) == keys[key].default
        )

    def settings_shown(self) -> dict[str, Any]:
        """The settings as the report prints them."""
        return {} if self.named_tables else dict(self.settings.model_dump())
