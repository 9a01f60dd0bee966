"""checks.csv: one line for each row of the report."""

import csv
from pathlib import Path

from postproc.plugin import Language, Report
from postproc_viz.document.layout import starts_like_a_formula

_COLUMNS = (
    *("check", "target", "status", "utilization", "time", "element", "demand", "capacity"),
    *("unit", "clause", "step", "stage", "notes", "verdict", "schema", "run"),
)


def write(report: Report, path: Path, language: Language) -> None:
    summary = report.to_dict()
    # Without the byte-order mark, Japanese Excel would read the file as Shift-JIS.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        table = csv.writer(file)
        table.writerow(_COLUMNS)
        for row in summary["checks"]:
            notes = " ".join([*summary["incomplete"], *row["notes"]])
            cells = {"run": None, **summary, **row, "notes": notes}
            table.writerow(_as_text(cells[column]) for column in _COLUMNS)


def _as_text(cell: object) -> object:
    """Keep a spreadsheet from running a name such as =1+1 as a formula."""
    return f"'{cell}" if isinstance(cell, str) and starts_like_a_formula(cell) else cell
