"""The functions that scripts call."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from postproc.case.document import read_document
from postproc.case.source import Source, note_skipped_steps
from postproc.case.spreadsheets import expand, with_origin
from postproc.case.table import validated
from postproc.engine.fingerprint import fingerprint_meanwhile
from postproc.engine.live import LiveRun
from postproc.engine.opening import opened
from postproc.engine.plan import make_plan
from postproc.engine.run import Progress, Run
from postproc.errors import CaseError, InputError, at
from postproc.language import Language, tr
from postproc.report.folder import Writer, mark_as_stale, started_writers, write_folder
from postproc.report.report import Report
from postproc.results.base import Results
from postproc.results.clock import skipped_steps
from postproc.study.runs import is_study
from postproc.study.study import remove_earlier_runs, run_study

CaseLike = str | os.PathLike[str] | Mapping[str, Any]


def read_case(path: str | os.PathLike[str]) -> dict[str, Any]:
    """A case file as dictionaries, to change and pass to `check`, which validates them."""
    return read_document(Path(path))


def check(
    case: CaseLike,
    results: Results | None = None,
    *,
    checks: Sequence[str] | None = None,
    window: tuple[float | None, float | None] | None = None,
    stages: Sequence[str] | None = None,
    keep_history: bool = True,
    block_steps: int | None = None,
    progress: Progress | None = None,
    out: str | os.PathLike[str] | None = None,
    lang: Language = "en",
    workers: int | None = None,
    scheduler: str | None = None,
) -> Report:
    """Check every element of a structure at every step.

    Args:
        case: A case file, or dictionaries of the same shape.
        results: Results to use in place of the case's `results.path`.
        checks: The checks to run. This and the next two override the case's `[select]`.
        window: The first and last time to check, in seconds; None leaves that end open.
        stages: The stages to check.
        keep_history: Keep what views and output files need: utilization per element and
            step, displacements, and a fingerprint. If large, they go to a temporary file.
        block_steps: Steps to read at once; by default 32 to 128 MB of them.
        progress: Called with the steps done and their total; in a study, with the runs.
        out: A folder for the report's files. A study skips the runs that are unchanged there.
        lang: The language of those files, "en" or "ja". Errors stay English as `str`.
        workers: The cores to use; by default all.
        scheduler: The address of a dask.distributed scheduler, for a study's runs.

    Raises:
        InputError: The case or the results cannot be used.
    """
    for name, count in (("block_steps", block_steps), ("workers", workers)):
        if count is not None and count < 1:
            raise InputError("{name} is {count}. Give 1 or more.", name=name, count=count)
    folder = None if out is None else Path(out).absolute()
    if folder is not None:
        mark_as_stale(folder)
    started: dict[str, Writer] = {}
    with ExitStack() as stack, _document(case) as document:
        _override_selection(document, checks, window, stages)
        if results is None and is_study(document):
            report = run_study(
                document,
                out=folder,
                language=lang,
                workers=workers,
                scheduler=scheduler,
                block_steps=block_steps,
                progress=progress,
            )
        elif results is None and "study" in document:
            raise CaseError("study", "it is for several runs. List them as results.runs.")
        elif scheduler is not None:
            raise CaseError("results", "a scheduler shares out the runs of a study. List `runs`.")
        else:
            if folder is not None and (results is not None or document.get("results")):
                started = stack.enter_context(started_writers())
            plan, keep_history = make_plan(document), keep_history or folder is not None
            given = results is not None
            with opened(plan, results) as (source, results):
                run = Run(plan, source, results, keep_history, workers)
                hashed = fingerprint_meanwhile(document, results) if keep_history else None
                report = run.whole_record(block_steps, progress, None)
                if hashed is not None:
                    report = replace(report, fingerprint=hashed().digest, inputs=hashed().inputs)
            if given and not source.uneven_steps:
                # The caller chose these steps, so a skip is not known to be a loss.
                report = _with_warnings(report, skipped_steps(results))
        if folder is None:
            return report
        skipped = write_folder(report, folder, lang, started)
    remove_earlier_runs(folder, report)
    return _with_warnings(report, skipped)


class LiveCheck:
    """Checks every step of results that are still growing; the case's window does not apply."""

    def __init__(self, case: CaseLike, results: Results) -> None:
        with _document(case) as document:
            source = validated(Source, document.get("results", {}), "results")
            self._run = LiveRun(make_plan(document), source, results)
        self._source, self._results, self._growing = source, results, results.growing

    def may_have_failed(self) -> bool:
        """Far quicker than `advance`. If False, its verdict would not be "fail"."""
        return self._run.may_have_failed()

    def advance(self) -> Report:
        """Read the steps that were added to `times` since the last call, and report on all."""
        if self._growing and not self._results.growing:
            self._growing = False
            note_skipped_steps(self._source, self._results)  # as on opening the finished file
        return self._run.report_so_far()


@contextmanager
def _document(case: CaseLike) -> Iterator[dict[str, Any]]:
    """A copy of the case with its spreadsheets read in. Errors within get the case's name."""
    document = dict(case) if isinstance(case, Mapping) else read_case(case)
    try:
        document = expand(document)
        yield document
    except CaseError as error:
        name = tr("case") if isinstance(case, Mapping) else case
        raise InputError(at(name, with_origin(error, document))) from None


def _with_warnings(report: Report, warnings: Sequence[str]) -> Report:
    return replace(report, warnings=tuple(dict.fromkeys([*report.warnings, *warnings])))


def _override_selection(
    document: dict[str, Any],
    checks: Sequence[str] | None,
    window: tuple[float | None, float | None] | None,
    stages: Sequence[str] | None,
) -> None:
    seconds = window and [None if time is None else f"{time} s" for time in window]
    given = {"checks": checks, "window": seconds, "stages": stages}
    select = document.get("select", {})
    if isinstance(select, Mapping):
        document["select"] = {**select, **{k: v for k, v in given.items() if v is not None}}
