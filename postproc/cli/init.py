"""`postproc init`."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

from postproc.cli.inspect import ResultFile
from postproc.cli.messages import (
    Lang,
    LangOption,
    one_message_on_error,
    print_whole_or_in_part,
    warn,
)
from postproc.errors import InputError, at
from postproc.language import in_language
from postproc.units import Kind, unit_size


def init(
    file: ResultFile,
    out: Annotated[
        Path, typer.Option("--out", "-o", metavar="CASE.toml", help="The case file to write.")
    ] = Path("case.toml"),
    length_unit: Annotated[
        str | None, typer.Option(metavar="UNIT", help="That of the results, like m or mm.")
    ] = None,
    force_unit: Annotated[
        str | None, typer.Option(metavar="UNIT", help="That of the results, like kN or N.")
    ] = None,
    concrete: Annotated[
        list[str] | None,
        typer.Option(
            metavar="GROUP", help="Plane or solid elements that are not soil. Repeatable."
        ),
    ] = None,
    lang: LangOption = Lang.en,
) -> None:
    """Write a case file, with the structure that the results hold. Never overwrites."""
    with one_message_on_error(lang.language):
        from postproc.starting.new_case import write_case

        given: dict[Kind, str | None] = {"length": length_unit, "force": force_unit}
        units = {f"{kind}_unit": _known(unit, kind) for kind, unit in given.items() if unit}
        with redirect_stdout(sys.stderr):
            summary, warnings = write_case(file, out, lang.language, units, concrete or ())
        warn(warnings, lang.language)
        print_whole_or_in_part(in_language(summary, lang.language))


def _known(unit: str, kind: Kind) -> str:
    try:
        unit_size(unit, kind)
    except ValueError as error:
        raise InputError(at(f"--{kind}-unit", error)) from None
    return unit
