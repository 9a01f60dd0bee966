"""The rows of numbers in a recorder file: indexed once, and read a few at a time."""

import re
from array import array
from pathlib import Path

import numpy as np

from postproc.plugin import Floats, Ints
from postproc_readers.faults import file_error

# How Windows builds print what is not a finite number.
_NOT_FINITE = re.compile(rb"[-+]?(nan\(\w*\)|1\.#\w+)", re.IGNORECASE)


class DataRows:
    """The whole rows from byte `start` on. Each is a time and then `width` values."""

    def __init__(self, path: Path, start: int, in_xml: bool) -> None:
        self.path = path
        self.width = 0
        self.cut = in_xml  # until its closing tag is seen
        offsets, times, uneven = array("q"), array("d"), False
        with path.open("rb") as file:
            file.seek(position := start)
            for line in file:
                offset, position = position, position + len(line)
                words = _words(line)
                if not words:
                    continue
                if in_xml and words[0].startswith(b"</Data>"):
                    self.cut = uneven
                    break
                if uneven:
                    raise file_error(
                        path,
                        "row {row} has another length than the first. Run the analysis again, with "
                        "one recorder to a file.",
                        row=len(times) + 1,
                    )
                if not line.endswith(b"\n") or (times and len(words) != self.width + 1):
                    self.cut = uneven = True
                    continue
                self.width = len(words) - 1
                times.append(self._number(words[0], len(times)))
                offsets.append(offset)
        self.times = np.array(times)
        self._offsets = offsets
        if not np.isfinite(self.times).all():
            row = np.flatnonzero(~np.isfinite(self.times))[0] + 1
            raise file_error(path, "the time in row {row} is not a number. Correct it.", row=row)

    def read(self, rows: Ints, columns: Ints) -> Floats:
        """Some columns, counted after the time. A row of -1 is NaN."""
        values = np.full((len(rows), len(columns)), np.nan)
        places = (columns + 1).tolist()
        with self.path.open("rb") as file:
            for index in np.flatnonzero(rows >= 0):
                file.seek(self._offsets[rows[index]])
                words = _words(file.readline())
                if len(words) != self.width + 1:
                    raise file_error(self.path, "the file changed while it was read. Run again.")
                try:
                    values[index] = [float(words[place]) for place in places]
                except ValueError:
                    values[index] = [self._number(words[p], int(rows[index])) for p in places]
        return values

    def is_envelope(self) -> bool:
        """Whether it holds just the least, the greatest and the largest of each value."""
        if len(self.times) != 3 or self.width % 2 == 0 or self.times[2] not in self.times[:2]:
            return False
        least, greatest, largest = self.read(np.arange(3), np.arange(0, self.width, 2))
        return bool((largest == np.maximum(np.abs(least), np.abs(greatest))).all())

    def _number(self, word: bytes, row: int) -> float:
        try:
            return float(word)
        except ValueError:
            if _NOT_FINITE.fullmatch(word):
                return np.nan
            raise file_error(
                self.path,
                "row {row} holds {text!r}, which is not a number. Give the recorder's file as "
                "OpenSees wrote it.",
                row=row + 1,
                text=word[:20].decode(errors="replace"),
            ) from None


def _words(line: bytes) -> list[bytes]:
    """Split on spaces, or on the commas of `-csv`, between which nothing is not a number."""
    if b"," not in line:
        return line.split()
    return [word.strip() or b"nan" for word in line.split(b",")]
