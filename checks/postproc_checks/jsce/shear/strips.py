"""Shear out of plane in all of a panel's strips that run one way, in one compiled call."""

import numpy as np

from postproc.plugin import Block, Floats, Ints, Panel, PanelStrip, Section, StripForce, compiled
from postproc_checks.jsce.shear.capacity import FaceCapacity, Rule, assess
from postproc_checks.jsce.shear.ordinary import ordinary_sections
from postproc_checks.jsce.shear.plane import ShearPlane
from postproc_checks.jsce.shear.sections import Geometry, onto_segments
from postproc_checks.jsce.shear.settings import ShearSettings
from postproc_checks.jsce.shear.spans import span_sections

Forces = tuple[Floats, Floats, Floats]  # N, V and M
# Of `Strips`: first, edges, spans and faces.
Layout = tuple[Ints, Floats, Floats, Floats]


class StripShears:
    def __init__(self, panel: Panel, way: int, settings: ShearSettings) -> None:
        self._panel, self._way, self._settings = panel, way, settings
        self._shear: StripForce = "shear" if settings.shear_from == "results" else "moment_slope"
        self.needs = panel.needs("axial", "moment", self._shear)
        self.strips = panel.strips[way]
        self._rule = self.rule_of(panel.sections[way])

    def rule_of(self, section: Section) -> Rule:
        top, bottom = (FaceCapacity(section, face, self._settings) for face in ("top", "bottom"))
        return Rule.of(top, bottom, section)

    def by_slice(self, block: Block) -> Floats:
        """Utilization, as yet without the factor for high cyclic stress."""
        return self.usage(self.forces(block), self._rule)

    def forces(self, block: Block) -> Forces:
        axial, shear, moment = (
            self._panel.diagram(block, self._way, force)
            for force in ("axial", self._shear, "moment")
        )
        return axial, shear, moment

    def usage(self, forces: Forces, rule: Rule) -> Floats:
        strips = self.strips
        method = _by_spans if self._settings.method == "equivalent_span" else _at_every_section
        layout = strips.first, strips.edges, strips.spans, strips.faces
        found = np.full(forces[0].shape[1::-1], np.nan)
        n, v, m = map(np.ascontiguousarray, forces)
        method((n, v, m), layout, rule, found)
        return np.ascontiguousarray(found.T)

    def as_member(self, piece: int) -> tuple[ShearPlane, PanelStrip]:
        """The strip that holds a slice, to be explained as a member is."""
        strip = PanelStrip.of(self._panel, self._way, self.strips.strip_of(piece), self._shear)
        # The strip gives the moments' slope as its own shear, since only it knows the twist.
        settings = self._settings.model_copy(update={"shear_from": "results"})
        return ShearPlane(strip, settings, strip.section), strip


# There are two of these, so that only the method in use is compiled.
@compiled
def _by_spans(forces: Forces, layout: Layout, rule: Rule, found: Floats) -> None:
    for strip in range(len(layout[2])):
        edges, first, geometry = _one_strip(layout, rule, strip)
        n, v, m = _side_by_side(forces, first, len(edges) - 1)
        table = span_sections(edges, n, v, m, geometry)
        onto_segments(table, assess(table, rule)[1], edges, found, first)


@compiled
def _at_every_section(forces: Forces, layout: Layout, rule: Rule, found: Floats) -> None:
    strengths = rule.faces[0].strengths, rule.faces[1].strengths
    for strip in range(len(layout[2])):
        edges, first, geometry = _one_strip(layout, rule, strip)
        n, v, m = _side_by_side(forces, first, len(edges) - 1)
        table = ordinary_sections(edges, n, v, m, geometry, strengths)
        onto_segments(table, assess(table, rule)[1], edges, found, first)


@compiled
def _side_by_side(forces: Forces, first: int, count: int) -> Forces:
    """Those of some segments."""
    found = np.empty((3, 2, count, len(forces[0])))
    for force in range(3):
        given, into = forces[force], found[force]
        for k in range(count):
            for step in range(len(given)):
                own = np.uint64(first + k)
                into[0, k, step], into[1, k, step] = given[step, own, 0], given[step, own, 1]
    return found[0], found[1], found[2]


@compiled
def _one_strip(layout: Layout, rule: Rule, strip: int) -> tuple[Floats, int, Geometry]:
    (first, edges, spans, faces), (top, bottom) = layout, rule.faces
    geometry = Geometry(
        spans[strip, 0],
        spans[strip, 1],
        not np.isnan(faces[strip, 0]),
        not np.isnan(faces[strip, 1]),
        top.strengths.thickness,
        top.d,
        bottom.d,
        rule.no_force,
        True,
        -np.inf,
        np.inf,
    )
    return edges[first[strip] + strip : first[strip + 1] + strip + 1], first[strip], geometry
