"""Writes a report's files into a folder, whole or not at all."""

import secrets
import shutil
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from postproc import registry
from postproc.errors import InputError, Worded, reason
from postproc.language import Language, in_language, tr
from postproc.report.data import ReportData
from postproc.report.row import json_text

Writer = Callable[[ReportData, Path, Language], None]

_SUMMARY, _MARK = "summary.json", "UNFINISHED.txt"
_MARK_TEXT = tr(
    "A later check into this folder has not finished.\n"
    "The report here is from before it, and may not match the present case or results.\n"
)


class OutputUnavailable(Worded):
    """This machine cannot make one of the files. The others are still written."""


def mark_as_stale(folder: Path) -> None:
    """Flag an earlier report, until a new one replaces it."""
    with suppress(OSError):  # then the report cannot be written either, and that is reported
        if (folder / _SUMMARY).is_file():
            in_both = f"{_MARK_TEXT}\n{in_language(_MARK_TEXT, 'ja')}"
            (folder / _MARK).write_text(in_both, encoding="utf-8-sig")


def stale_warnings(folder: Path) -> list[str]:
    warning = tr(
        "a later check into {folder} has not finished, so the report there may be stale.",
        folder=folder,
    )
    return [warning] if (folder / _MARK).is_file() else []


@contextmanager
def started_writers() -> Iterator[dict[str, Writer]]:
    """Those that can get ready while the results are checked. Each is for one report."""
    with ExitStack() as stack:
        yield {
            name: stack.enter_context(writer.started())
            for name, writer in _writers()
            if hasattr(writer, "started")
        }


def _writers() -> Iterator[tuple[str, Any]]:
    return ((name, registry.load("outputs", name)) for name in registry.names("outputs"))


def write_folder(
    report: ReportData, folder: Path, language: Language, started: Mapping[str, Writer]
) -> list[str]:
    """A `postproc.outputs` entry point is named after its file.

    It is `write(report, path, language)`, and writes nothing where it does not apply. One
    that is marked `beside` mostly waits for another process or for the disk, and gets a thread.
    """
    # Not tempfile's: on Windows its files would keep a private folder's permissions.
    staging = folder / f".writing-{secrets.token_hex(4)}"
    try:
        for left_by_a_kill in folder.glob(".writing-*"):
            shutil.rmtree(left_by_a_kill, ignore_errors=True)
        staging.mkdir(parents=True)
        skipped = _write_files(report, staging, language, started)
        _replace_files(staging, folder)
        (folder / _MARK).unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            "{folder}: cannot write the report ({error}). Close its files in Excel or a viewer, or "
            "choose another folder with free space.",
            folder=folder,
            error=reason(error),
        ) from None
    finally:
        shutil.rmtree(staging, ignore_errors=True)
    return skipped


def _write_files(
    report: ReportData, staging: Path, language: Language, started: Mapping[str, Writer]
) -> list[str]:
    writers = dict(_writers())

    def write(name: str) -> list[str]:
        try:
            started.get(name, writers[name])(report, staging / name, language)
        except OutputUnavailable as error:
            (staging / name).unlink(missing_ok=True)
            return [tr("{name} was not written: {error}", name=name, error=error)]
        return []

    waiting = [name for name in writers if getattr(writers[name], "beside", False)]
    with ThreadPoolExecutor() as threads:
        beside = threads.map(write, waiting)
        skipped = [text for name in writers if name not in waiting for text in write(name)]
        skipped += [text for texts in beside for text in texts]
    summary = {**report.to_dict(), "warnings": list(dict.fromkeys([*report.warnings, *skipped]))}
    with (staging / _SUMMARY).open("w", encoding="utf-8") as file:
        print(json_text(summary), file=file)
    return skipped


def _replace_files(staging: Path, folder: Path) -> None:
    """Swap the new files in. If one is locked, put the earlier report back."""
    new = sorted(staging.iterdir(), key=lambda path: path.name == _SUMMARY)
    # A file that was skipped this time goes too, or it would pass for part of this report.
    names = dict.fromkeys([_SUMMARY, *registry.names("outputs"), *(path.name for path in new)])
    earlier = staging / ".earlier"
    earlier.mkdir()
    moves = [(folder / name, earlier / name) for name in names if (folder / name).is_file()]
    moves += [(path, folder / path.name) for path in new]
    done = []
    try:
        for source, target in moves:
            source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.replace(source)
        raise
