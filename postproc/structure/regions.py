"""Regions: plane or solid elements with no member axis."""

from dataclasses import dataclass

import numpy as np

from postproc.array_types import Flags, Ints
from postproc.case.schema import Point, RegionTable
from postproc.errors import CaseError, listed
from postproc.results.mesh import Mesh
from postproc.results.shapes import is_unknown
from postproc.structure.member import in_space
from postproc.structure.naming import named_cells, point_text


@dataclass(frozen=True, eq=False)
class Region:
    name: str
    cells: Ints  # ascending
    may_corrode: bool
    is_rest: bool = False  # what members and panels leave


def find_region(name: str, table: RegionTable, mesh: Mesh, taken: Ints) -> Region:
    """`taken` are the cells of members and panels."""
    place = f"regions.{name}"
    rows, nodes = mesh.corners_of_dimension(max(mesh.dimension, 2))
    if not len(rows):
        raise CaseError(
            place,
            "the mesh has no plane or solid elements (its cells are: {kinds}). Use members.",
            kinds=listed(dict.fromkeys(block.kind for block in mesh.blocks)),
        )
    wanted = np.ones(len(rows), bool)
    named = named_cells(mesh, table, place)
    _refuse_unknown_kinds(mesh, named, table.box, place)
    if named is not None:
        others = np.setdiff1d(named, rows)
        # A group may well hold bars or boundary faces too. A list of numbers is meant as it is.
        if len(others) == len(named) or (table.elements and len(others)):
            raise CaseError(
                place,
                "elements {numbers} are not plane or solid elements of this mesh. Leave them out.",
                numbers=listed(mesh.element_ids[others], 5),
            )
        wanted = np.isin(rows, named)
    if table.box is not None:
        wanted &= _in_box(table.box, mesh, nodes)
        if not wanted.any():
            raise CaseError(
                f"{place}.box",
                "no element has its centre in it. The mesh reaches from {low} to {high}; give two "
                "opposite corners in the results' length unit.",
                low=point_text(mesh.points.min(axis=0)),
                high=point_text(mesh.points.max(axis=0)),
            )
    if table.rest and not (wanted := wanted & ~np.isin(rows, taken)).any():
        raise CaseError(place, "members and panels take all its elements. Remove it.")
    return Region(name, rows[wanted], table.may_corrode, table.rest)


def _in_box(box: tuple[Point, Point], mesh: Mesh, nodes: Ints) -> Flags:
    size = min(len(corner) for corner in box)
    low, high = np.sort([corner[:size] for corner in box], axis=0)
    centres = in_space(mesh.points)[nodes].mean(axis=1)[:, :size]
    return np.asarray(((low <= centres) & (centres <= high)).all(axis=1))


def _refuse_unknown_kinds(
    mesh: Mesh, named: Ints | None, box: tuple[Point, Point] | None, place: str
) -> None:
    stop = 0
    for block in mesh.blocks:
        stop += len(block.nodes)
        if is_unknown(block.kind):
            rows = np.arange(stop - len(block.nodes), stop)
            rows = rows if box is None else rows[_in_box(box, mesh, block.nodes)]
            if len(rows := rows if named is None else np.intersect1d(rows, named)):
                raise CaseError(
                    place,
                    "elements {numbers} are of a kind that cannot be checked ({kind}). Export "
                    "them as standard cells, or name the others with `group` or `elements`.",
                    numbers=listed(mesh.element_ids[rows], 5),
                    kind=block.kind,
                )
