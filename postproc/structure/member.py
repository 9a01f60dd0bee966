"""A member, and its history along its axis, whatever elements it is made of.

Distances run from the member's start, in mm. A history is given on segments, each with a
value at its near and far end, so it may jump where two segments meet. It covers at least the
clear length. N is positive in tension, M is positive when it stretches the bottom face, and
V = dM/dx. M is about the concrete's centroid.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar, Literal, Self

import numpy as np

from postproc.array_types import Flags, Floats, Ints
from postproc.case.section import Section
from postproc.case.zones import Zone
from postproc.doubt import Doubt
from postproc.errors import CaseError
from postproc.results.block import Block, Need
from postproc.structure.alike import once_for_alike
from postproc.structure.face_strains import FaceStrains as FaceStrains

# Checks use the first three. Sideways is along the width, and crosswise on a lengthwise cut.
Force = Literal[
    "axial",
    "shear",
    "moment",
    "torsion",
    "sideways_shear",
    "sideways_moment",
    "crosswise_axial",
    "crosswise_shear",
    "crosswise_moment",
]
Quantity = Force | Literal["strains", "displacements"]
Face = Literal["top", "bottom"]
Sense = Literal["compression", "tension"]


# Of a length in mm. Without the rounding of their coordinates, like members are exactly alike.
DECIMALS = 9

_cross = once_for_alike(np.cross)


@dataclass(frozen=True)
class Diagram:
    edges: Floats  # (segments + 1,)
    values: Floats  # (steps, segments, 2)


@dataclass(frozen=True, eq=False)
class Axis:
    """Where a member lies, in three dimensions and in mm."""

    start: Floats
    end: Floats
    towards_top: Floats  # the unit normal from the axis to the top face

    @cached_property
    def length(self) -> float:
        return round(float(np.linalg.norm(self.end - self.start)), DECIMALS)

    @cached_property
    def direction(self) -> Floats:
        return (self.end - self.start) / self.length

    @cached_property
    def across(self) -> Floats:
        """The unit vector along the width."""
        return _cross(self.direction, self.towards_top).copy()

    def local(self, points: Floats) -> Floats:
        """Global points in mm as (along, towards the top, across)."""
        return (points - self.start) @ self._frame

    @cached_property
    def _frame(self) -> Floats:
        return np.array([self.direction, self.towards_top, self.across]).T

    def turned(self) -> "Axis":
        return replace(self, towards_top=self.across)


@dataclass(frozen=True, eq=False)
class Member(ABC):
    kind: ClassVar[str]

    name: str
    section: Section
    axis: Axis
    faces: tuple[float | None, float | None]  # from each end; None at a free end
    may_corrode: bool  # its durability limit state allows corrosion short of cracking
    biaxial: bool  # it bends about both axes
    cells: Ints  # mesh rows, from start to end
    extents: Floats  # (cells, 2): where each cell begins and ends along the axis
    # Two or more, from start to end, or none where `section` holds throughout.
    zones: tuple[Zone, ...] = field(default=(), kw_only=True)
    zone: Zone | None = field(default=None, kw_only=True)  # the one that a part speaks for
    # A reader moves a fibre section's strain from the beam's axis to its middle.
    has_fibres: bool = field(default=False, kw_only=True)

    @property
    def length(self) -> float:
        return self.axis.length

    @property
    def likeness(self) -> Hashable:
        """Members with the same one differ only in their place, and can share a block."""
        return self

    @property
    def clear_span(self) -> tuple[float, float]:
        """Where the clear length, from face to face, begins and ends."""
        return self.faces[0] or 0.0, self.length - (self.faces[1] or 0.0)

    @property
    def in_joints(self) -> Flags:
        """Which cells lie wholly outside the clear length."""
        (begins, ends), rounding = self.clear_span, self.section.thickness / 100
        near, far = self.extents.T
        return np.asarray((far < begins + rounding) | (near > ends - rounding))

    @cached_property
    def parts(self) -> tuple[Self, ...]:
        """The member with each zone's section in turn; with no zones, itself.

        A part has the whole history, but its `on_cells` is NaN outside its zone.
        """
        if self.zone or not self.zones:
            return (self,)
        return tuple(replace(self, section=zone.section, zone=zone) for zone in self.zones)

    @property
    def clear_parts(self) -> list[Self]:
        """Those that reach into the clear length."""
        return [part for part in self.parts if part.checked_span[1] > part.checked_span[0]]

    @cached_property
    def bending_parts(self) -> list[Self]:
        """As `clear_parts`, but itself where its zones differ only in their shear bars."""
        alike = len({zone.section.without_shear_bars() for zone in self.zones}) < 2
        return [self] if alike else self.clear_parts

    @property
    def checked_span(self) -> tuple[float, float]:
        """The clear span, or what a part has of it."""
        begins, ends = self.clear_span
        if self.zone is None:
            return begins, ends
        near = (ends - begins) / 1000
        low, high = max(begins, self.zone.begins), min(ends, self.zone.ends)
        return (low, high) if high - low > near else (low, low)

    def section_at(self, x: float) -> Section:
        """At a distance from the start, or at the end that it lies beyond."""
        zones = self.zones
        return next((z for z in zones if x < z.ends), zones[-1]).section if zones else self.section

    def sections_along(self, edges: Floats) -> list[Section]:
        """That at the middle of each segment."""
        return [self.section_at(x) for x in ((edges[:-1] + edges[1:]) / 2).tolist()]

    def thicknesses(self, edges: Floats) -> Floats | float:
        """As (segments, 1); with no zones, just the one."""
        if not self.zones:
            return self.section.thickness
        return np.array([[section.thickness] for section in self.sections_along(edges)])

    def in_zone(self, begins: Floats, ends: Floats) -> Flags:
        """Which of these stretches a part's zone overlaps. For a whole member, all."""
        if self.zone is None:
            return np.ones(len(begins), bool)
        low, high = self.zone.begins or -np.inf, self.zone.ends
        overlap = np.minimum(ends, np.inf if high == self.length else high) - np.maximum(
            begins, low
        )
        return np.asarray(overlap > np.minimum(self.length / 2000, (ends - begins) / 2))

    @property
    def label(self) -> str:
        """Its name, and for a part its zone."""
        zone = self.zone
        return f"{self.name} [{zone.begins:.0f}-{zone.ends:.0f}]" if zone else self.name

    @property
    def has_two_planes(self) -> bool:
        """Whether its sections say where their bars lie across the width."""
        return all(part.section.has_two_planes for part in self.parts)

    def planes(self) -> dict[str, Self]:
        """The member as it bends in each of its planes, "main" and perhaps "lateral"."""
        return {"main": self, "lateral": self._turned} if self.biaxial else {"main": self}

    @cached_property
    def _turned(self) -> Self:
        def turned(section: Section) -> Section:
            if (other := section.turned()) is None:
                raise CaseError(
                    f"members.{self.name}",
                    "it bends about both axes, so its section needs the bars of its side faces. "
                    'Add sides = { area = "...", depth = "..." } to the section.',
                )
            return other

        zones = {zone: zone._replace(section=turned(zone.section)) for zone in self.zones}
        return replace(
            self,
            section=turned(self.section),
            axis=self.axis.turned(),
            zones=tuple(zones.values()),
            zone=self.zone and zones[self.zone],
        )

    @abstractmethod
    def needs(self, *quantities: Quantity) -> list[Need]:
        """The fields that a block must hold to give these quantities."""

    def diagram(self, block: Block, force: Force) -> Diagram:
        """One section force, in N or N mm. All share their edges."""
        found = block.recall((self, force), lambda: self._diagram(block, force))
        # A task, which may be a third party's, is free to change what it is given.
        copy = np.ascontiguousarray if block.memory is None else np.ndarray.copy
        return found if block.only_read else Diagram(found.edges, copy(found.values))

    def face_strains(self, block: Block, sense: Sense = "compression") -> FaceStrains:
        """The strain along the axis at the concrete faces; where it varies, the worst in sense."""
        key = (self, self.kind == "beam" or sense)
        found = block.recall(key, lambda: self._by_zone(self._face_strains(block, sense)))
        if block.only_read:
            return found
        return FaceStrains(found.edges, *map(np.ascontiguousarray, (found.top, found.bottom)))

    def strain_readings(self, block: Block) -> list[FaceStrains]:
        """`face_strains`, and any other way to read the results, of which the worst counts."""
        return [self.face_strains(block)]

    def _by_zone(self, strains: FaceStrains) -> FaceStrains:
        """From strains that take `section` to hold throughout, with the axis at its middle."""
        strains = strains.cut([zone.begins for zone in self.zones[1:]])
        if self._is_prismatic_about_its_axis:
            return strains
        own, sections = self.section.outline.size, self.sections_along(strains.edges)
        origins = np.array([one.axis_point for one in sections]) * (not self.has_fibres)
        return strains.resized(
            np.array([s.outline.size for s in sections]) / own, 2 * origins / own
        )

    @cached_property
    def _is_prismatic_about_its_axis(self) -> bool:
        own = self.section.thickness, self.section.width
        return all(
            (one.thickness, one.width) == own and (self.has_fibres or not one.axis_point.any())
            for one in (self.section, *(zone.section for zone in self.zones))
        )

    @property
    @abstractmethod
    def other_forces(self) -> tuple[Force, ...]:
        """Those that its elements may carry, and that are in none of its planes."""

    @property
    def is_in_a_plate(self) -> bool:
        """Whether it is a strip of a slab or a wall, which may span the other way too."""
        return self.kind == "shell"

    @property
    def has_nodal_stress(self) -> bool:
        """Whether its forces come from stresses that were averaged at nodes."""
        return False

    @property
    def haunch_cells(self) -> Ints:
        """Mesh rows beyond its faces that count in its forces."""
        return self.cells[:0]

    @property
    def prismatic_span(self) -> tuple[float, float]:
        """The clear length between its haunches."""
        return self.clear_span

    def remarks(self) -> Iterable[str]:
        """How its section forces were found, where a reader would not expect it."""
        return ()

    def doubts(self) -> Iterable[Doubt]:
        """Reasons, that need no record, why its section forces may be too low."""
        return ()

    def inner_node(self) -> tuple[float, Need] | None:
        """Where a node on its axis lies between its ends, and that node's displacement."""
        return None

    @abstractmethod
    def _diagram(self, block: Block, force: Force) -> Diagram: ...

    @abstractmethod
    def _face_strains(self, block: Block, sense: Sense) -> FaceStrains: ...

    @abstractmethod
    def end_displacements(self, block: Block) -> Floats:
        """(steps, 2, 3) at start and end, in mm."""

    @property
    def _sways_in_z(self) -> bool:
        return bool(abs(self.axis.towards_top[2]) > 1e-3)

    def _displacements(self, block: Block, nodes: Ints) -> Floats:
        """(steps, nodes, 3)."""
        self._require_its_sway(block)
        return block.vectors(Need("displacement", nodes))

    def _require_its_sway(self, block: Block) -> None:
        if block.fields["displacement"].raw.shape[2] == 2 and self._sways_in_z:
            raise CaseError(
                f"members.{self.name}",
                "it sways in z, and the displacements have only x and y. Export all three.",
            )

    def on_cells(self, edges: Floats, values: Floats) -> Floats:
        """From (steps, segments) to (steps, cells): each cell takes the worst that it overlaps."""
        if self.zone is None:
            return self._on_cells(edges, values)
        own = np.where(self.in_zone(edges[:-1], edges[1:]), values, np.nan)
        return np.where(self.in_zone(*self.extents.T), self._on_cells(edges, own), np.nan)

    def _on_cells(self, edges: Floats, values: Floats) -> Floats:
        if len(edges) == len(self.cells) + 1 and edges[:-1].tobytes() == self._begins:
            return values
        inset = np.diff(self.extents, axis=1) / 1000 * [1, -1]
        bounds = np.searchsorted(edges[1:-1], self.extents + inset)
        worst: Floats = values[:, bounds[:, 0]]
        for further in range(1, int(np.diff(bounds, axis=1).max()) + 1):
            worst = np.fmax(worst, values[:, np.minimum(bounds[:, 0] + further, bounds[:, 1])])
        return worst

    @cached_property
    def _begins(self) -> bytes:
        return self.extents[:, 0].tobytes()

    def cell_of(self, edges: Floats, segment: int) -> int:
        """The mesh row to report for a segment."""
        middle = (edges[segment] + edges[segment + 1]) / 2
        outside = np.maximum(self.extents[:, 0] - middle, middle - self.extents[:, 1])
        return int(self.cells[np.maximum(outside, 0).argmin()])

    def most_compressed_cell(self, block: Block, face: Face, segment: int) -> int:
        """The mesh row to report for a segment of a face, at a block's only step."""
        return self.cell_of(self.face_strains(block).edges, segment)


def in_space(vectors: Floats) -> Floats:
    """Vectors with a zero z where they had none."""
    padded = np.zeros((*vectors.shape[:-1], 3))
    for axis in range(vectors.shape[-1]):  # a copy is slow along so short an axis
        padded[..., axis] = vectors[..., axis]
    return padded
