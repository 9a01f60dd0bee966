"""The report as a terminal table. In English it keeps to ASCII, which every code page can show."""

import io
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from postproc.language import Language, in_language, joined, tr
from postproc.report import advice, wording
from postproc.report.data import ReportData
from postproc.report.row import CheckResult, utilization_text

_COLOURS = {"pass": "green", "fail": "red"}
_RULE_UNDER_HEAD = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)
_UNLIMITED_WIDTH = 1000
_NUMBER_COLUMNS = ("utilization", "other", "time", "over", "element", "demand", "capacity")
_LONG, _WORST_ROWS, _WORST_REMEDIES = 40, 20, 5


def print_report(
    report: ReportData, console: Console, language: Language = "en", in_full: bool = False
) -> None:
    def show(texts: Iterable[str], style: str = "") -> None:
        for text in texts:
            console.print(Text(in_language(text, language), style), soft_wrap=True)

    rows = wording.worst_first(report.checks)
    shown = rows if in_full or len(rows) <= _LONG else _worst_of(rows)
    if shown:
        _print_rows(report, shown, console, language)
    show(_left_out(rows, shown))
    show([*wording.runs(report), *advice.reaches(report), *wording.notes(report)])
    show([*wording.coverage(report), *wording.settings(report, with_defaults=in_full)])
    for texts, lines in wording.doubts(report):
        show(["", *texts, *([tr("To accept it, add to the case:"), lines] if lines else [])])
    if remedies := list(advice.remedies(report, None if in_full else _WORST_REMEDIES)):
        show(["", *remedies])
    console.print()
    show([*wording.accepted_evidence(report), *wording.acceptances(report)], "yellow")
    show([wording.headline(report)], f"bold {_COLOURS.get(report.verdict, 'yellow')}")


def plain_text(report: ReportData) -> str:
    buffer = io.StringIO()
    print_report(report, Console(file=buffer, color_system=None, force_jupyter=False))
    return "\n".join(line.rstrip() for line in buffer.getvalue().splitlines())


def print_table(
    console: Console,
    columns: Sequence[tuple[str, bool]],
    rows: Iterable[tuple[Sequence[Text], str | None]],
) -> None:
    """A column is its heading and whether it holds numbers; a row is its cells and its style."""
    table = Table(box=_RULE_UNDER_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
    for heading, is_number in columns:
        table.add_column(heading, no_wrap=True, justify="right" if is_number else "left")
    for cells, style in rows:
        table.add_row(*cells, style=style)
    # Squeezed into a narrow window, rich would cut digits off the numbers.
    unlimited = console.options.update_width(_UNLIMITED_WIDTH)
    table.width = console.measure(table, options=unlimited).maximum
    console.print(table, crop=False)
    console.print()


def _worst_of(rows: Sequence[CheckResult]) -> list[CheckResult]:
    """With the worst of each check and status, so that no kind of trouble drops out."""
    firsts = {(row.check, row.status): row for row in reversed(rows)}
    kept = {*rows[:_WORST_ROWS], *firsts.values()}
    return [row for row in rows if row in kept]


def _left_out(rows: Sequence[CheckResult], shown: Sequence[CheckResult]) -> Iterator[str]:
    if hidden := set(rows).difference(shown):
        counts = {key: sum(row.status == key for row in hidden) for key in wording.STATUSES}
        parts = (joined([n, wording.STATUSES[key]], " ", " ") for key, n in counts.items() if n)
        yield tr(
            "Not shown: {count} more rows ({parts}). --all shows them.",
            count=len(hidden),
            parts=joined(parts, ", ", "、"),
        )


def _print_rows(
    report: ReportData, rows: Sequence[CheckResult], console: Console, language: Language
) -> None:
    headings: dict[str, str] = {}
    for key, heading in wording.HEADINGS.items():
        headings |= {key: heading} if key != "run" or report.runs else {}
        if key == "utilization" and any(row.mean_utilization is not None for row in rows):
            headings["other"] = tr("Worst") if report.mean_decides else tr("Mean")
        if key == "capacity" and any(row.exceeded for row in rows):
            headings["over"] = tr("Over 1 from (for)")
    columns = [(in_language(h, language), key in _NUMBER_COLUMNS) for key, h in headings.items()]
    governing, lines = report.governing, []
    for row in rows:
        cells, colour = _cells(report, row), _COLOURS.get(wording.standing(report, row), "yellow")
        colours = dict.fromkeys(("status", "utilization"), colour)
        texts = [Text(in_language(cells[key], language), colours.get(key, "")) for key in headings]
        lines.append((texts, "bold" if row is governing else None))
    print_table(console, columns, lines)


def _cells(report: ReportData, row: CheckResult) -> dict[str, str]:
    unit, over = unicodedata.normalize("NFKC", row.unit).replace("·", " "), row.exceeded
    other = row.mean_utilization if row.worst_utilization is None else row.worst_utilization
    return {
        "check": wording.check_of(row),
        "target": row.target,
        "status": wording.status(report, row),
        "utilization": utilization_text(row.utilization),
        "other": utilization_text(other),
        "run": row.run or "-",
        "time": wording.instant(report, row),
        "over": f"{over.first.time:.7g} ({over.duration:.3g})" if over else "",
        "element": "-" if row.element is None else str(row.element),
        "demand": wording.amount(row.demand, unit),
        "capacity": wording.amount(row.capacity, unit),
        "clause": row.clause,
    }
