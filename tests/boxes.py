"""Boxes of plane elements and of bricks, cut out of a grid, with uniform fields. In m."""

import meshio
import numpy as np

from continua import grid


def two_cells(x, y, haunch=0.3, toe=0.0):
    """Walls of 0.6, 0.4 and 0.6 m at x = 0, 3 and 6. Slabs of 0.8 and 0.6 m at y = 0 and 3."""
    aside, level = 1.25 - np.abs(np.abs(x - 3) - 1.45), 1.15 - np.abs(y - 1.55)
    hollow = (aside > 0) & (level > 0) & (aside + level > haunch + 1e-6)
    outer = np.abs(x - 3) < 3.3 + toe * (y < 0.4)
    return outer & (y > -0.4) & (y < 3.3) & ~hollow


def carved(inside, *axes):
    """The points and the cells whose centres are `inside`."""
    points, cells = grid(*axes)
    cells = cells[inside(*points[cells].mean(axis=1).T[: len(axes)])]
    used, cells = np.unique(cells, return_inverse=True)
    return points[used], cells.reshape(-1, 2 ** len(axes))


def steps(low, high, size=0.1):
    return np.linspace(low, high, round((high - low) / size) + 1)


def saved(path, points, cells, groups=None, moves=None):
    """Pressed evenly from all sides."""
    kinds = {3: "triangle", 4: "tetra" if np.ptp(points[:, 2]) else "quad", 8: "hexahedron"}
    kind = kinds[cells.shape[1]]
    count = {"quad": 4, "hexahedron": 8}.get(kind, 1)
    pressed = np.tile([-1.0, -1, -1, 0, 0, 0], (len(cells), count))
    fields = {"stress": [500 * pressed], "strain": [1.2e-5 * pressed]}
    fields |= {} if groups is None else {"group": [groups]}
    moves = -1.2e-5 * points if moves is None else moves
    meshio.Mesh(points, [(kind, cells)], {"displacement": moves}, fields).write(path)
    return path
