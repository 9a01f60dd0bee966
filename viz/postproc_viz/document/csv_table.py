"""checks.csv: one line for each row of the report."""

import csv
from pathlib import Path

from postproc.plugin import CheckResult, Language, Report, jsonable, wording
from postproc_viz.document.doubts import codes_over
from postproc_viz.document.layout import starts_like_a_formula

_COLUMNS = (
    *("check", "target", "status", "utilization", "time", "element", "demand", "capacity"),
    *("unit", "clause", "step", "stage", "notes", "verdict", "schema", "run"),
    *("doubted_by", "doubts", "accepted"),
    *("first_above_1", "time_above_1", "stirrup_ratio", "remedy"),
    *("mean_utilization", "worst_utilization"),
)


def write(report: Report, path: Path, language: Language) -> None:
    of_report = {
        **report.to_dict(),
        "doubts": "\n".join(wording.doubts_in_brief(report)),
        "accepted": "\n".join(wording.acceptances(report)),
    }
    of_no_row = [(d.target, d.summary) for d in report.open_doubts if not d.of_row]
    # Without the byte-order mark, Japanese Excel would read the file as Shift-JIS.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        table = csv.writer(file)
        table.writerow(_COLUMNS)
        for row in report.checks:
            doubts = [text for target, text in of_no_row if target in (None, row.target)]
            cells = {
                **of_report,
                **row.to_dict(),
                "run": row.run,
                "notes": " ".join([*doubts, *row.notes]),
                **_decisions(row),
                "doubted_by": " ".join(codes_over(report, row)),
            }
            table.writerow(_as_text(cells[column]) for column in _COLUMNS)


def _decisions(row: CheckResult) -> dict[str, object]:
    over, remedy = row.exceeded, row.remedy
    return {
        "first_above_1": over and over.first.time,
        "time_above_1": over and over.duration,
        "stirrup_ratio": remedy and remedy.to_dict().get("stirrup_ratio"),
        "remedy": remedy and remedy.text,
        "mean_utilization": jsonable(row.mean_utilization),
        "worst_utilization": jsonable(row.worst_utilization),
    }


def _as_text(cell: object) -> object:
    """Keep a spreadsheet from running a name such as =1+1 as a formula."""
    return f"'{cell}" if isinstance(cell, str) and starts_like_a_formula(cell) else cell
