"""Reads the many small datasets of a long record without having HDF5 open each one.

Opening a dataset takes ten times as long as reading it. A writer makes each step's datasets
alike, so their headers differ only in the address of the values. Once HDF5 has confirmed one,
any other whose header is otherwise the same, byte for byte, is read straight from the file.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import h5py
import numpy as np
from numpy.typing import NDArray

from postproc.plugin import Flags, Ints
from postproc_readers.guards.hdf5_storage import require_local
from postproc_readers.guards.reading import DAMAGE
from postproc_readers.xdmf.links import Links
from postproc_readers.xdmf.stretch import Stretch

_PREFIX = 16  # bytes of a version 1 object header; its bytes 8 to 11 give the size of the rest
_BYTES_AT_ONCE, _HEADER = 2**23, 2**12
_HELD = 2  # times as many, for the fields that lie between those wanted
_WORTH_A_TABLE = 64  # names that are wanted of one group


class Wanted(NamedTuple):
    """One field at some steps."""

    names: list[bytes]  # of a dataset for each step; empty where there is none
    stored_rows: int
    rows: Ints
    out: NDArray[Any]  # (steps, rows, width)

    @property
    def shape(self) -> tuple[int, int]:
        return self.stored_rows, self.out.shape[2]

    @property
    def size(self) -> int:
        return math.prod(self.shape) * self.out.itemsize


class Twins:
    def __init__(self, file: h5py.File, path: Path) -> None:
        self._file, self._links = file, file.id.links
        self._local_groups = {b""}
        self._bytes, self._tables = Stretch(path), dict[bytes, Links | None]()
        # By shape and type: the header before and after the address; None if it cannot serve.
        self._models: dict[tuple[object, ...], tuple[bytes, bytes] | None] = {}

    def read(self, fields: Sequence[Wanted]) -> Flags:
        """(fields, steps): False where a dataset is not plainly stored with that shape and type."""
        places = np.array([self._places(field.names) for field in fields])
        done, sizes = np.zeros(places.shape, bool), [field.size for field in fields]
        at_once = max(_BYTES_AT_ONCE // max(sum(sizes), 1), 1)
        beyond = min(sum(sizes), _BYTES_AT_ONCE) + _HEADER  # a step's values may follow its headers
        for first in range(0, places.shape[1], at_once):
            steps = slice(first, first + at_once)
            self._bytes.hold_most(places[:, steps], _HELD * _BYTES_AT_ONCE, beyond)
            addresses = np.array(
                [
                    self._addresses(one, steps, own[steps])
                    for one, own in zip(fields, places, strict=True)
                ]
            )
            self._bytes.hold_most(addresses, _HELD * _BYTES_AT_ONCE, beyond)
            for number, field in enumerate(fields):
                done[number, steps] = self._read(field, steps, addresses[number])
        self._bytes.let_go()
        return done

    def close(self) -> None:
        self._bytes.close()

    def _places(self, names: list[bytes]) -> Ints:
        places = np.full(len(names), -1)
        if len(names) >= _WORTH_A_TABLE and names[0]:
            prefix = names[0][: names[0].rfind(b"/") + 1]
            if names[-1][: names[-1].rfind(b"/") + 1] == prefix:
                if prefix not in self._tables:
                    self._tables[prefix] = self._table(prefix, names[0])
                places = table.find(names) if (table := self._tables[prefix]) else places
        for k in np.flatnonzero(places < 0).tolist():
            places[k] = self._place(names[k])
        return places

    def _table(self, prefix: bytes, name: bytes) -> Links | None:
        """Of a group within this file, if HDF5 agrees about one of its names."""
        if (place := self._place(name)) < 0 or self._file.userblock_size:
            return None
        with suppress(*DAMAGE):
            group = h5py.h5g.get_objinfo(self._file.id, prefix or b"/").objno[0]
            table = Links.of(self._bytes, group, prefix)
            return table if table and table.find([name])[0] == place else None
        return None

    def _place(self, name: bytes) -> int:
        """Of its header, or -1."""
        if not name:
            return -1
        try:
            if (group := name.rpartition(b"/")[0]) not in self._local_groups:
                require_local(self._file, group)
                self._local_groups.add(group)
            link = self._links.get_info(name)
        except DAMAGE:
            return -1
        return int(link.u) if link.type == h5py.h5l.TYPE_HARD and link.u < 2**63 else -1

    def _addresses(self, field: Wanted, steps: slice, places: Ints) -> Ints:
        """Of the values of the datasets with these headers; negative where one is no twin."""
        key, out, first = (field.shape, field.out.dtype), field.out[steps], (places >= 0).argmax()
        if self._models.get(key) is None and places[first] >= 0 and out.size:
            with suppress(*DAMAGE):
                self._models[key] = self._model(field.names[steps][first], places[first], *key)
        if (model := self._models.get(key)) is None:
            return np.full(len(places), -1)
        before, after = (np.frombuffer(part, np.uint8) for part in model)
        headers = np.empty((len(places), len(before) + 8 + len(after)), np.uint8)
        alike = self._bytes.fill(places, headers) & (headers[:, : len(before)] == before).all(1)
        alike &= (headers[:, len(before) + 8 :] == after).all(1)
        # A dataset that was never written has the highest address there is, which reads as -1.
        addresses = headers[:, len(before) : len(before) + 8].copy().view("<i8")[:, 0]
        return np.where(alike, addresses, -1)

    def _read(self, field: Wanted, steps: slice, addresses: Ints) -> Flags:
        out, has_all = field.out[steps], len(field.rows) == field.stored_rows
        if addresses.max() < 0:
            return np.zeros(len(out), bool)
        whole = out if has_all else np.empty((len(out), *field.shape), out.dtype)
        done = self._bytes.fill(addresses, whole.reshape(len(out), -1).view(np.uint8))
        if not has_all:
            np.take(whole, field.rows, axis=1, out=out, mode="clip")
        return done

    def _model(
        self, name: bytes, place: int, shape: tuple[int, ...], dtype: np.dtype[Any]
    ) -> tuple[bytes, bytes] | None:
        prefix = self._bytes.read(place, _PREFIX)
        if not prefix.startswith(b"\x01\x00"):
            return None
        dataset = h5py.h5d.open(self._file.id, name)
        # First, as only a dataset within this file has one.
        if (offset := dataset.get_offset()) is None:
            return None
        if dataset.shape != shape or dataset.dtype != dtype:
            return None
        if not dataset.get_type().equal(h5py.h5t.py_create(dtype)):
            return None
        header = self._bytes.read(place, _PREFIX + int.from_bytes(prefix[8:12], "little"))
        # The layout message: version 3, contiguous, and the address.
        before, *afters = header.split(b"\x03\x01" + offset.to_bytes(8, "little"))
        return (before + b"\x03\x01", afters[0]) if len(afters) == 1 else None
