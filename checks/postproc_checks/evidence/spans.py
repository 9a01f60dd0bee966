"""A span that is cut where nothing supports it has too short a shear span, and too few sections."""

from collections.abc import Iterator, Sequence

import numpy as np

from postproc.plugin import (
    BeamMember,
    Block,
    CheckResult,
    Doubt,
    Examiner,
    Floats,
    Force,
    Inquiry,
    Member,
    Settled,
    point_text,
    tr,
)
from postproc_checks.mechanics.layers import no_force

_REACTION = 0.3  # the jump in the shear at a support, as a share of the shear, at least
_BEDDED = 0.4  # a like jump at the next node, over this one: springs of soil, and no support
_TELLING = 5000  # times rounding: a shear stress of about 0.1 MPa
_STIFF = 1e-4  # a rigid support's movement at most, as a share of the length


def span_examiners(inquiry: Inquiry) -> Iterator[Examiner]:
    members, connections = inquiry.structure.members, inquiry.structure.connections
    walls = {wall for own in inquiry.structure.storeys.values() for wall in own}
    doubts = inquiry.structure.shear_doubts
    yield Settled(d for d in doubts if inquiry.checks(members[str(d.target)], "shear"))
    for member in inquiry.members:
        if inquiry.checks(member, "shear", "drift"):
            for end in (0, 1):
                in_floor = connections.floor_at(member, end) is not None
                if member in walls and isinstance(member, BeamMember):
                    in_floor |= bool(connections.in_a_floor(member)[-end])
                if (beyond := connections.beyond(member, end)) and not (
                    in_floor and member in walls
                ):
                    yield _Cut(member, end, beyond, inquiry)


class _Cut(Examiner):
    """The mesh shows no support at this end, but a fixed node is in no result file."""

    def __init__(self, member: Member, end: int, beyond: Member, inquiry: Inquiry) -> None:
        self.target, self._end = member.name, end
        self._point = (member.axis.start, member.axis.end)[end]
        self._place = point_text(self._point / inquiry.structure.length_unit)
        self._member = member
        self._sides = [
            (view, side) for side, m in enumerate((member, beyond)) for view in inquiry.planes(m)
        ]
        self._has_shear = all(inquiry.needs(view, "shear") for view, _ in self._sides)
        force: Force = "shear" if self._has_shear else "moment"
        forces = [inquiry.needs(view, force) for view, _ in self._sides]
        self._forces = [need for own in forces for need in own] if all(forces) else []
        self._moves = inquiry.needs(member, "displacements")
        self.record_needs = [*self._forces, *self._moves]
        self._jump = self._shear = self._largest = 0.0
        # The cut's movement: as it is, against the other end, and times the force upon it.
        self._moved, self._work = np.zeros(2), 0.0
        self._normal = inquiry.structure.connections.floor_at(member, end)
        self._squares = self._alike = 0.0  # the jump times itself, and times the next node's

    def observe(self, block: Block) -> None:
        jump = np.zeros((len(block.steps), 3))
        if self._forces:
            sides = np.zeros((2, len(block.steps), 3))
            for view, side in self._sides:
                sides[side] += self._shear_at_the_cut(view, block)
            if self._normal is not None:  # within a floor, any beam holds another
                sides = (sides @ self._normal)[..., None] * self._normal
            sizes = np.linalg.norm([*sides, sides[0] - sides[1]], axis=2)
            self._shear = float(np.fmax.reduce(sizes[:2], axis=None, initial=self._shear))
            self._jump = float(np.fmax.reduce(sizes[2], initial=self._jump))
            jump = np.nan_to_num(sides[0] - sides[1])
            self._squares += float((jump**2).sum())
            for view, side in self._sides:
                if not side and self._has_shear:
                    anywhere = np.abs(view.diagram(block, "shear").values)
                    self._largest = float(
                        np.fmax.reduce(anywhere, axis=None, initial=self._largest)
                    )
                if not side and self._has_shear and view.kind == "beam" and len(view.cells) > 1:
                    self._alike += float(np.nansum(jump * self._next_jump(view, block)))
        if self._moves:
            along, moves = self._member.axis.direction, self._member.end_displacements(block)
            own, other = moves[:, self._end], moves[:, 1 - self._end]
            aside = np.linalg.norm(np.cross([own, own - other], along), axis=2)
            self._moved = np.fmax(self._moved, np.fmax.reduce(aside, axis=1))
            self._work += float(np.nansum(jump * own)) * (-1 if self._end else 1)

    def _shear_at_the_cut(self, view: Member, block: Block) -> Floats:
        """As a vector that does not depend on which way the member runs."""
        end = int(view.axis.local(self._point)[0] > view.length / 2)
        if self._has_shear:
            shear = view.diagram(block, "shear").values[:, -end, end]
        else:
            moment = view.diagram(block, "moment")
            shear = np.diff(moment.values[:, -end])[:, 0] / np.diff(moment.edges)[-end]
        way = np.sign(view.axis.direction @ self._member.axis.direction)
        return np.outer(shear * way, view.axis.towards_top)

    def _next_jump(self, view: Member, block: Block) -> Floats:
        shear = view.diagram(block, "shear").values
        inwards = shear[:, ::-1, ::-1] if self._end else shear
        return np.outer(inwards[:, 1, 0] - inwards[:, 0, 1], view.axis.towards_top)

    def doubts(self, rows: Sequence[CheckResult]) -> Iterator[Doubt]:
        shear = max(self._shear, self._largest / 2)  # a cut may lie where the shear is next to none
        reacts = self._jump > _REACTION * shear and self._alike < _BEDDED * self._squares
        # A load makes the shear jump too, but its point moves with it, and a reaction's against it.
        stays = self._moved.min() <= _STIFF * self._member.length
        if reacts and (stays or self._work < 0):
            return
        if self._moved[1] and not self._moved[0]:
            return
        if self._normal is not None and not self._shear > no_force(self._member.section) * _TELLING:
            return
        yield Doubt(
            "span_cut",
            tr(
                "It ends at {place}, where the structure runs straight on and nothing shows a "
                "support: a shear of {shear:,.0f} kN changes there by {jump:,.0f} kN. That "
                "shortens its shear span. Make the whole span one member, with `zones` where its "
                "section changes.",
                place=self._place,
                shear=self._shear / 1e3,
                jump=self._jump / 1e3,
            ),
        )
