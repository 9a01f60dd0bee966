"""Beams: end forces, section results and fibre strains as our section forces and strains."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from postproc.plugin import Fibres, Floats
from postproc_readers.mpco.pieces import Piece, Rows
from postproc_readers.opensees.conventions import legendre_points, lobatto_points

Rule = Literal["legendre", "lobatto"]

ENDS = ((-1, 0, 0), (1, 0, 0))
# Our field: the names of the end force, its axis, and its sign at end i. End j has the other sign.
_END_FORCES = {
    "axial_force": (("N",), "P", 0, -1),
    "shear_force": (("Vy", "V"), "P", 1, 1),
    "lateral_shear_force": (("Vz",), "P", 2, 1),
    "bending_moment": (("Mz", "M"), "M", 2, -1),
    "lateral_bending_moment": (("My",), "M", 1, 1),
    "torsion": (("T",), "M", 0, -1),
}
# OpenSees's My and kappaY stretch the +z face, and its Vz is their slope.
_SECTIONS = {
    "P": ("axial_force", 1),
    "Vy": ("shear_force", 1),
    "Vz": ("lateral_shear_force", -1),
    "Mz": ("bending_moment", 1),
    "My": ("lateral_bending_moment", -1),
    "T": ("torsion", 1),
    "kappaZ": ("curvature", 1),
    "kappaY": ("lateral_curvature", -1),
}


def from_local_forces(rows: Rows) -> Iterator[tuple[str, Piece]]:
    # Some classes write N_1, and others N1.
    stored = {name.replace("_", ""): at for name, at in rows.table.columns.get(-1, {}).items()}
    for role, (names, _, _, sign) in _END_FORCES.items():
        for name in names:
            if {f"{name}1", f"{name}2"} <= stored.keys():
                columns = [[stored[f"{name}{end}"]] for end in (1, 2)]
                yield role, rows.piece(columns, [[[sign]], [[-sign]]], ENDS)


def from_axial_force(rows: Rows) -> Iterator[tuple[str, Piece]]:
    if rows.table.width == 1:
        yield "axial_force", rows.piece([[[0]], [[0]]], 1, ENDS)


def from_global_forces(rows: Rows, axes: Floats, dimensions: int) -> Iterator[tuple[str, Piece]]:
    stored = rows.table.columns.get(-1, {})
    for role, (_, letter, axis, sign) in _END_FORCES.items():
        along = [0, 1, 2] if dimensions == 3 else [0, 1] if letter == "P" else [2]
        names = [[f"{letter}{'xyz'[n]}_{end}" for n in along] for end in (1, 2)]
        if axis in along and {*names[0], *names[1]} <= stored.keys():
            columns = [[[stored[name][0] for name in end]] for end in names]
            direction = axes[:, axis][:, None, None, along]
            piece = rows.piece(columns, direction * [[[sign]], [[-sign]]], ENDS)
            yield role, piece.only(np.flatnonzero(np.isfinite(axes[:, axis, 0])))


def from_sections(
    rows: Rows, places: Floats, fibres: list[Fibres | None]
) -> Iterator[tuple[str, Piece]]:
    points = list(rows.table.columns.values())
    common = set.intersection(*map(set, points))
    for name, (role, sign) in _SECTIONS.items():
        if name in common:
            yield role, rows.piece([[point[name][:1]] for point in points], sign, places)
    if "eps" in common:
        # OpenSees's axial strain is at the fibres' centroid, and ours is at mid-thickness.
        names = [name for name in ("eps", "kappaZ", "kappaY") if name in common]
        weights = []
        for section in fibres:
            y, z = (0, 0) if section is None else section.middle - section.axis
            weights.append([[{"eps": 1, "kappaZ": -y, "kappaY": z}[name] for name in names]])
        columns = [[[point[name][0] for name in names]] for point in points]
        yield "axial_strain", rows.piece(columns, weights, places)


def from_fibres(
    rows: Rows, places: Floats, fibres: list[Fibres | None], dimensions: int
) -> Iterator[tuple[str, Piece]]:
    """The plane through the strains of all fibres, at their stored coordinates."""
    columns = [next(iter(point.values()), np.arange(0)) for point in rows.table.columns.values()]
    most = max(map(len, columns))
    weights = np.zeros((dimensions, len(columns), 1, most))
    for point, (section, stored) in enumerate(zip(fibres, columns, strict=True)):
        if section is None or len(section.areas) != len(stored):
            return
        arms = (section.middle - section.places)[:, : dimensions - 1]
        plane = np.column_stack([np.ones(len(section.areas)), arms])
        if np.linalg.matrix_rank(plane) < dimensions:
            return
        weights[:, point, 0, : len(stored)] = np.linalg.pinv(plane)
    padded = [[np.resize(stored, most)] for stored in columns]
    roles = ("axial_strain", "curvature", "lateral_curvature")
    for role, fit in zip(roles, weights, strict=False):
        yield role, rows.piece(padded, fit, places)


def positions(stored: tuple[float, ...], rule: Rule | None) -> tuple[Floats, bool]:
    """Where the sections are, and whether that is sure.

    The recorder stretches them until the outermost reach the ends, which moves Legendre points.
    From four points on their spacing shows the rule; two or three look the same in every rule.
    """
    given, count = np.array(stored), len(stored)
    if count == 1:
        return np.zeros(1), True
    legendre = legendre_points(count)
    if not np.allclose(given[[0, -1]], [-1, 1]):
        return given, True
    if np.allclose(given, legendre / legendre[-1], atol=1e-5):
        return (legendre, True) if count > 3 or rule == "legendre" else (given, rule is not None)
    lobatto = lobatto_points(count)
    known = any(np.allclose(given, x, atol=1e-5) for x in (lobatto, np.linspace(-1, 1, count)))
    return given, known or rule == "lobatto"
