"""`postproc init`."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

from postproc.cli.inspect import ResultFile
from postproc.cli.messages import one_message_on_error, warn


def init(
    file: ResultFile,
    out: Annotated[
        Path, typer.Option("--out", "-o", metavar="CASE.toml", help="The case file to write.")
    ] = Path("case.toml"),
) -> None:
    """Write a case file, with the members and storeys of a frame. Never overwrites."""
    with one_message_on_error():
        from postproc.starting.new_case import write_case

        with redirect_stdout(sys.stderr):
            summary, warnings = write_case(file, out)
        warn(warnings)
        print(summary)
