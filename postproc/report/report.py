"""Everything that one run found."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from postproc.array_types import Floats, Ints
from postproc.errors import listed
from postproc.report.row import CheckResult, jsonable
from postproc.structure.model import Structure
from postproc.version import __version__

REPORT_SCHEMA = 1

Verdict = Literal["pass", "fail", "incomplete"]


@dataclass(frozen=True)
class Coverage:
    """How much of the record and of the mesh the checks saw."""

    steps: int
    steps_checked: int
    first_time: float
    last_time: float
    stages_checked: tuple[str, ...]
    elements: int
    unchecked_elements: Ints
    element_numbers: Literal["solver", "file_order"]


@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """The result of `postproc.check`. See docs/python.md for the attributes."""

    checks: tuple[CheckResult, ...]
    times: Floats
    incomplete: tuple[str, ...]  # what rules out a pass, beyond the rows' own statuses
    warnings: tuple[str, ...]
    settings: Mapping[str, Mapping[str, Any]]
    coverage: Coverage
    structure: Structure

    @property
    def verdict(self) -> Verdict:
        statuses = {row.status for row in self.checks}
        if "fail" in statuses:
            return "fail"
        return "pass" if statuses == {"pass"} and not self.incomplete else "incomplete"

    @property
    def exit_code(self) -> int:
        return {"pass": 0, "fail": 1, "incomplete": 3}[self.verdict]

    @property
    def governing(self) -> CheckResult | None:
        """The row with the highest known utilization."""
        known = [row for row in self.checks if row.utilization is not None]
        return max(known, key=lambda row: row.utilization or 0.0, default=None)

    def row(self, check: str, target: str) -> CheckResult:
        for row in self.checks:
            if (row.check, row.target) == (check, target):
                return row
        rows = listed(f"{row.check} of {row.target}" for row in self.checks)
        raise KeyError(f"There is no {check} of {target}. The rows are: {rows}.")

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints and summary.json holds."""
        return {
            "schema": REPORT_SCHEMA,
            "verdict": self.verdict,
            "checks": [row.to_dict() for row in self.checks],
            "incomplete": list(self.incomplete),
            "warnings": list(self.warnings),
            "coverage": jsonable(vars(self.coverage)),
            "settings": jsonable(self.settings),
            "version": __version__,
        }

    def write(self, folder: str | os.PathLike[str]) -> list[str]:
        """Write the output files. Returns a message for each that this machine cannot make."""
        from postproc.report.folder import write_folder

        return write_folder(self, Path(folder))

    def __str__(self) -> str:
        from postproc.report.table import plain_text

        return plain_text(self)

    def __repr__(self) -> str:
        return f"<Report: {self.verdict}, {len(self.checks)} rows>"
