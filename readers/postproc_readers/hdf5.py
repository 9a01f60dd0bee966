"""Opens HDF5 files without touching them."""

from pathlib import Path

import h5py

from postproc.plugin import InputError


def open_hdf5(path: Path) -> h5py.File:
    if not path.is_file():
        raise InputError(f"{path} does not exist. Put it beside the file that refers to it.")
    try:
        return h5py.File(path, "r")
    except OSError as first_error:
        try:
            # A killed writer leaves the file marked as open; what it flushed is still there.
            return h5py.File(path, "r", swmr=True)
        except OSError:
            raise InputError(
                f"{path}: this HDF5 file does not open: {first_error}. "
                "It may be cut off or still being written; copy or write it again."
            ) from None
