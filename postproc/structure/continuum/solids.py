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
        sideways: tuple[Force, ...] = () if self.biaxial else ("sideways_shear", "sideways_moment")
        crosswise: tuple[Force, ...] = ("crosswise_shear", "crosswise_moment")
        return "torsion", *sideways, *(crosswise if self.is_in_a_plate else ())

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
        along, up, across = self.axis.direction, self.axis.towards_top, self.axis.across
        slices, area = self.slices, self.section.width * self.section.thickness

        def summed(cut: Floats, way: Floats, rule: sparse.csr_array) -> sparse.csr_array:
            weights = area * tensor_weights(cut, way, samples.components)
            return self.integrated(samples, weights, rule)

        if force == "moment":
            # With the second term this is the mean of the moments at a slice's two ends. It holds
            # the share that four-node elements carry by spurious shear: 30 % in one square.
            matrix = summed(along, -along, slices.mean_times(1))
            matrix += summed(along, -up, slices.mean_times_offset())
        elif force == "torsion":
            matrix = summed(along, across, slices.mean_times(1))
            matrix += summed(along, -up, slices.mean_times(2))
        elif force == "sideways_moment":
            matrix = summed(along, along, slices.mean_times(2))
        elif force == "crosswise_moment":
            matrix = summed(across, -across, slices.mean_times(1))
        else:
            cut = across if force == "crosswise_shear" else along
            way = {"axial": along, "sideways_shear": across}.get(force, -up)
            matrix = summed(cut, way, slices.mean)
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
        if not len(rows) or force.startswith("crosswise"):
            return []
        edges, run = self.slices.edges, ends[:, 1] - ends[:, 0]
        parts = shares(edges, ends[..., 0].min(axis=1), ends[..., 0].max(axis=1)).tocoo()
        bar, piece = parts.col, parts.row
        low = np.maximum(ends[bar, :, 0].min(axis=1), edges[piece])
        length = parts.data * np.abs(run[bar, 0])
        slopes = run[bar] / run[bar, :1]
        _, height, side = (ends[bar, 0] + (low + length / 2 - ends[bar, 0, 0])[:, None] * slopes).T
        along = np.abs(run[bar, 0]) / np.linalg.norm(run[bar], axis=1)
        factor = {
            "axial": slopes[:, 0],
            "shear": -slopes[:, 1],
            "moment": -height,
            "torsion": height * slopes[:, 2] - side * slopes[:, 1],
            "sideways_shear": slopes[:, 2],
            "sideways_moment": side,
        }[force]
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
        goes_on = np.where(across > 0, *self._goes_on)
        return np.where((np.abs(across) > half - rounding) & goes_on, 0.5, 1.0)

    @cached_property
    def _goes_on(self) -> tuple[bool, bool]:
        """Whether solids lie beyond each of its sides."""
        _, nodes = self.mesh.corners_of_dimension(3)
        centres = self.axis.local(self.points)[nodes].mean(axis=1)
        (begins, finishes), half = self.clear_span, self.section.width / 2
        level = (np.abs(centres[:, 1]) < self.section.thickness / 2) & (centres[:, 0] > begins)
        beyond = centres[level & (centres[:, 0] < finishes), 2]
        return bool((beyond > half).any()), bool((beyond < -half).any())

    @cached_property
    def is_in_a_plate(self) -> bool:
        _, nodes = self.mesh.corners_of_dimension(3)
        touching = nodes[np.isin(nodes, self.strip.nodes).any(axis=1)]
        along, up, across = self.axis.local(self.points[touching].mean(axis=1)).T
        (begins, finishes), section = self.clear_span, self.section
        level = (np.abs(up) < section.thickness / 2) & (along > begins) & (along < finishes)
        return bool((np.abs(across[level]) > section.width / 2).any())


@dataclass(frozen=True, eq=False)
class PlaneMember(SolidMember):
    kind = "plane"

    @property
    def other_forces(self) -> tuple[Force, ...]:
        return ()
