"""The drift calculation, line by line."""

import math
from collections.abc import Mapping
from typing import Any

from postproc.plugin import UTILIZATION, Working, tr
from postproc_checks.jsce import labels
from postproc_checks.jsce.drift.light_bars import explain_cracking
from postproc_checks.jsce.drift.limits import MOST_AXIAL_RATIO
from postproc_checks.jsce.drift.settings import DriftSettings

TITLE = tr("Drift angle")


def drift_working(
    terms: Mapping[str, Any], settings: DriftSettings, demand: float, capacity: float | None
) -> Working:
    working = Working()
    _response(working, terms, demand)
    for name, light in terms["walls"].items():
        if settings.stress_at_cracking and "sigma_cr_MPa" in light:
            explain_cracking(working, name, light, settings.stress_at_cracking)
    wall = terms["walls"][terms["limiting_wall"]]
    if not math.isnan(wall["gamma_lim"]):
        _formula(working, terms["limiting_wall"], wall)
    if capacity is None:
        return working
    symbol, reduction = "γlim", wall["durability_factor"]
    if settings.limit != "formula":
        symbol, reduction = "γ0", min(w["durability_factor"] for w in terms["walls"].values())
        if isinstance(settings.limit, float):
            working.given(tr("Limit given in the case"), symbol, settings.limit, "rad")
        else:
            working.given(tr("Flat limit"), symbol, 0.01, "rad", "6.2.3")
    working.given(labels.DURABILITY, "k", reduction, clause="6.2.3")
    working.given(labels.GAMMA_B, "γb", terms["gamma_b"])
    formula = "{k} × {" + symbol + "} / {γb}"
    working.step(labels.DESIGN_LIMIT, "Ru", formula, capacity, "rad")
    working.step(UTILIZATION, "U", "{Rd} / {Ru}", demand / capacity)
    return working


def _response(working: Working, terms: Mapping[str, Any], demand: float) -> None:
    working.given(tr("Wall with the largest drift"), "", terms["wall"])
    working.given(tr("Relative displacement"), "δ", terms["relative_displacement_mm"], "mm")
    working.given(tr("Height, axis to axis"), "H", terms["H_mm"], "mm")
    formula = "{δ} / {H}"
    if terms["base_rotation"] is not None:
        label = tr("Rigid-body rotation, in the sense of δ")
        working.given(label, "θ", terms["base_rotation"], "rad")
        formula = "abs({δ} / {H} - {θ})"
    working.step(TITLE, "R", formula, terms["drift"], "rad", "6.3.2")
    working.given(labels.GAMMA_I, "γi", terms["gamma_i"])
    working.given(labels.GAMMA_A, "γa", terms["gamma_a"])
    working.step(tr("Design drift angle"), "Rd", "{γi} × {γa} × {R}", demand, "rad")


def _formula(working: Working, name: str, wall: Mapping[str, float]) -> None:
    working.given(tr("Wall with the least limit"), "", name)
    for label, symbol, value, unit in (
        (labels.THICKNESS, "t", wall["t_mm"] / 1000, "m"),
        (tr("Clear height"), "h", wall["h_mm"] / 1000, "m"),
        (tr("Height, axis to axis"), "H", wall["H_mm"] / 1000, "m"),
        (labels.F_CD, "f'c", wall["f_c_MPa"], "N/mm²"),
        (tr("Design yield strength"), "fy", wall["f_y_MPa"], "N/mm²"),
        (labels.STEEL_RATIO, "ρt", wall["rho_t_percent"], "%"),
        (tr("Axial compressive stress"), "σ0", wall["sigma_0_MPa"], "N/mm²"),
    ):
        working.given(label, symbol, value, unit)
    formula = "0.84 × {t}^(-0.22) × (0.2 + 0.1 × {h}/{t}) × {h}/{H}"
    working.step(tr("Size factor"), "K", formula, wall["K"], "", "6.3-4")
    unloaded, loaded = wall["gamma_lim_air"], wall["gamma_lim_gr"]
    formula = "{K} × (0.00005 × {f'c}/({ρt} × {fy}) + 0.026 + 0.003 × {fy}/200)"
    working.step(tr("Limit with no axial force"), "γair", formula, unloaded, "rad", "6.3-2")
    formula = "{K} × (0.010 + 0.002 × {fy}/200)"
    working.step(tr("Limit at an axial ratio of 0.1"), "γgr", formula, loaded, "rad", "6.3-3")
    formula = "{γgr} + (0.1 - {σ0}/{f'c})/0.1 × ({γair} - {γgr})"
    if wall["axial_ratio"] > MOST_AXIAL_RATIO:
        label = tr("Upper bound of the limit drift angle")
        working.step(label, "γlim", "{γgr}", wall["gamma_lim"], "rad", "6.3-1")
        return
    working.step(tr("Limit drift angle"), "γlim", formula, wall["gamma_lim"], "rad", "6.3-1")
