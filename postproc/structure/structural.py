"""Which cells are the structure: not soil, springs, rigid links, embedded bars or boundaries."""

from collections.abc import Mapping

import numpy as np

from postproc.array_types import Flags, Ints
from postproc.case.catalog import Catalog
from postproc.results.base import Results
from postproc.results.mesh import Mesh
from postproc.results.roles import ROLES
from postproc.results.shapes import is_unknown, shape_of
from postproc.structure.member import Member, in_space

BENDING_FIELDS = tuple(
    name for name, role in ROLES.items() if role.kind == "beam" and not name.startswith("axial")
)
_SPRING = 1e-6  # its length at most, as a share of the mesh's size


def structural_cells(mesh: Mesh, catalog: Catalog, results: Results) -> Flags:
    """A cell counts unless the file shows that it does not."""
    found = np.ones(mesh.cell_count, bool) if results.rest_is_structural else _likely(mesh, catalog)
    found[results.not_structural] = False
    return found


def _likely(mesh: Mesh, catalog: Catalog) -> Flags:
    """By shape, and by the fields that the cells have."""
    found, first = np.zeros(mesh.cell_count, bool), 0
    bending = [name for name in BENDING_FIELDS if catalog.has(name)]
    shells = any(catalog.has(name) for name, role in ROLES.items() if role.kind == "shell")
    continuum = shells or catalog.has("stress") or catalog.has("strain")
    for block in mesh.blocks:
        rows, dimension = first + np.arange(len(block.nodes)), shape_of(block.kind)[0]
        first += len(rows)
        if dimension == 1:
            lengths = np.ptp(mesh.points[block.nodes], axis=1).max(axis=1)
            bends = np.any([catalog.defined(name, rows) for name in bending], axis=0)
            found[rows] = lengths > _SPRING * np.ptp(mesh.points, axis=0).max()
            found[rows] &= bends if bending else not (continuum and mesh.dimension > 1)
        else:
            found[rows] = is_unknown(block.kind) or dimension >= (
                2 if shells else max(mesh.dimension, 2)
            )
    return found


def in_members(cells: Ints, mesh: Mesh, unit: float, members: Mapping[str, Member]) -> Flags:
    """Which lie within a member's concrete or its joints, as rigid links and joint panels do."""
    inside = np.zeros(len(cells), bool)
    if not len(cells) or not members:
        return inside
    nodes = in_space(mesh.points[mesh.nodes_of(cells)].astype(np.float64)) * unit
    is_line = np.isin(cells, mesh.cells_of_kind("line", 2)[0])
    # A line must lie inside from end to end. Of other cells, the centre counts.
    places = np.where(is_line[:, None, None], nodes[:, :2], _centres(nodes)[:, None])
    for member in members.values():
        rest = np.flatnonzero(~inside & (is_line | (member.kind != "beam")))
        along, up, across = np.moveaxis(member.axis.local(places[rest]), 2, 0)
        depth, width = member.section.thickness, member.section.width
        before, after = (
            np.where(is_line[rest], max(face or 0, 0.75 * depth), face or 0)[:, None]
            for face in member.faces
        )
        within = (along >= -before) & (along <= member.length + after)
        within &= np.abs(up) <= 0.51 * depth
        within &= (np.abs(across) <= 0.51 * width) | (member.kind == "plane")
        begins, ends = member.clear_span
        in_joint = (along[:, 0] < begins) | (along[:, 0] > ends)
        inside[rest] = within.all(axis=1) & (is_line[rest] | in_joint)
    return inside


def _centres(nodes: np.ndarray) -> np.ndarray:
    return np.asarray((nodes.min(axis=1) + nodes.max(axis=1)) / 2)
