"""A report's doubts in full, as the page and the workbook list them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from postproc.plugin import CheckResult, Doubt, Report, listed, tr, wording


class Entry(NamedTuple):
    """The doubts of one code that are open, or that are accepted for one reason."""

    code: str
    evidence: list[str]
    reason: str | None
    lines: str  # that would accept them


def open_entries(report: Report) -> list[Entry]:
    return [
        Entry(code, _evidence(alike), None, wording.lines_to_accept(alike))
        for code, alike in wording.open_by_code(report).items()
    ]


def accepted_entries(report: Report) -> list[Entry]:
    return [
        Entry(alike[0].code, _evidence(alike), alike[0].accepted, "")
        for alike in wording.accepted_alike(report)
    ]


def _evidence(doubts: Sequence[Doubt]) -> list[str]:
    """What is the same for several runs, or then for several targets, is said once."""
    by_target: dict[tuple[str | None, str], list[Doubt]] = {}
    for doubt in doubts:
        by_target.setdefault((doubt.target, doubt.evidence), []).append(doubt)
    by_runs: dict[tuple[bool, str | None, str], list[Doubt]] = {}
    for (target, evidence), alike in by_target.items():
        runs = _all_of(doubt.run for doubt in alike)
        by_runs.setdefault((target is None, runs, evidence), []).append(alike[0])
    return [
        replace(alike[0], run=runs, target=_all_of(doubt.target for doubt in alike)).summary
        for (_, runs, _), alike in by_runs.items()
    ]


def _all_of(names: Iterable[str | None]) -> str | None:
    known = list(filter(None, names))
    return listed(known, len(known)) if known else None


def codes_over(report: Report, row: CheckResult) -> list[str]:
    return list(dict.fromkeys(doubt.code for doubt in report.doubts_over(row)))


def notes_of(report: Report, row: CheckResult) -> list[str]:
    """The row's own notes, after the codes of the doubts over it."""
    codes = codes_over(report, row)
    over = [tr("Under open doubts: {codes}.", codes=_all_of(codes))] if codes else []
    return [*over, *row.notes]
