"""What is kept of the response itself, to be drawn. In N and mm, with a member's signs."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from postproc.array_types import Floats


class PlaneForces(NamedTuple):
    """A member's forces in one of its planes at one step, and where its shear is checked."""

    x: Floats  # ascending; a place that is given twice is a jump
    axial: Floats
    shear: Floats
    moment: Floats
    spans: tuple[tuple[float, float], ...]  # the equivalent ones
    sections: tuple[float, ...]


class Loops(NamedTuple):
    """In one plane of a member. The histories are (steps, places), NaN where not checked."""

    places: Floats
    moment: Floats
    curvature: Floats


class Responses(NamedTuple):
    """Each is worked out or read back when it is asked for, and is empty where nothing is kept."""

    forces: Callable[[str, int], Mapping[str, PlaneForces]]  # of a member at a step, by plane
    loops: Callable[[str], Mapping[str, Loops]]  # of a member, by plane
    signed: Callable[[str, str], Mapping[str, Floats]]  # a check's `Task.signed` for a target
