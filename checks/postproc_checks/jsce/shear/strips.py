"""Shear out of plane in all of a panel's strips that run one way, in one compiled call."""

import numpy as np

from postproc.plugin import Block, Floats, Ints, Panel, PanelStrip, Section, StripForce, compiled
from postproc_checks.jsce.shear.capacity import FaceCapacity, FaceConstants, capacities
from postproc_checks.jsce.shear.ordinary import ordinary_sections
from postproc_checks.jsce.shear.plane import ShearPlane
from postproc_checks.jsce.shear.sections import SHEAR, Geometry, onto_segments, whole_steps
from postproc_checks.jsce.shear.settings import ShearSettings
from postproc_checks.jsce.shear.spans import span_sections
from postproc_checks.mechanics.layers import no_force

Forces = tuple[Floats, Floats, Floats]  # N, V and M
# Of `Strips`: first, edges, spans and faces.
Layout = tuple[Ints, Floats, Floats, Floats]
# With the top and the bottom in tension; the factor on the response; a force that is rounding.
Rule = tuple[tuple[FaceConstants, FaceConstants], float, float]


class StripShears:
    def __init__(self, panel: Panel, way: int, settings: ShearSettings) -> None:
        self._panel, self._way, self._settings = panel, way, settings
        self._shear: StripForce = "shear" if settings.shear_from == "results" else "moment_slope"
        self.needs = panel.needs("axial", "moment", self._shear)
        self.strips = panel.strips[way]
        self._rule = self.rule_of(panel.sections[way])

    def rule_of(self, section: Section) -> Rule:
        settings = self._settings
        top, bottom = (
            FaceCapacity(section, face, settings).constants for face in ("top", "bottom")
        )
        return (top, bottom), settings.on_response, no_force(section)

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
        return method(forces, layout, rule)

    def as_member(self, piece: int) -> tuple[ShearPlane, PanelStrip]:
        """The strip that holds a slice, to be explained as a member is."""
        strip = PanelStrip.of(self._panel, self._way, self.strips.strip_of(piece), self._shear)
        # The strip gives the moments' slope as its own shear, since only it knows the twist.
        settings = self._settings.model_copy(update={"shear_from": "results"})
        return ShearPlane(strip, settings, strip.section), strip


# There are two of these, so that only the method in use is compiled.
@compiled
def _by_spans(forces: Forces, layout: Layout, rule: Rule) -> Floats:
    found = np.empty(forces[0].shape[:2])
    for strip in range(len(layout[2])):
        edges, (n, v, m), geometry = _one_strip(forces, layout, rule, strip)
        table = span_sections(edges, n, v, m, whole_steps(n, v, m), geometry)
        _enter(table, edges, rule, True, found, layout[0][strip])
    return found


@compiled
def _at_every_section(forces: Forces, layout: Layout, rule: Rule) -> Floats:
    found, strengths = np.empty(forces[0].shape[:2]), (rule[0][0].strengths, rule[0][1].strengths)
    for strip in range(len(layout[2])):
        edges, (n, v, m), geometry = _one_strip(forces, layout, rule, strip)
        table = ordinary_sections(edges, n, v, m, whole_steps(n, v, m), geometry, strengths)
        _enter(table, edges, rule, False, found, layout[0][strip])
    return found


@compiled
def _one_strip(
    forces: Forces, layout: Layout, rule: Rule, strip: int
) -> tuple[Floats, Forces, Geometry]:
    first, edges, spans, faces = layout
    (top, bottom), _, rounding = rule
    begin, stop = first[strip], first[strip + 1]
    own = (
        _part(forces[0], begin, stop, rounding),
        _part(forces[1], begin, stop, 0.0),
        _part(forces[2], begin, stop, 0.0),
    )
    held = not np.isnan(faces[strip, 0]), not np.isnan(faces[strip, 1])
    thickness, whole = top.strengths.thickness, (-np.inf, np.inf)
    geometry = Geometry(
        spans[strip, 0],
        spans[strip, 1],
        held[0],
        held[1],
        thickness,
        top.d,
        bottom.d,
        True,
        whole[0],
        whole[1],
    )
    return edges[begin + strip : stop + strip + 1], own, geometry


@compiled
def _part(diagram: Floats, begin: int, stop: int, rounding: float) -> Floats:
    """Some slices, with what is only rounding as zero."""
    part = np.empty((len(diagram), stop - begin, 2))
    given, into = diagram.reshape(len(diagram), -1), part.reshape(len(diagram), -1)
    for step in range(len(diagram)):
        row, own = given[step, 2 * begin : 2 * stop], into[step]
        for k in range(len(own)):
            own[k] = 0.0 if abs(row[k]) < rounding else row[k]
    return part


@compiled
def _enter(
    table: Floats, edges: Floats, rule: Rule, by_span: bool, found: Floats, begin: int
) -> None:
    faces, factor, rounding = rule
    usage = capacities(table, faces, by_span)
    for row in range(len(table)):
        shear = abs(table[row, SHEAR])
        unloaded = usage[row] <= 0 and shear < rounding
        usage[row] = 0.0 if unloaded else factor * shear / usage[row]
    worst = onto_segments(table, usage, edges, len(found))
    for step in range(len(found)):
        into = found[step, begin:]
        for k in range(worst.shape[1]):
            into[k] = worst[step, k]
