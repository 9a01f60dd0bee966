"""The functions that scripts call."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from postproc.case.document import read_document
from postproc.case.schema import Selection, validate_case
from postproc.case.source import Source, open_results
from postproc.case.table import validated
from postproc.engine.run import Progress, Run, check_settings
from postproc.engine.selection import select_steps
from postproc.errors import CaseError, InputError
from postproc.report.report import Report
from postproc.results.base import Results


def read_case(path: str | os.PathLike[str]) -> dict[str, Any]:
    """A case file as dictionaries, to change and pass to `check`, which validates them."""
    return read_document(Path(path))


def check(
    case: str | os.PathLike[str] | Mapping[str, Any],
    results: Results | None = None,
    *,
    checks: Sequence[str] | None = None,
    window: tuple[float | None, float | None] | None = None,
    stages: Sequence[str] | None = None,
    keep_history: bool = True,
    block_steps: int | None = None,
    progress: Progress | None = None,
) -> Report:
    """Check every element of a structure at every step.

    Args:
        case: A case file, or dictionaries of the same shape.
        results: Results to use in place of the case's `results.path`.
        checks: The checks to run. This and the next two override the case's `[select]`.
        window: The first and last time to check, in seconds; None leaves that end open.
        stages: The stages to check.
        keep_history: Keep utilization per element and step, in a temporary file if large.
        block_steps: Steps to read at once; by default about 32 MB of them.
        progress: Called after each block with the steps done and their total.

    Raises:
        InputError: The case or the results cannot be used.
    """
    if block_steps is not None and block_steps < 1:
        raise InputError(f"block_steps is {block_steps}. Give 1 or more.")
    document = dict(case) if isinstance(case, Mapping) else read_case(case)
    _override_selection(document, checks, window, stages)
    with _naming(case), ExitStack() as opened:
        valid_case = validate_case(document)
        settings = check_settings(document, valid_case)
        if results is None:
            source, results = open_results(document.get("results", {}))
            opened.callback(results.close)
        else:
            source = validated(Source, document.get("results", {}), "results")
        run = Run(valid_case, settings, source, results, keep_history)
        selection = select_steps(valid_case.select, results)
        run.take(selection.runs(), block_steps, progress)
        return run.report(selection)


class LiveCheck:
    """Checks every step of results that are still growing; the case's window does not apply."""

    def __init__(self, case: str | os.PathLike[str] | Mapping[str, Any], results: Results) -> None:
        document = case if isinstance(case, Mapping) else read_case(case)
        with _naming(case):
            valid_case = validate_case(document)
            source = validated(Source, document.get("results", {}), "results")
            settings = check_settings(document, valid_case)
            self._run = Run(valid_case, settings, source, results, keep_history=False)
        self._results = results
        self._taken = 0

    def advance(self) -> Report:
        """Read the steps that were added to `times` since the last call, and report on all."""
        steps = range(self._taken, len(self._results.times))
        self._run.take([(steps, True)])
        self._taken = steps.stop
        return self._run.report(select_steps(Selection(), self._results))


@contextmanager
def _naming(case: object) -> Iterator[None]:
    try:
        yield
    except CaseError as error:
        raise InputError(f"{'case' if isinstance(case, Mapping) else case}: {error}") from None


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
