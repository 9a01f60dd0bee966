"""The stages of an MPCO file, and the tables of results in each."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from postproc.plugin import BadValue, Floats, Ints, Location, counted, tr, watched
from postproc_readers.guards.hdf5_storage import whole
from postproc_readers.guards.reading import BEST_DEFLATE
from postproc_readers.indexing.numbering import require_distinct

Group = Any  # h5py's

_STAGE = re.compile(r"MODEL_STAGE\[(\d+)\]")


@dataclass(frozen=True, eq=False)
class Table:
    """One result, on the nodes or on elements of one class: a row for each tag at every step."""

    request: str
    location: Location
    tags: Ints
    width: int
    # By Gauss point (-1 for the whole), then by component: its column, or one for each fibre.
    columns: dict[int, dict[str, Ints]]
    data: Group

    @cached_property
    def file_name(self) -> str:
        return str(self.data.file.filename)

    def values(self, step: int) -> Floats:
        stored = whole(dataset := self.data[f"STEP_{step}"])
        if stored.shape != (due := (len(self.tags), self.width)):
            raise BadValue(
                "{name} has shape {shape}, not {due}",
                name=dataset.name,
                shape=stored.shape,
                due=due,
            )
        return np.asarray(stored, np.float64)


@dataclass(frozen=True, eq=False)
class StageTree:
    number: int
    models: list[Group]  # one for each partition
    tables: list[Table]
    steps: list[int]
    times: list[float]


def attribute(owner: Group, name: str) -> Any:
    return np.ravel(owner.attrs[name])[0]


def read_stages(files: Sequence[Group]) -> tuple[list[StageTree], list[str]]:
    """The stages that have steps, and the reasons to think that steps are missing."""
    numbers = {int(m[1]) for file in files for name in file if (m := _STAGE.fullmatch(name))}
    stages, gaps = [], []
    for number in sorted(numbers):
        groups = [file.get(f"MODEL_STAGE[{number}]") for file in files]
        tables = [[] if group is None else list(_tables(group)) for group in groups]
        held = [_steps(table) for part in tables for table in part]
        if not all(tables) or not any(held):
            gaps.append(
                tr("Stage {number} was begun, but a file has no results for it.", number=number)
            )
            continue
        steps = sorted(set.intersection(*held))
        # A writer killed in the middle of a step leaves it without its time.
        if steps and not all(_has_time(table, steps[-1]) for part in tables for table in part):
            steps.pop()
        if dropped := len(set.union(*held)) - len(steps):
            gap = tr(
                "Left out of stage {number}: {steps} that only some results have. The run was "
                "probably stopped while it wrote.",
                number=number,
                steps=counted(dropped, "step"),
            )
            gaps.append(gap)
        clocks = [_clock(part[0], steps) for part in tables]
        if not np.allclose(clocks, clocks[0], rtol=1e-9, atol=0, equal_nan=True):
            raise BadValue("the partitions have different times in stage {number}", number=number)
        if steps:
            every = [table for part in tables for table in part]
            stages.append(StageTree(number, [g["MODEL"] for g in groups], every, steps, clocks[0]))
    return stages, gaps


def _steps(table: Table) -> set[int]:
    with watched(table.file_name):
        return {int(name.removeprefix("STEP_")) for name in table.data}


def _clock(table: Table, steps: list[int]) -> list[float]:
    with watched(table.file_name):
        return [float(attribute(table.data[f"STEP_{step}"], "TIME")) for step in steps]


def _has_time(table: Table, step: int) -> bool:
    return "TIME" in table.data[f"STEP_{step}"].attrs


def _tables(stage: Group) -> Iterator[Table]:
    for request, result in stage.get("RESULTS/ON_NODES", {}).items():
        # Mode shapes are kept beside the history, and are no part of it.
        if "ID" in result and not request.startswith("MODES_OF_VIBRATION"):
            names = _text(attribute(result, "COMPONENTS")).split(",")
            columns = {-1: {name: np.array([n]) for n, name in enumerate(names)}}
            yield Table(request, "point", _tags(result), len(names), columns, result["DATA"])
    for request, results in stage.get("RESULTS/ON_ELEMENTS", {}).items():
        for result in results.values():
            width = int(attribute(result, "NUM_COLUMNS"))
            if width * 8 > result.file.id.get_filesize() * BEST_DEFLATE:
                raise BadValue(
                    "{name} declares more columns than the file can hold", name=result.name
                )
            columns = _columns(result["META"], width)
            yield Table(request, "cell", _tags(result), width, columns, result["DATA"])


def _columns(meta: Group, width: int) -> dict[int, dict[str, Ints]]:
    segments = _text(np.ravel(whole(meta["COMPONENTS"]))[0]).split(";")
    points, repeats, counts = (
        np.ravel(whole(meta[name])).tolist()
        for name in ("GAUSS_IDS", "MULTIPLICITY", "NUM_COMPONENTS")
    )
    misfit = BadValue(
        "{name} does not describe the {width} columns that there are", name=meta.name, width=width
    )
    if sum(r * c for r, c in zip(repeats, counts, strict=True)) != width:
        raise misfit
    columns: dict[int, dict[str, Ints]] = {}
    first = 0
    for segment, point, repeat, count in zip(segments, points, repeats, counts, strict=True):
        names = re.sub(r"^(\d+\.)+", "", segment).split(",")
        if count and len(names) != count:
            raise misfit
        here = columns.setdefault(point, {})
        for place, name in enumerate(names[:count]):
            more = first + place + count * np.arange(repeat)
            here[name] = np.concatenate([here.get(name, more[:0]), more])
        first += repeat * count
    return dict(sorted(columns.items()))


def _tags(result: Group) -> Ints:
    tags = np.ravel(whole(result["ID"])).astype(np.int64)
    require_distinct(tr("in {name}, tag", name=result.name), tags)
    return tags


def _text(value: bytes | str) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)
