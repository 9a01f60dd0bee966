"""Freezing and thawing (6.5.5)."""

from postproc.plugin import UTILIZATION, Finding, say
from postproc_checks.jsce import labels
from postproc_checks.jsce.durability import formulas
from postproc_checks.jsce.durability.outlook import Account
from postproc_checks.jsce.durability.settings import Exposure, FreezeThaw

_CLIMATES = {"severe": say("severe", "激しい"), "mild": say("mild", "激しくない")}
_WETNESS = {True: say("saturated", "水で飽和される"), False: say("ordinary", "普通の露出状態")}


def freeze_thaw(name: str, exposure: Exposure, own: FreezeThaw, doubts: list[str]) -> Finding:
    e_p, gamma_i, gamma_c = 100 * own.relative_modulus, exposure.gamma_i, exposure.gamma_c
    e_d = float(formulas.design_relative_modulus(e_p=e_p, gamma_p=own.gamma_p, gamma_c=gamma_c))
    e_min = float(
        formulas.least_relative_modulus(
            severe=own.climate == "severe", saturated=own.saturated, thickness=own.thickness
        )
    )
    # Rounded, so that 1.1 × 70 against 77 is not failed by the last bit.
    utilization = round(gamma_i * e_min / e_d, 12)
    needed = utilization * e_p
    account = Account(doubts=doubts)
    account.details = {
        "E_p_percent": e_p,
        "E_d_percent": e_d,
        "E_min_percent": e_min,
        "passing_E_p_percent": needed,
        "gamma_i": gamma_i,
        "gamma_c": gamma_c,
        "gamma_p": own.gamma_p,
    }
    given, step = account.working.given, account.working.step
    given(say("Weather", "気象作用"), "", _CLIMATES[own.climate])
    given(say("Exposure", "構造物の露出状態"), "", _WETNESS[own.saturated])
    given(labels.THICKNESS, "h", own.thickness, "mm")
    label = say("Least relative dynamic modulus", "相対動弾性係数の最小限界値")
    given(label, "Emin", e_min, "%", say("Table 6.5-2", "表 6.5-2"))
    given(say("Predicted relative dynamic modulus", "相対動弾性係数の予測値"), "Ep", e_p, "%")
    given(say("Factor on the prediction", "予測値の精度を考慮する安全係数"), "γp", own.gamma_p)
    given(labels.GAMMA_C, "γc", gamma_c, clause="6.1.4")
    given(labels.GAMMA_I, "γi", gamma_i, clause="6.1.4")
    label = say("Design relative dynamic modulus", "相対動弾性係数の設計値")
    step(label, "Ed", "{Ep} / {γp} / {γc}", e_d, "%", "6.5-29")
    step(UTILIZATION, "U", "{γi} × {Emin} / {Ed}", utilization, clause="6.5.1")
    account.notes.append(
        say(
            "The ratio is inverted, since a higher modulus is safer: the demand is γi·Emin and the "
            f"capacity is Ed. Age and cover play no part. A test result of {needed:g} % passes.",
            "相対動弾性係数は大きいほど安全なため、比は逆（γi·Emin / Ed）になります。"
            f"経過年数とかぶりには依存しません。予測値が {needed:g} % 以上であれば満足します。",
        )
    )
    outcome = account.outcome(gamma_i * e_min, e_d, "6.5-29")
    return Finding("freeze_thaw", say("Freeze-thaw", "凍害"), name, "%", utilization, outcome)
