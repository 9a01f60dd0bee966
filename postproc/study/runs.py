"""The runs that `results.runs` lists, each as a case of its own."""

import glob
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from postproc.errors import CaseError
from postproc.study.entries import path_of

_PLACE = "results.runs"


def is_study(document: Mapping[str, Any]) -> bool:
    results = document.get("results")
    return isinstance(results, Mapping) and "runs" in results


def cases_of_runs(document: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    table = dict(document["results"])
    given = table.pop("runs")
    if "path" in table:
        raise CaseError("results", "it has both `path` and `runs`. Keep one.")
    if isinstance(given, Mapping):
        paths = {str(name): _absolute(path_of(name, run)) for name, run in given.items()}
    else:
        patterns = given if isinstance(given, list | tuple) else [given]
        paths = _named([path for pattern in patterns for path in _matches(_absolute(pattern))])
    if not paths:
        raise CaseError(_PLACE, "it is empty. List the result files.")
    case = {key: value for key, value in document.items() if key != "study"}
    return {name: {**case, "results": {**table, "path": str(p)}} for name, p in paths.items()}


def _absolute(value: object) -> Path:
    if not isinstance(value, str | os.PathLike) or not str(value):
        raise CaseError(_PLACE, '{path!r} is not a path. Write it like "runs/*.xdmf".', path=value)
    return Path(value).absolute()


def _matches(pattern: Path) -> list[Path]:
    if "*" not in str(pattern):
        return [pattern]
    parts = ["*".join(map(glob.escape, part.split("*"))) for part in pattern.parts[1:]]
    # A folder that the pattern matches but that lacks its file is a broken run, not no run.
    last = max(index for index, part in enumerate(parts) if "*" in part)
    rest = pattern.parts[last + 2 :]
    found = [
        path.joinpath(*rest)
        for path in Path(pattern.anchor).glob("/".join(parts[: last + 1]))
        if not path.name.startswith((".", "~$")) and (path.is_dir() or not rest)
    ]
    if not found:
        raise CaseError(
            _PLACE,
            "nothing matches {pattern}. Paths are relative to the case file; correct it.",
            pattern=pattern,
        )
    return sorted(found, key=lambda path: re.sub(r"\d+", lambda n: n[0].zfill(20), str(path)))


def _named(paths: list[Path]) -> dict[str, Path]:
    """Each run is named by the part of its path that tells it from the others."""
    paths = list(dict.fromkeys(paths))
    if len(paths) < 2:
        return {path.stem: path for path in paths}
    same_suffix = len({path.suffix for path in paths}) == 1
    parts = [[*p.parts[:-1], p.stem if same_suffix else p.name] for p in paths]
    for end in (0, -1):
        while min(map(len, parts)) > 1 and len({own[end] for own in parts}) == 1:
            for own in parts:
                own.pop(end)
    return {"/".join(own): path for own, path in zip(parts, paths, strict=True)}
