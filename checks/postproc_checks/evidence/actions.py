"""Actions that are in the results, and that no check of a member takes up."""

from collections.abc import Iterator, Sequence
from typing import Self

import numpy as np

from postproc.plugin import (
    Block,
    CheckResult,
    Doubt,
    Examiner,
    Flags,
    Floats,
    Force,
    Inquiry,
    Ints,
    Member,
    Need,
    Section,
    compiled,
    tr,
)
from postproc_checks.evidence.bounds import yield_tension
from postproc_checks.jsce import materials
from postproc_checks.jsce.shear.formulas import f_vcd

_TELLING_STRAIN, _OVER_THE_CHECKED = 0.002, 1.5
_NO_STRAIN = 1e9  # but a mark for a missing one, at any scale
_POISSON = 0.25  # a moment brings this share of itself crosswise, with no curvature
_LINEAR = 0.4  # of f'c
_LEVER = 0.4  # of the width: from the middle to the compressed edge's force
# What members that run across it take up.
_CROSSWISE = ("torsion", "crosswise_axial", "crosswise_shear", "crosswise_moment")


class UncheckedActions(Examiner):
    def __init__(self, member: Member, inquiry: Inquiry) -> None:
        self.target, self._member = member.name, member
        strips = inquiry.members if member.kind in ("shell", "solid") else ()
        self._crossing = [other for other in strips if _crosses(other, member)]
        helping: dict[Force, Force] = {"sideways_moment": "axial", "crosswise_moment": "moment"}
        needs = {
            f: inquiry.needs(member, f, helping.get(f, f), in_part=True)
            for f in member.other_forces
        }
        self._limits = {force: _limit(member, force) for force in needs if needs[force]}
        # Each force's largest share of its limit, with its value and that limit.
        self._peaks = dict.fromkeys(self._limits, (0.0, 0.0, 0.0))
        self._counted: dict[bool, Flags] = {}
        shell_strain = member.kind == "shell" and inquiry.checks(member, "strain")
        self._strains = inquiry.needs(member, "strains") if shell_strain else []
        self._catalog, self._principal = inquiry.structure.catalog, 0.0
        self.record_needs = [*(need for own in needs.values() for need in own), *self._strains]
        self.likeness = tuple(self._limits)

    def observe(self, block: Block, others: Sequence[Self] = ()) -> None:
        for force, limit in self._limits.items():
            diagram = self._member.diagram(block, force)
            if not np.fmax.reduce(np.abs(diagram.values), axis=None) > limit:
                continue
            values = diagram.values.mean(axis=2)
            values[:, ~self._segments(diagram.edges, force in _CROSSWISE)] = 0
            limits = np.broadcast_to(self._limits_beside(block, force, values), values.shape)
            shares = np.nan_to_num(np.abs(values) / limits)
            for k, one in enumerate((self, *others)):
                own = block.own_steps(k)
                worst = np.unravel_index(shares[own].argmax(), shares[own].shape)
                share, value, most = (float(a[own][worst]) for a in (shares, values, limits))
                one._peaks[force] = max(one._peaks[force], (share, abs(value), most))
        if self._strains:
            self._principal = max(self._principal, self._most_compression(block, *self._strains))

    def _segments(self, edges: Floats, crosswise: bool) -> Flags:
        """Those in the clear length where nothing else checks the action."""
        if crosswise not in self._counted:
            axis, (begins, ends) = self._member.axis, self._member.clear_span
            counted = (edges[1:] > begins) & (edges[:-1] < ends)
            counted &= self._member.in_zone(edges[:-1], edges[1:])
            middles = axis.start + np.outer(edges[1:] + edges[:-1], axis.direction) / 2
            for other in self._crossing if crosswise else ():
                counted &= np.abs(other.axis.local(middles)[:, 2]) > 0.501 * other.section.width
            self._counted[crosswise] = counted
        return self._counted[crosswise]

    def _limits_beside(self, block: Block, force: Force, values: Floats) -> Floats | float:
        """The limit, as the other forces at the same place and step raise it."""
        member, section, limit = self._member, self._member.section, self._limits[force]
        linear = _LINEAR * section.concrete * section.width * section.thickness
        if force == "crosswise_axial":
            return np.where(values < 0, linear, limit)
        if force == "crosswise_moment":
            moment = member.diagram(block, "moment").values.mean(axis=2)
            return np.asarray(limit + _POISSON * np.abs(moment))
        if force == "sideways_moment":
            thrust = np.clip(-member.diagram(block, "axial").values.mean(axis=2), 0, linear)
            return np.asarray(limit + _LEVER * section.width * thrust * (1 - thrust / linear / 4))
        return limit

    def _most_compression(self, block: Block, first: Need, curvature: Need | None = None) -> float:
        shear = self._catalog.to_tensor_shear(first.field)
        strain, bending = block.stored(first), block.stored(curvature or first)
        if bending[0].shape[2] != strain[0].shape[2]:  # the strain check refuses that
            return 0.0
        half = 0.0 if curvature is None else self._member.section.thickness / 2
        return _on_the_surfaces(*strain, *bending[:2], bending[2] * half, shear)

    def doubts(self, rows: Sequence[CheckResult]) -> Iterator[Doubt]:
        for force, (share, value, limit) in self._peaks.items():
            if share > 1:
                yield self._doubt(force, value, limit)
        if self._principal > _TELLING_STRAIN:
            yield from self._strain(rows)

    def _doubt(self, force: Force, value: float, limit: float) -> Doubt:
        if force == "torsion":
            message = tr(
                "Its torsion reaches {torsion:,.0f} kN m, and cracks it at {cracking:,.0f} "
                "kN m. Torsion is not checked here: check it by other means.",
                torsion=value / 1e6,
                cracking=limit / 1e6,
            )
            return Doubt("torsion", message)
        code, remedy = "other_axis", tr("Give its section `sides`, to check both axes.")
        if force in _CROSSWISE:
            remedy = tr("Add members that run across it.")
        elif self._member.kind == "shell":
            code, remedy = (
                "in_plane",
                tr("It acts in its plane: make it a panel, which is checked for that."),
            )
        area = self._member.section.width * self._member.section.thickness
        if force.endswith("moment"):
            message = tr(
                "A moment of {moment:,.0f} kN m acts about an axis that is not checked, where "
                "about {limit:,.0f} kN m would need no check. {remedy}",
                moment=value / 1e6,
                limit=limit / 1e6,
                remedy=remedy,
            )
        elif force == "crosswise_axial":
            code = "in_plane"
            message = tr(
                "A normal stress of {stress:.3g} MPa acts across it, where about {limit:.3g} MPa "
                "would need no check. {remedy}",
                stress=value / area,
                limit=limit / area,
                remedy=remedy,
            )
        else:
            message = tr(
                "A shear of {stress:.3g} MPa acts in a direction that is not checked, and "
                "concrete alone carries about {limit:.2g} MPa. {remedy}",
                stress=value / area,
                limit=limit / area,
                remedy=remedy,
            )
        return Doubt(code, message)

    def _strain(self, rows: Sequence[CheckResult]) -> Iterator[Doubt]:
        names = [member.name for member in (self._member, *self._crossing)]
        own = (row for row in rows if row.check == "strain" and row.target in names)
        checked = max((row.details.get("raw_peak_strain", 0.0) for row in own), default=0.0)
        if self._principal > _OVER_THE_CHECKED * checked:
            yield Doubt(
                "other_strain",
                tr(
                    "Its principal compressive strain reaches {principal:.2%}, and only the "
                    "{checked:.2%} along its axis is checked. Add members in the other "
                    "direction, or check it by other means.",
                    principal=self._principal,
                    checked=checked,
                ),
            )


def _limit(member: Member, force: Force) -> float:
    """Up to this, the action alone needs no check."""
    section = member.section
    width, thickness = section.width, section.thickness
    tensile = float(materials.tensile_strength(section.concrete))
    if force == "torsion":
        return tensile * _torsional_modulus(section)
    if force == "sideways_moment":
        return max(tensile * thickness * width**2 / 6, _LEVER * width * yield_tension(section))
    if force == "crosswise_moment":
        return tensile * width * thickness**2 / 6
    stress = tensile if force == "crosswise_axial" else float(f_vcd(section.concrete))
    return stress * width * thickness


def _torsional_modulus(section: Section) -> float:
    """Exact for a circle, Bredt's for a tube, and for an open shape that of a thin strip."""
    if section.shape == "rectangle":
        short, long = sorted((section.width, section.thickness))
        return short**2 * long / (3 + 1.8 * short / long)
    if section.is_round:
        return 4 * section.inertia / section.thickness
    boundary, *holes = section.outline.rings
    if holes:
        whole = section.outline.of(boundary)
        wall = whole.covers(np.concatenate(holes)).min()
        return float((2 * whole.area - section.area) * wall)
    perimeter = np.linalg.norm(np.diff(section.outline.edges, axis=1), axis=2).sum()
    return float(2 * section.area**2 / perimeter / 3)


def _crosses(other: Member, member: Member) -> bool:
    """Whether it is a strip of the same slab, at right angles."""
    if other.kind != member.kind:
        return False
    own, its = member.axis, other.axis
    if abs(own.direction @ its.direction) > 0.3 or abs(own.towards_top @ its.towards_top) < 0.95:
        return False
    _, heights, sides = own.local(np.array([its.start, its.end])).T
    room = member.section.thickness / 10
    return bool(np.abs(heights).max() < room and sides.min() < room and sides.max() > -room)


@compiled
def _on_the_surfaces(
    strain: Floats,
    rows: Ints,
    scale: float,
    curvature: Floats,
    its_rows: Ints,
    lever: float,
    shear: float,
) -> float:
    """A shell's most compressive principal strain. What is no number is passed over."""
    most = 0.0
    for step in range(len(strain)):
        for k in range(len(rows)):
            middle, bent = strain[step, rows[k]], curvature[step, its_rows[k]]
            for first in range(0, len(middle), 3):
                for height in (lever, -lever):
                    xx = scale * middle[first] + height * bent[first]
                    yy = scale * middle[first + 1] + height * bent[first + 1]
                    xy = (scale * middle[first + 2] + height * bent[first + 2]) * shear
                    if abs(xy) - min(xx, yy) > most and abs(xx) + abs(yy) + abs(xy) < _NO_STRAIN:
                        most = max(most, np.sqrt((xx - yy) ** 2 / 4 + xy**2) - (xx + yy) / 2)
    return most
