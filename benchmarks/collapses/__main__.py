"""Prints the tables of docs/checks/validation.md, and draws its plot."""

import argparse
from pathlib import Path

from benchmarks.collapses import plot, tally

parser = argparse.ArgumentParser(description="Count the failed specimens that each code passes.")
parser.add_argument("folder", type=Path)
parser.add_argument("--plot", type=Path, help="a picture to write")
arguments = parser.parse_args()
trials = tally.run(arguments.folder)
print("\n".join(tally.table(trials)))
if arguments.plot:
    plot.draw(trials, arguments.plot)
