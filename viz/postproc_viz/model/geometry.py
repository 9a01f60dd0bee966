"""The surface that every view draws, as plain arrays that need no VTK."""

import threading
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from postproc.plugin import Flags, Floats, Ints, Report, Structure, in_space
from postproc_viz.model.parts import parts_of
from postproc_viz.model.prisms import prisms

_BRICK_FACES = np.array(
    [(0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)]
)


@dataclass(frozen=True, eq=False)
class Surface:
    vertices: Floats  # (V, 3) in mm
    node_rows: Ints  # (V,): the mesh point that moves each vertex
    faces: Ints  # (F, 4) vertices; a triangle repeats its last
    face_cells: Ints  # (F,) mesh rows
    faint: Flags  # (F,): soil, and whatever else is in no member, panel or region
    inner: Flags  # (F,): between two parts of solids, and so seen only once one is hidden
    lines: Ints  # (L, 2) vertices of the beams in no member
    line_cells: Ints
    plane: bool  # the model lies in x and y, so it reads best from the front

    @cached_property
    def structure_vertices(self) -> Ints:
        """Without the soil's."""
        own = np.unique(self.faces[~self.faint])
        return own if len(own) else np.arange(len(self.vertices))


_SURFACES: WeakKeyDictionary[Structure, Surface] = WeakKeyDictionary()
_LOCK = threading.Lock()


def surface_of(report: Report) -> Surface:
    """Beams in members as prisms, plane cells and shells as they are, and solids as their skin."""
    with _LOCK:  # three outputs draw it, one of them from another thread
        if report.structure not in _SURFACES:
            _SURFACES[report.structure] = _surface(report.structure)
        return _SURFACES[report.structure]


def _surface(structure: Structure) -> Surface:
    mesh = structure.mesh
    points = in_space(mesh.points) * structure.length_unit
    owners = np.full(mesh.cell_count, -1)
    for number, part in reversed(list(enumerate(parts_of(structure)))):
        owners[part.cells] = number
    faint = owners < 0

    sheet_cells, sheets = mesh.corners_of_dimension(2)
    skin_cells, skin, inner = _skin(*mesh.corners_of_dimension(3), owners)
    line_cells, lines = mesh.corners_of_dimension(1)
    line_cells, lines = line_cells[faint[line_cells]], lines[faint[line_cells]]
    used = np.unique(np.concatenate([sheets.ravel(), skin.ravel(), lines.ravel()]))

    vertices, node_rows = [points[used]], [used]
    faces = [np.searchsorted(used, sheets), np.searchsorted(used, skin)]
    face_cells = [sheet_cells, skin_cells]
    first = len(used)
    for own in prisms(structure, points):
        vertices.append(own.vertices)
        node_rows.append(own.nodes)
        faces.append(first + own.faces)
        face_cells.append(own.cells)
        first += len(own.vertices)
    cells = np.concatenate(face_cells)
    return Surface(
        vertices=np.concatenate(vertices),
        node_rows=np.concatenate(node_rows),
        faces=np.concatenate(faces),
        face_cells=cells,
        faint=faint[cells],
        inner=np.isin(np.arange(len(cells)), len(sheets) + np.flatnonzero(inner)),
        lines=np.searchsorted(used, lines),
        line_cells=line_cells,
        plane=not len(points) or bool(np.ptp(points[:, 2]) <= 1e-6 * np.ptp(points, axis=0).max()),
    )


def cell_centres(structure: Structure) -> Floats:
    """(cells, 3) in mm."""
    points = in_space(structure.mesh.points) * structure.length_unit
    return np.concatenate([points[block.nodes].mean(axis=1) for block in structure.mesh.blocks])


def _skin(rows: Ints, corners: Ints, owners: Ints) -> tuple[Ints, Ints, Flags]:
    """The faces of solids that touch no other, or that bound a part; and which touch a part."""
    faces, cells = corners[:, _BRICK_FACES].reshape(-1, 4), np.repeat(rows, len(_BRICK_FACES))
    repeated = faces == np.roll(faces, 1, axis=1)
    has_area = repeated.sum(axis=1) < 2
    faces, cells, repeated = faces[has_area], cells[has_area], repeated[has_area]

    keys = np.sort(np.where(repeated, 0, faces + 1), axis=1).astype(np.int64)
    keys = keys[:, ::2] << 32 | keys[:, 1::2]
    order = np.lexsort(keys.T)
    pairs = np.flatnonzero((np.diff(keys[order], axis=0) == 0).all(axis=1))
    shown, inner = np.ones(len(faces), bool), np.zeros(len(faces), bool)
    for one, other in ((order[pairs], order[pairs + 1]), (order[pairs + 1], order[pairs])):
        shown[one] = (owners[cells[one]] >= 0) & (owners[cells[one]] != owners[cells[other]])
        inner[one] = owners[cells[other]] >= 0

    faces, repeated = faces[shown], repeated[shown]
    faces = np.take_along_axis(faces, np.argsort(repeated, axis=1, kind="stable"), axis=1)
    faces[:, 3] = np.where(repeated.any(axis=1), faces[:, 2], faces[:, 3])
    return cells[shown], faces, inner[shown]
