"""A rectangle as its outermost bars first yield, or its concrete leaves the linear range."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from postproc.plugin import Floats, Section, Values
from postproc_checks.mechanics.laws import steel_stress
from postproc_checks.mechanics.layers import SIGN, Face

_LINEAR_UP_TO = 1.8  # the concrete's strain, in f'c/Ec
_POINTS = 3000


class Yield(NamedTuple):
    curvature: Floats
    moment: Floats
    neutral_axis: Floats  # from the compressed face, and within the section


def first_yield(section: Section, tension_face: Face, compression: Values) -> Yield:
    """Beyond the axial forces that the section can carry, as at the nearest."""
    forces, *curves = _curves(section, tension_face)
    return Yield(*(np.asarray(np.interp(compression, forces, curve)) for curve in curves))


@lru_cache(maxsize=256)
def _curves(section: Section, tension_face: Face) -> tuple[Floats, Floats, Floats, Floats]:
    h, (points, areas) = section.thickness, section.places
    modulus = section.concrete_modulus or 22e3 * (section.concrete / 10) ** 0.3
    depths = h / 2 - SIGN[tension_face] * points[:, 1]
    x = h * np.tan(np.linspace(-1.55, 1.55, _POINTS))
    curvature = 1 / np.maximum(
        (depths.max(initial=0) - x) * section.steel_modulus / section.steel,
        x * modulus / (_LINEAR_UP_TO * section.concrete),
    )
    zone, slope = np.clip(x, 0, h), modulus * curvature * section.width
    concrete, about_the_face = slope * zone * (x - zone / 2), slope * zone**2 * (x / 2 - zone / 3)
    strains = curvature[:, None] * (depths - x[:, None])
    tensions = areas * steel_stress(strains, section.steel, section.steel_modulus)
    moment = concrete * h / 2 - about_the_face + tensions @ (depths - h / 2)
    return np.maximum.accumulate(concrete - tensions.sum(axis=1)), curvature, moment, zone
