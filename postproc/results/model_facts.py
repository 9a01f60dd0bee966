"""What a file may tell of the model beside its mesh, in the results' units."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from postproc.array_types import Flags, Floats, Ints

if TYPE_CHECKING:
    from postproc.results.outlines.outline import FibreOutline

_MOST_BARS = 0.12  # as a share of a section's area
_SPECK = 1e-7
_SKEW = 2e-5


class Seen(NamedTuple):
    """A fibre section as it lies in a member: across and up, from its middle."""

    rings: list[Floats]  # its boundary and its holes; none if its fibres do not show them
    places: Floats
    axis: Floats


@dataclass(frozen=True, eq=False)
class Fibres:
    """One fibre section, with its fibres in the model's order."""

    cells: Ints  # the rows of the beams that use it
    places: Floats  # (fibres, 2): along the elements' local y and z. In a plane model z is zero
    areas: Floats
    is_bar: Flags  # all false where bars cannot be told from concrete
    strengths: Floats  # f'c or f_y, positive; NaN where not known
    # (points, 2): a cell's row, and a place in it that has this section, from 0 at end i to 1.
    uses: Floats | None = None
    about_origin: bool = False  # the beams' axis is at y = z = 0, and not at the centroid
    tag: int | None = None

    @cached_property
    def points_of_use(self) -> Floats:
        """`uses`, or else the middle of each cell."""
        middles = np.column_stack([self.cells, np.full(len(self.cells), 0.5)])
        return middles if self.uses is None else self.uses

    @cached_property
    def has_area(self) -> Flags:
        """Not the holes that some models leave for bars, nor a speck that only gauges a strain."""
        return np.asarray(self.areas > _SPECK * np.abs(self.areas).sum())

    @cached_property
    def is_concrete(self) -> Flags:
        """Where bars are not known, a little of an unknown material is taken for them."""
        own = ~self.is_bar & self.has_area
        if self.is_bar.any():
            return np.asarray(own)
        known = own & np.isfinite(self.strengths)
        enough = self.areas[known].sum() > (1 - _MOST_BARS) * self.areas[own].sum()
        return np.asarray(known if enough else own)

    @cached_property
    def void(self) -> float:
        """The area that negative fibres take out of the concrete, if it is more than the bars'."""
        taken, bars = -self.areas[self.areas < 0].sum(), np.abs(self.areas[self.is_bar]).sum()
        most = 1.01 * bars or _MOST_BARS * self.areas[self.is_concrete].sum()
        return float(taken) if taken > most else 0.0

    @cached_property
    def outline(self) -> "FibreOutline | None":
        if self.void:
            return None
        table = np.column_stack([self.places, self.areas]).astype(np.float64)
        found = _outline(table[self.is_concrete].tobytes())
        others = self.places[self.has_area & ~self.is_concrete & ~self.is_bar]
        if found and (2 * np.abs(others - found.middle) > np.ptp(found.rings[0], axis=0)).any():
            return None  # they are a cover
        return found

    @cached_property
    def axis(self) -> Floats:
        total = self.areas.sum()
        return np.zeros(2) if self.about_origin or not total else self.areas @ self.places / total

    @cached_property
    def middle(self) -> Floats:
        """Of the box that bounds the concrete. Readers give the axial strain here."""
        if self._is_symmetric or self.outline is None:
            return self._between_centres
        return self.outline.middle

    @property
    def shows_its_middle(self) -> bool:
        return self._is_symmetric or self.outline is not None

    @cached_property
    def _between_centres(self) -> Floats:
        places = self.places[self.is_concrete]
        return np.asarray(places.min(axis=0) + places.max(axis=0)) / 2 if len(places) else self.axis

    @cached_property
    def _is_symmetric(self) -> bool:
        """Most sections are, and then no time goes on their outline."""
        arms, areas = (
            self.places[self.is_concrete] - self._between_centres,
            self.areas[self.is_concrete],
        )
        arms = arms / (np.abs(arms).max(initial=0) or 1)
        return bool(np.abs([areas @ arms, areas @ arms**3]).max() <= _SKEW * areas.sum())

    def seen_from(self, way: Floats) -> Seen:
        """`way` is a member's top in y and z; and then 1, or -1 for an element that runs back."""
        y, z, sense = way
        turn = np.array([[-z * sense, y], [y * sense, z]])
        rings = [ring @ turn for ring in self.outline.rings] if self.outline else []
        middle = (rings[0].min(axis=0) + rings[0].max(axis=0)) / 2 if rings else self.middle @ turn
        places, axis = (own @ turn - middle for own in (self.places, self.axis))
        return Seen([ring - middle for ring in rings], places, axis)


@lru_cache(maxsize=64)
def _outline(table: bytes) -> "FibreOutline | None":
    """Many models define one section again for each member."""
    from postproc.results.outlines.outline import outline_of

    fibres = np.frombuffer(table).reshape(-1, 3)
    return outline_of(fibres[:, :2], fibres[:, 2])


@dataclass(frozen=True, eq=False)
class ElasticSection:
    cells: Ints  # the rows of the beams that have it, throughout or between hinges
    modulus: float
    area: float
    inertias: tuple[float, float]  # for bending along local y and z; in a plane the second is zero


@dataclass(frozen=True, eq=False)
class Plate:
    """One section of shells, or one material of plane or solid elements, in the results' units."""

    cells: Ints
    thickness: float  # of plane elements, across their plane. Solids have 0
    concrete: float = np.nan  # strengths, positive
    steel: float = np.nan


@dataclass(frozen=True, eq=False)
class Restraints:
    """Freedoms are x, y and z, and the rotations about them."""

    fixed: Flags  # (points, 6), whether still or moved by the analysis
    ties: Ints  # (ties, 2): the rows of a point and of another that follows it
    tied: Flags  # (ties, 6)
