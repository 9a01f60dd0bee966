"""`postproc compare`."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from postproc.cli.messages import (
    Lang,
    LangOption,
    one_message_on_error,
    print_whole_or_in_part,
    until_closed,
    warn,
)


def compare(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="A folder of `check --out`.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="Another.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, not tables.")] = False,
    lang: LangOption = Lang.en,
) -> None:
    """Show what changed between two reports.

    Exits with 0 whatever changed, and with 2 on bad input. It gives no verdict of its own.
    """
    with one_message_on_error(lang.language):
        from rich.console import Console

        from postproc.report.comparison import Comparison
        from postproc.report.comparison_text import print_comparison

        found = Comparison.of(old, new)
        warn(found.warnings, lang.language)
        if as_json:
            print_whole_or_in_part(json.dumps(found.to_dict(), indent=2))
        else:
            with until_closed(sys.stdout):
                print_comparison(found, Console(), lang.language)
