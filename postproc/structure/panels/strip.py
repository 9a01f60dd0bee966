"""One strip of a panel as a member, so that a member's check can give its calculation."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from postproc.array_types import Floats
from postproc.results.block import Block, Need
from postproc.structure.member import Axis, Diagram, FaceStrains, Force, Member, Quantity, Sense
from postproc.structure.panels.panel import Panel, StripForce


@dataclass(frozen=True, eq=False)
class PanelStrip(Member):
    """It has its section's width, and one of the panel's cells for each slice."""

    kind = "strip"
    panel: Panel
    way: int
    number: int
    shear: StripForce  # what stands for its shear

    @classmethod
    def of(cls, panel: Panel, way: int, number: int, shear: StripForce = "shear") -> Self:
        strips = panel.strips[way]
        start, (direction, top) = strips.starts[number], strips.axes[number]
        near, far = (None if np.isnan(face) else float(face) for face in strips.faces[number])
        end = start + direction * (strips.spans[number, 1] + (far or 0.0))
        edges = strips.edges_of(number)
        return cls(
            panel.name,
            panel.sections[way],
            Axis(start, end, top),
            (near, far),
            panel.may_corrode,
            False,
            strips.cells[strips.slices_of(number)],
            np.column_stack([edges[:-1], edges[1:]]),
            panel,
            way,
            number,
            shear,
        )

    @property
    def other_forces(self) -> tuple[Force, ...]:
        return ()

    def needs(self, *quantities: Quantity) -> list[Need]:
        return self.panel.needs(*map(self._own, quantities))

    def _own(self, quantity: Quantity) -> StripForce:
        known: dict[Quantity, StripForce] = {"axial": "axial", "moment": "moment"}
        return (known | {"shear": self.shear})[quantity]

    def _diagram(self, block: Block, force: Force) -> Diagram:
        strips = self.panel.strips[self.way]
        values = self.panel.diagram(block, self.way, self._own(force))
        return Diagram(
            strips.edges_of(self.number), values[:, strips.slices_of(self.number)].copy()
        )

    def _face_strains(self, block: Block, sense: Sense) -> FaceStrains:
        raise NotImplementedError

    def end_displacements(self, block: Block) -> Floats:
        raise NotImplementedError
