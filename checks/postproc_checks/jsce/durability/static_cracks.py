"""Whether the static load cracks members whose cover an exposure takes to be uncracked."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from postproc.plugin import (
    Block,
    Doubt,
    InputError,
    Member,
    Observer,
    Section,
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
        self, members: Mapping[Member, int], structure: Structure, stages: Sequence[Stage]
    ) -> None:
        """`members` gives for each how many of its faces other exposures verify as cracked."""
        members = {part: n for member, n in members.items() for part in member.clear_parts}
        self._members, self._structure = members, structure
        self._step = max(stages[-1].steps.start - 1, 0) if stages else 0
        self._stage = next((stage.name for stage in stages if self._step in stage.steps), "")
        self._forces = {m: forces for m in members if (forces := self._readable(m))}
        self.record_needs = [need for forces in self._forces.values() for need in forces.needs]
        self._cracked: list[_Tension] = []

    def observe(self, block: Block) -> None:
        if self._step in block.steps:
            static = block.single_step(block.steps.index(self._step), self.record_needs)
            # An exposure does not say which face it is for, so the others take the worst.
            worst = (
                sorted(self._faces(member, static), key=lambda face: -face.stress)[taken:][:1]
                for member, taken in self._members.items()
                if member in self._forces
            )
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
        catalog = self._structure.catalog
        for shear_from in ("results", "moment"):
            with suppress(InputError):
                forces = MemberForces(member, shear_from)
                if all(
                    catalog.is_usable(n.field) and catalog.defined(*n).all() for n in forces.needs
                ):
                    return forces
        return None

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
            yield _Tension(member.name, element, float(stress[at]), _cracking_strength(section))


def _cracking_strength(section: Section) -> float:
    # The modulus matters little, so beyond Table 3.2-1 its end will do.
    modulus = section.concrete_modulus or materials.youngs_modulus(
        np.clip(section.concrete, 18, 80)
    )
    size = materials.aggregate_size(section)
    return float(
        materials.flexural_cracking_strength(section.concrete, section.thickness, size, modulus)
    )
