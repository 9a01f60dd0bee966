"""SAP2000's text file, whose tables are lines of Key=Value, as sheets."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from postproc.plugin import sheets, tr
from postproc_readers.faults import file_error

SUFFIXES = (".s2k", ".$2k", ".b2k", ".$br")
_TITLE = re.compile(r'TABLE:\s*"(.*)"')
_PAIR = re.compile(r'([^\s=]+)=(?:"([^"]*)"|(\S*))')
_END = "END TABLE DATA"  # not a message
_LENGTHS = "XorR Y Z GlobalX GlobalY GlobalZ Station U1 U2 U3"  # not a message
_UNITS = {
    **dict.fromkeys(_LENGTHS.split(), "{length}"),
    **dict.fromkeys(("P", "V2", "V3"), "{force}"),
    **dict.fromkeys(("T", "M2", "M3"), "{force}-{length}"),
}


@dataclass
class _Grid:
    path: Path
    name: str
    title: str
    first: sheets.Row | None = None
    keys: dict[str, None] = field(default_factory=dict)  # a record leaves out those with no value
    delimiter: str = " "
    hides_percent: bool = False

    def rows(self, start: sheets.Row | None = None) -> Iterator[sheets.Row]:
        for row in _records(self.path, start or self.first):
            if row.cells[0].startswith(("TABLE:", _END)):
                return
            values = _values(row.cells[0])
            yield row._replace(cells=[values.get(key, "") for key in self.keys])


def s2k_sheets(path: Path, is_wanted: Callable[[str], object]) -> tuple[list[sheets.Sheet], bool]:
    """The tables of the wanted titles, and whether the file has its end mark."""
    grids: list[_Grid] = []
    grid, title, ended, units = None, "", False, []
    for row in _records(path):
        text = row.cells[0]
        ended = text == _END
        if text.startswith("TABLE:") or ended:
            title, grid = match[1] if (match := _TITLE.match(text)) else "", None
            if is_wanted(title):
                place = tr("{path}, table '{name}'", path=path, name=title)
                grids.append(grid := _Grid(path, title, place))
        elif grid is not None:
            grid.first = grid.first or row
            grid.keys |= dict.fromkeys(pair[0] for pair in _PAIR.findall(text))
        elif title.upper() == "PROGRAM CONTROL":  # not a message
            units = [unit.strip() for unit in _values(text).get("CurrUnits", "").split(",")]
    if len(units) < 2:
        raise file_error(
            path, "it does not state its units. Export it with the table Program Control."
        )
    found = []
    for grid in grids:
        if grid.first is not None and grid.keys:
            headings = [f"{key} ({_UNITS[key]})" if key in _UNITS else key for key in grid.keys]
            cells = [
                one.replace("{force}", units[0]).replace("{length}", units[1]) for one in headings
            ]
            found.append(sheets.Sheet(grid, [], grid.first._replace(cells=cells), [grid.first]))
    return found, ended


def _values(text: str) -> dict[str, str]:
    return {key: quoted or bare for key, quoted, bare in _PAIR.findall(text)}


def _records(path: Path, start: sheets.Row | None = None) -> Iterator[sheets.Row]:
    """Each line that is not blank, with those that continue it, as one cell."""
    line, offset = (start.line, start.offset) if start else (1, 0)
    parts: list[str] = []
    with path.open("rb") as file:
        file.seek(place := offset)
        for number, data in enumerate(file, line):
            place += len(data)
            parts.append(_decoded(data).strip())
            if not parts[-1].endswith(" _"):
                if any(parts):
                    yield sheets.Row([" ".join(parts)], line, offset, data.endswith(b"\n"))
                parts, line, offset = [], number + 1, place


def _decoded(data: bytes) -> str:
    try:
        return data.decode("ascii") if data.isascii() else sheets.decode(data)
    except UnicodeDecodeError:
        return data.decode("latin-1")
