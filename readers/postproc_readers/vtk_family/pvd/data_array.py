"""Decodes the DataArrays of a VTU file. Damage raises ValueError."""

import base64
import lzma
import zlib
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from postproc.plugin import BadValue
from postproc_readers.guards.reading import require_room

_TYPES = {
    **{
        f"{name}{bits}": f"{name[0].lower()}{bits // 8}"
        for name in ("Int", "UInt")
        for bits in (8, 16, 32, 64)
    },
    "Float32": "f4",
    "Float64": "f8",
}
_DECOMPRESSORS: dict[str, Any] = {
    "vtkZLibDataCompressor": zlib.decompressobj,
    "vtkLZMADataCompressor": lzma.LZMADecompressor,
}
_BEST_COMPRESSION = 10_000  # LZMA cannot do better


def holds_numbers(array: Element) -> bool:
    return array.get("type") in _TYPES


class Decoder:
    def __init__(self, root: Element, appended: bytes) -> None:
        """`appended` is what follows "<AppendedData" in the file."""
        self._order = ">" if root.get("byte_order") == "BigEndian" else "<"
        self._word = np.dtype(self._order + _TYPES.get(root.get("header_type", ""), "u4"))
        self._compressor = root.get("compressor")
        tag, _, payload = appended.partition(b">")
        self._appended = memoryview(payload)[payload.find(b"_") + 1 :]
        self._is_raw = b"raw" in tag

    def values(self, array: Element, count: int | None = None) -> NDArray[Any]:
        """As (tuples, components), with `count` tuples where that is known."""
        name, width = array.get("Name", ""), int(array.get("NumberOfComponents") or 1)
        if not holds_numbers(array):
            raise BadValue("'{name}' holds no numbers", name=name)
        values = self._flat(array, None if count is None else count * width)
        if count and width in (4, 9) and len(values) == width**2 * count:
            # Akantu pads a strain to 4 x 4 or 9 x 9, and still declares 4 or 9 values.
            padded = values.reshape(count, width, width)
            if not (padded[:, 3:].any() or padded[:, :, 3:].any()):
                return padded[:, :3, :3].reshape(count, 9)
        if width < 1 or len(values) != width * (len(values) // width if count is None else count):
            raise BadValue(
                "'{name}' holds {held} values, where {count} times {width} are declared",
                name=name,
                held=len(values),
                count=count,
                width=width,
            )
        return values.reshape(-1, width)

    def _flat(self, array: Element, count: int | None) -> NDArray[Any]:
        dtype = np.dtype(_TYPES[array.attrib["type"]])
        due = None if count is None else count * dtype.itemsize
        words = " ".join([array.text or "", *(child.tail or "" for child in array)]).split()
        match array.get("format", "ascii"):
            case "ascii":
                with np.errstate(over="ignore"):
                    return np.array(words, dtype)
            case "binary":
                data = self._bytes(memoryview("".join(words).encode()), False, due, True)
            case _:
                data = self._bytes(
                    self._appended[int(array.get("offset", "")) :], self._is_raw, due, False
                )
        return np.frombuffer(data, self._order + dtype.str[1:]).astype(dtype, copy=False)

    def _bytes(self, stream: memoryview, is_raw: bool, due: int | None, inline: bool) -> bytes:
        def header(words: int) -> list[int]:
            data = _take(stream, 0, words * self._word.itemsize, is_raw)
            return [int(word) for word in np.frombuffer(data, self._word)]

        if not self._compressor:
            size, word = header(1)[0], self._word.itemsize
            # Akantu counts the header too. Only an inline array shows where it ends.
            if inline and len(base64.b64decode(stream[-4:])) + 3 * (len(stream) // 4 - 1) == size:
                size -= word
            return _take(stream, word, size, is_raw)
        if self._compressor not in _DECOMPRESSORS:
            raise BadValue("it uses {name}, and only zlib and LZMA are read", name=self._compressor)
        count, size, last_size, *packed = header(3 + header(3)[0])
        unpacked = count * size - (size - last_size if count and last_size else 0)
        if due is not None and unpacked > due:
            raise BadValue(
                "an array unpacks to {size:,} bytes, where {due:,} are declared",
                size=unpacked,
                due=due,
            )
        require_room(unpacked)
        data = _take(stream, (3 + count) * self._word.itemsize, sum(packed), is_raw)
        blocks, start = [], 0
        for index, length in enumerate(packed):
            expected = last_size if index == count - 1 and last_size else size
            decompressor = _DECOMPRESSORS[self._compressor]()
            most = min(expected, _BEST_COMPRESSION * length) + 1
            try:
                blocks.append(decompressor.decompress(data[start : start + length], most))
            except (zlib.error, lzma.LZMAError) as error:
                raise ValueError(error) from None
            if len(blocks[-1]) != expected or not decompressor.eof:
                raise BadValue("a compressed block is damaged")
            start += length
        return b"".join(blocks)


def _take(stream: memoryview, header: int, size: int, is_raw: bool) -> bytes:
    """The `size` bytes that follow a header of so many bytes."""
    if is_raw:
        data = bytes(stream[header : header + size])
    elif len(base64.b64decode(stream[: _encoded(header)])) == header:
        # Some writers encode the header apart from the data.
        data = base64.b64decode(stream[_encoded(header) :][: _encoded(size)])[:size]
    else:
        data = base64.b64decode(stream[: _encoded(header + size)])[header : header + size]
    if len(data) != size:
        raise BadValue("an array declares more data than the file holds")
    return data


def _encoded(size: int) -> int:
    return -(-size // 3) * 4
