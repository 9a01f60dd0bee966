"""The worksheets of an xlsx file, which are held in memory."""

import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from postproc.errors import InputError
from postproc.language import tr
from postproc.sheets.numerals import doubtful_mark
from postproc.sheets.sheet import Row

_MOST_BYTES = 2**30  # unpacked
_MOST_CELLS = 50_000_000  # in the rectangle that a sheet spans, all of which calamine allocates
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)(\d{1,18})""")
_PERCENT_FORMAT = re.compile(rb'numFmtId="(9|10)"|formatCode="[^"]*%')


@dataclass
class WorksheetGrid:
    name: str
    title: str
    hides_percent: bool
    values: Sequence[Sequence[object]]
    delimiter: str = ""

    def rows(self, start: Row | None = None) -> Iterator[Row]:
        for index in range(start.offset if start else 0, len(self.values)):
            cells = [_text(value) for value in self.values[index]]
            if any(cells):
                yield Row(cells, index + 1, index)


def worksheet_grids(path: Path) -> list[WorksheetGrid]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

    try:
        with zipfile.ZipFile(path) as archive:
            _refuse_outsize(path, archive)
            styles = [archive.read(name) for name in archive.namelist() if "styles" in name]
        percent = any(_PERCENT_FORMAT.search(text) for text in styles)
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        names = [each.name for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        values = [book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names]
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(
            "{path}: cannot read the workbook ({error}). Save it again as xlsx, with no password.",
            path=path,
            error=error,
        ) from None
    return [
        WorksheetGrid(name, tr("{path}, sheet '{name}'", path=path, name=name), percent, cells)
        for name, cells in zip(names, values, strict=True)
    ]


def _refuse_outsize(path: Path, archive: zipfile.ZipFile) -> None:
    if sum(part.file_size for part in archive.infolist()) > _MOST_BYTES:
        raise InputError(
            "{path}: the workbook unpacks to over 1 GB. Save its sheets as CSV.", path=path
        )
    for name in archive.namelist():
        columns, rows, tail = 0, 0, b""
        with archive.open(name) as part:
            while chunk := part.read(2**22):
                if b"<!ENTITY" in tail + chunk and name.endswith((".xml", ".rels")):
                    raise InputError(
                        "{path}: it declares an XML entity. Save it again as xlsx.", path=path
                    )
                if addresses := _ADDRESS.findall(tail + chunk):
                    letters, numbers = zip(*addresses, strict=True)
                    columns = max(columns, *map(_column_number, set(letters)))
                    rows = max(rows, *map(int, set(numbers)))
                tail = chunk[-40:]
        if columns * rows > _MOST_CELLS:
            raise InputError(
                "{path}: a sheet spans {rows:,} rows and {columns:,} columns, which is over "
                "{most:,} cells. Delete the cells outside the table, or save it as CSV.",
                path=path,
                rows=rows,
                columns=columns,
                most=_MOST_CELLS,
            )


def _column_number(letters: bytes) -> int:
    return sum((code - 64) * 26**power for power, code in enumerate(letters.upper()[:-9:-1]))


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    text = str(value).strip()
    # A stored number leaves no doubt of its point, which a fourth decimal shows.
    return f"{text}0" if isinstance(value, float) and doubtful_mark(text) else text
