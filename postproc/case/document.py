"""Reads a case file into plain dictionaries."""

import tomllib
from pathlib import Path
from typing import Any

from postproc.errors import InputError
from postproc.sheets import decode


def read_document(path: Path) -> dict[str, Any]:
    """The file's tables, with its paths no longer relative to the file."""
    try:
        text = decode(path.read_bytes())
        document = tomllib.loads(text)
    except OSError as error:
        raise InputError(
            f"{path}: cannot read the case file ({error.strerror}). Check the path."
        ) from None
    except UnicodeDecodeError:
        raise InputError(
            f"{path}: this is not text in UTF-8, UTF-16 or Shift-JIS. "
            "Give the case file, saved as UTF-8."
        ) from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: this is not valid TOML: {error}. {_remedy(text)}") from None
    folder = path.parent.absolute()
    for name, key in (
        ("results", "path"),
        ("results", "runs"),
        ("sections", "file"),
        ("members", "file"),
    ):
        table = document.get(name)
        if isinstance(table, dict) and key in table:
            table[key] = _anchored(table[key], folder, named=key == "runs")
        elif table is not None and key == "file":
            document[name] = _anchored(table, folder)
    for name, table in document.items():
        if name != "results":
            _anchor_paths_within(table, folder)
    return document


def _anchor_paths_within(table: object, folder: Path) -> None:
    """In a check's tables, `path` is the key for a file."""
    if isinstance(table, dict):
        for key, value in table.items():
            table[key] = _anchored(value, folder) if key == "path" else value
            _anchor_paths_within(value, folder)


def _remedy(text: str) -> str:
    if "\\" in text:
        return "Write a path with / in place of \\, or put it in single quotes."
    return 'Correct that line; a quantity goes in quotes, like "800 mm".'


def _anchored(value: object, folder: Path, named: bool = False) -> object:
    if isinstance(value, list):
        return [_anchored(item, folder) for item in value]
    if isinstance(value, dict) and named:
        return {name: _anchored(item, folder) for name, item in value.items()}
    if isinstance(value, str) and value:
        # A case written on Windows also runs elsewhere.
        return str(folder / value.replace("\\", "/"))
    return value
