"""The first steps at which a member cracks, its bars yield, and its concrete is compressed far."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import Self

import numpy as np

from postproc.plugin import Block, FaceStrains, Floats, Member, Outcome, Section, lanes
from postproc_checks.jsce import materials
from postproc_checks.jsce.strain.members import MemberStrain
from postproc_checks.jsce.strain.settings import StrainSettings
from postproc_checks.mechanics.edge_strains import at_edges

COMPRESSIONS = {"strain_0.2_percent": 0.002, "strain_1_percent": 0.01}


def cracking_strain(section: Section) -> float:
    modulus = section.concrete_modulus or materials.youngs_modulus(
        min(max(section.concrete, 18.0), 80.0)
    )
    return float(materials.tensile_strength(section.concrete) / modulus)


class StrainWithDamage(MemberStrain):
    """`firsts` is shared by the zones of a member. No strain here has a safety factor."""

    def __init__(self, member: Member, settings: StrainSettings, firsts: dict[str, int]) -> None:
        super().__init__(member, settings)
        section = member.section
        self._firsts, self._part = firsts, member
        # What is still to happen here.
        self._tensions = {
            "cracking": cracking_strain(section),
            "bar_yield": section.steel / section.steel_modulus,
        }
        per_strain = settings.on_response / settings.design_limit(member)
        self._utilizations = {name: one * per_strain for name, one in COMPRESSIONS.items()}

    def evaluate(self, block: Block, others: Sequence[Self] = ()) -> Floats:
        utilization, alike = super().evaluate(block, others), (self, *others)
        peaks = lanes.highest_of_each(utilization, len(alike)).tolist()
        for k, (one, most) in enumerate(zip(alike, peaks, strict=True)):
            for name in _reached(one._utilizations, most):
                one._note(block, one._utilizations, name, utilization[block.own_steps(k)])
        if any(one._tensions for one in alike):
            self._note_tensions(block, alike)
        return utilization

    def _note_tensions(self, block: Block, alike: Sequence[Self]) -> None:
        strains = self._part.face_strains(block.lent, "tension")
        faces = (lanes.highest_of_each(face, len(alike)) for face in (strains.top, strains.bottom))
        for k, (one, most) in enumerate(zip(alike, np.fmax(*faces).tolist(), strict=True)):
            for name in _reached(one._tensions, most):
                steps = block.own_steps(k)
                own = FaceStrains(strains.edges, strains.top[:, steps], strains.bottom[:, steps])
                found = self._at_faces(own) if name == "cracking" else self._at_bars(own)
                one._note(block, one._tensions, name, self._in_clear_length(own.edges, found))

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        return replace(super().conclude(worst, record_is_sound), damage=dict(self._firsts))

    def _note(self, block: Block, awaited: dict[str, float], name: str, values: Floats) -> None:
        reached = (values >= awaited[name]).any(axis=tuple(range(1, values.ndim)))
        if reached.any():
            del awaited[name]
            step = block.steps[int(reached.argmax())]
            self._firsts[name] = min(self._firsts.get(name, step), step)

    def _at_faces(self, strains: FaceStrains) -> Floats:
        edge = at_edges(self._part, strains)
        return np.asarray(reduce(np.fmax, [*edge.top, *edge.bottom]))

    def _at_bars(self, strains: FaceStrains) -> Floats:
        section = self._part.section
        shares = 2 * section.places.points / section.outline.size
        if not self._part.biaxial:
            middle, up = (strains.top + strains.bottom) / 2, (strains.top - strains.bottom) / 2
            at_bars = middle + np.fmax(up * shares[:, 1].max(), up * shares[:, 1].min())
            return np.asarray(reduce(np.fmax, at_bars))
        middle, right, up = strains.plane()
        return np.asarray(middle + np.tensordot(shares, [right, up], 1).max(axis=0))

    def _in_clear_length(self, edges: Floats, values: Floats) -> Floats:
        (begins, ends), near = self._part.checked_span, (edges[-1] - edges[0]) / 1000
        return values[:, (edges[1:] > begins + near) & (edges[:-1] < ends - near)]


def _reached(awaited: dict[str, float], most: float) -> list[str]:
    return [name for name, limit in awaited.items() if most >= limit]
