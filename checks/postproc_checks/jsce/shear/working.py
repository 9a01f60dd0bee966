"""The shear calculation, line by line."""

from collections.abc import Mapping
from typing import Any

from postproc.plugin import UTILIZATION, Section, Stirrups, Working, say
from postproc_checks.jsce import labels
from postproc_checks.jsce.labels import MPA

TITLE = say("Shear", "せん断力")


def shear_working(
    terms: Mapping[str, Any], section: Section, demand: float, capacity: float, utilization: float
) -> Working:
    working = Working()
    _forces(working, terms, demand)
    _concrete_terms(working, terms, section)
    stirrup_lines(working, section.stirrups, terms)
    by_span = "a_mm" in terms
    factors = "{βd} × {βp} × {βn}" + (" × {βa}" if by_span else "")
    if by_span:
        label = say("Shear span", "せん断スパン比の影響")
        working.step(label, "βa", "0.75 + 1.4/({a}/{d})", terms["beta_a"], clause="6.4-9")
    working.step(
        labels.CONCRETE_SHARE,
        "Vcd",
        factors + " × {fvcd} × {b} × {d} / {γbc} / 1000",
        terms["V_cd_kN"],
        "kN",
        "6.4-9" if by_span else "6.4-4",
    )
    tension = terms["V_cd_kN"] + terms["V_sd_kN"]
    label = say("Bar formula", "棒部材式")
    working.step(label, "Vyd,s", "{Vcd} + {Vsd}", tension, "kN", "6.4-7" if by_span else "6.4-3")
    larger = "{Vyd,s}"
    if "V_yd_deep_kN" in terms:
        _deep_beam(working, terms)
        larger = "max({Vyd,s}, {Vyd,d})"
    label = say("Web strength", "腹部コンクリートの斜め圧縮強度")
    working.step(label, "fwcd", "min(1.25 × √({f'cd}), 7.8)", terms["f_wcd_MPa"], MPA, "6.4-2")
    label = labels.WEB_CRUSHING
    working.step(
        label, "Vwcd", "{fwcd} × {b} × {d} / {γbc} / 1000", terms["V_wcd_kN"], "kN", "6.4-1"
    )
    working.step(labels.SHEAR_CAPACITY, "Vyd", f"min({larger}, {{Vwcd}})", capacity, "kN")
    if capacity:
        working.step(UTILIZATION, "U", "{Vd} / {Vyd}", utilization)
    else:
        working.given(UTILIZATION, "U", utilization)
    return working


def _forces(working: Working, terms: Mapping[str, Any], demand: float) -> None:
    if "a_mm" in terms:
        begins, ends = terms["span_mm"]
        working.given(
            say("Span begins, from the start", "スパンの始端（始点から）"), "x1", begins, "mm"
        )
        working.given(say("Span ends", "スパンの終端"), "x2", ends, "mm")
        label = labels.SHEAR_SPAN
        working.step(label, "a", "{x2} - {x1}", terms["a_mm"], "mm", "6.4.3(3)d")
        support = (
            say("direct", "直接支持")
            if terms["directly_supported"]
            else say("indirect", "間接支持")
        )
        working.given(say("Support", "支持条件"), "", support)
    working.given(labels.SECTION, "x", terms["section_mm"], "mm")
    working.given(labels.COMPRESSION, "N'", -terms["N_kN"], "kN")
    working.given(labels.MOMENT, "M", terms["M_kNm"], "kN·m")
    working.given(say("Shear force", "せん断力"), "V", terms["V_kN"], "kN")
    working.given(labels.GAMMA_I, "γi", terms["gamma_i"])
    working.given(labels.GAMMA_A, "γa", terms["gamma_a"])
    working.step(
        say("Design shear", "照査用せん断力"), "Vd", "{γi} × {γa} × abs({V})", demand, "kN"
    )


def _concrete_terms(working: Working, terms: Mapping[str, Any], section: Section) -> None:
    working.given(labels.TENSION_FACE, "", labels.FACES[terms["tension_face"]])
    for label, symbol, value, unit in (
        (labels.WIDTH, "b", terms["b_mm"], "mm"),
        (labels.THICKNESS, "h", terms["h_mm"], "mm"),
        (labels.EFFECTIVE_DEPTH, "d", terms["d_mm"], "mm"),
        (labels.TENSION_BARS, "As", terms["A_s_mm2"], "mm²"),
        (labels.F_CK, "f'ck", section.concrete, MPA),
        (labels.GAMMA_C, "γc", terms["gamma_c"], ""),
        (labels.GAMMA_BC, "γbc", terms["gamma_bc"], ""),
    ):
        working.given(label, symbol, value, unit)
    working.step(labels.F_CD, "f'cd", "{f'ck} / {γc}", terms["f_cd_MPa"], MPA)
    label = say("Shear strength of concrete", "コンクリートのせん断強度")
    working.step(label, "fvcd", "min(0.20 × {f'cd}^(1/3), 0.72)", terms["f_vcd_MPa"], MPA, "6.4-6")
    working.step(
        labels.BETA_D,
        "βd",
        "min((1000/{d})^(1/4), 1.5)",
        terms["beta_d"],
        clause="6.4-4",
    )
    label = labels.BETA_P
    working.step(
        label, "βp", "min((100 × {As}/({b} × {d}))^(1/3), 1.5)", terms["beta_p"], clause="6.4-4"
    )
    label = say("Decompression moment", "ディコンプレッションモーメント")
    working.step(label, "M0", "{N'} × {h}/6 / 1000", terms["M_0_kNm"], "kN·m", "6.4-4")
    label = labels.BETA_N
    if terms["M_kNm"] == 0:
        working.given(label, "βn", terms["beta_n"], clause="6.4-4")
    elif terms["N_kN"] <= 0:
        working.step(label, "βn", "min(1 + {M0}/abs({M}), 2)", terms["beta_n"], clause="6.4-4")
    else:
        working.step(label, "βn", "max(1 + 2 × {M0}/abs({M}), 0)", terms["beta_n"], clause="6.4-4")


def stirrup_lines(
    working: Working, stirrups: Stirrups | None, terms: Mapping[str, Any], angle: str = "α"
) -> None:
    """`angle` is the symbol for theirs."""
    label = say("Stirrups' share", "せん断補強鉄筋が分担するせん断耐力")
    if stirrups is None:
        working.given(label, "Vsd", 0.0, "kN")
        return
    strength = say("Their design strength, at most 400", "設計降伏強度（400 以下）")
    for name, symbol, value, unit in (
        (say("Area of stirrups", "せん断補強鉄筋の断面積"), "Aw", stirrups.area, "mm²"),
        (say("Their spacing", "せん断補強鉄筋の間隔"), "s", stirrups.spacing, "mm"),
        (say("Their angle", "部材軸となす角度"), angle, stirrups.angle, "°"),
        (strength, "fwyd", terms["f_wyd_MPa"], MPA),
        (say("Member factor, stirrups", "部材係数（鉄筋）"), "γbs", terms["gamma_bs"], ""),
    ):
        working.given(name, symbol, value, unit)
    formula = "{Aw} × {fwyd} × (sin({α}°) + cos({α}°)) / {s} × {d}/1.15 / {γbs} / 1000"
    working.step(label, "Vsd", formula.replace("α", angle), terms["V_sd_kN"], "kN", "6.4-5")


def _deep_beam(working: Working, terms: Mapping[str, Any]) -> None:
    label = say("Strength in a deep beam", "ディープビームのせん断強度")
    working.step(label, "fvcd,d", "0.19 × √({f'cd})", terms["f_vcd_deep_MPa"], MPA, "6.4-12")
    label = say("Shear span in a deep beam", "せん断スパン比の影響（ディープビーム）")
    working.step(label, "βa,d", "5/(1 + ({a}/{d})^2)", terms["beta_a_deep"], clause="6.4-11")
    label = say("Concrete's share in a deep beam", "コンクリートの分担分（ディープビーム）")
    formula = "{βd} × {βp} × {βa,d} × {fvcd,d} × {b} × {d} / {γbc} / 1000"
    working.step(label, "Vcd,d", formula, terms["V_cd_deep_kN"], "kN", "6.4-11")
    total = "{Vcd,d}"
    if terms["p_wb_percent"]:
        label = say("Stirrup ratio", "せん断補強筋比")
        working.step(label, "pwb", "100 × {Aw}/({b} × {s})", terms["p_wb_percent"], "%")
        formula = "min(max(-0.17 + 0.3 × {a}/{d} + 0.33/{pwb}, 0), 1)"
        working.step(
            say("Stirrups' effect", "せん断補強筋の効果"),
            "φ",
            formula,
            terms["phi"],
            clause="6.4-13",
        )
        total += " + {φ} × {Vsd}"
    working.step(
        say("Deep-beam formula", "ディープビーム式"),
        "Vyd,d",
        total,
        terms["V_yd_deep_kN"],
        "kN",
        "6.4-8",
    )
