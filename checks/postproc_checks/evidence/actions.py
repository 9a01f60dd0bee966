"""Actions that are in the results, and that no check of a member takes up."""

from collections.abc import Iterator, Sequence

import numpy as np

from postproc.plugin import Block, CheckResult, Doubt, Examiner, Force, Inquiry, Member, Need, tr
from postproc_checks.jsce import materials
from postproc_checks.jsce.shear.formulas import f_vcd

_TELLING_STRAIN, _OVER_THE_CHECKED = 0.002, 1.5


class UncheckedActions(Examiner):
    def __init__(self, member: Member, inquiry: Inquiry) -> None:
        self.target, self._member = member.name, member
        crossed = member.kind == "shell" and _is_crossed(member, inquiry.members)
        forces = [f for f in member.other_forces if not (crossed and f == "crosswise_shear")]
        needs = {force: inquiry.needs(member, force) for force in forces}
        self._peaks: dict[Force, float] = {force: 0.0 for force in forces if needs[force]}
        shell_strain = member.kind == "shell" and inquiry.checks(member, "strain")
        self._strains = inquiry.needs(member, "strains") if shell_strain else []
        self._catalog, self._principal = inquiry.structure.catalog, 0.0
        self._others = [m.name for m in inquiry.members if crossed and _shares(member, m).any()]
        self.record_needs = [*(need for own in needs.values() for need in own), *self._strains]

    def observe(self, block: Block) -> None:
        begins, ends = self._member.clear_span
        for force, peak in self._peaks.items():
            diagram = self._member.diagram(block, force)
            clear = (diagram.edges[1:] > begins) & (diagram.edges[:-1] < ends)
            sizes = np.abs(diagram.values[:, clear].mean(axis=2))
            self._peaks[force] = float(np.fmax.reduce(sizes, axis=None, initial=peak))
        if self._strains:
            self._principal = max(self._principal, self._most_compression(block, *self._strains))

    def _most_compression(self, block: Block, first: Need, curvature: Need | None = None) -> float:
        """The principal strain on a shell's surfaces."""
        strain = block.values(first).reshape(-1, 3)
        if curvature is not None:
            bending = block.values(curvature).reshape(-1, 3) * (self._member.section.thickness / 2)
            strain = np.concatenate([strain + bending, strain - bending])
        xx, yy, xy = strain.T
        radius = np.hypot((xx - yy) / 2, xy * self._catalog.to_tensor_shear(first.field))
        return float(np.fmax.reduce(radius - (xx + yy) / 2, initial=0.0))

    def doubts(self, rows: Sequence[CheckResult]) -> Iterator[Doubt]:
        section = self._member.section
        short, long = sorted((section.width, section.thickness))
        tensile = float(materials.tensile_strength(section.concrete))
        cracking = tensile * short**2 * long / (3 + 1.8 * short / long)
        if (torsion := self._peaks.get("torsion", 0.0)) > cracking:
            yield Doubt(
                "torsion",
                tr(
                    "Its torsion reaches {torsion:,.0f} kN m, and cracks it at {cracking:,.0f} "
                    "kN m. Torsion is not checked here: check it by other means.",
                    torsion=torsion / 1e6,
                    cracking=cracking / 1e6,
                ),
            )
        yield from self._shears()
        if self._principal > _TELLING_STRAIN:
            yield from self._strain(rows)

    def _shears(self) -> Iterator[Doubt]:
        section = self._member.section
        unreinforced = float(f_vcd(section.concrete))
        for force, peak in self._peaks.items():
            if (
                force == "torsion"
                or (stress := peak / section.width / section.thickness) <= unreinforced
            ):
                continue
            code, remedy = "other_axis", tr("Give its section `sides`, to check both axes.")
            if force == "crosswise_shear":
                remedy = tr("Add members that run across it.")
            elif self._member.kind == "shell":
                code, remedy = "in_plane", tr("It acts in its plane: check that by other means.")
            yield Doubt(
                code,
                tr(
                    "A shear of {stress:.3g} MPa acts in a direction that is not checked, and "
                    "concrete alone carries about {limit:.2g} MPa. {remedy}",
                    stress=stress,
                    limit=unreinforced,
                    remedy=remedy,
                ),
            )

    def _strain(self, rows: Sequence[CheckResult]) -> Iterator[Doubt]:
        own = (r for r in rows if r.check == "strain" and r.target in (self.target, *self._others))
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


def _shares(member: Member, other: Member) -> np.ndarray:
    """Which of its cells another member checks, at right angles."""
    across = abs(member.axis.direction @ other.axis.direction) < 0.3
    return np.isin(member.cells, other.cells if across else [])


def _is_crossed(member: Member, members: Sequence[Member]) -> bool:
    return bool(np.any([_shares(member, other) for other in members], axis=0).mean() > 0.5)
