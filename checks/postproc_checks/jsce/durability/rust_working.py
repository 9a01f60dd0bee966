"""The calculation of each method of 6.5.4(2), which carries on from that of the chloride."""

import math

from postproc.plugin import Working, say
from postproc_checks.jsce import labels, materials
from postproc_checks.jsce.durability.cracks import STEEL_MODULUS_LABEL
from postproc_checks.jsce.durability.rust import Rust

AMOUNT, RATE = "mg/cm2", "mg/cm2/year"
_HUMIDITY = say("Relative humidity", "相対湿度")
_DESIGN_AMOUNT = say("Design amount of corrosion", "鉄筋腐食量の設計値")
_CRACKING = say("Corrosion that cracks the cover", "ひび割れ発生限界腐食量")
_FINAL_RATE = say("Rate at the end of the life", "設計耐用期間終了時の腐食速度")
_SUMMED = say("Corrosion, summed year by year", "腐食量の評価値（1 年刻み）")
_V_12 = (
    "max(2.59 - 0.05 × {T} - 6.89 × {H} - 22.87 × {O} - 0.89 × {Cd} + 0.14 × {T} × {H} "
    "+ 0.51 × {T} × {O} + 0.01 × {T} × {Cd} + 60.81 × {H} × {O} + 3.01 × {H} × {Cd} "
    "+ 6.55 × {O} × {Cd}, 0) / 10"
)
_PRESSURE = (
    "({γq2} × {dV} - 1) × {r0} / ({r0} / {Ecorr} + {ri}^2 / ({Ec} × ({r2}^2 - {ri}^2)) "
    "× (1 + 0.2) × ((1 - 2 × 0.2) × {ri} + {r2}^2 / {ri}) "
    "+ (1 + 0.3) × (1 - 2 × 0.3) × {r1} / {Es})"
)


def explain(method: int, working: Working, rust: Rust) -> None:
    own = rust.own
    working.given(say("Bar diameter", "鉄筋径"), "d", own.bar_diameter, "mm")
    working.given(_HUMIDITY, "RH", 100 * own.humidity, "%")
    label = say("Factor on the corrosion", "腐食量のばらつきを考慮した安全係数")
    working.given(label, "γq", own.gamma_q)
    {1: _method_1, 2: _method_2, 3: _method_3}[method](working, rust)


def _final_rate(working: Working, rust: Rust, number: int, formula: str, clause: str) -> None:
    label = _FINAL_RATE
    if number == 4:
        label = say(
            "Rate at the end of the life, in rain", "設計耐用期間終了時の腐食速度（降雨日）"
        )
    if rust.has_started:
        working.step(label, f"V{number}", formula, rust.rates[number][rust.end], RATE, clause)
    else:
        working.given(label, f"V{number}", 0, RATE, "Cd < Clim")


def _method_1(working: Working, rust: Rust) -> None:
    own, given, step = rust.own, working.given, working.step
    v_11, v_12, standard = (term[rust.end] for term in rust.terms_of_rate_1.values())
    given(say("Temperature", "温度"), "T", own.temperature, "°C")
    given(say("Oxygen", "酸素濃度"), "O", own.oxygen)
    step(say("Humidity term", "湿度に関する項"), "H", "({RH} - 45) / 100", own.humidity - 0.45)
    formula = (
        "{d} / (10 × {c}^2) × max(-0.51 - 6.81 × {Cd} + 44.97 × ({W/C})^2 "
        "+ 60.84 × {Cd} × ({W/C})^2, 0)"
    )
    label = say("Rate in the standard climate", "基準環境における腐食速度")
    step(label, "V11", formula, v_11, RATE, "6.5-13")
    label = say("Rate of a bar coated in paste", "ペーストコーティング鉄筋の腐食速度")
    step(label, "V12", _V_12, v_12, RATE, "6.5-14")
    label = say("The same, in the standard climate", "同上（基準環境）")
    step(label, "V12'", "(0.56528 + 1.2808 × {Cd}) / 10", standard, RATE, "6.5-15")
    _final_rate(working, rust, 1, "{V11} × {V12} / {V12'}", "6.5-12")
    amount = rust.amounts[1][rust.end]
    given(_SUMMED, "Q1E", amount, AMOUNT, "6.5-16")
    step(_DESIGN_AMOUNT, "Q1d", "{γq} × {Q1E}", own.gamma_q * amount, AMOUNT, "6.5-17")
    formula = "0.0602 × (1 + 2 × {c} / {d})^0.85 × {d}"
    step(_CRACKING, "Q1cr", formula, rust.growth(1).limit, AMOUNT, "6.5-18")


def _largest_amount(working: Working, rust: Rust) -> None:
    given, step = working.given, working.step
    formula = "max(78 / √({c}) × (0.578 × {Cd} + 0.023 × 100 × {W/C} - 1.52), 0)"
    _final_rate(working, rust, 2, formula, "6.5-19")
    formula = "max(0.78 / √({c}) × (7.70 × {Cd} + 0.503 × 100 × {W/C} - 40.6), 0)"
    _final_rate(working, rust, 3, formula, "6.5-20")
    given(say("Interval between rains", "降雨間隔"), "tw", rust.own.rain_interval, "day")
    label = say("Conductance on the day before rain", "コンクリート抵抗の逆数（降雨前日）")
    formula = "10^(-1.216 + (-0.07744 + 0.00018 × {c} + 0.00037 × {RH}) × √({tw} - 1))"
    step(label, "Rrc,dry", formula, rust.conductance(rust.own.rain_interval - 1), "1/Ω", "6.5-22")
    label = say("Conductance in rain", "コンクリート抵抗の逆数（降雨日）")
    step(label, "Rrc", "10^(-1.216)", rust.conductance(0), "1/Ω", "6.5-22")
    y = "- 6.64" if rust.chloride[rust.end] > 6.89 else "+ 0.457 × {Cd} - 9.79"
    _final_rate(working, rust, 4, f"10^(33.1 × min({{Rrc}}, 0.04) {y} + 7.50)", "6.5-21")
    for number in (2, 3, 4):
        daily = say("Corrosion, summed day by day", "腐食量の評価値（1 日刻み）")
        amount = rust.amounts[number][rust.end]
        given(daily if number == 4 else _SUMMED, f"Q{number}E", amount, AMOUNT, "6.5-16")
    label = say("The largest of the three", "腐食量の評価値の最大値")
    step(label, "QE", "max({Q2E}, {Q3E}, {Q4E})", rust.largest_amount[rust.end], AMOUNT, "6.5.4")


def _method_2(working: Working, rust: Rust) -> None:
    own, given, step = rust.own, working.given, working.step
    _largest_amount(working, rust)
    design = own.gamma_q * rust.largest_amount[rust.end]
    step(_DESIGN_AMOUNT, "Q2d", "{γq} × {QE}", design, AMOUNT, "6.5.4")
    given(say("Clear spacing of the bars", "鉄筋純間隔"), "s", own.clear_spacing, "mm")
    given(say("Creep coefficient", "クリープ係数"), "φ", own.creep)
    given(say("Expansion in volume", "体積膨張率"), "α", own.expansion)
    given(say("Corroded angle", "腐食角度"), "A", own.angle, "deg")
    choices = {
        "6.5-23": (
            say("Limit for a bar in a slab", "限界腐食量（一般部鉄筋）"),
            "max(-1.841 × {φ} × ({φ} - 8.661) + 145.1 × {α}^(-1.194) + 3809 × {A}^(-0.8351) "
            "+ 10.60 × min({c}, {s} / 2 / 1.75) / {d} - 72.30, 0)",
        ),
        "6.5-24": (
            say("Limit for a corner bar", "限界腐食量（隅角部鉄筋）"),
            "max(-0.4325 × {φ} × ({φ} - 19.10) + 65.01 × {α}^(-1.217) + 420.5 × {A}^(-0.5702) "
            "+ 5.349 × min({c}, {s} / 2) / {d} - 33.57, 0)",
        ),
        "6.5-25": (say("Limit for bars far apart", "限界腐食量（簡易式）"), "10 × {c} / {d}"),
    }
    for equation, (label, formula) in choices.items():
        if not math.isnan(limit := rust.limits_2[equation]):
            step(label, f"Qcr{equation[-2:]}", formula, limit, AMOUNT, equation)
    used = rust.equation_2
    step(_CRACKING, "Q2cr", f"{{Qcr{used[-2:]}}}", rust.limits_2[used], AMOUNT, used)


def _method_3(working: Working, rust: Rust) -> None:
    own, given, step = rust.own, working.given, working.step
    _largest_amount(working, rust)
    r_0, r_1, pressure = rust.thickness[rust.end], own.bar_diameter / 2, rust.pressure[rust.end]
    label = say("Thickness of the rust", "錆層の幅")
    step(label, "r0", "0.01 × {γq} × {QE} / 7.85", r_0, "mm", "6.5-26")
    step(say("Radius of the bar", "鉄筋の半径"), "r1", "{d} / 2", r_1, "mm")
    step(say("Radius with the rust", "錆層の外半径"), "ri", "{r1} + {r0}", r_1 + r_0, "mm")
    step(say("Radius of the cylinder", "円筒の半径"), "r2", "{r1} + {c}", r_1 + rust.cover, "mm")
    given(say("Expansion of the rust", "錆の体積膨張率"), "dV", own.rust_expansion)
    given(say("Factor on the expansion", "体積膨張率の安全係数"), "γq2", own.gamma_q2)
    given(say("Factor on the stress", "平均応力の安全係数"), "γσ", own.gamma_sigma)
    given(labels.F_CK, "f'ck", own.concrete, "MPa")
    label = labels.CONCRETE_MODULUS
    given(label, "Ec", materials.youngs_modulus(own.concrete), "MPa", "3.2.2(7)")
    given(STEEL_MODULUS_LABEL, "Es", materials.STEEL_MODULUS, "MPa")
    given(say("Young's modulus of rust", "錆の弾性係数"), "Ecorr", own.rust_modulus, "MPa")
    growth, label = rust.growth(3), say("Pressure of the rust", "腐食膨張圧")
    if math.isinf(pressure):
        given(label, "P", pressure, "MPa", "r0 ≥ c/2")
    else:
        step(label, "P", _PRESSURE, pressure, "MPa", "6.5-26")
        design = growth.demand[rust.end] / rust.exposure.gamma_i
        label = say("Mean tension across the cover", "ひび割れ直交方向平均応力")
        step(label, "σt", "{P} × {r1} / ({r2} - {r1})", design / own.gamma_sigma, "MPa", "6.5-27")
        label = say("Design tension", "ひび割れ直交方向平均応力の設計値")
        step(label, "σtd", "{γσ} × {σt}", design, "MPa", "6.5-28")
    label = say("Design tensile strength", "コンクリートの引張強度の設計用値")
    step(label, "ftd", "0.23 × {f'ck}^(2/3) / {γc}", growth.limit, "MPa", "3.2-2")
