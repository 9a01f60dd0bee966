"""Lists the steps of a PVD or .series file, and the pieces of a PVTU or VTM file."""

import json
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from postproc.plugin import InputError, listed, tr
from postproc_readers.faults import damaged_file, file_error, no_whole_step
from postproc_readers.guards.reading import beside, reading
from postproc_readers.guards.safe_xml import CutXml, xml_events
from postproc_readers.vtk_family.pvd.datasets import DATASETS, read_dataset

INDEXES = (".pvd", ".series")
STEPS = (*DATASETS, ".pvtu", ".pvtp", ".vtm")
_DEEPEST = 1  # a VTM file may list PVTU files


@dataclass
class Listed:
    time: float | None
    parts: dict[str, Path]


def listed_steps(path: Path) -> tuple[list[Listed], list[str]]:
    """The steps, and a gap if the index is cut off."""
    if path.suffix.lower() == ".series":
        return _series_steps(path), []
    steps, gaps = _pvd_steps(path)
    return _by_time(steps), gaps


def _series_steps(path: Path) -> list[Listed]:
    with reading(path, tr("a list of files")):
        entries = json.loads(path.read_bytes())["files"]
        steps = [Listed(float(e["time"]), {"": beside(path, e["name"])}) for e in entries]
    if not steps:
        raise no_whole_step(path)
    return steps


def _pvd_steps(path: Path) -> tuple[list[Listed], list[str]]:
    steps: list[Listed] = []
    try:
        for event, element in xml_events(path):
            if event == "end" and element.tag == "DataSet":
                time = _time(element.get("timestep"), path)
                part = "/".join(element.get(key, "") for key in ("group", "name", "part"))
                # A time may repeat, so a part that comes again also begins a step.
                if not steps or steps[-1].time != time or part in steps[-1].parts:
                    steps.append(Listed(time, {}))
                steps[-1].parts[part] = beside(path, element.get("file"))
                element.clear()
    except CutXml:
        if len(steps) > 1 and len(steps[-1].parts) < len(steps[-2].parts):
            steps.pop()
        if not steps:
            raise
        return steps, [tr("{file} is cut off after step {step}.", file=path.name, step=len(steps))]
    if not steps:
        raise file_error(path, "it lists no DataSet. Check that the analysis ran.")
    return steps, []


def _by_time(steps: list[Listed]) -> list[Listed]:
    """Where the index lists every step of one part, and then every step of the next."""
    parts = {frozenset(step.parts) for step in steps}
    if sum(map(len, parts)) > len(frozenset().union(*parts)):
        return steps  # a part is in steps of two kinds, so the model has changed
    uses: Counter[object] = Counter()
    merged: dict[object, Listed] = {}
    compared = False
    for step in steps:
        uses[own := (step.time, *step.parts)] += 1
        first = merged.setdefault((step.time, uses[own]), Listed(step.time, {}))
        if first.parts and not compared and _are_one_mesh(first, step):
            return steps  # stages, each under its own name
        compared |= bool(first.parts)
        first.parts |= step.parts
    if not compared:
        return steps
    rising = max(uses.values()) == 1 and not any(
        a.parts.keys() == b.parts.keys() and (b.time or 0) < (a.time or 0)
        for a, b in pairwise(steps)
    )
    return sorted(merged.values(), key=lambda step: (step.time or 0) if rising else 0)


def _are_one_mesh(*steps: Listed) -> bool:
    try:
        one, other = (
            read_dataset(dataset_files(next(iter(step.parts.values())))[0][0], ()).pieces[0]
            for step in steps
        )
    except (InputError, IndexError):
        return False
    return one.has_cells_of(other) and np.array_equal(one.points, other.points)


def dataset_files(path: Path, group: str = "", depth: int = 0) -> list[tuple[Path, str]]:
    """The file itself, or those that it lists, each with the name of its block."""
    if path.suffix.lower() in DATASETS:
        return [(path, group)]
    if path.suffix.lower() not in STEPS or depth > _DEEPEST:
        raise file_error(
            path,
            "only these files are read here: {kinds}. Write one of those.",
            kinds=listed(STEPS),
        )
    files, names = [], [group]
    for event, element in xml_events(path):
        if event == "start":
            names.append(element.get("name") or names[-1])
            continue
        name = names.pop()
        if element.get("file") or (element.tag == "Piece" and path.suffix.lower() != ".vtm"):
            named = beside(path, element.get("file") or element.get("Source"))
            files += dataset_files(named, name, depth + 1)
    if not files:
        raise damaged_file(path, "it lists no Piece")
    return files


def _time(text: str | None, path: Path) -> float | None:
    try:
        return None if text is None else float(text)
    except ValueError:
        raise file_error(
            path, 'timestep="{text}" is not a number. Correct it.', text=text
        ) from None
