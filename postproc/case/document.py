"""Reads a case file into plain dictionaries."""

import codecs
import tomllib
from pathlib import Path
from typing import Any

from postproc.errors import InputError


def read_document(path: Path) -> dict[str, Any]:
    """The file's tables, with the results' path no longer relative to the file."""
    try:
        text = _decode(path.read_bytes())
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
    results = document.get("results")
    if isinstance(results, dict) and "path" in results:
        results["path"] = _anchored(results["path"], path.parent.absolute())
    return document


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp932")


def _remedy(text: str) -> str:
    if "\\" in text:
        return "Write a path with / in place of \\, or put it in single quotes."
    return 'Correct that line; a quantity goes in quotes, like "800 mm".'


def _anchored(value: object, folder: Path) -> object:
    if isinstance(value, list):
        return [_anchored(item, folder) for item in value]
    if isinstance(value, str) and value:
        # A case written on Windows also runs elsewhere.
        return str(folder / value.replace("\\", "/"))
    return value
