"""`postproc example`."""

from pathlib import Path
from typing import Annotated

import typer

from postproc.cli.messages import Lang, LangOption, one_message_on_error, print_whole_or_in_part
from postproc.language import in_language, tr
from postproc.starting.examples import samples, write_example


def example(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write it in.")],
    sample: Annotated[
        str, typer.Option(metavar="NAME", help=f"One of: {', '.join(samples())}.")
    ] = "culvert",
    lang: LangOption = Lang.en,
) -> None:
    """Write a sample case with its results. Never overwrites."""
    with one_message_on_error(lang.language):
        cases = write_example(sample, folder)
    lines = [tr("Wrote the sample '{sample}' in {folder}. Try:", sample=sample, folder=folder)]
    out = _quoted(folder / "out")
    lines += [tr("postproc check {case} --out {out}", case=_quoted(c), out=out) for c in cases]
    print_whole_or_in_part("\n  ".join(in_language(line, lang.language) for line in lines))


def _quoted(path: Path) -> str:
    # Double quotes, which Windows' shells take too.
    plain = all(letter.isalnum() or letter in "_-./\\:" for letter in str(path))
    return str(path) if plain else f'"{path}"'
