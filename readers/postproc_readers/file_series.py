"""Puts the files that a pattern matches in order, and notices when one is absent."""

import re
from collections import Counter
from itertools import pairwise
from pathlib import Path

from postproc.plugin import CaseError


def files_matching(pattern: Path) -> list[Path]:
    """Files whose name matches, with * as the only wildcard, in the order of their numbers."""
    matcher = _matcher(pattern)
    folder = list(pattern.parent.iterdir()) if pattern.parent.is_dir() else []
    files = [path for path in folder if matcher.fullmatch(path.name) and path.is_file()]
    if not files:
        raise CaseError(
            "results.path",
            f"no file matches {pattern}. Paths are relative to the case file; correct this one.",
        )
    return sorted(files, key=lambda path: (_numbers(path), path.name))


def absent_files(files: list[Path]) -> list[str]:
    """Where the files' counter skips. Its usual stride is the commonest, and then the least."""
    counters = _counter(files)
    strides = Counter(later - earlier for earlier, later in pairwise(counters))
    usual = min(strides, key=lambda stride: (-strides[stride], stride), default=0)
    return [
        f"A file seems to be missing between {files[index].name} and {files[index + 1].name}. "
        "Restore it, or list the files one by one in results.path."
        for index, (earlier, later) in enumerate(pairwise(counters))
        if later - earlier > usual
    ]


def _matcher(pattern: Path) -> re.Pattern[str]:
    return re.compile(".*".join(map(re.escape, pattern.name.split("*"))), re.IGNORECASE)


def _numbers(path: Path) -> list[float]:
    # A point between digits is a decimal point, so that t_0.25 comes before t_0.5.
    return [float(number) for number in re.findall(r"\d+(?:\.\d+)?", path.stem)]


def _counter(files: list[Path]) -> list[int]:
    """The first number in the names that varies, if it is a whole one."""
    for column in zip(*map(_numbers, files), strict=False):
        if len(set(column)) > 1:
            return [int(value) for value in column] if all(v % 1 == 0 for v in column) else []
    return []
