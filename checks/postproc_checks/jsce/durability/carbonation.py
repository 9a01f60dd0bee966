"""Carbonation (6.5.3)."""

import math
from collections.abc import Sequence

from postproc.plugin import Finding, say
from postproc_checks.jsce.durability import formulas
from postproc_checks.jsce.durability.outlook import Growth, Kind, against_age, close_ages, opening
from postproc_checks.jsce.durability.settings import Carbonation, Exposure

_KIND = Kind("carbonation", say("Carbonation", "中性化"), "mm", "6.5-2", ("yd", "ylim"))
_NO_RATIO = say(
    "Eq. 6.5-3 counts the Portland cement and 0.7 of the slag, so a blended cement needs its own "
    "ratio. Give carbonation.water_binder.",
    "混合セメントでは、式(6.5-3)の有効水結合材比が水セメント比と異なります。"
    "carbonation.water_binder を指定してください。",
)
_EXEMPT = say(
    "6.5.3(2) lets this check be left out: ordinary cement, W/C up to 0.5, and 30 mm of cover or "
    "more. Set carbonation = false to do so.",
    "普通ポルトランドセメント、水セメント比 50% 以下、かぶり 30 mm 以上のため、6.5.3(2) により"
    "この照査は省略できます（carbonation = false）。",
)


def carbonation(name: str, exposure: Exposure, own: Carbonation, doubts: Sequence[str]) -> Finding:
    ordinary, life = exposure.cement == "ordinary", exposure.service_life
    water_binder = own.water_binder or (exposure.water_cement if ordinary else math.nan)
    remainder = own.remainder or (25.0 if exposure.salty else 10.0)
    alpha_p = float(formulas.carbonation_rate(water_binder))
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
    given(say("Effective water-binder ratio", "有効水結合材比"), "W/B", water_binder)
    given(say("Factor for the environment", "環境作用の程度を表す係数"), "βe", own.beta_e)
    given(say("Factor on the predicted rate", "予測値の精度を考慮する安全係数"), "γp", own.gamma_p)
    given(say("Factor on the depth", "中性化深さのばらつきを考慮した安全係数"), "γcb", own.gamma_cb)
    given(say("Uncarbonated remainder", "中性化残り"), "ck", remainder, "mm")
    if math.isnan(water_binder):
        account.doubts.append(_NO_RATIO)
    else:
        label = say("Predicted rate", "中性化速度係数の予測値")
        step(label, "αp", "max(-3.57 + 9.0 × {W/B}, 0)", alpha_p, "mm/√year", "6.5-3")
        label = say("Design rate", "中性化速度係数の設計値")
        step(label, "αd", "{γp} × {αp} × {βe} × {γc}", alpha_d, "mm/√year", "6.5-2")
        label = say("Design depth of carbonation", "中性化深さの設計値")
        step(label, "yd", "{γcb} × {αd} × √({t})", y_d, "mm", "6.5-2")
    label = say("Depth at which corrosion starts", "鋼材腐食発生限界深さ")
    step(label, "ylim", "max({c} - {ck}, 0)", growth.limit, "mm", "6.5-4")
    exempt = ordinary and max(exposure.water_cement, water_binder) <= 0.5 and exposure.cover >= 30
    if exempt and growth.utilization(life) > 1:
        account.notes.append(_EXEMPT)
    figure = against_age(
        say("Carbonation against age", "中性化深さの経年変化"),
        say("Depth (mm)", "中性化深さ (mm)"),
        growth,
        life,
    )
    return _KIND.finding(name, exposure, growth_under, account, [figure])
