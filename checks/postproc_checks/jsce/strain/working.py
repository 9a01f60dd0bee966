"""The strain calculation, line by line."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from postproc.plugin import UTILIZATION, FaceStrains, Figure, Mark, Member, Working, tr
from postproc_checks.common.diagrams import along_member, face_marks
from postproc_checks.jsce import labels

TITLE = tr("Compressive-edge strain")


def member_working(terms: Mapping[str, Any], demand: float, limit: float) -> Working:
    working = Working()
    working.given(tr("Compressed face"), "", labels.FACES[terms["face"]])
    working.given(tr("Largest strain at this step"), "ε'max", terms["raw_strain"])
    label = tr("Strain, not averaged")
    if window := terms["window_mm"]:
        stretch = f"{window[0]:.0f} – {window[1]:.0f}"
        working.given(tr("Averaged between"), "x", stretch, "mm")
        label = tr("Mean compressive strain")
    working.given(label, "ε'", terms["mean_strain"], clause="6.2.3")
    return _against_limit(working, terms, demand, limit)


def region_working(terms: Mapping[str, Any], demand: float, limit: float) -> Working:
    working = Working()
    for name, value in terms["tensor"].items():
        working.given(tr("Strain, as a tensor component"), f"ε{name}", value)
    working.given(tr("Most compressive principal strain"), "ε'", terms["principal_strain"])
    return _against_limit(working, terms, demand, limit)


def panel_working(terms: Mapping[str, Any], demand: float, limit: float) -> Working:
    working = Working()
    working.given(tr("Compressed face"), "", labels.FACES[terms["face"]])
    for name, value in terms["tensor"].items():
        working.given(tr("Strain, as a tensor component"), f"ε{name}", value)
    patch, formula = terms["patch_mm"], "√((({εxx} - {εyy})/2)^2 + {εxy}^2) - ({εxx} + {εyy})/2"
    label, symbol = tr("Most compressive principal strain"), "ε'1" if patch else "ε'"
    working.step(label, symbol, f"max({formula}, 0)", terms["principal_strain"])
    if patch:
        for axis, (begins, ends) in zip("xy", patch, strict=True):
            working.given(
                tr("Averaged patch, from the first corner"),
                axis,
                f"{begins:.0f} – {ends:.0f}",
                "mm",
            )
        working.given(tr("Mean compressive strain"), "ε'", terms["mean_strain"], clause="6.2.3")
    return _against_limit(working, terms, demand, limit)


def _against_limit(
    working: Working, terms: Mapping[str, Any], demand: float, limit: float
) -> Working:
    working.given(labels.GAMMA_I, "γi", terms["gamma_i"])
    working.given(labels.GAMMA_A, "γa", terms["gamma_a"])
    working.step(tr("Design strain"), "ε'd", "{γi} × {γa} × {ε'}", demand)
    working.given(tr("Limit strain"), "ε'lim", terms["limit"], clause="6.3.1")
    working.given(labels.DURABILITY, "k", terms["durability_factor"], clause="6.2.3")
    working.given(labels.GAMMA_B, "γb", terms["gamma_b"])
    working.step(labels.DESIGN_LIMIT, "ε'R", "{k} × {ε'lim} / {γb}", limit)
    working.step(UTILIZATION, "U", "{ε'd} / {ε'R}", demand / limit)
    return working


def face_figure(member: Member, strains: FaceStrains, window: list[float] | None) -> Figure:
    series = tuple(
        along_member(labels.FACES[face], strains.edges, -100 * np.min(lines[:, 0], axis=0), False)
        for face, lines in (("top", strains.top), ("bottom", strains.bottom))
    )
    ends = (Mark(x / 1000, "governing", tr("Averaged")) for x in window or ())
    title, marks = tr("Strain at the faces"), (*face_marks(member), *ends)
    return Figure(title, labels.POSITION, tr("Compressive strain (%)"), series, marks)
