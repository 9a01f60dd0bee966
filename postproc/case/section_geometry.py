"""What follows from a section's keys: its outline, its bars' places, and its web."""

import math
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from postproc.array_types import Floats
from postproc.case import bar_places, shapes
from postproc.case.bar_places import Places
from postproc.case.outline import Outline
from postproc.case.reinforcement import Bars, Stirrups
from postproc.case.section_keys import SectionKeys

_SIDE_OVER_DIAMETER = math.sqrt(math.pi) / 2  # of the square with a circle's area
SHEAR_BARS = "stirrups", "bent_bars", "post_installed"


class Web(NamedTuple):
    """The rectangle that stands for a section in shear, with one face in tension."""

    width: float
    thickness: float
    effective_depth: float
    bar_area: float
    kern: float  # times the compression, it is the moment that brings that face to no stress


class SectionGeometry(SectionKeys):
    @cached_property
    def outline(self) -> Outline:
        outline = shapes.outline_of(dict(self))
        assert outline is not None
        return outline

    @property
    def is_round(self) -> bool:
        return self.shape in shapes.ROUND

    @property
    def is_plain(self) -> bool:
        """Whether it is a rectangle whose bars are given face by face."""
        return self.shape == "rectangle" and not self.bars

    @property
    def has_two_planes(self) -> bool:
        """Whether it says where its bars lie across the width."""
        return self.sides is not None or not self.is_plain

    @cached_property
    def is_lopsided(self) -> bool:
        """Whether it matters which face is the top."""
        if self.is_plain:
            return self.top != self.bottom or bool(self.tendons or self.eccentricity)
        faces = [(bars.area, bars.depth) for bars in (self.top, self.bottom)]
        even = self.ring or np.allclose(faces[0], faces[1], rtol=1e-3)
        return bool(not even or self.tendons or self.centroid or self.eccentricity)

    @property
    def area(self) -> float:
        return self.width * self.thickness if self.shape == "rectangle" else self.outline.area

    @property
    def inertia(self) -> float:
        """The concrete's second moment about its centroid, in the plane of the thickness."""
        if self.shape == "rectangle":
            return self.width * self.thickness**3 / 12
        return float(self.outline.second_moments[1, 1])

    @property
    def centroid(self) -> float:
        """Its height above mid-depth. Checks take moments about it."""
        return 0.0 if self.shape == "rectangle" else float(self.outline.centroid[1])

    def to_face(self, face: Literal["top", "bottom"]) -> float:
        """From the centroid."""
        return self.thickness / 2 + (self.centroid if face == "bottom" else -self.centroid)

    @property
    def axis_point(self) -> Floats:
        """Where a beam element's axis passes, as a point of the outline."""
        if not isinstance(self.axis, str):
            return np.array(self.axis)
        is_middle = self.axis == "middle" or self.shape == "rectangle"
        return np.zeros(2) if is_middle else self.outline.centroid

    @cached_property
    def eccentricity(self) -> float:
        """The height of that axis above the centroid."""
        return float(self.axis_point[1]) - self.centroid

    @cached_property
    def places(self) -> Places:
        """Every main bar, once."""
        parts = [bar_places.sharing(np.array(g.at), g.area * len(g.at)) for g in self.bars]
        if self.ring:
            parts += (bar_places.in_ring(ring, self.thickness) for ring in self.ring.layers)
        elif self.is_plain and self.sides:
            parts += bar_places.round_a_rectangle(
                self.top, self.bottom, self.sides, self.outline.size
            )
        elif not self.bars:
            for sign, face in ((1, self.top), (-1, self.bottom)):
                inset = face.layers[0].depth
                parts += (bar_places.in_row(row, sign, self.outline, inset) for row in face.layers)
        return bar_places.gathered(parts)

    def in_shear(self, tension_face: Literal["top", "bottom"]) -> Web:
        bars: Bars = getattr(self, tension_face)
        if self.is_round:
            return self._equal_square
        h, d = self.thickness, self.effective_depth(bars)
        if self.shape == "rectangle":
            return Web(self.width, h, d, bars.area, h / 6)
        # The least width over the lever arm, which begins at the tension bars.
        levels = np.array([d, d - d / 1.15]) - h / 2
        width = self.outline.least_width(*(levels if tension_face == "top" else -levels))
        return Web(width, h, d, bars.area, self.inertia / self.area / self.to_face(tension_face))

    @cached_property
    def _equal_square(self) -> Web:
        outer, inner = self.thickness, self.bore or 0.0
        side = width = _SIDE_OVER_DIAMETER * outer
        if inner:
            area = math.pi / 4 * (outer**2 - inner**2)
            width = min(outer - math.sqrt(outer**2 - area), _SIDE_OVER_DIAMETER * (outer - inner))
        bar_area, lever = bar_places.in_quadrant(self.places)
        return Web(width, side, side / 2 + lever, bar_area, side / 6 * (1 + (inner / outer) ** 2))

    @property
    def shear_bars(self) -> dict[str, Stirrups]:
        """Each kind that it has, by its key."""
        return {key: bars for key in SHEAR_BARS if (bars := getattr(self, key))}

    @property
    def between_bars(self) -> float:
        """From the top bars' centre to the bottom bars'."""
        return self.thickness - self.top.depth - self.bottom.depth

    def effective_depth(self, tension_bars: Bars) -> float:
        return self.thickness - tension_bars.depth

    def steel_ratio(self, tension_bars: Bars) -> float:
        return tension_bars.area / (self._web_width * self.effective_depth(tension_bars))

    @property
    def stirrup_ratio(self) -> float:
        """Of all its shear bars."""
        kinds = self.shear_bars.values()
        return sum((bars.area / (self._web_width * bars.spacing) for bars in kinds), 0.0)

    @cached_property
    def _web_width(self) -> float:
        return min(self.in_shear("top").width, self.in_shear("bottom").width)
