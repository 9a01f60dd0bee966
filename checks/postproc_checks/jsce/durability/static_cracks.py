"""Whether the static load cracks concrete whose cover an exposure takes to be uncracked."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from postproc.plugin import (
    Block,
    Doubt,
    InputError,
    Member,
    Need,
    Observer,
    Panel,
    Stage,
    Structure,
    listed,
    tr,
)
from postproc_checks.jsce import materials
from postproc_checks.mechanics.layers import SIGN, prestress
from postproc_checks.mechanics.stations import MemberForces


class _Tension(NamedTuple):
    """At the face of the uncracked concrete, in MPa."""

    member: str
    element: int
    stress: float
    strength: float


class StaticCracks(Observer):
    """Looks at the step before the last stage, or at the first step if there is one stage.

    Durability needs no results, so a member whose forces are not there is passed over.
    """

    def __init__(
        self, targets: Mapping[Member | Panel, int], structure: Structure, stages: Sequence[Stage]
    ) -> None:
        """`targets` gives for each how many of its faces other exposures verify as cracked."""
        members = {
            part: n for m, n in targets.items() if isinstance(m, Member) for part in m.clear_parts
        }
        self._structure = structure
        self._step = max(stages[-1].steps.start - 1, 0) if stages else 0
        self._stage = next((stage.name for stage in stages if self._step in stage.steps), "")
        self._forces = {m: forces for m in members if (forces := self._readable(m))}
        self.record_needs = [need for forces in self._forces.values() for need in forces.needs]
        panels = {p: n for p, n in targets.items() if isinstance(p, Panel) and self._has_forces(p)}
        self.record_needs += [need for panel in panels for need in panel.needs("axial", "moment")]
        self._members, self._panels = {m: members[m] for m in self._forces}, panels
        self._cracked: list[_Tension] = []

    def observe(self, block: Block) -> None:
        if self._step in block.steps:
            static = block.single_step(block.steps.index(self._step), self.record_needs)
            # An exposure does not say which face it is for, so the others take the worst.
            found = [(self._faces(m, static), taken) for m, taken in self._members.items()]
            found += [(self._surfaces(p, static), taken) for p, taken in self._panels.items()]
            worst = (sorted(own, key=lambda face: -face.stress)[taken:][:1] for own, taken in found)
            self._cracked = [
                face for faces in worst for face in faces if face.stress > face.strength
            ]

    def doubts(self) -> list[Doubt]:
        if not self._cracked:
            return []
        worst = max(self._cracked, key=lambda one: one.stress / one.strength)
        message = tr(
            "The cover is taken to be uncracked, but the static load cracks {names}: at the "
            "{which} step of stage {stage}, element {worst.element} has {worst.stress:.3g} MPa of "
            "tension at its face, and cracks at {worst.strength:.3g} MPa (Eq. 3.2-4). Give the "
            "exposure a `crack` with its width (6.5.2).",
            names=listed(dict.fromkeys(one.member for one in self._cracked)),
            which=tr("last") if self._step else tr("first"),
            stage=self._stage,
            worst=worst,
        )
        return [Doubt("cracked_cover", message)]

    def _readable(self, member: Member) -> MemberForces | None:
        for shear_from in ("results", "moment"):
            with suppress(InputError):
                forces = MemberForces(member, shear_from)
                if self._are_given(forces.needs):
                    return forces
        return None

    def _has_forces(self, panel: Panel) -> bool:
        with suppress(InputError):
            return self._are_given(panel.needs("axial", "moment"))
        return False

    def _are_given(self, needs: Sequence[Need]) -> bool:
        catalog = self._structure.catalog
        return all(catalog.is_usable(n.field) and catalog.defined(*n).all() for n in needs)

    def _surfaces(self, panel: Panel, block: Block) -> Iterator[_Tension]:
        """The worst of its strips, in both directions, between the faces."""
        for sign in SIGN.values():
            stresses = []
            for way, (strips, section) in enumerate(zip(panel.strips, panel.sections, strict=True)):
                (axial,), (moment,) = (panel.diagram(block, way, f) for f in ("axial", "moment"))
                squeeze, camber = prestress(section)
                ends = (axial - squeeze) / section.area
                ends += sign * (moment + camber) * section.thickness / 2 / section.inertia
                clear = np.clip(strips.extents, *strips.spans[strips.owners].T[..., None])
                shares = (clear - strips.extents[:, :1]) / np.diff(strips.extents)
                stresses.append((ends[:, :1] + shares * np.diff(ends)).max(axis=1))
            stress = np.nan_to_num(np.concatenate(stresses))
            cell = np.concatenate([strips.cells for strips in panel.strips])[stress.argmax()]
            element = int(self._structure.mesh.element_ids[cell])
            strength = materials.cracking_strength(panel.sections[0])
            yield _Tension(panel.name, element, float(stress.max()), strength)

    def _faces(self, member: Member, block: Block) -> Iterator[_Tension]:
        stations, section = self._forces[member].stations(block), member.section
        squeeze, camber = prestress(section)
        main, *lateral = stations.moments
        even = -(stations.compression + squeeze) / section.area
        corners = section.outline.corners
        # A plane model is held sideways.
        levers = (corners - section.outline.centroid) * [bool(lateral), 1]
        stiffness = section.outline.second_moments if lateral else section.inertia * np.eye(2)
        per_lateral, per_main = np.linalg.solve(stiffness, -levers.T)[..., None, None, None]
        at_corners = even + per_main * (main + camber) + per_lateral * sum(lateral)
        for sign in SIGN.values():
            stress = np.nan_to_num(at_corners[sign * corners[:, 1] <= 0].max(axis=0))
            at, cell = stations.worst(member, stress)
            element = int(self._structure.mesh.element_ids[cell])
            yield _Tension(
                member.name, element, float(stress[at]), materials.cracking_strength(section)
            )
