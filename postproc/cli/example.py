"""`postproc example`."""

from pathlib import Path
from typing import Annotated

import typer

from postproc.cli.messages import one_message_on_error
from postproc.starting.examples import samples, write_example


def example(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write it in.")],
    sample: Annotated[
        str, typer.Option(metavar="NAME", help=f"One of: {', '.join(samples())}.")
    ] = "culvert",
) -> None:
    """Write a sample case with its results. Never overwrites."""
    with one_message_on_error():
        cases = write_example(sample, folder)
    print(f"Wrote the sample '{sample}' in {folder}. Try:")
    for case in cases:
        print(f"  postproc check {_quoted(case)} --out {_quoted(folder / 'out')}")


def _quoted(path: Path) -> str:
    # Double quotes, which Windows' shells take too.
    plain = all(letter.isalnum() or letter in "_-./\\:" for letter in str(path))
    return str(path) if plain else f'"{path}"'
