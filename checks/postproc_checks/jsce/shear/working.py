"""The shear calculation, line by line."""

from collections.abc import Mapping
from typing import Any

from postproc.plugin import UTILIZATION, Section, Stirrups, Working, tr
from postproc_checks.jsce import labels
from postproc_checks.jsce.labels import MPA

TITLE = tr("Shear")
_AREAS = {
    "stirrups": tr("Area of stirrups"),
    "bent_bars": tr("Area of bent bars"),
    "post_installed": tr("Area of post-installed bars"),
}
_SHARES = {
    "stirrups": tr("Stirrups' share"),
    "bent_bars": tr("Bent bars' share, at most the stirrups'"),
    "post_installed": tr("Post-installed bars' share"),
}


def shear_working(
    terms: Mapping[str, Any], section: Section, demand: float, capacity: float, utilization: float
) -> Working:
    working = Working()
    _forces(working, terms, demand)
    _concrete_terms(working, terms, section)
    stirrup_lines(working, section, terms)
    by_span = "a_mm" in terms
    factors = "{βd} × {βp} × {βn}" + (" × {βa}" if by_span else "")
    if by_span:
        label = tr("Shear span")
        working.step(label, "βa", "0.75 + 1.4/({a}/{d})", terms["beta_a"], clause="6.4-9")
    formula = factors + " × {fvcd} × {b} × {d} / {γbc} / 1000"
    clause = "6.4-9" if by_span else "6.4-4"
    working.step(labels.CONCRETE_SHARE, "Vcd", formula, terms["V_cd_kN"], "kN", clause)
    tension = terms["V_cd_kN"] + terms["V_sd_kN"]
    label = tr("Bar formula")
    working.step(label, "Vyd,s", "{Vcd} + {Vsd}", tension, "kN", "6.4-7" if by_span else "6.4-3")
    larger = "{Vyd,s}"
    if "V_yd_deep_kN" in terms:
        _deep_beam(working, terms)
        larger = "max({Vyd,s}, {Vyd,d})"
    crushing_lines(working, terms)
    working.step(labels.SHEAR_CAPACITY, "Vyd", f"min({larger}, {{Vwcd}})", capacity, "kN")
    if capacity:
        working.step(UTILIZATION, "U", "{Vd} / {Vyd}", utilization)
    else:
        working.given(UTILIZATION, "U", utilization)
    return working


def _forces(working: Working, terms: Mapping[str, Any], demand: float) -> None:
    if "a_mm" in terms:
        begins, ends = terms["span_mm"]
        working.given(tr("Span begins, from the start"), "x1", begins, "mm")
        working.given(tr("Span ends"), "x2", ends, "mm")
        working.step(labels.SHEAR_SPAN, "a", "{x2} - {x1}", terms["a_mm"], "mm", "6.4.3(3)d")
        support = tr("direct") if terms["directly_supported"] else tr("indirect")
        working.given(tr("Support"), "", support)
    working.given(labels.SECTION, "x", terms["section_mm"], "mm")
    working.given(labels.COMPRESSION, "N'", -terms["N_kN"], "kN")
    working.given(labels.MOMENT, "M", terms["M_kNm"], "kN·m")
    working.given(tr("Shear force"), "V", terms["V_kN"], "kN")
    working.given(labels.GAMMA_I, "γi", terms["gamma_i"])
    working.given(labels.GAMMA_A, "γa", terms["gamma_a"])
    working.step(tr("Design shear"), "Vd", "{γi} × {γa} × abs({V})", demand, "kN")


def _concrete_terms(working: Working, terms: Mapping[str, Any], section: Section) -> None:
    working.given(labels.TENSION_FACE, "", labels.FACES[terms["tension_face"]])
    for label, symbol, value, unit in (
        (labels.WIDTH, "b", terms["b_mm"], "mm"),
        (labels.THICKNESS, "h", terms["h_mm"], "mm"),
        (labels.EFFECTIVE_DEPTH, "d", terms["d_mm"], "mm"),
        (labels.TENSION_BARS, "As", terms["A_s_mm2"], "mm²"),
    ):
        working.given(label, symbol, value, unit)
    concrete_lines(working, terms, section)
    label, kern = tr("Decompression moment"), "{h}/6"
    if "kern_mm" in terms:
        working.given(tr("Section modulus over area"), "Z/A", terms["kern_mm"], "mm")
        kern = "{Z/A}"
    working.step(label, "M0", "{N'} × " + kern + " / 1000", terms["M_0_kNm"], "kN·m", "6.4-4")
    label = labels.BETA_N
    if "M_u_kNm" in terms:
        working.given(tr("Bending strength with no axial force"), "Mu", terms["M_u_kNm"], "kN·m")
        in_tension = terms["N_kN"] > 0
        formula = "max(1 + 4 × {M0}/{Mu}, 0)" if in_tension else "min(1 + 2 × {M0}/{Mu}, 2)"
        working.step(label, "βn", formula, terms["beta_n"])
    elif terms["M_kNm"] == 0:
        working.given(label, "βn", terms["beta_n"], clause="6.4-4")
    elif terms["N_kN"] <= 0:
        working.step(label, "βn", "min(1 + {M0}/abs({M}), 2)", terms["beta_n"], clause="6.4-4")
    else:
        working.step(label, "βn", "max(1 + 2 × {M0}/abs({M}), 0)", terms["beta_n"], clause="6.4-4")


def concrete_lines(working: Working, terms: Mapping[str, Any], section: Section) -> None:
    """After lines for b, d and As."""
    working.given(labels.F_CK, "f'ck", section.concrete, MPA)
    working.given(labels.GAMMA_C, "γc", terms["gamma_c"])
    working.given(labels.GAMMA_BC, "γbc", terms["gamma_bc"])
    working.step(labels.F_CD, "f'cd", "{f'ck} / {γc}", terms["f_cd_MPa"], MPA)
    label = tr("Shear strength of concrete")
    working.step(label, "fvcd", "min(0.20 × {f'cd}^(1/3), 0.72)", terms["f_vcd_MPa"], MPA, "6.4-6")
    working.step(labels.BETA_D, "βd", "min((1000/{d})^(1/4), 1.5)", terms["beta_d"], clause="6.4-4")
    formula = "min((100 × {As}/({b} × {d}))^(1/3), 1.5)"
    working.step(labels.BETA_P, "βp", formula, terms["beta_p"], clause="6.4-4")


def crushing_lines(working: Working, terms: Mapping[str, Any]) -> None:
    label = tr("Web strength")
    working.step(label, "fwcd", "min(1.25 × √({f'cd}), 7.8)", terms["f_wcd_MPa"], MPA, "6.4-2")
    formula = "{fwcd} × {b} × {d} / {γbc} / 1000"
    working.step(labels.WEB_CRUSHING, "Vwcd", formula, terms["V_wcd_kN"], "kN", "6.4-1")


def stirrup_lines(
    working: Working, section: Section, terms: Mapping[str, Any], angle: str = "α"
) -> None:
    """`angle` is the symbol for theirs."""
    if not (kinds := terms.get("shear_bars")):
        if section.stirrups:
            _share(working, "stirrups", section.stirrups, terms, angle, "")
        else:
            working.given(_SHARES["stirrups"], "Vsd", 0.0, "kN")
        return
    for number, (kind, own) in enumerate(kinds.items(), 1):
        _share(working, kind, section.shear_bars[kind], {**terms, **own}, angle, str(number))
    formula = " + ".join(f"{{Vsd{number + 1}}}" for number in range(len(kinds)))
    working.step(tr("Share of all shear bars"), "Vsd", formula, terms["V_sd_kN"], "kN")


def _share(
    working: Working, kind: str, bars: Stirrups, terms: Mapping[str, Any], angle: str, n: str
) -> None:
    for name, symbol, value, unit in (
        (_AREAS[kind], f"Aw{n}", bars.area, "mm²"),
        (tr("Their spacing"), f"s{n}", bars.spacing, "mm"),
        (tr("Their angle"), angle, bars.angle, "°"),
        (tr("Their design strength, at most 400"), "fwyd", terms["f_wyd_MPa"], MPA),
        (tr("Member factor, stirrups"), "γbs", terms["gamma_bs"], ""),
    ):
        working.given(name, symbol, value, unit)
    lean = (
        "(sin({α}°) + cos({α}°))" if terms["alpha_deg"] <= 90 else "max(sin({α}°) - cos({α}°), 0)"
    )
    formula = f"{{Aw{n}}} × {{fwyd}} × {lean} / {{s{n}}} × {{d}}/1.15 / {{γbs}} / 1000"
    formula = formula.replace("α", angle)
    if kind == "bent_bars":
        formula = f"min({formula}, {{Vsd1}})"
    elif kind == "post_installed":
        working.given(tr("Their effectiveness"), "βaw", terms["beta_aw"])
        formula = "{βaw} × " + formula
    working.step(_SHARES[kind], f"Vsd{n}", formula, terms["V_sd_kN"], "kN", "6.4-5")


def _deep_beam(working: Working, terms: Mapping[str, Any]) -> None:
    label = tr("Strength in a deep beam")
    working.step(label, "fvcd,d", "0.19 × √({f'cd})", terms["f_vcd_deep_MPa"], MPA, "6.4-12")
    label = tr("Shear span in a deep beam")
    working.step(label, "βa,d", "5/(1 + ({a}/{d})^2)", terms["beta_a_deep"], clause="6.4-11")
    label = tr("Concrete's share in a deep beam")
    formula = "{βd} × {βp} × {βa,d} × {fvcd,d} × {b} × {d} / {γbc} / 1000"
    working.step(label, "Vcd,d", formula, terms["V_cd_deep_kN"], "kN", "6.4-11")
    total = "{Vcd,d}"
    if terms["p_wb_percent"]:
        label = tr("Stirrup ratio")
        numbers = [str(number + 1) for number in range(len(terms.get("shear_bars", ())))] or [""]
        formula = " + ".join(f"100 × {{Aw{n}}}/({{b}} × {{s{n}}})" for n in numbers)
        working.step(label, "pwb", formula, terms["p_wb_percent"], "%")
        formula = "min(max(-0.17 + 0.3 × {a}/{d} + 0.33/{pwb}, 0), 1)"
        working.step(tr("Stirrups' effect"), "φ", formula, terms["phi"], clause="6.4-13")
        total += " + {φ} × {Vsd}"
    working.step(tr("Deep-beam formula"), "Vyd,d", total, terms["V_yd_deep_kN"], "kN", "6.4-8")
