"""Where one field is stored at each step, in about 30 bytes a step."""

from array import array
from copy import copy
from itertools import accumulate, pairwise
from typing import Self

from postproc_readers.xdmf.functions import Function
from postproc_readers.xdmf.items import Item


class StepItems:
    def __init__(self) -> None:
        self._usual: tuple[str, tuple[int, ...]] | None = None  # storage and shape
        self._texts = bytearray()
        self._bounds = array("q", [0])
        self._unusual: dict[int, Item | Function | None] = {}
        self._constant = False
        self.hdf5_files: set[str] = set()

    def __len__(self) -> int:
        return len(self._bounds) - 1

    def add(self, step: int, item: Item | Function) -> None:
        for skipped in range(len(self), step):
            self._unusual[skipped] = None
            self._bounds.append(len(self._texts))
        stored = item if isinstance(item, Item) else item.vector
        if stored.storage == "HDF":
            self.hdf5_files.add(stored.text.partition("|")[0].rpartition(":")[0])
        if isinstance(item, Item) and self._usual in (None, item[:2]):
            self._usual = item[:2]
            self._texts += item.text.encode()
        else:
            self._unusual[step] = item
        self._bounds.append(len(self._texts))

    def at(self, step: int) -> Item | Function | None:
        step = 0 if self._constant else step
        if step in self._unusual or step >= len(self) or self._usual is None:
            return self._unusual.get(step)
        return Item(*self._usual, self._texts[self._bounds[step] : self._bounds[step + 1]].decode())

    def extend(self, texts: list[bytes]) -> None:
        """With further steps, whose items are as usual."""
        self._bounds.extend(accumulate(map(len, texts), initial=self._bounds.pop()))
        self._texts += b"".join(texts)

    def plain(self, steps: range, shape: tuple[int, ...] | None = None) -> list[bytes]:
        """The text of each that is in HDF5, as usual and with any shape given; else nothing."""
        bounds, texts = self._bounds, self._texts
        storage, usual = self._usual or ("", ())
        stop = len(self) if storage == "HDF" and shape in (None, usual) else 0
        if self._constant:
            return [bytes(texts[: bounds[1]]) if stop else b""] * len(steps)
        own = bounds[steps.start : min(steps.stop, stop) + 1]
        first, part = (own[0], bytes(texts[own[0] : own[-1]])) if own else (0, b"")
        found = [part[begins - first : ends - first] for begins, ends in pairwise(own)]
        return found + [b""] * (len(steps) - len(found))

    def for_every_step(self) -> Self:
        """The first step's item, at all of them."""
        constant = copy(self)
        constant._constant = True
        return constant
