"""Reads the many small datasets of a long record without having HDF5 open each one.

Opening a dataset takes ten times as long as reading it. A writer makes each step's datasets
alike, so their headers differ only in the address of the values. Once HDF5 has confirmed one,
any other whose header is otherwise the same, byte for byte, is read straight from the file.
"""

from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from postproc_readers.guards.hdf5_storage import require_local
from postproc_readers.guards.reading import DAMAGE

_PREFIX = 16  # bytes of a version 1 object header; its bytes 8 to 11 give the size of the rest


class Twins:
    def __init__(self, file: h5py.File, path: Path) -> None:
        self._file, self._links = file, file.id.links
        self._local_groups = {b""}
        self._bytes = path.open("rb", buffering=0)
        # By shape and type: the header before and after the address; None if it cannot serve.
        self._models: dict[tuple[object, ...], tuple[bytes, bytes] | None] = {}

    def read_into(self, name: bytes, out: NDArray[Any]) -> bool:
        """False if the dataset is not plainly stored with the shape and type of `out`."""
        key = (out.shape, out.dtype)
        try:
            if (group := name.rpartition(b"/")[0]) not in self._local_groups:
                require_local(self._file, group)
                self._local_groups.add(group)
            link = self._links.get_info(name)
            if link.type != h5py.h5l.TYPE_HARD:
                return False
            if self._models.get(key) is None:
                self._models[key] = self._model(name, link.u, out)
        except DAMAGE:
            return False
        if (model := self._models[key]) is None:
            return False
        before, after = model
        header = self._at(link.u, len(before) + 8 + len(after))
        address = int.from_bytes(header[len(before) : len(before) + 8], "little")
        alike = header.startswith(before) and header[len(before) + 8 :] == after
        # A dataset that was never written has the highest address there is.
        if not alike or address >= 2**63:
            return False
        self._bytes.seek(address)
        return self._bytes.readinto(out.data) == out.nbytes

    def close(self) -> None:
        self._bytes.close()

    def _model(self, name: bytes, place: int, out: NDArray[Any]) -> tuple[bytes, bytes] | None:
        prefix = self._at(place, _PREFIX)
        if not prefix.startswith(b"\x01\x00"):
            return None
        dataset = h5py.h5d.open(self._file.id, name)
        # First, as only a dataset within this file has one.
        if (offset := dataset.get_offset()) is None:
            return None
        if dataset.shape != out.shape or dataset.dtype != out.dtype:
            return None
        if not dataset.get_type().equal(h5py.h5t.py_create(np.dtype(out.dtype))):
            return None
        header = self._at(place, _PREFIX + int.from_bytes(prefix[8:12], "little"))
        # The layout message: version 3, contiguous, and the address.
        before, *afters = header.split(b"\x03\x01" + offset.to_bytes(8, "little"))
        return (before + b"\x03\x01", afters[0]) if len(afters) == 1 else None

    def _at(self, place: int, size: int) -> bytes:
        self._bytes.seek(place)
        return self._bytes.read(size) or b""
