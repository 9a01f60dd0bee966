"""What a model tells of its beams, beside their fields."""

from dataclasses import dataclass, field

import numpy as np

from postproc.array_types import Floats, Ints

# A field on beams with hinges: at end i and then at end j, the rotation in the x-y plane and that
# in the x-z plane. They have the signs of the curvatures.
HINGE_ROTATION = "hinge_rotation"


@dataclass(frozen=True, eq=False)
class BeamDetails:
    # Rows of a beam's cell, its end (0 for i), the cell of a spring there that may yield, and
    # that of an elastic beam between the two, or else the beam's own.
    hinges: Ints = field(default_factory=lambda: np.empty((0, 4), np.int64))
    # (cells, stations of `curvature`, 2): the natural coordinates between which each section of a
    # force-based element holds its strain. NaN in other cells.
    holds: Floats | None = None
    # (cells, 2): rigid lengths at i and j, as shares of the element. End forces are at the nodes.
    offsets: Floats | None = None
    # (cells,): the share that is rigid, at ends that are not known. All of such a cell's fields and
    # natural coordinates are those of its flexible part.
    unplaced_offsets: Floats | None = None
