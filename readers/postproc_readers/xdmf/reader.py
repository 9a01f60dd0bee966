"""An indexed XDMF file as `Results`."""

import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.typing import DTypeLike

from postproc.plugin import Field, Flags, Floats, Ints, Reader, Results, Source, names_by_shape, tr
from postproc_readers.faults import LOCATIONS, damaged_file, file_error
from postproc_readers.guards.reading import is_one_file, only_file
from postproc_readers.indexing.tensor6 import tensor6_orders
from postproc_readers.vtk_family.pieces.dialects import OPENGEOSYS_TENSORS
from postproc_readers.xdmf.functions import Function
from postproc_readers.xdmf.index import Series, read_index
from postproc_readers.xdmf.items import ItemStore
from postproc_readers.xdmf.mesh import read_mesh
from postproc_readers.xdmf.step_items import StepItems
from postproc_readers.xdmf.twins import Wanted

_MOST_VALUES_ON_TRUST = 2**24


class XdmfReader(Reader):
    def recognises(self, paths: tuple[Path, ...]) -> bool:
        return is_one_file(paths, ".xdmf", ".xmf")

    def open(self, source: Source) -> Results:
        path = only_file(source, tr("an XDMF series is one file. Give that one."))
        store = ItemStore(path)
        try:
            return XdmfResults(path, store)
        except BaseException:
            store.close()
            raise


class XdmfResults(Results):
    def __init__(self, path: Path, store: ItemStore) -> None:
        index = read_index(path)
        self._store = store
        timed = index.series or [index.outside_time]
        clocks = [_times(series, store, path, index.is_cut) for series in timed]
        listed = min(map(len, clocks)) if index.is_cut else len(clocks[0])
        steps = _steps_written(timed, listed, store)
        mesh = read_mesh(index, steps, store, path)
        if index.is_cut:
            clocks = [clock[:listed] for clock in clocks]
        times = clocks[0][:steps]
        if any(not np.array_equal(clock, clocks[0]) for clock in clocks[1:]):
            raise file_error(
                path,
                "its temporal collections have different times. Write every field at the same "
                "steps, in one collection.",
            )
        super().__init__(str(path), mesh, times, {})
        self.warnings += index.warnings
        self.reads_in_bulk = True
        if index.is_cut:
            self.gaps.append(
                tr("{file} is cut off after step {step}.", file=path.name, step=listed)
            )
        if steps < listed:
            gap = tr(
                "{file} lists {listed} steps, but the data of those after step {step} are absent "
                "from its HDF5 file.",
                file=path.name,
                listed=listed,
                step=steps,
            )
            self.gaps.append(gap)
        self._counts = {"point": len(mesh.points), "cell": mesh.cell_count}
        self._items: dict[str, StepItems] = {}
        self._precisions: dict[str, DTypeLike] = {}  # of those found to be more than single
        self._tensor6 = set() if index.from_opengeosys else index.tensor6
        for series in timed:
            self._add_fields(series, repeats=1)
        if index.series and len(index.outside_time.times) == 1:
            # Fields beside the mesh, such as its element numbers, hold at every step.
            self._add_fields(index.outside_time, repeats=len(times))
        names = {name for items in self._items.values() for name in items.hdf5_files}
        beside = filter(Path.is_file, map(store.path_of, sorted(names)))
        self.files = list(dict.fromkeys([Path(self.source), *store.paths_read, *beside]))
        if index.from_opengeosys:
            self.shear_strain = "tensor"
            for ours, theirs in OPENGEOSYS_TENSORS.items():
                if theirs in self.fields and self.fields[theirs].width in (4, 6):
                    self.fields.setdefault(ours, self.fields[theirs])
                    self._items.setdefault(ours, self._items[theirs])

    def read(self, steps: range, rows: Mapping[str, Ints]) -> dict[str, Floats]:
        wanted = {name: self._wanted(name, steps, own) for name, own in rows.items()}
        done = self._store.read_plain(wanted)
        return {name: self._completed(name, steps, wanted[name], done[name]) for name in rows}

    def close(self) -> None:
        self._store.close()

    def _add_fields(self, series: Series, repeats: int) -> None:
        for key, items in series.attributes.items():
            location, name = key
            if name in self.fields:
                if repeats > 1:
                    continue
                if self.fields[name].location == location:
                    raise file_error(
                        self.source, "two series are named '{name}'. Keep one.", name=name
                    )
                name = f"{name} ({location})"
            first = next(filter(None, map(items.at, range(len(items)))))
            if isinstance(first, Function):
                width = first.width(self.mesh)
            else:
                if math.prod(first.shape) > _MOST_VALUES_ON_TRUST:
                    self._store.read(first, f"'{name}'")  # before room is made for such a field
                width = max(math.prod(first.shape) // self._counts[location], 1)
                self.components[name] = names_by_shape(first.shape[1:])
            self.fields[name] = Field(location, width)
            if key in self._tensor6 and width == 6:
                self.possible_orders[name] = tensor6_orders(Path(self.source))
            self._items[name] = items if repeats == 1 else items.for_every_step()

    def _wanted(self, name: str, steps: range, rows: Ints) -> Wanted:
        field = self.fields[name]
        count, precision = self._counts[field.location], self._precisions.get(name, np.float32)
        out = np.empty((len(steps), len(rows), field.width), precision)
        return Wanted(self._items[name].plain(steps, (count, field.width)), count, rows, out)

    def _completed(self, name: str, steps: range, wanted: Wanted, done: Flags) -> Floats:
        field, (_, count, rows, block) = self.fields[name], wanted
        for index in np.flatnonzero(~done).tolist():
            if (item := self._items[name].at(steps[index])) is None:
                block[index] = np.nan
                continue
            what = tr("'{name}' at step {step}", name=name, step=steps[index] + 1)
            if isinstance(item, Function):
                values = item.values(self._store, self.mesh, what, self.source)
            else:
                values = self._store.read(item, what)
            if values.size != count * field.width or len(values) not in (1, count, values.size):
                raise damaged_file(
                    self.source,
                    "{what} has shape {shape}, but the mesh has {count} {location}s and the field "
                    "began with {width} values for each",
                    what=what,
                    shape=values.shape,
                    count=count,
                    location=LOCATIONS[field.location],
                    width=field.width,
                )
            values = values.reshape(count, field.width)
            if values.dtype != np.float32 and block.dtype != np.float64:
                self._precisions[name] = np.float64
                return self.read(steps, {name: rows})[name]
            block[index] = values if len(rows) == count else values[rows]
        return block


def _steps_written(timed: list[Series], listed: int, store: ItemStore) -> int:
    """How many steps remain once the last ones, whose data were never written, are left off."""
    for step in reversed(range(listed)):
        items = [
            item.vector if isinstance(item, Function) else item
            for series in timed
            for items in series.attributes.values()
            if (item := items.at(step)) is not None
        ]
        absent = [item for item in items if not store.holds(item)]
        if not absent:
            return step + 1
        if step == 0:
            store.read(absent[0], tr("step {step}", step=1))  # raises, with the reason
    return listed


def _times(series: Series, store: ItemStore, path: Path, is_cut: bool) -> Floats:
    if series.time_list is not None:
        times = store.read(series.time_list, tr("the list of times")).ravel().astype(np.float64)
        times = times[: len(series.times)] if is_cut else times
        if len(times) != len(series.times):
            raise damaged_file(
                path,
                "it lists {times} times for {steps} steps",
                times=len(times),
                steps=len(series.times),
            )
        return times
    if series.times == [None]:
        return np.zeros(1)
    times = np.empty(len(series.times))
    for step, text in enumerate(series.times):
        try:
            times[step] = float(text or "")
        except ValueError:
            raise file_error(
                path,
                'step {step} has no readable time. Give it <Time Value="..."/>.',
                step=step + 1,
            ) from None
    return times
