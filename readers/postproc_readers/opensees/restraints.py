"""The supports and ties of a running model. Its JSON has neither."""

from typing import Any

import numpy as np

from postproc.plugin import Flags, Mesh, Restraints

_FREEDOMS = {2: (0, 1, 5), 3: (0, 1, 2, 3, 4, 5)}
_COMMANDS = ("getFixedNodes", "getConstrainedNodes", "getRetainedNodes")


def restraints_of(ops: Any, mesh: Mesh) -> Restraints | None:
    """None from a version of OpenSeesPy that does not tell."""
    if not all(hasattr(ops, command) for command in _COMMANDS):
        return None
    row_of = {node: row for row, node in enumerate(mesh.node_ids.tolist())}
    ours = dict(enumerate(_FREEDOMS[mesh.points.shape[1]], start=1))

    def flags(freedoms: list[int]) -> Flags:
        return np.isin(np.arange(6), [ours.get(freedom, -1) for freedom in freedoms])

    fixed = np.zeros((len(row_of), 6), bool)
    for node in row_of.keys() & _tags(ops.getFixedNodes()):
        fixed[row_of[node]] = flags(_tags(ops.getFixedDOFs(node)))
    pairs = [
        (leader, node)
        for node in sorted(row_of.keys() & _tags(ops.getConstrainedNodes()))
        for leader in sorted(row_of.keys() & _tags(ops.getRetainedNodes(node)))
    ]
    tied = [flags(_tags(ops.getConstrainedDOFs(node, leader))) for leader, node in pairs]
    return Restraints(
        fixed,
        np.array([[row_of[node] for node in pair] for pair in pairs], np.int64).reshape(-1, 2),
        np.array(tied, bool).reshape(-1, 6),
    )


def _tags(answer: list[int] | int | None) -> list[int]:
    return [answer] if isinstance(answer, int) else list(answer or ())
