"""The most and the least that a section can carry, generously, in N, mm and MPa.

These are no capacities. They bound what an honest model of the typed section may give, with mean
strengths, hardening, confinement, tension in the concrete, and bars that were not typed.
"""

from typing import NamedTuple

import numpy as np

from postproc.plugin import Section, compiled
from postproc_checks.mechanics.layers import side_bars

_MEAN_YIELD, _HARDENING, _MOST_STRESS = 1.25, 0.02, 2.0  # on f_y, on E_s, and on f_y
_STRESS_WITHOUT_STRAINS = 1.4
_CONFINED = 1.6
_ROOM_OVER_NOMINAL = 1.15  # up to here even an elastic analysis is near enough


class Bounds(NamedTuple):
    """Pairs are for the top and the bottom bars."""

    area: float
    # With those bars in tension: the centroid to the other face, and the greatest width there.
    heights: tuple[float, float]
    widths: tuple[float, float]
    first_moment: float  # of the concrete on one side of the centroid
    centroid: float  # above mid-depth, over half the thickness
    reach: float  # of the bars from mid-depth, likewise
    concrete: float
    steel: float
    steel_modulus: float
    areas: tuple[float, float]
    levers: tuple[float, float]  # from the centroid
    web: float  # the area of the typed bars between them
    cracking: float  # a moment
    stiffening: float  # the share of it that cracked concrete may still carry
    tendons: float  # a moment

    @classmethod
    def of(cls, section: Section, whole: Section, stiffens: bool) -> "Bounds":
        """`section` may be `whole` turned, which leaves out the bars that are then between."""
        h, faces = section.thickness, (section.top, section.bottom)
        heights = section.to_face("bottom"), section.to_face("top")
        widths, first_moment = (section.width, section.width), section.width * h**2 / 8
        if section.shape != "rectangle":
            below, above = (section.outline.widths(section.centroid, sign * h) for sign in (-1, 1))
            widths, first_moment = (max(below), max(above)), section.outline.upper_moment
        return cls(
            section.area,
            heights,
            widths,
            first_moment,
            2 * section.centroid / h,
            1 - 2 * min(faces[0].depth, faces[1].depth) / h,
            section.concrete,
            section.steel,
            section.steel_modulus,
            (faces[0].area, faces[1].area),
            (heights[1] - faces[0].depth, heights[0] - faces[1].depth),
            all_bars(whole) - faces[0].area - faces[1].area,
            0.5 * section.concrete ** (2 / 3) * section.inertia / min(heights),
            float(stiffens),
            float(
                sum(one.area * one.tensile_strength * (h - one.depth) for one in section.tendons)
            ),
        )


def stiffest_modulus(section: Section) -> float:
    return max(section.concrete_modulus or 0.0, 6000 * float(np.sqrt(section.concrete)))


def all_bars(section: Section) -> float:
    if not section.is_plain:
        return float(section.places.areas.sum())
    return section.top.area + section.bottom.area + side_bars(section)


def yield_tension(section: Section) -> float:
    bars = all_bars(section) * section.steel
    return bars + sum(tendon.area * tendon.yield_strength for tendon in section.tendons)


def most_tension(section: Section) -> float:
    """The bars at their hardest, or beside concrete that has yet to crack."""
    concrete = 0.5 * section.concrete ** (2 / 3) * section.area
    return float(max(_MOST_STRESS * yield_tension(section), concrete + yield_tension(section)))


def most_compression(section: Section) -> float:
    concrete = _CONFINED * section.concrete * section.area
    return concrete + _MOST_STRESS * yield_tension(section)


@compiled
def _most_bar_stress(own: Bounds, reached: float) -> float:
    """Once the bars have reached a strain, which is NaN while it is not known."""
    elastic = own.steel_modulus * reached
    hardened = min(_MEAN_YIELD * own.steel + _HARDENING * elastic, _MOST_STRESS * own.steel)
    return _STRESS_WITHOUT_STRAINS * own.steel if np.isnan(reached) else min(elastic, hardened)


@compiled
def _plastic_moment(
    own: Bounds, face: int, compression: float, stress: float, web: float, concrete: float
) -> float:
    pulled = own.areas[face] * stress
    pushed = pulled + web * stress + compression
    in_bars = min(pushed, own.areas[1 - face] * stress)
    width, height = own.widths[face], own.heights[face]
    block = min((pushed - in_bars) / (concrete * width), height)
    in_concrete = concrete * min(block * width * (height - block / 2), own.first_moment)
    return pulled * own.levers[face] + in_bars * own.levers[1 - face] + in_concrete + own.tendons


@compiled
def nominal_moment(own: Bounds, face: int, compression: float) -> float:
    """With that face's bars in tension."""
    return _plastic_moment(own, face, compression, own.steel, own.web, own.concrete)


@compiled
def most_moments(
    own: Bounds, face: int, compression: float, nominal: float, reached: float
) -> tuple[float, float]:
    """Of any analysis in which the bars have reached that strain, and of an elastic one."""
    # A hinge with no fibres gets its strength from the bars that were counted.
    more = (own.areas[0] + own.areas[1]) / 2
    untyped = own.web + more if own.stiffening else max(own.web, more)
    stress, strong = _most_bar_stress(own, reached), _CONFINED * own.concrete
    upper = _plastic_moment(own, face, compression, stress, untyped, strong)
    # Concrete that softens slowly carries up to twice its cracking moment alone.
    alone, stiffened = (1 + own.stiffening) * own.cracking, upper + own.stiffening * own.cracking
    elastic = max(own.cracking, _ROOM_OVER_NOMINAL * nominal)
    return max(stiffened, alone, elastic), elastic
