"""`postproc check`."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated, cast

import typer

from postproc.cli.messages import (
    Lang,
    LangOption,
    one_message_on_error,
    print_whole_or_in_part,
    until_closed,
    warn,
)
from postproc.cli.progress import progress_bar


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
    workers: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Cores to use; by default all.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A dask scheduler for a study's runs.")
    ] = None,
    in_full: Annotated[
        bool, typer.Option("--all", help="Print every row, remedy and setting.")
    ] = False,
    lang: LangOption = Lang.en,
) -> None:
    """Check every element at every step.

    Exits with 0 on pass, 1 on fail, 2 on bad input, and 3 if nothing fails but something
    could not be checked.
    """
    with one_message_on_error(lang.language):
        from postproc import api
        from postproc.engine.tracker import FOR_FILES

        # Whatever a library prints must not end up in the JSON.
        with redirect_stdout(sys.stderr), progress_bar(lang.language) as progress:
            report = api.check(
                case,
                checks=_names(checks),
                window=None if begins is None and ends is None else (begins, ends),
                stages=_names(stages),
                # The report goes no further than its files, so they set its precision.
                keep_history=cast(bool, out is not None and FOR_FILES),
                out=out,
                lang=lang.language,
                workers=workers,
                scheduler=scheduler,
                progress=progress,
            )
        warn(report.warnings, lang.language)
        if as_json:
            from postproc.report.row import json_text

            print_whole_or_in_part(json_text(report.to_dict(), only_ascii=True))
        else:
            from rich.console import Console

            from postproc.report.table import print_report

            with until_closed(sys.stdout):
                print_report(report, Console(), lang.language, in_full)
    raise typer.Exit(report.exit_code)


def _names(lists: list[str] | None) -> list[str] | None:
    return [name.strip() for names in lists for name in names.split(",")] if lists else None
