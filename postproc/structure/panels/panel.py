"""A wall or a slab, between the walls and slabs that support it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal

import numpy as np

from postproc.array_types import Flags, Floats, Ints
from postproc.case.catalog import Catalog
from postproc.case.section import Section
from postproc.doubt import Doubt
from postproc.results.block import Block, Need
from postproc.results.mesh import Mesh
from postproc.structure.panels.layout import Cuts, Spots, Strips
from postproc.structure.panels.outline import Outline

# On a cut across a strip, with a member's signs. Sideways is in the plane. The slopes are what the
# moments and the forces in the plane are in equilibrium with: the shear, and the load along it.
StripForce = Literal[
    "axial", "shear", "moment", "twist", "sideways_shear", "moment_slope", "axial_slope"
]
PanelQuantity = StripForce | Literal["strains"]


@dataclass(frozen=True, eq=False)
class Panel(ABC):
    """Its x is along the bars of its first section, y along those of its second, z to its top.

    A `way` is 0 for x and 1 for y. What it gives of a block is shared, and must not be changed.
    """

    kind: ClassVar[Literal["shell", "solid"]]

    name: str
    sections: tuple[Section, Section]
    outline: Outline | None  # None for a curved wall
    faces: tuple[float | None, ...]  # from each edge of the outline; None at a free one
    may_corrode: bool
    cells: Ints  # mesh rows, ascending. Of solids, only those between the faces
    nodes: Ints  # (cells, 4 or 8): their corners, some perhaps repeated
    corners: Floats  # (cells, 4 or 8, 3): where those lie, in global mm
    axes: Floats  # (cells, 3, 3): its x, y and z at each cell
    beside_supports: Ints  # the rows of a curved wall's cells that are too near one for shear
    named: Ints | None  # the rows that the case names
    catalog: Catalog
    mesh: Mesh
    length_unit: float

    @property
    def thickness(self) -> float:
        return self.sections[0].thickness

    @property
    def is_curved(self) -> bool:
        return self.outline is None

    @property
    @abstractmethod
    def strips(self) -> tuple[Strips, Strips]: ...

    @property
    @abstractmethod
    def cuts(self) -> tuple[Cuts, ...]:
        """For each way; none on a curved wall."""

    @property
    @abstractmethod
    def spots(self) -> Spots: ...

    @abstractmethod
    def needs(self, *quantities: PanelQuantity) -> list[Need]:
        """The fields that a block must hold to give these quantities."""

    @abstractmethod
    def means(self, block: Block, way: int, force: StripForce) -> Floats:
        """(steps, slices) of all strips, in N or N mm within the width of their section."""

    @abstractmethod
    def diagram(self, block: Block, way: int, force: StripForce) -> Floats:
        """As `means`, at the near and the far end of each slice."""

    @abstractmethod
    def cut_forces(self, block: Block, way: int) -> tuple[Floats, Floats]:
        """(steps, cuts): the tension across each cut, and the shear along it, in N."""

    @abstractmethod
    def at_tiles(self, block: Block, way: int, force: StripForce) -> Floats:
        """(steps, tiles), for each mm. A tile is about one element, and zero in an opening."""

    @abstractmethod
    def surface_strains(self, block: Block, *, at_tiles: bool = False) -> Floats:
        """(steps, readings, 2, 3, spots): on the top and the bottom, the tensor's xx, yy and xy.

        The first reading is at the face. Solids have others, which may be more compressive.
        """

    @cached_property
    def calm(self) -> list[Flags]:
        """For each way, the slices away from supports and haunches, where stresses are wild."""
        return [strips.inner(strips.spans) for strips in self.strips]

    @property
    def haunch_cells(self) -> Ints:
        """Those beyond its thickness that carry its forces."""
        return self.cells[:0]

    @abstractmethod
    def require_fit(self) -> None:
        """Refuse elements that cannot be those of its section."""

    def remarks(self) -> list[str]:
        """On how its forces are found."""
        return []

    def doubts(self) -> Iterable[Doubt]:
        """Reasons to think that its forces come out too low."""
        return []

    def holds_in_joints(self, points: Floats) -> Flags:
        """Which global points lie in the concrete that it shares with its supports."""
        if self.outline is None:
            return np.zeros(len(points), bool)
        local, faces = self.outline.local(points), np.array([face or 0.0 for face in self.faces])
        inside = self.outline.inside_by(local)
        level = np.abs(local[:, 2]) <= 0.51 * self.thickness
        return np.asarray(level & (inside >= -faces).all(axis=1) & (inside < faces).any(axis=1))
