"""V = dM/dx: derives the shear, and notices shears that do not belong to their moments.

With the wrong sign on V, the cubic through M wiggles, the spans come out short and the capacity
high. Element end forces, which many solvers print, have the wrong sign at one end.
"""

from collections.abc import Sequence

import numpy as np

from postproc.plugin import Block, Doubt, Floats, Member, compiled, lanes, tr
from postproc_checks.mechanics.layers import no_force

_MOST_MISMATCH, _MOST_LOST = 0.5, 0.15  # of the moment's change
_MOST_AT_NODES, _MOST_IN_CELLS = 0.04, 0.1  # where the forces come from stresses
_MOST_IN_A_JOINT = 0.05  # by which V exceeds dM/dx in a beam's element that reaches into one
_LOST_OVER = 0.4  # of the length
_MOST_IN_A_PLATE = 3.0  # V over dM/dx, since twist carries a part
_TELLING = 500  # times rounding: a mean shear stress of about 0.01 MPa


def shear_from_moment(edges: Floats, moment: Floats) -> Floats:
    """dM/dx of each segment, at both of its ends."""
    slopes = (moment.T[1] - moment.T[0]) / np.diff(edges)[:, None]
    return np.array([slopes, slopes]).T


class Equilibrium:
    """Compares each segment's mean shear with the slope of its moment, over all steps."""

    def __init__(self, member: Member) -> None:
        self._sums = lanes.Tally(np.zeros(0))  # for each segment
        self._edges = self._lengths = np.zeros(0)
        # A plane that carries no load holds only rounding, which agrees with nothing.
        self._no_force = no_force(member.section)
        self._steps = 0
        self._member, self._has_faces = member, member.kind in ("plane", "solid")

    def observe(
        self,
        block: Block,
        edges: Floats,
        shear: Floats,
        moment: Floats,
        others: Sequence["Equilibrium"] = (),
    ) -> None:
        for one in (self, *others):
            if not one._steps:
                one._sums.values, one._lengths = (
                    np.zeros((5, len(edges) - 1)),
                    edges[1:] - edges[:-1],
                )
                one._edges = edges
            one._steps += len(shear) // block.members
        most = _MOST_IN_A_PLATE if self._member.is_in_a_plate else 1.0
        v, m, couples = map(
            lanes.side_by_side, (shear, moment, self._couples(block, shear.shape[:2]))
        )
        _add(edges, v, m, couples, most, lanes.pooled([one._sums for one in (self, *others)]))

    def _couples(self, block: Block, shape: tuple[int, ...]) -> Floats:
        """How far the moment may change over each segment with no shear; for beams, no steps."""
        member = self._member
        couples = np.zeros(shape if self._has_faces or member.is_in_a_plate else (0, 0))
        if self._has_faces:  # friction on a face, which also changes N
            axial = member.diagram(block, "axial").values
            couples += np.abs(axial[..., 1] - axial[..., 0]) * (member.section.thickness / 2)
        if member.is_in_a_plate:  # the twisting moments on its sides
            torsion = member.diagram(block, "torsion").values[..., 0]
            couples += np.abs(torsion) * (2 * self._lengths / member.section.width)
        return couples

    def doubts(self) -> list[Doubt]:
        if not self._steps:
            return []
        sums = self._sums.values
        rounding = self._no_force * self._steps * self._lengths
        mismatch, _, change, size, _ = sums.sum(axis=1)
        differs = mismatch > _MOST_MISMATCH * change + 2e-4 * size + rounding.sum()
        if differs and self._has_faces:
            message = tr(
                "The shear and the slope of the moment, as its stresses give them, differ by "
                "{share:.0%} of the larger. Check the stresses' order and axes. Elements with one "
                "integration point carry moment that their stress does not show, and so do "
                "coarse ones at their nodes: use more layers, or export at the Gauss points.",
                share=mismatch / max(change, mismatch - change),
            )
        elif differs:
            message = tr(
                "The shear does not match the slope of the moment: they differ by {share:.0%} of "
                "the larger. So a sign or a unit is wrong. Give section forces with V = dM/dx at "
                "both ends; a minus before a name in [results.fields] negates that field.",
                share=mismatch / max(change, mismatch - change),
            )
        elif lost := self._share_lost(sums[1:4], rounding):
            message = tr(
                "The shear falls {share:.0%} short of the slope of the moment. Check its unit. "
                "Stresses that were averaged at nodes lose shear: export them at the Gauss "
                'points, or set shear_from = "moment".',
                share=lost,
            )
        elif self._member.has_nodal_stress and (
            gained := self._share_lost(sums[[4, 2, 3]], rounding)
        ):
            message = tr(
                "The shear exceeds the slope of the moment by {share:.0%}. Stresses that were "
                "averaged at nodes are too coarse here: export them at the Gauss points, or "
                "refine the mesh.",
                share=gained,
            )
        else:
            return self._offset_doubts(sums, rounding)
        return [Doubt("shear_equilibrium", message)]

    def _offset_doubts(self, sums: Floats, rounding: Floats) -> list[Doubt]:
        """Moments at the ends of a beam's flexible part, if taken for its nodes', are too low."""
        member, (*_, change, size, excess) = self._member, sums
        (begins, ends), near = member.clear_span, member.section.thickness / 100
        in_joints = (self._edges[:-1] < begins - near) | (self._edges[1:] > ends + near)
        shown = excess > _MOST_IN_A_JOINT * change + 2e-4 * size + rounding
        shown &= in_joints & (change > _TELLING * rounding)
        if member.kind != "beam" or not shown.any():
            return []
        message = tr(
            "Beside a joint, its shear exceeds the slope of its moment by {share:.0%} or more. The "
            "forces may be those at the ends of a rigid zone, which are then taken for the nodes'. "
            "Export them at the nodes, or put nodes at the ends of the zones and under point "
            "loads.",
            share=(excess[shown] / change[shown]).max(),
        )
        return [Doubt("joint_offsets", message)]

    def _share_lost(self, sums: Floats, rounding: Floats) -> float:
        """Zero unless it is too much."""
        lost, change, size, rounding, lengths = terms = np.array([*sums, rounding, self._lengths])
        # Stresses are wild beside a support or a load, so there each slice speaks for itself.
        if not self._has_faces:
            lost, change, size, rounding, lengths = terms.sum(axis=1, keepdims=True)
        telling = change > _TELLING * rounding
        most = _MOST_IN_CELLS if self._has_faces else _MOST_LOST
        most = _MOST_AT_NODES if self._member.has_nodal_stress else most
        short = telling & (lost > most * change + 2e-4 * size + rounding)
        if (
            self._member.kind == "shell"
            or lengths[short].sum() <= _LOST_OVER * lengths[telling].sum()
        ):
            return 0.0
        return float(np.median(lost[short] / change[short]))


@compiled
def _add(
    edges: Floats, shear: Floats, moment: Floats, couples: Floats, most: float, sums: Floats
) -> None:
    """To each member's mismatch, shortfall, change of M, forces and excess. NaN is passed over."""
    steps = shear.shape[2] // len(sums)
    no_room = np.zeros(steps)
    for member in range(len(sums)):
        own = slice(member * steps, (member + 1) * steps)
        for k in range(len(edges) - 1):
            half, rooms = (
                (edges[k + 1] - edges[k]) / 2,
                couples[k, own] if len(couples) else no_room,
            )
            nears, fars, begins, ends = (
                shear[0, k, own],
                shear[1, k, own],
                moment[0, k, own],
                moment[1, k, own],
            )
            mismatch = shortfall = change = size = excess = 0.0
            for step in range(steps):
                near, far, room = nears[step] * half, fars[step] * half, rooms[step]
                rise = ends[step] - begins[step]
                known = not np.isnan(rise - near - far - room)
                low, high = min(rise, most * rise) - room, max(rise, most * rise) + room
                apart = min(max(near + far, low), high) - near - far
                short = apart if rise > 0 else -apart if rise < 0 else 0.0
                # A load stops at rigid offsets, which may differ at the two ends.
                beyond = max(abs(apart) - abs(near - far) * 0.1, 0.0)
                # Under a load that is not uniform, the mean shear is not that of the two ends.
                uneven = abs(near - far) * (1 / 3)
                mismatch = lanes.plus(mismatch, beyond if known else 0.0)
                shortfall = lanes.plus(shortfall, short - uneven if known else 0.0)
                change = lanes.plus(change, abs(rise) if known else 0.0)
                size = lanes.plus(size, abs(begins[step]) + abs(near) + abs(far) if known else 0.0)
                excess = lanes.plus(excess, -short - uneven if known else 0.0)
            for row, total in enumerate((mismatch, shortfall, change, size, excess)):
                sums[member, row, k] += total
