"""The terms of a shear calculation as the report gives them, with the unit in each name."""

from typing import Any

import numpy as np

from postproc.plugin import Floats, Member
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
        "b_mm": section.width,
        "h_mm": section.thickness,
        "d_mm": face.d,
        "A_s_mm2": face.bars.area,
        "p_w": face.p_w,
        "p_wb_percent": 100 * section.stirrup_ratio,
        "f_cd_MPa": face.f_cd,
        "f_vcd_MPa": float(formulas.f_vcd(face.f_cd)),
        "f_wcd_MPa": float(formulas.f_wcd(face.f_cd)),
        "f_wyd_MPa": face.f_wyd,
        "beta_d": float(formulas.beta_d(face.d)),
        "beta_p": float(formulas.beta_p(face.p_w)),
        "M_0_kNm": -axial * section.thickness / 6 / KN / 1000,
        "beta_n": terms["beta_n"],
        "V_cd_kN": terms["V_cd"] / KN,
        "V_sd_kN": face.stirrup_share(shear) / KN,
        "V_wcd_kN": face.strengths.crushing / KN,
    }
    if section.stirrups:
        details["alpha_deg"] = angle_against(section.stirrups, shear)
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
