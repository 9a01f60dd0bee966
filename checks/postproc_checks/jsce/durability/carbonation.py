"""Carbonation (6.5.3)."""

import math
from collections.abc import Sequence

from postproc.plugin import Doubt, Finding, tr
from postproc_checks.jsce.durability import formulas
from postproc_checks.jsce.durability.outlook import Growth, Kind, against_age, close_ages, opening
from postproc_checks.jsce.durability.settings import Carbonation, Exposure

_KIND = Kind("carbonation", tr("Carbonation"), "mm", "6.5-2", ("yd", "ylim"))
_NO_RATIO = Doubt(
    "water_binder",
    tr(
        "Eq. 6.5-3 counts the Portland cement and 0.7 of the slag, so a blended cement needs its "
        "own ratio. Give carbonation.water_binder."
    ),
)
_EXEMPT = tr(
    "6.5.3(2) lets this check be left out: ordinary cement, W/C up to 0.5, and 30 mm of cover or "
    "more. Set carbonation = false to do so."
)


def carbonation(
    name: str, exposure: Exposure, own: Carbonation, doubts: Sequence[Doubt]
) -> Finding:
    ordinary, life = exposure.cement == "ordinary", exposure.service_life
    water_binder = own.water_binder or (exposure.water_cement if ordinary else math.nan)
    remainder = own.remainder or (25.0 if exposure.salty else 10.0)
    own_rate = own.own_rate(water_binder)
    alpha_p = float(formulas.carbonation_rate(water_binder)) if own_rate is None else own_rate
    alpha_d = own.gamma_p * alpha_p * own.beta_e * exposure.gamma_c
    ages = close_ages(exposure)
    depths = formulas.carbonation_depth(alpha_d=alpha_d, age=ages, gamma_cb=own.gamma_cb)

    def growth_under(cover: float) -> Growth:
        limit = float(formulas.carbonation_limit(cover=cover, remainder=remainder))
        return Growth(ages, exposure.gamma_i * depths, limit)

    growth = growth_under(exposure.cover)
    y_d = growth.at(life) / exposure.gamma_i
    account = opening(exposure, doubts)
    account.details |= {
        "y_d_mm": y_d,
        "y_lim_mm": growth.limit,
        "remainder_mm": remainder,
        "water_binder": water_binder,
        "alpha_p_mm_per_root_year": alpha_p,
        "alpha_d_mm_per_root_year": alpha_d,
        **own.model_dump(include={"beta_e", "gamma_p", "gamma_cb"}),
    }
    given, step = account.working.given, account.working.step
    given(tr("Effective water-binder ratio"), "W/B", water_binder)
    given(tr("Factor for the environment"), "βe", own.beta_e)
    given(tr("Factor on the predicted rate"), "γp", own.gamma_p)
    given(tr("Factor on the depth"), "γcb", own.gamma_cb)
    given(tr("Uncarbonated remainder"), "ck", remainder, "mm")
    if math.isnan(water_binder):
        account.doubts.append(_NO_RATIO)
    else:
        label = tr("Predicted rate")
        if own.a is None or own.b is None:
            step(label, "αp", "max(-3.57 + 9.0 × {W/B}, 0)", alpha_p, "mm/√year", "6.5-3")
        else:
            for symbol, value in (("a", own.a), ("b", own.b)):
                given(tr("Coefficient given in the case"), symbol, value, "mm/√year")
            step(label, "αp", "{a} + {b} × {W/B}", alpha_p, "mm/√year", "6.5.3")
        step(tr("Design rate"), "αd", "{γp} × {αp} × {βe} × {γc}", alpha_d, "mm/√year", "6.5-2")
        step(tr("Design depth of carbonation"), "yd", "{γcb} × {αd} × √({t})", y_d, "mm", "6.5-2")
    label = tr("Depth at which corrosion starts")
    step(label, "ylim", "max({c} - {ck}, 0)", growth.limit, "mm", "6.5-4")
    exempt = ordinary and max(exposure.water_cement, water_binder) <= 0.5 and exposure.cover >= 30
    if exempt and growth.utilization(life) > 1:
        account.notes.append(_EXEMPT)
    figure = against_age(tr("Carbonation against age"), tr("Depth (mm)"), growth, life)
    return _KIND.finding(name, exposure, growth_under, account, [figure])
