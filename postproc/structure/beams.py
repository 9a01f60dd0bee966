"""A member made of two-node beam elements in a plane."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from postproc.array_types import Flags, Floats, Ints
from postproc.results.block import Block, Need
from postproc.structure.member import Diagram, FaceStrains, Member, Quantity

_FORCE_FIELDS = {"axial": "axial_force", "shear": "shear_force", "moment": "bending_moment"}
# Turning an element round swaps its faces, which negates these. V = dM/dx is negated twice.
_FOLLOW_DIRECTION = ("bending_moment", "curvature")


@dataclass(frozen=True, eq=False)
class BeamMember(Member):
    backwards: Flags  # per cell: its end i is the one nearer the member's end
    end_nodes: Ints

    def needs(self, *quantities: Quantity) -> list[Need]:
        needs = []
        for quantity in quantities:
            if quantity == "displacements":
                needs.append(Need("displacement", self.end_nodes))
            elif quantity == "strains":
                needs += [Need("axial_strain", self.cells), Need("curvature", self.cells)]
            else:
                needs.append(Need(_FORCE_FIELDS[quantity], self.cells))
        return needs

    def diagram(self, block: Block, force: Literal["axial", "shear", "moment"]) -> Diagram:
        return Diagram(self._edges, self._along_axis(block, _FORCE_FIELDS[force]))

    def face_strains(self, block: Block) -> FaceStrains:
        axial = self._along_axis(block, "axial_strain")
        bending = self._along_axis(block, "curvature") * (self.section.thickness / 2)
        return FaceStrains(self._edges, top=axial - bending, bottom=axial + bending)

    def end_displacements(self, block: Block) -> Floats:
        return block.values(Need("displacement", self.end_nodes))

    def on_cells(self, edges: Floats, values: Floats) -> Floats:
        return values

    def cell_of(self, edges: Floats, segment: int) -> int:
        return int(self.cells[segment])

    @cached_property
    def _edges(self) -> Floats:
        return np.append(self.extents[:, 0], self.extents[-1, 1])

    def _along_axis(self, block: Block, field: str) -> Floats:
        values = block.values(Need(field, self.cells))
        if self.backwards.any():
            sign = -1.0 if field in _FOLLOW_DIRECTION else 1.0
            values[:, self.backwards] = sign * values[:, self.backwards, ::-1]
        return values
