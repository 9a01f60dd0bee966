"""What CalculiX leaves out of a .frd file with no word: added elements, and the dead load."""

import re
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import numpy as np

from postproc.plugin import Doubt, Mesh, counted, listed, tr
from postproc_readers.frd.index import Index
from postproc_readers.frd.records import node_table

_TRANSIENT = 1
_OF_ELEMENTS = ("STRESS", "TOSTRAIN", "MESTRAIN")


def status_file(path: Path) -> list[Path]:
    return [file for file in [path.with_suffix(".sta")] if file.is_file()]


def added_elements(path: Path, index: Index, mesh: Mesh) -> Iterator[Doubt]:
    """The mesh is that of the first output, so later elements show only by their nodes' values."""
    with path.open("rb") as file:
        for step, (first, *_) in groupby(index.sets, lambda found: found.step):
            for extent in [first.blocks[name] for name in _OF_ELEMENTS if name in first.blocks][:1]:
                file.seek(extent.start)
                try:
                    nodes, _ = node_table(file.read(extent.size), extent.id_width, extent.width)
                except ValueError:
                    continue  # a check that reads it says where it is damaged
                if len(strangers := np.setdiff1d(nodes, mesh.node_ids)):
                    message = tr(
                        "Step {step} has results at {nodes} of no element in the file ({numbers}). "
                        "CalculiX omits elements that *MODEL CHANGE adds, so they are not checked. "
                        "Begin with a step that has all elements and writes results.",
                        step=step,
                        nodes=counted(len(strangers), "node"),
                        numbers=listed(strangers, 4),
                    )
                    yield Doubt("omitted_elements", message)
                    return


def modal_steps(path: Path, index: Index) -> Iterator[Doubt]:
    """A *MODAL DYNAMIC step is marked as a *DYNAMIC one is, but only the latter is in the .sta."""
    text = b"".join(file.read_bytes() for file in status_file(path))
    integrated = set(map(int, re.findall(rb"(?m)^ *(\d+) +\d+ +\d+U? +\d+ ", text)))
    after_modes, step, number = False, 0, 0
    for found in index.sets:
        # Modes are counted among the sets, whether they are written or not.
        after_modes |= not found.is_in_time or (found.step > step + 1 and found.number > number + 1)
        step, number = found.step, found.number
        modal = found.is_in_time and found.analysis == _TRANSIENT and step not in integrated
        if after_modes and modal:
            message = tr(
                "Step {step} follows a frequency step, and {status} does not list it, so it is "
                "taken for *MODAL DYNAMIC. Such results start from rest and leave out the dead "
                "load of earlier steps. Use *DYNAMIC, and keep that file beside the results.",
                step=step,
                status=path.with_suffix(".sta").name,
            )
            yield Doubt("modal_step", message)
            return
