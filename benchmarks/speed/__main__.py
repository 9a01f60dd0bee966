"""Makes the records, times each program as a whole process, and prints the figures.

python -m benchmarks.speed [--folder DIR] [--quick] [--model KIND] [--runs N]

It needs Linux, 3 GB of disk at a time, and about 25 minutes.
"""

import argparse
import json
import os
import platform
import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from benchmarks.speed.timing import Timed, alternately, apart, in_slices

HERE = Path(__file__).parent
SAMPLE = HERE.parents[1] / "sample_results" / "culvert" / "case.toml"
MODELS = {"solids": (100_000, 1000), "frames": (200, 10_000), "shells": (20_000, 2000)}
SLICES = {"solids": 12.0, "frames": 40.0}  # seconds of the script between two runs of postproc


def postproc(case: Path, *options: object) -> list[object]:
    return ["-m", "postproc", "check", case, "--json", *options]


def require_agreement(ours: Timed, script: Timed) -> None:
    rows = json.loads(ours.output)["checks"]
    for check, theirs in json.loads(script.output).items():
        worst = max(row["utilization"] for row in rows if row["check"] == check)
        if not abs(worst / theirs - 1) <= 0.005:  # NaN is no agreement
            sys.exit(f"{check}: postproc finds {worst}, and the script {theirs}")


def _make(kind: str, folder: Path, size: int, steps: int) -> None:
    from benchmarks.speed import records

    make: Callable[[Path, int, int], None] = getattr(records, f"make_{kind}")
    make(folder, size, steps)


def measure(kind: str, size: int, steps: int, folder: Path, with_rivals: bool, runs: int) -> str:
    apart(_make, kind, folder, size, steps)
    case, with_bending = folder / "case.toml", folder / "bending.toml"
    with_bending.write_text(case.read_text() + "[bending]\n")
    programs = {"ours": postproc(case), "out": postproc(case, "--out", folder / "out")}
    if with_rivals:
        programs["floor"] = [HERE / "floor.py", folder]
        programs |= {"bending": postproc(with_bending)} if kind == "shells" else {}
    alternately(list(programs.values()), 1)  # which compiles, and fills the system's cache
    times = dict(zip(programs, alternately(list(programs.values()), runs), strict=True))
    ours, rivals, more = times["ours"], " | ", ""
    if with_rivals:
        floor = times["floor"].seconds
        if kind == "shells":  # a script for panels would be no short one
            own = times["bending"]
            more = f"\n| The same, with `[bending]` | | {own} | | {own.seconds / floor:.1f} × | |"
        else:
            script, beside = in_slices(
                [HERE / "user_script.py", folder], postproc(case), SLICES[kind]
            )
            require_agreement(ours, script)
            rivals = f"{script.seconds:.0f} s ({script.seconds / beside.seconds:.0f} × {beside}) | "
        rivals += f"{floor:.2f} s (postproc is {ours.seconds / floor:.1f} ×)"
    shutil.rmtree(folder)
    noun = "members" if kind == "frames" else kind
    return f"| {size:,} {noun} | {steps:,} | {ours} | {rivals} | {times['out']} |{more}"


def main() -> None:
    parser = argparse.ArgumentParser(description="Time postproc.")
    parser.add_argument("--folder", type=Path, help="for the records; by default a temporary one")
    parser.add_argument("--quick", action="store_true", help="a fiftieth of the steps")
    parser.add_argument("--model", action="append", choices=MODELS, help="only this one")
    parser.add_argument("--runs", type=int, default=3, help="of each program but the script")
    arguments = parser.parse_args()
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    sample, usage = alternately([postproc(SAMPLE), ["-m", "postproc", "--help"]], arguments.runs)
    print(f"The sample culvert: {sample}\n--help: {usage}\n")
    print(
        "| Model | Steps | Verdict only | Script | Floor | With `--out` "
        "|\n|---|---|---|---|---|---|"
    )
    with tempfile.TemporaryDirectory(dir=arguments.folder) as scratch:
        for kind in arguments.model or MODELS:
            size, steps = MODELS[kind]
            steps //= 50 if arguments.quick else 1
            for fewer, longer in ((1, 1), (10, 1), (10, 10)):
                work = (kind, size // fewer, steps * longer, Path(scratch) / kind)
                print(measure(*work, fewer == 1, arguments.runs), flush=True)


if __name__ == "__main__":
    main()
