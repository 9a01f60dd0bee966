"""The steel stress of Eq. 6.5-7, from the section forces at one step of the results.

It is worked out on the cracked elastic section, not read from the strains: an analysis whose
concrete carries tension has far less strain in its bars than they have at a crack.
"""

import math
from collections.abc import Sequence

import numpy as np

from postproc.plugin import (
    Block,
    CaseError,
    Floats,
    Ints,
    Member,
    Observer,
    Section,
    Stage,
    in_language,
    say,
)
from postproc_checks.jsce import labels
from postproc_checks.jsce.durability.cracks import SteelStress
from postproc_checks.jsce.materials import concrete_modulus

_POINTS_PER_SEGMENT = 21
_UNSOUND = say(
    "The steel stress is not sure: the members' section forces are cut off, missing somewhere or "
    "zero throughout. If a force truly is zero, list it in results.zero_fields.",
    "部材の断面力が途中で切れているか、欠損しているか、常にゼロのため、鉄筋応力度を確定できません。"
    "実際にゼロであれば results.zero_fields に記載してください。",
)


def bar_stresses(section: Section, e_c: float, axial: Floats, moment: Floats) -> Floats:
    """(points, 2) in the top and bottom bars, with no tension in the concrete; tension positive."""
    h = section.thickness
    # The strain is a + b·y, with y running from -1/2 at the top face to 1/2 at the bottom.
    levels = np.array([[1, section.top.depth / h - 0.5], [1, 0.5 - section.bottom.depth / h]])
    steel = section.steel_modulus * (levels.T * [section.top.area, section.bottom.area]) @ levels
    concrete = e_c * section.width * h
    # A trace of stiffness keeps one layer of bars under tension solvable; it then yields.
    steel = steel + 1e-9 * concrete * np.eye(2)
    forces = np.column_stack([axial, moment / h])[..., None]
    low, high = np.full(len(axial), -0.5), np.full(len(axial), 0.5)
    strain = np.zeros_like(forces)
    for _ in range(100):
        moments = np.stack([(high**n - low**n) / n for n in (1, 2, 2, 3)], axis=1)
        before, strain = (
            strain,
            np.linalg.solve(steel + concrete * moments.reshape(-1, 2, 2), forces),
        )
        settled = np.abs(strain - before).max(axis=(1, 2)) <= 1e-7 * np.abs(strain).max(axis=(1, 2))
        if settled.all():
            break
        a, b = strain[..., 0].T
        neutral = np.clip(-a / np.where(b == 0, 1e-100, b), -0.5, 0.5)
        low, high = np.where(b < 0, neutral, -0.5), np.where(b < 0, 0.5, neutral)
    stresses = section.steel_modulus * strain[..., 0] @ levels.T
    return np.where(settled[:, None], stresses, np.nan)


class StaticStress(Observer):
    """The highest tension in the bars of either face, between the faces of some members."""

    def __init__(self, place: str, members: Sequence[Member], stage: Stage, first: bool) -> None:
        for member in members:
            if member.biaxial or member.section.tendons:
                why = "bends about both axes" if member.biaxial else "has tendons"
                raise CaseError(
                    place,
                    f"member '{member.name}' {why}, and its steel stress is not "
                    'worked out. Give it in place of the stage, like steel_stress = "120 MPa".',
                )
        self._moduli = {m: concrete_modulus(m.section, f"members.{m.name}") for m in members}
        self._stage, self._first = stage, first
        self._step = stage.steps.start if first else stage.steps.stop - 1
        self.record_needs = [n for m in members for n in m.needs("axial", "shear", "moment")]
        self._block: Block | None = None
        self.steps_seen = 0

    def observe(self, block: Block) -> None:
        self.steps_seen = block.steps.stop
        if self._step in block.steps:
            self._block = block.single_step(block.steps.index(self._step), self.record_needs)

    def ends_with(self, stage: Stage) -> bool:
        return stage == self._stage and not self._first

    def result(self, element_ids: Ints, sound: bool) -> SteelStress:
        found = [self._of(m, self._block, element_ids) for m in self._moduli if self._block]
        if not sound or not found or any(math.isnan(stress.value) for stress in found):
            return SteelStress(math.nan, doubt=_UNSOUND)
        return max(found, key=lambda stress: (stress.yielded, stress.value / stress.modulus))

    def _of(self, member: Member, block: Block, element_ids: Ints) -> SteelStress:
        section, edges = member.section, member.diagram(block, "moment").edges
        segments, axial, moment = _forces_between_faces(member, block)
        if not np.isfinite([axial, moment]).all():
            return SteelStress(math.nan)
        stresses = bar_stresses(section, self._moduli[member], axial, moment)
        stresses[:, [section.top.area == 0, section.bottom.area == 0]] = -np.inf
        point, side = np.unravel_index(stresses.argmax(), stresses.shape)
        stress = float(np.maximum(stresses[point, side], 0))
        element = int(element_ids[member.cell_of(edges, int(segments[point]))])
        face = labels.FACES["bottom" if side else "top"]
        which = say("first", "最初") if self._first else say("last", "最後")
        source = say(
            f"The steel stress is that of the {face} bars of {member.name} (element {element}), on "
            f"the cracked elastic section, at the {which} step of stage {self._stage.name}.",
            f"鉄筋応力度は、ステージ {self._stage.name} の{in_language(which, 'ja')}のステップに"
            f"おける {member.name}（要素 {element}）の{in_language(face, 'ja')}鉄筋の値です"
            "（ひび割れ断面、弾性）。",
        )
        return SteelStress(
            stress,
            section.steel_modulus,
            yielded=stress > section.steel,
            source=source,
            member=member.name,
            element=element,
            axial_force=float(axial[point]),
            moment=float(moment[point]),
        )


def _forces_between_faces(member: Member, block: Block) -> tuple[Ints, Floats, Floats]:
    """Each point's segment, N and M. M is the cubic through a segment's end moments and shears."""
    moments = member.diagram(block, "moment")
    edges = np.clip(moments.edges, *member.clear_span)
    segments = np.flatnonzero(np.diff(edges) > member.section.thickness / 1000)
    x = np.linspace(edges[segments], edges[segments + 1], _POINTS_PER_SEGMENT)
    length = np.diff(moments.edges)[segments]
    t = (x - moments.edges[segments]) / length
    n_i, n_j = member.diagram(block, "axial").values[0, segments].T
    v_i, v_j = member.diagram(block, "shear").values[0, segments].T * length
    m_i, m_j = moments.values[0, segments].T
    rise = m_j - m_i
    moment = m_i + t * (v_i + t * (3 * rise - 2 * v_i - v_j + t * (v_i + v_j - 2 * rise)))
    return np.tile(segments, _POINTS_PER_SEGMENT), (n_i + t * (n_j - n_i)).ravel(), moment.ravel()
