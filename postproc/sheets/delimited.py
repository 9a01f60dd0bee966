"""A text file of cells, read a line at a time from any row."""

import csv
import io
from collections.abc import Iterator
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
        self._path, self._encoding, self._mark_length = path, encoding, mark_length

    def rows(self, start: Row | None = None) -> Iterator[Row]:
        line, offset = (start.line, start.offset) if start else (1, self._mark_length)
        next_line, next_offset, ended = line, offset, True

        def lines(file: io.TextIOWrapper) -> Iterator[str]:
            nonlocal next_line, next_offset, ended
            while text := file.readline(_LONGEST_LINE):
                if len(text) == _LONGEST_LINE:
                    raise csv.Error(tr("a line is longer than {n:,} characters", n=_LONGEST_LINE))
                next_line += 1
                next_offset += len(text.encode(self._encoding))
                ended = text[-1] in "\r\n"
                # DOS programs end a file with Ctrl-Z, and pad names with NUL.
                yield (text if ended else text.removesuffix("\x1a")).replace("\0", "")
            ended = False  # only an open quote asks for a line past the last

        try:
            with self._path.open("rb") as binary:
                binary.seek(offset)
                with io.TextIOWrapper(binary, self._encoding, newline="") as file:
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
