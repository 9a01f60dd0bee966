"""What a drift row says of its limit, and of the members that rest on it."""

import math
from collections.abc import Sequence

from postproc.plugin import joined, listed, tr
from postproc_checks.jsce.drift.limits import WallLimit
from postproc_checks.jsce.drift.settings import DriftSettings

_FAILS_ANYWAY = tr(
    "The drift exceeds even the limit at sigma_0/f'c = 0.1. The true limit is lower, so it fails."
)
_WAYS_ON = tr(
    "Give a limit of your own in drift.limit, or leave drift out with `checks` in [select], since "
    "strain alone verifies bending (6.2.3(1))."
)
_INITIAL = tr('Or take sigma_0 from before the shaking, with drift.axial_stress = "initial".')


def range_note(limits: Sequence[WallLimit], settings: DriftSettings, fails: bool) -> str:
    breaches = dict.fromkeys(one for limit in limits for one in limit.breaches.values())
    why = joined(breaches, "; ", "、")
    parts = [tr("Neither limit of the manual is valid (6.3.2(3)b): {why}.", why=why)]
    if not settings.own_limit:
        parts.append(_FAILS_ANYWAY if fails else _WAYS_ON)
        too_loaded = any("axial_ratio" in limit.breaches for limit in limits)
        parts += [_INITIAL] * (too_loaded and not fails and settings.axial_stress == "largest")
    return joined(parts)


def limit_notes(least: WallLimit, flat: float) -> list[str]:
    note = tr(
        "The limit is {by_formula:.5f} by Eq. 6.3-1 (set by {wall}), and {flat:.5f} flat.",
        by_formula=least.by_formula,
        wall=least.name,
        flat=flat,
    )
    return [] if math.isnan(least.by_formula) else [note]


def light_bar_notes(limits: Sequence[WallLimit]) -> list[str]:
    names = [limit.name for limit in limits if "sigma_cr_MPa" in limit.terms]
    note = tr(
        "Under 0.2 % of bars is allowed in {walls}, since they stay within "
        "drift.stress_at_cracking (6.3.2(3)b). That holds for Eq. 6.3-1, and not for the flat "
        "limit.",
        walls=listed(names),
    )
    return [note] if names else []


def drift_alone_notes(members: Sequence[str]) -> list[str]:
    note = tr(
        "No strain is checked in {members}, so bending failure there rests on drift alone "
        "(6.2.3(1)).",
        members=listed(members),
    )
    return [note] if members else []
