"""High cyclic stress: the bars of both faces yield in tension at one section (Table 6.1-1)."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from postproc.plugin import (
    Block,
    FaceStrains,
    Flags,
    Floats,
    Member,
    Panel,
    Section,
    compiled,
    lanes,
    tr,
)
from postproc_checks.jsce.shear.settings import ShearSettings
from postproc_checks.mechanics.edge_strains import at_points

_Ends = tuple[Floats, Floats]  # at a segment's two ends, by step


class Cyclic(NamedTuple):
    scale: float
    details: dict[str, Any]
    notes: list[str]


def cyclic_stress(settings: ShearSettings, yielded: bool, strains_are_sound: bool) -> Cyclic:
    """`yielded` says whether the strains so far show the bars of both faces to have done so."""
    factor, notes = settings.gamma_cyclic, []
    raised = tr("gamma_bc and gamma_bs are multiplied by {factor:g}.", factor=factor)
    if settings.high_cyclic_stress != "auto":
        holds, basis = settings.high_cyclic_stress == "always", "setting"
    elif yielded or strains_are_sound:
        holds, basis = yielded, "strains"
        notes = [tr("The bars of both faces yield, so {raised}", raised=raised)] * holds
    else:
        holds, basis = True, "assumed"
        notes = [
            tr(
                "With no full strains to tell, high cyclic stress is assumed: {raised}",
                raised=raised,
            )
        ]
    details = {"high_cyclic_stress": holds, "high_cyclic_stress_basis": basis}
    return Cyclic(factor if holds else 1.0, details, notes)


class YieldedBars:
    """Where each face's bars have yielded so far.

    Strain is straight in a segment, so at any step the yielded part reaches one of the segment's
    ends. How far it has reached from each end therefore describes it exactly.
    """

    def __init__(self, member: Member, diameter: complex | None = None) -> None:
        self._member, self._diameter, section = member, diameter, member.section
        self._yield_strain, self._levels = section.steel / section.steel_modulus, _levels(section)
        # A rectangle has bars at the corners of the box that bounds it. Other shapes have not.
        self._at_bars = member.biaxial and section.shape != "rectangle"
        if self._at_bars:
            self._levels = 0.0, 1.0
        # (face, segment, end), as a share of the segment; negative where there is no yielding.
        self._reach = lanes.Tally(np.zeros(0))
        self.on_both_faces = False

    def observe(self, strains: FaceStrains, others: Sequence[Self] = ()) -> None:
        if self._diameter is not None:
            strains = self._on_the_diameter(strains, self._diameter)
        elif self._at_bars:
            section = self._member.section
            strains = at_points(section, strains, section.places.points)
        if self._member.zone:
            own = self._member.in_zone(strains.edges[:-1], strains.edges[1:])
            if not own.any():  # it lies within a joint
                return
            strains = FaceStrains(strains.edges, strains.top[:, :, own], strains.bottom[:, :, own])
        alike = self, *others
        for one in alike:
            if not len(one._reach.values):
                one._reach.values = np.full((2, *strains.top.shape[2:]), -np.inf)
        top, bottom = lanes.side_by_side(strains.top), lanes.side_by_side(strains.bottom)
        reach = lanes.pooled([one._reach for one in alike])
        found = _extend(reach, top, bottom, self._levels, self._yield_strain)
        for one, on_both_faces in zip(alike, found.tolist(), strict=True):
            one.on_both_faces = on_both_faces

    def _on_the_diameter(self, strains: FaceStrains, way: complex) -> FaceStrains:
        """Each end stands for the quarter of a circle's bars about it, once that is in tension."""
        section, (middle, right, up) = self._member.section, strains.plane()
        rise = (up + 1j * right) / way
        reach = np.abs(rise) * 2 * np.hypot(*section.places.points.T).max() / section.thickness
        top, bottom = (
            middle + np.where(sign * rise.real >= np.abs(rise.imag), reach, -reach)
            for sign in (1, -1)
        )
        return FaceStrains(strains.edges, top[None], bottom[None])


def watches(part: Member) -> list[tuple[Member, YieldedBars]]:
    """Each with the view whose strains it takes. In space, a circle has faces all round."""
    if part.biaxial and part.section.is_round:
        return [(part, YieldedBars(part, 1j ** (k / 2))) for k in range(4)]
    return [(view, YieldedBars(view)) for view in part.planes().values()]


class YieldedMesh:
    """Where each face's bars of a panel have yielded so far, in each direction."""

    def __init__(self, panel: Panel, settings: ShearSettings) -> None:
        self.needs = panel.needs("strains") if settings.high_cyclic_stress == "auto" else []
        self._panel, self.on_both_faces = panel, False
        self._levels = np.array([_levels(section) for section in panel.sections])
        self._limits = np.array([one.steel / one.steel_modulus for one in panel.sections])
        self._yielded: Flags | None = None  # (way, face, spot)

    def observe(self, block: Block) -> None:
        if not self.on_both_faces:
            strains = self._panel.surface_strains(block)
            if self._yielded is None:
                self._yielded = np.zeros((2, 2, strains.shape[-1]), bool)
            _mark(self._yielded, strains, self._levels, self._limits)
            self.on_both_faces = bool(self._yielded.all(axis=1).any())


def _levels(section: Section) -> tuple[float, float]:
    """Of the outermost top and bottom bars, from the top face, as a share of the thickness."""
    if section.is_plain:
        top, bottom = (face.layers[0].depth for face in (section.top, section.bottom))
        return top / section.thickness, 1 - bottom / section.thickness
    heights = section.places.points[:, 1] / section.thickness
    return 0.5 - float(heights.max()), 0.5 - float(heights.min())


@compiled
def _mark(yielded: Flags, strains: Floats, levels: Floats, limits: Floats) -> None:
    for step in range(len(strains)):
        for way in range(2):
            top, bottom = strains[step, 0, 0, way], strains[step, 0, 1, way]
            for face in range(2):
                own, level, limit = yielded[way, face], levels[way, face], limits[way]
                for k in range(len(own)):
                    own[k] |= top[k] + (bottom[k] - top[k]) * level >= limit


@compiled
def _extend(
    reach: Floats, top: Floats, bottom: Floats, levels: tuple[float, float], limit: float
) -> Flags:
    """Returns for each member whether the bars of both faces have now yielded at one section."""
    found, steps = np.empty(len(reach), np.bool_), top.shape[3] // len(reach)
    for member in range(len(reach)):
        own = slice(member * steps, (member + 1) * steps)
        for line in range(len(top)):
            for k in range(top.shape[2]):
                tops = top[line, 0, k, own], top[line, 1, k, own]
                bottoms = bottom[line, 0, k, own], bottom[line, 1, k, own]
                for face in range(2):
                    _extend_in(reach[member, face, k], tops, bottoms, levels[face], limit)
        found[member] = _meet(reach[member])
    return found


@lanes.in_place
def _extend_in(reach: Floats, top: _Ends, bottom: _Ends, level: float, limit: float) -> None:
    """One face of one segment."""
    yields = False
    for step in range(len(top[0])):
        yields |= top[0][step] + (bottom[0][step] - top[0][step]) * level - limit >= 0
        yields |= top[1][step] + (bottom[1][step] - top[1][step]) * level - limit >= 0
    for step in range(len(top[0]) if yields else 0):
        near = top[0][step] + (bottom[0][step] - top[0][step]) * level - limit
        far = top[1][step] + (bottom[1][step] - top[1][step]) * level - limit
        if near >= 0:
            reach[0] = max(reach[0], near / (near - far) if far < 0 else 1.0)
        if far >= 0:
            reach[1] = max(reach[1], far / (far - near) if near < 0 else 1.0)


@lanes.in_place
def _meet(reach: Floats) -> bool:
    one, other, both = reach[0], reach[1], False
    for k in range(len(one)):
        for end in range(2):
            both |= one[k, end] + other[k, 1 - end] >= 1
            both |= min(one[k, end], other[k, end]) >= 0
        # A node is one section, whichever of its two elements shows the yielding.
        if k:
            both |= min(one[k, 0], other[k - 1, 1]) >= 0 or min(other[k, 0], one[k - 1, 1]) >= 0
    return both
