"""The most compressive principal strain, in closed form."""

import math

import numpy as np

from postproc.plugin import Floats, Ints
from postproc_checks.compiled import compiled

Tensor = tuple[float, float, float, float, float, float]  # xx yy zz xy yz zx


@compiled
def compression(tensor: Tensor) -> float:
    """Minus the least principal value, and never below zero."""
    xx, yy, zz, xy, yz, zx = tensor
    mean = (xx + yy + zz) / 3
    xx, yy, zz = xx - mean, yy - mean, zz - mean
    radius = math.sqrt((xx * xx + yy * yy + zz * zz + 2 * (xy * xy + yz * yz + zx * zx)) / 6)
    if not radius < 1e50:
        return math.nan
    if radius < 1e-50:
        return max(-mean, 0.0)
    volume = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * zx) + zx * (xy * yz - yy * zx)
    angle = math.acos(min(max(-volume / (2 * radius**3), -1.0), 1.0)) / 3
    return max(2 * radius * math.cos(angle) - mean, 0.0)


@compiled
def tensor_at(row: Floats, first: int, components: int, scale: float, shear: float) -> Tensor:
    """A plane strain of three components has none across its plane."""
    xx, yy, zz, xy, yz, zx = row[first], row[first + 1], 0.0, row[first + 2], 0.0, 0.0
    if components == 9:
        yy, zz, xy, yz, zx = row[first + 4], row[first + 8], yy, row[first + 5], xy
    elif components > 3:
        zz, xy = xy, row[first + 3]
        if components == 6:
            yz, zx = row[first + 4], row[first + 5]
    shear *= scale
    return xx * scale, yy * scale, zz * scale, xy * shear, yz * shear, zx * shear


@compiled
def worst_compression(
    stored: Floats, rows: Ints, components: int, scale: float, shear: float
) -> Floats:
    """(steps, rows): the worst of each row's sampling points; NaN if one is not a number."""
    worst = np.zeros((len(stored), len(rows)))
    for step in range(len(stored)):
        for index in range(len(rows)):
            row = stored[step, rows[index]]
            for first in range(0, len(row), components):
                value = compression(tensor_at(row, first, components, scale, shear))
                if value > worst[step, index] or math.isnan(value):
                    worst[step, index] = value
    return worst
