"""A member made of two-node beam elements."""

import dataclasses
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from postproc.array_types import Flags, Floats, Ints
from postproc.case.catalog import Catalog
from postproc.lanes import by_step, side_by_side
from postproc.results.beam_details import HINGE_ROTATION
from postproc.results.block import Block, Need
from postproc.structure.alike import once_for_alike
from postproc.structure.beam_offsets import Offsets, offsets_of
from postproc.structure.beam_points import Points, Run, weighted_sums
from postproc.structure.face_strains import to_faces
from postproc.structure.hinges import Hinge, windows, with_hinges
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
    springs: tuple[Hinge, ...] = ()  # that may be its hinges
    # The first member of each likeness in the structure, whose segments the others use too.
    firsts: dict[Hashable, "BeamMember"] = dataclasses.field(default_factory=dict, repr=False)

    @property
    def likeness(self) -> Hashable:
        return self._first

    @property
    def _traits(self) -> Hashable:
        if self.springs or (kinds := self.catalog.beam_kinds) is None:
            return self
        # A zone's section and bounds, and all else by which values are taken from a block.
        zones = tuple((id(one.section), *one[:2]) for one in (*self.zones, self.zone) if one)
        shares = (
            (quantity, name, share.tobytes())
            for quantity, own in self._shares.items()
            for name, share in own.items()
        )
        arrays = (one.tobytes() for one in (self.extents, self.backwards, kinds[self.cells]))
        flags = self.biaxial, self.may_corrode, self.has_fibres, self._sways_in_z
        return id(self.section), zones, self.length, self.faces, flags, *arrays, *shares

    @cached_property
    def _first(self) -> "BeamMember":
        return self.firsts.setdefault(self._traits, self)

    @cached_property
    def end_nodes(self) -> Ints:
        return self.nodes[[0, -1]]

    @property
    def other_forces(self) -> tuple[Force, ...]:
        return ("torsion",)

    def inner_node(self) -> tuple[float, Need] | None:
        if len(self.cells) < 2:
            return None
        return float(self.extents[self._inner, 0]), Need("displacement", self.nodes[[self._inner]])

    def inner_displacements(self, block: Block) -> Floats:
        """(steps, 1, 3) of that node, in mm."""
        return _moves(block, self._nodes_in(block)[:, self._inner, None])

    @cached_property
    def _inner(self) -> int:
        """Not the middle node, which a swaying wall leaves on its chord."""
        return 1 + int(np.abs(self.extents[1:, 0] - self.length / 4).argmin())

    def _cells_in(self, block: Block) -> Ints:
        if block.alike is None:
            return self.cells[None]
        assert block.alike.leading is self.cells
        return block.alike.cells

    def _nodes_in(self, block: Block) -> Ints:
        if block.alike is None:
            return self.nodes[None]
        assert block.alike.leading is self.cells
        return block.alike.nodes

    def needs(self, *quantities: Quantity) -> list[Need]:
        needs = []
        for quantity in quantities:
            if quantity == "displacements":
                needs.append(Need("displacement", self.end_nodes))
            elif quantity in _UNDIRECTED:
                needs.append(Need(_UNDIRECTED[quantity], self.cells))
            elif quantity == "strains":
                needs += [Need(field, self.cells[~self._rigid]) for field in self._strain_fields]
                if self.hinges:
                    needs += [self._hinge_need, *self.needs("axial")]
            else:
                needs += [Need(field, self.cells) for field in self._shares[quantity]]
                if quantity == "moment" and self.section.eccentricity:
                    needs += self.needs("axial")
                if quantity == "moment" and self._offsets:
                    needs += self.needs("shear")
        return needs

    def _diagram(self, block: Block, force: Force) -> Diagram:
        points = self._first._force_points
        if force in _UNDIRECTED:
            return Diagram(points.edges, self._values(block, points, _UNDIRECTED[force]))
        values = self._bending(block, force, points)
        if force == "moment" and self.section.eccentricity:
            values -= self.section.eccentricity * self.diagram(block, "axial").values
        if force == "moment" and self._offsets:
            values += self._first._rigid_arms * self.diagram(block, "shear").values
        return Diagram(points.edges, values)

    def face_strains(self, block: Block, sense: Sense = "compression") -> FaceStrains:
        own = self.own_strains(block)
        if not self.hinges:
            return own
        return block.recall((self, "hinged"), lambda: self._with_hinges(block, own))

    def own_strains(self, block: Block) -> FaceStrains:
        """Those of its elements, without its hinges."""
        return super().face_strains(block)

    def strain_readings(self, block: Block) -> list[FaceStrains]:
        """A force-based element's sections may also hold their strains over their weights."""
        held = self.held_strains(block)
        return [self.face_strains(block), *([self._with_hinges(block, held)] if held else [])]

    def held_strains(self, block: Block) -> FaceStrains | None:
        """That reading, without the hinges, if it has such elements."""
        points = self._first._held_points
        return None if points is None else self._by_zone(self._strains_at(block, points))

    @cached_property
    def hinges(self) -> tuple[Hinge, ...]:
        """Those whose rotation counts in its strain."""
        return tuple(one for one in self.springs if self._is_read(one))

    @property
    def unread_hinges(self) -> list[Hinge]:
        return [one for one in self.springs if not self._is_read(one)]

    @property
    def guessed_offsets(self) -> Ints:
        """The cells that are rigid at an end, where its faces do not tell at which."""
        return self.cells[self._offsets.guessed] if self._offsets else self.cells[:0]

    def hinge_rotations(self, block: Block) -> Floats:
        """(steps, hinges, 2): positive where they open at the bottom, and at the left side."""
        indices, ends = np.array([(one.beam, one.end) for one in self.hinges]).T
        stored = block.values(self._hinge_need).reshape(-1, len(ends), 2, 2)
        shares = self.local_axes[indices] @ np.array([self.axis.towards_top, self.axis.across]).T
        return np.asarray(np.einsum("shl,hlp->shp", stored[:, np.arange(len(ends)), ends], shares))

    def _with_hinges(self, block: Block, own: FaceStrains) -> FaceStrains:
        if not self.hinges:
            return own
        own, axial = own.cut(np.unique(self._windows).tolist()), self.diagram(block, "axial")
        at_ends = np.column_stack([axial.edges[:-1], axial.edges[1:]]).ravel()
        nearest = [np.abs(at_ends - one.place).argmin() for one in self.hinges]
        forces = axial.values.reshape(len(axial.values), -1)[:, nearest]
        rotations, sections = self.hinge_rotations(block), self.sections_along(own.edges)
        return with_hinges(own, self._windows, rotations, forces, sections)

    def _face_strains(self, block: Block, sense: Sense) -> FaceStrains:
        return self._strains_at(block, self._first._strain_points)

    def _strains_at(self, block: Block, points: Points) -> FaceStrains:
        axial = self._values(block, points, "axial_strain")[None]
        bending = self._bending(block, "faces", points)
        if self.biaxial:
            sides = self._bending(block, "sides", points).T
            axial = by_step(axial[0].T + np.multiply.outer([1, -1], sides))
        top, bottom = to_faces(side_by_side(axial), side_by_side(bending))
        return FaceStrains(points.edges, by_step(top), by_step(bottom))

    def end_displacements(self, block: Block) -> Floats:
        self._require_its_sway(block)
        return _moves(block, self._nodes_in(block)[:, :: len(self.cells)])

    @cached_property
    def _strain_fields(self) -> tuple[str, ...]:
        return "axial_strain", *_CURVATURES[: 1 + self.biaxial]

    @cached_property
    def _rigid(self) -> Flags:
        """Elements within a joint that have no sections, and so no strain."""
        return np.asarray(self.in_joints & ~self.catalog.defined("curvature", self.cells))

    @property
    def _run(self) -> Run:
        return Run(self.cells, self.backwards, self.extents)

    def _is_read(self, hinge: Hinge) -> bool:
        return bool(self.catalog.defined(HINGE_ROTATION, self.cells[[hinge.beam]])[0])

    @cached_property
    def _hinge_need(self) -> Need:
        return Need(HINGE_ROTATION, self.cells[[one.beam for one in self.hinges]])

    @cached_property
    def _windows(self) -> Floats:
        """(hinges, planes, 2): over what length each one's rotation is spread."""
        return np.array([windows(self, one.place) for one in self.hinges])

    @cached_property
    def _offsets(self) -> Offsets | None:
        return offsets_of(self._run, self.catalog.beams, self.clear_span)

    def _stations(self, field: str) -> Floats:
        given = self.catalog.stations(field, self.cells)[..., 0]
        return self._offsets.placed(given) if self._offsets else given

    def _force_stations(self, field: str) -> Floats:
        """In a joint offset, the forces are those of the flexible part's end."""
        given = self._stations(field)
        return np.clip(given, *np.hsplit(self._offsets.flexible, 2)) if self._offsets else given

    @cached_property
    def _force_points(self) -> Points:
        """The elements' ends, and any stations between them at which the shear is given."""
        cuts = np.empty((len(self.cells), 0))
        if self.catalog.has_stations("shear_force") or self._offsets:
            cuts = self._force_stations("shear_force")
        points = Points(self._run, cuts, self._force_stations, np.zeros_like(self._rigid))
        if self._offsets:
            flexible = self._offsets.flexible[points.owners]
            points.read_at = np.clip(points.natural, *np.hsplit(flexible, 2))
        return points

    @cached_property
    def _rigid_arms(self) -> Floats:
        """(segments, 2): how far a joint offset carries the moment from where it is given."""
        assert self._offsets
        points, (flexible, relative, _) = self._force_points, self._offsets
        given = np.where(relative[:, None], flexible, [-1, 1])[points.owners]
        (low, high), natural = np.hsplit(flexible[points.owners], 2), points.natural
        arms = (natural <= low) * (natural - given[:, :1]) + (natural >= high) * (
            natural - given[:, 1:]
        )
        halves = np.diff(self.extents) * np.where(self.backwards[:, None], -0.5, 0.5)
        return np.asarray(arms * halves[points.owners])

    @cached_property
    def _strain_points(self) -> Points:
        cuts = np.hstack([self._stations(field) for field in self._strain_fields])
        return self._flexible_points(cuts)

    def _flexible_points(self, cuts: Floats) -> Points:
        """A joint offset has no strain."""
        if not self._offsets:
            return Points(self._run, cuts, self._stations, self._rigid)
        flexible = np.where(self._offsets.guessed[:, None], [-1, 1], self._offsets.flexible)
        points = Points(self._run, np.hstack([cuts, flexible]), self._stations, self._rigid)
        (low, high), middles = flexible[points.owners].T, points.natural.mean(axis=1)
        points.zero |= (middles < low) | (middles > high)
        return points

    @cached_property
    def _held_points(self) -> Points | None:
        if (holds := self.catalog.beams.holds) is None or np.isnan(holds[self.cells]).all():
            return None
        stations, bounds = (
            self._stations("curvature"),
            holds[self.cells].reshape(len(self.cells), -1),
        )
        if self._offsets:
            bounds = self._offsets.placed(bounds)
        holds = bounds.reshape(*stations.shape, 2)
        cuts = np.hstack([bounds, np.where(np.isnan(holds[..., 0]), stations, np.nan)])
        points = self._flexible_points(cuts)
        own, middles = holds[points.owners], points.natural.mean(axis=1, keepdims=True)
        holding = (own[..., 0] < middles) & (middles < own[..., 1])
        held = np.take_along_axis(stations[points.owners], holding.argmax(axis=1)[:, None], axis=1)
        points.read_at = np.where(holding.any(axis=1, keepdims=True), held, points.natural)
        return points

    @cached_property
    def _shares(self) -> dict[str, dict[str, Floats]]:
        """For each quantity, how much of each element's two fields acts in this plane."""
        ways = np.array([self.axis.towards_top, self.axis.across])
        sizes = np.array([self.section.thickness, self.section.width])
        return _shares(self.local_axes, self.backwards, ways, sizes)

    def _bending(self, block: Block, quantity: str, points: Points) -> Floats:
        terms = self._first._shares[quantity].items()
        first, *others = (self._values(block, points, *term) for term in terms)
        return sum(others, first)

    def _values(
        self, block: Block, points: Points, field: str, factor: Floats | float = 1.0
    ) -> Floats:
        return points.values(block, self._cells_in(block), field, factor)


def _moves(block: Block, nodes: Ints) -> Floats:
    """(steps, nodes, 3) in mm, of nodes as (members, any)."""
    field, count = block.fields["displacement"], nodes.shape[1]
    width = min(field.raw.shape[2], 3)
    axes = np.arange(width).repeat(count)[None]
    given = weighted_sums(field, np.tile(nodes, width), axes, np.full(axes.shape, field.scale))
    moves = np.zeros((3, count, given.shape[1]))
    moves[:width] = given.reshape(width, count, -1)
    return moves.T if block.only_read else np.ascontiguousarray(moves.T)


@once_for_alike
def _shares(
    local_axes: Floats, backwards: Flags, ways: Floats, sizes: Floats
) -> dict[str, dict[str, Floats]]:
    along, sideways = ((local_axes @ way).round(9) + 0.0 for way in ways)  # with no minus zero
    by_quantity = {
        # V = dM/dx also changes sign with x.
        "shear": along * np.where(backwards, -1.0, 1.0)[:, None],
        "moment": along,
        # From curvature to strain at the faces, and at the sides.
        "faces": along * sizes[0] / 2,
        "sides": sideways * sizes[1] / 2,
    }
    return {
        quantity: {
            field: share
            for field, share in zip(_BENDING.get(quantity, _CURVATURES), shares.T, strict=True)
            if np.abs(share).max() > 1e-4 * np.abs(shares).max()
        }
        for quantity, shares in by_quantity.items()
    }
