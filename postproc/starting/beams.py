"""Tells the beams among a mesh's line elements from its trusses, springs and embedded bars."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from postproc.array_types import Flags, Floats, Ints
from postproc.starting.opened import Opened
from postproc.structure.member import in_space

_BENDING = (
    "bending_moment",
    "shear_force",
    "curvature",
    "lateral_bending_moment",
    "lateral_shear_force",
    "lateral_curvature",
)
_STEPS_SAMPLED = 9


@dataclass(frozen=True, eq=False)
class Beams:
    found: Opened
    cells: Ints
    nodes: Ints  # (beams, 2)

    @cached_property
    def corners(self) -> Floats:
        return in_space(self.found.mesh.points.astype(float))[self.nodes]

    @cached_property
    def is_link(self) -> Flags:
        """The model shows it to be rigid."""
        return np.isin(self.cells, self.found.results.not_structural)

    def at_ends(self, *roles: str) -> Floats | None:
        """(steps, beams, 2, roles) for those of the roles that the results have."""
        own = (sampled(self.found, role, self.cells) for role in roles)
        ends = [values[..., [0, -1]] for values in own if values is not None]
        return np.stack(ends, axis=3) if ends else None


def beams_of(found: Opened) -> Beams:
    rows, nodes = found.mesh.cells_of_kind("line", 2)
    bend = carry_bending(found, rows)
    return Beams(found, rows[bend], nodes[bend])


def sampled(found: Opened, role: str, rows: Ints) -> Floats | None:
    """A field at a few steps, spread over the record."""
    results, name = found.results, found.name_of(role)
    location = "point" if role == "displacement" else "cell"
    if name is None or results.fields[name].location != location:
        return None
    steps = np.unique(np.linspace(0, len(results.times) - 1, _STEPS_SAMPLED).astype(int)).tolist()
    return np.concatenate([results.read(range(n, n + 1), {name: rows})[name] for n in steps])


def carry_bending(found: Opened, rows: Ints) -> Flags:
    """Which of these line elements are beams, as far as the fields and the model tell."""
    results = found.results
    names = {role: name for role in _BENDING if (name := found.name_of(role))}
    names = {role: name for role, name in names.items() if results.fields[name].location == "cell"}
    if not names or not len(rows):
        if results.rest_is_structural:
            return ~np.isin(rows, results.not_structural)
        # With nothing to go by, lines among strained solids are their bars.
        return np.full(len(rows), not found.name_of("strain"))
    if all(name in results.defined_on for name in names.values()):
        return np.isin(rows, np.concatenate([results.defined_on[name] for name in names.values()]))
    if results.rest_is_structural:  # and so a beam that happens to be unbent is one too
        return np.ones(len(rows), bool)
    recorded, bent = np.zeros(len(rows), bool), np.zeros(len(rows), bool)
    for values in (own for role in names if (own := sampled(found, role, rows)) is not None):
        recorded |= np.isfinite(values).any(axis=(0, 2))
        bent |= (np.abs(values) > 0).any(axis=(0, 2))
    # Formats with one array for all cells fill in zeros where a truss has no moment.
    return bent if bent.any() or found.name_of("strain") else recorded
