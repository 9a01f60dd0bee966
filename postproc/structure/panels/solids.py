"""A panel of solids. Each strip's forces are found as a member's are, and then all run at once."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from postproc.array_types import Floats, Ints
from postproc.case.section import Section
from postproc.doubt import Doubt
from postproc.errors import CaseError
from postproc.results.block import Block, Need
from postproc.structure.continuum.base import Recipe
from postproc.structure.continuum.samples import tensor_weights
from postproc.structure.continuum.slices import Slices
from postproc.structure.continuum.solids import SolidMember
from postproc.structure.continuum.strip import ON_FACE, Strip, find_strip
from postproc.structure.member import in_space
from postproc.structure.panels.grid import Grid, Tiles
from postproc.structure.panels.meshed import MeshedPanel
from postproc.structure.panels.panel import PanelQuantity, StripForce
from postproc.structure.panels.solid_faces import SolidFaces
from postproc.structure.panels.strip import PanelStrip
from postproc.structure.panels.sums import stacked, through

_LEAST_FILL = 0.95  # of the thickness


@dataclass(frozen=True, eq=False)
class _Band(SolidMember):
    """One strip, at its true width and in the panel's slices."""

    edges: Floats
    is_in_a_plate = True

    @cached_property
    def slices(self) -> Slices:
        return Slices(self.carrier, self.edges)

    def recipe(self, force: StripForce) -> Recipe:
        """To the force in each slice."""
        if force in ("axial", "shear", "moment", "sideways_shear"):
            return self._force_recipe(force)
        sideways = tensor_weights(self.axis.direction, self.axis.across, self._stress.components)
        twist = self.integrated(self._stress, sideways, self.slices.mean_times(1))
        return [(self._stress.need, twist * self.section.width * self.section.thickness)]

    def restored(self, forces: list[Floats]) -> tuple[Floats, Floats]:
        """V and M, from (slices, any number) of N, V, M and the twist that the stresses give."""
        axial, shear, moment, twist = forces
        if self._balance and self._has_layers:
            return self.balanced(self._balance, axial, shear, moment, 2 * twist)
        return shear, moment


@dataclass(frozen=True, eq=False)
class SolidPanel(MeshedPanel):
    kind = "solid"

    def require_fit(self) -> None:
        heights, half = self.local[..., 2], self.thickness / 2
        if min(heights.max(), -heights.min()) < half * _LEAST_FILL:
            raise CaseError(
                f"panels.{self.name}",
                "its elements reach from {low:,.0f} to {high:,.0f} mm off its plane, and do not "
                "fill a section {thickness:g} mm thick. Check the thickness, and that the corners "
                "are at mid-thickness.",
                low=heights.min(),
                high=heights.max(),
                thickness=self.thickness,
            )

    def remarks(self) -> list[str]:
        warnings = (one for one in self._found[1] if isinstance(one, str))
        return list(dict.fromkeys([*(r for b in self._all_bands for r in b.remarks()), *warnings]))

    def doubts(self) -> list[Doubt]:
        found = [one for one in self._found[1] if isinstance(one, Doubt)]
        found += (doubt for band in self._all_bands for doubt in band.doubts())
        return list({doubt.code: doubt for doubt in found}.values())

    def means(self, block: Block, way: int, force: StripForce) -> Floats:
        if force not in ("shear", "moment"):
            return super().means(block, way, force)
        both = block.recall((self, "restored", way), lambda: self._restored(block, way))
        return both[force == "moment"]

    def _restored(self, block: Block, way: int) -> tuple[Floats, Floats]:
        forces: list[StripForce] = ["axial", "shear", "moment", "twist"]
        given = [MeshedPanel.means(self, block, way, force) for force in forces]
        shear, moment = np.empty_like(given[1]), np.empty_like(given[2])
        for band, slices in self._alike[way]:
            shape = len(block.steps), *slices.shape
            columns = [one[:, slices].reshape(-1, shape[2]).T for one in given]
            shear[:, slices], moment[:, slices] = (
                one.T.reshape(shape) for one in band.restored(columns)
            )
        # From the mean of the moments at a slice's two ends to the mean over it.
        change = np.diff(self.straight(shear, way))[..., 0]
        return shear, moment - change * np.diff(self.strips[way].extents)[:, 0] / 12

    def _needs_of(self, quantity: PanelQuantity) -> list[Need]:
        return self._faces.needs if quantity == "strains" else self._force_needs

    def _force_recipe(self, force: StripForce, way: int) -> Recipe:
        strips, weights = self._strips[way]
        recipes = [band.recipe(force) for band in self._found[0][way]]
        in_slices = stacked([[self._widened(*term) for term in own] for own in recipes])
        # Where a slanting edge leaves a slice partly empty, its force is on less concrete.
        tiles = sparse.csr_array((weights > 0).T, dtype=np.float64)
        widths = (self.tiles.areas @ tiles) / np.diff(strips.extents)[:, 0]
        # A member's `across` is -y along x, and x along y.
        sign = {"twist": 1 - 2 * way, "sideways_shear": 2 * way - 1}.get(force, 1)
        return through(tiles @ sparse.diags_array(sign / widths), in_slices)

    def _strain_recipe(self, spots: Tiles) -> Recipe:
        assert isinstance(spots, Grid)
        return self._faces.recipe(spots)

    @cached_property
    def _strain_varies_in_cells(self) -> bool:
        return self.catalog.on_points("strain") or self.catalog.layout("strain")[0] > 1

    @cached_property
    def _points(self) -> Floats:
        return in_space(self.mesh.points.astype(np.float64)) * self.length_unit

    @cached_property
    def _faces(self) -> SolidFaces:
        # A strip's axes are along, towards the top, and across.
        corners, half = self.local[..., [0, 2, 1]], self.thickness * (0.5 + ON_FACE)
        in_haunch = np.abs(corners[..., 1]).max(axis=1) > half
        place, parts = f"panels.{self.name}", (self.cells, self.nodes, corners, in_haunch)
        whole = Strip(place, "solid", self.sections[0], (0.0, 0.0), *parts)
        is_linear = all(kind.isalpha() for kind in self.mesh.kinds_of(self.cells))
        return SolidFaces(whole, self.axes[0], self.catalog, is_linear)

    @cached_property
    def _force_needs(self) -> list[Need]:
        rows: dict[str, list[Ints]] = {}
        for need in (need for band in self._all_bands for need in band.needs("axial")):
            rows.setdefault(need.field, []).append(need.rows)
        return [Need(field, np.unique(np.concatenate(own))) for field, own in rows.items()]

    def _widened(self, need: Need, matrix: sparse.csr_array) -> tuple[Need, sparse.csr_array]:
        """With columns for the rows that the whole panel needs."""
        whole = next(one for one in self._force_needs if one.field == need.field)
        matrix, width = sparse.csr_array(matrix), matrix.shape[1] // len(need.rows)
        rows, within = np.divmod(matrix.indices, width)
        columns = whole.rows.searchsorted(need.rows)[rows] * width + within
        shape = matrix.shape[0], len(whole.rows) * width
        return whole, sparse.csr_array((matrix.data, columns, matrix.indptr), shape=shape)

    @property
    def _all_bands(self) -> Iterator[_Band]:
        return (band for own in self._found[0] for band in own)

    @cached_property
    def _alike(self) -> list[list[tuple[_Band, Ints]]]:
        """For each way: a strip, and the (strips, slices) of all that are sliced as it is."""
        found = []
        for strips, bands in zip(self.strips, self._found[0], strict=True):
            groups: dict[bytes, list[int]] = {}
            for number, band in enumerate(bands):
                key = np.append(np.diff(band.edges), band.section.width).round().tobytes()
                groups.setdefault(key, []).append(number)
            firsts = ((bands[own[0]], strips.first[own, None]) for own in groups.values())
            found.append([(band, at + np.arange(len(band.edges) - 1)) for band, at in firsts])
        return found

    @cached_property
    def _found(self) -> tuple[list[list[_Band]], list[str | Doubt]]:
        assert self.outline is not None
        rows, nodes = self.mesh.corners_of_dimension(3)
        centres = self.outline.local(self._points[nodes].mean(axis=1))
        near = (np.abs(centres[:, 2]) < 4 * self.thickness) & (
            self.outline.inside_by(centres) > 0
        ).all(1)
        among = rows[near], nodes[near]
        remarks: list[str | Doubt] = []
        bands: list[list[_Band]] = [[], []]
        for way, strips in enumerate(self.strips):
            for number, width in enumerate(strips.widths.tolist()):
                like = PanelStrip.of(self, way, number)
                axis = like.axis
                section, edges = _as_wide_as(like, width), strips.edges_of(number)
                strip, own = find_strip(
                    self.mesh,
                    self._points,
                    axis,
                    section,
                    like.clear_span,
                    "solid",
                    self.named,
                    self.name,
                    among,
                )
                remarks += own
                bands[way].append(
                    _Band(
                        name=self.name,
                        section=section,
                        axis=axis,
                        faces=like.faces,
                        may_corrode=self.may_corrode,
                        biaxial=False,
                        cells=strip.cells,
                        extents=strip.extents,
                        catalog=self.catalog,
                        mesh=self.mesh,
                        points=self._points,
                        found=strip,
                        edges=edges,
                    )
                )
        return bands, remarks


def _as_wide_as(strip: PanelStrip, width: float) -> Section:
    section = strip.section
    bars = {
        face: bars.model_copy(update={"area": bars.area * width / section.width})
        for face, bars in (("top", section.top), ("bottom", section.bottom))
    }
    return section.model_copy(update={"width": width, **bars})
