"""Divides cells for quadrature."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from postproc.array_types import Floats
from postproc.results.shapes import CORNERS, corner_weights


@dataclass(frozen=True, eq=False)
class Parts:
    """Each cell in the same number of parts, one round each Gauss point."""

    natural: Floats  # (parts of one cell, dimension)
    sizes: Floats  # areas or volumes, cell by cell
    low: Floats  # (parts, 3): their bounding boxes
    high: Floats
    positions: Floats

    @classmethod
    def of(cls, corners: Floats, count: int) -> "Parts":
        """Of (cells, 4 or 8, 3) corners, with `count` in each direction."""
        dimension = 2 if corners.shape[1] == 4 else 3
        points, weights = np.polynomial.legendre.leggauss(count)
        grid = np.array(list(product(range(count), repeat=dimension)))
        natural, by_corner = points[grid], corners.transpose(1, 0, 2).reshape(2**dimension, -1)

        def at(places: Floats) -> Floats:
            found = corner_weights(places, dimension) @ by_corner
            return np.asarray(found.reshape(*places.shape[:-1], -1, 3))

        positions = at(natural)
        # The map is linear in each natural coordinate, so a difference is its exact derivative.
        one, other, *third = (at(natural + step) - positions for step in np.eye(dimension))
        across = np.cross(one, other)
        sizes = (across * third[0]).sum(axis=2) if third else np.linalg.norm(across, axis=2)
        sizes = np.abs(sizes) * weights[grid].prod(axis=1)[:, None]
        boxes = at((np.append(0, np.cumsum(weights)) - 1)[grid[:, None] + (CORNERS[dimension] > 0)])
        places = (boxes.min(axis=1), boxes.max(axis=1), positions)
        return cls(natural, sizes.T.ravel(), *(p.swapaxes(0, 1).reshape(-1, 3) for p in places))
