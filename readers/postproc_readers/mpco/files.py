"""The files of one run: its partitions, and their .cdata side files."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from postproc.plugin import CaseError, Floats, listed, tr
from postproc_readers.faults import file_error, odd_line
from postproc_readers.indexing.file_series import files_named

_PART = re.compile(r"(.*)\.part-(\d+)\.mpco(\.cdata)?")


def partitions(paths: Sequence[Path]) -> tuple[list[Path], list[str]]:
    """Every partition of the run that the paths belong to, and a gap if any is absent."""
    found = [file for path in paths for file in files_named(path)]
    runs = {path.with_name(_run_name(path.name)) for path in found}
    if len(runs) != 1:
        raise CaseError("results.path", "give the .mpco file of one run, or one of its partitions.")
    (run,) = runs
    count, files = 1, {0: run}
    if _PART.fullmatch(found[0].name):
        matches = [_PART.fullmatch(path.name) for path in run.parent.iterdir()]
        numbers = [int(match[2]) for match in matches if match and match[1] == run.stem]
        files = {n: run.with_name(f"{run.stem}.part-{n}.mpco") for n in sorted(numbers)}
        count = max([*numbers, 1]) + 1  # a run in parallel has at least two
    present = {n: path for n, path in files.items() if path.is_file()}
    if not present:
        raise file_error(
            found[0],
            "the results are missing. A .cdata file holds only local axes and names; put {files} "
            "beside it.",
            files=listed(path.name for path in files.values()),
        )
    absent = [n for n in range(min(count, len(present) + 10)) if n not in present]
    gap = tr("Partitions of {run} are missing: {numbers}.", run=run.name, numbers=listed(absent))
    return list(present.values()), [gap] if absent else []


def _run_name(name: str) -> str:
    match = _PART.fullmatch(name)
    return f"{match[1]}.mpco" if match else name.removesuffix(".cdata")


@dataclass
class SideData:
    axes: dict[int, Floats] = field(default_factory=dict)  # local x, y and z, as rows
    groups: dict[int, list[str]] = field(default_factory=dict)
    offset_sections: list[int] = field(default_factory=list)


def side_file_of(part: Path) -> Path:
    return part.with_name(f"{part.name}.cdata")


def read_side_files(parts: Sequence[Path]) -> SideData:
    side = SideData()
    for path in map(side_file_of, parts):
        section = b""
        for number, line in enumerate(path.read_bytes().splitlines() if path.is_file() else [], 1):
            if line.startswith(b"*"):
                section = line.strip()
            elif line.strip() and not line.startswith(b"#"):
                try:
                    _take(side, section, line)
                except ValueError:
                    raise odd_line(path, number, "STKO") from None
    return side


def _take(side: SideData, section: bytes, line: bytes) -> None:
    tag, *values = line.split()
    if section == b"*LOCAL_AXES":
        side.axes[int(tag)] = _axes(*_unit_quaternion(values))
    elif section == b"*SECTION_OFFSET" and any(map(float, values)):
        side.offset_sections.append(int(tag))
    elif section == b"*ELEMENT_INFO":
        side.groups[int(tag)] = _names(line)


def _unit_quaternion(values: list[bytes]) -> Floats:
    quaternion = np.array(values, np.float64)
    if len(quaternion) != 4 or not abs(np.linalg.norm(quaternion) - 1) < 1e-3:
        raise ValueError
    return np.asarray(quaternion / np.linalg.norm(quaternion))


def _axes(w: float, x: float, y: float, z: float) -> Floats:
    turn = np.array([[0, z, -y], [-z, 0, x], [y, -x, 0]])
    return np.asarray(np.eye(3) + 2 * w * turn + 2 * turn @ turn)


def _names(line: bytes) -> list[str]:
    """The geometry and the two properties. Each name follows its length, and may hold spaces."""
    try:
        text = line.decode()
    except UnicodeDecodeError:
        text = line.decode("cp932", "replace")
    # The lengths may count bytes or characters, so the numbers around the names mark them off.
    match = re.fullmatch(r"\d+ \d+ \d+ (.*?) -?\d+ \w+ \d+ \d+ (.*) \d+ \d+ (.*)", text)
    return [name.strip() for name in match.groups() if name.strip()] if match else []
