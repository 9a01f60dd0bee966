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
    """Under forces from the loads alone, with sagging positive about the centroid; N and mm."""
    half = section.thickness / 2
    rigidity = modulus * section.width * half
    tendons = tendon_layers(section, modulus)
    steel = [
        *((*bar[:3], 0.0, bar.yield_strength / bar.modulus) for bar in bar_layers(section)),
        *((*tendon[:3], tendon.prestrain, math.inf) for tendon in tendons),
    ]
    table = np.array([(z / half, area * e / rigidity, *rest) for z, area, e, *rest in steel])
    forces, moments = np.broadcast_arrays(compression, moment)
    # Measured from the left, so that an upright side there drops out too.
    edges = (section.outline.edges - [-section.width / 2, section.centroid]) / [section.width, half]
    edges = edges[(np.abs(edges[:, 0, 1] - edges[:, 1, 1]) > 1e-9) & edges[..., 0].any(axis=1)]
    planes = _planes(forces.ravel() / rigidity, moments.ravel() / rigidity / half, edges, table)
    middle, tilt = planes.reshape(2, *forces.shape)
    levels = np.array([tendon.level for tendon in tendons]) / half
    prestrains = np.array([tendon.prestrain for tendon in tendons])
    top, bottom = section.to_face("top") / half, section.to_face("bottom") / half
    return Cracked(
        middle + tilt * top,
        middle - tilt * bottom,
        prestrains - middle[..., None] - tilt[..., None] * levels,
    )


@compiled
def _planes(forces: Floats, moments: Floats, edges: Floats, steel: Floats) -> Floats:
    """Newton's method on the energy, which is convex. Levels are over half the thickness."""
    planes = np.full((2, len(forces)), np.nan)
    for k in range(len(forces)):
        force, moment = forces[k], moments[k]
        if math.isnan(force + moment):
            continue
        middle = tilt = 0.0
        energy, n, m, k00, k01, k11 = _response(middle, tilt, edges, steel)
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
                energy, n, m, k00, k01, k11 = _response(
                    middle + d_middle, tilt + d_tilt, edges, steel
                )
                if energy - force * d_middle - moment * d_tilt <= ceiling:
                    break
                d_middle, d_tilt = d_middle / 2, d_tilt / 2
            middle, tilt = middle + d_middle, tilt + d_tilt
    return planes


@compiled
def _response(
    middle: float, tilt: float, edges: Floats, steel: Floats
) -> tuple[float, float, float, float, float, float]:
    """Energy, compression, moment, and the three terms of the tangent stiffness."""
    low, high = -np.inf, np.inf  # the compressed part
    if tilt > 0:
        low = min(-middle / tilt, 2.0)
    elif tilt < 0:
        high = max(-middle / tilt, -2.0)
    elif middle < 0:
        low = 2.0
    k00 = k01 = k11 = 0.0
    for edge in range(len(edges)):  # by Green's theorem
        begin, end = edges[edge, 0, 1], edges[edge, 1, 1]
        slope = (edges[edge, 1, 0] - edges[edge, 0, 0]) / (end - begin)
        near, far = min(max(begin, low), high), min(max(end, low), high)
        level, span = (near + far) / 2, far - near
        area, skew = (edges[edge, 0, 0] + slope * (level - begin)) * span, slope * span**3 / 12
        k00, k01 = k00 + area, k01 + area * level + skew
        k11 += area * (level**2 + span**2 / 12) + 2 * skew * level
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
