"""What the durability rows share: a demand that grows with age, against a limit."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from postproc.plugin import (
    UTILIZATION,
    Doubt,
    Figure,
    Finding,
    Floats,
    Mark,
    Outcome,
    Series,
    Working,
    joined,
    tr,
    tr_in,
)
from postproc_checks.common.diagrams import limit_line
from postproc_checks.jsce import labels
from postproc_checks.jsce.durability.settings import Exposure

_LONGEST_LIFE = 100.0
_THICKEST_COVER = 500
AGE = tr("Age (year)")
LIFE = tr("Service life")
COVER = tr("Cover")
LIMIT = tr_in("durability", "Limit")
_DEMAND = tr("Design value, times the structure factor")


@dataclass(frozen=True)
class Growth:
    """A demand, the structure factor included, at ages that hold the service life."""

    ages: Floats
    demand: Floats
    limit: float

    def at(self, age: float) -> float:
        return float(self.demand[np.searchsorted(self.ages, age - 1e-9)])

    def utilization(self, age: float) -> float:
        return self.at(age) / self.limit if self.limit != 0 else math.inf

    def year_reached(self) -> float | None:
        """Straight between two ages; None if the limit is not reached by the last."""
        reached = self.demand >= self.limit
        if not reached.any():
            return None
        first = int(reached.argmax())
        pair = slice(max(first - 1, 0), first + 1)
        demand = np.nan_to_num(self.demand[pair], posinf=1e300)
        return float(np.interp(self.limit, demand, self.ages[pair]))


@dataclass
class Account:
    """What a row says, as it is put together."""

    working: Working = field(default_factory=Working)
    details: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    in_range: bool = True

    def copy(self) -> "Account":
        lists = list(self.notes), list(self.doubts)
        return Account(Working(self.working), dict(self.details), *lists, self.in_range)

    def outcome(
        self, demand: float, limit: float, clause: str, figures: Sequence[Figure] = ()
    ) -> Outcome:
        return Outcome(
            demand=demand if math.isfinite(demand) else None,
            capacity=limit if math.isfinite(limit) else None,
            clause=clause,
            cell=None,
            details=self.details,
            in_range=self.in_range,
            notes=self.notes,
            doubts=self.doubts,
            working=self.working,
            figures=figures,
        )


def opening(exposure: Exposure, doubts: Sequence[Doubt]) -> Account:
    """The start of any account that depends on age."""
    account = Account(doubts=list(doubts), in_range=exposure.service_life <= _LONGEST_LIFE)
    account.working.given(LIFE, "t", exposure.service_life, "year")
    account.working.given(COVER, "c", exposure.cover, "mm")
    account.working.given(labels.GAMMA_I, "γi", exposure.gamma_i, clause="6.1.4")
    account.working.given(labels.GAMMA_C, "γc", exposure.gamma_c, clause="6.1.4")
    account.details = {
        "service_life_year": exposure.service_life,
        "cover_mm": exposure.cover,
        **exposure.model_dump(include={"gamma_i", "gamma_c"}),
    }
    if not account.in_range:
        life = exposure.service_life
        account.notes.append(
            tr("The equations of 6.5 hold up to 100 years, not {life:g}.", life=life)
        )
    return account


def horizon(exposure: Exposure) -> float:
    return max(_LONGEST_LIFE, exposure.service_life)


def close_ages(exposure: Exposure) -> Floats:
    """For a closed formula. They crowd near zero, where growth with √t is steepest."""
    return np.union1d(horizon(exposure) * np.linspace(0, 1, 401) ** 2, [exposure.service_life])


def _passing_cover(growth_under: Callable[[float], Growth], life: float) -> int | None:
    """The whole mm of cover that passes while 1 mm less fails; None if none does."""
    fails, passes = 0, _THICKEST_COVER
    if not growth_under(passes).utilization(life) <= 1:
        return None
    while passes - fails > 1:
        middle = (fails + passes) // 2
        if growth_under(middle).utilization(life) <= 1:
            passes = middle
        else:
            fails = middle
    return passes


def year_text(year: float) -> str:
    """Rounded down, to the safe side."""
    return f"{math.floor(year * 10 + 1e-9) / 10:.1f}"


def against_age(
    title: str, y_label: str, growth: Growth, life: float, others: Sequence[Series] = ()
) -> Figure:
    limit = limit_line(growth.ages, growth.limit, LIMIT)
    series = (Series(_DEMAND, growth.ages, finite(growth.demand)), *others, limit)
    return Figure(title, AGE, y_label, series, (Mark(life, "governing", LIFE),))


def finite(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, np.nan)


@dataclass(frozen=True)
class Kind:
    """A kind of row, and the symbols that its working gives the design value and the limit."""

    check: str
    title: str
    unit: str
    clause: str
    symbols: tuple[str, str]

    def finding(
        self,
        name: str,
        exposure: Exposure,
        growth_under: Callable[[float], Growth],
        account: Account,
        figures: Sequence[Figure],
    ) -> Finding:
        life, growth = exposure.service_life, growth_under(exposure.cover)
        demand, utilization = growth.at(life), growth.utilization(life)
        sound = account.in_range and not math.isnan(utilization)
        account.details |= _prospects(exposure, growth_under, account) if sound else _UNKNOWN
        if not sound or math.isinf(utilization):
            account.working.given(UTILIZATION, "U", utilization if sound else math.nan)
        else:
            formula = "{{γi}} × {{{}}} / {{{}}}".format(*self.symbols)
            account.working.step(UTILIZATION, "U", formula, utilization, clause="6.5-1")
        shown = () if math.isnan(utilization) else figures
        outcome = account.outcome(demand, growth.limit, self.clause, shown)
        return Finding(self.check, self.title, name, self.unit, utilization, outcome)


_UNKNOWN: Mapping[str, None] = {"year_reached": None, "passing_cover_mm": None}


def _prospects(
    exposure: Exposure, growth_under: Callable[[float], Growth], account: Account
) -> dict[str, Any]:
    year = growth_under(exposure.cover).year_reached()
    cover = _passing_cover(growth_under, exposure.service_life)
    when = tr("The limit is not reached within 100 years.")
    if year is not None:
        when = tr("The limit is reached after {year} years.", year=year_text(year))
    remedy = tr("The least cover that passes is {cover} mm.", cover=cover)
    if cover is None:
        remedy = tr("No cover up to {most} mm passes.", most=_THICKEST_COVER)
    account.notes.insert(0, joined([when, remedy]))
    return {"year_reached": year, "passing_cover_mm": cover}
