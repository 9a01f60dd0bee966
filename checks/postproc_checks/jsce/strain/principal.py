"""The most compressive principal strain, in closed form and free of branches."""

import math

import numpy as np

from postproc.plugin import FILL_VALUE, Floats, Ints, compiled

Tensor = tuple[float, float, float, float, float, float]  # xx yy zz xy yz zx

# Where a tensor's parts are among 3, 4, 6 or 9 values; -1 for one that is zero.
COLUMNS = {
    3: (0, 1, -1, 2, -1, -1),
    4: (0, 1, 2, 3, -1, -1),
    6: (0, 1, 2, 3, 4, 5),
    9: (0, 4, 8, 1, 5, 2),
}

_AT_ONCE = 256
# cos(acos(r) / 3) is smooth in sqrt(1 + r). This polynomial is within 1e-12 of it, and unlike
# the two functions it runs on several values at once.
_THIRD_OF_THE_ANGLE = (
    np.polynomial.Chebyshev.interpolate(lambda s: np.cos(np.arccos(s * s - 1) / 3), 15, [0, 2**0.5])
    .convert(kind=np.polynomial.Polynomial)
    .coef
)


@compiled
def _four_terms(first: int, x: float) -> float:
    """In pairs and not by Horner's rule, so that no product waits long for another."""
    c = _THIRD_OF_THE_ANGLE
    return float((c[first] + x * c[first + 1]) + x * x * (c[first + 2] + x * c[first + 3]))


@compiled
def compression(tensor: Tensor) -> float:
    """Minus the least principal value, and never below zero; NaN if a component is no number."""
    xx, yy, zz, xy, yz, zx = tensor
    mean = (xx + yy + zz) * (1 / 3)
    xx, yy, zz = xx - mean, yy - mean, zz - mean
    radius = math.sqrt((xx * xx + yy * yy + zz * zz + 2 * (xy * xy + yz * yz + zx * zx)) * (1 / 6))
    volume = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * zx) + zx * (xy * yz - yy * zx)
    root = math.sqrt(abs(1 - volume / (2 * radius * radius * radius + 1e-300)))
    fourth = (root * root) * (root * root)
    cosine = (_four_terms(0, root) + fourth * _four_terms(4, root)) + fourth * fourth * (
        _four_terms(8, root) + fourth * _four_terms(12, root)
    )
    value = 2 * radius * cosine - mean
    return 0.0 if value < 0 else value


def tensor_at(values: Floats, first: int, components: int, scale: float, shear: float) -> Tensor:
    xx, yy, zz, xy, yz, zx = (
        0.0 if column < 0 else float(values[first + column]) * scale
        for column in COLUMNS[components]
    )
    return xx, yy, zz, xy * shear, yz * shear, zx * shear


@compiled
def _lay_out(
    stored: Floats, rows: Ints, columns: tuple[int, ...], first: int, parts: Floats
) -> None:
    """Each part of one sampling point's tensors, for some rows side by side."""
    plain = stored.shape[1] == 6 and columns == (0, 1, 2, 3, 4, 5)
    for k in range(len(rows) if plain else 0):
        plain &= rows[k] == rows[0] + k
    if plain:  # the usual case, whose fixed stride lets several rows go at once
        flat, into = stored.reshape(-1)[6 * rows[0] :], parts.reshape(-1)
        for k in range(len(rows)):
            for part in range(6):
                into[part * _AT_ONCE + k] = flat[6 * k + part]
        return
    for k in range(len(rows)):
        row = np.uint64(rows[k])
        for part in range(6):
            parts[part, k] = stored[row, np.uint64(first + max(columns[part], 0))]


@compiled
def worst_compression(
    stored: Floats, rows: Ints, columns: tuple[int, ...], scale: float, shear: float, worst: Floats
) -> None:
    """Fill `worst`, for one step's stored (rows, values), with each row's worst sampling point."""
    width, components = stored.shape[1], max(columns) + 1
    parts, mixed = np.empty((6, _AT_ONCE), stored.dtype), scale * shear
    # Only zz may be absent, or yz and zx together.
    on_zz, on_yz = scale * (columns[2] >= 0), mixed * (columns[4] >= 0)
    xx, yy, zz, xy, yz, zx = parts[0], parts[1], parts[2], parts[3], parts[4], parts[5]
    for begin in range(0, len(rows), _AT_ONCE):
        some_rows, some_worst = rows[begin : begin + _AT_ONCE], worst[begin : begin + _AT_ONCE]
        for first in range(0, width, components):
            _lay_out(stored, some_rows, columns, first, parts)
            for k in range(len(some_rows)):
                value = compression(
                    (
                        xx[k] * scale,
                        yy[k] * scale,
                        zz[k] * on_zz,
                        xy[k] * mixed,
                        yz[k] * on_yz,
                        zx[k] * on_yz,
                    )
                )
                # The engine's own bound: anything else left out here would go unreported.
                size = max(abs(xx[k]), abs(yy[k]), abs(zz[k]), abs(xy[k]), abs(yz[k]), abs(zx[k]))
                value, so_far = value if size < FILL_VALUE else math.nan, some_worst[k]
                some_worst[k] = np.maximum(so_far, value) if first else value
