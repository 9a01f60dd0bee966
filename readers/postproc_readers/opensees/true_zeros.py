"""When a zero that the Recorder wrote is a true one."""

import re
from collections.abc import Mapping

import numpy as np

from postproc.plugin import HINGE_ROTATION, ROLES, Floats, Ints, Mesh
from postproc_readers.opensees_shared.classes import beam_class

_TRUSS = re.compile("(Corot)?Truss", re.IGNORECASE)
# Under the Linear algorithm, release 0.1.0 recorded these a step late, or as zero throughout.
_ONCE_STALE = re.compile(r"(Disp|Timoshenko)BeamColumn[23]d|ShellNLDKGQ")


def true_zeros(mesh: Mesh, rows: Mapping[str, Ints], watched: bool) -> set[str]:
    """Of fields with these recorded rows. `watched` says that no stale value was recorded."""
    confirmed, stale = np.zeros((2, mesh.cell_count), bool)
    for name, cells in mesh.groups.items():
        confirmed[cells] |= bool(beam_class(name) or _TRUSS.fullmatch(name))
        stale[cells] |= not watched and bool(_ONCE_STALE.fullmatch(name))
    found = rows.keys() & {HINGE_ROTATION}
    for name in rows.keys() & ROLES.keys():
        kind = ROLES[name].kind
        doubtful = np.flatnonzero(stale | (~confirmed & (kind == "beam")))
        if kind == "vector" or not np.isin(rows[name], doubtful).any():
            found.add(name)
    return found


class StaleShell:
    """ShellNLDKGQ is never updated under the Linear algorithm: it keeps its last answer."""

    def __init__(self) -> None:
        self._answer: Floats = np.zeros(1)
        self._moved: Floats = np.zeros(1)

    def is_stale(self, answer: Floats, moved: Floats) -> bool:
        """Given its values, and its nodes' three displacements and three rotations."""
        change = moved - self._moved
        change[:, :3] -= change[0, :3].copy()
        deformed = np.abs(change).max() > 1e-9 * np.abs(moved).max()
        if (answer == self._answer).all():
            return bool(deformed)
        self._answer, self._moved = answer, moved
        return False
