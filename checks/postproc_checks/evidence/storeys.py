"""Compares each storey with the structure, and with the load on its walls."""

from collections.abc import Iterator, Sequence
from typing import Self

import numpy as np

from postproc.plugin import (
    Block,
    CheckResult,
    Doubt,
    Examiner,
    Floats,
    Inquiry,
    Member,
    Panel,
    PanelWall,
    Settled,
    Structure,
    in_batches,
    lanes,
    listed,
    tr,
)

_UNIT_WEIGHT = 24e-6  # N/mm3
_LEAST_LOAD = 0.2  # of the walls' own weight, half of which they carry at mid-height
_STEPS_OF_A_SHAKING = 20
_PARALLEL, _LEANING = 0.98, 0.9  # cosines. The second leaves out braces


def storey_examiners(inquiry: Inquiry) -> Iterator[Examiner]:
    storeys = inquiry.structure.storeys
    placed = {cell for walls in storeys.values() for wall in walls for cell in wall.cells.tolist()}
    members = inquiry.structure.members.values()
    loose = [member for member in members if not placed.issuperset(member.cells.tolist())]
    directions = np.reshape([member.axis.direction for member in loose], (-1, 3))
    beams = inquiry.structure.mesh.cells_of_kind("line", 2)[0]
    structural = beams[inquiry.structure.structural[beams]]
    left_out = not np.isin(structural, inquiry.structure.cells_in_members).all()
    for name, walls in storeys.items():
        if any(inquiry.checks(wall) for wall in walls):
            yield _StaticLoad(name, walls, inquiry, left_out)
        if inquiry.runs("drift"):
            upright = np.flatnonzero(np.abs(directions @ walls[0].axis.direction) >= _LEANING)
            yield Settled(_wall_doubts(name, inquiry.structure, [loose[k] for k in upright]))
    if not storeys:
        # With no storey to tell, up is y in a plane, and z or y in space.
        ups = (2, 1) if np.ptp(inquiry.structure.mesh.points, axis=0)[2:].any() else (1,)
        groups = [
            [m for m in inquiry.members if abs(m.axis.direction[up]) > _PARALLEL] for up in ups
        ]
        # A flat model in space may as well be a floor.
        if groups[0] and not (len(ups) == 1 and groups[0][0].biaxial):
            yield _EitherWayUp(
                [_StaticLoad(None, walls, inquiry, left_out) for walls in groups if walls]
            )


class _EitherWayUp(Examiner):
    def __init__(self, ways: Sequence["_StaticLoad"]) -> None:
        self._ways = [way for way in ways if way.record_needs]
        self.record_needs = [need for way in self._ways for need in way.record_needs]

    def observe(self, block: Block) -> None:
        for way in self._ways:
            way.observe(block)

    def doubts(self, rows: Sequence[CheckResult]) -> list[Doubt]:
        if not self._ways or any(way.is_loaded for way in self._ways):
            return []
        return list(self._ways[0].doubts(rows))


class _StaticLoad(Examiner):
    """Shaking averages out over a record, and leaves the static load."""

    def __init__(
        self, name: str | None, walls: Sequence[Member], inquiry: Inquiry, beams_left_out: bool
    ) -> None:
        self._name, self._walls, self._first = name, walls, inquiry.stages[-1].steps.start
        self.target = name
        needs = [inquiry.needs(wall, "axial") for wall in walls]
        self.record_needs = [need for own in needs for need in own] if all(needs) else []
        volume = sum(w.length * min(part.section.area for part in w.parts) for w in walls)
        self._inquiry, self._weight = inquiry, _UNIT_WEIGHT * volume
        # Some of a frame's walls may be lifted by a push, and then only its start tells.
        self._in_part = beams_left_out or walls[0].kind != "beam"
        self._sum, self._count, self._initial, self._varies = 0.0, 0, -np.inf, False
        self.likeness = None if name is None else len(walls)

    def observe(self, block: Block, others: Sequence[Self] = ()) -> None:
        if (steps := min(len(block.steps), block.steps.stop - self._first)) <= 0:
            return
        storeys, means = (self, *others), dict[Member, Floats]()
        for alike, own in in_batches([wall for one in storeys for wall in one._walls], block):
            found = _mean_along(alike[0].diagram(own, "axial").values).reshape(len(alike), -1)
            means.update(zip(alike, found[:, -steps:], strict=True))
        forces = np.array([[means[wall] for wall in one._walls] for one in storeys])
        loads, varies = -forces.sum(axis=1), (np.abs(forces) > 0).any(axis=(1, 2)).tolist()
        sums, counts = np.nansum(loads, axis=1).tolist(), np.isfinite(loads).sum(axis=1).tolist()
        for k, one in enumerate(storeys):
            if self._first in block.steps and one._in_part:
                one._initial = loads[k, 0]
            one._sum, one._count = one._sum + sums[k], one._count + counts[k]
            one._varies |= varies[k]

    @property
    def is_loaded(self) -> bool:
        return bool(np.fmax(self._mean, self._initial) >= _LEAST_LOAD * self._weight)

    @property
    def _mean(self) -> float:
        return self._sum / max(self._count, 1)

    def doubts(self, rows: Sequence[CheckResult]) -> Iterator[Doubt]:
        # Without a storey, or while loads may be yet to come, it takes a shaking to tell.
        least = 1 if self._name and not self._inquiry.growing else _STEPS_OF_A_SHAKING
        if self._count < least or not (self._varies or self._name):
            return
        if not self.is_loaded:
            yield Doubt(
                "no_static_load",
                tr(
                    "On average {walls} carry {load:,.0f} kN of compression, though they alone "
                    "weigh {weight:,.0f} kN. The results must include the static loads, with "
                    "tension positive. Export totals and not increments, or correct the sign.",
                    walls=listed((wall.name for wall in self._walls), 5),
                    load=round(self._mean / 1e3),
                    weight=self._weight / 1e3,
                ),
                self._name,
            )


def _mean_along(values: Floats) -> Floats:
    rows = lanes.side_by_side(values).reshape(-1, len(values))
    return np.asarray(rows.sum(axis=0) / len(rows))


def _wall_doubts(name: str, structure: Structure, loose: Sequence[Member]) -> Iterator[Doubt]:
    """`loose` are the members in no storey that stand as its first wall does."""
    walls = structure.storeys[name]
    for wall in walls:
        others = structure.crossings.get(wall.name) or structure.connections.within(wall)
        if isinstance(wall, PanelWall) and (outline := wall.panel.outline):
            met = structure.surroundings.meeting_within(wall.panel, outline)
            floors = [one.name for one, joint in met if abs(joint[wall.way]) < _LEANING]
            others = listed(dict.fromkeys(floors)) if floors else ""
        if others := others or structure.connections.held_within(wall):
            message = tr(
                "It runs through its joint with {others}, so the drifts of two storeys are "
                "averaged. Make each storey's wall a member.",
                others=others,
            )
            yield Doubt("wall_through_floor", message, wall.name)
    placed = {wall.name for own in structure.storeys.values() for wall in own}
    panels = (p for p in structure.panels.values() if p.name not in placed)
    beside: list[Member | Panel] = [m for m in loose if _stands_beside(m, walls[0])]
    for member in [*beside, *(panel for panel in panels if _spreads_beside(panel, walls[0]))]:
        message = tr(
            "It stands beside the walls of storey {storey}, and is in no storey. The least limit "
            "of all walls applies (6.3.2(3)c). Add it to `walls`.",
            storey=name,
        )
        # The storey's row is the one that may be too low.
        elements = structure.elements_of(member.name) + structure.elements_of(name)
        yield Doubt("wall_not_in_storey", message, member.name, elements=elements)


def _stands_beside(member: Member, wall: Member) -> bool:
    cosine = member.axis.direction @ wall.axis.direction
    up = wall.axis.direction + np.sign(cosine) * member.axis.direction
    return _share_heights(np.array([member.axis.start, member.axis.end]) @ up, wall, up)


def _spreads_beside(panel: Panel, wall: Member) -> bool:
    up, outline = wall.axis.direction, panel.outline
    if outline is None or np.linalg.norm(outline.axes[:2] @ up) < _LEANING:
        return False
    return _share_heights(outline.corners @ up, wall, up)


def _share_heights(heights: Floats, wall: Member, up: Floats) -> bool:
    own, its = (heights.min(), heights.max()), np.sort([wall.axis.start @ up, wall.axis.end @ up])
    shared = min(own[1], its[1]) - max(own[0], its[0])
    return bool(shared > 0.7 * max(own[1] - own[0], its[1] - its[0]))
