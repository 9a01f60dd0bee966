"""A member made of two-node beam elements."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from postproc.array_types import Flags, Floats, Ints
from postproc.case.catalog import Catalog
from postproc.results.block import FILL_VALUE, Block, Need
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
}
_UNDIRECTED = {"axial": "axial_force", "torsion": "torsion"}
_CURVATURES = ("curvature", "lateral_curvature")


@dataclass(frozen=True, eq=False)
class BeamMember(Member):
    kind = "beam"

    catalog: Catalog
    backwards: Flags  # per cell: its end i is the one nearer the member's end
    local_axes: Floats  # (cells, 2, 3): each element's local y and z
    nodes: Ints  # where each cell begins, and where the last one ends

    @cached_property
    def end_nodes(self) -> Ints:
        return self.nodes[[0, -1]]

    @property
    def other_forces(self) -> tuple[Force, ...]:
        return ("torsion",)

    def inner_node(self) -> tuple[float, Need] | None:
        if len(self.cells) < 2:
            return None
        # Not the middle one, which a swaying wall leaves on its chord.
        index = 1 + int(np.abs(self.extents[1:, 0] - self.length / 4).argmin())
        return float(self.extents[index, 0]), Need("displacement", self.nodes[[index]])

    def needs(self, *quantities: Quantity) -> list[Need]:
        needs = []
        for quantity in quantities:
            if quantity == "displacements":
                needs.append(Need("displacement", self.end_nodes))
            elif quantity in _UNDIRECTED:
                needs.append(Need(_UNDIRECTED[quantity], self.cells))
            elif quantity == "strains":
                needs += [Need(field, self.cells[~self._rigid]) for field in self._strain_fields]
            else:
                needs += [Need(field, self.cells) for field in self._shares[quantity]]
                if quantity == "moment" and self.section.eccentricity:
                    needs += self.needs("axial")
        return needs

    def _diagram(self, block: Block, force: Force) -> Diagram:
        points = self._force_points
        if force in _UNDIRECTED:
            return Diagram(points.edges, points.values(block, _UNDIRECTED[force]))
        values = self._bending(block, force, points)
        if force == "moment" and self.section.eccentricity:
            values -= self.section.eccentricity * self.diagram(block, "axial").values
        return Diagram(points.edges, values)

    def _face_strains(self, block: Block, sense: Sense) -> FaceStrains:
        points = self._strain_points
        axial = points.values(block, "axial_strain")[None]
        bending = self._bending(block, "faces", points)
        if self.biaxial:
            axial = axial + np.multiply.outer([1, -1], self._bending(block, "sides", points))
        return FaceStrains(points.edges, top=axial - bending, bottom=axial + bending)

    def end_displacements(self, block: Block) -> Floats:
        return self._in_space(block.values(Need("displacement", self.end_nodes)))

    @cached_property
    def _strain_fields(self) -> tuple[str, ...]:
        return "axial_strain", *_CURVATURES[: 1 + self.biaxial]

    @cached_property
    def _rigid(self) -> Flags:
        """Elements within a joint that have no sections, and so no strain."""
        return np.asarray(self.in_joints & ~self.catalog.defined("curvature", self.cells))

    @cached_property
    def _force_points(self) -> "_Points":
        """The elements' ends, and any stations between them at which the shear is given."""
        natural = [np.array([-1.0, 1.0])] * len(self.cells)
        if self.catalog.has_stations("shear_force"):
            natural = self._with_ends(("shear_force",))
        return _Points(self, natural, np.zeros_like(self._rigid))

    @cached_property
    def _strain_points(self) -> "_Points":
        return _Points(self, self._with_ends(self._strain_fields), self._rigid)

    def _with_ends(self, fields: tuple[str, ...]) -> list[Floats]:
        given = [self.catalog.stations(field, self.cells)[..., 0] for field in fields]
        natural = np.clip(np.nan_to_num(np.hstack(given), nan=1.0), -1, 1).round(4)
        return [np.unique([-1.0, *row, 1.0]) for row in natural]

    @cached_property
    def _shares(self) -> dict[str, dict[str, Floats]]:
        """For each quantity, how much of each element's two fields acts in this plane."""
        along, sideways = (
            (self.local_axes @ way).round(9) for way in (self.axis.towards_top, self.axis.across)
        )
        by_quantity = {
            # V = dM/dx also changes sign with x.
            "shear": along * np.where(self.backwards, -1.0, 1.0)[:, None],
            "moment": along,
            # From curvature to strain at the faces, and at the sides.
            "faces": along * self.section.thickness / 2,
            "sides": sideways * self.section.width / 2,
        }
        return {
            quantity: {
                field: share
                for field, share in zip(_BENDING.get(quantity, _CURVATURES), shares.T, strict=True)
                if np.abs(share).max() > 1e-4 * np.abs(shares).max()
            }
            for quantity, shares in by_quantity.items()
        }

    def _bending(self, block: Block, quantity: str, points: "_Points") -> Floats:
        first, *others = (points.values(block, *term) for term in self._shares[quantity].items())
        return sum(others, first)


class _Points:
    """Segments along a member, and each field's values at their ends.

    A field is straight between its stations, and carries on straight to the element's ends.
    """

    def __init__(self, member: BeamMember, natural: list[Floats], skipped: Flags) -> None:
        self._member = member
        self._skipped = skipped
        self._cells = member.cells[~skipped]
        self.owners = np.repeat(np.arange(len(natural)), [len(row) - 1 for row in natural])
        rows = [
            row[::-1] if back else row for row, back in zip(natural, member.backwards, strict=True)
        ]
        self._natural = np.concatenate([np.column_stack([row[:-1], row[1:]]) for row in rows])
        share = (1 + np.where(member.backwards[self.owners], -1, 1) * self._natural[:, 0]) / 2
        begins, ends = member.extents[self.owners].T
        self.edges = np.append(begins + share * (ends - begins), member.extents[-1, 1])
        self._recipes: dict[str, tuple[Ints, Ints, Floats]] = {}

    def values(self, block: Block, field: str, factor: Floats | float = 1.0) -> Floats:
        """(steps, segments, 2), times a factor for all cells or for each."""
        from postproc.structure.gather import gather  # numba, only once there is work

        stored, rows, scale = block.stored(Need(field, self._cells))
        if field not in self._recipes:
            self._recipes[field] = self._recipe(field)
        cells, stations, weights = self._recipes[field]
        by_segment = factor[self.owners, None] if isinstance(factor, np.ndarray) else factor
        return gather(stored, rows[cells], stations, weights * (scale * by_segment), FILL_VALUE)

    def _recipe(self, field: str) -> tuple[Ints, Ints, Floats]:
        """Each segment's cell, and as (terms, segments, 2) its stations and their weights."""
        given = self._member.catalog.stations(field, self._cells)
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
        terms = 2 if weight.any() else 1
        weights = np.stack([1 - weight, weight])[:terms, ..., 0] * ~self._skipped[self.owners, None]
        return places, np.stack([nearer, farther])[:terms, ..., 0], weights
