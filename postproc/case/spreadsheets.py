"""Turns the rows of a spreadsheet into the tables of sections and members."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from postproc import units
from postproc.case.sheet_columns import COLUMNS, column_of, entry_of, is_about_tendons
from postproc.errors import CaseError, InputError, at, unknown
from postproc.language import joined, tr
from postproc.sheets import Heading, Sheet, open_sheets

_HEADINGS = {"sections": tr("name, thickness and width"), "members": tr("name and section")}
_NO_TENDONS = tr(
    "a spreadsheet cannot hold tendons. Give that section in the case file, and name this file as "
    "`file` under [sections]."
)


class _Entry(dict[str, Any]):
    """A section or a member that remembers its row."""

    origin = ""


def expand(document: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of the case, with the spreadsheets that it names replaced by their rows."""
    expanded = dict(document)
    for kind in COLUMNS:
        given = document.get(kind)
        table = {"file": given} if isinstance(given, str | os.PathLike) else given
        if isinstance(table, Mapping) and isinstance(table.get("file"), str | os.PathLike):
            entries = dict(table)
            path = Path(entries.pop("file"))
            expanded[kind] = _with_rows(entries, kind, path, _length_unit(document))
    return expanded


def with_origin(error: object, document: Mapping[str, Any]) -> str:
    """Add the sheet and row to a CaseError, if its place is in an expanded entry."""
    origins = {
        f"{kind}.{name}": entry.origin
        for kind in COLUMNS
        if isinstance(document.get(kind), Mapping)
        for name, entry in document[kind].items()
        if isinstance(entry, _Entry)
    }
    for place in sorted(origins, key=len, reverse=True):
        if str(error).startswith((f"{place}:", f"{place}.")):
            return at(origins[place], error)
    return at("", error)


def _with_rows(
    entries: dict[str, Any], kind: str, path: Path, length_unit: float | None
) -> dict[str, Any]:
    found, _ = open_sheets(path, lambda _, headings: _is_header(kind, headings))
    if not found:
        raise InputError(
            "{path}: no row has the headings of {kind}, such as {headings}. Add them.",
            path=path,
            kind=kind,
            headings=_HEADINGS[kind],
        )
    for sheet in found:
        columns = _columns(kind, sheet)
        rows = list(sheet.rows())
        if not rows:
            raise sheet.error(tr("there are no {kind} under the headings. Add them.", kind=kind))
        if not rows[-1].ended:
            raise sheet.error(
                tr("it has no line end, so it may be cut short. If it is whole, add one."), rows[-1]
            )
        for row in rows:
            for cell, heading in zip(row.cells, sheet.headings, strict=True):
                if cell and not heading.text:
                    raise sheet.error(tr("'{cell}' is under no heading. Add one.", cell=cell), row)
            name = row.cells[columns["name"]]
            if not name:
                raise sheet.error(tr("it is empty. Give each row a name."), row, columns["name"])
            if name in entries:
                other = getattr(entries[name], "origin", tr("the case"))
                raise sheet.error(
                    tr("'{name}' is also in {other}. Keep one.", name=name, other=other), row
                )
            entries[name] = entry = _Entry(entry_of(kind, sheet, row, columns, length_unit))
            entry.origin = sheet.place(row)
    return entries


def _is_header(kind: str, headings: list[Heading]) -> bool:
    """Loose, so that a sheet with a misspelt heading is refused and not passed over."""
    own = {column_of(kind, heading) for heading in headings} - {None, "note"}
    if kind == "sections":
        return len(own - {"name", "shape", "diameter"}) >= 2
    # A table of a solver's elements may have a member's name, section and element.
    return len(own) >= 3 and not any(
        heading.name.startswith(("node", "節点")) for heading in headings
    )


def _columns(kind: str, sheet: Sheet) -> dict[str, int]:
    columns: dict[str, int] = {}
    for index, heading in enumerate(sheet.headings):
        column = column_of(kind, heading)
        # The advice to head it `note` would drop the prestress in silence.
        if column is None and is_about_tendons(heading):
            raise sheet.error(_NO_TENDONS, column=index)
        if column is None and heading.text:
            problem = unknown("column", heading.label, COLUMNS[kind])
            raise sheet.error(joined([problem, tr("Head any other `note`.")]))
        if column in columns:
            problem = tr("an earlier column is also `{name}`. Keep one.", name=column)
            raise sheet.error(problem, column=index)
        if column not in (None, "note"):
            columns[str(column)] = index
    if "name" not in columns:
        raise sheet.error(tr("there is no column `name`. Add it."))
    return columns


def _length_unit(document: Mapping[str, Any]) -> float | None:
    results = document.get("results")
    if not isinstance(results, Mapping) or "length_unit" not in results:
        return None
    try:
        return units.unit_size(results["length_unit"], "length")
    except ValueError as error:
        raise CaseError("results.length_unit", error) from None
