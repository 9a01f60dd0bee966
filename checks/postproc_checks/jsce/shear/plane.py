"""Shear in one plane of one member."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, Self

import numpy as np

from postproc.plugin import (
    Block,
    Doubt,
    Floats,
    Later,
    Member,
    Need,
    Outcome,
    PlaneForces,
    Section,
    lanes,
    tr,
)
from postproc_checks.jsce.shear import formulas, sections
from postproc_checks.jsce.shear.capacity import FaceCapacity, Rule, assess
from postproc_checks.jsce.shear.details import KN, checked_spans, section_terms
from postproc_checks.jsce.shear.figures import Forces, curves, force_figures
from postproc_checks.jsce.shear.inclination import inclination_notes
from postproc_checks.jsce.shear.ordinary import ordinary_sections
from postproc_checks.jsce.shear.settings import ShearSettings
from postproc_checks.jsce.shear.spans import span_sections
from postproc_checks.jsce.shear.working import shear_working
from postproc_checks.mechanics.equilibrium import Equilibrium, shear_from_moment
from postproc_checks.mechanics.layers import Face

_BAR, _DEEP_BEAM, _ORDINARY, _WEB_CRUSHING = "6.4-7", "6.4-8", "6.4-3", "6.4-1"
_LEAST_STIRRUP_RATIO = 0.002
_WORTH_NAMING = 0.005  # a gain in beta_n that shows in two decimals
_FACES: tuple[Face, Face] = "top", "bottom"  # in the order of sections.TOP and BOTTOM
_AS_A_SQUARE = tr("The circle is checked as the square of equal area, with a quarter of its bars.")

_face_capacity = lru_cache(256)(FaceCapacity)  # like members share it


def _at_faces(member: Member) -> list[float]:
    """Just inside each face, or with none in the middle."""
    begins, ends = member.clear_span
    inside = begins + (ends - begins) / 1000, ends - (ends - begins) / 1000
    at_faces = [x for x, face in zip(inside, member.faces, strict=True) if face is not None]
    return at_faces or [(begins + ends) / 2]


class ShearPlane:
    def __init__(self, member: Member, settings: ShearSettings, when_new: Section) -> None:
        self.clause = _ORDINARY if settings.method == "ordinary" else _BAR
        section = member.section
        self._member = member
        self._settings = settings
        self.needs = self._needs_of(member)
        self._capacity = partial(_face_capacity, section, settings=settings, when_new=when_new)
        self._faces = [self._capacity(face) for face in _FACES]
        self._rule = Rule.of(self._faces[sections.TOP], self._faces[sections.BOTTOM], section)
        self._geometry = sections.Geometry(
            *member.clear_span,
            member.faces[0] is not None,
            member.faces[1] is not None,
            min(member.section_at(x).in_shear("top").thickness for x in _at_faces(member)),
            self._faces[sections.TOP].d,
            self._faces[sections.BOTTOM].d,
            self._rule.no_force,
            member.kind == "panel",
            *(member.zone[:2] if member.zone else ()),
        )
        self._equilibrium = Equilibrium(member)

    def evaluate(self, block: Block, others: Sequence[Self] = ()) -> Floats:
        """It counts the block towards `doubts`."""
        block = block.lent if block.memory is not None else replace(block.lent, memory={})
        self._watch(block, others)
        return self.unwatched(block)

    def ceiling(self, block: Block) -> float:
        return self._ceiling_of(self._forces(block, self._member))

    def _ceiling_of(self, forces: Forces) -> float:
        """The largest shear against the least capacity that any span and moment can leave."""
        _, axial, shear, _ = forces
        least = min(face.least(in_tension=not axial.max() < 0) for face in self._faces)
        return self._settings.on_response * float(np.abs(shear).max()) / least if least else np.inf

    def at_cells(self, worst: Block) -> Floats:
        """As `evaluate` for a block's only step, which does not count towards `doubts` again."""
        return np.asarray(self.unwatched(worst)[0])

    def unwatched(self, block: Block) -> Floats:
        forces, table = self._checked(block)
        return self._on_cells(forces.edges, table, len(forces.axial))

    def doubts(self) -> list[Doubt]:
        return self._equilibrium.doubts()

    def explain(self, worst: Block, scale: float, cell: int | None = None) -> Outcome:
        """The worst check section, or the one that decides the member's `cell`-th element.

        `scale` is the factor for high cyclic stress.
        """
        forces, table = self._checked(worst)
        demand, capacity, utilization = self._assess(table)
        index = utilization.argmax()
        if cell is not None:
            apart = table.copy()
            apart[:, sections.STEP] = np.arange(len(table))
            index = np.nanargmax(self._on_cells(forces.edges, apart, len(table))[:, cell])
        row = table[index]
        face = self._capacity(_FACES[int(row[sections.FACE])], cyclic=scale)
        terms = face.terms(row)
        clause = self.clause
        if terms["V_yd"] == face.strengths.crushing:
            clause = _WEB_CRUSHING
        elif terms.get("V_yd_deep", 0.0) > terms.get("V_yd_bar", 0.0):
            clause = _DEEP_BEAM
        details = {
            **section_terms(row, self._member, face, terms),
            **self._settings.model_dump(include={f"gamma_{x}" for x in "iacs"}),
            "gamma_cyclic": scale,
            "gamma_bc": face.gamma_bc,
            "gamma_bs": face.gamma_bs,
        }
        if self._settings.method == "equivalent_span":
            details["spans"] = checked_spans(table, demand, capacity / scale, utilization * scale)
        v_d, v_yd = float(demand[index]) / KN, terms["V_yd"] / KN
        member, usage = self._member, utilization[index] * scale
        return Outcome(
            working=Later(lambda: shear_working(details, member.section, v_d, v_yd, usage)),
            figures=Later(lambda: force_figures(member, self._as_drawn(forces), details)),
            demand=v_d,
            capacity=v_yd,
            clause=clause,
            cell=self._member.cell_of(forces.edges, int(row[sections.SEGMENT])),
            scale=scale,
            details=details,
            notes=list(self._notes(row, face, terms)),
        )

    def drawn(self, instant: Block, view: Member) -> PlaneForces:
        """The forces in a plane of its member, with each span's worse check section."""
        table = self._checked(instant)[1]
        found = checked_spans(table, *self._assess(table))
        by_span = self._settings.method == "equivalent_span"
        spans = tuple(tuple(one["span_mm"]) for one in found if by_span)
        x, axial, shear, moment = curves(view, self._as_drawn(self._forces(instant, view)))
        return PlaneForces(x, axial, shear, moment, spans, tuple(s["section_mm"] for s in found))

    def tension_notes(self, terms: Mapping[str, Any]) -> list[str]:
        """For a row that fails, from the details of its section in this plane."""
        axial = terms["N_kN"] * KN
        if axial <= 0 or self._settings.axial_effect != "acting_moment":
            return []
        face = self._faces[_FACES.index(terms["tension_face"] or "top")]
        later = float(formulas.beta_n(-axial, face.m_u(axial) / 2, face.strengths.thickness))
        note = tr(
            "Tension lowers beta_n to {now:.2f} here, because M is small. By the later form, "
            'shear.axial_effect = "bending_strength", it is {later:.2f}.',
            now=terms["beta_n"],
            later=later,
        )
        return [note] if later > terms["beta_n"] + _WORTH_NAMING else []

    def _on_cells(self, edges: Floats, table: Floats, steps: int) -> Floats:
        worst = np.full((len(edges) - 1, steps), np.nan)
        sections.onto_segments(table, assess(table, self._rule)[1], edges, worst, 0)
        return self._member.on_cells(edges, worst.T)

    def _as_drawn(self, forces: Forces) -> Forces:
        """With an axial force that is only rounding as zero."""
        slight = np.abs(forces.axial) < self._rule.no_force
        return forces._replace(axial=np.where(slight, 0.0, forces.axial))

    def _needs_of(self, view: Member) -> list[Need]:
        if self._settings.shear_from == "results":
            return view.needs("axial", "moment", "shear")
        return view.needs("axial", "moment")

    def _watch(self, block: Block, others: Sequence[Self]) -> None:
        edges, _, shear, moment = self._forces(block, self._member)
        self._equilibrium.observe(block, edges, shear, moment, [one._equilibrium for one in others])

    def _checked(self, block: Block) -> tuple[Forces, Floats]:
        """The forces and their check sections."""
        forces = self._forces(block, self._member)
        return forces, self._sections(forces)

    def _forces(self, block: Block, view: Member) -> Forces:
        block = block.lent
        diagram = view.diagram(block, "moment")
        edges, moment = diagram.edges, diagram.values
        axial = view.diagram(block, "axial").values
        if self._settings.shear_from == "results":
            shear = view.diagram(block, "shear").values
        else:
            shear = shear_from_moment(edges, moment)
        return Forces(edges, axial, shear, moment)

    def _sections(self, forces: Forces) -> Floats:
        """The check sections at each step that has all its forces."""
        edges, (n, v, m) = forces.edges, map(lanes.side_by_side, forces[1:])
        if self._settings.method == "equivalent_span":
            return span_sections(edges, n, v, m, self._geometry)
        top, bottom = (face.strengths for face in self._faces)
        return ordinary_sections(edges, n, v, m, self._geometry, (top, bottom))

    def _assess(self, table: Floats) -> tuple[Floats, Floats, Floats]:
        """Demand, capacity and utilization, as yet without the factor for high cyclic stress."""
        demand = self._settings.on_response * np.abs(table[:, sections.SHEAR])
        return demand, *assess(table, self._rule)

    def _notes(self, row: Floats, face: FaceCapacity, terms: dict[str, float]) -> Iterator[str]:
        section, ratio = self._member.section, face.p_wb
        if section.is_round:
            yield _AS_A_SQUARE
        yield from inclination_notes(section, row[sections.SHEAR])
        if "phi" in terms and 0 < ratio < _LEAST_STIRRUP_RATIO:
            yield tr(
                "p_wb is {ratio:.3f} %, below 0.2 %; judge phi (6.4-13) with care.",
                ratio=100 * ratio,
            )
        if terms["V_yd"] == 0 and not ratio:
            yield tr("There are no stirrups, and the concrete's share is zero at this section.")
