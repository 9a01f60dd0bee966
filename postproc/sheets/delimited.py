"""A text file of cells, read a line at a time from any row."""

import csv
import io
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from postproc.errors import InputError, reason
from postproc.language import tr
from postproc.sheets.sheet import Row
from postproc.sheets.text import encoding_of

_DELIMITERS = (",", "\t", ";", " ")
_LONGEST_LINE = 2**25


def unreadable(path: Path, error: OSError) -> InputError:
    return InputError(
        "{path}: cannot read the file ({error}). Check the path.", path=path, error=reason(error)
    )


def delimited_grids(path: Path) -> list["DelimitedGrid"]:
    """The file as each delimiter would split it."""
    with path.open("rb") as file:
        encoding, mark_length = encoding_of(file)
    return [DelimitedGrid(path, encoding, mark_length, delimiter) for delimiter in _DELIMITERS]


class DelimitedGrid:
    hides_percent = False

    def __init__(self, path: Path, encoding: str, mark_length: int, delimiter: str) -> None:
        self.name, self.title, self.delimiter = path.stem, str(path), delimiter
        self._path, self.encoding, self._mark_length = path, encoding, mark_length

    @cached_property
    def size(self) -> int:
        try:
            return self._path.stat().st_size
        except OSError as error:
            raise unreadable(self._path, error) from None

    def whole_lines(self, offset: int, size: int) -> bytes:
        """About `size` bytes from a row's offset on, up to a line end; none if there is none."""
        feed, back = "\n".encode(self.encoding), "\r".encode(self.encoding)
        try:
            with self._path.open("rb") as file:
                while size < _LONGEST_LINE:
                    file.seek(offset)
                    data = file.read(size)
                    # A return that ends the data could be half of a line end.
                    stop = len(data) - len(back) * (len(data) == size)
                    end = _after_last(feed, data, len(data)) or _after_last(back, data, stop)
                    if end or len(data) < size:
                        return data[:end]
                    size *= 2
        except OSError as error:
            raise unreadable(self._path, error) from None
        return b""

    def rows(self, start: Row | None = None) -> Iterator[Row]:
        line, offset = (start.line, start.offset) if start else (1, self._mark_length)
        next_line, next_offset, ended = line, offset, True

        def lines(file: io.TextIOWrapper) -> Iterator[str]:
            nonlocal next_line, next_offset, ended
            while text := file.readline(_LONGEST_LINE):
                if len(text) == _LONGEST_LINE:
                    raise csv.Error(tr("a line is longer than {n:,} characters", n=_LONGEST_LINE))
                next_line += 1
                next_offset += len(text.encode(self.encoding))
                ended = text[-1] in "\r\n"
                # DOS programs end a file with Ctrl-Z, and pad names with NUL.
                yield (text if ended else text.removesuffix("\x1a")).replace("\0", "")
            ended = False  # only an open quote asks for a line past the last

        try:
            with self._path.open("rb") as binary:
                binary.seek(offset)
                with io.TextIOWrapper(binary, self.encoding, newline="") as file:
                    reader = csv.reader(
                        lines(file), delimiter=self.delimiter, skipinitialspace=True
                    )
                    for raw in reader:
                        if not ended and next_line > line + 1:
                            raise csv.Error(tr("a quote is never closed"))
                        cells = [cell.strip() for cell in raw]
                        if self.delimiter == " ":
                            cells = [cell for cell in cells if cell]
                        if any(cells):
                            yield Row(cells, line, offset, ended)
                        line, offset = next_line, next_offset
        except UnicodeError:
            raise InputError(
                "{title}: this is not whole text in UTF-8, UTF-16 or Shift-JIS. Save it again as "
                "CSV in UTF-8, or as xlsx.",
                title=self.title,
            ) from None
        except csv.Error as error:
            raise InputError(
                "{title}, line {line}: this is not a table ({error}). Correct that line.",
                title=self.title,
                line=line,
                error=error,
            ) from None
        except OSError as error:
            raise unreadable(self._path, error) from None


def _after_last(character: bytes, data: bytes, stop: int) -> int:
    """In UTF-16, the same bytes may be the halves of two other characters."""
    while (place := data.rfind(character, 0, stop)) >= 0 and place % len(character):
        stop = place + len(character) - 1
    return place + len(character) if place >= 0 else 0
