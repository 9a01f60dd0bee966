"""A member made of two-node beam elements."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from postproc.array_types import Flags, Floats, Ints
from postproc.case.catalog import Catalog
from postproc.results.block import Block, Need
from postproc.structure.member import (
    Diagram,
    FaceStrains,
    Force,
    Member,
    Quantity,
    Sense,
)

# The field in an element's x-y plane, and the one in its x-z plane.
_BENDING = {
    "shear": ("shear_force", "lateral_shear_force"),
    "moment": ("bending_moment", "lateral_bending_moment"),
    "strains": ("curvature", "lateral_curvature"),
}


@dataclass(frozen=True, eq=False)
class BeamMember(Member):
    kind = "beam"

    catalog: Catalog
    backwards: Flags  # per cell: its end i is the one nearer the member's end
    local_axes: Floats  # (cells, 2, 3): each element's local y and z
    end_nodes: Ints

    def needs(self, *quantities: Quantity) -> list[Need]:
        needs = []
        for quantity in quantities:
            if quantity == "displacements":
                needs.append(Need("displacement", self.end_nodes))
            elif quantity == "axial":
                needs.append(Need("axial_force", self.cells))
            elif quantity == "strains":
                needs += [Need(field, self.cells[~self._rigid]) for field in self._strain_fields]
            else:
                shares = self._shares(quantity, self.axis.towards_top)
                needs += [Need(field, self.cells) for field in shares]
        return needs

    def diagram(self, block: Block, force: Force) -> Diagram:
        points = self._element_ends
        if force == "axial":
            return Diagram(points.edges, points.values(block, "axial_force"))
        return Diagram(points.edges, self._bending(block, force, self.axis.towards_top, points))

    def face_strains(self, block: Block, sense: Sense = "compression") -> FaceStrains:
        points = self._strain_points
        axial = points.values(block, "axial_strain")[None]
        bending = self._bending(block, "strains", self.axis.towards_top, points)
        bending *= self.section.thickness / 2
        if self.biaxial:
            sideways = self._bending(block, "strains", self.axis.across, points)
            axial = axial + np.multiply.outer([0.5, -0.5], sideways * self.section.width)
        return FaceStrains(points.edges, top=axial - bending, bottom=axial + bending)

    def end_displacements(self, block: Block) -> Floats:
        return self._in_space(block.values(Need("displacement", self.end_nodes)))

    @cached_property
    def _strain_fields(self) -> tuple[str, ...]:
        return "axial_strain", *_BENDING["strains"][: 1 + self.biaxial]

    @cached_property
    def _rigid(self) -> Flags:
        """Elements within a joint that have no sections, and so no strain."""
        begins, ends = self.clear_span
        rounding = self.section.thickness / 100
        in_joint = (self.extents[:, 1] < begins + rounding) | (self.extents[:, 0] > ends - rounding)
        return np.asarray(in_joint & ~self.catalog.defined("curvature", self.cells))

    @cached_property
    def _element_ends(self) -> "_Points":
        return _Points(self, [np.array([-1.0, 1.0])] * len(self.cells), np.zeros_like(self._rigid))

    @cached_property
    def _strain_points(self) -> "_Points":
        given = [self.catalog.stations(field, self.cells)[..., 0] for field in self._strain_fields]
        natural = np.clip(np.nan_to_num(np.hstack(given), nan=1.0), -1, 1).round(4)
        return _Points(self, [np.unique([-1.0, *row, 1.0]) for row in natural], self._rigid)

    def _shares(self, quantity: str, towards: Floats) -> dict[str, Floats]:
        """How much of each element's two bending fields acts in the plane of `towards`."""
        shares = (self.local_axes @ towards).round(9)
        if quantity == "shear":
            # V = dM/dx also changes sign with x.
            shares = shares * np.where(self.backwards, -1.0, 1.0)[:, None]
        pairs = zip(_BENDING[quantity], shares.T, strict=True)
        return {field: share for field, share in pairs if np.abs(share).max() > 1e-4}

    def _bending(self, block: Block, quantity: str, towards: Floats, points: "_Points") -> Floats:
        first, *others = (
            points.values(block, field) * share[points.owners, None]
            for field, share in self._shares(quantity, towards).items()
        )
        return sum(others, first)


class _Points:
    """Segments along a member, and each field's values at their ends.

    A field is straight between its stations, and carries on straight to the element's ends.
    """

    def __init__(self, member: BeamMember, natural: list[Floats], skipped: Flags) -> None:
        self._member = member
        self._skipped = skipped
        self.owners = np.repeat(np.arange(len(natural)), [len(row) - 1 for row in natural])
        rows = [
            row[::-1] if back else row for row, back in zip(natural, member.backwards, strict=True)
        ]
        self._natural = np.concatenate([np.column_stack([row[:-1], row[1:]]) for row in rows])
        share = (1 + np.where(member.backwards[self.owners], -1, 1) * self._natural[:, 0]) / 2
        begins, ends = member.extents[self.owners].T
        self.edges = np.append(begins + share * (ends - begins), member.extents[-1, 1])
        self._recipes: dict[str, tuple[Ints, Ints, Floats]] = {}

    def values(self, block: Block, field: str) -> Floats:
        given = block.values(Need(field, self._member.cells[~self._skipped]))
        if field not in self._recipes:
            self._recipes[field] = self._recipe(field)
        nearer, farther, weight = self._recipes[field]
        given = given.reshape(len(given), -1)
        values = np.take(given, nearer, axis=1)
        if weight.any():
            values += weight * (np.take(given, farther, axis=1) - values)
        values[:, self._skipped[self.owners]] = 0.0
        return values

    def _recipe(self, field: str) -> tuple[Ints, Ints, Floats]:
        """For each end of each segment: two of the given values, and the second one's weight."""
        given = self._member.catalog.stations(field, self._member.cells[~self._skipped])
        places = np.maximum(np.cumsum(~self._skipped) - 1, 0)[self.owners]
        stations = np.nan_to_num(given[places, :, 0], nan=1.0).round(4)[:, None]
        offsets = stations - self._natural[..., None]  # (segments, 2, stations)
        nearer = np.abs(offsets).argmin(axis=2, keepdims=True)
        near = np.take_along_axis(offsets, nearer, axis=2)
        # The second station is on the other side where there is one, and else the next nearest.
        rank = np.where(offsets == near, np.inf, np.abs(offsets) + 10 * (offsets * near > 0))
        farther = rank.argmin(axis=2, keepdims=True)
        gap = near - np.take_along_axis(offsets, farther, axis=2)
        weight = np.divide(near, gap, out=np.zeros_like(near), where=gap != 0)
        first = places[:, None] * given.shape[1]
        return first + nearer[..., 0], first + farther[..., 0], weight[..., 0]
