"""The panels of a model of shells, with their outlines, faces and sections."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from postproc.array_types import Flags, Floats, Ints
from postproc.case.catalog import Catalog
from postproc.language import tr
from postproc.results.labels import plates_of
from postproc.results.model_facts import Plate
from postproc.results.roles import ROLES
from postproc.starting.draft import Draft, Names
from postproc.starting.opened import Opened
from postproc.starting.panels.found import FoundFace, FoundPanel
from postproc.starting.panels.text import panel_draft
from postproc.starting.shells.motion import fixed_ways, joined_nodes, sampled_motion
from postproc.starting.shells.sheets import Piece, Sheets
from postproc.structure.member import in_space
from postproc.structure.panels.outline import hull, unit
from postproc.structure.structural import structural_cells

_FORCES = ("displacement", "membrane_force", "shell_shear", "shell_moment")
_MOSTLY = 0.5  # the share of an edge that must be held, for it to have a support
_MIXED = tr("Its elements are in different groups. Give the section that governs.")
_STEPPED = tr(
    "It ends where the thickness changes, with no support. No equivalent span is known there, so "
    'it may need method = "ordinary" under [shear].'
)
_UNEVEN = tr(
    "Its shells differ in thickness, and its section has the least. Make each part a panel."
)


def shell_draft(found: Opened, names: Names) -> Draft | None:
    catalog = Catalog(found.results, found.source)
    roles = [name for name, role in ROLES.items() if role.kind == "shell" and catalog.has(name)]
    rows, nodes = found.mesh.corners_of_dimension(2)
    own = structural_cells(found.mesh, catalog, found.results)[rows]
    if roles:
        own &= np.any([catalog.defined(role, rows) for role in roles], axis=0)
    elif catalog.has("strain") or catalog.has("stress") or not _is_spatial(found, nodes[own]):
        return None
    if not own.any():
        return None
    strains = (
        ("layer_strain",) if "layer_strain" in roles else ("membrane_strain", "shell_curvature")
    )
    panels = list(_Shells(found, rows[own], nodes[own]).panels())
    draft = panel_draft(found, names, panels, (*_FORCES, *strains))
    return replace(draft, whole=bool(own.all()) and found.mesh.dimension == 2)


def _is_spatial(found: Opened, nodes: Ints) -> bool:
    """Cells in no one plane are shells, though their fields may have other names."""
    points = in_space(found.mesh.points.astype(np.float64))[np.unique(nodes)]
    sizes = np.linalg.svd(points - points[:1], compute_uv=False) if len(points) > 3 else np.zeros(3)
    return bool(sizes[2] > 1e-3 * sizes[0])


class _Shells:
    def __init__(self, found: Opened, rows: Ints, nodes: Ints) -> None:
        self._mesh, self._rows = found.mesh, rows
        points, motion = in_space(found.mesh.points.astype(np.float64)), sampled_motion(found)
        self._plates = plates_of(found.results, found.source.fields)
        thickness = np.zeros(found.mesh.cell_count)
        for plate in self._plates:
            thickness[plate.cells] = plate.thickness
        self._sheets = Sheets(points, joined_nodes(points, nodes, motion), thickness[rows])
        self._fixed = fixed_ways(found, nodes, motion)
        inside = {name: np.isin(rows, cells) for name, cells in found.mesh.groups.items()}
        sections = {name: own for name, own in inside.items() if "section" in name and own.any()}
        # A group of all the shells is their type or their material, and says nothing of sections.
        self._groups = sections or {
            n: own for n, own in inside.items() if 0 < own.sum() < len(rows)
        }

    def panels(self) -> Iterator[FoundPanel]:
        for piece in self._sheets.pieces():
            shape = (
                self._curved(piece.cells)
                if piece.normal is None
                else self._flat(piece.cells, piece.normal)
            )
            yield self._with_section(shape, piece)

    def _flat(self, cells: Ints, normal: Floats) -> FoundPanel:
        sheets = self._sheets
        corners = hull(sheets.points[np.unique(sheets.nodes[cells])], normal, 5 * sheets.rounding)
        panel = FoundPanel(self._rows[cells], corners)
        local = panel.outline.local(sheets.centres)
        level = np.flatnonzero(np.abs(local[:, 2]) < 10 * sheets.rounding)
        within = (panel.outline.inside_by(local[level]) > 0).all(axis=1)
        sides, widths = (
            sheets.sides_of(cells),
            panel.outline.inside_by(panel.outline.flat).max(axis=0),
        )
        ways = unit(np.roll(corners, -1, axis=0) - corners)
        faces = [
            self._face(sides[sheets.on_line(sides, start, way)], width, normal)
            for start, way, width in zip(corners, ways, widths, strict=True)
        ]
        rim = sheets.stepped[sides] & ~sheets.met[sides]
        notes = (_STEPPED,) * bool(rim.any() and not np.ptp(sheets.thickness[cells]))
        return replace(panel, faces=tuple(faces), crowded=within.sum() > len(cells), notes=notes)

    def _face(self, sides: Ints, width: float, normal: Floats) -> FoundFace:
        """Where nothing shows a support the edge is free, which is the safe side in shear."""
        sheets = self._sheets

        def mostly(flags: Flags) -> bool:
            lengths = sheets.lengths[sides]
            return bool(lengths[flags].sum() >= _MOSTLY * lengths.sum() > 0)

        if mostly(sheets.met[sides]):
            # A toe may lie all within the wall above it.
            return "auto" if width > 1.01 * sheets.met_thickness[sides].max() else "free"
        # A plane of symmetry holds an edge too, but not across the panel.
        held = self._fixed[sheets.ends[sides]] @ normal**2 > 0.9
        return 0.0 if mostly(held.all(axis=1)) else "free"

    def _curved(self, cells: Ints) -> FoundPanel:
        sheets = self._sheets
        normals = sheets.normals[cells]
        # A cylinder's normals are square to its axis, and a cone's all lean alike to it.
        ways = np.vstack([np.linalg.eigh(normals.T @ normals)[1].T, np.eye(3)])
        axis = ways[np.abs(normals @ ways.T).max(axis=0).round(3).argmin()]
        points = sheets.points[np.unique(sheets.nodes[cells])]
        return FoundPanel(
            self._rows[cells], points, axis=axis * np.sign(axis[np.abs(axis).argmax()])
        )

    def _with_section(self, panel: FoundPanel, piece: Piece) -> FoundPanel:
        touched = {name: own for name, own in self._groups.items() if own[piece.cells].any()}
        whole = [name for name, own in touched.items() if own[piece.cells].all()]
        notes = [*panel.notes, *[_MIXED] * (len(whole) < len(touched))]
        if whole and _MIXED not in notes:
            name = min(whole, key=lambda name: touched[name].sum())
            name = f"group_{name}" if name.isdecimal() or name in ("", "file") else name
            panel = replace(panel, section=name)
        plates: list[Plate] = [p for p in self._plates if np.isin(panel.cells, p.cells).any()]
        sizes = self._sheets.thickness[piece.cells]
        if not sizes.all():
            return replace(panel, notes=tuple(notes))
        return replace(
            panel,
            thickness=float(sizes.min()),
            concrete=float(np.min([plate.concrete for plate in plates])),
            steel=float(np.min([plate.steel for plate in plates])),
            notes=(_UNEVEN,) if np.ptp(sizes) else tuple(notes),
        )
