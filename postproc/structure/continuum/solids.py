"""A member made of plane or solid elements, with the bars embedded in them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from postproc.array_types import Floats, Ints
from postproc.errors import CaseError
from postproc.results.block import Block, Need
from postproc.structure.continuum.base import ContinuumMember, Recipe
from postproc.structure.continuum.samples import Samples, sampled_rows, tensor_weights
from postproc.structure.continuum.slices import shares
from postproc.structure.continuum.strip import ON_FACE
from postproc.structure.member import Force, Quantity


@dataclass(frozen=True, eq=False)
class SolidMember(ContinuumMember):
    kind = "solid"

    @property
    def other_forces(self) -> tuple[Force, ...]:
        return ("torsion",) if self.biaxial else ("torsion", "sideways_shear")

    def _needs_of(self, quantity: Quantity) -> list[Need]:
        if quantity == "strains":
            return [sampled_rows(self.strip, self.catalog, "strain")]
        bars, _ = self._bars
        stress = sampled_rows(self.strip, self.catalog, "stress")
        return [stress, Need("axial_force", bars)] if len(bars) else [stress]

    def _force_recipe(self, force: Force) -> Recipe:
        samples = Samples.of(self.strip, self.catalog, "stress")
        if force == "moment" and np.ptp(samples.positions[..., 1]) < self.section.thickness / 10:
            raise CaseError(
                self.strip.place,
                "its stress is sampled once through the thickness, which does not tell its "
                "moment. Export it at the Gauss points or the nodes, or use more layers.",
            )
        along, slices = self.axis.direction, self.slices
        area = self.section.width * self.section.thickness
        normal = area * tensor_weights(along, along, samples.components)
        shear = -area * tensor_weights(along, self.axis.towards_top, samples.components)
        sideways = area * tensor_weights(along, self.axis.across, samples.components)
        if force == "sideways_shear":
            return [(samples.need, self.integrated(samples, sideways, slices.mean))]
        if force == "torsion":
            up, aside = (slices.mean @ sparse.diags_array(x) for x in slices.positions.T[1:])
            twist = self.integrated(samples, sideways, up) + self.integrated(samples, shear, aside)
            return [(samples.need, twist)]
        if force == "moment":
            # With the second term this is the mean of the moments at a slice's two ends. It holds
            # the share that four-node elements carry by spurious shear: 30 % in one square.
            by_height = slices.mean @ sparse.diags_array(slices.positions[:, 1])
            matrix = self.integrated(samples, -normal, by_height)
            matrix += self.integrated(samples, shear, slices.mean_times_offset())
        else:
            matrix = self.integrated(samples, normal if force == "axial" else shear, slices.mean)
        return [(samples.need, matrix), *self._bar_recipe(force)]

    def _means(self, block: Block, force: Force) -> Floats:
        means = super()._means(block, force)
        if force != "moment":
            return means
        # From the mean of the two ends to the mean over the slice.
        change = np.diff(self.diagram(block, "shear").values)[..., 0]
        return np.asarray(means - (change * np.diff(self.slices.edges) / 12).T)

    def _strain_recipe(self) -> tuple[Floats, Recipe]:
        samples = Samples.of(self.strip, self.catalog, "strain")
        along, shear = self.axis.direction, self.catalog.to_tensor_shear("strain")
        weights = tensor_weights(along, along, samples.components, shear)
        return samples.positions, [(samples.need, samples.projected(weights))]

    @cached_property
    def _bars(self) -> tuple[Ints, Floats]:
        """Line elements within the concrete that have a length along it, and their ends."""
        rows, nodes = self.mesh.cells_of_kind("line", 2)
        ends = self.axis.local(self.points[nodes])
        middle, (begins, finishes) = ends.mean(axis=1), self.slices.edges[[0, -1]]
        rounding = self.section.thickness / 1000
        low, high = ends[..., 0].min(axis=1), ends[..., 0].max(axis=1)
        inside = np.minimum(high, finishes) - np.maximum(low, begins) > rounding
        inside &= np.abs(middle[:, 1]) < self.section.thickness * (1 - ON_FACE) / 2
        if self.strip.kind == "solid":
            inside &= np.abs(middle[:, 2]) < self.section.width / 2 + rounding
        return rows[inside], ends[inside]

    def _bar_recipe(self, force: Force) -> Recipe:
        rows, ends = self._bars
        if not len(rows):
            return []
        edges, run = self.slices.edges, ends[:, 1] - ends[:, 0]
        parts = shares(edges, ends[..., 0].min(axis=1), ends[..., 0].max(axis=1)).tocoo()
        bar, piece = parts.col, parts.row
        low = np.maximum(ends[bar, :, 0].min(axis=1), edges[piece])
        length = parts.data * np.abs(run[bar, 0])
        height = ends[bar, 0, 1] + (low + length / 2 - ends[bar, 0, 0]) * run[bar, 1] / run[bar, 0]
        along = np.abs(run[bar, 0]) / np.linalg.norm(run[bar], axis=1)
        factor = {"axial": 1.0, "shear": -run[bar, 1] / run[bar, 0], "moment": -height}[force]
        weights = factor * along * length / np.diff(edges)[piece] * self._share_of_width(ends)[bar]
        count, _ = self.catalog.layout("axial_force")
        to_slices = sparse.csr_array((weights, (piece, bar)), shape=parts.shape)
        mean_force = sparse.kron(sparse.eye_array(len(rows)), np.full((1, count), 1 / count))
        return [(Need("axial_force", rows), (to_slices @ mean_force).tocsr())]

    def _share_of_width(self, ends: Floats) -> Floats:
        """A bar on the side of a strip cut from a wider solid is half the next strip's."""
        if self.strip.kind != "solid":
            return np.ones(len(ends))
        half, rounding = self.section.width / 2, self.section.thickness / 1000
        across = ends[..., 2].mean(axis=1)
        _, nodes = self.mesh.corners_of_dimension(3)
        centres = self.axis.local(self.points)[nodes].mean(axis=1)
        begins, finishes = self.clear_span
        level = (np.abs(centres[:, 1]) < self.section.thickness / 2) & (centres[:, 0] > begins)
        beyond = centres[level & (centres[:, 0] < finishes), 2]
        goes_on = np.where(across > 0, (beyond > half).any(), (beyond < -half).any())
        return np.where((np.abs(across) > half - rounding) & goes_on, 0.5, 1.0)


@dataclass(frozen=True, eq=False)
class PlaneMember(SolidMember):
    kind = "plane"

    @property
    def other_forces(self) -> tuple[Force, ...]:
        return ()
