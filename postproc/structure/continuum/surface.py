"""Carries the strain at sampling points out to a member's two faces."""

from dataclasses import dataclass

import numpy as np

from postproc.array_types import Flags, Floats, Ints
from postproc.cores import compiled
from postproc.errors import CaseError
from postproc.language import tr
from postproc.structure.continuum.slices import shares
from postproc.structure.continuum.strip import ON_FACE, Strip
from postproc.structure.member import Face, FaceStrains, Sense

_SIGNS: dict[Face, int] = {"top": 1, "bottom": -1}


@dataclass(frozen=True)
class _Outermost:
    """A face's outermost sampling points, numbered through all points of all cells."""

    points: Ints
    inner: Ints  # for each, the next point inwards
    lever: Floats  # the distance to the face, over that between the two points
    stretches: Floats  # (points, 2): the part of the axis that each stands for


class Surface:
    """Each point stands for its part of its cell. Across the width, the worst one counts."""

    def __init__(self, strip: Strip, positions: Floats, uniform: Flags) -> None:
        """The strain of the `uniform` cells is that of their sides, and is carried no further."""
        self._strip = strip
        self._points_per_cell = positions.shape[1]
        self._faces = {
            face: outermost_points(strip, positions, sign) for face, sign in _SIGNS.items()
        }
        for face in self._faces.values():
            face.lever[uniform[face.points // self._points_per_cell]] = 0
        self.edges = _edges(strip, np.vstack([face.stretches for face in self._faces.values()]))
        self._covers = {}
        for name, face in self._faces.items():
            cover = shares(self.edges, *face.stretches.T)
            cover.data[cover.data < 1e-3] = 0
            cover.eliminate_zeros()
            if not np.diff(cover.indptr).all():
                raise CaseError(
                    strip.place,
                    "its elements do not reach its {face} face all along. Check the section's "
                    "thickness, and that the axis is at mid-thickness.",
                    face=tr("top") if name == "top" else tr("bottom"),
                )
            self._covers[name] = cover

    def strains(self, at_points: Floats, sense: Sense) -> FaceStrains:
        """From (points, steps)."""
        sign = -1.0 if sense == "compression" else 1.0
        lines = (
            self._worst(at_points, face, cover.indices, cover.indptr, sign)[None]
            for face, cover in self._covers.items()
        )
        return FaceStrains(self.edges, *lines)

    def most_compressed_cell(self, at_points: Floats, face: Face, segment: int) -> int:
        candidates = self._covers[face][[segment]].indices
        each = self._worst(at_points, face, candidates, np.arange(len(candidates) + 1), -1.0)
        worst = candidates[each[0, :, 0].argmin()]
        return int(self._strip.cells[self._faces[face].points[worst] // self._points_per_cell])

    def _worst(self, at_points: Floats, name: Face, own: Ints, starts: Ints, sign: float) -> Floats:
        face = self._faces[name]
        outer, inner, lever = face.points[own], face.inner[own], face.lever[own]
        return _at_face(at_points, outer, inner, lever, starts.astype(np.int64), sign)


@compiled
def _at_face(
    at_points: Floats, outer: Ints, inner: Ints, lever: Floats, starts: Ints, sign: float
) -> Floats:
    """The worst of each run of points, as (steps, runs, 2). `sign` is that of a worse strain."""
    steps = at_points.shape[1]
    found, worst = np.empty((steps, len(starts) - 1, 2)), np.empty(steps)
    for run in range(len(starts) - 1):
        worst[:] = -np.inf
        for k in range(starts[run], starts[run + 1]):
            near, deep = at_points[outer[k]], at_points[inner[k]]
            for step in range(steps):
                # The face is never taken as better off than the outermost point.
                further = np.maximum(sign * (near[step] - deep[step]) * lever[k], 0.0)
                worst[step] = np.maximum(worst[step], sign * near[step] + further)
        for step in range(steps):
            found[step, run, 0] = found[step, run, 1] = sign * worst[step]
    return found


def outermost_points(strip: Strip, positions: Floats, sign: int) -> _Outermost:
    half = strip.section.thickness / 2
    heights, corner_heights = sign * positions[..., 1], sign * strip.corners[..., 1]
    if strip.kind == "shell":
        on_face, level = np.ones(corner_heights.shape, bool), np.full(len(heights), half / 1000)
    else:
        on_face = corner_heights > half * (1 - 2 * ON_FACE)
        level = 0.2 * np.ptp(corner_heights, axis=1)
    # A cell that touches the face with one corner, or with one edge of a solid, is not on it.
    distinct = np.sort(np.where(on_face, strip.nodes, -1), axis=1)
    count = (np.diff(distinct, axis=1, prepend=-1) > 0).sum(axis=1)
    outer = (count >= strip.dimension)[:, None] & (heights > (heights.max(axis=1) - level)[:, None])
    points = np.flatnonzero(outer)
    inner = _next_inwards(strip, positions, heights, points, level)
    heights = heights.ravel()
    # A cell that flares into a haunch has a face of its own, further out.
    outermost = np.where(on_face, corner_heights, 0).sum(axis=1) / on_face.sum(axis=1).clip(1)
    faces = np.where(strip.in_haunch & (not strip.is_turned), outermost, half)
    to_face = np.maximum(faces[points // positions.shape[1]] - heights[points], 0)
    between = heights[points] - heights[inner]
    if ((between == 0) & (to_face > half * 2 * ON_FACE)).any():
        raise CaseError(
            strip.place,
            "its strain is sampled once through the thickness, which does not tell the strain at "
            "its faces. Export it at the Gauss points or the nodes, or use more layers.",
        )
    lever = np.divide(to_face, between, out=np.zeros(len(points)), where=between > 0)
    return _Outermost(points, inner, lever, _stretches(strip, positions, outer, on_face)[outer])


def _next_inwards(
    strip: Strip, positions: Floats, heights: Floats, points: Ints, level: Floats
) -> Ints:
    """The nearest deeper point, preferring one straight below; the point itself if none is."""
    count = positions.shape[1]
    pairs = strip.neighbours[points // count].tocoo()
    which = np.repeat(pairs.row, count)
    others = (pairs.col[:, None] * count + np.arange(count)).ravel()
    own, flat = points[which], positions.reshape(-1, 3)
    deeper = heights.ravel()[others] < heights.ravel()[own] - level[own // count]
    which, others, own = which[deeper], others[deeper], own[deeper]
    order = np.lexsort((np.linalg.norm((flat[others] - flat[own]) * [5, 1, 5], axis=1), which))
    found, first = np.unique(which[order], return_index=True)
    inner = points.copy()
    inner[found] = others[order][first]
    return inner


def _stretches(strip: Strip, positions: Floats, outer: Flags, on_face: Flags) -> Floats:
    """A cell's length on the face, shared among its outermost points half-way between them."""
    x, corner_x = positions[..., 0], strip.corners[..., 0]
    apart = np.where(outer[:, None], x[:, None] - x[..., None], 0.0)
    level = np.diff(strip.extents, axis=1)[..., None] / 10
    low = x + np.where(apart < -level, apart, -np.inf).max(axis=2) / 2
    high = x + np.where(apart > level, apart, np.inf).min(axis=2) / 2
    low = np.maximum(low, np.where(on_face, corner_x, np.inf).min(axis=1, keepdims=True))
    high = np.minimum(high, np.where(on_face, corner_x, -np.inf).max(axis=1, keepdims=True))
    return np.stack([low, high], axis=2)


def _edges(strip: Strip, stretches: Floats) -> Floats:
    begins, ends = strip.span
    size = float(np.median(np.diff(stretches, axis=1))) if len(stretches) else ends - begins
    cuts = np.unique(stretches[(stretches > begins + size / 20) & (stretches < ends - size / 20)])
    cuts = cuts[np.diff(cuts, prepend=-np.inf) > size / 100]
    most = int(4 * (ends - begins) / size) + 1
    # An irregular mesh has a cut for nearly every point.
    return np.linspace(begins, ends, most + 1) if len(cuts) > most else np.r_[begins, cuts, ends]
