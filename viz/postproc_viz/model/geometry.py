"""The surface that every view draws, as plain arrays that need no VTK."""

from dataclasses import dataclass

import numpy as np

from postproc.plugin import Flags, Floats, Ints, Report, Structure, in_space
from postproc_viz.model.boxes import boxes

_BRICK_FACES = np.array(
    [(0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)]
)


@dataclass(frozen=True, eq=False)
class Surface:
    vertices: Floats  # (V, 3) in mm
    node_rows: Ints  # (V,): the mesh point that moves each vertex
    faces: Ints  # (F, 4) vertices; a triangle repeats its last
    face_cells: Ints  # (F,) mesh rows
    faint: Flags  # (F,): soil, and whatever else is in no member or region
    lines: Ints  # (L, 2) vertices of the beams in no member
    line_cells: Ints
    plane: bool  # the model lies in x and y, so it reads best from the front


def surface_of(report: Report) -> Surface:
    """Beams in members as boxes, plane cells and shells as they are, and solids as their skin."""
    structure, mesh = report.structure, report.structure.mesh
    points = in_space(mesh.points) * structure.length_unit
    faint = np.ones(mesh.cell_count, bool)
    for member in structure.members.values():
        faint[member.cells] = False
    faint[structure.cells_in_panels] = False
    for region in structure.regions.values():
        faint[region.cells] = False

    sheet_cells, sheets = mesh.corners_of_dimension(2)
    skin_cells, skin = _skin(*mesh.corners_of_dimension(3), faint)
    line_cells, lines = mesh.corners_of_dimension(1)
    line_cells, lines = line_cells[faint[line_cells]], lines[faint[line_cells]]
    used = np.unique(np.concatenate([sheets.ravel(), skin.ravel(), lines.ravel()]))

    vertices, node_rows = [points[used]], [used]
    faces = [np.searchsorted(used, sheets), np.searchsorted(used, skin)]
    face_cells = [sheet_cells, skin_cells]
    for cells, corners, nodes in boxes(structure, points):
        first = sum(map(len, vertices)) + 8 * np.arange(len(cells))
        vertices.append(corners.reshape(-1, 3))
        node_rows.append(nodes.ravel())
        # The four sides of each box, and a cap on each end of the member.
        faces += [(first[:, None, None] + _BRICK_FACES[2:]).reshape(-1, 4)]
        faces += [first[[0, -1], None] + _BRICK_FACES[:2]]
        face_cells += [np.repeat(cells, 4), cells[[0, -1]]]
    cells = np.concatenate(face_cells)
    return Surface(
        vertices=np.concatenate(vertices),
        node_rows=np.concatenate(node_rows),
        faces=np.concatenate(faces),
        face_cells=cells,
        faint=faint[cells],
        lines=np.searchsorted(used, lines),
        line_cells=line_cells,
        plane=not len(points) or bool(np.ptp(points[:, 2]) <= 1e-6 * np.ptp(points, axis=0).max()),
    )


def cell_centres(structure: Structure) -> Floats:
    """(cells, 3) in mm."""
    points = in_space(structure.mesh.points) * structure.length_unit
    return np.concatenate([points[block.nodes].mean(axis=1) for block in structure.mesh.blocks])


def _skin(rows: Ints, corners: Ints, faint: Flags) -> tuple[Ints, Ints]:
    """The faces of solids that touch no other, and those of the structure that touch soil."""
    faces, cells = corners[:, _BRICK_FACES].reshape(-1, 4), np.repeat(rows, len(_BRICK_FACES))
    repeated = faces == np.roll(faces, 1, axis=1)
    has_area = repeated.sum(axis=1) < 2
    faces, cells, repeated = faces[has_area], cells[has_area], repeated[has_area]

    keys = np.sort(np.where(repeated, 0, faces + 1), axis=1).astype(np.int64)
    keys = keys[:, ::2] << 32 | keys[:, 1::2]
    order = np.lexsort(keys.T)
    pairs = np.flatnonzero((np.diff(keys[order], axis=0) == 0).all(axis=1))
    shown = np.ones(len(faces), bool)
    for one, other in ((order[pairs], order[pairs + 1]), (order[pairs + 1], order[pairs])):
        shown[one] = ~faint[cells[one]] & faint[cells[other]]

    faces, repeated = faces[shown], repeated[shown]
    faces = np.take_along_axis(faces, np.argsort(repeated, axis=1, kind="stable"), axis=1)
    faces[:, 3] = np.where(repeated.any(axis=1), faces[:, 2], faces[:, 3])
    return cells[shown], faces
