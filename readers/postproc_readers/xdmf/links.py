"""Finds the headers of a large HDF5 group's datasets all at once, and not by a search for each.

It reads the group's symbol table, by sections III.A to III.D of the HDF5 File Format Specification.
Where anything is not as HDF5 writes it by default, it gives up, and HDF5 is asked.
"""

import struct
from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from postproc.plugin import Ints
from postproc_readers.xdmf.stretch import Stretch

_CONTINUATION, _SYMBOL_TABLE = 0x10, 0x11
_MOST_MESSAGES, _LONGEST_NAME, _LEAVES_AT_ONCE = 64, 64, 4096
_ENTRY = np.dtype([("name", "<i8"), ("header", "<i8"), ("cached", "V24")])
_LEAF = np.dtype([("mark", "S6"), ("count", "<u2"), ("entries", _ENTRY, 8)])


class _Unusual(Exception):
    pass


class Links(NamedTuple):
    names: NDArray[np.bytes_]  # in order
    headers: Ints  # negative for a link that is not a hard one

    @classmethod
    def of(cls, file: Stretch, group: int, prefix: bytes) -> Self | None:
        """Of the group whose header is at that address. Each name gets the prefix."""
        try:
            tree, heap = _symbol_table(file, group)
            leaves = _leaves(file, tree)
            parts = np.split(leaves, range(_LEAVES_AT_ONCE, len(leaves), _LEAVES_AT_ONCE))
            starts, headers = np.hstack([_entries(file, some) for some in parts])
            names = np.strings.add(prefix, _names(file, heap, starts))
        except (_Unusual, struct.error):
            return None
        return cls(names, headers) if (names[1:] > names[:-1]).all() else None

    def find(self, names: list[bytes]) -> Ints:
        """Negative where it has none."""
        wanted = np.array(names)
        places = np.minimum(self.names.searchsorted(wanted), len(self.names) - 1)
        return np.where(self.names[places] == wanted, self.headers[places], -1)


def _require(usual: object) -> None:
    if not usual:
        raise _Unusual


def _read(file: Stretch, start: int, size: int) -> bytes:
    _require(start >= 0 and 0 <= size <= file.size - start)
    return file.read(start, size)


def _symbol_table(file: Stretch, group: int) -> tuple[int, int]:
    """The addresses of its tree and of its heap of names."""
    version, size = struct.unpack("<B7xI", _read(file, group, 12))
    _require(version == 1)
    for kind, body in _messages(file, [(group + 16, size)]):
        if kind == _SYMBOL_TABLE:
            tree, heap = struct.unpack_from("<qq", body)
            return tree, heap
    raise _Unusual


def _messages(file: Stretch, parts: list[tuple[int, int]]) -> Iterator[tuple[int, bytes]]:
    for _ in range(_MOST_MESSAGES):
        if not parts:
            return
        start, left = parts.pop()
        kind, size = struct.unpack("<HH4x", _read(file, start, 8))
        body = _read(file, start + 8, size)
        parts += [(start + 8 + size, left - 8 - size)] * (left - 8 - size >= 8)
        parts += [struct.unpack_from("<qq", body)] if kind == _CONTINUATION else []
        yield kind, body


def _leaves(file: Stretch, tree: int) -> Ints:
    nodes, level = [tree], _read(file, tree, 6)[5]
    for expected in range(level, -1, -1):
        children: list[int] = []
        for node in nodes:
            mark, found, count = struct.unpack("<5sBH", _read(file, node, 8))
            _require(mark == b"TREE\0" and found == expected)
            children += struct.unpack(f"<{2 * count}q", _read(file, node + 24, 16 * count))[1::2]
            _require(len(children) * _LEAF.itemsize < file.size)  # or it runs in a circle
        nodes = children
    return np.array(nodes, np.int64)


def _entries(file: Stretch, leaves: Ints) -> Ints:
    """(2, entries): where each name begins in the heap, and its header."""
    stored = np.empty((len(leaves), _LEAF.itemsize), np.uint8)
    _require(len(leaves) and file.fill(leaves, stored).all())
    found, most = stored.view(_LEAF)[:, 0], _LEAF["entries"].shape[0]
    _require((found["mark"] == b"SNOD\1").all() and found["count"].max() <= most)
    used = np.arange(most) < found["count"][:, None]
    return np.array([found["entries"][key][used] for key in ("name", "header")])


def _names(file: Stretch, heap: int, starts: Ints) -> NDArray[np.bytes_]:
    mark, size, _, place = struct.unpack("<8sqqq", _read(file, heap, 32))
    _require(mark == b"HEAP\0\0\0\0" and len(starts) and 0 <= starts.min() <= starts.max() < size)
    text = np.frombuffer(_read(file, place, size) + bytes(_LONGEST_NAME), np.uint8)
    letters = [text[starts]]
    while letters[-1].any():
        _require(len(letters) < _LONGEST_NAME)
        letters.append(text[starts + len(letters)] * (letters[-1] > 0))
    return np.column_stack(letters).view(f"S{len(letters)}")[:, 0]
