"""M, V and N at the governing step, with the spans and check sections marked."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from postproc.plugin import Figure, Floats, Mark, Member, Series, tr, tr_in
from postproc_checks.common.diagrams import along_member, face_marks
from postproc_checks.jsce import labels
from postproc_checks.mechanics.moment_curve import moments_at

_POINTS_PER_MEMBER = 60


class Forces(NamedTuple):
    edges: Floats
    axial: Floats  # (steps, segments, 2)
    shear: Floats
    moment: Floats


def curves(member: Member, forces: Forces) -> Floats:
    """x, N, V and M at close points of the first step."""
    edges, axial, shear, moment = forces.edges, forces.axial[0], forces.shear[0], forces.moment[0]
    t = np.linspace(0, 1, 2 + _POINTS_PER_MEMBER // len(shear))
    slopes = shear * np.diff(edges)[:, None]
    if member.kind == "panel":  # a parabola, as `sections.cubic_in` has it
        slopes -= (slopes.sum(axis=1, keepdims=True) - 2 * np.diff(moment)) / 2
    straight = np.array([np.column_stack([edges[:-1], edges[1:]]), axial, shear]) @ [1 - t, t]
    return np.array([*straight, moments_at(moment[:, None], slopes[:, None], t)]).reshape(4, -1)


def force_figures(member: Member, forces: Forces, terms: Mapping[str, Any]) -> list[Figure]:
    edges, axial, shear = forces.edges, forces.axial[0], forces.shear[0]
    x, curve = curves(member, forces)[[0, 3]] / [[1000], [1e6]]
    marks, tension = _marks(member, terms), along_member("N", edges, axial / 1000)
    return [
        Figure(title, labels.POSITION, axis, (series,), marks)
        for title, axis, series in (
            (tr_in("diagram", "Bending moment"), "M (kN·m)", Series("M", x, curve, "area")),
            (tr_in("diagram", "Shear force"), "V (kN)", along_member("V", edges, shear / 1000)),
            (tr_in("diagram", "Axial force, tension positive"), "N (kN)", tension),
        )
    ]


def _marks(member: Member, terms: Mapping[str, Any]) -> tuple[Mark, ...]:
    spans = terms.get("spans", [])
    cuts = {x for span in spans for x in span["span_mm"]} - set(member.clear_span)
    others = {span["section_mm"] for span in spans} - {terms["section_mm"]}
    return (
        *face_marks(member),
        *(Mark(x / 1000, "cut", tr("End of a span")) for x in sorted(cuts)),
        *(Mark(x / 1000, "section", tr("Check section")) for x in sorted(others)),
        Mark(terms["section_mm"] / 1000, "governing", labels.GOVERNING_SECTION),
    )
