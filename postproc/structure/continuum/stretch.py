"""A face's strain from the displacements of its nodes.

Strain that is averaged at nodes is too low at a face: a hinge is smeared over its neighbours, and
an element with one integration point lends its centre's value to its corners.
"""

from typing import NamedTuple

import numpy as np

from postproc.array_types import Floats, Ints
from postproc.results.block import Block, Need
from postproc.structure.continuum.slices import shares
from postproc.structure.continuum.strip import ON_FACE, Strip
from postproc.structure.member import Axis, FaceStrains, Sense, in_space

_FLAT = 1e-6  # what is left of a spread of corners that lie on a line, as a share


class Sides(NamedTuple):
    """Of the cells that have one on a face."""

    nodes: Ints
    slopes: Floats  # (cells, 2, nodes): the weights of the derivatives along and across
    extents: Floats
    middles: Floats  # along and across


class Stretch:
    def __init__(self, strip: Strip, axis: Axis) -> None:
        self._axis, half = axis, strip.section.thickness / 2
        self._faces = [face_sides(strip, sign * strip.corners[..., 1] / half) for sign in (1, -1)]
        self.need = Need("displacement", np.unique(np.vstack([f[0] for f in self._faces])))

    def beside(self, block: Block, recorded: FaceStrains, sense: Sense) -> FaceStrains:
        """As a second line on each face."""
        pick = np.minimum if sense == "compression" else np.maximum
        lines, faces = [], (recorded.top, recorded.bottom)
        strains = self._strains(in_space(block.values(self.need)), recorded)
        for (_, _, extents, _), own, strain in zip(self._faces, faces, strains, strict=True):
            pairs = shares(recorded.edges, *extents.T).tocoo()
            segments, sides = pairs.row[pairs.data > 1e-3], pairs.col[pairs.data > 1e-3]
            line = own.copy()
            if len(segments):
                covered, starts = np.unique(segments, return_index=True)
                worst = pick.reduceat(strain[:, sides], starts, axis=1)
                line[0][:, covered] = worst[..., None]
            lines.append(np.concatenate([own, line]))
        return FaceStrains(recorded.edges, *lines)

    def _strains(self, moves: Floats, recorded: FaceStrains) -> list[Floats]:
        """For each face, as (steps, sides).

        Rotation shortens a face's projection only in an analysis of large displacements. Averaging
        keeps the mean strain of the two faces, so that tells which kind it was.
        """
        nodes, slopes, extents, _ = (np.concatenate(own) for own in zip(*self._faces, strict=True))
        at_corners = moves[:, self.need.rows.searchsorted(nodes)]
        gradient = np.einsum("ck,scki->sci", slopes[:, 0], at_corners)
        small, turning = gradient @ self._axis.direction, (gradient**2).sum(axis=2) / 2
        lengths, segments = np.diff(extents)[:, 0], np.diff(recorded.edges)
        mean = (recorded.top + recorded.bottom)[0].mean(axis=2) @ segments / (2 * segments.sum())
        is_large = (small + turning / 2) @ lengths < mean * lengths.sum()
        return np.split(small + turning * is_large[:, None], [len(self._faces[0].nodes)], axis=1)


def face_sides(strip: Strip, heights: Floats) -> Sides:
    on_face = np.abs(heights - 1) < 2 * ON_FACE
    on_face &= ~np.tril(strip.nodes[:, :, None] == strip.nodes[:, None], -1).any(axis=2)
    cells = on_face.sum(axis=1) >= strip.dimension
    on_face, corners = on_face[cells], strip.corners[cells][..., ::2]
    middles = corners.mean(axis=1, where=on_face[..., None], keepdims=True)
    slopes = np.linalg.pinv((corners - middles) * on_face[..., None], rcond=_FLAT)
    x = np.where(on_face, corners[..., 0], middles[..., 0])
    first = np.take_along_axis(strip.nodes[cells], on_face.argmax(axis=1)[:, None], axis=1)
    nodes = np.where(on_face, strip.nodes[cells], first)
    return Sides(nodes, slopes, np.column_stack([x.min(axis=1), x.max(axis=1)]), middles[:, 0])
