"""The strain at which a section of given curvatures carries a given axial force.

Concrete is a parabola up to 0.85 f'c at 0.002 and flat from there, and takes no tension. Bars are
elastic and then plastic. Here compression is positive, and strains are in units of 0.002.
"""

import math

import numpy as np

from postproc.array_types import Floats
from postproc.case.section import Section
from postproc.cores import compiled

_PEAK_STRAIN, _PEAK_STRESS = 0.002, 0.85
_CRUSHED = 25.0  # where the search ends, if the section cannot carry the force
_LEAST_RISE = 1e-4  # over the outline, below which the sums lose their digits


def middle_strain(section: Section, slopes: Floats, axial: Floats) -> Floats:
    """(steps, 2), from the strain's rise per mm across and up, as (steps, 2, 2), and N by step.

    These three are positive in tension. Tendons are taken to have yielded.
    """
    included = bool(section.forces_include_prestress)
    pulled = sum(
        t.area * (t.yield_strength - t.effective_stress * included) for t in section.tendons
    )
    bars = np.column_stack([section.places.points, section.places.areas])
    laws = _PEAK_STRESS * section.concrete, section.steel, section.steel_modulus * _PEAK_STRAIN
    found = _solved(section.outline.edges, bars, laws, -slopes / _PEAK_STRAIN, pulled - axial)
    return -_PEAK_STRAIN * found


@compiled
def _solved(
    edges: Floats, bars: Floats, laws: tuple[float, float, float], slopes: Floats, force: Floats
) -> Floats:
    """Newton's method, falling back on bisection."""
    found, size = np.empty(slopes.shape[:2]), np.abs(edges).max()
    for step in range(len(slopes)):
        middle = 0.0
        for end in range(2):
            across, up = slopes[step, end, 0], slopes[step, end, 1]
            if np.isnan(across + up + force[step]):
                found[step, end] = np.nan
                continue
            if (abs(across) + abs(up)) * size < _LEAST_RISE:
                up = _LEAST_RISE / size
            reach = (abs(across) + abs(up)) * size
            low, high = -reach - laws[1] / laws[2], reach + _CRUSHED
            middle = min(max(middle, low), high)
            for _ in range(80):
                carried, rate = _carried(edges, bars, laws, middle, across, up)
                low, high = (middle, high) if carried < force[step] else (low, middle)
                change = (force[step] - carried) / rate if rate > 0 else np.inf
                if abs(change) < 1e-7 or high - low < 1e-7:
                    break
                middle = middle + change if low < middle + change < high else (low + high) / 2
            found[step, end] = middle
    return found


@compiled
def _carried(
    edges: Floats,
    bars: Floats,
    laws: tuple[float, float, float],
    middle: float,
    across: float,
    up: float,
) -> tuple[float, float]:
    """The force, and its rate of change with `middle`. The concrete's is by Green's theorem."""
    force = rate = 0.0
    for edge in edges:
        one = middle + across * edge[0, 0] + up * edge[0, 1]
        other = middle + across * edge[1, 0] + up * edge[1, 1]
        run = across * (edge[1, 1] - edge[0, 1]) - up * (edge[1, 0] - edge[0, 0])
        if abs(other - one) < 1e-6:
            stress, once, _ = _integrals((one + other) / 2)
        else:
            (_, once, twice), (_, other_once, other_twice) = _integrals(one), _integrals(other)
            stress, once = (
                (other_once - once) / (other - one),
                (other_twice - twice) / (other - one),
            )
        force, rate = force + run * once, rate + run * stress
    scale = laws[0] / (across**2 + up**2)
    force, rate = force * scale, rate * scale
    for bar in bars:
        stress = laws[2] * (middle + across * bar[0] + up * bar[1])
        force += bar[2] * math.copysign(min(abs(stress), laws[1]), stress)
        rate += bar[2] * laws[2] * (abs(stress) < laws[1])
    return force, rate


@compiled
def _integrals(strain: float) -> tuple[float, float, float]:
    """The concrete's stress as a share of its peak, and its first and second integrals."""
    if strain > 1:
        return 1.0, strain - 1 / 3, strain**2 / 2 - strain / 3 + 1 / 12
    u = max(strain, 0.0)
    return u * (2 - u), u**2 * (1 - u / 3), u**3 * (4 - u) / 12
