"""In one layer of one-point elements both faces get the centre's strain, which shows no bending."""

from collections.abc import Iterator, Sequence

import numpy as np

from postproc.plugin import Block, CheckResult, Doubt, Examiner, Inquiry, Region, in_space, tr
from postproc_checks.evidence.cell_samples import CellSample, rounding

# The edges of a quadrilateral and of a brick, in sets that run the same way.
_EDGES = {
    2: np.array([[(0, 1), (3, 2)], [(0, 3), (1, 2)]]),
    3: np.array(
        [
            [(0, 1), (3, 2), (4, 5), (7, 6)],
            [(0, 3), (1, 2), (4, 7), (5, 6)],
            [(0, 4), (1, 5), (2, 6), (3, 7)],
        ]
    ),
}
_LEAST_SHOWN, _TELLING_STRAIN = 0.2, 1e-5  # two such layers show a half


class CopiedStrains(Examiner):
    """Compares how a cell's parallel edges differ in strain with how they differ in stretch."""

    glances = True

    def __init__(self, region: Region, inquiry: Inquiry) -> None:
        self.target, self._sums, structure = region.name, np.zeros(2), inquiry.structure
        if region.is_rest or not structure.catalog.on_points("strain"):
            return
        self._sample = sample = CellSample(region, inquiry)
        corners = structure.mesh.corners_of(sample.cells, sample.size)
        self._boxes, self._edges = np.diff(np.sort(corners)).all(axis=1), _EDGES[sample.size]
        points = in_space(structure.mesh.points[corners[self._boxes]].astype(np.float64))
        runs = np.diff(points[:, self._edges, : sample.size], axis=3)[..., 0, :]
        self._lengths = np.linalg.norm(runs, axis=3) * structure.length_unit
        needs = [*sample.needs("strain"), *sample.needs("displacement")]
        is_telling = sample.is_linear and sample.is_in_its_axes and self._lengths.size
        if (
            len(needs) == 2
            and is_telling
            and self._lengths.all()
            and inquiry.checks(region, "strain")
        ):
            self._ways = runs * structure.length_unit / self._lengths[..., None]
            self.record_needs = needs

    def observe(self, block: Block) -> None:
        if not block.glances:
            return
        of_strain, of_moves = self.record_needs
        tensors = self._sample.tensors(block, of_strain)[:, self._boxes][:, :, self._edges]
        moves = self._sample.vectors(block, of_moves)[:, self._boxes][:, :, self._edges]
        strain = np.einsum("cwei,scweij,cwej->scwe", self._ways, tensors.mean(axis=4), self._ways)
        stretch = (np.diff(moves, axis=4)[..., 0, :] * self._ways).sum(axis=4) / self._lengths
        room = 2 * (rounding(moves).max(axis=(4, 5)) / self._lengths).max(axis=3)
        bent = np.ptp(stretch, axis=3) - room
        telling = (bent > _TELLING_STRAIN) & np.isfinite(strain).all(axis=3)
        self._sums += np.ptp(strain, axis=3)[telling].sum(), bent[telling].sum()

    def doubts(self, rows: Sequence[CheckResult]) -> Iterator[Doubt]:
        shown, bent = self._sums
        if shown < _LEAST_SHOWN * bent:
            yield Doubt(
                "face_strain",
                tr(
                    "Its strains show {share:.0%} of the bending that its displacements give. One "
                    "layer of elements with one integration point, such as C3D8R, S4R or B31R, "
                    "has no strain at its faces. Use other elements, or more layers.",
                    share=shown / bent,
                ),
            )
