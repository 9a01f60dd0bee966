"""Every row's calculation, line by line."""

from xlsxwriter.utility import quote_sheetname

from postproc.plugin import CheckResult, Report, joined, tr, wording
from postproc_viz.document import layout as document
from postproc_viz.document.doubts import notes_of
from postproc_viz.document.words import WORDS
from postproc_viz.workbook import cells
from postproc_viz.workbook.sheet import Cell, Sheet

_SYMBOLS = {"font_name": "Cambria"}  # in a sans-serif face, γ passes for y


def write(sheet: Sheet, report: Report) -> dict[CheckResult, str]:
    """Returns a link to each."""
    sheet.set_widths([32, 8, 32, 34, 14, 11, 10])
    sheet.title(WORDS["calculations"])
    steps = tr("Item"), tr("Symbol"), tr("Formula"), tr("With numbers")
    sheet.headings([*steps, tr("Value"), tr("Unit"), wording.HEADINGS["clause"]])
    sheet.keep_headings(1)
    links = {}
    for rows in document.by_target(report.checks).values():
        for row in rows:
            sheet.row += 1
            links[row] = f"internal:{quote_sheetname(sheet.worksheet.name)}!A{sheet.row + 1}"
            _write_row(sheet, report, row)
    return links


def _write_row(sheet: Sheet, report: Report, row: CheckResult) -> None:
    standing = wording.standing(report, row)
    title = joined([row.target, row.title, wording.STATUSES[standing]], " – ", " – ")
    sheet.paragraph(title, {**cells.tone(standing), "font_size": 11})
    facts = (joined([label, fact], " ", " ") for label, fact in document.facts(report, row))
    for text in (joined(facts, ", ", "、"), *notes_of(report, row)):
        sheet.paragraph(text)
    for line in row.working:
        sheet.cells(
            [
                line.label,
                Cell(line.symbol, {**_SYMBOLS, "italic": True}),
                Cell(line.formula, _SYMBOLS),
                line.substituted,
                cells.result(line, cells.digits([line.value])),
                Cell(line.unit, cells.CENTRED),
                Cell(line.clause, cells.CENTRED),
            ]
        )
