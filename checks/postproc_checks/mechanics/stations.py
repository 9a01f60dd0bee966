"""The forces at those sections of a member's clear length where its moment may peak."""

from typing import NamedTuple

import numpy as np

from postproc.plugin import Block, Doubt, Floats, Member, Section, tr
from postproc_checks.mechanics.equilibrium import Equilibrium, shear_from_moment
from postproc_checks.mechanics.layers import prestress

_BIAXIAL_SHARES = np.linspace(0, 1, 9)[1:-1]
_NEAR_THE_PRESTRESS = 0.1
_BETWEEN_NODES = tr(
    'With shear_from = "moment", M is straight between nodes. A load between them is missed, so '
    "the elements must be short."
)


class Stations(NamedTuple):
    """As (steps, segments, stations), from the loads alone. Stations 0 and 1 end a segment."""

    edges: Floats  # of all segments
    within: slice  # the segments that reach into the clear length, which alone are given
    x: Floats
    compression: Floats
    moments: list[Floats]  # by plane
    shears: list[Floats]  # as the results give them, straight along a segment

    def on_cells(self, member: Member, values: Floats) -> Floats:
        worst = np.full((len(values), len(self.edges) - 1), np.nan)
        worst[:, self.within] = np.fmax.reduce(values, axis=2)
        return member.on_cells(self.edges, worst)

    def worst(self, member: Member, values: Floats) -> tuple[tuple[int, int, int], int]:
        """At a block's only step: the index of the highest value, and its mesh row."""
        segment, station = divmod(int(np.nanargmax(values[0])), values.shape[2])
        return (0, segment, station), member.cell_of(self.edges, self.within.start + segment)


class MemberForces:
    """N is straight along a segment, and M the cubic through its end moments and shears."""

    def __init__(self, member: Member, shear_from: str) -> None:
        self._member = member
        self._planes = list(member.planes().values())
        self._has_shear = shear_from == "results"
        self._equilibrium = [Equilibrium(plane) for plane in self._planes]
        self.needs = member.needs("axial")
        for plane in self._planes:
            self.needs += plane.needs("moment") + (plane.needs("shear") if self._has_shear else [])

    def notes(self) -> list[str]:
        return [] if self._has_shear else [_BETWEEN_NODES]

    def doubts(self) -> list[Doubt]:
        return list(dict.fromkeys(d for plane in self._equilibrium for d in plane.doubts()))

    def stations(self, block: Block, watch: bool = False) -> Stations:
        """`watch` counts the block towards `doubts`, and is for the one pass over the record."""
        axial = self._member.diagram(block, "axial")
        edges, within = axial.edges, self._within(axial.edges)
        begins, lengths = edges[:-1][within, None], np.diff(edges)[within, None]
        bounds = np.clip((self._member.checked_span - begins) / lengths, 0, 1)
        cubics, shears = [], []
        for plane, equilibrium in zip(self._planes, self._equilibrium, strict=True):
            moment = plane.diagram(block, "moment").values
            if self._has_shear:
                shear = plane.diagram(block, "shear").values
            else:
                shear = shear_from_moment(edges, moment)
            if watch:
                equilibrium.observe(block, edges, shear, moment)
            loads_alone = moment[:, within] - included_prestress(plane.section)[1]
            cubics.append(_cubic(loads_alone, shear[:, within] * lengths))
            shears.append(shear[:, within])
        t = _shares(bounds, cubics)
        tension = _straight(axial.values[:, within], t)
        return Stations(
            edges,
            within,
            begins + t * lengths,
            -tension - included_prestress(self._member.section)[0],
            [c0 + t * (c1 + t * (c2 + t * c3)) for c0, c1, c2, c3 in cubics],
            [_straight(shear, t) for shear in shears],
        )

    def _within(self, edges: Floats) -> slice:
        begin, end = self._member.checked_span
        touch = (end - begin) * 1e-6  # an overlap this small is rounding
        first, last = np.searchsorted(edges[1:-1], [begin + touch, end - touch])
        if self._member.zone:
            own = np.flatnonzero(self._member.in_zone(edges[:-1], edges[1:]))
            first, last = np.clip([first, last], own[0], own[-1])
        return slice(int(first), int(last) + 1)


def included_prestress(section: Section) -> tuple[float, float]:
    """The compression and the moment in the results that are the tendons', not the loads'."""
    return prestress(section) if section.forces_include_prestress else (0.0, 0.0)


def prestress_notes(section: Section, compression: float) -> list[str]:
    """`compression` is from the loads alone. The wrong `forces_include_prestress` shifts it."""
    force, moment = prestress(section)
    notes = []
    if section.forces_include_prestress:
        both = f"N' = {force / 1e3:.1f} kN, M = {moment / 1e6:.1f} kN·m"
        notes.append(
            tr("The prestress ({forces}) is taken out of the results' forces.", forces=both)
        )
    suspect = -force if section.forces_include_prestress else force
    if abs(compression - suspect) < _NEAR_THE_PRESTRESS * force:
        notes.append(
            tr(
                "The axial force from the loads is about as large as the prestress. Confirm the "
                "section's forces_include_prestress."
            )
        )
    return notes


def _cubic(moment: Floats, slope: Floats) -> list[Floats]:
    """The coefficients in t, which runs from 0 to 1 along a segment."""
    rise, near, far = np.diff(moment), slope[..., :1], slope[..., 1:]
    return [moment[..., :1], near, 3 * rise - 2 * near - far, near + far - 2 * rise]


def _shares(bounds: Floats, cubics: list[list[Floats]]) -> Floats:
    """t at the two bounds, then at each turning point between them."""
    low, high = bounds[:, :1], bounds[:, 1:]
    shares = [bounds]
    for _, c1, c2, c3 in cubics:
        with np.errstate(divide="ignore", invalid="ignore"):
            # This form stays exact as c3 vanishes, which it does under a uniform load.
            q = -(c2 + np.copysign(np.sqrt(c2**2 - 3 * c3 * c1), c2))
            shares += [np.fmin(np.fmax(t, low), high) for t in (c1 / q, q / (3 * c3))]
    if len(cubics) > 1:  # two moments together may peak where neither does
        shares.append(low + _BIAXIAL_SHARES * (high - low))
    size = cubics[0][0].shape[:2]
    return np.concatenate([np.broadcast_to(t, (*size, t.shape[-1])) for t in shares], axis=2)


def _straight(ends: Floats, t: Floats) -> Floats:
    return ends[..., :1] + t * np.diff(ends)
