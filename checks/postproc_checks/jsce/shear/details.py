"""The terms of a shear calculation as the report gives them, with the unit in each name."""

from typing import Any

import numpy as np

from postproc.plugin import Floats, Member, Section
from postproc_checks.jsce.shear import formulas, sections
from postproc_checks.jsce.shear.capacity import FaceCapacity
from postproc_checks.jsce.shear.inclination import angle_against

KN = 1000.0


def section_terms(
    row: Floats, member: Member, face: FaceCapacity, terms: dict[str, float]
) -> dict[str, Any]:
    section = member.section
    begin, end, x = row[[sections.BEGIN, sections.END, sections.X]].tolist()
    axial, shear, moment = row[[sections.AXIAL, sections.SHEAR, sections.MOMENT]].tolist()
    details = {
        "section_mm": x,
        "N_kN": axial / KN,
        "V_kN": shear / KN,
        "M_kNm": moment / KN / 1000,
        "tension_face": "top" if row[sections.FACE] == sections.TOP else "bottom",
        "b_mm": face.web.width,
        "h_mm": face.web.thickness,
        "d_mm": face.d,
        "A_s_mm2": face.web.bar_area,
        "p_w": face.p_w,
        "p_wb_percent": 100 * face.p_wb,
        "f_cd_MPa": face.f_cd,
        "f_vcd_MPa": float(formulas.f_vcd(face.f_cd)),
        "f_wcd_MPa": float(formulas.f_wcd(face.f_cd)),
        "f_wyd_MPa": face.f_wyd,
        "beta_d": float(formulas.beta_d(face.d)),
        "beta_p": float(formulas.beta_p(face.p_w)),
        "M_0_kNm": -axial * face.web.kern / KN / 1000,
        "beta_n": terms["beta_n"],
        "V_cd_kN": terms["V_cd"] / KN,
        "V_sd_kN": face.stirrup_share(shear) / KN,
        "V_wcd_kN": face.strengths.crushing / KN,
    }
    details |= shear_bar_terms(section, face, shear)
    if section.shape != "rectangle":
        details |= {"shape": section.shape, "kern_mm": face.web.kern}
    if any(face.strengths.bending):
        details["M_u_kNm"] = face.m_u(axial) / KN / 1000
    if "beta_a" in terms:
        details |= {
            "span_mm": [begin, end],
            "a_mm": end - begin,
            "directly_supported": bool(row[sections.SUPPORTED]),
            "beta_a": terms["beta_a"],
            "V_yd_bar_kN": terms["V_yd_bar"] / KN,
        }
    if row[sections.SUPPORTED]:
        details |= {
            "f_vcd_deep_MPa": float(formulas.f_vcd_deep(face.f_cd)),
            "beta_a_deep": float(formulas.beta_a_deep(end - begin, face.d)),
            "phi": terms["phi"],
            "V_cd_deep_kN": terms["V_cd_deep"] / KN,
            "V_yd_deep_kN": terms["V_yd_deep"] / KN,
        }
    return details


def shear_bar_terms(section: Section, face: FaceCapacity, shear: float) -> dict[str, Any]:
    """Where stirrups are not the only kind, `shear_bars` has each kind's part of V_sd."""
    terms: dict[str, Any] = {}
    if section.stirrups:
        terms["alpha_deg"] = angle_against(section.stirrups, shear)
    if section.shear_bars.keys() - {"stirrups"}:
        terms["shear_bars"] = {
            kind: {
                "f_wyd_MPa": face.design_strengths[kind],
                "alpha_deg": angle_against(section.shear_bars[kind], shear),
                **({"beta_aw": face.beta_aw} if kind == "post_installed" else {}),
                "V_sd_kN": share / KN,
            }
            for kind, share in face.shares(shear).items()
        }
    return terms


def checked_spans(
    table: Floats, demand: Floats, capacity: Floats, utilization: Floats
) -> list[dict[str, Any]]:
    """Each span of one step that has a check section, at its worse one."""
    spans = []
    for begin in np.unique(table[:, sections.BEGIN]):
        worst = np.where(table[:, sections.BEGIN] == begin, utilization, -1.0).argmax()
        spans.append(
            {
                "span_mm": table[worst, [sections.BEGIN, sections.END]].tolist(),
                "section_mm": float(table[worst, sections.X]),
                "V_d_kN": float(demand[worst]) / KN,
                "V_yd_kN": float(capacity[worst]) / KN,
                "utilization": float(utilization[worst]),
            }
        )
    return spans
