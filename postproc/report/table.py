"""The report as a terminal table. In English it keeps to ASCII, which every code page can show."""

import io
import unicodedata

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from postproc.language import Language, in_language, tr
from postproc.report import wording
from postproc.report.data import ReportData
from postproc.report.row import utilization_text

_COLOURS = {"pass": "green", "fail": "red"}
_RULE_UNDER_HEAD = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)
_UNLIMITED_WIDTH = 1000
_NUMBER_COLUMNS = ("utilization", "time", "element", "demand", "capacity")


def print_report(report: ReportData, console: Console, language: Language = "en") -> None:
    if report.checks:
        table = _table(report, language)
        # Squeezed into a narrow window, rich would cut digits off the numbers.
        table.width = console.measure(
            table, options=console.options.update_width(_UNLIMITED_WIDTH)
        ).maximum
        console.print(table, crop=False)
        console.print()
    parts = (wording.runs, wording.notes, wording.coverage, wording.settings)
    for line in (line for part in parts for line in part(report)):
        console.print(Text(in_language(line, language)), soft_wrap=True)
    for texts, lines in wording.doubts(report):
        console.print()
        for text in (*texts, *([tr("To accept it, add to the case:"), lines] if lines else [])):
            console.print(Text(in_language(text, language)), soft_wrap=True)
    console.print()
    for text in (*wording.accepted_evidence(report), *wording.acceptances(report)):
        console.print(Text(in_language(text, language), "yellow"), soft_wrap=True)
    style = f"bold {_COLOURS.get(report.verdict, 'yellow')}"
    console.print(Text(in_language(wording.headline(report), language), style), soft_wrap=True)


def plain_text(report: ReportData) -> str:
    buffer = io.StringIO()
    print_report(report, Console(file=buffer, color_system=None, force_jupyter=False))
    return "\n".join(line.rstrip() for line in buffer.getvalue().splitlines())


def _table(report: ReportData, language: Language) -> Table:
    table = Table(box=_RULE_UNDER_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
    columns = [key for key in wording.HEADINGS if key != "run" or report.runs]
    for key in columns:
        heading = in_language(wording.HEADINGS[key], language)
        table.add_column(
            heading, no_wrap=True, justify="right" if key in _NUMBER_COLUMNS else "left"
        )
    for row in wording.worst_first(report.checks):
        unit = unicodedata.normalize("NFKC", row.unit).replace("·", " ")
        cells = {
            "check": wording.check_of(row),
            "target": row.target,
            "status": wording.status(report, row),
            "utilization": utilization_text(row.utilization),
            "run": row.run or "-",
            "time": wording.instant(report, row),
            "element": "-" if row.element is None else str(row.element),
            "demand": wording.amount(row.demand, unit),
            "capacity": wording.amount(row.capacity, unit),
            "clause": row.clause,
        }
        colour = _COLOURS.get(wording.standing(report, row), "yellow")
        colours = dict.fromkeys(("status", "utilization"), colour)
        table.add_row(
            *(Text(in_language(cells[key], language), colours.get(key, "")) for key in columns),
            style="bold" if row is report.governing else None,
        )
    return table
