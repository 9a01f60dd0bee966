"""What a check implements. The engine, not the check, decides whether a result passes."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

from postproc.array_types import Floats, Ints
from postproc.case.table import Table
from postproc.results.base import Stage
from postproc.results.block import Block, Need
from postproc.structure.model import Structure


@dataclass(frozen=True)
class Outcome:
    """A task's account of its worst step, given once the whole record has been seen."""

    demand: float
    capacity: float | None
    clause: str
    cell: int  # mesh row
    details: Mapping[str, Any]
    # Multiplies every utilization. It carries what only the whole record can tell, which
    # is why one pass is enough.
    scale: float = 1.0
    in_range: bool = True
    notes: Sequence[str] = ()
    doubts: Sequence[str] = ()  # reasons not to trust the data; any rules out a pass


@dataclass(eq=False)
class Task(ABC):
    """One check on one target."""

    check: str
    target: str
    unit: str
    clause: str  # reported when no step could be checked
    cells: Ints
    # Read at the selected steps. Where one is NaN, or zero throughout, there is no pass.
    needs: Sequence[Need]
    # Read at every step of the record for `observe`, if the results have them all.
    record_needs: Sequence[Need] = field(default=())

    def observe(self, block: Block) -> None:  # noqa: B027 (most tasks have nothing to observe)
        """See each block of the record, selected or not, in order."""

    @abstractmethod
    def evaluate(self, block: Block) -> Floats:
        """Utilization before `Outcome.scale`, as (steps, cells); NaN where not checked."""

    @abstractmethod
    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        """Explain the worst step, which is all that `worst` holds.

        `record_is_sound` says that `record_needs` were all there, with no NaN and none zero
        throughout.
        """


class Check(ABC):
    """What a `postproc.checks` entry point names. Its table in the case bears the entry's name."""

    Settings: ClassVar[type[Table]] = Table

    def __init__(self, settings: Any, structure: Structure, stages: Sequence[Stage]) -> None:
        self.settings = settings
        self.structure = structure
        self.stages = stages

    @abstractmethod
    def tasks(self) -> Sequence[Task]:
        """One task for each target; none if the case has no target for this check."""

    def warnings(self) -> list[str]:
        return []

    def settings_shown(self) -> dict[str, Any]:
        """The settings as the report prints them."""
        return dict(self.settings.model_dump())
