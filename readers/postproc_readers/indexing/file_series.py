"""A series of one-step files: their order, their times, and whether one is absent."""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
from pydantic import PlainValidator, model_validator

from postproc.plugin import BadValue, CaseError, Floats, Source, Time, positive, tr

NO_TIMES = tr(
    "The files hold no times, so each time shown counts the files from 0. Give `time_step` or "
    "`times` under [results]."
)
TIME_NAMES = ("TimeValue", "TIME", "Time", "time")


class SeriesSource(Source):
    times: tuple[Time, ...] | None = None
    time_step: Annotated[float, PlainValidator(lambda value: positive(value, "time"))] | None = None
    first_time: Time = 0.0

    @model_validator(mode="after")
    def _one_clock(self) -> Self:
        if self.times is not None and self.time_step is not None:
            raise BadValue("it has both `times` and `time_step`. Keep one.")
        if "first_time" in self.model_fields_set and self.time_step is None:
            raise BadValue("`first_time` goes with `time_step`. Add that.")
        return self


def files_of(source: SeriesSource) -> tuple[list[Path], list[str]]:
    """The files in order, and the gaps among them."""
    files, gaps = [], []
    for path in source.path:
        matched = files_named(path)
        files += matched
        gaps += absent_files(matched)
    return files, gaps


def given_times(source: SeriesSource, count: int) -> Floats | None:
    if source.time_step is not None:
        return np.array([round(source.first_time + source.time_step * n, 12) for n in range(count)])
    if source.times is not None and len(source.times) != count:
        raise CaseError(
            "results.times",
            "there are {times} times for {files} files. Give one for each file.",
            times=len(source.times),
            files=count,
        )
    return None if source.times is None else np.array(source.times)


def time_among(field_data: Mapping[str, Any]) -> float | None:
    for name in TIME_NAMES:
        if name in field_data and np.size(field_data[name]) == 1:
            return float(np.ravel(field_data[name])[0])
    return None


def files_named(pattern: Path) -> list[Path]:
    if "*" not in pattern.name:
        return [pattern]
    if not (files := files_matching(pattern)):
        raise CaseError(
            "results.path",
            "no file matches {pattern}. Paths are relative to the case file; correct this one.",
            pattern=pattern,
        )
    return files


def files_matching(pattern: Path) -> list[Path]:
    """With * as the only wildcard, and in the order of their numbers."""
    matcher = re.compile(".*".join(map(re.escape, re.split(r"\*+", pattern.name))), re.IGNORECASE)
    folder = list(pattern.parent.iterdir()) if pattern.parent.is_dir() else []
    files = [path for path in folder if matcher.fullmatch(path.name) and path.is_file()]
    return sorted(files, key=lambda path: (_numbers(path), path.name))


def ends_inside_a_number(path: Path, whole: Path) -> bool:
    """A text file cut in its last number still reads, with a wrong value."""

    def tail(of: Path) -> bytes:
        with of.open("rb") as file:
            file.seek(max(of.stat().st_size - 8, 0))
            return file.read()

    # Binary values may end in any byte.
    return bool(re.fullmatch(rb"[\s -~]*[-+.\deE]", tail(path))) and tail(whole)[-1:].isspace()


def absent_files(files: list[Path]) -> list[str]:
    """Where the files' counter skips. Its usual stride is the commonest, and then the least."""
    counters = _counter(files)
    strides = Counter(later - earlier for earlier, later in pairwise(counters))
    usual = min(strides, key=lambda stride: (-strides[stride], stride), default=0)
    return [
        tr(
            "A file seems to be missing between {before} and {after}. Restore it, or list the "
            "files one by one in results.path.",
            before=files[index].name,
            after=files[index + 1].name,
        )
        for index, (earlier, later) in enumerate(pairwise(counters))
        if later - earlier > usual
    ]


def _numbers(path: Path) -> list[float]:
    # A point between digits is a decimal point, so that t_0.25 comes before t_0.5.
    return [float(number) for number in re.findall(r"\d+(?:\.\d+)?", path.stem)]


def _counter(files: list[Path]) -> list[int]:
    """The first number in the names that varies, if it is a whole one."""
    for column in zip(*map(_numbers, files), strict=False):
        if len(set(column)) > 1:
            return [int(value) for value in column] if all(v % 1 == 0 for v in column) else []
    return []
