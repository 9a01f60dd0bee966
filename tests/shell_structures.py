"""Whole structures of shells, in m: each a list of plates, which `meshed` joins."""

from itertools import product
from typing import NamedTuple

import numpy as np


class Plate(NamedTuple):
    origin: tuple
    first: tuple  # its two sides
    second: tuple
    thickness: float
    hole: tuple = ((0, 0), (0, 0))  # its lower and upper corner, along those sides


def box(sizes=(8, 4, 3), partitions=(4,), levels=(), door=((0, 0), (0, 0)), toe=0, roof=True):
    x, y, z = np.diag(sizes)
    beyond = np.array([toe, toe, 0])
    plates = [Plate(-beyond, x + beyond * [2, 0, 0], y + beyond * [0, 2, 0], 0.8)]
    plates += [Plate((0, 0, level), x, y, 0.4) for level in (*levels, *[sizes[2]] * roof)]
    plates += [Plate(at, x, z, 0.6) for at in (0 * y, y)]
    plates += [Plate(at, y, z, 0.6) for at in (0 * x, x)]
    return plates + [Plate((at, 0, 0), y, z, 0.3, door) for at in partitions]


def meshed(plates, size=0.5, triangles=False, seed=0, merged=True):
    """Points, cells and thicknesses. Cells come in any order, start anywhere and run either way."""
    corners, thickness, owners = [], [], []
    for number, plate in enumerate(plates):
        sides = np.array([plate.first, plate.second], float)
        lengths = np.linalg.norm(sides, axis=1)
        counts = np.maximum(np.round(lengths / size).astype(int), 1)
        for place in product(*map(range, counts)):
            middle = np.add(place, 0.5) / counts * lengths
            if not ((middle > plate.hole[0]) & (middle < plate.hole[1])).all():
                square = np.add(place, [(0, 0), (1, 0), (1, 1), (0, 1)])
                corners.append(plate.origin + square / counts @ sides)
                thickness.append(plate.thickness)
                owners += [0 if merged else number] * 4
    return _joined(np.array(corners), np.array(thickness), owners, triangles, seed)


def shaft(radius=3.0, height=6.0, around=24, rings=(0, 1, 2, 3), seed=0):
    """Of triangles, on a round floor whose rings of nodes lie at these radii."""
    angles = np.linspace(0, 2 * np.pi, around + 1)
    profile = [(r, 0.0) for r in rings[:-1]] + [(radius, z) for z in np.linspace(0, height, 7)]
    points = np.array([[(r * np.cos(a), r * np.sin(a), z) for a in angles] for r, z in profile])
    corners = np.stack([points[:-1, :-1], points[1:, :-1], points[1:, 1:], points[:-1, 1:]], 2)
    corners = corners.reshape(-1, 4, 3)
    thickness = np.where(corners[..., 2].any(axis=1), 0.5, 0.8)
    return _joined(corners, thickness, [0] * 4 * len(corners), True, seed)


def _joined(corners, thickness, owners, triangles, seed):
    rng = np.random.default_rng(seed)
    keys = np.column_stack([corners.reshape(-1, 3).round(9) + 0.0, owners])
    points, cells = np.unique(keys, axis=0, return_inverse=True)
    cells = cells.reshape(-1, 4)
    if triangles:
        cells, thickness = np.vstack([cells[:, :3], cells[:, [0, 2, 3]]]), np.tile(thickness, 2)
    order = [n for n in rng.permutation(len(cells)) if len(set(cells[n])) == cells.shape[1]]
    cells = [np.roll(cells[n], rng.integers(4))[:: rng.choice([1, -1])] for n in order]
    return points[:, :3], np.array(cells), thickness[order]
