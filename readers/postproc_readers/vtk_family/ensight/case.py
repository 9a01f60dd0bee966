"""The case file: the times, and which file holds what at each."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from postproc.plugin import BadValue, Floats
from postproc_readers.faults import file_error
from postproc_readers.guards.reading import beside, reading

GEOMETRY = ""  # among the variables' names
_ENTRY = re.compile(r"(?m)^[ \t]*([a-z][a-z _]*):([^:]*)$")
_MOVING = "change_coords_only"
_WORD = re.compile(r'"[^"]*"|\S+')
_VARIABLE = re.compile(r"(scalar|vector|tensor a?symm) per (node|element)")


class Case(NamedTuple):
    times: Floats
    files: list[dict[str, Path]]  # for each step, by variable


def read_case(path: Path) -> Case:
    with reading(path, "EnSight"):
        text = re.sub(r"(?m)#.*|^[A-Z_]+\s*$", "", path.read_text("utf-8", "replace"))
        entries = [(" ".join(k.split()), _WORD.findall(v)) for k, v in _ENTRY.findall(text)]
        kind = " ".join(dict(entries).get("type", ())).lower()
        if kind != "ensight gold" or "file set" in dict(entries):
            raise file_error(
                path, "only EnSight Gold with a file for each step is read. Write that."
            )
        for _, words in entries:
            beside(path, "".join(words[-1:]).strip('"') or "-")  # VTK would open it
        sets = _time_sets(entries)
        times = max((own for own, _ in sets.values()), key=len, default=[0.0])
        # VTK finds a step by its time, and takes the one before where a variable has none.
        differ = any(len(own) > 1 and own != times for own, _ in sets.values())
        if differ or not (np.diff(np.array(times, np.float32)) > 0).all():
            raise file_error(
                path, "its times do not all rise on one clock. Write one stage, with one time set."
            )
        files: list[dict[str, Path]] = [{} for _ in times]
        for key, words in entries:
            if key == "model" or _VARIABLE.fullmatch(key):
                words = words[: words.index(_MOVING)] if _MOVING in words else words
                numbers = sets.get(words[0], next(iter(sets.values()), ([], [])))[1]
                name = GEOMETRY if key == "model" else words[-2]
                for step, own in enumerate(files):
                    own[name] = beside(path, _numbered(words[-1].strip('"'), numbers, step))
    return Case(np.array(times), files)


def _numbered(name: str, numbers: list[int], step: int) -> str:
    return re.sub(r"\*+", lambda stars: f"{numbers[step % len(numbers)]:0{len(stars[0])}}", name)


def _time_sets(entries: list[tuple[str, list[str]]]) -> dict[str, tuple[list[float], list[int]]]:
    """The times and the files' numbers."""
    tables: dict[str, dict[str, list[str]]] = {}
    for key, words in entries:
        if key == "time set":
            tables[words[0]] = {}
        elif tables:
            tables[next(reversed(tables))][key] = words
    sets = {}
    for name, table in tables.items():
        times = list(map(float, table["time values"]))
        due = int(table["number of steps"][0])  # not a message
        if len(times) != due or not due:
            raise BadValue("it lists {times} times for {steps} steps", times=len(times), steps=due)
        first = int(table.get("filename start number", "0")[0])  # not a message
        stride = int(table.get("filename increment", "1")[0])
        listed = list(map(int, table.get("filename numbers", ())))
        sets[name] = times, listed or [first + stride * n for n in range(due)]
    return sets
