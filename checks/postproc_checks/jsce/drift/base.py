"""A storey's rotation as a rigid body, taken from its walls' feet."""

from collections.abc import Sequence

import numpy as np

from postproc.plugin import CaseError, Floats, Member


class Base:
    def __init__(self, storey: str, walls: Sequence[Member]) -> None:
        # Up is the global axis that the walls follow most closely.
        up = int(np.abs([wall.axis.direction for wall in walls]).sum(axis=0).argmax())
        self._feet = [int(wall.axis.direction[up] < 0) for wall in walls]
        points = np.array(
            [(w.axis.start, w.axis.end)[foot] for w, foot in zip(walls, self._feet, strict=True)]
        )
        arms = points - points.mean(axis=0)
        if np.abs(arms).max() < walls[0].length / 100:
            raise CaseError(
                "drift.remove_rotation",
                "storey '{storey}' needs two walls that stand apart to show its rotation. Add one, "
                "or turn this off.",
                storey=storey,
            )
        # Least squares about the feet's centroid. Feet in one line tell nothing of a turn about it.
        movements = np.cross(np.eye(3)[:, None], arms).reshape(3, -1)
        rotation = np.linalg.pinv(movements, rcond=1e-3)
        self._weights = rotation @ np.array([wall.axis.across for wall in walls]).T

    def rotations(self, moves: Sequence[Floats]) -> Floats:
        """(steps, walls): in each wall's plane, in the sense of its chord's rotation."""
        feet = np.hstack([move[:, foot] for move, foot in zip(moves, self._feet, strict=True)])
        return np.asarray(feet @ self._weights)
