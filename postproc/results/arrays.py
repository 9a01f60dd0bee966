"""Results made from arrays that the caller already has."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from postproc.array_types import Floats, Ints
from postproc.errors import InputError
from postproc.language import tr
from postproc.results.base import LOCATIONS, Field, Location, Results, Stage
from postproc.results.components import names_by_shape
from postproc.results.mesh import CellBlock, Mesh, whole_numbers


class ArrayResults(Results):
    """A record held in arrays, in the units that the case's `results` table declares.

    Args:
        points: Coordinates, (points, 2) or (points, 3).
        cells: Rows of `points` by kind of cell, such as `{"line": [[0, 1], [1, 2]]}`.
        times: The time of each step, in seconds.
        point_fields: Arrays shaped (steps, points, ...), by field name.
        cell_fields: Arrays shaped (steps, cells, ...). Memory maps and h5py datasets
            are read a block of steps at a time, and masked values count as missing.
        element_ids: The solver's number for each cell; by default 1, 2, ...
        node_ids: The solver's number for each point; by default 1, 2, ...
        groups: Rows of cells, by group name.
        stages: The number of steps in each stage, by stage name and in order.
    """

    def __init__(
        self,
        *,
        points: ArrayLike,
        cells: Mapping[str, ArrayLike],
        times: ArrayLike,
        point_fields: Mapping[str, ArrayLike] | None = None,
        cell_fields: Mapping[str, ArrayLike] | None = None,
        element_ids: ArrayLike | None = None,
        node_ids: ArrayLike | None = None,
        groups: Mapping[str, ArrayLike] | None = None,
        stages: Mapping[str, int] | None = None,
    ) -> None:
        if not isinstance(cells, Mapping):
            raise InputError('ArrayResults: give cells by kind, like {"line": [[0, 1], [1, 2]]}.')
        mesh = Mesh(
            _floats(points, "points"),
            tuple(CellBlock(kind, _integers(nodes, "cells")) for kind, nodes in cells.items()),
            None if element_ids is None else _integers(element_ids, "element_ids"),
            None if node_ids is None else _integers(node_ids, "node_ids"),
            {name: _integers(rows, "groups").ravel() for name, rows in (groups or {}).items()},
        )
        clock = _floats(times, "times")
        super().__init__("ArrayResults", mesh, clock, {}, _stages(stages, clock.size))
        self._arrays: dict[str, Any] = {}
        self._add("point", len(mesh.points), point_fields or {})
        self._add("cell", mesh.cell_count, cell_fields or {})

    def read(self, steps: range, rows: Mapping[str, Ints]) -> dict[str, Floats]:
        blocks = {}
        for name, wanted in rows.items():
            values = _floats(self._arrays[name][steps.start : steps.stop][:, wanted], name)
            blocks[name] = values.reshape(len(steps), len(wanted), self.fields[name].width)
        return blocks

    def _add(self, location: Location, count: int, fields: Mapping[str, ArrayLike]) -> None:
        for name, given in fields.items():
            array: Any = given if hasattr(given, "shape") else _floats(given, name)
            if name in self.fields:
                raise InputError(
                    "ArrayResults: '{name}' is on both points and cells. Rename one.", name=name
                )
            if tuple(array.shape[:2]) != (len(self.times), count):
                raise InputError(
                    "ArrayResults: '{name}' has shape {shape}. Give it as (steps, {location}s, "
                    "...), which here is ({steps}, {count}, ...).",
                    name=name,
                    shape=array.shape,
                    location=LOCATIONS[location],
                    steps=len(self.times),
                    count=count,
                )
            self._arrays[name] = array
            self.fields[name] = Field(location, math.prod(array.shape[2:]))
            self.components[name] = names_by_shape(array.shape[2:])


def _floats(values: ArrayLike, name: str) -> Floats:
    try:
        if np.iscomplexobj(values):
            raise TypeError(tr("they are complex"))
        if np.ma.isMaskedArray(values):
            return np.asarray(np.ma.filled(np.ma.asarray(values, np.float64), np.nan))
        return np.asarray(values, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(
            "ArrayResults: '{name}' must be an array of real numbers: {error}",
            name=name,
            error=error,
        ) from None


def _integers(values: ArrayLike, name: str) -> Ints:
    return whole_numbers(values, f"ArrayResults: {name}")


def _stages(lengths: Mapping[str, int] | None, step_count: int) -> list[Stage] | None:
    if lengths is None:
        return None
    if sum(lengths.values()) != step_count or min(lengths.values(), default=0) < 1:
        raise InputError(
            "ArrayResults: the stages must share the {count} steps, with at least one each.",
            count=step_count,
        )
    ends = np.cumsum(list(lengths.values())).tolist()
    return [
        Stage(str(name), range(end - length, end))
        for (name, length), end in zip(lengths.items(), ends, strict=True)
    ]
