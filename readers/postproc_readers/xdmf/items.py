"""XDMF's DataItem: where an array is, and reading it."""

import math
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import h5py
import numpy as np
from numpy.typing import NDArray

from postproc.plugin import InputError
from postproc_readers.hdf5 import open_hdf5

_MOST_OPEN_FILES = 32


class Item(NamedTuple):
    storage: str  # "HDF" or "XML"; anything else is refused when it is read
    shape: tuple[int, ...]
    text: str


def item_of(parent: Element, path: Path) -> Item:
    items = parent.findall("DataItem")
    if len(items) != 1 or len(items[0]) or "Reference" in items[0].attrib:
        return Item("a compound DataItem", (), "")
    try:
        shape = _shape(items[0].get("Dimensions", ""))
    except ValueError:
        raise InputError(
            f"{path}: a DataItem of {parent.get('Name', parent.tag)} has Dimensions="
            f'"{items[0].get("Dimensions", "")}", which is not a shape. Write the file again.'
        ) from None
    return Item(items[0].get("Format", "XML"), shape, (items[0].text or "").strip())


@lru_cache(maxsize=64)
def _shape(dimensions: str) -> tuple[int, ...]:
    shape = tuple(int(size) for size in dimensions.split())
    if min(shape) < 0:
        raise ValueError(dimensions)
    return shape


class ItemStore:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._files: dict[str, h5py.File] = {}

    def read(self, item: Item, what: str) -> NDArray[Any]:
        if item.storage == "HDF":
            return self._read_hdf5(item, what)
        if item.storage != "XML":
            raise InputError(
                f"{self._path}: {what} is stored as {item.storage}, which is not supported. "
                'Write it as one DataItem with Format="HDF" or "XML".'
            )
        try:
            values = np.array(item.text.split(), np.float64)
        except ValueError as error:
            raise InputError(f"{self._path}: in {what}, {error}. Correct it.") from None
        self._require_size(values.shape, item, what)
        return values.reshape(item.shape)

    def close(self) -> None:
        while self._files:
            self._files.popitem()[1].close()

    def _read_hdf5(self, item: Item, what: str) -> NDArray[Any]:
        # Split at the last colon: a Windows path has one too.
        file_name, _, name = item.text.rpartition(":")
        try:
            # The low-level calls take a third of the time, and there is one for every step.
            dataset = h5py.h5d.open(self._file(file_name).id, name.encode())
            shape, dtype = dataset.shape, dataset.dtype
            self._require_size(shape, item, what)
            if dtype.kind not in "iuf":
                raise TypeError(f"it holds {dtype}, not numbers")
            values = np.empty(shape, dtype)
            dataset.read(h5py.h5s.ALL, h5py.h5s.ALL, values)
        except (KeyError, OSError, TypeError, ValueError) as error:
            raise InputError(
                f"{self._path}: cannot read {what} from {item.text} ({error}). "
                "Check that the two files come from one finished run."
            ) from None
        return values.reshape(item.shape)

    def _require_size(self, shape: tuple[int, ...], item: Item, what: str) -> None:
        # A flat array may be declared with a shape. A transposed one would be scrambled.
        stored, declared = ([size for size in s if size != 1] for s in (shape, item.shape))
        reshaped = len(stored) == len(declared) and stored != declared
        if math.prod(shape) != math.prod(item.shape) or reshaped:
            raise InputError(
                f"{self._path}: {what} is declared with shape {item.shape} but holds {shape}. "
                "Write the results again."
            )

    def _file(self, name: str) -> h5py.File:
        if name not in self._files:
            if len(self._files) == _MOST_OPEN_FILES:
                self.close()
            self._files[name] = open_hdf5(self._path.parent / name.replace("\\", "/"))
        return self._files[name]
