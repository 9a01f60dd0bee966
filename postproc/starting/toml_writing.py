"""Writes the TOML of a case file, in which names from a result file stay text."""

import json
import re
import textwrap
from collections.abc import Mapping, Sequence

from postproc.language import Bilingual, in_language, joined

_WIDTH, _LIST_WIDTH = 98, 96
# Its letters are twice as wide, and it has few spaces to break at.
_JAPANESE_LINE = re.compile(r"\S.{0,47}(?:[。、]|$)|\S.{0,47} |\S.{0,48}")


def visible(text: str) -> str:
    """With line breaks and terminal codes spelt out."""
    return "".join(c if c.isprintable() or c == "\u3000" else ascii(c)[1:-1] for c in text)


def comment(text: str) -> str:
    english = textwrap.wrap(visible(text), _WIDTH)
    japanese = _JAPANESE_LINE.findall(visible(in_language(text, "ja")))
    return Bilingual(
        *("\n".join(f"# {x.rstrip()}" for x in lines) for lines in (english, japanese))
    )


def noted(line: str, note: str, before: str = "") -> str:
    return joined([f"{before}{line:<37} # ", note], "")


def key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else value(name)


def value(given: object) -> str:
    if isinstance(given, Mapping):
        return "{ " + ", ".join(f"{key(k)} = {value(v)}" for k, v in given.items()) + " }"
    if isinstance(given, list | tuple):
        return "[" + ", ".join(map(value, given)) + "]"
    if isinstance(given, float):
        return repr(float(given))
    return json.dumps(given, ensure_ascii=False).replace("\x7f", "\\u007f")


def wrapped(name: str, items: Sequence[object]) -> str:
    if len(line := f"{name} = {value(items)}") <= _LIST_WIDTH:
        return line
    # No item is broken across lines.
    whole = ", ".join(value(item).replace(" ", "\0") for item in items)
    lines = textwrap.wrap(
        f"{whole},", _LIST_WIDTH - 4, break_on_hyphens=False, break_long_words=False
    )
    return "\n    ".join([f"{name} = [", *lines]).replace("\0", " ") + "\n]"
