"""The line elements in a member's concrete, and their share of its section forces."""

from functools import cached_property

import numpy as np
from scipy import sparse

from postproc.array_types import Flags, Floats, Ints
from postproc.case.catalog import Catalog
from postproc.results.block import Need
from postproc.results.mesh import Mesh
from postproc.structure.continuum.samples import tensor_weights
from postproc.structure.continuum.slices import shares
from postproc.structure.continuum.strip import ON_FACE, Strip
from postproc.structure.continuum.virtual_work import movements
from postproc.structure.member import Axis, Force

_LENGTHWISE, _CROSSWISE = 0.98, 0.2  # cosines to the member's axis
_OF_A_FACE = 0.125  # a bar's distance from the axis at least, as a share of the thickness


class Bars:
    def __init__(
        self, mesh: Mesh, points: Floats, catalog: Catalog, axis: Axis, strip: Strip, edges: Floats
    ) -> None:
        self._mesh, self._points, self._catalog = mesh, points, catalog
        self._axis, self._strip, self._edges = axis, strip, edges
        rows, self._all_nodes = mesh.cells_of_kind("line", 2)
        ends = axis.local(points[self._all_nodes])
        own = self._are_within(ends)
        self.rows, self._nodes, self._ends = rows[own], self._all_nodes[own], ends[own]
        self._ways = _unit(self._ends[:, 1] - self._ends[:, 0])

    @cached_property
    def by_stress(self) -> bool:
        """Whether they have a stress and no force, so that the section must tell their area."""
        catalog = self._catalog
        if not len(self.rows) or not catalog.is_usable("stress"):
            return False
        if catalog.defined("axial_force", self.rows).any():
            return False
        return catalog.on_points("stress") or bool(
            (np.abs(catalog.glimpse("stress")[:, self.rows]) > 0).any()
        )

    @property
    def need(self) -> Need:
        if not self.by_stress:
            return Need("axial_force", self.rows)
        on_points = self._catalog.on_points("stress")
        return Need("stress", np.unique(self._nodes) if on_points else self.rows)

    @property
    def without_area(self) -> Ints:
        """Inclined bars carry shear, and the section does not tell their size."""
        along = np.abs(self._ways[:, 0])
        inclined = (along > _CROSSWISE) & (np.abs(self._ways[:, 1]) > _CROSSWISE)
        return self.rows[inclined] if inclined.any() and self.by_stress else self.rows[:0]

    def matrix(self, force: Force) -> sparse.csr_array:
        """From the values of `need` to the force in each slice."""
        pieces, bars, moves = movements(force, self._edges, self._ends)
        weights = ((moves[:, 1] - moves[:, 0]) * self._ways[bars]).sum(axis=1)
        shape = len(self._edges) - 1, len(self.rows)
        if not self.by_stress:
            count, _ = self._catalog.layout("axial_force")
            values = sparse.kron(sparse.eye_array(shape[1]), np.full((1, count), 1 / count))
            weights *= self._share_of_width[bars]
        else:
            values, weights = self._stresses(), weights * self._areas()
        return (sparse.csr_array((weights, (pieces, bars)), shape=shape) @ values).tocsr()

    def _areas(self) -> Floats:
        """In each slice, the bars that run along a face share that face's area."""
        x, section = self._ends[..., 0], self._strip.section
        pairs = shares(self._edges, x.min(axis=1), x.max(axis=1)).tocoo()
        pieces, bars = pairs.row, pairs.col
        share = self._share_of_width[bars] * (np.abs(self._ways[bars, 0]) > _LENGTHWISE)
        counts = share * pairs.data * np.ptp(x, axis=1)[bars] / np.diff(self._edges)[pieces]
        heights, areas = self._ends[bars, :, 1].mean(axis=1), np.zeros(len(bars))
        for sign, typed in ((1, section.top), (-1, section.bottom)):
            own = sign * heights > _OF_A_FACE * section.thickness
            total = np.bincount(pieces, counts * own)[pieces]
            areas += typed.area * share * own / np.maximum(total, 0.5)
        return areas

    def _stresses(self) -> sparse.csr_array:
        """From the values of `need` to each bar's stress."""
        count, components = self._catalog.layout("stress")
        if not self._catalog.on_points("stress"):
            # The trace is the same in the bar's own axes as in the global ones.
            trace = tensor_weights(np.eye(3), np.eye(3), components).sum(axis=0)
            return sparse.kron(sparse.eye_array(len(self.rows)), np.tile(trace, (1, count)) / count)
        # A node holds the mean of the bars that meet there, and those across add nothing along.
        lines = self._points[self._all_nodes]
        ways = _unit(lines[:, 1] - lines[:, 0])
        spread = np.zeros((len(self._points), 3, 3))
        np.add.at(spread, self._all_nodes, (ways[:, :, None] * ways[:, None])[:, None])
        own = _unit(np.diff(self._points[self._nodes], axis=1))[:, 0]
        at_ends = spread[self._nodes]
        dilution = np.einsum("bi,beij,bj->be", own, at_ends, own) / np.einsum("beii->be", at_ends)
        weights = tensor_weights(own, own, components)[:, None] / (2 * dilution[..., None])
        places = np.searchsorted(rows := self.need.rows, self._nodes)
        columns = (places[..., None] * components + np.arange(components)).ravel()
        bars = np.repeat(np.arange(len(own)), 2 * components)
        shape = len(own), len(rows) * components
        return sparse.csr_array((weights.ravel(), (bars, columns)), shape=shape)

    def _are_within(self, ends: Floats) -> Flags:
        """Those that have a length along the member. On a face, they must share its nodes."""
        strip, (begins, finishes) = self._strip, self._edges[[0, -1]]
        middle, half = ends.mean(axis=1), strip.section.thickness / 2
        rounding = half / 500
        low, high = ends[..., 0].min(axis=1), ends[..., 0].max(axis=1)
        beside = np.minimum(high, finishes) - np.maximum(low, begins) > rounding
        if strip.kind == "solid":
            beside &= np.abs(middle[:, 2]) < strip.section.width / 2 + rounding
        inside = np.abs(middle[:, 1]) < half * (1 - ON_FACE)
        inside |= np.isin(self._all_nodes, strip.nodes).all(axis=1)
        haunch = strip.corners[strip.in_haunch][..., :2]
        rest = np.flatnonzero(beside & ~inside)
        places = middle[rest, None, :2]
        within = (places >= haunch.min(axis=1)) & (places <= haunch.max(axis=1))
        inside[rest] = within.all(axis=2).any(axis=1)
        return np.asarray(beside & inside)

    @cached_property
    def _share_of_width(self) -> Floats:
        """A bar on the side of a strip cut from a wider solid is half the next strip's."""
        strip, across = self._strip, self._ends[..., 2].mean(axis=1)
        if strip.kind != "solid":
            return np.ones(len(across))
        _, nodes = self._mesh.corners_of_dimension(3)
        x, y, z = self._axis.local(self._points)[nodes].mean(axis=1).T
        half, thickness = strip.section.width / 2, strip.section.thickness
        beyond = z[(np.abs(y) < thickness / 2) & (x > strip.span[0]) & (x < strip.span[1])]
        goes_on = np.where(across > 0, (beyond > half).any(), (beyond < -half).any())
        return np.where((np.abs(across) > half - thickness / 1000) & goes_on, 0.5, 1.0)


def _unit(vectors: Floats) -> Floats:
    sizes = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return np.asarray(vectors / np.where(sizes > 0, sizes, 1))
