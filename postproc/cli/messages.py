"""What every command says on standard error."""

import errno
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from typing import Annotated, NoReturn, TextIO

import typer

from postproc.errors import InputError, unexpected
from postproc.language import Language, in_language, joined, tr

_COULD_NOT_FINISH = 2


class Lang(StrEnum):
    en = "en"
    ja = "ja"

    @property
    def language(self) -> Language:
        return "ja" if self is Lang.ja else "en"


LangOption = Annotated[Lang, typer.Option(help="The language of messages and outputs.")]


def warn(warnings: Iterable[str], language: Language = "en") -> None:
    for warning in warnings:
        print_whole_or_in_part(
            in_language(tr("warning: {text}", text=warning), language), sys.stderr
        )


def print_whole_or_in_part(text: str, stream: TextIO | None = None) -> None:
    with until_closed(stream or sys.stdout):
        print(text, file=stream, flush=True)


@contextmanager
def until_closed(stream: TextIO) -> Iterator[None]:
    """A reader that has had enough, as `head` does, must not change the exit code."""
    try:
        yield
    # Windows says EINVAL of a closed pipe, and rich exits with the code of a failure.
    except (OSError, SystemExit) as error:
        if isinstance(error, OSError) and error.errno not in (errno.EPIPE, errno.EINVAL):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def one_message_on_error(language: Language = "en") -> Iterator[None]:
    # Python's own exit code for an exception is 1, which here means a failed structure.
    try:
        yield
    except InputError as error:
        _stop(error, language)
    except KeyboardInterrupt:
        _stop(tr("interrupted before the run was finished."), language)
    except Exception as error:
        if os.environ.get("POSTPROC_DEBUG"):
            import traceback

            traceback.print_exc()
        failed = tr("the run could not finish ({error}).", error=unexpected(error))
        _stop(joined([failed, tr("Set POSTPROC_DEBUG=1 to see where.")]), language)


def _stop(message: object, language: Language) -> NoReturn:
    print_whole_or_in_part(in_language(tr("error: {text}", text=message), language), sys.stderr)
    raise typer.Exit(_COULD_NOT_FINISH)
