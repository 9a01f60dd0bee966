"""Section forces as the work that the stresses do when the part beyond a slice is moved.

The movement is given at the nodes, so that the elements can follow it whatever their shape. The
work is then that of the loads, as exactly as the solver's own equilibrium holds.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from postproc.array_types import Floats, Ints
from postproc.results.shapes import corner_slopes
from postproc.structure.continuum.slices import Slices, shares
from postproc.structure.continuum.strip import Strip
from postproc.structure.member import Force


def movements(force: Force, edges: Floats, places: Floats) -> tuple[Ints, Ints, Floats]:
    """Each slice and item that overlap, and how the item's (nodes, 3) `places` move for it.

    A moment is the mean of those at the slice's two ends.
    """
    pairs = shares(edges, places[..., 0].min(axis=1), places[..., 0].max(axis=1)).tocoo()
    x, y, z = np.moveaxis(places[pairs.col], 2, 0)
    near, far = edges[pairs.row, None], edges[pairs.row + 1, None]
    share, still = np.clip((x - near) / (far - near), 0, 1), np.zeros_like(x)
    lever = (np.maximum(x - near, 0) + np.maximum(x - far, 0)) / 2
    moves = {
        "axial": (share, still, still),
        "shear": (still, -share, still),
        "moment": (-share * y, lever, still),
        "torsion": (still, -share * z, share * y),
        "sideways_shear": (still, still, share),
        "sideways_moment": (share * z, still, -lever),
    }[force]
    return pairs.row, pairs.col, np.stack(moves, axis=2)


def rules(
    force: Force, strip: Strip, slices: Slices
) -> Iterator[tuple[int, int, sparse.csr_array]]:
    """For two of the member's axes, from that stress at each quadrature point to each slice."""
    pieces, cells, moves = movements(force, slices.edges, strip.corners)
    count, size = len(slices.natural), strip.dimension
    slopes = corner_slopes(slices.natural, size) @ moves[:, None, :, :size]
    strains = (slices.to_gradient[cells] @ slopes) * slices.sizes[cells, :, None, None]
    rows, columns = np.repeat(pieces, count), (cells[:, None] * count + np.arange(count)).ravel()
    rounding = 1e-11 * np.abs(strains).max()
    for i, j in zip(*np.triu_indices(size), strict=True):
        weights = (strains[..., i, j] + strains[..., j, i] * (i != j)).ravel()
        if (used := np.abs(weights) > rounding).any():
            terms = weights[used], (rows[used], columns[used])
            yield int(i), int(j), sparse.csr_array(terms, shape=slices.mean.shape)
