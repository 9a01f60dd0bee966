"""The words in which every output tells a report, in English and Japanese."""

from collections.abc import Iterable, Iterator

from postproc.errors import counted, listed
from postproc.language import in_language, joined, say, tr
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
    "demand": tr("Demand"),
    "capacity": tr("Limit"),
    "clause": tr("Clause"),
}
STATUSES = {
    "pass": tr("ok"),
    "fail": tr("FAIL"),
    "out_of_range": tr("RANGE"),
    "missing_data": tr("NO DATA"),
}
VERDICTS = {
    "pass": tr("PASS"),
    "fail": tr("FAIL"),
    "incomplete": tr("INCOMPLETE"),
}


def worst_first(rows: Iterable[CheckResult]) -> list[CheckResult]:
    return sorted(rows, key=lambda row: row.severity, reverse=True)


def headline(report: ReportData) -> str:
    """The verdict, and what governs, where and when."""
    verdict = VERDICTS[report.verdict]
    parts = [tr("{verdict}:", verdict=verdict)]
    if row := report.governing:
        where = [tr("run {run}", run=row.run)] if row.run else []
        if row.time is not None:
            time = instant(report, row)
            where.append(tr("element {element}", element=row.element))
            where.append(tr("time {time}", time=time))
        place, value = joined(where, ", ", "、"), utilization_text(row.utilization)
        parts.append(
            say(
                f"{row.check} of {row.target} governs at {value}{f' ({place})' if where else ''}.",
                f"最大照査値は {row.target} の{_japanese(row.title)} {value}"
                f"{f'（{_japanese(place)}）' if where else ''}。",
            )
        )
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
            value = utilization_text(row.utilization)
            parts.append(
                say(
                    f"({row.check} of {row.target}, {value})",
                    f"（{row.target} の{_japanese(row.title)} {value}）",
                )
            )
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
    for (check, note), alike in rows.items():
        targets = listed(row.target for row in alike)
        yield say(
            f"Note on {check} of {targets}: {note}",
            f"注（{_japanese(alike[0].title)}、{targets}）：{_japanese(note)}",
        )


def coverage(report: ReportData) -> Iterator[str]:
    seen = report.coverage
    if not seen.steps:
        return
    unchecked, in_file_order = seen.unchecked_elements, seen.element_numbers == "file_order"
    first, last, covered = (
        f"{seen.first_time:.7g}",
        f"{seen.last_time:.7g}",
        seen.elements - len(unchecked),
    )
    yield say(
        f"Checked {seen.steps_checked:,} of {counted(seen.steps, 'step')} (time {first} to {last}) "
        f"and {covered:,} of {counted(seen.elements, 'element')}"
        + (", numbered from 1 in file order." if in_file_order else "."),
        f"{seen.steps:,} ステップ中 {seen.steps_checked:,} ステップ（時刻 {first}～{last}）、"
        f"{seen.elements:,} 要素中 {covered:,} 要素を照査しました。"
        + "要素番号はファイル内の順に 1 から数えています。"
        * in_file_order,
    )
    if len(unchecked):
        yield say(
            f"No check covers elements {listed(unchecked, most=10)}.",
            f"どの照査の対象にもならない要素：{listed(unchecked[:10])}"
            + (f" ほか {len(unchecked) - 10} 要素。" if len(unchecked) > 10 else "。"),
        )


def settings(report: ReportData) -> Iterator[str]:
    for check, values in report.settings.items():
        shown = (
            f"{key} {value:g}" if isinstance(value, float) else f"{key} {_as_typed(value)}"
            for key, value in values.items()
        )
        yield f"{check}: {', '.join(shown)}"


def _as_typed(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _japanese(text: str) -> str:
    return in_language(text, "ja")
