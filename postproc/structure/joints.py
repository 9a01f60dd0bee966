"""Where members meet."""

import math
from collections.abc import Iterable

import numpy as np

from postproc.array_types import Floats
from postproc.case.section import Section
from postproc.structure.member import Axis

# The cosine below which a member adjoins another rather than continues it.
_BEND = math.cos(math.radians(20))


def arms(axis: Axis, section: Section, point: Floats) -> int:
    """How many arms of a member leave a point: 1 at its end, 2 within it, and else 0."""
    along, *aside = axis.local(point).tolist()
    reach = section.thickness / 100
    if math.hypot(*aside) > reach or not -reach < along < axis.length + reach:
        return 0
    return 2 if reach < along < axis.length - reach else 1


def distance_to_face(
    point: Floats, direction: Floats, others: Iterable[tuple[Axis, Section]]
) -> float | None:
    """From a joint to the nearest face of the members that adjoin it; None if none does."""
    distances = []
    for axis, section in others:
        if abs(direction @ axis.direction) < _BEND and arms(axis, section, point):
            rates = np.abs([direction @ axis.towards_top, direction @ axis.across])
            distances.append(0.5 / (rates / [section.thickness, section.width]).max())
    return min(distances, default=None)
