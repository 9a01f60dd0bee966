"""Finds from the values how a tensor is stored, where no name says and writers differ."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from postproc.array_types import Floats, Ints
from postproc.errors import InputError
from postproc.results.base import Results
from postproc.results.block import FILL_VALUE
from postproc.results.components import PLANE_MATRIX

PADDED_MATRIX = (*PLANE_MATRIX, "", "", "", "", "")  # as dolfinx writes a plane tensor

_MOST_ROWS, _MOST_STEPS = 300, 7
# Of 1 - cos between a tensor and the displacements' gradient: the most for the right order, and
# the least for the wrong one, both in itself and as a multiple of the right one's.
_FITS, _MISFITS, _TIMES_WORSE = 0.25, 0.02, 4.0


def spread_steps(results: Results) -> list[range]:
    """A few steps, the last first."""
    steps = np.unique(np.linspace(0, len(results.times) - 1, _MOST_STEPS).astype(int))
    return [range(step, step + 1) for step in steps[::-1]]


def samples(results: Results, name: str) -> Iterator[Floats]:
    """All rows that hold numbers, at each of a few steps. A check that reads it reports damage."""
    on_cells = results.fields[name].location == "cell"
    rows = np.arange(results.mesh.cell_count if on_cells else len(results.mesh.points))
    with suppress(InputError):
        for step in spread_steps(results):
            values = results.read(step, {name: rows})[name][0]
            yield values[(np.abs(values) < FILL_VALUE).all(axis=1)]


def may_be_plane_matrices(results: Results, name: str) -> bool:
    """Whether each four values can be xx xy yx yy. So can xx yy zz xy, under uniaxial stress."""
    return all(_are_symmetric(values.reshape(-1, 4)) for values in samples(results, name))


def is_padded_matrix(results: Results, name: str) -> bool:
    """Whether nine values are xx xy yx yy and zeros, as no symmetric 3 x 3 matrix is."""
    for values in samples(results, name):
        if values[:, 1:].any():
            return _are_symmetric(values) and not values[:, 4:].any()
    return False


def _are_symmetric(values: Floats) -> bool:
    return np.allclose(values[:, 1], values[:, 2], 0, 1e-5 * np.abs(values[:, 1]).max(initial=0))


def order_that_fits(
    results: Results, tensor: str, displacement: str, orders: Sequence[Sequence[str]]
) -> Sequence[str] | None:
    """The order in which a strain or a stress is shaped like the gradient of the displacements.

    Shapes are compared, so no unit, sign or modulus matters. None unless one clearly is.
    """
    mesh, size = results.mesh, max(results.mesh.dimension, 2)
    cells, corners = mesh.corners_of_dimension(size)
    if min(mesh.points.shape[1], results.fields[displacement].width) < size or not len(cells):
        return None
    chosen = np.sort(np.random.default_rng(0).permutation(len(cells))[:_MOST_ROWS])
    cells, corners = cells[chosen], corners[chosen]
    points = mesh.points[corners][..., :size]
    slopes = np.linalg.pinv(points - points.mean(axis=1, keepdims=True))
    on_points = results.fields[tensor].location == "point"
    gradients, stored = [], []
    try:
        for step in spread_steps(results):
            moves = _at(results, displacement, step, corners)[..., :size]
            gradients.append(slopes @ (moves - moves.mean(axis=1, keepdims=True)))
            stored.append(_at(results, tensor, step, corners if on_points else cells[:, None]))
    except InputError:
        return None
    gradient = np.concatenate(gradients)
    values = np.concatenate(stored).reshape(len(gradient), -1, len(orders[0])).mean(axis=1)
    known = np.isfinite(gradient).all(axis=(1, 2)) & np.isfinite(values).all(axis=1)
    stretch = _distortion((gradient + gradient.swapaxes(1, 2))[known])
    misfits = [_misfit(stretch, values[known], order) for order in orders]
    best, second = sorted(misfits)[:2]
    clear = best < _FITS and second > max(_MISFITS, _TIMES_WORSE * best)
    return orders[misfits.index(best)] if clear else None


def _at(results: Results, name: str, step: range, rows: Ints) -> Floats:
    distinct, places = np.unique(rows, return_inverse=True)
    values = results.read(step, {name: distinct})[name][0].astype(np.float64)
    return np.where(np.abs(values) < FILL_VALUE, values, np.nan)[places.reshape(rows.shape)]


def _misfit(stretch: Floats, values: Floats, order: Sequence[str]) -> float:
    size, tensors = stretch.shape[1], np.zeros((len(values), 3, 3))
    for column, axes in enumerate(order):
        i, j = map("xyz".index, axes)
        tensors[:, i, j] = tensors[:, j, i] = values[:, column]
    cosines = [0.0]
    for shear in (1.0, 0.5):  # it may be an engineering strain
        own = _distortion(tensors[:, :size, :size] * np.where(np.eye(size), 1, shear))
        if norm := np.linalg.norm(own) * np.linalg.norm(stretch):
            cosines.append(abs(float((own * stretch).sum() / norm)))
    return 1 - max(cosines)


def _distortion(tensors: Floats) -> Floats:
    size = tensors.shape[-1]
    return np.asarray(tensors - np.einsum("nii", tensors)[:, None, None] * np.eye(size) / size)
