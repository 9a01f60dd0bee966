"""A section's steel as layers, and the section before it cracks, in N, mm and MPa.

A level is a height above the concrete's centroid, about which moments are taken. A plane of strain
is (its compression there, its curvature), and sagging compresses the top.
"""

from collections.abc import Iterable
from typing import Literal, NamedTuple, Self

import numpy as np

from postproc.plugin import Floats, Section

Face = Literal["top", "bottom"]
FACES: tuple[Face, Face] = ("top", "bottom")
SIGN = {"top": -1.0, "bottom": 1.0}  # of the moment that stretches the face


class Layer(NamedTuple):
    level: float
    area: float
    modulus: float
    yield_strength: float
    across: float = 0.0  # to the right of the centroid

    def weakened(self, by: float) -> Self:
        return self._replace(yield_strength=self.yield_strength / by)


class TendonLayer(NamedTuple):
    level: float
    area: float
    modulus: float
    yield_strength: float
    tensile_strength: float
    elongation: float
    prestrain: float  # its tension where the concrete beside it has no strain
    across: float = 0.0

    def weakened(self, by: float) -> Self:
        strengths = self.yield_strength / by, self.tensile_strength / by
        return self._replace(yield_strength=strengths[0], tensile_strength=strengths[1])


def no_force(section: Section) -> float:
    """A force below this is rounding, whatever the other forces are."""
    return 1e-6 * section.concrete * section.area


def side_bars(section: Section) -> float:
    """The area on both side faces."""
    return 2 * section.sides.area if section.sides else 0.0


def bar_layers(section: Section, side_area: float = 0.0) -> list[Layer]:
    """From the top down.

    A plain rectangle has the bars of its two faces, and `side_area` spread between them as two
    layers. Any other section has all its bars.
    """
    if section.is_plain:
        half = section.thickness / 2
        top, bottom = half - section.top.depth, section.bottom.depth - half
        places = [
            *((half - layer.depth, layer.area) for layer in section.top.layers),
            ((3 * top + bottom) / 4, side_area / 2),
            ((top + 3 * bottom) / 4, side_area / 2),
            *((layer.depth - half, layer.area) for layer in section.bottom.layers[::-1]),
        ]
    else:
        points, areas = section.places
        levels, own = np.unique(points[:, 1].round(6), return_inverse=True)
        places = list(zip(levels - section.centroid, np.bincount(own, areas), strict=True))[::-1]
    return [Layer(z, area, section.steel_modulus, section.steel) for z, area in places if area > 0]


def every_bar(section: Section) -> list[Layer]:
    points = (section.places.points - section.outline.centroid).tolist()
    return [
        Layer(level, area, section.steel_modulus, section.steel, across)
        for (across, level), area in zip(points, section.places.areas.tolist(), strict=True)
    ]


def tendon_layers(section: Section, concrete_modulus: float) -> list[TendonLayer]:
    """Bonded under the effective prestress, with no load on the section."""
    matrix = stiffness(section, concrete_modulus, bar_layers(section))
    middle, curvature = np.linalg.solve(matrix, prestress(section))
    return [
        TendonLayer(
            level,
            tendon.area,
            tendon.modulus,
            tendon.yield_strength,
            tendon.tensile_strength,
            tendon.elongation,
            float(tendon.effective_stress / tendon.modulus + middle + curvature * level),
            -float(section.outline.centroid[0]),
        )
        for tendon, level in zip(section.tendons, _tendon_levels(section), strict=True)
    ]


def prestress(section: Section) -> tuple[float, float]:
    """The compression and the moment that the effective prestress puts on the concrete."""
    forces = np.array([tendon.area * tendon.effective_stress for tendon in section.tendons])
    return float(forces.sum()), float(forces @ _tendon_levels(section))


def stiffness(section: Section, modulus: float, layers: Iterable[Layer | TendonLayer]) -> Floats:
    """From a plane of strain to (compression, moment), uncracked."""
    matrix = np.diag([modulus * section.area, modulus * section.inertia])
    for layer in layers:
        matrix += layer.area * layer.modulus * np.outer([1, layer.level], [1, layer.level])
    return matrix


def _tendon_levels(section: Section) -> list[float]:
    return [SIGN[t.face] * (t.depth - section.to_face(t.face)) for t in section.tendons]
