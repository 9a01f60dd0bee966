"""Shear about two axes at once: the root of the sum of the squared utilizations."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from postproc.plugin import UTILIZATION, Floats, Later, Outcome, Working, joined, tr
from postproc_checks.jsce import labels

FACTOR = tr("Factor for the shear in the other plane")
IN_PLANE = tr("Utilization in this plane")


def combined(one: Floats, other: Floats) -> Floats:
    """Where only one plane is checked, it stands alone."""
    return np.asarray(np.fmax(np.sqrt(one * one + other * other), np.fmax(one, other)))


def close_working(working: Working, leading: float, other: float) -> float:
    """After lines for Vyd, U1 and U2. Returns the share of Vyd that the other plane leaves."""
    total = math.hypot(leading, other)
    capacity = next(float(line.value) for line in reversed(working) if line.symbol == "Vyd")
    if math.isinf(total):
        working.given(UTILIZATION, "U", total)
        return 0.0
    working.step(FACTOR, "k2", "{U1} / √({U1}^2 + {U2}^2)", leading / total)
    label = tr("Design shear capacity, with the other plane's shear")
    working.step(label, "Vyd,2", "{k2} × {Vyd}", capacity * leading / total, "kN")
    working.step(UTILIZATION, "U", "√({U1}^2 + {U2}^2)", total)
    return leading / total


def combined_outcome(
    planes: dict[str, Outcome],
    label: str = labels.PLANE,
    names: Mapping[str, str] = labels.PLANES,
    usages: Mapping[str, float] | None = None,
) -> Outcome:
    """Of the planes that are checked at one element, the more utilized first.

    The demand is that plane's, and its capacity is lowered so that their ratio is the utilization.
    `usages` are their utilizations, which their calculations otherwise tell.
    """
    (name, leading), *rest = planes.items()
    usages = usages or {plane: float(one.working[-1].value) for plane, one in planes.items()}
    details = {**leading.details, "plane": name, "two_axis_factor": 1.0, "other_plane": None}
    own = usages[name]
    if not rest or not usages[rest[0][0]] or math.isinf(own):
        lines = Later(lambda: _lines(label, names[name], leading))
        return replace(leading, details=details, working=lines)
    other_name, other = rest[0]
    its = usages[other_name]

    def both() -> Working:
        working = Working(_lines(label, names[other_name], other))
        working[-1] = replace(working[-1], label=IN_PLANE, symbol="U2")
        working += _lines(label, names[name], leading)
        working[-1] = replace(working[-1], label=IN_PLANE, symbol="U1")
        close_working(working, own, its)
        return working

    factor = own / math.hypot(own, its)
    details["two_axis_factor"] = factor
    details["other_plane"] = {
        **other.details,
        "plane": other_name,
        "V_d_kN": other.demand,
        "V_yd_kN": other.capacity,
        "utilization": its,
    }
    return replace(
        leading,
        capacity=(leading.capacity or 0.0) * factor,
        details=details,
        working=Later(both),
        figures=Later(
            lambda: [
                replace(one, title=joined([one.title, names[name]], ": ", "："))
                for one in leading.figures
            ]
        ),
        notes=list(dict.fromkeys([*leading.notes, *other.notes])),
    )


def _lines(label: str, name: str, outcome: Outcome) -> Working:
    working = Working()
    working.given(label, "", name)
    return Working([*working, *outcome.working])
