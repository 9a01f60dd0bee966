"""The `postproc` command. Heavy imports wait until a command runs."""

import io
import json
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from postproc.errors import InputError
from postproc.version import __version__

_COULD_NOT_FINISH = 2
_SECONDS_BEFORE_PROGRESS = 0.5

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A name that the console's code page lacks must not end the run.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    app(prog_name="postproc")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"postproc {__version__}")
        raise typer.Exit


@app.callback(no_args_is_help=True)
def _program(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Seismic verification of reinforced concrete from finite-element time histories."""


@app.command()
def check(
    case: Annotated[Path, typer.Argument(metavar="CASE.toml", help="The case file.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, not the table.")] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the report's files here.")
    ] = None,
    checks: Annotated[
        list[str] | None, typer.Option(metavar="NAMES", help="Only these, like strain,shear.")
    ] = None,
    begins: Annotated[
        float | None, typer.Option("--from", metavar="SECONDS", help="First time to check.")
    ] = None,
    ends: Annotated[
        float | None, typer.Option("--to", metavar="SECONDS", help="Last time to check.")
    ] = None,
    stages: Annotated[
        list[str] | None, typer.Option(metavar="NAMES", help="Only these stages, like 2,3.")
    ] = None,
) -> None:
    """Check every element at every step.

    Exits with 0 on pass, 1 on fail, 2 on bad input, and 3 if nothing fails but something
    could not be checked.
    """
    with _one_message_on_error():
        from rich.console import Console

        from postproc import api
        from postproc.report.table import print_report

        # Whatever a library prints must not end up in the JSON.
        with redirect_stdout(sys.stderr):
            with _progress_bar() as progress:
                report = api.check(
                    case,
                    checks=_names(checks),
                    window=None if begins is None and ends is None else (begins, ends),
                    stages=_names(stages),
                    keep_history=out is not None,
                    progress=progress,
                )
            skipped = [] if out is None else report.write(out)
        for warning in (*report.warnings, *skipped):
            print(f"warning: {warning}", file=sys.stderr)
        if as_json:
            print(json.dumps(report.to_dict(), indent=2, allow_nan=False))
        else:
            print_report(report, Console())
    raise typer.Exit(report.exit_code)


def _names(lists: list[str] | None) -> list[str] | None:
    return [name.strip() for names in lists for name in names.split(",")] if lists else None


@contextmanager
def _one_message_on_error() -> Iterator[None]:
    # Python's own exit code for an exception is 1, which here means a failed structure.
    try:
        yield
    except InputError as error:
        _stop(str(error))
    except KeyboardInterrupt:
        _stop("interrupted before the run was finished.")
    except Exception as error:
        if os.environ.get("POSTPROC_DEBUG"):
            import traceback

            traceback.print_exc()
        _stop(
            f"the run could not finish ({type(error).__name__}: {error}). "
            "Set POSTPROC_DEBUG=1 to see where."
        )


def _stop(message: str) -> NoReturn:
    print(f"error: {message}", file=sys.stderr)
    raise typer.Exit(_COULD_NOT_FINISH)


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None]]:
    """A bar on standard error, shown only on a terminal and only once the work proves long."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console = Console(stderr=True)
    bar = Progress(
        *Progress.get_default_columns(), MofNCompleteColumn(), console=console, transient=True
    )
    task = bar.add_task("Checking steps", total=None)
    began = time.monotonic()

    def advance(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)
        long_work = done < total and time.monotonic() - began > _SECONDS_BEFORE_PROGRESS
        if long_work and console.is_terminal:
            bar.start()

    try:
        yield advance
    finally:
        if bar.live.is_started:
            bar.stop()
