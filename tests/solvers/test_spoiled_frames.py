"""A few of the seeded OpenSees frames. `python -m benchmarks.spoiled_frames` counts many more."""

import subprocess
import sys

from models import ROOT
from needs import need_opensees


def test_honest_frames_are_not_doubted_and_spoiled_ones_do_not_pass(tmp_path):
    need_opensees()
    options = ["--seeds", "0", "8", "--every", "1", "--folder", tmp_path]
    command = [sys.executable, "-m", "benchmarks.spoiled_frames", *options]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    lines = done.stdout.splitlines()
    assert lines[-1] == "Honest frames doubted: 0 of 8", done.stdout
    total = next(line for line in lines if line.startswith("| All"))
    frames, doubted, *_, false_passes = (int(cell.split()[0]) for cell in total.split("|")[2:-1])
    assert frames > 150
    assert doubted > 0.8 * frames, done.stdout
    assert false_passes == 0, done.stdout
