"""`postproc init`."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

from postproc.cli.inspect import ResultFile
from postproc.cli.messages import Lang, LangOption, one_message_on_error, warn
from postproc.language import in_language


def init(
    file: ResultFile,
    out: Annotated[
        Path, typer.Option("--out", "-o", metavar="CASE.toml", help="The case file to write.")
    ] = Path("case.toml"),
    lang: LangOption = Lang.en,
) -> None:
    """Write a case file, with the members and storeys of a frame. Never overwrites."""
    with one_message_on_error(lang.language):
        from postproc.starting.new_case import write_case

        with redirect_stdout(sys.stderr):
            summary, warnings = write_case(file, out, lang.language)
        warn(warnings, lang.language)
        print(in_language(summary, lang.language))
