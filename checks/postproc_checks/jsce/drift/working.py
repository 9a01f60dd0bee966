"""The drift calculation, line by line."""

from collections.abc import Mapping
from typing import Any

from postproc.plugin import UTILIZATION, Working, say
from postproc_checks.jsce import labels
from postproc_checks.jsce.drift.settings import DriftSettings

TITLE = say("Drift angle", "層間変形角")


def drift_working(
    terms: Mapping[str, Any], settings: DriftSettings, demand: float, capacity: float | None
) -> Working:
    working = Working()
    _response(working, terms, demand)
    wall = terms["walls"][terms["limiting_wall"]]
    if wall["sigma_0_MPa"] >= 0:
        _formula(working, terms["limiting_wall"], wall)
    if capacity is None:
        return working
    symbol, reduction = "γlim", wall["durability_factor"]
    if settings.limit != "formula":
        symbol, reduction = "γ0", min(w["durability_factor"] for w in terms["walls"].values())
        if isinstance(settings.limit, float):
            working.given(
                say("Limit given in the case", "ケースで指定した限界値"),
                symbol,
                settings.limit,
                "rad",
            )
        else:
            working.given(
                say("Flat limit", "限界層間変形角（一定値）"), symbol, 0.01, "rad", "6.2.3"
            )
    working.given(labels.DURABILITY, "k", reduction, clause="6.2.3")
    working.given(labels.GAMMA_B, "γb", terms["gamma_b"])
    formula = "{k} × {" + symbol + "} / {γb}"
    working.step(labels.DESIGN_LIMIT, "Ru", formula, capacity, "rad")
    working.step(UTILIZATION, "U", "{Rd} / {Ru}", demand / capacity)
    return working


def _response(working: Working, terms: Mapping[str, Any], demand: float) -> None:
    working.given(say("Wall with the largest drift", "層間変形角が最大の壁"), "", terms["wall"])
    working.given(
        say("Relative displacement", "層間変位"), "δ", terms["relative_displacement_mm"], "mm"
    )
    working.given(say("Height, axis to axis", "構造物高さ（軸線間距離）"), "H", terms["H_mm"], "mm")
    formula = "{δ} / {H}"
    if terms["base_rotation"] is not None:
        label = say("Rigid-body rotation, in the sense of δ", "剛体回転角（δ の向きを正）")
        working.given(label, "θ", terms["base_rotation"], "rad")
        formula = "abs({δ} / {H} - {θ})"
    working.step(TITLE, "R", formula, terms["drift"], "rad", "6.3.2")
    working.given(labels.GAMMA_I, "γi", terms["gamma_i"])
    working.given(labels.GAMMA_A, "γa", terms["gamma_a"])
    working.step(
        say("Design drift angle", "照査用層間変形角"), "Rd", "{γi} × {γa} × {R}", demand, "rad"
    )


def _formula(working: Working, name: str, wall: Mapping[str, float]) -> None:
    working.given(say("Wall with the least limit", "限界値が最小の壁"), "", name)
    for label, symbol, value, unit in (
        (labels.THICKNESS, "t", wall["t_mm"] / 1000, "m"),
        (say("Clear height", "内空高さ"), "h", wall["h_mm"] / 1000, "m"),
        (say("Height, axis to axis", "構造物高さ（軸線間距離）"), "H", wall["H_mm"] / 1000, "m"),
        (labels.F_CD, "f'c", wall["f_c_MPa"], "N/mm²"),
        (say("Design yield strength", "鉄筋降伏強度の設計用値"), "fy", wall["f_y_MPa"], "N/mm²"),
        (labels.STEEL_RATIO, "ρt", wall["rho_t_percent"], "%"),
        (say("Axial compressive stress", "軸圧縮応力"), "σ0", wall["sigma_0_MPa"], "N/mm²"),
    ):
        working.given(label, symbol, value, unit)
    working.step(
        say("Size factor", "寸法に関する補正係数"),
        "K",
        "0.84 × {t}^(-0.22) × (0.2 + 0.1 × {h}/{t}) × {h}/{H}",
        wall["K"],
        "",
        "6.3-4",
    )
    working.step(
        say("Limit with no axial force", "軸力比 0 の場合の限界変形角"),
        "γair",
        "{K} × (0.00005 × {f'c}/({ρt} × {fy}) + 0.026 + 0.003 × {fy}/200)",
        wall["gamma_lim_air"],
        "rad",
        "6.3-2",
    )
    working.step(
        say("Limit at an axial ratio of 0.1", "軸力比 0.1 の場合の限界変形角"),
        "γgr",
        "{K} × (0.010 + 0.002 × {fy}/200)",
        wall["gamma_lim_gr"],
        "rad",
        "6.3-3",
    )
    working.step(
        say("Limit drift angle", "限界層間変形角"),
        "γlim",
        "{γgr} + (0.1 - {σ0}/{f'c})/0.1 × ({γair} - {γgr})",
        wall["gamma_lim"],
        "rad",
        "6.3-1",
    )
