"""Joins beam elements into straight runs from joint to joint."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from postproc.array_types import Floats, Ints

_SAME_PLACE = 1e-6  # as a share of the frame's size
_KINK = np.cos(np.radians(1.0))
# As a share of a run's length: half of what a member may stray from its line.
_OFF_LINE = 5e-4


@dataclass(frozen=True, eq=False)
class Run:
    beams: Ints  # as rows of the corners given
    ends: Floats  # (2, 3)

    @property
    def length(self) -> float:
        return float(np.linalg.norm(self.ends[1] - self.ends[0]))

    @property
    def direction(self) -> Floats:
        return np.asarray((self.ends[1] - self.ends[0]) / self.length)

    def reversed(self) -> "Run":
        return Run(self.beams[::-1], self.ends[::-1])

    def holds(self, points: Floats) -> np.ndarray:
        """Which points lie on it."""
        offsets = points - self.ends[0]
        along = np.clip(offsets @ self.direction, 0, self.length)
        aside = np.linalg.norm(offsets - along[..., None] * self.direction, axis=-1)
        return np.asarray(aside <= 2 * _OFF_LINE * self.length)


def straight_runs(corners: Floats) -> list[Run]:
    """From the two ends of each beam, as (beams, 2, 3). Beams with no length are left out."""
    if not len(corners):
        return []
    points, nodes = _places(corners)
    arms: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for beam, (i, j) in enumerate(nodes.tolist()):
        if i != j:
            arms[i].append((beam, j))
            arms[j].append((beam, i))
    joints = {node for node in arms if _is_joint(points[node], points[[n for _, n in arms[node]]])}
    runs: list[Run] = []
    taken: set[int] = set()
    # A smooth ring has no joint, and is begun anywhere.
    for start in sorted(arms, key=lambda node: node not in joints):
        for beam, node in arms[start]:
            if beam in taken:
                continue
            beams, path = [beam], [start, node]
            while path[-1] not in joints and path[-1] != start:
                onward, node = next(arm for arm in arms[path[-1]] if arm[0] != beams[-1])
                beams.append(onward)
                path.append(node)
            taken.update(beams)
            runs += _straightened(np.array(beams), points[path])
    return runs


def _places(corners: Floats) -> tuple[Floats, Ints]:
    """Nodes that coincide, as at a hinge or a spring, are one place."""
    points = corners.reshape(-1, 3)
    reach = _SAME_PLACE * np.ptp(points, axis=0).max()
    pairs = KDTree(points).query_pairs(reach, output_type="ndarray")
    links = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(points), len(points)))
    places = connected_components(links, directed=False)[1]
    return points[np.unique(places, return_index=True)[1]], places.reshape(-1, 2)


def _is_joint(point: Floats, neighbours: Floats) -> bool:
    if len(neighbours) != 2:
        return True
    one, other = (arm / np.linalg.norm(arm) for arm in neighbours - point)
    return bool(-one @ other < _KINK)


def _straightened(beams: Ints, path: Floats) -> list[Run]:
    """A gentle curve is cut where it is farthest from its chord, until each part is straight."""
    chord = path[-1] - path[0]
    if chord.any():
        aside = np.linalg.norm(np.cross(path - path[0], chord), axis=1) / (chord @ chord)
        if aside.max() <= _OFF_LINE:
            return [Run(beams, path[[0, -1]])]
        cut = int(aside.argmax())
    else:
        cut = len(beams) // 2
    return _straightened(beams[:cut], path[: cut + 1]) + _straightened(beams[cut:], path[cut:])
