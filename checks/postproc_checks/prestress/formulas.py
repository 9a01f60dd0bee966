"""The rules of Inomata's paper, over arrays, in N, mm and MPa, with compression positive."""

from typing import NamedTuple

import numpy as np

from postproc.plugin import Floats, Section, Values
from postproc_checks.jsce import materials
from postproc_checks.jsce.sections import Branch, branch, tendon_layers
from postproc_checks.mechanics.layers import SIGN, Face, bar_layers, side_bars, stiffness

CONCRETE_STRESS_SHARE = 0.5  # 2.3
MOST_MECHANICAL_RATIO = 0.20  # 2.4
MOST_NEUTRAL_AXIS = 0.25  # 2.4
LEAST_OVER_CRACKING = 1.3  # 2.4
LEAST_DUCTILITY = 10.0  # 2.4
OVERSTRENGTH = 1.15  # 2.5


class TensionSteel(NamedTuple):
    tendon_force: float  # at their tensile strength
    bar_force: float  # at yield
    depth: float  # of their resultant, from the compressed face


class Uncracked(NamedTuple):
    """The section with its steel as concrete, seen from the face in tension."""

    area: float
    inertia: float
    to_face: float  # from the centroid
    offset: float  # of the concrete's own centroid from this one, towards the face
    prestress: float  # with no strain in the concrete
    eccentricity: float  # of that force from the centroid, towards the face


def probable_maximum_factor(variation: Values) -> Floats:
    """The strength that 5 % of tests exceed, over the characteristic strength (2.5)."""
    spread = np.multiply(materials.FIVE_PERCENT, variation)
    return np.asarray((1 + spread) / np.where((spread >= 0) & (spread < 1), 1 - spread, np.nan))


def hinge_shear(
    moments: Values, clear_length: Values, simple_shear: Values, overstrength: Values = OVERSTRENGTH
) -> Floats:
    """The design shear of 2.5. `moments` is the sum of the two ends' ultimate moments."""
    return np.asarray(np.multiply(overstrength, moments) / clear_length + simple_shear)


def tendon_strain_limit(
    initial_stress: Values, proportional_limit: Values, modulus: Values
) -> Floats:
    """The greater of the strain at prestressing and that at the proportional limit (2.3)."""
    return np.asarray(np.maximum(initial_stress, proportional_limit) / modulus)


def tension_steel(section: Section, tension_face: Face) -> TensionSteel:
    """The steel in the half of the section nearer that face, mid-depth included."""
    sign, half = SIGN[tension_face], section.thickness / 2
    bars = section.top if tension_face == "top" else section.bottom
    steel = [(bars.area * section.steel, section.effective_depth(bars))]
    if not section.is_plain:
        own = section.places.areas * (sign * section.places.points[:, 1] <= 1e-6)
        levers = -sign * section.places.points[:, 1]
        if own.any():
            steel = [(own.sum() * section.steel, half + np.average(levers, weights=own))]
    elif section.sides:  # half of them, spread from mid-depth to the face's own bars
        steel.append((section.sides.area * section.steel, (half + steel[0][1]) / 2))
    tendons = [
        (tendon.area * tendon.tensile_strength, half - sign * (tendon.level + section.centroid))
        for tendon in tendon_layers(section)
        if sign * (tendon.level + section.centroid) <= 1e-6
    ]
    forces, depths = np.transpose([*steel, *tendons])
    depth = np.average(depths, weights=forces) if forces.any() else depths[0]
    of_bars, of_tendons = np.split(forces, [len(steel)])
    return TensionSteel(float(of_tendons.sum()), float(of_bars.sum()), float(depth))


def mechanical_ratio(section: Section, tension_face: Face) -> float:
    """omega of all the tension steel (2.4)."""
    tendons, bars, depth = tension_steel(section, tension_face)
    return (tendons + bars) / (compressed_width(section, tension_face) * depth * section.concrete)


def compressed_width(section: Section, tension_face: Face) -> float:
    """The mean over the depth that the concrete needs, at f'ck, when omega is at its limit."""
    if section.shape == "rectangle":
        return section.width
    reach = MOST_MECHANICAL_RATIO * tension_steel(section, tension_face).depth
    levels = SIGN[tension_face] * (section.thickness / 2 - reach * (np.arange(100) + 0.5) / 100)
    return float(np.mean([section.outline.width_at(level) for level in levels]))


def uncracked(section: Section, tension_face: Face) -> Uncracked:
    tendons, sign = tendon_layers(section), SIGN[tension_face]
    modulus = materials.concrete_modulus(section)
    matrix = stiffness(section, modulus, [*bar_layers(section), *tendons])
    (area, first), (_, second) = matrix / modulus
    centroid = first / area
    forces = np.array([tendon.area * tendon.modulus * tendon.prestrain for tendon in tendons])
    level = np.average([tendon.level for tendon in tendons], weights=forces) if tendons else 0.0
    return Uncracked(
        area,
        second - area * centroid**2,
        section.to_face(tension_face) + sign * centroid,
        sign * centroid,
        forces.sum(),
        sign * (centroid - level),
    )


def cracking_moment(
    section: Section, compression: Values, tension_face: Face, cracking_strength: Values
) -> Floats:
    """The moment about the centroid that brings the face to `cracking_strength` in tension."""
    area, inertia, to_face, offset, force, eccentricity = uncracked(section, tension_face)
    stress = cracking_strength + np.add(compression, force) / area
    return np.asarray(
        stress * inertia / to_face + force * eccentricity + np.multiply(compression, offset)
    )


def elastic_curvature(section: Section, moment: Values) -> Floats:
    """Where the first straight part of the moment-curvature curve reaches a moment (2.4)."""
    rigidity = materials.concrete_modulus(section) * uncracked(section, "bottom").inertia
    return np.asarray(np.divide(moment, rigidity))


def with_side_bars(section: Section, tension_face: Face) -> Branch:
    """For the rules that more steel makes harder to meet."""
    return branch(section, tension_face, side_area=side_bars(section))


def curvature_ductility(section: Section, compression: Values, tension_face: Face) -> Floats:
    """Ultimate over elastic curvature (2.4); NaN where the section can carry no moment."""
    failure = with_side_bars(section, tension_face).at(compression)
    moment = np.where(failure.moment > 0, failure.moment, np.nan)
    return np.asarray(failure.curvature / elastic_curvature(section, moment))
