"""The five damage states of Table 6, and the lines that end every damage calculation."""

from typing import Any

from postproc.plugin import UTILIZATION, Working, in_language, say
from postproc_checks.damage import formulas
from postproc_checks.damage.settings import DamageSettings
from postproc_checks.jsce import labels

TITLE = say("Damage index", "損傷度指標")
CLAUSE = "Liu Eq. 9"
DUCTILITY = say("Response ductility", "応答塑性率")

_STATES = (
    ("none", say("none or slight", "無損傷・わずかな損傷")),
    ("minor", say("minor", "軽微な損傷")),
    ("moderate", say("moderate, repairable", "中程度の被害（修復可能限界）")),
    ("severe", say("severe", "大被害")),
    ("collapse", say("collapse", "崩壊")),
)


def index_terms(index: float, settings: DamageSettings) -> dict[str, Any]:
    return {
        "index": index,
        "state": _STATES[int(formulas.damage_state(index))][0],
        **settings.model_dump(include={"method", "beta", "ultimate_ductility"}),
    }


def state_note(index: float) -> str:
    state = _STATES[int(formulas.damage_state(index))][1]
    return say(f"Damage state: {state}.", f"損傷状態：{in_language(state, 'ja')}。")


def explain_constants(working: Working, settings: DamageSettings) -> None:
    working.given(say("Ultimate ductility", "終局靱性率"), "μu", settings.ultimate_ductility)
    working.given(say("Weight of the energy term", "エネルギー項の係数"), "β", settings.beta)


def explain_verdict(working: Working, symbol: str, index: float, limit: float) -> None:
    state = _STATES[int(formulas.damage_state(index))][1]
    working.given(say("Damage state", "損傷状態"), "", state, clause="Liu Table 6")
    working.given(labels.LIMIT, "DIlim", limit)
    working.step(UTILIZATION, "U", f"{{{symbol}}} / {{DIlim}}", index / limit)
