"""A member, and its history along its axis, whatever elements it is made of.

Distances run from the member's start, in mm. A history is given on segments, each with a
value at its near and far end, so it may jump where two segments meet. N is positive in
tension, M is positive when it stretches the bottom face, and V = dM/dx.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal

import numpy as np

from postproc.array_types import Floats, Ints
from postproc.case.section import Section
from postproc.results.block import Block, Need

Quantity = Literal["axial", "shear", "moment", "strains", "displacements"]


@dataclass(frozen=True)
class Diagram:
    edges: Floats  # (segments + 1,)
    values: Floats  # (steps, segments, 2)


@dataclass(frozen=True)
class FaceStrains:
    edges: Floats
    top: Floats  # (steps, segments, 2), positive in tension
    bottom: Floats


@dataclass(frozen=True, eq=False)
class Member(ABC):
    name: str
    section: Section
    start: Floats  # in mm
    end: Floats
    faces: tuple[float | None, float | None]  # from each end; None at a free end
    may_corrode: bool  # its durability limit state allows corrosion short of cracking
    cells: Ints  # mesh rows, from start to end
    extents: Floats  # (cells, 2): where each cell begins and ends along the axis

    @property
    def length(self) -> float:
        return float(np.linalg.norm(self.end - self.start))

    @property
    def direction(self) -> Floats:
        return (self.end - self.start) / self.length

    @property
    def towards_top(self) -> Floats:
        """The unit normal from the axis to the top face."""
        return np.array([-self.direction[1], self.direction[0]])

    @property
    def clear_span(self) -> tuple[float, float]:
        """Where the clear length, from face to face, begins and ends."""
        return self.faces[0] or 0.0, self.length - (self.faces[1] or 0.0)

    @abstractmethod
    def needs(self, *quantities: Quantity) -> list[Need]:
        """The fields that a block must hold to give these quantities."""

    @abstractmethod
    def diagram(self, block: Block, force: Literal["axial", "shear", "moment"]) -> Diagram:
        """One section force, in N or N mm. All three share their edges."""

    @abstractmethod
    def face_strains(self, block: Block) -> FaceStrains:
        """The strain along the axis at the two concrete faces."""

    @abstractmethod
    def end_displacements(self, block: Block) -> Floats:
        """(steps, 2, dimensions) at start and end, in mm."""

    @abstractmethod
    def on_cells(self, edges: Floats, values: Floats) -> Floats:
        """From (steps, segments) to (steps, cells): each cell takes its worst segment."""

    @abstractmethod
    def cell_of(self, edges: Floats, segment: int) -> int:
        """The mesh row to report for a segment."""
