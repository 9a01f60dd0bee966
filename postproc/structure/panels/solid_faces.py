"""Carries the strain of a panel's solids out to its two faces."""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from postproc.array_types import Floats
from postproc.case.catalog import Catalog
from postproc.results.block import Need
from postproc.structure.continuum.base import Recipe
from postproc.structure.continuum.samples import Samples, sampled_rows, tensor_weights
from postproc.structure.continuum.stretch import face_sides
from postproc.structure.continuum.strip import Strip
from postproc.structure.continuum.surface import outermost_points
from postproc.structure.panels.grid import Grid, normalised
from postproc.structure.panels.sums import stacked

_COMPONENTS = (0, 0), (1, 1), (0, 1)
_MOST_TIES = 16  # four nodes, each in four cells


class SolidFaces:
    """The readings are at the face, at the outermost points, and perhaps from the displacements."""

    def __init__(self, whole: Strip, axes: Floats, catalog: Catalog, is_linear: bool) -> None:
        self._whole, self._axes, self._catalog = whole, axes, catalog
        self.needs = [sampled_rows(whole, catalog, "strain")]
        self._sides = []
        if is_linear and catalog.on_points("strain") and catalog.is_usable("displacement"):
            heights = whole.corners[..., 1] / (whole.section.thickness / 2)
            self._sides = [face_sides(whole, sign * heights) for sign in (1, -1)]
            nodes = np.unique(np.vstack([side.nodes for side in self._sides]))
            self.needs.append(Need("displacement", nodes))

    def recipe(self, spots: Grid) -> Recipe:
        samples, shear = self._samples, self._catalog.to_tensor_shear("strain")
        positions = samples.positions
        components = [
            samples.projected(
                tensor_weights(self._axes[i], self._axes[j], samples.components, shear)
            )
            for i, j in _COMPONENTS
        ]
        every, at_faces, outermost = sparse.eye_array(positions[..., 0].size, format="csr"), [], []
        for sign in (1, -1):
            face = outermost_points(self._whole, positions, sign)
            nearest = _nearest(spots, positions.reshape(-1, 3)[face.points, ::2])
            outer, inner = every[face.points], every[face.inner]
            outermost.append(nearest @ outer)
            at_faces.append(nearest @ (outer + sparse.diags_array(face.lever) @ (outer - inner)))
        rows = [[(samples.need, one @ part)] for one in at_faces + outermost for part in components]
        return stacked(rows + self._from_displacements(spots))

    def _from_displacements(self, spots: Grid) -> list[Recipe]:
        rows, need = [], self.needs[-1]
        for side in self._sides:
            nearest, count = _nearest(spots, side.middles), len(side.nodes)
            columns = need.rows.searchsorted(side.nodes)[..., None] * 3 + np.arange(3)
            places = np.repeat(np.arange(count), columns[0].size), columns.ravel()
            for i, j in _COMPONENTS:
                both = (side.slopes[:, a, :, None] * self._axes[b] for a, b in ((i, j), (j, i)))
                terms = np.ravel(sum(both)) / 2, places
                matrix = sparse.csr_array(terms, shape=(count, 3 * len(need.rows)))
                rows.append([(need, nearest @ matrix)])
        return rows

    @cached_property
    def _samples(self) -> Samples:
        return Samples.of(self._whole, self._catalog, "strain")


def _nearest(spots: Grid, places: Floats) -> sparse.csr_array:
    """(spots, places): the mean of those nearest to each spot's centre."""
    x, y = np.meshgrid(*((lines[1:] + lines[:-1]) / 2 for lines in spots.lines))
    own, count = np.flatnonzero(spots.areas), min(_MOST_TIES, len(places))
    centres = np.column_stack([x.ravel(), y.ravel()])[own]
    distances, found = KDTree(places).query(centres, range(1, count + 1))
    rows, ranks = np.nonzero(distances < 1.02 * distances[:, :1] + 1)
    terms = np.ones(len(rows)), (own[rows], found[rows, ranks])
    return normalised(sparse.csr_array(terms, shape=(len(spots.areas), len(places))))
