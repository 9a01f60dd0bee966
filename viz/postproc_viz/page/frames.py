"""A record as frames. A frame holds each cell's worst over its steps, so no peak is lost."""

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from postproc.plugin import Floats, Ints, Report, wording
from postproc_viz.document import layout as document
from postproc_viz.model import colours
from postproc_viz.model.utilization import CellUtilization, blocks

# A grade is a place in this list. Of two grades, the higher is the one to show.
GRADES = (colours.UNCHECKED, *colours.PASSING, colours.FAILING)

Bytes = NDArray[np.uint8]


def grades(utilization: Floats) -> Bytes:
    graded: Bytes = (~np.isnan(utilization)).astype(np.uint8)
    for bound in colours.UPPER_BOUNDS:  # quicker than a search
        graded += (utilization > bound).view(np.uint8)
    return graded


def frames_of(report: Report, most: int) -> list[range]:
    """About `most` runs that cover every step. Each check's governing step is one by itself."""
    count = len(report.times)
    if count <= most:
        return [range(step, step + 1) for step in range(count)]
    rows = [*document.governing_rows(report), *wording.worst_first(report.checks)[: most // 10]]
    cuts = {row.step + after for row in rows if row.step is not None for after in (0, 1)}
    if len(report.stages) <= most // 2:
        cuts |= {stage.steps.start for stage in report.stages}
    cuts |= set(np.linspace(0, count, max(most - len(cuts), 2)).astype(int).tolist())
    return [range(start, stop) for start, stop in pairwise(sorted(cuts))]


def shown_steps(histories: Iterable[Floats], frames: Sequence[range]) -> list[int]:
    """The worst step of each frame, which gives the frame its shape and its time."""
    worst = np.fmax(reduce(np.fmax, histories), -1.0)
    return [frame.start + int(worst[frame.start : frame.stop].argmax()) for frame in frames]


def timeline(history: Floats, frames: Sequence[range]) -> Bytes:
    """The worst grade in each frame."""
    return grades(np.array([np.fmax.reduce(history[own.start : own.stop]) for own in frames]))


def graded_frames(utilization: CellUtilization, cells: Ints, frames: Sequence[range]) -> Bytes:
    """(frames, cells), for frames that follow one another."""
    graded = np.zeros((len(frames), len(cells)), np.uint8)
    starts = [frame.start for frame in frames]
    for steps in blocks(range(starts[0], frames[-1].stop), len(utilization.in_doubt)):
        held_by = np.searchsorted(starts, steps, side="right") - 1
        places, firsts = np.unique(held_by, return_index=True)
        worst = utilization.of_rows(steps)
        if len(places) < len(steps):  # reduceat is slow across rows
            worst = np.array([np.fmax.reduce(own) for own in np.split(worst, firsts[1:])])
        graded[places] = np.maximum(graded[places], grades(utilization.on_cells(worst, cells)))
    return graded
