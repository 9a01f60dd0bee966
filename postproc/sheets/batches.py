"""A large table as arrays, some rows at a time.

Each piece of a text file goes through the columnar parser if that is sure to read what
`Sheet.rows` and `Sheet.number` would. They read every other piece, and they alone refuse.
"""

import math
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import dropwhile
from typing import NamedTuple

import numpy as np

from postproc.array_types import Floats, Ints
from postproc.errors import InputError
from postproc.sheets.delimited import DelimitedGrid
from postproc.sheets.last_line import ROWS_COMPARED
from postproc.sheets.sheet import Row, Sheet

_LEAST_BYTES = 2**18  # a smaller file is read sooner than pyarrow is imported
_PIECE_BYTES = 2**21
_THREADS = 2  # more would wait for the rows to be stored
_CELLS_AT_ONCE = 2**16


class Batch(NamedTuple):
    start: Row  # from which `Sheet.rows` gives these rows
    # (rows, columns): NaN for no value, and infinity for a cell that `Sheet.number` refuses.
    numbers: Floats
    texts: list[tuple[list[str], Ints]]  # for each column: its texts, and each row's among them


class Batches:
    """All rows of values, with some columns as numbers and some as text."""

    def __init__(self, sheet: Sheet, numbers: Sequence[int], texts: Sequence[int]) -> None:
        self._sheet, self._numbers, self._texts = sheet, numbers, texts
        self.cut: Row | None = None  # a last line that seems cut short, and was left out
        self._next = sheet.first
        self._recent: deque[tuple[Row, int]] = deque(maxlen=ROWS_COMPARED)  # start and length

    def __iter__(self) -> Iterator[Batch]:
        for batch in self._batches():
            self._recent.append((batch.start, len(batch.numbers)))
            yield batch

    def _batches(self) -> Iterator[Batch]:
        sheet, grid = self._sheet, self._sheet.grid
        large = isinstance(grid, DelimitedGrid) and grid.size >= _LEAST_BYTES
        if not (large and sheet.decimal_mark and sheet.has_word_among(self._numbers)):
            yield from self._row_by_row(sheet.rows())
            return
        from postproc.sheets.columnar import ColumnarParser, Parsed

        assert isinstance(grid, DelimitedGrid)
        parser = ColumnarParser(
            grid, sheet.decimal_mark, len(sheet.headings), self._numbers, self._texts
        )
        coming: deque[tuple[int, int, Future[Parsed | None]]] = deque()  # from, to, and the piece
        with ThreadPoolExecutor(_THREADS) as pool:
            while (start := self._next) and start.offset < grid.size:
                if coming and coming[0][0] != start.offset:  # a row ran on past its piece
                    coming.clear()
                while len(coming) <= _THREADS:
                    offset = coming[-1][1] if coming else start.offset
                    data = grid.whole_lines(offset, _PIECE_BYTES)
                    coming.append((offset, offset + len(data), pool.submit(parser.parse, data)))
                _, end, piece = coming.popleft()
                if parsed := piece.result():
                    self._next = Row([], start.line + parsed.lines, end)
                    yield Batch(start, parsed.numbers, parsed.texts)
                else:
                    yield from self._row_by_row(self._rows_until(start, end))

    def _rows_until(self, start: Row, end: int) -> Iterator[Row]:
        """With no whole line between the two, all the rest."""
        since, self._next = start, None
        if end == start.offset:
            # Whether a last line is cut is told from the lines above it.
            above = 0
            for since, length in reversed(self._recent):  # noqa: B007
                if (above := above + length) >= ROWS_COMPARED:
                    break
        for row in dropwhile(lambda row: row.offset < start.offset, self._sheet.rows(since)):
            if row.offset >= end > start.offset:
                self._next = row
                return
            yield row

    def _row_by_row(self, rows: Iterator[Row]) -> Iterator[Batch]:
        some: list[Row] = []
        try:
            for row in rows:
                if row.ended:
                    some.append(row)
                else:
                    self.cut = row
                if len(some) * len(row.cells) >= _CELLS_AT_ONCE:
                    yield from self._batch_of(some)
                    some = []
        except InputError:
            yield from self._batch_of(some)  # which may hold an earlier fault
            raise
        yield from self._batch_of(some)

    def _batch_of(self, rows: list[Row]) -> Iterator[Batch]:
        if rows:
            numbers = np.fromiter(self._values(rows), np.float64).reshape(len(rows), -1)
            yield Batch(rows[0], numbers, [_coded(rows, column) for column in self._texts])

    def _values(self, rows: Iterable[Row]) -> Iterator[float]:
        number = self._sheet.number
        for row in rows:
            for column in self._numbers:
                try:
                    yield number(row, column)
                except InputError:
                    yield math.inf


def _coded(rows: Iterable[Row], column: int) -> tuple[list[str], Ints]:
    names: dict[str, int] = {}
    codes = [names.setdefault(row.cells[column], len(names)) for row in rows]
    return list(names), np.array(codes)
