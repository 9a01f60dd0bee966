"""The five damage states of Table 6, and the lines that end every damage calculation."""

from typing import Any

from postproc.plugin import UTILIZATION, Working, tr
from postproc_checks.damage import formulas
from postproc_checks.damage.settings import DamageSettings
from postproc_checks.jsce import labels

TITLE = tr("Damage index")
CLAUSE = "Liu Eq. 9"
DUCTILITY = tr("Response ductility")

_STATES = (
    ("none", tr("none or slight")),
    ("minor", tr("minor")),
    ("moderate", tr("moderate, repairable")),
    ("severe", tr("severe")),
    ("collapse", tr("collapse")),
)


def index_terms(index: float, settings: DamageSettings) -> dict[str, Any]:
    return {
        "index": index,
        "state": _STATES[int(formulas.damage_state(index))][0],
        **settings.model_dump(include={"method", "beta", "ultimate_ductility"}),
    }


def state_note(index: float) -> str:
    state = _STATES[int(formulas.damage_state(index))][1]
    return tr("Damage state: {state}.", state=state)


def explain_constants(working: Working, settings: DamageSettings) -> None:
    working.given(tr("Ultimate ductility"), "μu", settings.ultimate_ductility)
    working.given(tr("Weight of the energy term"), "β", settings.beta)


def explain_verdict(working: Working, symbol: str, index: float, limit: float) -> None:
    state = _STATES[int(formulas.damage_state(index))][1]
    working.given(tr("Damage state"), "", state, clause="Liu Table 6")
    working.given(labels.LIMIT, "DIlim", limit)
    working.step(UTILIZATION, "U", f"{{{symbol}}} / {{DIlim}}", index / limit)
