"""Times the whole check of each format beside its floor, at its usual size and at ten times that.

python -m benchmarks.speed.formats [FORMAT ...] [--runs N] [--folder DIR]

It needs Linux or macOS, 600 MB of disk at a time, and 3 to 4 minutes for all formats.
"""

import argparse
import json
import os
import platform
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from benchmarks.speed.timing import alternately, apart

HERE = Path(__file__).parent


class Format(NamedTuple):
    size: int  # members of ten beams, or solids
    steps: int
    module: str = "numpy"  # that its floor needs
    package: str = ""


FORMATS = {
    "long_csv": Format(30, 600),
    "wide_csv": Format(30, 600),
    "opensees_xml": Format(500, 60),
    "frd": Format(2000, 100, "pyvista_frd", "pyvista-frd-reader"),
    "pvd": Format(5000, 30),
    "d3plot": Format(10_000, 100, "lasso", "--no-deps lasso-python"),
}


def _make(name: str, folder: Path, steps: int) -> None:
    from benchmarks.speed import format_records

    getattr(format_records, f"make_{name}")(folder, FORMATS[name].size, steps)


def measure(name: str, steps: int, runs: int, within: Path | None, warm: bool) -> str:
    with tempfile.TemporaryDirectory(dir=within) as scratch:
        folder = Path(scratch)
        apart(_make, name, folder, steps)
        megabytes = sum(file.stat().st_size for file in folder.iterdir()) / 1e6
        check = ("-m", "postproc", "check", folder / "case.toml", "--json")
        if not warm:
            alternately([check], 1)  # numba may have to compile
        ours, floor = alternately([check, (HERE / "format_floors.py", name, folder)], runs)
    rows = json.loads(ours.output)["checks"]
    if not rows or any(row["status"] == "missing_data" for row in rows) or not int(floor.output):
        sys.exit(f"{name}: the record was not read whole")
    both = (
        f"{one.seconds:.2f} | {one.cpu_seconds:.2f} | {one.megabytes:.0f}" for one in (ours, floor)
    )
    ratios = f"{ours.seconds / floor.seconds:.2f} | {ours.cpu_seconds / floor.cpu_seconds:.2f}"
    return f"| `{name}` | {steps:,} | {megabytes:.0f} | {' | '.join(both)} | {ratios} |"


def main() -> None:
    parser = argparse.ArgumentParser(description="Time postproc on the formats that solvers write.")
    parser.add_argument("formats", nargs="*", help=f"of {', '.join(FORMATS)}; by default all")
    parser.add_argument("--runs", type=int, default=3, help="of each program")
    parser.add_argument("--folder", type=Path, help="for the records; by default a temporary one")
    arguments = parser.parse_args()
    names = arguments.formats or list(FORMATS)
    for name in names:
        if name not in FORMATS:
            parser.error(f"there is no format {name}")
        if not find_spec(FORMATS[name].module):
            parser.error(f"the floor of {name} needs: pip install {FORMATS[name].package}")
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Format | Steps | File, MB | Wall, s | CPU, s | MB ", end="")
    print("| Floor: wall | CPU | MB | Ratio: wall | CPU |\n" + "|---" * 11 + "|")
    for name in names:
        for times in (1, 10):
            steps = FORMATS[name].steps * times
            print(measure(name, steps, arguments.runs, arguments.folder, times > 1), flush=True)


if __name__ == "__main__":
    main()
