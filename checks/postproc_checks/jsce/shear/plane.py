"""Shear in one plane of one member."""

from collections.abc import Iterator

import numpy as np

from postproc.plugin import Block, Doubt, Floats, Member, Outcome, tr
from postproc_checks.jsce.shear import sections
from postproc_checks.jsce.shear.capacity import FaceCapacity, capacities
from postproc_checks.jsce.shear.details import KN, checked_spans, section_terms
from postproc_checks.jsce.shear.figures import Forces, force_figures
from postproc_checks.jsce.shear.ordinary import ordinary_sections
from postproc_checks.jsce.shear.settings import ShearSettings
from postproc_checks.jsce.shear.spans import span_sections
from postproc_checks.jsce.shear.working import shear_working
from postproc_checks.mechanics.equilibrium import Equilibrium, shear_from_moment
from postproc_checks.mechanics.layers import no_force

_BAR, _DEEP_BEAM, _ORDINARY, _WEB_CRUSHING = "6.4-7", "6.4-8", "6.4-3", "6.4-1"
_LEAST_STIRRUP_RATIO = 0.002


class ShearPlane:
    def __init__(self, member: Member, settings: ShearSettings) -> None:
        self.clause = _ORDINARY if settings.method == "ordinary" else _BAR
        self.needs = member.needs("axial", "moment")
        if settings.shear_from == "results":
            self.needs = member.needs("axial", "moment", "shear")
        section = member.section
        self._member = member
        self._settings = settings
        self._faces = [FaceCapacity(section, b, settings) for b in (section.top, section.bottom)]
        self._geometry = sections.Geometry(
            *member.clear_span,
            member.faces[0] is not None,
            member.faces[1] is not None,
            section.thickness,
            self._faces[sections.TOP].d,
            self._faces[sections.BOTTOM].d,
        )
        # beta_n jumps at N = 0, and any shear fails a zero capacity, so rounding must not count.
        self._no_force = no_force(section)
        self._equilibrium = Equilibrium(member)

    def evaluate(self, block: Block) -> Floats:
        forces = self._forces(block)
        edges, table = forces.edges, self._sections(forces)
        self._equilibrium.observe(edges, forces.shear, forces.moment)
        *_, utilization = self._assess(table)
        worst = sections.onto_segments(table, utilization, edges, len(block.steps))
        return self._member.on_cells(edges, worst)

    def peak(self, block: Block) -> float:
        """The highest utilization in a block, or -1 if it has none."""
        return float(self._assess(self._sections(self._forces(block)))[2].max(initial=-1.0))

    def doubts(self) -> list[Doubt]:
        return self._equilibrium.doubts()

    def explain(self, worst: Block, scale: float) -> Outcome:
        """`scale` is the factor for high cyclic stress."""
        forces = self._forces(worst)
        table = self._sections(forces)
        demand, capacity, utilization = self._assess(table)
        row = table[utilization.argmax()]
        bars = self._faces[int(row[sections.FACE])].bars
        face = FaceCapacity(self._member.section, bars, self._settings, scale)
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
        v_d, v_yd = float(demand[utilization.argmax()]) / KN, terms["V_yd"] / KN
        working = shear_working(details, self._member.section, v_d, v_yd, utilization.max() * scale)
        return Outcome(
            working=working,
            figures=force_figures(self._member, forces, details),
            demand=v_d,
            capacity=v_yd,
            clause=clause,
            cell=self._member.cell_of(forces.edges, int(row[sections.SEGMENT])),
            scale=scale,
            details=details,
            notes=list(self._notes(terms)),
        )

    def _forces(self, block: Block) -> Forces:
        diagram = self._member.diagram(block, "moment")
        edges, moment = diagram.edges, diagram.values
        axial = self._member.diagram(block, "axial").values
        axial *= np.abs(axial) >= self._no_force
        if self._settings.shear_from == "results":
            shear = self._member.diagram(block, "shear").values
        else:
            shear = shear_from_moment(edges, moment)
        return Forces(edges, axial, shear, moment)

    def _sections(self, forces: Forces) -> Floats:
        """The check sections at each step that has all its forces."""
        steps = sections.whole_steps(*forces[1:])
        if self._settings.method == "equivalent_span":
            return span_sections(*forces, steps, self._geometry)
        top, bottom = (face.strengths for face in self._faces)
        return ordinary_sections(*forces, steps, self._geometry, (top, bottom))

    def _assess(self, table: Floats) -> tuple[Floats, Floats, Floats]:
        """Demand, capacity and utilization, as yet without the factor for high cyclic stress."""
        top, bottom = (face.constants for face in self._faces)
        capacity = capacities(table, (top, bottom), self._settings.method == "equivalent_span")
        shear = np.abs(table[:, sections.SHEAR])
        at_zero_capacity = np.where(shear < self._no_force, 0.0, np.inf)
        demand = self._settings.on_response * shear
        return demand, capacity, np.divide(demand, capacity, at_zero_capacity, where=capacity > 0)

    def _notes(self, terms: dict[str, float]) -> Iterator[str]:
        ratio = self._member.section.stirrup_ratio
        if "phi" in terms and 0 < ratio < _LEAST_STIRRUP_RATIO:
            yield tr(
                "p_wb is {ratio:.3f} %, below 0.2 %; judge phi (6.4-13) with care.",
                ratio=100 * ratio,
            )
        if terms["V_yd"] == 0:
            yield tr("There are no stirrups, and the concrete's share is zero at this section.")
