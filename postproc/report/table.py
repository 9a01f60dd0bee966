"""The report as a terminal table. It keeps to ASCII, which every Windows code page can show."""

import io
from collections.abc import Iterator
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from postproc.errors import counted, listed
from postproc.report.row import CheckResult, utilization_text

if TYPE_CHECKING:
    from postproc.report.report import Report

_COLOURS = {"pass": "green", "fail": "red"}
_STATUS_WORDS = {"pass": "ok", "fail": "FAIL", "out_of_range": "RANGE", "missing_data": "NO DATA"}
_RULE_UNDER_HEAD = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)
_UNLIMITED_WIDTH = 1000


def print_report(report: "Report", console: Console) -> None:
    if report.checks:
        table = _table(report)
        # Squeezed into a narrow window, rich would cut digits off the numbers.
        table.width = console.measure(
            table, options=console.options.update_width(_UNLIMITED_WIDTH)
        ).maximum
        console.print(table, crop=False)
        console.print()
    for line in (*_notes(report), *_basis(report)):
        console.print(Text(line), soft_wrap=True)
    console.print()
    style = f"bold {_COLOURS.get(report.verdict, 'yellow')}"
    console.print(Text(headline(report), style), soft_wrap=True)


def plain_text(report: "Report") -> str:
    buffer = io.StringIO()
    print_report(report, Console(file=buffer, color_system=None, force_jupyter=False))
    return "\n".join(line.rstrip() for line in buffer.getvalue().splitlines())


def headline(report: "Report") -> str:
    """The verdict, and what governs, where and when."""
    parts = [f"{report.verdict.upper()}:"]
    if row := report.governing:
        parts.append(f"{row.check} of {row.target} governs at {utilization_text(row.utilization)}")
        if row.time is not None:
            parts[-1] += f" (element {row.element}, time {_time(report, row)})"
        parts[-1] += "."
    failed = sum(row.status == "fail" for row in report.checks)
    unknown = sum(not row.complete for row in report.checks)
    if failed:
        parts.append(f"Failed: {failed} of {len(report.checks)}.")
    if unknown:
        parts.append(f"Not fully checked: {unknown} of {len(report.checks)}.")
    elif report.incomplete:
        parts.append("Not everything could be checked.")
    return " ".join(parts)


def _table(report: "Report") -> Table:
    table = Table(box=_RULE_UNDER_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
    for title in ("Check", "Target", "Status"):
        table.add_column(title, no_wrap=True)
    for title in ("Util.", "Time", "Elem.", "Demand", "Limit"):
        table.add_column(title, no_wrap=True, justify="right")
    table.add_column("Clause", no_wrap=True)
    for row in sorted(report.checks, key=_worst_first):
        style = _COLOURS.get(row.status, "yellow")
        table.add_row(
            Text(row.check),
            Text(row.target),
            Text(_STATUS_WORDS[row.status], style),
            Text(utilization_text(row.utilization), style),
            Text(_time(report, row)),
            Text("-" if row.element is None else str(row.element)),
            Text(_amount(row.demand, row.unit)),
            Text(_amount(row.capacity, row.unit)),
            Text(row.clause),
            style="bold" if row is report.governing else None,
        )
    return table


def _worst_first(row: CheckResult) -> tuple[bool, bool, float]:
    return row.status != "fail", row.status == "pass", -(row.utilization or 0.0)


def _time(report: "Report", row: CheckResult) -> str:
    if row.time is None:
        return "-"
    staged = len(report.coverage.stages_checked) > 1
    return f"{row.time:.7g} in stage {row.stage}" if staged else f"{row.time:.7g}"


def _amount(value: float | None, unit: str) -> str:
    if value is None:
        return "-"
    if unit == "mm/mm":
        return f"{value:.3%}"
    if unit == "rad":
        return f"{value:.5f}"
    return f"{value:.1f} {unit}" if abs(value) >= 10 else f"{value:.3g} {unit}"


def _notes(report: "Report") -> Iterator[str]:
    yield from (f"Incomplete: {reason}" for reason in report.incomplete)
    targets: dict[tuple[str, str], list[str]] = {}
    for row in report.checks:
        for note in row.notes:
            targets.setdefault((row.check, note), []).append(row.target)
    for (check, note), names in targets.items():
        yield f"Note on {check} of {listed(names)}: {note}"


def _basis(report: "Report") -> Iterator[str]:
    seen = report.coverage
    unchecked = seen.unchecked_elements
    yield (
        f"Checked {seen.steps_checked:,} of {counted(seen.steps, 'step')} "
        f"(time {seen.first_time:.7g} to {seen.last_time:.7g}) and "
        f"{seen.elements - len(unchecked):,} of {counted(seen.elements, 'element')}"
        + (", numbered from 1 in file order." if seen.element_numbers == "file_order" else ".")
    )
    if len(unchecked):
        yield f"No check covers elements {listed(unchecked, most=10)}."
    for check, settings in report.settings.items():
        values = (
            f"{key} {value:g}" if isinstance(value, float) else f"{key} {value}"
            for key, value in settings.items()
        )
        yield f"{check}: {', '.join(values)}"
