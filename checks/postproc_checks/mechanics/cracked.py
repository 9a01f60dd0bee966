"""The cracked section: plane sections, bonded steel, and no tension in the concrete.

Concrete and tendons are elastic. Bars yield, since they often do before a tendon's limit.
"""

import math
from typing import NamedTuple

import numpy as np

from postproc.plugin import Floats, Section, Values, compiled
from postproc_checks.mechanics.layers import bar_layers, tendon_layers

_TOLERANCE = 1e-12  # of the forces, as the strain that they would give the whole section
_MOST_ITERATIONS = 200


class Cracked(NamedTuple):
    top: Floats  # the strain at that face, compression positive
    bottom: Floats
    tendons: Floats  # their tensile strain, by layer along the last axis


def cracked_strains(
    section: Section, modulus: float, compression: Values, moment: Values
) -> Cracked:
    """Under forces from the loads alone, with sagging positive about mid-depth; N and mm."""
    half = section.thickness / 2
    rigidity = modulus * section.width * half
    tendons = tendon_layers(section, modulus)
    steel = [
        *((*bar[:3], 0.0, bar.yield_strength / bar.modulus) for bar in bar_layers(section)),
        *((*tendon[:3], tendon.prestrain, math.inf) for tendon in tendons),
    ]
    table = np.array([(z / half, area * e / rigidity, *rest) for z, area, e, *rest in steel])
    forces, moments = np.broadcast_arrays(compression, moment)
    planes = _planes(forces.ravel() / rigidity, moments.ravel() / rigidity / half, table)
    middle, tilt = planes.reshape(2, *forces.shape)
    levels = np.array([tendon.level for tendon in tendons]) / half
    prestrains = np.array([tendon.prestrain for tendon in tendons])
    return Cracked(
        middle + tilt, middle - tilt, prestrains - middle[..., None] - tilt[..., None] * levels
    )


@compiled
def _planes(forces: Floats, moments: Floats, steel: Floats) -> Floats:
    """Newton's method on the energy, which is convex. Levels run from -1 to 1."""
    planes = np.full((2, len(forces)), np.nan)
    for k in range(len(forces)):
        force, moment = forces[k], moments[k]
        if math.isnan(force + moment):
            continue
        middle = tilt = 0.0
        energy, n, m, k00, k01, k11 = _response(middle, tilt, steel)
        for _ in range(_MOST_ITERATIONS):
            dn, dm = force - n, moment - m
            if abs(dn) + abs(dm) < _TOLERANCE * (1 + 1e3 * (abs(force) + abs(moment))):
                planes[0, k], planes[1, k] = middle, tilt
                break
            determinant = k00 * k11 - k01 * k01
            d_middle = (k11 * dn - k01 * dm) / determinant
            d_tilt = (k00 * dm - k01 * dn) / determinant
            ceiling = energy * (1 + 1e-12)
            for _ in range(60):
                energy, n, m, k00, k01, k11 = _response(middle + d_middle, tilt + d_tilt, steel)
                if energy - force * d_middle - moment * d_tilt <= ceiling:
                    break
                d_middle, d_tilt = d_middle / 2, d_tilt / 2
            middle, tilt = middle + d_middle, tilt + d_tilt
    return planes


@compiled
def _response(
    middle: float, tilt: float, steel: Floats
) -> tuple[float, float, float, float, float, float]:
    """Energy, compression, moment, and the three terms of the tangent stiffness."""
    low, high = -1.0, 1.0  # the compressed part
    if tilt > 0:
        low = min(max(-middle / tilt, -1.0), 1.0)
    elif tilt < 0:
        high = min(max(-middle / tilt, -1.0), 1.0)
    elif middle < 0:
        high = low
    k00, k01, k11 = high - low, (high**2 - low**2) / 2, (high**3 - low**3) / 3
    n, m = k00 * middle + k01 * tilt, k01 * middle + k11 * tilt
    energy = (n * middle + m * tilt) / 2
    for layer in range(len(steel)):
        level, rigidity, limit = steel[layer, 0], steel[layer, 1], steel[layer, 3]
        strain = middle + tilt * level - steel[layer, 2]
        elastic = min(max(strain, -limit), limit)
        energy += rigidity * elastic * (strain - elastic / 2)
        n, m = n + rigidity * elastic, m + rigidity * elastic * level
        if elastic == strain:
            k00, k01, k11 = k00 + rigidity, k01 + rigidity * level, k11 + rigidity * level**2
    # A section that is cracked through, with one elastic layer, would be singular.
    return energy, n, m, k00 + 1e-10, k01, k11 + 1e-10
