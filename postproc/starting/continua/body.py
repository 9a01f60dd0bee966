"""The concrete as a solid body: its cells, and the flat parts of its surface."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from postproc.array_types import Flags, Floats, Ints
from postproc.structure.panels.outline import axes_of, unit

Shape = Any  # a shapely geometry

_SIDES = [[0, 1, 2, 3], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]]
PARALLEL = np.cos(np.radians(0.5))
_ROUNDING = 0.02  # of a usual cell's least size
_MOST_DIRECTIONS = 60  # a surface that has more is curved
_NEAR_CELLS = 24


@dataclass(frozen=True, eq=False)
class Flat:
    """The parts of the surface that lie in one plane, and look the same way."""

    level: float  # along the normal of its family
    shape: Shape


@dataclass(frozen=True, eq=False)
class Family:
    """Parallel flats. The last of its axes is their normal."""

    axes: Floats
    backs: list[Flat]
    fronts: list[Flat]


class Body:
    def __init__(self, points: Floats, nodes: Ints) -> None:
        """Plane cells, which have four corners, are given a depth in z."""
        if nodes.shape[1] == 4:
            depth = np.median(np.ptp(points[nodes], axis=1).max(axis=1))
            nodes = np.hstack([nodes, nodes + len(points)])
            points = np.vstack([points, points + np.array([0, 0, depth])])
        self.points, self.nodes = points, nodes
        corners = points[nodes[:, _SIDES]]
        self.centres, self._middles = points[nodes].mean(axis=1), corners.mean(axis=2)
        areas = np.cross(corners[:, :, 2] - corners[:, :, 0], corners[:, :, 3] - corners[:, :, 1])
        heights = (areas * (self._middles - self.centres[:, None])).sum(axis=2)
        self.volumes = np.abs(heights).sum(axis=1) / 6
        self._normals = unit(areas) * np.sign(heights)[..., None]
        areas = np.linalg.norm(areas, axis=2) / 2
        self.rounding = _ROUNDING * float(np.median(self.volumes / areas.max(axis=1).clip(1e-300)))
        outer = _unshared(nodes[:, _SIDES].reshape(-1, 4)) & (areas.ravel() > self.rounding**2)
        # Of the cells' sides that make its surface.
        self.side_nodes = nodes[:, _SIDES].reshape(-1, 4)[outer]
        self.side_normals = self._normals.reshape(-1, 3)[outer]
        self._side_areas = areas.ravel()[outer]

    def holds(self, places: Floats) -> Flags:
        near = self._tree.query(places, np.arange(min(_NEAR_CELLS, len(self.centres))) + 1)[1]
        beyond = ((places[:, None, None] - self._middles[near]) * self._normals[near]).sum(axis=3)
        return np.asarray((beyond.max(axis=2) < self.rounding).any(axis=1))

    def joins(self, *places: Floats) -> bool:
        """Whether the path through these lies within it."""
        return bool(self.holds(np.linspace(places[:-1], places[1:], 7).reshape(-1, 3)).all())

    @cached_property
    def directions(self) -> list[Floats]:
        """Those that its surface looks in, the largest side's first."""
        left, found = np.argsort(-self._side_areas), list[Floats]()
        while len(left) and len(found) < _MOST_DIRECTIONS:
            cosines = self.side_normals[left] @ self.side_normals[left[0]]
            own = np.abs(cosines) > PARALLEL
            weights = np.sign(cosines[own]) * self._side_areas[left[own]]
            found.append(unit(weights @ self.side_normals[left[own]]))
            left = left[~own]
        return found

    def is_extruded(self, way: Floats) -> bool:
        """Whether it has the same section all along this direction."""
        cosines, levels = np.abs(self.side_normals @ way), self.points[self.side_nodes] @ way
        at_an_end = np.minimum(levels - levels.min(), levels.max() - levels) < self.rounding
        return bool((at_an_end.all(axis=1) | (cosines < np.sqrt(1 - PARALLEL**2))).all())

    def families(self, across: Floats | None) -> Iterator[Family]:
        """In a slice, `across` is the second axis of each, and its two cut faces are left out."""
        for normal in self.directions:
            if across is not None and abs(normal @ across) > 0.5:
                continue
            along = np.eye(3)[np.abs(normal).argmin()]
            axes = axes_of(along if across is None else np.cross(across, normal), normal)
            cosines = self.side_normals @ normal
            yield Family(axes, *(self._flats(axes, sign * cosines > PARALLEL) for sign in (-1, 1)))

    def _flats(self, axes: Floats, sides: Flags) -> list[Flat]:
        local = self.points[self.side_nodes[sides]] @ axes.T
        local = local[np.ptp(local[..., 2], axis=1) < self.rounding]
        local = local[np.argsort(local[..., 2].mean(axis=1))]
        steps = np.flatnonzero(np.diff(local[..., 2].mean(axis=1)) > self.rounding) + 1
        return [
            Flat(float(own[..., 2].mean()), shapely.union_all(_polygons(own[..., :2])))
            for own in np.split(local, steps)
            if len(own) and np.ptp(own[..., 2]) < 2 * self.rounding
        ]

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.centres)


def _polygons(corners: Floats) -> Shape:
    return shapely.convex_hull(shapely.multipoints(corners))


def _unshared(sides: Ints) -> Flags:
    nodes = np.sort(sides, axis=1)
    nodes[:, 1:][np.diff(nodes, axis=1) == 0] = -1  # a triangle may repeat any of its corners
    _, which, uses = np.unique(np.sort(nodes), axis=0, return_inverse=True, return_counts=True)
    return np.asarray(uses[which.ravel()] == 1)
