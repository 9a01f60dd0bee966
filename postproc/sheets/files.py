"""Finds the tables in a file."""

from pathlib import Path

from postproc.errors import InputError
from postproc.sheets.delimited import delimited_grids, unreadable
from postproc.sheets.sheet import IsHeader, Sheet
from postproc.sheets.workbook import worksheet_grids

SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm")

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def open_sheets(path: Path, is_header: IsHeader) -> tuple[list[Sheet], list[str]]:
    """The tables whose headings `is_header` knows, and the titles of the other sheets."""
    try:
        with path.open("rb") as file:
            signature = file.read(4)
        if signature == _OLD_OFFICE:
            raise InputError(
                "{path}: this workbook is in the old xls format, or has a password. Save it as "
                "xlsx, with no password.",
                path=path,
            )
        if signature == _ZIP:
            found = {grid.title: Sheet.find(grid, is_header) for grid in worksheet_grids(path)}
        else:
            found = {str(path): _delimited_sheet(path, is_header)}
    except OSError as error:
        raise unreadable(path, error) from None
    others = [title for title, sheet in found.items() if sheet is None]
    return [sheet for sheet in found.values() if sheet is not None], others


def _delimited_sheet(path: Path, is_header: IsHeader) -> Sheet | None:
    """The delimiter is the one that makes headings of some line."""
    for grid in delimited_grids(path):
        if sheet := Sheet.find(grid, is_header):
            return sheet
    return None
