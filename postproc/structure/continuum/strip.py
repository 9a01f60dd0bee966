"""The plane, solid or shell elements that lie within a member's clear length."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from postproc.array_types import Flags, Floats, Ints
from postproc.case.section import Section
from postproc.doubt import Doubt
from postproc.errors import CaseError, listed
from postproc.language import tr
from postproc.results.mesh import Mesh
from postproc.structure.member import Axis

# As a share of the thickness: how far a node may be from a face and still lie on it.
ON_FACE = 0.02
_ALL_ALONG = 0.8  # of a face. Soil covers more than this, and a haunch less


@dataclass(frozen=True, eq=False)
class Strip:
    """Positions are in the member's own axes, in mm: along, towards the top, and across."""

    place: str
    kind: str
    section: Section
    span: tuple[float, float]
    cells: Ints
    nodes: Ints  # (cells, corners)
    corners: Floats  # (cells, corners, 3)

    @property
    def dimension(self) -> int:
        return 3 if self.kind == "solid" else 2

    @cached_property
    def extents(self) -> Floats:
        return np.column_stack([self.corners[..., 0].min(axis=1), self.corners[..., 0].max(axis=1)])

    @cached_property
    def neighbours(self) -> sparse.csr_array:
        """Nonzero where two cells share a node, and on the diagonal."""
        owners = np.repeat(np.arange(len(self.cells)), self.nodes.shape[1])
        touches = sparse.csr_array((np.ones(self.nodes.size), (owners, self.nodes.ravel())))
        return touches @ touches.T


def find_strip(
    mesh: Mesh,
    points: Floats,
    axis: Axis,
    section: Section,
    span: tuple[float, float],
    kind: str,
    named: Ints | None,
    name: str,
) -> tuple[Strip, Sequence[str | Doubt]]:
    """The strip, and warnings or doubts. `points` are the mesh's, in mm."""
    place = f"members.{name}"
    rows, nodes = mesh.corners_of_dimension(3 if kind == "solid" else 2)
    corners = axis.local(points)[nodes]
    low, high = corners.min(axis=1), corners.max(axis=1)
    half, rounding = section.thickness / 2, section.thickness * ON_FACE
    beside = _overlap(low[:, 0], high[:, 0], *span)
    if kind != "plane":
        beside &= _overlap(low[:, 2], high[:, 2], -section.width / 2, section.width / 2)
    reach = np.maximum(-low[:, 1], high[:, 1])
    inside = beside & (
        reach < rounding if kind == "shell" else np.abs(corners[..., 1].mean(1)) < half
    )
    if named is not None:
        inside &= np.isin(rows, named)
    if not inside.any():
        raise CaseError(
            place,
            "it is off the mesh: no {kind} element lies along it. Give `start` and `end` on its "
            "axis, in the results' length unit, and check results.length_unit and `top`.",
            kind=kind,
        )
    if (astride := inside & (reach > half + rounding)).any():
        raise CaseError(
            place,
            "elements {numbers} reach past the faces of a section {thickness:g} mm thick, so "
            "it cannot fit them. Check the thickness, results.length_unit, that the axis is at "
            "mid-thickness, and that `faces` clear the joints.",
            numbers=listed(mesh.element_ids[rows[astride]], 5),
            thickness=section.thickness,
        )
    order = np.flatnonzero(inside)[np.argsort(low[inside, 0], kind="stable")]
    strip = Strip(place, kind, section, span, rows[order], nodes[order], corners[order])
    touching = beside & ~inside & np.isin(nodes, nodes[inside]).any(axis=1)
    sides = (touching & (side * corners[..., 1].mean(1) > 0) for side in (1, -1))
    partly = any(0 < _share_of(span, low[own, 0], high[own, 0]) < _ALL_ALONG for own in sides)
    return strip, _material_doubts(mesh, strip, name, rows[touching], partly, named)


def _share_of(span: tuple[float, float], low: Floats, high: Floats) -> float:
    places = np.linspace(*span, 202)[1:-1, None]
    return float(((low <= places) & (places <= high)).any(axis=1).mean())


def _overlap(low: Floats, high: Floats, begins: float, ends: float) -> Flags:
    return np.asarray(np.minimum(high, ends) - np.maximum(low, begins) > (high - low) / 100)


def _material_doubts(
    mesh: Mesh, strip: Strip, name: str, touching: Ints, partly: bool, named: Ints | None
) -> Sequence[str | Doubt]:
    """Groups hint at which elements are concrete. Else, those that `partly` cover a face."""
    groups = {
        group: rows
        for group, rows in mesh.groups.items()
        if len(rows) < mesh.cell_count and np.isin(strip.cells, rows).any()
    }
    whole = [rows for rows in groups.values() if np.isin(strip.cells, rows).all()]
    if groups and not whole and named is None:
        return [
            tr(
                "{name} takes in elements of several groups ({groups}). If one is soil, correct "
                "the thickness, or name the concrete with `group`.",
                name=name,
                groups=listed(groups),
            )
        ]
    own = np.intersect1d(touching, min(whole, key=len)) if whole else touching
    if (whole or partly) and strip.kind != "shell" and len(own):
        message = tr(
            "Elements {numbers} seem to be of its concrete but lie outside its thickness, as in a "
            "haunch. What they carry is not in its section forces. Correct the thickness, or check "
            "the shear there by other means.",
            numbers=listed(mesh.element_ids[own], 5),
        )
        return [Doubt("outside_thickness", message, name)]
    return []
