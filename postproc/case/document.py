"""Reads a case file into plain dictionaries."""

import os
from pathlib import Path
from typing import Any

from postproc.case.table import respelt
from postproc.case.toml_text import parse_toml
from postproc.errors import BadValue, InputError, at, reason
from postproc.sheets import decode

_MOST_BYTES = 2**24
# In "results\new.xdmf", TOML reads \n as a line end, which no file's name holds.
_SEPARATORS = str.maketrans(
    {"\\": "/", "\b": "/b", "\t": "/t", "\n": "/n", "\f": "/f", "\r": "/r", "\0": "\ufffd"}
)
# Japanese fonts show a backslash as a yen sign, and so it is typed as one.
_YEN_SIGNS = str.maketrans(dict.fromkeys("¥￥＼／", "/"))


def read_document(path: Path) -> dict[str, Any]:
    """The file's tables, with its paths no longer relative to the file."""
    try:
        with path.open("rb") as file:
            data = file.read(_MOST_BYTES + 1)
        if len(data) > _MOST_BYTES:
            raise BadValue("this is not a case file, as it is over 16 MB. Give the case file.")
        document = respelt(parse_toml(decode(data)))
        # These tables' keys are looked up before they are validated.
        for name in ("results", "select"):
            if isinstance(document.get(name), dict):
                document[name] = respelt(document[name])
        _anchor_paths(document, path.parent.absolute())
    except OSError as error:
        raise InputError(
            "{path}: cannot read the case file ({error}). Check the path.",
            path=path,
            error=reason(error),
        ) from None
    except UnicodeDecodeError:
        raise InputError(
            "{path}: this is not text in UTF-8, UTF-16 or Shift-JIS. Give the case file, saved as "
            "UTF-8.",
            path=path,
        ) from None
    except ValueError as error:
        raise InputError(at(path, error)) from None
    return document


def _anchor_paths(document: dict[str, Any], folder: Path) -> None:
    for name, table in document.items():
        if name == "results":
            for key in table.keys() & {"path", "runs"} if isinstance(table, dict) else ():
                table[key] = _anchored(table[key], folder, named=key == "runs")
        elif name not in ("sections", "members"):
            _anchor_paths_within(table, folder)
        elif isinstance(table, dict):
            _anchor_key(table, "file", folder)
        else:
            document[name] = _anchored(table, folder)


def _anchor_paths_within(table: object, folder: Path) -> None:
    """In a check's tables, `path` is the key for a file."""
    if isinstance(table, dict):
        _anchor_key(table, "path", folder)
        for value in table.values():
            _anchor_paths_within(value, folder)


def _anchor_key(table: dict[str, Any], key: str, folder: Path) -> None:
    # A table under that name is a section or the like that the user has called so.
    files = {name: value for name, value in table.items() if not isinstance(value, dict)}
    if key in (spelt := respelt(files, [key])):
        for name in files.keys() - spelt.keys():
            del table[name]
        table[key] = _anchored(spelt[key], folder)


def _anchored(value: object, folder: Path, named: bool = False) -> object:
    if isinstance(value, list):
        return [_anchored(item, folder) for item in value]
    if isinstance(value, dict) and named:
        for run in (item for item in value.values() if isinstance(item, dict)):
            _anchor_key(run, "path", folder)
        return {name: _anchored(item, folder) for name, item in value.items()}
    if isinstance(value, str) and value:
        # A case written on Windows also runs elsewhere.
        name = value.translate(_SEPARATORS)
        exists = os.path.exists(folder / name)  # noqa: PTH110 (Path's raises on too long a name)
        return str(folder / (name if exists else name.translate(_YEN_SIGNS)))
    return value
