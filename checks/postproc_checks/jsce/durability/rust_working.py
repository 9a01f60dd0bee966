"""The calculation of each method of 6.5.4(2), which carries on from that of the chloride."""

import math

from postproc.plugin import Working, tr
from postproc_checks.jsce import labels, materials
from postproc_checks.jsce.durability.cracks import STEEL_MODULUS_LABEL
from postproc_checks.jsce.durability.rust import Rust

AMOUNT, RATE = "mg/cm2", "mg/cm2/year"
_DESIGN_AMOUNT = tr("Design amount of corrosion")
_CRACKING = tr("Corrosion that cracks the cover")
_FINAL_RATE = tr("Rate at the end of the life")
_SUMMED = tr("Corrosion, summed year by year")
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
    working.given(tr("Bar diameter"), "d", own.bar_diameter, "mm")
    working.given(tr("Relative humidity"), "RH", 100 * own.humidity, "%")
    working.given(tr("Factor on the corrosion"), "γq", own.gamma_q)
    {1: _method_1, 2: _method_2, 3: _method_3}[method](working, rust)


def _final_rate(working: Working, rust: Rust, number: int, formula: str, clause: str) -> None:
    label = tr("Rate at the end of the life, in rain") if number == 4 else _FINAL_RATE
    if rust.has_started:
        working.step(label, f"V{number}", formula, rust.rates[number][rust.end], RATE, clause)
    else:
        working.given(label, f"V{number}", 0, RATE, "Cd < Clim")


def _method_1(working: Working, rust: Rust) -> None:
    own, given, step = rust.own, working.given, working.step
    v_11, v_12, standard = (term[rust.end] for term in rust.terms_of_rate_1.values())
    given(tr("Temperature"), "T", own.temperature, "°C")
    given(tr("Oxygen"), "O", own.oxygen)
    step(tr("Humidity term"), "H", "({RH} - 45) / 100", own.humidity - 0.45)
    formula = (
        "{d} / (10 × {c}^2) × max(-0.51 - 6.81 × {Cd} + 44.97 × ({W/C})^2 "
        "+ 60.84 × {Cd} × ({W/C})^2, 0)"
    )
    step(tr("Rate in the standard climate"), "V11", formula, v_11, RATE, "6.5-13")
    step(tr("Rate of a bar coated in paste"), "V12", _V_12, v_12, RATE, "6.5-14")
    label = tr("The same, in the standard climate")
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
    given(tr("Interval between rains"), "tw", rust.own.rain_interval, "day")
    label = tr("Conductance on the day before rain")
    formula = "10^(-1.216 + (-0.07744 + 0.00018 × {c} + 0.00037 × {RH}) × √({tw} - 1))"
    step(label, "Rrc,dry", formula, rust.conductance(rust.own.rain_interval - 1), "1/Ω", "6.5-22")
    step(tr("Conductance in rain"), "Rrc", "10^(-1.216)", rust.conductance(0), "1/Ω", "6.5-22")
    y = "- 6.64" if rust.chloride[rust.end] > 6.89 else "+ 0.457 × {Cd} - 9.79"
    _final_rate(working, rust, 4, f"10^(33.1 × min({{Rrc}}, 0.04) {y} + 7.50)", "6.5-21")
    for number in (2, 3, 4):
        daily = tr("Corrosion, summed day by day")
        amount = rust.amounts[number][rust.end]
        given(daily if number == 4 else _SUMMED, f"Q{number}E", amount, AMOUNT, "6.5-16")
    label = tr("The largest of the three")
    step(label, "QE", "max({Q2E}, {Q3E}, {Q4E})", rust.largest_amount[rust.end], AMOUNT, "6.5.4")


def _method_2(working: Working, rust: Rust) -> None:
    own, given, step = rust.own, working.given, working.step
    _largest_amount(working, rust)
    design = own.gamma_q * rust.largest_amount[rust.end]
    step(_DESIGN_AMOUNT, "Q2d", "{γq} × {QE}", design, AMOUNT, "6.5.4")
    given(tr("Clear spacing of the bars"), "s", own.clear_spacing, "mm")
    given(tr("Creep coefficient"), "φ", own.creep)
    given(tr("Expansion in volume"), "α", own.expansion)
    given(tr("Corroded angle"), "A", own.angle, "deg")
    choices = {
        "6.5-23": (
            tr("Limit for a bar in a slab"),
            "max(-1.841 × {φ} × ({φ} - 8.661) + 145.1 × {α}^(-1.194) + 3809 × {A}^(-0.8351) "
            "+ 10.60 × min({c}, {s} / 2 / 1.75) / {d} - 72.30, 0)",
        ),
        "6.5-24": (
            tr("Limit for a corner bar"),
            "max(-0.4325 × {φ} × ({φ} - 19.10) + 65.01 × {α}^(-1.217) + 420.5 × {A}^(-0.5702) "
            "+ 5.349 × min({c}, {s} / 2) / {d} - 33.57, 0)",
        ),
        "6.5-25": (tr("Limit for bars far apart"), "10 × {c} / {d}"),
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
    step(tr("Thickness of the rust"), "r0", "0.01 × {γq} × {QE} / 7.85", r_0, "mm", "6.5-26")
    step(tr("Radius of the bar"), "r1", "{d} / 2", r_1, "mm")
    step(tr("Radius with the rust"), "ri", "{r1} + {r0}", r_1 + r_0, "mm")
    step(tr("Radius of the cylinder"), "r2", "{r1} + {c}", r_1 + rust.cover, "mm")
    given(tr("Expansion of the rust"), "dV", own.rust_expansion)
    given(tr("Factor on the expansion"), "γq2", own.gamma_q2)
    given(tr("Factor on the stress"), "γσ", own.gamma_sigma)
    given(labels.F_CK, "f'ck", own.concrete, "MPa")
    given(labels.CONCRETE_MODULUS, "Ec", materials.youngs_modulus(own.concrete), "MPa", "3.2.2(7)")
    given(STEEL_MODULUS_LABEL, "Es", materials.STEEL_MODULUS, "MPa")
    given(tr("Young's modulus of rust"), "Ecorr", own.rust_modulus, "MPa")
    growth, label = rust.growth(3), tr("Pressure of the rust")
    if math.isinf(pressure):
        given(label, "P", pressure, "MPa", "r0 ≥ c/2")
    else:
        step(label, "P", _PRESSURE, pressure, "MPa", "6.5-26")
        design = growth.demand[rust.end] / rust.exposure.gamma_i
        label = tr("Mean tension across the cover")
        step(label, "σt", "{P} × {r1} / ({r2} - {r1})", design / own.gamma_sigma, "MPa", "6.5-27")
        step(tr("Design tension"), "σtd", "{γσ} × {σt}", design, "MPa", "6.5-28")
    label = tr("Design tensile strength")
    step(label, "ftd", "0.23 × {f'ck}^(2/3) / {γc}", growth.limit, "MPa", "3.2-2")
