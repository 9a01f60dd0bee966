"""Everything that one run found, as data."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from postproc.array_types import Floats, Ints
from postproc.case.project import Project
from postproc.doubt import Doubt
from postproc.errors import listed
from postproc.report.intensity import Intensity, Reach
from postproc.report.responses import Responses
from postproc.report.row import CheckResult, highest, jsonable
from postproc.results.base import Stage
from postproc.structure.model import Structure
from postproc.version import __version__

_REPORT_SCHEMA = 1

Verdict = Literal["pass", "fail", "incomplete"]


@dataclass(frozen=True)
class Coverage:
    """How much of the record and of the mesh the checks saw."""

    steps: int
    steps_checked: int
    first_time: float | None
    last_time: float | None
    stages_checked: tuple[str, ...]
    elements: int
    unchecked_elements: Ints
    element_numbers: Literal["solver", "file_order"]
    scope_unmet: tuple[str, ...] = ()  # the codes, whether they are doubts or only warnings


@dataclass(frozen=True)
class RunResult:
    """One run of a study. If it could not be checked, it has an error and no rows."""

    name: str
    verdict: Verdict
    checks: tuple[CheckResult, ...]
    error: str | None = None
    folder: str | None = None  # of its own output files, relative to the study's
    reused: bool = False  # it was unchanged since the last study into that folder

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "checks": [row.to_dict() for row in self.checks]}


@dataclass(frozen=True, eq=False, repr=False)
class ReportData:
    """See docs/reference/python.md for the attributes."""

    checks: tuple[CheckResult, ...]
    times: Floats
    doubts: tuple[Doubt, ...]
    warnings: tuple[str, ...]
    settings: Mapping[str, Mapping[str, Any]]
    coverage: Coverage
    structure: Structure
    stages: tuple[Stage, ...]
    source: str  # the results' path
    fingerprint: str | None  # of the case and the results; None without keep_history
    # Every point's, as (steps, points, 3) in mm with NaN where unknown; None if there are none.
    displacements: Callable[[range], Floats] | None
    # A study has runs. Its rows are their envelope, with peaks for each element but no steps.
    runs: tuple[RunResult, ...] = ()
    unused_acceptances: tuple[str, ...] = ()  # those of the warnings
    project: Project | None = None
    responses: Responses | None = None  # None without keep_history
    # The case key by key, and a digest of the results; None where there is no fingerprint.
    inputs: Mapping[str, str] | None = None
    at_default: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # keys of `settings`
    intensities: Mapping[str, Intensity] = field(default_factory=dict)  # by run
    reaches: tuple[Reach, ...] = ()  # one for each check

    @property
    def mean_decides(self) -> bool:
        return any(row.worst_utilization is not None for row in self.checks)

    @property
    def open_doubts(self) -> list[Doubt]:
        return [doubt for doubt in self.doubts if doubt.accepted is None]

    @cached_property
    def _of_no_row(self) -> list[tuple[Doubt, frozenset[int]]]:
        return [(d, frozenset(d.elements)) for d in self.open_doubts if not d.of_row]

    def doubts_over(self, row: CheckResult) -> Iterator[Doubt]:
        """The open doubts of a row's target or elements that leave its status alone."""
        own = set(row.elements.tolist()) if self._of_no_row else set()
        for doubt, elements in self._of_no_row:
            shared = bool(own) if doubt.of_whole_run else not elements.isdisjoint(own)
            if shared or doubt.target == row.target:
                yield doubt

    @property
    def incomplete(self) -> tuple[str, ...]:
        """What rules out a pass, beyond the rows' own statuses."""
        return tuple(doubt.summary for doubt in self.open_doubts if not doubt.of_row)

    @property
    def verdict(self) -> Verdict:
        statuses = {row.status for row in self.checks}
        if "fail" in statuses:
            return "fail"
        return "pass" if statuses == {"pass"} and not self.open_doubts else "incomplete"

    @property
    def exit_code(self) -> int:
        return {"pass": 0, "fail": 1, "incomplete": 3}[self.verdict]

    @property
    def governing(self) -> CheckResult | None:
        """The row with the highest known utilization."""
        return highest(self.checks)

    def row(self, check: str, target: str) -> CheckResult:
        for row in self.checks:
            if (row.check, row.target) == (check, target):
                return row
        rows = listed(f"{row.check} of {row.target}" for row in self.checks)
        raise KeyError(f"There is no {check} of {target}. The rows are: {rows}.")  # not a message

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints and summary.json holds."""
        return {
            "schema": _REPORT_SCHEMA,
            "verdict": self.verdict,
            "checks": [row.to_dict() for row in self.checks],
            "incomplete": list(self.incomplete),
            "doubts": [doubt.to_dict() for doubt in self.doubts],
            "warnings": list(self.warnings),
            "coverage": jsonable(vars(self.coverage)),
            "settings": jsonable(self.settings),
            "version": __version__,
            "fingerprint": self.fingerprint,
            **({"runs": [run.to_dict() for run in self.runs]} if self.runs else {}),
            **({"intensity": self._by_intensity()} if self.intensities else {}),
            **({"inputs": dict(self.inputs)} if self.inputs is not None else {}),
        }

    def _by_intensity(self) -> dict[str, Any]:
        return {
            "runs": {name: dict(vars(one)) for name, one in self.intensities.items()},
            "reaches_1": [dict(vars(reach)) for reach in self.reaches],
        }
