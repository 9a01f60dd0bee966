"""An indexed XDMF file as `Results`."""

import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from postproc.plugin import CaseError, Field, Floats, InputError, Ints, Reader, Results, Source
from postproc_readers.xdmf.index import Series, read_index
from postproc_readers.xdmf.items import Item, ItemStore
from postproc_readers.xdmf.mesh import read_mesh


class XdmfReader(Reader):
    def recognises(self, paths: tuple[Path, ...]) -> bool:
        one_file = len(paths) == 1 and paths[0].is_file()
        return one_file and paths[0].suffix.lower() in (".xdmf", ".xmf")

    def open(self, source: Source) -> Results:
        if len(source.path) > 1:
            raise CaseError("results.path", "an XDMF series is one file. Give that one.")
        store = ItemStore(source.path[0])
        try:
            return XdmfResults(source.path[0], store)
        except BaseException:
            store.close()
            raise


class XdmfResults(Results):
    def __init__(self, path: Path, store: ItemStore) -> None:
        index = read_index(path)
        self._store = store
        mesh = read_mesh(index, store, path)
        timed = index.series or [index.outside_time]
        times = _times(timed[0], store, path)
        if any(not np.array_equal(_times(series, store, path), times) for series in timed[1:]):
            raise InputError(
                f"{path}: its temporal collections have different times. "
                "Write every field at the same steps, in one collection."
            )
        super().__init__(str(path), mesh, times, {})
        self._counts = {"point": len(mesh.points), "cell": mesh.cell_count}
        self._items: dict[str, list[Item | None]] = {}
        for series in timed:
            self._add_fields(series, repeats=1)
        if index.series and len(index.outside_time.times) == 1:
            # Fields beside the mesh, such as its element numbers, hold at every step.
            self._add_fields(index.outside_time, repeats=len(times))

    def read(self, steps: range, rows: Mapping[str, Ints]) -> dict[str, Floats]:
        return {name: self._read_field(name, steps, wanted) for name, wanted in rows.items()}

    def close(self) -> None:
        self._store.close()

    def _add_fields(self, series: Series, repeats: int) -> None:
        for (location, name), items in series.attributes.items():
            if name in self.fields:
                if repeats > 1:
                    continue
                if self.fields[name].location == location:
                    raise InputError(f"{self.source}: two series are named '{name}'. Keep one.")
                name = f"{name} ({location})"
            size = math.prod(next(item for item in items if item is not None).shape)
            self.fields[name] = Field(location, max(size // self._counts[location], 1))
            self._items[name] = items * repeats

    def _read_field(self, name: str, steps: range, rows: Ints) -> Floats:
        field = self.fields[name]
        count = self._counts[field.location]
        block = np.full((len(steps), len(rows), field.width), np.nan)
        for index, item in enumerate(self._items[name][steps.start : steps.stop]):
            if item is None:
                continue
            what = f"'{name}' at step {steps[index] + 1}"
            values = self._store.read(item, what)
            if values.size != count * field.width or len(values) not in (1, count, values.size):
                raise InputError(
                    f"{self.source}: {what} has shape {values.shape}, but the mesh has {count} "
                    f"{field.location}s and the field began with {field.width} values for each. "
                    "Write the results again."
                )
            values = values.reshape(count, field.width)
            block[index] = values if len(rows) == count else values[rows]
        return block


def _times(series: Series, store: ItemStore, path: Path) -> Floats:
    if series.time_list is not None:
        times = store.read(series.time_list, "the list of times").ravel().astype(np.float64)
        if len(times) != len(series.times):
            raise InputError(
                f"{path}: it lists {len(times)} times for {len(series.times)} steps. "
                "Write the results again."
            )
        return times
    if series.times == [None]:
        return np.zeros(1)
    times = np.empty(len(series.times))
    for step, text in enumerate(series.times):
        try:
            times[step] = float(text or "")
        except ValueError:
            raise InputError(
                f'{path}: step {step + 1} has no readable time. Give it <Time Value="..."/>.'
            ) from None
    return times
