"""Cracking by corrosion (6.5.4(2)): a row for each method that decides, and all side by side."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from postproc.plugin import (
    UTILIZATION,
    Doubt,
    Figure,
    Finding,
    Floats,
    Mark,
    Series,
    listed,
    tr,
    utilization_text,
)
from postproc_checks.common.diagrams import limit_line
from postproc_checks.jsce.durability.chloride import CONCENTRATION, FIGURE_TITLE, THRESHOLD, Ingress
from postproc_checks.jsce.durability.outlook import (
    AGE,
    LIFE,
    LIMIT,
    Growth,
    Kind,
    against_age,
    close_ages,
    finite,
    year_text,
)
from postproc_checks.jsce.durability.rust import Rust
from postproc_checks.jsce.durability.rust_working import AMOUNT, explain
from postproc_checks.jsce.durability.settings import Corrosion

_KINDS = {
    n: Kind(f"corrosion_{n}", tr("Cracking by corrosion, method {n}", n=n), unit, clause, symbols)
    for n, unit, clause, symbols in (
        (1, AMOUNT, "6.5-18", ("Q1d", "Q1cr")),
        (2, AMOUNT, "6.5-23", ("Q2d", "Q2cr")),
        (3, "MPa", "6.5-28", ("σtd", "ftd")),
    )
}
_RATE_EQUATIONS = {1: "6.5-12", 2: "6.5-19", 3: "6.5-20", 4: "6.5-21"}
_NO_RATE = tr(
    "Corrosion has started, yet Eq. 6.5-12 gives no rate for this mix and climate. Do not rely on "
    "method 1 alone."
)
_NOT_SIMPLE = tr("Eq. 6.5-25 is only for bars far apart in a slab, and is not used here.")


def corrosion(
    name: str, ingress: Ingress, own: Corrosion, strength_doubts: list[Doubt]
) -> list[Finding]:
    exposure = ingress.exposure
    under = cache(partial(Rust, ingress, own))
    rust, methods = under(exposure.cover), sorted(set(own.methods))
    known = not np.isnan(rust.chloride).any()
    ages = close_ages(exposure)
    onset = Growth(ages, ingress.at(exposure.cover, ages), exposure.chloride_limit)

    def growth_under(method: int, cover: float) -> Growth:
        return under(cover).growth(method)

    findings = []
    for method in methods:
        kind, account = _KINDS[method], ingress.account.copy()
        account.details |= {"year_corrosion_starts": onset.year_reached(), **_terms(rust, method)}
        figures = [_own_figure(rust, method)]
        if known:
            explain(method, account.working, rust)
        if method == methods[0]:
            figures += _shared_figures(rust, onset)
            if known and account.in_range:
                account.notes += [_limit_state(onset.year_reached()), _comparison(rust, methods)]
        elif account.in_range:
            account.notes.clear()  # what the methods share is said once
        if method == 1 and rust.has_started and not rust.rates[1][rust.end]:
            account.notes.append(_NO_RATE)
        if method == 3:
            account.doubts += strength_doubts
        if method == 2:
            kind = replace(kind, clause=rust.equation_2)
            account.notes += [_NOT_SIMPLE] * (own.simple_limit and kind.clause != "6.5-25")
        findings.append(
            kind.finding(name, exposure, partial(growth_under, method), account, figures)
        )
    return findings


def _terms(rust: Rust, method: int) -> dict[str, Any]:
    life, end, growth = rust.exposure.service_life, rust.end, rust.growth(method)
    design = growth.at(life) / rust.exposure.gamma_i
    own: dict[int, dict[str, float]] = {
        1: {"Q_d_mg_cm2": design, "Q_cr_mg_cm2": growth.limit},
        2: {
            "Q_d_mg_cm2": design,
            "Q_cr_mg_cm2": growth.limit,
            "Q_cr_slab_mg_cm2": rust.limits_2["6.5-23"],
            "Q_cr_corner_mg_cm2": rust.limits_2["6.5-24"],
            "Q_cr_simple_mg_cm2": rust.limits_2["6.5-25"],
        },
        3: {
            "r_0_mm": float(rust.thickness[end]),
            "P_MPa": float(rust.pressure[end]),
            "sigma_td_MPa": design,
            "f_td_MPa": growth.limit,
        },
    }
    return {
        **{f"Q_{n}E_mg_cm2": float(amount[end]) for n, amount in rust.amounts.items()},
        **own[method],
        "gamma_q": rust.own.gamma_q,
        **{f"utilization_method_{n}": rust.growth(n).utilization(life) for n in _KINDS},
    }


def _limit_state(onset: float | None) -> str:
    starts = tr("does not start within 100 years")
    if onset is not None:
        starts = tr("starts after {year} years", year=year_text(onset))
    return tr(
        "The limit state is no cracking from corrosion (6.5.4(2)), so the chloride at the bar may "
        "exceed its limit and has no row. Corrosion {starts}.",
        starts=starts,
    )


def _comparison(rust: Rust, methods: Sequence[int]) -> str:
    life, chosen = rust.exposure.service_life, listed(methods)
    values = listed(utilization_text(rust.growth(n).utilization(life)) for n in _KINDS)
    return tr(
        "Methods 1, 2 and 3 give {values}. Those that decide: {chosen}.",
        values=values,
        chosen=chosen,
    )


def _by(number: int) -> str:
    return tr("V{number}, Eq. {equation}", number=number, equation=_RATE_EQUATIONS[number])


def _own_figure(rust: Rust, method: int) -> Figure:
    life, growth = rust.exposure.service_life, rust.growth(method)
    if method == 3:
        title = tr("Tension in the cover against age")
        return against_age(title, tr("Tension (MPa)"), growth, life)
    parts = [Series(_by(n), rust.ages, rust.amounts[n]) for n in (2, 3, 4) if method == 2]
    figure = against_age(tr("Corrosion against age"), tr("Corrosion (mg/cm2)"), growth, life, parts)
    if not growth.demand[-1] > 10 * growth.limit > 0:
        return figure
    # On a straight axis, the limit would be lost at the foot of the plot.
    series = tuple(replace(each, y=_above_zero(each.y)) for each in figure.series)
    return replace(figure, series=series, log_y=True)


def _shared_figures(rust: Rust, onset: Growth) -> list[Figure]:
    ages = rust.ages
    marks = (Mark(rust.exposure.service_life, "governing", LIFE),)
    growths = {tr("Method {n}", n=n): rust.growth(n) for n in _KINDS}
    methods = [
        Series(label, ages, _above_zero(growth.demand / (growth.limit or math.nan)))
        for label, growth in growths.items()
    ]
    middles = (ages[1:] + ages[:-1]) / 2
    rates = [
        Series(_by(n), middles, _above_zero(np.diff(amount) / np.diff(ages)))
        for n, amount in rust.amounts.items()
    ]
    chloride = Series("Cd", onset.ages, onset.demand), limit_line(ages, onset.limit, THRESHOLD)
    figures = [Figure(FIGURE_TITLE, AGE, CONCENTRATION, chloride, marks)]
    if any(amount[-1] > 0 for amount in rust.amounts.values()):
        title = tr("The three methods side by side")
        limit = limit_line(ages, 1.0, LIMIT)
        figures.append(Figure(title, AGE, UTILIZATION, (*methods, limit), marks, log_y=True))
        title = tr("The four rates, as yearly means")
        y_label = tr("Rate (mg/cm2/year)")
        figures.append(Figure(title, AGE, y_label, tuple(rates), marks, log_y=True))
    return figures


def _above_zero(values: Floats) -> Floats:
    """For a logarithmic axis."""
    return finite(np.where(values > 0, values, np.nan))
