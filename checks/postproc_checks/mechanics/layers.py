"""A section's steel as layers, and the section before it cracks, in N, mm and MPa.

A level is a height above mid-depth, about which moments are taken. A plane of strain is
(its compression at mid-depth, its curvature), and sagging compresses the top.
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

    def weakened(self, by: float) -> Self:
        strengths = self.yield_strength / by, self.tensile_strength / by
        return self._replace(yield_strength=strengths[0], tensile_strength=strengths[1])


def no_force(section: Section) -> float:
    """A force below this is rounding, whatever the other forces are."""
    return 1e-6 * section.concrete * section.width * section.thickness


def side_bars(section: Section) -> float:
    """The area on both side faces."""
    return 2 * section.sides.area if section.sides else 0.0


def bar_layers(section: Section, side_area: float = 0.0) -> list[Layer]:
    """`side_area` is spread between the two faces' bars, as two layers."""
    top = section.thickness / 2 - section.top.depth
    bottom = section.bottom.depth - section.thickness / 2
    places = (
        (top, section.top.area),
        ((3 * top + bottom) / 4, side_area / 2),
        ((top + 3 * bottom) / 4, side_area / 2),
        (bottom, section.bottom.area),
    )
    return [Layer(z, area, section.steel_modulus, section.steel) for z, area in places if area > 0]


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
        )
        for tendon, level in zip(section.tendons, _tendon_levels(section), strict=True)
    ]


def prestress(section: Section) -> tuple[float, float]:
    """The compression and the moment that the effective prestress puts on the concrete."""
    forces = np.array([tendon.area * tendon.effective_stress for tendon in section.tendons])
    return float(forces.sum()), float(forces @ _tendon_levels(section))


def stiffness(section: Section, modulus: float, layers: Iterable[Layer | TendonLayer]) -> Floats:
    """From a plane of strain to (compression, moment), uncracked."""
    axial = modulus * section.width * section.thickness
    matrix = np.diag([axial, axial * section.thickness**2 / 12])
    for layer in layers:
        matrix += layer.area * layer.modulus * np.outer([1, layer.level], [1, layer.level])
    return matrix


def _tendon_levels(section: Section) -> list[float]:
    return [SIGN[t.face] * (t.depth - section.thickness / 2) for t in section.tendons]
