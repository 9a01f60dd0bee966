"""What the mix alone may verify: its chloride (6.5.4(1)b), and freeze-thaw (6.5.5(2))."""

from postproc.plugin import UTILIZATION, Finding, tr
from postproc_checks.jsce import labels
from postproc_checks.jsce.durability.chloride import IN_THE_MIX
from postproc_checks.jsce.durability.outlook import LIMIT, Account
from postproc_checks.jsce.durability.settings import FreezeThawMix

_MOST_CHLORIDE = 0.3  # kg/m3
_LEAST_AIR, _MOST_AIR = 4.0, 7.0  # percent
_CONDITIONS = tr(
    "This stands in for a test only with standard materials, and frost no harsher than that of JIS "
    "A 1148 method A. The limit on W/C is the one given in the case."
)


def mix_chloride(name: str, chloride: float) -> Finding:
    account, utilization = Account(), chloride / _MOST_CHLORIDE
    account.working.given(IN_THE_MIX, "Ci", chloride, "kg/m3")
    account.working.given(LIMIT, "Clim", _MOST_CHLORIDE, "kg/m3", "6.5.4")
    account.working.step(UTILIZATION, "U", "{Ci} / {Clim}", utilization, clause="6.5.4")
    outcome = account.outcome(chloride, _MOST_CHLORIDE, "6.5.4")
    return Finding("mix_chloride", IN_THE_MIX, name, "kg/m3", utilization, outcome)


def freeze_thaw_mix(name: str, water_cement: float, own: FreezeThawMix) -> Finding:
    """Its demand and capacity are those of the condition that governs, in percent."""
    # Rounded, so that a value on its bound is not failed by the last bit.
    ratio, most, air = (round(100 * x, 9) for x in (water_cement, own.water_cement_limit, own.air))
    conditions = (ratio, most), (_LEAST_AIR, air), (air, _MOST_AIR)
    utilization, demand, limit = max((a / b, a, b) for a, b in conditions)
    account = Account(notes=[_CONDITIONS])
    account.details = {"water_cement": water_cement, **own.model_dump()}
    given = account.working.given
    given(labels.WATER_CEMENT, "W/C", ratio, "%")
    given(tr("Highest water-cement ratio"), "W/Cmax", most, "%")
    given(tr("Air content"), "A", air, "%")
    formula = "max({W/C} / {W/Cmax}, 4 / {A}, {A} / 7)"
    account.working.step(UTILIZATION, "U", formula, utilization, clause="6.5.5")
    outcome = account.outcome(demand, limit, "6.5.5")
    return Finding(
        "freeze_thaw_mix", tr("Freeze-thaw, by the mix"), name, "%", utilization, outcome
    )
