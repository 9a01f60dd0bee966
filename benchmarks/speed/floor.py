"""The floor: reads every dataset of a record with h5py, and does nothing with it."""

import sys
from pathlib import Path

import h5py

if __name__ == "__main__":
    with h5py.File(Path(sys.argv[1]) / "results.h5") as file:
        for number in range(len(file)):
            file[f"data{number}"][()]
