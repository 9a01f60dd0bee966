"""The five damage states of Table 6, and the lines that end every damage calculation."""

from typing import Any

from postproc.plugin import UTILIZATION, Working, tr, tr_in
from postproc_checks.damage import formulas
from postproc_checks.damage.settings import DamageSettings

TITLE = tr("Damage index")
CLAUSE = "Liu Eq. 9"
DUCTILITY = tr("Response ductility")

_STATES = {
    "none": tr("none or slight"),
    "minor": tr("minor"),
    "moderate": tr("moderate, repairable"),
    "severe": tr_in("damage state", "severe"),
    "collapse": tr("collapse"),
}


def _state(index: float) -> str:
    return list(_STATES)[int(formulas.damage_state(index))]


def index_terms(index: float, settings: DamageSettings) -> dict[str, Any]:
    constants = settings.model_dump(include={"method", "beta", "ultimate_ductility"})
    return {"index": index, "state": _state(index), **constants}


def state_note(index: float) -> str:
    return tr("Damage state: {state}.", state=_STATES[_state(index)])


def explain_constants(working: Working, settings: DamageSettings) -> None:
    working.given(tr("Ultimate ductility"), "μu", settings.ultimate_ductility)
    working.given(tr("Weight of the energy term"), "β", settings.beta)


def explain_verdict(working: Working, symbol: str, index: float, limit: float) -> None:
    working.given(tr("Damage state"), "", _STATES[_state(index)], clause="Liu Table 6")
    working.given(tr("Limit"), "DIlim", limit)
    working.step(UTILIZATION, "U", f"{{{symbol}}} / {{DIlim}}", index / limit)
