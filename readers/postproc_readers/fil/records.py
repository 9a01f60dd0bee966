"""The records of a .fil file, ASCII or binary, from any place in it."""

import re
import struct
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from postproc.plugin import BadValue

_CHUNK = 2**18
_BLOCK, _WORDS, _MARK = 4104, 512, struct.pack("<i", 4096)
_ITEM = re.compile(rb"I([ \d]\d)|([DE])|(A)")
_HEAD = re.compile(rb"\*I([ \d]\d)")
_BARE_EXPONENT = re.compile(rb"(?<=\d)(?=[-+]\d{3}$)")
_LONGEST = 2**20  # words of one record
# The kinds of a record's words, of which the last goes on: integer, real or text.
_KINDS = {
    1: "iiiisi", 1900: "isi", 1901: "id", 1902: "i", 1911: "is", 1931: "si", 1932: "i",
    1933: "si", 1934: "i", 1940: "is", 1990: "i", 2000: "ddddiiiiddds", 101: "id",
}  # fmt: skip


class Record(NamedTuple):
    key: int
    values: Sequence[Any]  # empty unless its key was asked for
    start: int  # from where `records` comes to it again, perhaps after some others


class Records(ABC):
    def __init__(self, path: Path) -> None:
        self.path = path
        self.cut = False  # whether the last walk ended inside a record

    @abstractmethod
    def records(self, keys: Collection[int], start: int = 0) -> Iterator[Record]: ...


def records_of(path: Path) -> Records | None:
    with path.open("rb") as file:
        head = file.read(4)
    return _Binary(path) if head == _MARK else _Ascii(path) if head[:2] == b"*I" else None


class _Binary(Records):
    """Words of 8 bytes, in blocks between two marks. A place counts the words."""

    def records(self, keys: Collection[int], start: int = 0) -> Iterator[Record]:
        first, at = divmod(start, _WORDS)
        data, at, base = b"", 8 * at, first * _WORDS
        with self.path.open("rb") as file:
            file.seek(first * _BLOCK)
            while chunk := file.read(_CHUNK // _BLOCK * _BLOCK):
                blocks = [chunk[n : n + _BLOCK] for n in range(0, len(chunk) - _BLOCK + 1, _BLOCK)]
                if any(block[:4] != _MARK or block[-4:] != _MARK for block in blocks):
                    raise BadValue("a block of it is not as Abaqus writes it")
                data += b"".join(block[4:-4] for block in blocks)
                self.cut = bool(len(chunk) % _BLOCK)
                while at + 16 <= len(data):
                    length, key = struct.unpack_from("<i4xi", data, at)
                    if not 2 <= length <= _LONGEST:
                        raise BadValue("a record of it is not as Abaqus writes it")
                    if at + 8 * length > len(data):
                        break
                    values = _unpacked(key, data, at + 16, length - 2) if key in keys else ()
                    yield Record(key, values, base + at // 8)
                    at += 8 * length
                data, at, base = data[at:], 0, base + at // 8
        self.cut |= bool(data)


def _unpacked(key: int, data: bytes, at: int, count: int) -> Sequence[Any]:
    if key not in _KINDS:
        return struct.unpack_from(f"<{count}d", data, at)
    kinds = _KINDS[key].ljust(count, _KINDS[key][-1])[:count]
    return struct.unpack_from("<" + kinds.replace("i", "i4x").replace("s", "8s"), data, at)


class _Ascii(Records):
    """Items run on across lines of 80 columns. A place counts the bytes to the start of a line."""

    def records(self, keys: Collection[int], start: int = 0) -> Iterator[Record]:
        # Abaqus starts a new line after each increment, so only there is a place exact.
        with self.path.open("rb") as file:
            file.seek(start)
            text, at, place, self.cut = b"", 0, start, False
            for line in file:
                if not text[at:].strip():
                    text, at, start = b"", 0, place
                place += len(line)
                # An editor may have taken the spaces from the end of a line.
                text, at = text[at:] + line.rstrip(b"\r\n").ljust(80 * line.endswith(b"\n")), 0
                while (end := _end_of_record(text, at)) is not None:
                    key, values = _parsed(text[at:end].lstrip(), keys)
                    yield Record(key, values, start)
                    at = end
        self.cut = bool(text[at:].strip())


def _end_of_record(text: bytes, at: int) -> int | None:
    """At the star of the next one. A star within a name has no integer after it."""
    if (own := text.find(b"*", at)) < 0:
        if text[at:].strip():
            raise BadValue("a record of it is not as Abaqus writes it")
        return None
    if text.startswith(b"*I 12I 42001", own):
        return own + 12
    following = _HEAD.search(text, own + 1)
    if following is None and len(text) - at > 23 * _LONGEST // 64:
        raise BadValue("a record of it is not as Abaqus writes it")
    return following.start() if following else None


def _parsed(text: bytes, keys: Collection[int]) -> tuple[int, list[Any]]:
    values: list[Any] = []
    at = 1
    while item := _ITEM.match(text, at):
        width = int(item[1]) if item[1] else 22 if item[2] else 8
        word, at = text[item.end() : item.end() + width], item.end() + width
        values.append(int(word) if item[1] else _real(word) if item[2] else word)
        if len(values) == 2 and values[1] not in keys:
            return values[1], []
    if text[:1] != b"*" or len(values) < 2 or values[0] != len(values) or text[at:].strip():
        raise BadValue("a record of it is not as Abaqus writes it")
    return values[1], values[2:]


def _real(word: bytes) -> float:
    try:
        return float(word.replace(b"D", b"E"))
    except ValueError:  # Fortran drops the letter from an exponent of three digits
        return float(_BARE_EXPONENT.sub(b"E", word))
