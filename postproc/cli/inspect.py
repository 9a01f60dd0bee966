"""`postproc inspect`."""

import json
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

from postproc.cli.messages import (
    Lang,
    LangOption,
    one_message_on_error,
    print_whole_or_in_part,
    warn,
)

ResultFile = Annotated[
    Path,
    typer.Argument(
        metavar="FILE", help="A result file or folder, a pattern in quotes, or a case file."
    ),
]


def inspect(
    file: ResultFile,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, not text.")] = False,
    lang: LangOption = Lang.en,
) -> None:
    """Show what a result file holds."""
    with one_message_on_error(lang.language):
        from postproc.starting.contents import as_text, contents_of
        from postproc.starting.opened import opened

        with redirect_stdout(sys.stderr), opened(file) as found:
            contents = contents_of(found)
        warn(contents["warnings"], lang.language)
        print_whole_or_in_part(
            json.dumps(contents, indent=2, allow_nan=False)
            if as_json
            else as_text(contents, lang.language)
        )
