"""The severe earthquake (2.4): the rules that depend on the axial force, at every step."""

from abc import abstractmethod
from typing import ClassVar

import numpy as np

from postproc.plugin import (
    UTILIZATION,
    Block,
    Figure,
    Floats,
    Member,
    Outcome,
    Task,
    Working,
    tr,
    tr_in,
)
from postproc_checks.jsce import labels, materials
from postproc_checks.jsce.bending import working as words
from postproc_checks.jsce.labels import MPA
from postproc_checks.jsce.sections import Branch, branch
from postproc_checks.mechanics.curvature import curvature as curvature_of
from postproc_checks.mechanics.layers import FACES, SIGN, Face
from postproc_checks.mechanics.stations import included_prestress, prestress_notes
from postproc_checks.prestress import formulas
from postproc_checks.prestress.figures import against_compression
from postproc_checks.prestress.lateral import LateralBending

CLAUSE = "Inomata 2.4"
_INERTIA = tr("Second moment of the transformed section")


class _AtFailure(Task):
    """Each element under its greatest and least axial force, with each face in tension."""

    names: ClassVar[tuple[str, str, str]]  # check, unit and title

    def __init__(self, member: Member, with_strains: bool = False) -> None:
        self._member, self._section, self._with_strains = member, member.section, with_strains
        self._lateral = LateralBending(member)
        needs = member.needs("axial", "strains") if with_strains else member.needs("axial")
        check, unit, title = self.names
        needs += self._lateral.needs
        super().__init__(check, member.name, unit, CLAUSE, member.cells, needs, title=title)

    @abstractmethod
    def _sides(self, face: Face, compression: Floats, curvature: Floats) -> tuple[Floats, Floats]:
        """The demand and the capacity, in the row's unit."""

    @abstractmethod
    def _explain(self, working: Working, face: Face, compression: Floats, curvature: Floats) -> str:
        """Add the lines that follow the ultimate moment, and give the utilization's formula."""

    def _branch(self, face: Face) -> Branch:
        return formulas.with_side_bars(self._section, face)

    def _notes(self) -> list[str]:
        return []

    def evaluate(self, block: Block) -> Floats:
        self._lateral.watch(block)
        return np.asarray(self._ratios(*self._response(block)).max(axis=(0, 1)))

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        compressions, curvatures = self._response(worst)
        ratios = self._ratios(compressions, curvatures)
        at = np.unravel_index(np.nanargmax(ratios), ratios.shape)
        face, compression = FACES[at[0]], compressions[at[1:]]
        curvature, ultimate = curvatures[at[0]][at[2:]], self._branch(face)
        details = {"N_kN": -float(compression) / 1e3, "tension_face": face}
        notes = [*self._notes(), *prestress_notes(self._section, float(compression))]
        working, demand, capacity = Working(), None, None
        working.given(labels.COMPRESSION, "N'", compression / 1e3, "kN")
        working.given(labels.TENSION_FACE, "", labels.FACES[face])
        if np.isfinite(ratios[at]):
            words.failure_lines(working, ultimate, float(compression))
            formula = self._explain(working, face, compression, curvature)
            working.step(UTILIZATION, "U", formula, ratios[at])
            demand, capacity = map(float, self._sides(face, compression, curvature))
            failure = ultimate.at(compression)
            details["M_u_kNm"] = float(failure.moment) / 1e6
            details["neutral_axis_mm"] = float(failure.neutral_axis)
            details["ultimate_curvature_per_m"] = float(failure.curvature) * 1e3
        else:
            working.given(UTILIZATION, "U", np.inf)
            notes.append(tr("Under this axial force the section can carry no moment."))
        return Outcome(
            demand,
            capacity,
            CLAUSE,
            int(self.cells[at[3]]),
            details,
            notes=notes,
            doubts=self._lateral.doubts(),
            working=working,
            figures=[self._figure(face, float(compression), curvature)],
        )

    def _figure(self, face: Face, compression: float, curvature: Floats) -> Figure:
        ultimate = self._branch(face)
        least, most = ultimate.curve[0][[0, -1]]
        forces = np.linspace(min(least / 5, compression), max(most / 5, compression), 60)
        forces[~(ultimate.moment(forces) > 0)] = np.nan
        demand, limit = self._sides(face, forces, curvature)
        return against_compression(self.title, self.unit or "μ", forces, demand, limit, compression)

    def _response(self, block: Block) -> tuple[Floats, Floats]:
        """As (2, steps, cells): the two extreme compressions, and the curvature by face."""
        member, axial = self._member, self._member.diagram(block, "axial")
        loads = -axial.values - included_prestress(self._section)[0]
        compressions = np.array(
            [sign * member.on_cells(axial.edges, (sign * loads).max(axis=2)) for sign in (1, -1)]
        )
        if not self._with_strains:
            return compressions, np.zeros_like(compressions)
        edges, sagging = curvature_of(member, block)
        by_face = [member.on_cells(edges, (SIGN[f] * sagging).max(axis=2)) for f in FACES]
        return compressions, np.maximum(by_face, 0)

    def _ratios(self, compressions: Floats, curvatures: Floats) -> Floats:
        """(face, extreme, steps, cells)."""
        ratios = []
        for face, curvature in zip(FACES, curvatures, strict=True):
            with np.errstate(divide="ignore", invalid="ignore"):
                ratio = np.maximum(np.divide(*self._sides(face, compressions, curvature)), 0)
            carries = self._branch(face).moment(compressions) > 0
            ratios.append(np.where(carries | np.isnan(compressions), ratio, np.inf))
        return np.array(ratios)


class NeutralAxis(_AtFailure):
    names = "prestress_axis", "mm", tr("Depth of the neutral axis")

    def _sides(self, face: Face, compression: Floats, curvature: Floats) -> tuple[Floats, Floats]:
        limit = np.asarray(formulas.MOST_NEUTRAL_AXIS * self._section.thickness)
        return self._branch(face).at(compression).neutral_axis, limit

    def _explain(self, working: Working, face: Face, compression: Floats, curvature: Floats) -> str:
        limit = self._sides(face, compression, curvature)[1]
        working.step(tr_in("neutral axis", "Limit"), "xlim", "0.25 × {h}", limit, "mm", CLAUSE)
        return "max({x}, 0) / {xlim}"


class OverCracking(_AtFailure):
    names = "prestress_cracking", "kN·m", tr("Ultimate over cracking moment")

    def __init__(self, member: Member, cracking_strength: float | None) -> None:
        super().__init__(member)
        section, self._is_given = member.section, cracking_strength is not None
        self._strength = cracking_strength or materials.flexural_cracking_strength(
            section.concrete,
            section.thickness,
            materials.aggregate_size(section),
            materials.concrete_modulus(section),
        )

    def _branch(self, face: Face) -> Branch:
        return branch(self._section, face)  # side bars would help here

    def _sides(self, face: Face, compression: Floats, curvature: Floats) -> tuple[Floats, Floats]:
        cracking = formulas.cracking_moment(self._section, compression, face, self._strength)
        ultimate = self._branch(face).moment(compression)
        return formulas.LEAST_OVER_CRACKING * cracking / 1e6, ultimate / 1e6

    def _explain(self, working: Working, face: Face, compression: Floats, curvature: Floats) -> str:
        section, whole = self._section, formulas.uncracked(self._section, face)
        working.given(labels.CONCRETE_MODULUS, "Ec", materials.concrete_modulus(section), MPA)
        if not self._is_given:
            working.given(tr("Largest aggregate"), "dmax", materials.aggregate_size(section), "mm")
        label = tr("Flexural cracking strength")
        working.given(label, "fbck", self._strength, MPA, "" if self._is_given else "3.2-4")
        working.given(tr("Transformed area"), "A", whole.area, "mm²")
        working.given(_INERTIA, "I", whole.inertia, "mm⁴")
        working.given(tr("Centroid to the face in tension"), "y", whole.to_face, "mm")
        working.given(tr("Centroid to that of the concrete alone"), "e", whole.offset, "mm")
        label = tr("Prestress, at no strain in the concrete")
        working.given(label, "P0", whole.prestress / 1e3, "kN")
        working.given(tr("Its eccentricity"), "ep", whole.eccentricity, "mm")
        working.step(
            tr("Cracking moment"),
            "Mcr",
            "({fbck} + 1000 × ({N'} + {P0})/{A}) × {I}/{y} / 10^6"
            " + ({P0} × {ep} + {N'} × {e}) / 1000",
            formulas.cracking_moment(section, compression, face, self._strength) / 1e6,
            "kN·m",
        )
        return "1.3 × max({Mcr}, 0) / {Mu}"


class Ductility(_AtFailure):
    names = "prestress_ductility", "", tr("Curvature ductility")

    def __init__(self, member: Member, least: float, with_strains: bool) -> None:
        super().__init__(member, with_strains)
        self._least = least

    def _sides(self, face: Face, compression: Floats, curvature: Floats) -> tuple[Floats, Floats]:
        failure = self._branch(face).at(compression)
        elastic = formulas.elastic_curvature(self._section, failure.moment)
        return np.maximum(self._least, curvature / elastic), failure.curvature / elastic

    def _explain(self, working: Working, face: Face, compression: Floats, curvature: Floats) -> str:
        section, failure = self._section, self._branch(face).at(compression)
        demand, capacity = self._sides(face, compression, curvature)
        working.given(labels.CONCRETE_MODULUS, "Ec", materials.concrete_modulus(section), MPA)
        working.given(_INERTIA, "I", formulas.uncracked(section, face).inertia, "mm⁴")
        label, ultimate = tr("Ultimate curvature"), failure.curvature * 1e3
        working.step(label, "φu", "1000 × {ε'c} / {x}", ultimate, "1/m")
        label, formula = tr("Elastic curvature"), "{Mu} × 10^9 / ({Ec} × {I})"
        working.step(label, "φe", formula, ultimate / capacity, "1/m", CLAUSE)
        working.step(self.title, "μ", "{φu} / {φe}", capacity, clause=CLAUSE)
        working.given(tr("Least ductility"), "μ0", self._least)
        if not self._with_strains:
            return "{μ0} / {μ}"
        working.given(tr("Curvature in the results"), "φ", curvature * 1e3, "1/m")
        working.step(tr_in("ductility", "Demand"), "μd", "max({μ0}, {φ} / {φe})", demand)
        return "{μd} / {μ}"

    def _notes(self) -> list[str]:
        note = tr("The results have no strains, so the demand is prestress.ductility_demand alone.")
        return [] if self._with_strains else [note]
