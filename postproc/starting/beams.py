"""Tells the beams among a mesh's line elements from its trusses, springs and embedded bars."""

import numpy as np

from postproc.array_types import Flags, Ints
from postproc.starting.opened import Opened

_BENDING = (
    "bending_moment",
    "shear_force",
    "curvature",
    "lateral_bending_moment",
    "lateral_shear_force",
    "lateral_curvature",
)
_STEPS_SAMPLED = 9


def carry_bending(found: Opened, rows: Ints) -> Flags:
    """Which of these line elements are beams, as far as the fields tell."""
    results = found.results
    names = [name for role in _BENDING if (name := found.name_of(role))]
    names = [name for name in names if results.fields[name].location == "cell"]
    if not names or not len(rows):
        # With nothing to go by, lines among strained solids are their bars.
        return np.full(len(rows), not found.name_of("strain"))
    if all(name in results.defined_on for name in names):
        return np.isin(rows, np.concatenate([results.defined_on[name] for name in names]))
    recorded, bent = np.zeros(len(rows), bool), np.zeros(len(rows), bool)
    last = len(results.times) - 1
    for step in np.unique(np.linspace(0, last, _STEPS_SAMPLED).astype(int)).tolist():
        for values in results.read(range(step, step + 1), dict.fromkeys(names, rows)).values():
            recorded |= np.isfinite(values[0]).any(axis=1)
            bent |= (np.abs(values[0]) > 0).any(axis=1)
    # Formats with one array for all cells fill in zeros where a truss has no moment.
    return bent if bent.any() or found.name_of("strain") else recorded
