"""The chord rotation at each end of a member, in one plane.

It is the angle between the joint and the chord to the end of the shear span. Results hold no
rotations, so it is summed from the curvatures and the hinges, which no turn of the joint changes.
At a support, the displacements tell it too, along with what shear and slip add.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from postproc.plugin import BeamMember, Block, Doubt, Flags, Floats, Member, Structure, tr
from postproc_checks.mechanics.curvature import curvature

_PINNED, _FIXED = 0.05, 0.25  # an end's moment, as a share of the member's largest
_STILL = 0.02  # of the other end's movement
_UNLOADED = 0.2  # the change in the shear along it, as a share of the shear


class Chords(NamedTuple):
    """As (steps, 2), at the start and at the end."""

    rotation: Floats  # positive where it stretches the bottom
    span: Floats


class Peak:
    """The largest so far, along the first axis and from block to block. NaN is passed over."""

    def __init__(self, least: float = 0.0) -> None:
        self.last: Floats = np.array(least)

    def __call__(self, values: Floats) -> Floats:
        so_far = np.fmax(np.fmax.accumulate(values), self.last)
        self.last = so_far[-1]
        return so_far


class ChordRotation:
    """It must be given every block once, in order."""

    def __init__(self, member: Member, structure: Structure) -> None:
        self._member, catalog = member, structure.catalog
        strains = member.needs("strains")
        self.has_curvature = all(catalog.defined(*need).all() for need in strains)
        self._alone = np.array(
            [
                not structure.connections.joins(member, end) and len(structure.arms_at(point)) < 2
                for end, point in enumerate((member.axis.start, member.axis.end))
            ]
        )
        self._supported = self._alone & [face is not None for face in member.faces]
        self._reads_moves = not self.has_curvature or (
            self._supported.any() and catalog.has("displacement")
        )
        self.needs = strains if self.has_curvature else []
        self.needs += member.needs("displacements") if self._reads_moves else []
        begins, ends = member.clear_span
        self._clear = ends - begins
        self._moment, self._largest, self._moves, self._shears = Peak(), Peak(), Peak(), Peak()
        self._span = np.full(2, self._clear / 2)

    def at(self, block: Block, moments: Floats, shears: Floats) -> Chords:
        """The forces are (steps, stations) along the clear length, the faces' first and last."""
        at_faces = np.abs(moments[:, [0, -1]])
        peaks = self._moment(at_faces)
        spans = self._spans(at_faces, peaks, np.abs(shears[:, [0, -1]]))
        shares = peaks / self._largest(np.abs(moments).max(axis=1, keepdims=True))
        self._shears(np.column_stack([np.ptp(shears, axis=1), np.abs(shears).max(axis=1)]))
        if not self._reads_moves:
            return Chords(self._summed(block, spans)[0], spans)
        aside = self._member.end_displacements(block) @ self._member.axis.towards_top
        seen, still = (aside[:, ::-1] - aside) / self._clear, _still(self._moves(np.abs(aside)))
        if not self.has_curvature:
            return Chords(seen * (shares >= _PINNED), spans)
        summed, deflection = self._summed(block, spans)
        seen += summed - deflection / self._clear
        # A support that moves may also turn, either way.
        counts = self._supported & (shares >= _FIXED) & (still | (np.abs(seen) > np.abs(summed)))
        return Chords(np.where(counts, seen, summed), spans)

    def doubts(self) -> Iterator[Doubt]:
        if self.has_curvature or not self._moves.last.ndim:
            return
        bent = self._moment.last >= _PINNED * self._largest.last
        grounded = (self._supported & _still(self._moves.last)).any()
        change, shear = self._shears.last
        sways = None in self._member.faces or change <= _UNLOADED * shear
        if not (grounded and sways and self._alone[bent].all()):
            message = tr(
                "Its chord rotation is taken from the displacements of its ends alone, which miss "
                "the turning of its joints and its sag under load. Export its curvatures and axial "
                "strains."
            )
            yield Doubt("joint_rotation", message)

    def _spans(self, moments: Floats, peaks: Floats, shears: Floats) -> Floats:
        """M/V under each end's largest moment so far, since it means nothing as both pass zero."""
        shortest = min(self._member.section.thickness, self._clear / 2)
        ratios = np.clip(moments / shears, shortest, self._clear)
        steps = np.arange(1, len(moments) + 1)[:, None]
        latest = np.maximum.accumulate(steps * ((moments == peaks) & ~np.isnan(ratios)))
        spans = np.take_along_axis(np.vstack([self._span, ratios]), latest, axis=0)
        self._span = spans[-1]
        return spans

    def _summed(self, block: Block, spans: Floats) -> tuple[Floats, Floats]:
        """Each end's chord rotation, and how far the other end lies from its tangent."""
        member = self._member
        edges, values, is_held = self._curvatures(block)
        places, turns = np.empty(0), np.empty((len(values), 0))
        if isinstance(member, BeamMember) and member.hinges:
            places = np.array([hinge.place for hinge in member.hinges])
            turns = member.hinge_rotations(block)[..., 0]
        rotations, deflections = np.empty((2, len(values), 2))
        for end, face in enumerate(face or 0.0 for face in member.faces):
            x, own = (
                (member.length - edges[::-1], values[:, ::-1, ::-1]) if end else (edges, values)
            )
            hinges, span = member.length - places if end else places, spans[:, end, None]
            # What bends within the joint counts in full, and so does a section held at the face.
            whole = x[np.searchsorted(x, face + self._clear / 1000)] if is_held else face
            whole = np.minimum(whole, face + span)
            rotations[:, end] = _moment_of(x, own, -np.inf, whole, 1.0, 0.0)
            rotations[:, end] += _moment_of(x, own, whole, face + span, 1 + face / span, -1 / span)
            rotations[:, end] += (turns * np.clip(1 - (hinges - face) / span, 0, 1)).sum(axis=1)
            arm = member.length - face
            deflections[:, end] = _moment_of(x, own, -np.inf, whole, arm, 0.0)
            deflections[:, end] += _moment_of(x, own, whole, np.inf, member.length, -1.0)
            deflections[:, end] += turns @ np.minimum(member.length - hinges, arm)
        return rotations, deflections

    def _curvatures(self, block: Block) -> tuple[Floats, Floats, bool]:
        """Without the hinges. Straight lines between a force-based element's sections overstate."""
        member = self._member
        if not isinstance(member, BeamMember):
            return *curvature(member, block), False
        held = member.held_strains(block)
        strains = held or member.own_strains(block)
        values = (strains.bottom - strains.top).mean(axis=0) / member.thicknesses(strains.edges)
        return strains.edges, values, held is not None


def _still(moves: Floats) -> Flags:
    return np.asarray(moves <= _STILL * moves[..., ::-1])


def _moment_of(
    edges: Floats,
    values: Floats,
    begins: Floats | float,
    ends: Floats | float,
    constant: Floats | float,
    slope: Floats | float,
) -> Floats:
    """The integral of the values times (constant + slope x), which Simpson's rule gives exactly."""
    low, high = (np.clip(x, edges[:-1], edges[1:]) for x in (begins, ends))
    rise = (values[..., 1] - values[..., 0]) / np.diff(edges)
    total = sum(
        weight * (values[..., 0] + rise * (x - edges[:-1])) * (constant + slope * x)
        for weight, x in ((1, low), (4, (low + high) / 2), (1, high))
    )
    return np.asarray((total * (high - low) / 6).sum(axis=1))
