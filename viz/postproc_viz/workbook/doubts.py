"""Every doubt with its evidence, and the lines that would accept it or the reason given."""

from postproc.plugin import Report
from postproc_viz.document.doubts import Entry, accepted_entries, open_entries
from postproc_viz.document.words import WORDS
from postproc_viz.workbook import cells
from postproc_viz.workbook.sheet import Sheet

_SOFT = {"font_color": "#566070"}
_TYPED = {"font_name": "Consolas", "font_size": 9, "bg_color": "#f3f5f8"}


def write(sheet: Sheet, report: Report) -> None:
    sheet.set_widths([55, 55])
    sheet.title(WORDS["doubts"])
    for kind, entries in (("open", open_entries(report)), ("accepted", accepted_entries(report))):
        if entries:
            sheet.subtitle(WORDS[kind])
            sheet.paragraph(WORDS[f"{kind}_key"], _SOFT)
        for entry in entries:
            _write_entry(sheet, entry)


def _write_entry(sheet: Sheet, entry: Entry) -> None:
    sheet.row += 1
    sheet.paragraph(entry.code, cells.tone("doubted"))
    for text in entry.evidence:
        sheet.paragraph(text)
    if entry.reason:
        sheet.paragraph(WORDS["reason"], _SOFT)
        sheet.paragraph(entry.reason, cells.ACCEPTED)
    if entry.lines:
        sheet.paragraph(WORDS["to_accept"], _SOFT)
        # A row each, since Excel puts quotes round a cell of several lines when it is copied.
        for line in entry.lines.split("\n"):
            sheet.paragraph(line, _TYPED)
