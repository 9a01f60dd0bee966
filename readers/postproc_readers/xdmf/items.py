"""XDMF's DataItem: where an array is, and reading it."""

import math
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import h5py
import numpy as np
from numpy.typing import NDArray

from postproc.plugin import BadValue, Flags, InputError, tr, watched
from postproc_readers.faults import damaged_file, file_error
from postproc_readers.guards.hdf5 import open_hdf5
from postproc_readers.guards.hdf5_storage import require_local, require_stored
from postproc_readers.guards.reading import DAMAGE, beside, require_room
from postproc_readers.xdmf.twins import Twins, Wanted

_MOST_OPEN_FILES = 32


class Item(NamedTuple):
    storage: str  # "HDF" or "XML"; anything else is refused when it is read
    shape: tuple[int, ...]
    text: str  # for HDF: "file:dataset", and for a part of it "|start:stride:count"


_COMPOUND = Item(tr("a compound DataItem"), (), "")


def item_of(parent: Element, path: Path) -> Item:
    items = parent.findall("DataItem")
    return item_from(items[0], parent, path) if len(items) == 1 else _COMPOUND


def item_from(element: Element, parent: Element, path: Path) -> Item:
    if len(element) or "Reference" in element.attrib:
        return _hyperslab(element, parent, path)
    try:
        shape = _shape(text := element.get("Dimensions", ""))
    except ValueError:
        raise damaged_file(
            path,
            'a DataItem of {owner} has Dimensions="{text}", which is not a shape',
            owner=parent.get("Name", parent.tag),
            text=text,
        ) from None
    return Item(element.get("Format", "XML"), shape, (element.text or "").strip())


def _hyperslab(element: Element, parent: Element, path: Path) -> Item:
    """A standard HyperSlab, in the short form that OpenGeoSys writes."""
    kind = element.get("ItemType") or element.get("Type", "")
    if kind.lower() != "hyperslab" or len(element) != 2:
        return _COMPOUND
    selection, whole = (item_from(child, parent, path) for child in element)
    if (selection.storage, whole.storage) != ("XML", "HDF"):
        return _COMPOUND
    numbers = selection.text.split()
    rank = len(numbers) // 3
    if not rank or len(numbers) % 3 or not all(map(str.isdecimal, numbers)):
        raise damaged_file(
            path,
            "a HyperSlab of {owner} needs a start, a stride and a count for each axis, as whole "
            "numbers",
            owner=parent.get("Name", parent.tag),
        )
    start, stride, count = (" ".join(numbers[n * rank : (n + 1) * rank]) for n in range(3))
    return Item("HDF", _shape(count), f"{whole.text}|{start}:{stride}:{count}")


@lru_cache(maxsize=64)
def _shape(dimensions: str) -> tuple[int, ...]:
    shape = tuple(int(size) for size in dimensions.split())
    if min(shape) < 0:
        raise ValueError(dimensions)
    return shape


def _datasets_in(file: bytes, texts: list[bytes]) -> list[bytes]:
    """Empty for an item that is in another file, or is a part of a dataset."""
    joined, before = b"\0" + b"\0".join(texts), b"\0" + file + b":"
    names = joined.split(before)[1:]
    usual = len(names) == len(texts) and joined.count(b":") == len(texts) * before.count(b":")
    if usual and b"|" not in joined:
        return names
    parts = (text.rpartition(b":") for text in texts)
    return [name if own == file and b"|" not in name else b"" for own, _, name in parts]


class _Slab(NamedTuple):
    start: tuple[int, ...]
    stride: tuple[int, ...]
    count: tuple[int, ...]  # type: ignore[assignment]

    @classmethod
    def of(cls, text: str) -> "_Slab":
        start, stride, count = (tuple(map(int, part.split())) for part in text.split(":")[:3])
        return cls(start, stride, count)

    def fits(self, shape: tuple[int, ...]) -> bool:
        return all(
            start >= 0 and stride > 0 and start + stride * (count - 1) < size
            for start, stride, count, size in zip(*self, shape, strict=True)
        )


class ItemStore:
    def __init__(self, path: Path) -> None:
        self._path = path
        self.paths_read: dict[Path, None] = {}
        self._files: dict[str, tuple[h5py.File, Twins, Path]] = {}
        self._read_in_parts: set[str] = set()  # and so checked once, not at every step

    def read(self, item: Item, what: str) -> NDArray[Any]:
        if item.storage == "HDF":
            return self._read_hdf5(item, what)
        if item.storage != "XML":
            raise file_error(
                self._path,
                "{what} is stored as {storage}, which is not supported. Write it as one DataItem "
                'with Format="HDF" or "XML".',
                what=what,
                storage=item.storage,
            )
        try:
            values = np.array(item.text.split(), np.float64)
        except ValueError as error:
            raise damaged_file(self._path, "in {what}, {error}", what=what, error=error) from None
        self._require_size(values.shape, item, what)
        return values.reshape(item.shape)

    def read_plain(self, fields: Mapping[str, Wanted]) -> dict[str, Flags]:
        """The usual case: whole datasets of one file, whose `names` are as yet the items' texts.

        Returns the steps that it could read of each. `read` reads or refuses the others.
        """
        by_file: dict[bytes, dict[str, Wanted]] = {}
        for name, field in fields.items():
            whole = (text.rpartition(b":")[0] for text in field.names if b"|" not in text)
            if file := next(filter(None, whole), None):
                names = _datasets_in(file, field.names)
                by_file.setdefault(file, {})[name] = field._replace(names=names)
        done = {name: np.zeros(len(field.names), bool) for name, field in fields.items()}
        for file, wanted in by_file.items():
            _, twins, path = self._opened(file.decode())
            with watched(path):
                done.update(zip(wanted, twins.read(list(wanted.values())), strict=True))
        return done

    def holds(self, item: Item) -> bool:
        """False where the writer did not get as far as this item."""
        if item.storage != "HDF":
            return True
        address, _, slab = item.text.partition("|")
        try:
            dataset = self._dataset(address, bool(slab))
            return not slab or _Slab.of(slab).fits(dataset.shape)
        except (InputError, *DAMAGE):
            return False

    def close(self) -> None:
        while self._files:
            for opened in self._files.popitem()[1][:2]:
                opened.close()

    def _read_hdf5(self, item: Item, what: str) -> NDArray[Any]:
        address, _, text = item.text.partition("|")
        try:
            dataset = self._dataset(address, bool(text))
            shape, dtype = dataset.shape, dataset.dtype
            if dtype.kind not in "iuf":
                raise BadValue("it holds {dtype}, not numbers", dtype=dtype)
            in_memory = in_file = h5py.h5s.ALL
            if text:
                if not (slab := _Slab.of(text)).fits(shape):
                    raise BadValue("that part is outside its shape, {shape}", shape=shape)
                shape, in_file = slab.count, dataset.get_space()
                in_file.select_hyperslab(slab.start, slab.count, slab.stride)
                in_memory = h5py.h5s.create_simple(shape)
            self._require_size(shape, item, what)
            require_room(math.prod(shape) * dtype.itemsize)
            values = np.empty(shape, dtype)
            with watched(self._opened(address.rpartition(":")[0])[2]):
                dataset.read(in_memory, in_file, values)
        except DAMAGE as error:
            raise file_error(
                self._path,
                "cannot read {what} from {address} ({error}). Check that the two files come from "
                "one finished run.",
                what=what,
                address=item.text,
                error=error,
            ) from None
        if text and len(item.shape) > 1 and item.shape[0] == 1:
            return values.reshape(item.shape[1:])  # without the axis of time
        return values.reshape(item.shape)

    def _dataset(self, address: str, in_parts: bool) -> h5py.h5d.DatasetID:
        # Split at the last colon: a Windows path has one too.
        file_name, _, name = address.rpartition(":")
        file, _, path = self._opened(file_name)
        with watched(path):
            if address in self._read_in_parts:
                return h5py.h5d.open(file.id, name.encode())
            require_local(file, name.encode())
            dataset = h5py.h5d.open(file.id, name.encode())
            require_stored(dataset, file.id.get_filesize())
        if in_parts:
            self._read_in_parts.add(address)
        return dataset

    def _require_size(self, shape: tuple[int, ...], item: Item, what: str) -> None:
        # A flat array may be declared with a shape. A transposed one would be scrambled.
        stored, declared = ([size for size in s if size != 1] for s in (shape, item.shape))
        reshaped = len(stored) == len(declared) and stored != declared
        if math.prod(shape) != math.prod(item.shape) or reshaped:
            raise damaged_file(
                self._path,
                "{what} is declared with shape {declared} but holds {stored}",
                what=what,
                declared=item.shape,
                stored=shape,
            )

    def _opened(self, name: str) -> tuple[h5py.File, Twins, Path]:
        if name not in self._files:
            if len(self._files) == _MOST_OPEN_FILES:
                self.close()
            file = open_hdf5(path := self.path_of(name))
            self._files[name] = file, Twins(file, path), path
            self.paths_read[path] = None
        return self._files[name]

    def path_of(self, name: str) -> Path:
        return beside(self._path, name)
