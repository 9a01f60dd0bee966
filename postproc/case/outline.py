"""The concrete of a section, in mm.

A point is (across, up): towards the right-hand face as seen from the member's start, and towards
the top face. The origin is the middle of the box that bounds the outline.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from postproc.array_types import Floats

_CIRCLE_SIDES = 192  # they lose 0.02 % of its area


@dataclass(frozen=True, eq=False)
class Outline:
    rings: tuple[Floats, ...]  # the boundary, anticlockwise, and then each hole, clockwise

    @classmethod
    def of(cls, *rings: Sequence[Sequence[float]] | Floats) -> Self:
        """From the boundary and its holes, each in either sense and about any origin."""
        given = [np.array(ring, float) for ring in rings]
        middle = (given[0].min(axis=0) + given[0].max(axis=0)) / 2
        senses = (1 if (_twice_area(r) > 0) == (k == 0) else -1 for k, r in enumerate(given))
        return cls(tuple(ring[::sense] - middle for ring, sense in zip(given, senses, strict=True)))

    def turned(self) -> Self:
        """With the right-hand face as the top."""
        return type(self)(tuple(turned(ring) for ring in self.rings))

    @cached_property
    def edges(self) -> Floats:
        """(edges, 2, 2): where each begins and ends."""
        return np.concatenate([np.stack([r, np.roll(r, -1, axis=0)], axis=1) for r in self.rings])

    @cached_property
    def size(self) -> Floats:
        """The width and the thickness."""
        return np.asarray(np.ptp(self.rings[0], axis=0))

    @cached_property
    def area(self) -> float:
        return sum(_twice_area(ring) for ring in self.rings) / 2

    @cached_property
    def centroid(self) -> Floats:
        centroid = _fan(self.edges) @ self.edges.sum(axis=1) / (6 * self.area)
        return np.where(np.abs(centroid) < 1e-9 * self.size, 0.0, centroid)

    @cached_property
    def second_moments(self) -> Floats:
        """The integral of p times p over the area, as (2, 2), with p from the centroid."""
        edges = self.edges - self.centroid
        points = np.concatenate([edges, edges.sum(axis=1, keepdims=True)], axis=1)
        return np.asarray(np.einsum("e,epi,epj->ij", _fan(edges), points, points) / 24)

    @cached_property
    def corners(self) -> Floats:
        """Those of its convex hull, one of which is farthest in any direction."""
        ring = self.rings[0]
        while True:
            bends = _fan(np.stack([np.roll(ring, 1, 0) - ring, np.roll(ring, -1, 0) - ring], 1))
            if bends.max() < 0:
                return ring
            ring = np.delete(ring, bends.argmax(), axis=0)

    @cached_property
    def upper_moment(self) -> float:
        """The first moment about the centroid of the concrete above it, and so of that below."""
        (x0, y0), (x1, y1) = (self.edges - self.centroid).transpose(1, 2, 0)
        slope = np.divide(x1 - x0, y1 - y0, out=np.zeros_like(x0), where=y0 != y1)
        low, high = np.maximum(y0, 0), np.maximum(y1, 0)
        return float(
            ((x0 - slope * y0) * (high**2 - low**2) / 2 + slope * (high**3 - low**3) / 3).sum()
        )

    def chords(self, level: float) -> Floats:
        """(chords, 2): where each stretch of concrete at a level begins and ends."""
        begins, ends = self.edges[(self.edges[..., 1] > level).sum(axis=1) == 1].swapaxes(0, 1)
        shares = (level - begins[:, 1]) / (ends[:, 1] - begins[:, 1])
        return np.sort(begins[:, 0] + shares * (ends[:, 0] - begins[:, 0])).reshape(-1, 2)

    def width_at(self, level: float) -> float:
        return float(np.diff(self.chords(level)).sum())

    def least_width(self, one: float, other: float) -> float:
        return min(self.widths(one, other))

    def widths(self, one: float, other: float) -> list[float]:
        """Of all the concrete at levels between two. The least and the greatest are among them."""
        low, high, aside = min(one, other), max(one, other), 1e-9 * self.size[1]
        levels = np.unique(self.edges[..., 1])
        tried = np.concatenate([[low, high], levels - aside, levels + aside])
        return [self.width_at(level) for level in tried[(tried >= low) & (tried <= high)]]

    def holds(self, point: Sequence[float] | Floats) -> bool:
        begins, ends = self.chords(point[1]).T
        return bool(((begins < point[0]) & (point[0] < ends)).any())

    def covers(self, points: Floats) -> Floats:
        """From each point to the nearest surface."""
        begins, ways = self.edges[:, 0], self.edges[:, 1] - self.edges[:, 0]
        apart = points[:, None] - begins
        shares = np.clip((apart * ways).sum(axis=2) / (ways**2).sum(axis=1), 0, 1)
        return np.asarray(np.linalg.norm(apart - shares[..., None] * ways, axis=2).min(axis=1))


def turned(points: Floats) -> Floats:
    return np.asarray(points[..., ::-1] * [-1, 1])


def circle(diameter: float, points: int = _CIRCLE_SIDES) -> Floats:
    """Evenly spaced, anticlockwise from the top."""
    angles = np.arange(points) * (2 * np.pi / points)
    return np.asarray(np.column_stack([-np.sin(angles), np.cos(angles)]).round(15) * diameter / 2)


def _fan(edges: Floats) -> Floats:
    """Twice the area of the triangle between the origin and each edge."""
    return np.asarray(edges[:, 0, 0] * edges[:, 1, 1] - edges[:, 1, 0] * edges[:, 0, 1])


def _twice_area(ring: Floats) -> float:
    return float(_fan(np.stack([ring, np.roll(ring, -1, axis=0)], axis=1)).sum())
