"""One check's table: a row for each target, and a column for each term."""

from collections import Counter
from collections.abc import Iterable

from postproc.plugin import CheckResult, Line, Report, wording
from postproc_viz.document import layout as document
from postproc_viz.document.words import WORDS
from postproc_viz.workbook import cells
from postproc_viz.workbook.sheet import Cell, Sheet

# Label, symbol and unit; its round, where a calculation starts again for another direction; and
# how many such came before in that round.
Key = tuple[str, str, str, int, int]

_HEADINGS = wording.HEADINGS


def write(sheet: Sheet, report: Report, rows: list[CheckResult]) -> None:
    # Each is a label, then a symbol with its unit, then the cells.
    columns: list[tuple[str, str, list[Cell]]] = [
        (_HEADINGS["target"], "", [Cell(row.target) for row in rows]),
        (_HEADINGS["status"], "", [cells.status(wording.standing(report, row)) for row in rows]),
        (WORDS["utilization"], "", [cells.utilization(row.utilization) for row in rows]),
        *((heading, "", own) for heading, own in cells.places(report, rows).items()),
        *_term_columns(rows),
        (_HEADINGS["clause"], "", [Cell(row.clause, cells.CENTRED) for row in rows]),
    ]
    sheet.set_widths([sheet.width_for([symbol, *own], 10) for _, symbol, own in columns])
    sheet.title(rows[0].title)
    sheet.headings([label for label, _, _ in columns], {"bottom": 0, "font_size": 9})
    sheet.headings([symbol for _, symbol, _ in columns], {"top": 0})
    sheet.keep_headings(1, columns=2)
    for line in zip(*(own for _, _, own in columns), strict=True):
        sheet.cells(line)


def _term_columns(rows: list[CheckResult]) -> Iterable[tuple[str, str, list[Cell]]]:
    terms = [_terms(row) for row in rows]
    for key in _in_order(terms):
        label, symbol, unit, *_ = key
        style = cells.digits(own[key].value for own in terms if key in own)
        column = [cells.result(own[key], style) if key in own else Cell(None) for own in terms]
        yield label, f"{symbol} ({unit})".strip() if unit else symbol, column


def _terms(row: CheckResult) -> dict[Key, Line]:
    lines = row.working or (
        Line(_HEADINGS[name], "", value, row.unit)
        for name, value in (("demand", row.demand), ("capacity", row.capacity))
        if value is not None
    )
    seen: Counter[tuple[str, str, str]] = Counter()
    terms: dict[Key, Line] = {}
    rounds = 0
    for line in lines:
        name = (line.label, line.symbol, line.unit)
        if terms and name == next(iter(terms))[:3]:
            rounds += 1
            seen.clear()
        terms[(*name, rounds, seen[name])] = line
        seen[name] += 1
    if terms and document.is_utilization(line) and line.symbol == "U":
        terms.popitem()  # it has a column already
    return terms


def _in_order(terms: list[dict[Key, Line]]) -> list[Key]:
    """Every row's terms, each new one placed after the term that it follows in its row."""
    order: list[Key] = []
    for own in dict.fromkeys(map(tuple, sorted(terms, key=len, reverse=True))):
        place = 0
        for key in own:
            if key not in order:
                order.insert(place, key)
            place = order.index(key) + 1
    return order
