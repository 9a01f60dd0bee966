"""A wall or a slab, between the walls and slabs that support it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from postproc.array_types import Flags, Floats, Ints
from postproc.case.section import Section
from postproc.structure.panels.outline import Outline


@dataclass(frozen=True, eq=False)
class Panel:
    """Its x is along the bars of its first section, y along those of its second, z to its top."""

    name: str
    kind: Literal["shell", "solid"]
    sections: tuple[Section, Section]
    outline: Outline | None  # None for a curved wall
    faces: tuple[float | None, ...]  # from each edge of the outline; None at a free one
    may_corrode: bool
    cells: Ints  # mesh rows, ascending. Of solids, only those between the faces
    nodes: Ints  # (cells, 4 or 8): their corners, some perhaps repeated
    corners: Floats  # (cells, 4 or 8, 3): where those lie, in global mm
    axes: Floats  # (cells, 3, 3): its x, y and z at each cell

    @property
    def thickness(self) -> float:
        return self.sections[0].thickness

    @property
    def is_curved(self) -> bool:
        return self.outline is None

    def holds_in_joints(self, points: Floats) -> Flags:
        """Which global points lie in the concrete that it shares with its supports."""
        if self.outline is None:
            return np.zeros(len(points), bool)
        local, faces = self.outline.local(points), np.array([face or 0.0 for face in self.faces])
        inside = self.outline.inside_by(local)
        level = np.abs(local[:, 2]) <= 0.51 * self.thickness
        return np.asarray(level & (inside >= -faces).all(axis=1) & (inside < faces).any(axis=1))
