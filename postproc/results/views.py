"""Fields that are made of other fields' columns."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from postproc.array_types import Floats, Ints
from postproc.results.base import Field, Results
from postproc.results.components import MATRIX, Order


class Column(NamedTuple):
    component: str
    field: str | None  # as the reader names it; None if it was not recorded
    place: int = 0


class View(NamedTuple):
    columns: tuple[Column, ...]
    absent_are_zero: bool = False

    @classmethod
    def of(cls, results: Results, name: str) -> "View":
        width, names = results.fields[name].width, results.components.get(name, ())
        names = names if len(names) == width else ("",) * width
        return cls(tuple(Column(own, name, place) for place, own in enumerate(names)))

    @property
    def components(self) -> tuple[str, ...]:
        return tuple(column.component for column in self.columns)

    @property
    def fields(self) -> list[str]:
        return list(dict.fromkeys(c.field for c in self.columns if c.field is not None))

    @property
    def absent(self) -> list[str]:
        names = dict.fromkeys(c.component for c in self.columns if c.field is None)
        return [] if self.absent_are_zero else list(names)

    def ordered(self, order: Order) -> "View":
        columns = (
            Column(name, None) if place is None else self.columns[place]._replace(component=name)
            for name, place in order
        )
        # A 2 x 2 matrix is the corner of a 3 x 3 one.
        is_matrix = {name for name, _ in order} == set(MATRIX)
        return View(tuple(columns), self.absent_are_zero or is_matrix)


class Rearranged(Results):
    """The reader's results, with views beside its fields or in their place."""

    def __init__(self, stored: Results, views: Mapping[str, View]) -> None:
        vars(self).update(vars(stored))
        self._stored_results, self._views = stored, dict(views)
        self.fields, self.components = dict(stored.fields), dict(stored.components)
        self.defined_on, self.stations = dict(stored.defined_on), dict(stored.stations)
        self.true_zeros, self.field_doubts = set(stored.true_zeros), dict(stored.field_doubts)
        for name, view in views.items():
            parts = view.fields
            self.fields[name] = Field(stored.fields[parts[0]].location, len(view.columns))
            self.components[name] = view.components
            self.field_doubts[name] = [d for p in parts for d in stored.field_doubts.get(p, ())]
            self.defined_on.pop(name, None)
            if all(part in stored.defined_on for part in parts):
                rows = np.concatenate([stored.defined_on[part] for part in parts])
                self.defined_on[name] = np.unique(rows)
            if parts[0] in stored.stations:
                self.stations[name] = stored.stations[parts[0]]
            if stored.true_zeros.issuperset(parts):
                self.true_zeros.add(name)

    def read(self, steps: range, rows: Mapping[str, Ints]) -> dict[str, Floats]:
        # In one call, since a reader may have to parse a whole file for each step.
        wanted: dict[str, Ints] = {}
        for name, own in rows.items():
            for part in self._views[name].fields if name in self._views else [name]:
                wanted[part] = np.union1d(wanted[part], own) if part in wanted else own
        stored = self._stored_results.read(steps, wanted)

        def values(part: str, own: Ints) -> Floats:
            all_rows = len(own) == len(wanted[part])
            return stored[part] if all_rows else stored[part][:, wanted[part].searchsorted(own)]

        blocks = {}
        for name, own in rows.items():
            if (view := self._views.get(name)) is None:
                blocks[name] = values(name, own)
                continue
            parts = {part: values(part, own) for part in view.fields}
            shape = len(steps), len(own), len(view.columns)
            blocks[name] = block = np.empty(shape, np.result_type(*parts.values()))
            absent = 0.0 if view.absent_are_zero else np.nan
            for index, (_, field, place) in enumerate(view.columns):
                block[..., index] = absent if field is None else parts[field][..., place]
        return blocks

    def close(self) -> None:
        self._stored_results.close()
