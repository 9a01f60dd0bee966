"""Compares a storey's drift with its walls' bending, and with the sag of its slabs."""

from collections.abc import Iterator, Sequence

import numpy as np

from postproc.plugin import (
    Block,
    CheckResult,
    Doubt,
    Examiner,
    Floats,
    Inquiry,
    Member,
    in_space,
    tr,
)
from postproc_checks.evidence.bent import Bent
from postproc_checks.evidence.bounds import stiffest_modulus

_LEAST_DRIFT, _GROSS = 0.2, 0.02  # of what the bending amounts to
_TELLING_UNCRACKED, _TELLING_BENT = 1e-4, 1e-3  # rad
_MOST_SAG = 0.01  # rad, as the flat limit of a wall's drift


def sway_examiners(inquiry: Inquiry, planes: Sequence[Bent]) -> list[Examiner]:
    if not inquiry.runs("drift"):
        return []
    structure, by_member = inquiry.structure, {bent.member: bent for bent in planes}
    found: list[Examiner] = []
    for name, walls in structure.storeys.items():
        if any(wall.kind == "panel" for wall in walls):  # held at its sides, it bends and stays put
            continue
        views = [view for wall in walls for view in inquiry.planes(wall)]
        bent = [by_member[view] for view in views if view in by_member]
        found.append(_Sway(name, views, bent if len(bent) == len(views) else [], inquiry))
    in_storeys = {wall for walls in structure.storeys.values() for wall in walls}
    slabs = [structure.members[name] for name in structure.swaying]
    unstrained = (m for m in slabs if m not in in_storeys and not inquiry.checks(m, "strain"))
    found += (_Sag(member, inquiry) for member in unstrained)
    return [examiner for examiner in found if examiner.record_needs]


class _Sway(Examiner):
    """Joints that turn only add to the drift. Without curvatures, the walls are taken uncracked."""

    def __init__(
        self, name: str, views: Sequence[Member], bent: Sequence[Bent], inquiry: Inquiry
    ) -> None:
        self._name, self._views, self._bent, self._inquiry = name, views, bent, inquiry
        needs = [one.record_needs for one in bent] or [
            inquiry.needs(view, "moment", "displacements") for view in views
        ]
        self.record_needs = [need for own in needs for need in own] if all(needs) else []
        self._walls = len({view.name for view in views})
        self._low, self._high = np.full((2, 2, 3), np.nan)

    def observe(self, block: Block) -> None:
        sways = [one.sway for one in self._bent] or [
            _uncracked(view, block) for view in self._views
        ]
        if all(sway is not None for sway in sways):
            about = np.array([view.axis.across for view in self._views]) / self._walls
            # As vectors, in which the walls' bending under gravity cancels.
            angles = np.einsum("wks,wa->kas", np.array(sways), about)
            self._low = np.fmin(self._low, np.fmin.reduce(angles, axis=2))
            self._high = np.fmax(self._high, np.fmax.reduce(angles, axis=2))

    def doubts(self, rows: Sequence[CheckResult]) -> Iterator[Doubt]:
        one_step = len(self._inquiry.times) == 1 and not self._inquiry.growing
        seen, bent = np.linalg.norm(self._high - self._low * (not one_step), axis=1)
        telling = _TELLING_BENT if self._bent else _TELLING_UNCRACKED
        # A slight bending tells only of a gross error.
        least = _LEAST_DRIFT * bent if bent > telling else _GROSS * bent * (bent > _GROSS * telling)
        if 0 < seen < least:
            message = tr(
                "It sways through {seen:.2g} rad, but its walls' bending amounts to at least "
                "{bent:.2g} rad. Check the units of the displacements, curvatures and moments.",
                seen=seen,
                bent=bent,
            )
            yield Doubt("displacements_too_small", message, self._name)


def _uncracked(wall: Member, block: Block) -> Floats:
    """(2, steps): its drift, and the least that its moments give."""
    moment, (begins, ends) = wall.diagram(block, "moment"), wall.clear_span
    rigidity = max(stiffest_modulus(part.section) * part.section.inertia for part in wall.parts)
    shear = (moment.values[:, 0, 0] - moment.values[:, -1, 1]) / np.ptp(moment.edges)
    seen = np.diff(wall.end_displacements(block) @ wall.axis.towards_top)[:, 0]
    least = shear * (ends - begins) ** 3 / (3 if None in wall.faces else 12) / rigidity
    return np.stack([seen, least]) / wall.length


class _Sag(Examiner):
    """Drift verifies a slab only as long as that forms no mechanism of its own."""

    def __init__(self, member: Member, inquiry: Inquiry) -> None:
        self.target, self._member, self._inner = member.name, member, member.inner_node()
        if self._inner and (ends := inquiry.needs(member, "displacements")):
            self.record_needs = [*ends, self._inner[1]]
        self._angle = 0.0

    def observe(self, block: Block) -> None:
        assert self._inner is not None
        (place, node), member = self._inner, self._member
        start, end = member.end_displacements(block).swapaxes(0, 1)
        off = in_space(block.values(node))[:, 0] - start - (end - start) * place / member.length
        sag = np.linalg.norm(np.cross(off, member.axis.direction), axis=1)
        angles = sag / min(place, member.length - place)
        self._angle = float(np.fmax.reduce(angles, initial=self._angle))

    def doubts(self, rows: Sequence[CheckResult]) -> Iterator[Doubt]:
        if self._angle > _MOST_SAG:
            message = tr(
                "Part of it turns by {angle:.2g} rad from its chord, which the storey's drift "
                "does not verify. Export its strains, or check its hinges by other means.",
                angle=self._angle,
            )
            yield Doubt("unexplained_rotation", message)
