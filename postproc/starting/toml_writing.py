"""Writes the TOML of a case file, in which names from a result file stay text."""

import json
import re
import textwrap
from collections.abc import Mapping

_WIDTH = 98


def visible(text: str) -> str:
    """With line breaks and terminal codes spelt out."""
    return "".join(c if c.isprintable() or c == "\u3000" else ascii(c)[1:-1] for c in text)


def comment(text: str) -> list[str]:
    return [f"# {line}" for line in textwrap.wrap(visible(text), _WIDTH)]


def key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else value(name)


def value(given: object) -> str:
    if isinstance(given, Mapping):
        return "{ " + ", ".join(f"{key(k)} = {value(v)}" for k, v in given.items()) + " }"
    if isinstance(given, list | tuple):
        return "[" + ", ".join(map(value, given)) + "]"
    if isinstance(given, float):
        return repr(given)
    return json.dumps(given, ensure_ascii=False).replace("\x7f", "\\u007f")
