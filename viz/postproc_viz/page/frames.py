"""A record as frames. A frame holds each cell's worst over its steps, so no peak is lost."""

from collections.abc import Sequence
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
    return np.where(np.isnan(utilization), 0, colours.bands(utilization) + 1).astype(np.uint8)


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


def shown_steps(report: Report, frames: Sequence[range]) -> list[int]:
    """The worst step of each frame, which gives the frame its shape and its time."""
    worst = np.full(len(report.times), -1.0)
    for row in report.checks:
        worst = np.fmax(worst, row.history)
    return [frame.start + int(worst[frame.start : frame.stop].argmax()) for frame in frames]


def timeline(report: Report, check: str, frames: Sequence[range]) -> Bytes:
    """The check's worst grade in each frame."""
    history = reduce(np.fmax, (row.history for row in document.by_check(report)[check]))
    return grades(np.array([np.fmax.reduce(history[own.start : own.stop]) for own in frames]))


def graded_frames(report: Report, check: str, cells: Ints, frames: Sequence[range]) -> Bytes:
    """(frames, cells), for frames that follow one another."""
    utilization, width = CellUtilization(report, check), report.structure.mesh.cell_count
    graded = np.zeros((len(frames), len(cells)), np.uint8)
    starts = [frame.start for frame in frames]
    for steps in blocks(range(starts[0], frames[-1].stop), width):
        held_by = np.searchsorted(starts, steps, side="right") - 1
        places, firsts = np.unique(held_by, return_index=True)
        values = np.take(utilization.at(steps), cells, axis=1)
        # reduceat is slow across rows.
        worst = np.array([np.fmax.reduce(own) for own in np.split(values, firsts[1:])])
        graded[places] = np.maximum(graded[places], grades(worst))
    return graded
