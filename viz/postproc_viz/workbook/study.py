"""A study's sheets: its runs, and each member in each run."""

from postproc.plugin import Report, RunResult, tr, wording
from postproc_viz.document import layout as document
from postproc_viz.document.words import WORDS
from postproc_viz.workbook import cells
from postproc_viz.workbook.sheet import Cell, Sheet

_HEADINGS = wording.HEADINGS


def write_runs(sheet: Sheet, report: Report) -> None:
    sheet.set_widths([sheet.width_for([run.name for run in report.runs], 14), 14, 11, 24, 18, 40])
    sheet.title(WORDS["runs"])
    governing = (WORDS["utilization"], _HEADINGS["check"], _HEADINGS["target"])
    sheet.headings([_HEADINGS["run"], WORDS["verdict"], *governing, tr("Notes")])
    sheet.keep_headings(1)
    for run in report.runs:
        verdict = Cell(wording.VERDICTS[run.verdict], {**cells.tone(run.verdict), **cells.CENTRED})
        worst: list[Cell | str | None] = [None] * 3
        if run.checks:
            row = document.worst(run.checks)
            worst = [cells.utilization(row.utilization), row.title, row.target]
        sheet.cells([_name(run), verdict, *worst, run.error or ""])


def write_by_member(sheet: Sheet, report: Report) -> None:
    targets, table = document.run_table(report)
    names = [run.name for run in report.runs]
    sheet.set_widths([sheet.width_for(names, 14), *(sheet.width_for([t], 12, 20) for t in targets)])
    sheet.title(WORDS["by_run"])
    sheet.headings([_HEADINGS["run"], *targets])
    sheet.keep_headings(1, columns=1)
    for run, rows in zip(report.runs, table, strict=True):
        sheet.cells([_name(run), *map(_worst, rows)])


def _name(run: RunResult) -> Cell:
    page = document.run_page(run)
    return Cell(run.name, link=page and f"external:{page}")


def _worst(standing: document.Standing | None) -> Cell:
    if standing is None:
        return Cell(None, cells.tone("missing_data"))
    row, status = standing
    if status == "pass":
        return cells.utilization(row.utilization, {"bold": False})
    if status == "fail":
        return cells.utilization(row.utilization, cells.tone(status))
    if status == "doubted":
        return cells.utilization(row.utilization, {**cells.tone(status), "num_format": '0.000"?"'})
    return cells.status(status)
