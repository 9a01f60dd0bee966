"""Cells that the case names by group or by element number."""

import numpy as np

from postproc.array_types import Floats, Ints
from postproc.case.cells import NamedCells
from postproc.errors import CaseError, listed, unknown
from postproc.results.mesh import Mesh


def named_cells(mesh: Mesh, table: NamedCells, place: str) -> Ints | None:
    """Their rows, or None if the table names none."""
    if table.group is not None:
        for name in table.group:
            if name not in mesh.groups:
                raise CaseError(f"{place}.group", unknown("group", name, mesh.groups))
            if not len(mesh.groups[name]):
                raise CaseError(
                    f"{place}.group", "'{name}' has no elements. Name another.", name=name
                )
        return np.unique(np.concatenate([mesh.groups[name] for name in table.group]))
    if table.elements is None:
        return None
    if absent := sorted(set(table.elements) - set(mesh.element_ids.tolist())):
        raise CaseError(
            f"{place}.elements",
            "the mesh has no element {absent}. Use its numbers, which run from {low} to {high}.",
            absent=listed(absent),
            low=mesh.element_ids.min(),
            high=mesh.element_ids.max(),
        )
    return np.flatnonzero(np.isin(mesh.element_ids, table.elements))


def point_text(point: Floats) -> str:
    """As a case file writes it; a zero z is left out."""
    shown = point[:2] if len(point) == 3 and point[2] == 0 else point
    return "[" + ", ".join(f"{round(float(value), 9) + 0.0:.7g}" for value in shown) + "]"
