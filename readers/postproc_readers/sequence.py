"""A sequence of one-step files, in any format that meshio reads."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self

import meshio
import numpy as np
from numpy.typing import NDArray
from pydantic import PlainValidator, model_validator

from postproc.plugin import (
    CaseError,
    CellBlock,
    Field,
    Floats,
    InputError,
    Ints,
    Location,
    Mesh,
    Reader,
    Results,
    Source,
    Time,
    positive,
)
from postproc_readers.file_series import absent_files, files_matching
from postproc_readers.meshio_file import is_meshio_format, read_one_step

_TIME_NAMES = ("TimeValue", "TIME", "Time", "time")

Arrays = dict[str, tuple[Location, NDArray[Any]]]


class SequenceSource(Source):
    times: tuple[Time, ...] | None = None
    time_step: Annotated[float, PlainValidator(lambda value: positive(value, "time"))] | None = None
    first_time: Time = 0.0

    @model_validator(mode="after")
    def _one_clock(self) -> Self:
        if self.times is not None and self.time_step is not None:
            raise ValueError("it has both `times` and `time_step`. Keep one.")
        if "first_time" in self.model_fields_set and self.time_step is None:
            raise ValueError("`first_time` goes with `time_step`. Add that.")
        return self


class SequenceReader(Reader):
    Settings = SequenceSource
    last_resort = True

    def recognises(self, paths: tuple[Path, ...]) -> bool:
        return all(is_meshio_format(path) for path in paths)

    def open(self, source: SequenceSource) -> Results:
        files, gaps = [], []
        for path in source.path:
            matched = files_matching(path) if "*" in path.name else [path]
            files += matched
            gaps += absent_files(matched)
        results = SequenceResults(files, source)
        results.gaps += gaps
        return results


class SequenceResults(Results):
    def __init__(self, files: list[Path], source: SequenceSource) -> None:
        self._files = files
        self._first = read_one_step(files[0])
        first_arrays = _arrays(self._first)
        self._labels = {
            name: first_arrays[name][1] for name in source.names_of_numbers() & first_arrays.keys()
        }
        # An initial state often lacks fields that the later steps have.
        arrays = {**_arrays(self._step(files[-1])), **first_arrays}
        fields = {
            name: Field(location, math.prod(values.shape[1:]))
            for name, (location, values) in arrays.items()
        }
        times = _given_times(source, len(files))
        if times is None and _time_of(self._first) is not None:
            times = np.array([_time_of(self._step(path)) for path in files], np.float64)
        clock = np.arange(len(files), dtype=np.float64) if times is None else times
        super().__init__(str(source.path[0]), _mesh(self._first), clock, fields)
        if times is None and len(files) > 1:
            self.warnings.append(
                "The files hold no times, so each time shown counts the files from 0. "
                "Give `time_step` or `times` under [results]."
            )

    def read(self, steps: range, rows: Mapping[str, Ints]) -> dict[str, Floats]:
        blocks: dict[str, Floats] = {
            name: np.full((len(steps), len(wanted), self.fields[name].width), np.nan)
            for name, wanted in rows.items()
        }
        for index, path in enumerate(self._files[steps.start : steps.stop]):
            arrays = _arrays(self._step(path))
            for name in rows.keys() & arrays.keys():
                location, values = arrays[name]
                values = values.reshape(len(values), -1)
                if Field(location, values.shape[1]) != self.fields[name]:
                    raise InputError(
                        f"{path}: '{name}' has another shape here than in the other files. "
                        "Write every step alike."
                    )
                blocks[name][index] = values[rows[name]]
        return blocks

    def _step(self, path: Path) -> meshio.Mesh:
        step, first = read_one_step(path), self._first
        data = {**step.point_data, **step.cell_data}
        same_mesh = (
            step.points.shape == first.points.shape
            and [block.type for block in step.cells] == [block.type for block in first.cells]
            and all(
                np.array_equal(a.data, b.data) for a, b in zip(step.cells, first.cells, strict=True)
            )
            and all(
                np.array_equal(np.concatenate(data[name], axis=None), numbers.ravel())
                for name, numbers in self._labels.items()
                if name in data
            )
        )
        if not same_mesh:
            raise InputError(
                f"{path}: its mesh differs from that of {self._files[0].name}. "
                "Give the steps of one run, on one mesh."
            )
        return step


def _arrays(step: meshio.Mesh) -> Arrays:
    arrays: Arrays = {
        name: ("cell", np.concatenate(blocks))
        for name, blocks in step.cell_data.items()
        if len({np.shape(block)[1:] for block in blocks}) == 1
    }
    for name, values in step.point_data.items():
        arrays[f"{name} (point)" if name in arrays else name] = ("point", np.asarray(values))
    return {name: array for name, array in arrays.items() if array[1].dtype.kind in "iuf"}


def _mesh(step: meshio.Mesh) -> Mesh:
    starts = np.cumsum([0, *(len(block) for block in step.cells)])
    groups = {}
    for name, parts in step.cell_sets.items():
        # Gmsh keeps its own bookkeeping among the sets.
        if not name.startswith("gmsh:"):
            rows = [
                start + np.asarray(part, np.int64)
                for start, part in zip(starts, parts, strict=False)
                if part is not None
            ]
            groups[name] = np.concatenate(rows) if rows else np.empty(0, np.int64)
    blocks = tuple(CellBlock(block.type, np.asarray(block.data, np.int64)) for block in step.cells)
    return Mesh(np.asarray(step.points, np.float64), blocks, groups=groups)


def _time_of(step: meshio.Mesh) -> float | None:
    for name in _TIME_NAMES:
        if name in step.field_data and np.size(step.field_data[name]) == 1:
            return float(np.ravel(step.field_data[name])[0])
    return None


def _given_times(source: SequenceSource, count: int) -> Floats | None:
    if source.time_step is not None:
        return np.array([round(source.first_time + source.time_step * n, 12) for n in range(count)])
    if source.times is not None and len(source.times) != count:
        raise CaseError(
            "results.times",
            f"there are {len(source.times)} times for {count} files. Give one for each file.",
        )
    return None if source.times is None else np.array(source.times)
