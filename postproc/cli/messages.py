"""What every command says on standard error."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from typing import Annotated, NoReturn, TextIO

import typer

from postproc.errors import InputError
from postproc.language import Language

_COULD_NOT_FINISH = 2


class Lang(StrEnum):
    en = "en"
    ja = "ja"

    @property
    def language(self) -> Language:
        return "ja" if self is Lang.ja else "en"


LangOption = Annotated[Lang, typer.Option(help="The language of tables, pages and pictures.")]


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print_whole_or_in_part(f"warning: {warning}", sys.stderr)


def print_whole_or_in_part(text: str, stream: TextIO | None = None) -> None:
    """A reader that has had enough, as `head` does, must not change the exit code."""
    try:
        print(text, file=stream, flush=True)
    except BrokenPipeError:
        discard_the_rest(stream or sys.stdout)


def discard_the_rest(stream: TextIO) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def one_message_on_error() -> Iterator[None]:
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
    print_whole_or_in_part(f"error: {message}", sys.stderr)
    raise typer.Exit(_COULD_NOT_FINISH)
