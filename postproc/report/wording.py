"""The words in which every output tells a report, in English and Japanese."""

from collections.abc import Iterable, Iterator

from postproc.errors import counted, listed
from postproc.language import joined, reworded, tr, tr_in
from postproc.report.data import ReportData
from postproc.report.row import CheckResult, highest, utilization_text

HEADINGS = {
    "check": tr("Check"),
    "target": tr("Target"),
    "status": tr("Status"),
    "utilization": tr("Util."),
    "run": tr("Run"),
    "time": tr("Time"),
    "element": tr("Elem."),
    "demand": tr_in("heading", "Demand"),
    "capacity": tr_in("heading", "Limit"),
    "clause": tr("Clause"),
}
STATUSES = {
    "pass": tr("ok"),
    "fail": tr("FAIL"),
    "out_of_range": tr("RANGE"),
    "missing_data": tr("NO DATA"),
}
VERDICTS = {"pass": tr("PASS"), "fail": tr_in("verdict", "FAIL"), "incomplete": tr("INCOMPLETE")}


def worst_first(rows: Iterable[CheckResult]) -> list[CheckResult]:
    return sorted(rows, key=lambda row: row.severity, reverse=True)


def check_of(row: CheckResult) -> str:
    """In English its name in the case, and in Japanese its title."""
    return reworded(row.title, row.check)


def headline(report: ReportData) -> str:
    """The verdict, and what governs, where and when."""
    return joined([tr("{verdict}:", verdict=VERDICTS[report.verdict]), finding(report, False)])


def finding(report: ReportData, by_title: bool = True) -> str:
    """The headline after its verdict."""
    parts = []
    if row := report.governing:
        where = [tr("run {run}", run=row.run)] if row.run else []
        if row.time is not None:
            where.append(tr("element {element}", element=row.element))
            where.append(tr("time {time}", time=instant(report, row)))
        place = tr(" ({where})", where=joined(where, ", ", "、")) if where else ""
        words = _of(row) | ({"check": row.title} if by_title else {})
        parts.append(tr("{check} of {target} governs at {value}{place}.", place=place, **words))
    total = len(report.checks)
    if failed := sum(row.status == "fail" for row in report.checks):
        parts.append(tr("Failed: {failed} of {total}.", failed=failed, total=total))
    if unknown := sum(not row.complete for row in report.checks):
        parts.append(tr("Not fully checked: {unknown} of {total}.", unknown=unknown, total=total))
    elif report.incomplete:
        parts.append(tr("Not everything could be checked."))
    return joined(parts)


def instant(report: ReportData, row: CheckResult) -> str:
    if row.time is None:
        return "-"
    if len(report.coverage.stages_checked) < 2:
        return f"{row.time:.7g}"
    return tr("{time:.7g} in stage {stage}", time=row.time, stage=row.stage)


def amount(value: float | None, unit: str) -> str:
    if value is None:
        return "-"
    if unit == "mm/mm":
        return f"{value:.3%}"
    if unit == "rad":
        return f"{value:.5f}"
    return (f"{value:.1f} {unit}" if abs(value) >= 10 else f"{value:.4g} {unit}").rstrip()


def runs(report: ReportData) -> Iterator[str]:
    """A line for each run of a study."""
    for run in report.runs:
        parts = [tr("Run {run}:", run=run.name), VERDICTS[run.verdict]]
        if row := highest(run.checks):
            parts.append(tr("({check} of {target}, {value})", **_of(row)))
        if run.reused:
            parts.append(tr("[unchanged, not checked again]"))
        yield joined(parts)


def notes(report: ReportData) -> Iterator[str]:
    for reason in report.incomplete:
        yield tr("Incomplete: {reason}", reason=reason)
    rows: dict[tuple[str, str], list[CheckResult]] = {}
    for row in report.checks:
        for note in row.notes:
            rows.setdefault((row.check, note), []).append(row)
    for (_, note), alike in rows.items():
        check, targets = check_of(alike[0]), listed(row.target for row in alike)
        yield tr("Note on {check} of {targets}: {note}", check=check, targets=targets, note=note)


def coverage(report: ReportData) -> Iterator[str]:
    seen = report.coverage
    if not seen.steps:
        return
    unchecked, in_file_order = seen.unchecked_elements, seen.element_numbers == "file_order"
    yield tr(
        "Checked {seen.steps_checked:,} of {steps} (time {seen.first_time:.7g} to "
        "{seen.last_time:.7g}) and {covered:,} of {elements}{order}",
        seen=seen,
        steps=counted(seen.steps, "step"),
        covered=seen.elements - len(unchecked),
        elements=counted(seen.elements, "element"),
        order=tr(", numbered from 1 in file order.") if in_file_order else tr("."),
    )
    some, more = listed(unchecked[:10]), len(unchecked) - 10
    if more > 0:
        yield tr("No check covers elements {some} and {more} more.", some=some, more=more)
    elif len(unchecked):
        yield tr("No check covers elements {some}.", some=some)


def settings(report: ReportData) -> Iterator[str]:
    for check, values in report.settings.items():
        shown = (
            f"{key} {value:g}" if isinstance(value, float) else f"{key} {_as_typed(value)}"
            for key, value in values.items()
        )
        yield f"{check}: {', '.join(shown)}"


def _as_typed(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _of(row: CheckResult) -> dict[str, str]:
    value = utilization_text(row.utilization)
    return {"check": check_of(row), "target": row.target, "value": value}
