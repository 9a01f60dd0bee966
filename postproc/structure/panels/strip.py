"""Parts of a panel as members, so that what is written for a member serves them too."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from postproc.array_types import Floats
from postproc.errors import CaseError
from postproc.results.block import Block, Need
from postproc.structure.member import Axis, Diagram, FaceStrains, Force, Member, Quantity, Sense
from postproc.structure.panels.panel import Panel, StripForce


@dataclass(frozen=True, eq=False)
class PanelPart(Member):
    """It runs along x (0) or y (1), with that way's section. The panel keeps what it lacks."""

    kind = "panel"
    panel: Panel
    way: int

    @property
    def other_forces(self) -> tuple[Force, ...]:
        return ()

    def _face_strains(self, block: Block, sense: Sense) -> FaceStrains:
        raise self._not_a_member()

    def end_displacements(self, block: Block) -> Floats:
        raise self._not_a_member()

    def _not_a_member(self) -> CaseError:
        return CaseError(f"panels.{self.name}", "a check asks it for what only a member has.")


@dataclass(frozen=True, eq=False)
class PanelStrip(PanelPart):
    """It has N, V and M, and one of the panel's cells for each slice."""

    number: int
    shear: StripForce  # what stands for its V

    @classmethod
    def of(cls, panel: Panel, way: int, number: int, shear: StripForce = "shear") -> Self:
        strips = panel.strips[way]
        start, (direction, top) = strips.starts[number], strips.axes[number]
        near, far = (None if np.isnan(face) else float(face) for face in strips.faces[number])
        end = start + direction * (strips.spans[number, 1] + (far or 0.0))
        edges = strips.edges_of(number)
        return cls(
            name=panel.name,
            section=panel.sections[way],
            axis=Axis(start, end, top),
            faces=(near, far),
            may_corrode=panel.may_corrode,
            biaxial=False,
            cells=strips.cells[strips.slices_of(number)],
            extents=np.column_stack([edges[:-1], edges[1:]]),
            panel=panel,
            way=way,
            number=number,
            shear=shear,
        )

    def needs(self, *quantities: Quantity) -> list[Need]:
        return self.panel.needs(*map(self._own, quantities))

    def _own(self, quantity: Quantity) -> StripForce:
        known: dict[Quantity, StripForce] = {"axial": "axial", "moment": "moment"}
        return (known | {"shear": self.shear})[quantity]

    def _diagram(self, block: Block, force: Force) -> Diagram:
        strips = self.panel.strips[self.way]
        values = self.panel.diagram(block, self.way, self._own(force))
        own = values[:, strips.slices_of(self.number)]
        return Diagram(strips.edges_of(self.number), own.copy())
