"""Cracks under the normal loads (6.5.2): their width, and the steel stress of Eq. 6.5-7."""

from dataclasses import dataclass

from postproc.plugin import UTILIZATION, Doubt, Finding, tr
from postproc_checks.jsce import labels
from postproc_checks.jsce.durability.outlook import Account
from postproc_checks.jsce.durability.settings import Crack
from postproc_checks.jsce.materials import STEEL_MODULUS

STEEL_MODULUS_LABEL = tr("Young's modulus of steel")
WIDTH = tr("Crack width")
ALLOWED = tr("Allowed width")
_YIELDED = tr("The bars yield under the static loads, and Eq. 6.5-7 is for elastic bars.")


@dataclass(frozen=True)
class SteelStress:
    value: float  # NaN where the results do not give it
    modulus: float = STEEL_MODULUS
    yielded: bool = False
    # Where it is from the results:
    source: str | None = None
    doubt: Doubt | None = None
    member: str | None = None
    element: int | None = None
    axial_force: float | None = None
    moment: float | None = None
    widths: tuple[float, float] | None = None  # w and w_a, where they are calculated
    beyond: tuple[str, ...] = ()  # why they cannot be

    def explain(self, account: Account, crack: Crack) -> None:
        _give_widths(account, *(self.widths or crack.given_widths))
        self.explain_stress(account, crack)
        label = tr("Constant for the effect of cracks")
        account.working.given(label, "D0", crack.diffusion, "cm2/year")

    def explain_stress(self, account: Account, crack: Crack) -> None:
        given = account.working.given
        account.details["steel_stress_MPa"] = self.value
        if self.axial_force is not None and self.moment is not None:
            axial, moment = self.axial_force / 1e3, self.moment / 1e6
            given(tr("Axial force, tension positive"), "N", axial, "kN")
            given(labels.MOMENT, "M", moment, "kN m")
            account.details |= {"member": self.member, "element": self.element}
            account.details |= {"N_kN": axial, "M_kNm": moment}
        given(tr("Steel stress"), "σse", self.value, "MPa")
        given(STEEL_MODULUS_LABEL, "Es", self.modulus, "MPa")
        given(tr("Strain for shrinkage and creep"), "ε'csd", crack.shrinkage)
        account.notes += self.beyond
        account.notes += filter(None, [self.source, _YIELDED if self.yielded else None])
        account.doubts += filter(None, [self.doubt])
        account.in_range &= not (self.yielded or self.beyond)


def crack_width(name: str, crack: Crack) -> Finding:
    """With no factors: Table 6.1-2 refers it to Table 6.1-3, where all are 1.0."""
    width, allowed = crack.given_widths
    account, utilization = Account(), width / allowed
    _give_widths(account, width, allowed)
    account.working.step(UTILIZATION, "U", "{w} / {wa}", utilization, clause="6.5.2")
    account.notes.append(
        tr("The width and its limit are those given in the case; neither is calculated.")
    )
    outcome = account.outcome(width, allowed, "6.5.2")
    return Finding("crack_width", WIDTH, name, "mm", utilization, outcome)


def _give_widths(account: Account, width: float, allowed: float) -> None:
    account.working.given(WIDTH, "w", width, "mm")
    account.working.given(ALLOWED, "wa", allowed, "mm")
    account.details |= {"w_mm": width, "w_a_mm": allowed}
