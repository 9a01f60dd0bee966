"""Freezing and thawing (6.5.5)."""

from postproc.plugin import UTILIZATION, Doubt, Finding, tr, tr_in
from postproc_checks.jsce import labels
from postproc_checks.jsce.durability import formulas
from postproc_checks.jsce.durability.outlook import Account
from postproc_checks.jsce.durability.settings import Exposure, FreezeThaw

_CLIMATES = {"severe": tr_in("weather", "severe"), "mild": tr("mild")}
_WETNESS = {True: tr("saturated"), False: tr("ordinary")}


def freeze_thaw(name: str, exposure: Exposure, own: FreezeThaw, doubts: list[Doubt]) -> Finding:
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
    given(tr("Weather"), "", _CLIMATES[own.climate])
    given(tr("Exposure"), "", _WETNESS[own.saturated])
    given(labels.THICKNESS, "h", own.thickness, "mm")
    given(tr("Least relative dynamic modulus"), "Emin", e_min, "%", tr("Table 6.5-2"))
    given(tr("Predicted relative dynamic modulus"), "Ep", e_p, "%")
    given(tr("Factor on the prediction"), "γp", own.gamma_p)
    given(labels.GAMMA_C, "γc", gamma_c, clause="6.1.4")
    given(labels.GAMMA_I, "γi", gamma_i, clause="6.1.4")
    step(tr("Design relative dynamic modulus"), "Ed", "{Ep} / {γp} / {γc}", e_d, "%", "6.5-29")
    step(UTILIZATION, "U", "{γi} × {Emin} / {Ed}", utilization, clause="6.5.1")
    account.notes.append(
        tr(
            "The ratio is inverted, since a higher modulus is safer: the demand is γi·Emin and the "
            "capacity is Ed. Age and cover play no part. A test result of {needed:g} % passes.",
            needed=needed,
        )
    )
    outcome = account.outcome(gamma_i * e_min, e_d, "6.5-29")
    return Finding("freeze_thaw", tr("Freeze-thaw"), name, "%", utilization, outcome)
