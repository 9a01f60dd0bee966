"""The strain calculation, line by line."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from postproc.plugin import UTILIZATION, FaceStrains, Figure, Mark, Member, Working, say
from postproc_checks.common.diagrams import along_member, face_marks
from postproc_checks.jsce import labels

TITLE = say("Compressive-edge strain", "圧縮縁コンクリートひずみ")


def member_working(terms: Mapping[str, Any], demand: float, limit: float) -> Working:
    working = Working()
    working.given(say("Compressed face", "圧縮縁"), "", labels.FACES[terms["face"]])
    working.given(
        say("Largest strain at this step", "この時刻の最大ひずみ"), "ε'max", terms["raw_strain"]
    )
    label = say("Strain, not averaged", "ひずみ（平均化なし）")
    if window := terms["window_mm"]:
        stretch = f"{window[0]:.0f} – {window[1]:.0f}"
        working.given(say("Averaged between", "平均化区間（始点から）"), "x", stretch, "mm")
        label = say("Mean compressive strain", "圧縮縁ひずみの平均値")
    working.given(label, "ε'", terms["mean_strain"], clause="6.2.3")
    return _against_limit(working, terms, demand, limit)


def region_working(terms: Mapping[str, Any], demand: float, limit: float) -> Working:
    working = Working()
    for name, value in terms["tensor"].items():
        working.given(
            say("Strain, as a tensor component", "ひずみ（テンソル成分）"), f"ε{name}", value
        )
    label = say("Most compressive principal strain", "最小主ひずみ（圧縮を正）")
    working.given(label, "ε'", terms["principal_strain"])
    return _against_limit(working, terms, demand, limit)


def _against_limit(
    working: Working, terms: Mapping[str, Any], demand: float, limit: float
) -> Working:
    working.given(labels.GAMMA_I, "γi", terms["gamma_i"])
    working.given(labels.GAMMA_A, "γa", terms["gamma_a"])
    working.step(say("Design strain", "照査用ひずみ"), "ε'd", "{γi} × {γa} × {ε'}", demand)
    working.given(say("Limit strain", "ひずみの限界値"), "ε'lim", terms["limit"], clause="6.3.1")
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
    marks = [Mark(x / 1000, "governing", say("Averaged", "平均化区間")) for x in window or ()]
    return Figure(
        say("Strain at the faces", "縁ひずみ分布"),
        labels.POSITION,
        say("Compressive strain (%)", "圧縮ひずみ (%)"),
        series,
        (*face_marks(member), *marks),
    )
