"""Parses TOML as it is typed on Windows and with a Japanese keyboard."""

import re
import tomllib
from itertools import accumulate
from typing import Any

from postproc.errors import BadValue
from postproc.language import reworded, tr
from postproc.sheets.text import plain

_DEEPEST = 32
_QUOTED = re.compile(
    r'''("""(?:[^\\]|\\.)*?"{3,5}|\'\'\'.*?\'{3,5}|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*'|[#＃][^\n]*'''
    r"""|["“”＂][^"“”＂\n]*["“”＂]|[‘’＇][^‘’＇\n]*[‘’＇])""",
    re.DOTALL,
)
_ESCAPE = re.compile(r'\\(?:[btnfr"\\]|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})')
_BARE_WORD = re.compile(r"[\w・-]+|[^\x00-\x7f]")
_FORTRAN = re.compile(r"(?<![\w.])(\d+\.\d+)(?:[dD]([-+]?\d+)|([-+]\d{3}))(?![\w.])")
_LONG_KEY = re.compile(rf"(?:\.[^.,=\n]*+){{{_DEEPEST}}}")


def parse_toml(text: str) -> dict[str, Any]:
    """Raises ValueError, with the place and the remedy. Valid TOML is taken as it is."""
    text = re.sub(r"\r+\n?", "\n", text).removesuffix("\x1a")
    parts = _QUOTED.split(text)  # strings and comments are at the odd places
    bare = plain("".join(parts[::2]))
    depths = accumulate(1 if mark in "[{" else -1 for mark in re.findall(r"[][{}]", bare))
    if max(depths, default=0) > _DEEPEST or _LONG_KEY.search(bare):
        raise BadValue("its tables or lists are nested over {n} deep. Flatten them.", n=_DEEPEST)
    try:
        return tomllib.loads(text)
    except ValueError:
        text = "".join(_quoted(part) if n % 2 else _bare(part) for n, part in enumerate(parts))
    try:
        return tomllib.loads(text)
    except ValueError as error:
        place = re.search(r"line (\d+)", str(error))
        number = int(place[1]) if place else text.rstrip().count("\n") + 1
        twice = str(error).startswith(("Cannot", "Duplicate"))
        fault = tr("a name is given twice") if twice else tr("bad syntax")
        why = reworded(tr("{fault} in line {line}", fault=fault, line=number), str(error))
        remedy = _remedy(text.split("\n")[number - 1])
        raise BadValue(
            "this is not valid TOML: {error}. {remedy}", error=why, remedy=remedy
        ) from None


def _bare(text: str) -> str:
    def mended(word: re.Match[str]) -> str:
        narrow = plain(word[0]) or " "
        # TOML wants a Japanese name in quotes.
        return narrow if narrow.isascii() else f'"{word[0]}"'

    narrow = _BARE_WORD.sub(mended, text.replace("、", ",").replace("\ufeff", ""))
    return _FORTRAN.sub(lambda number: f"{number[1]}e{number[2] or number[3]}", narrow)


def _quoted(text: str) -> str:
    if text[0] in "#＃":
        return f"#{text[1:]}"
    if text[0] in "‘’＇":
        return f"'{text[1:-1]}'"
    if text[0] == "'" or text.startswith('"""'):
        return text
    inner = text[1:-1]
    # One backslash that is no escape shows that they all part folders.
    if "\\" in _ESCAPE.sub("", inner):
        inner = inner.replace("\\", "\\\\")
    return f'"{inner}"'


def _remedy(line: str) -> str:
    if "\\" in line:
        return tr("Write a path with / in place of \\, or put it in single quotes.")
    if re.search(r"=\s*[-+]?\d+,\d", line):
        return tr("Write decimals with a point, and thousands with no comma.")
    return tr('Correct that line; a quantity goes in quotes, like "800 mm".')
