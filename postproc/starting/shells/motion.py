"""What the displacements tell of a model: which nodes are tied, and which are fixed."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from postproc.array_types import Flags, Floats, Ints
from postproc.results.block import FILL_VALUE
from postproc.starting.opened import Opened
from postproc.structure.member import in_space

_STEPS_SAMPLED = 7
_SAME_PLACE = 1e-3  # as a share of an element's size
_SAME_MOVE = 1e-4  # as a share of the most that two nodes move apart


def sampled_motion(found: Opened) -> Floats | None:
    """(points, steps, 3) at a few steps; NaN where it is not known."""
    results, name = found.results, found.name_of("displacement")
    if not name or results.fields[name].location != "point":
        return None
    rows = {name: np.arange(len(found.mesh.points))}
    steps = np.unique(np.linspace(0, len(results.times) - 1, _STEPS_SAMPLED).astype(int)).tolist()
    read = [results.read(range(step, step + 1), rows)[name][0, :, :3] for step in steps]
    moves = np.stack([in_space(one) for one in read], axis=1)
    return np.where(np.abs(moves) < FILL_VALUE, moves, np.nan)


def joined_nodes(points: Floats, nodes: Ints, motion: Floats | None) -> Ints:
    """With one node for those that lie together and move together. At a joint they move apart."""
    used = np.unique(nodes)
    size = np.median(np.linalg.norm(points[nodes[:, 2]] - points[nodes[:, 0]], axis=1))
    pairs = used[KDTree(points[used]).query_pairs(_SAME_PLACE * size, output_type="ndarray")]
    if motion is not None:
        gaps = np.abs(motion[pairs[:, 0]] - motion[pairs[:, 1]])
        pairs = pairs[~(gaps > _SAME_MOVE * _spread(motion[used])).any(axis=(1, 2))]
    graph = sparse.coo_array((np.ones(len(pairs)), pairs.T), shape=(len(points),) * 2)
    labels = connected_components(graph, directed=False)[1]
    return np.asarray(np.unique(labels, return_index=True)[1][labels][nodes])


def fixed_ways(found: Opened, nodes: Ints, motion: Floats | None) -> Flags:
    """(points, 3): along which axes each is held, or never moves in a model that does."""
    if found.results.restraints is not None:
        return found.results.restraints.fixed[:, :3]
    if motion is None or not (spread := _spread(motion[np.unique(nodes)])):
        return np.zeros((len(found.mesh.points), 3), bool)
    return np.asarray((np.abs(motion) <= 1e-3 * _SAME_MOVE * spread).all(axis=1))


def _spread(motion: Floats) -> float:
    return float(np.fmax.reduce(np.fmax.reduce(motion) - np.fmin.reduce(motion), None, initial=0.0))
