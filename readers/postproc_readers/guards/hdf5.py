"""Opens HDF5 files without touching them."""

import io
import struct
from pathlib import Path
from typing import Any

import h5py

from postproc.plugin import InputError, tr, watched
from postproc_readers.faults import file_error
from postproc_readers.guards.hdf5_storage import refuse_other_files

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_SUPERBLOCK = struct.Struct("<8s4B4Q")  # versions 2 and 3, followed by a checksum


def open_hdf5(path: Path) -> h5py.File:
    if not path.is_file():
        raise InputError(
            "{path} does not exist. Put it beside the file that refers to it.", path=path
        )
    try:
        try:
            with watched(path):
                return h5py.File(path, "r")
        except OSError as error:
            if "already open for write" not in str(error):  # not a message
                raise
            # What a killed writer flushed is still there. HDF5's own way in, swmr=True, takes any
            # damage for a write in progress, and waits for ever.
            with watched(path):
                return h5py.File(_AsIfClosed(path), "r")
    except OSError as error:
        raise file_error(
            path,
            "this HDF5 file does not open: {error}. It may be cut off or still being written; copy "
            "or write it again.",
            error=error,
        ) from None


def refuse_if_linked(path: Path) -> None:
    """Before another library opens what may be HDF5, and follows its links."""
    if h5py.is_hdf5(path):
        with open_hdf5(path) as file:
            refuse_other_files(file)


def was_left_open(file: h5py.File) -> bool:
    return bool(file.driver == "fileobj")


class _AsIfClosed(io.FileIO):
    """The file as `h5clear` would leave it: not marked as open, and as long as it really is."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        head = self.read(_SUPERBLOCK.size).ljust(_SUPERBLOCK.size)
        signature, version, offsets, lengths, _, base, extension, end, root = _SUPERBLOCK.unpack(
            head
        )
        self._size = max(end, path.stat().st_size)
        if (signature, offsets) != (_SIGNATURE, 8) or end > path.stat().st_size:
            self.close()
            raise OSError(tr("its writer did not close it, and it is not whole"))
        head = _SUPERBLOCK.pack(
            signature, version, offsets, lengths, 0, base, extension, self._size, root
        )
        self._head = head + _checksum(head).to_bytes(4, "little")

    def readinto(self, buffer: Any) -> int:
        place, count = self.tell(), super().readinto(buffer) or 0
        if patch := self._head[place : place + count]:
            memoryview(buffer).cast("B")[: len(patch)] = patch
        return count

    def __del__(self) -> None:
        self.close()


def _checksum(data: bytes) -> int:
    """Jenkins's lookup3 hash, which the HDF5 format specifies."""
    mask = 0xFFFFFFFF

    def rotated(word: int, bits: int) -> int:
        return (word << bits | word >> 32 - bits) & mask

    state = [0xDEADBEEF + len(data)] * 3
    groups = list(struct.iter_unpack("<3I", data + bytes(-len(data) % 12)))
    for count, words in enumerate(groups, start=1):
        state = [(part + word) & mask for part, word in zip(state, words, strict=True)]
        for turn, bits in enumerate((4, 6, 8, 16, 19, 4) if count < len(groups) else ()):
            a, b, c = turn % 3, (turn + 1) % 3, (turn + 2) % 3
            state[a] = (state[a] - state[c]) & mask ^ rotated(state[c], bits)
            state[c] = (state[c] + state[b]) & mask
    for turn, bits in enumerate((14, 11, 25, 16, 4, 14, 24)):
        this, before = (turn + 2) % 3, (turn + 1) % 3
        state[this] = ((state[this] ^ state[before]) - rotated(state[before], bits)) & mask
    return state[2]
