"""A section at failure, by plane sections, in N, mm and MPa."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from postproc.plugin import Floats, Section, Values
from postproc_checks.mechanics.laws import Concrete, hardening_steel_stress, steel_stress
from postproc_checks.mechanics.layers import SIGN, Face, Layer, TendonLayer

_POINTS = 4000
_GAUSS = 0.5 + np.array([-1, 1]) / np.sqrt(12)
_EDGE = 1e-9  # keeps the neutral axis off zero and infinity


class Failure(NamedTuple):
    """Depths are from the compressed face. The steel's values are by layer, tension positive."""

    neutral_axis: Floats
    curvature: Floats
    concrete_force: Floats
    concrete_depth: Floats
    strains: Floats
    stresses: Floats
    compression: Floats
    moment: Floats  # about mid-depth


class Ultimate:
    """One branch of the N-M curve: the concrete crushes, or a tendon breaks first."""

    def __init__(
        self, section: Section, tension_face: Face, law: Concrete, layers: list[Layer | TendonLayer]
    ) -> None:
        self.section, self.tension_face = section, tension_face
        self.law, self.layers = law, layers
        levels = np.array([layer.level for layer in self.layers])
        self.depths = section.thickness / 2 - SIGN[tension_face] * levels
        self._areas = np.array([layer.area for layer in self.layers])
        self._crushing = float(law.crushing_strain)
        # The neutral axis lies at h tan(angle), and outside the concrete if a tendon breaks.
        self._angles = (-np.pi / 2 if section.tendons else 0.0) + _EDGE, np.pi / 2 - _EDGE

    @cached_property
    def curve(self) -> tuple[Floats, Floats, Floats]:
        """Compression, which rises from the greatest tension; moment; and angle."""
        angles = np.linspace(*self._angles, _POINTS)
        failure = self._failure(angles)
        return np.maximum.accumulate(failure.compression), failure.moment, angles

    def moment(self, compression: Values) -> Floats:
        """M_u at an axial force; NaN beyond the ends of the curve."""
        forces, moments, _ = self.curve
        return np.asarray(np.interp(compression, forces, moments, left=np.nan, right=np.nan))

    def at(self, compression: Values) -> Failure:
        """The state of failure at an axial force; NaN beyond the ends of the curve."""
        forces, _, angles = self.curve
        return self._failure(np.interp(compression, forces, angles, left=np.nan, right=np.nan))

    @cached_property
    def balanced(self) -> float:
        """The compression above which the steel nearest the tension face no longer yields."""
        if not self.layers:
            return 0.0
        layer, depth = self.layers[self.depths.argmax()], self.depths.max()
        stretch = layer.yield_strength / layer.modulus
        stretch -= layer.prestrain if isinstance(layer, TendonLayer) else 0.0
        neutral_axis = depth * self._crushing / (self._crushing + max(stretch, 0.0))
        return float(self._failure(np.arctan(neutral_axis / self.section.thickness)).compression)

    def _failure(self, angle: Values) -> Failure:
        thickness = self.section.thickness
        x = np.asarray(thickness * np.tan(angle))
        flatness = np.maximum(x, 0) / self._crushing
        for layer, depth in zip(self.layers, self.depths, strict=True):
            if isinstance(layer, TendonLayer):
                flatness = np.maximum(flatness, (depth - x) / (layer.elongation - layer.prestrain))
        curvature = 1 / flatness
        force, first_moment = self._concrete(x, curvature)
        strains, stresses = self._steel(curvature[..., None] * (self.depths - x[..., None]))
        tensions = stresses * self._areas
        return Failure(
            x,
            curvature,
            force,
            first_moment / np.maximum(force, 1e-100),
            strains,
            stresses,
            force - tensions.sum(axis=-1),
            force * thickness / 2 - first_moment + tensions @ (self.depths - thickness / 2),
        )

    def _concrete(self, x: Floats, curvature: Floats) -> tuple[Floats, Floats]:
        """Its force, and that force's moment about the compressed face."""
        section = self.section
        flat_to = np.clip(x - self.law.peak_strain / curvature, 0, section.thickness)
        force, first_moment = np.zeros_like(x), np.zeros_like(x)
        # Two Gauss points are exact on the plateau, and on the parabola.
        for begin, end in ((0.0, flat_to), (flat_to, np.clip(x, 0, section.thickness))):
            for share in _GAUSS:
                depth = begin + share * (end - begin)
                strain = np.minimum(curvature * (x - depth), self._crushing)
                part = self.law.stress(strain) * section.width * (end - begin) / 2
                force, first_moment = force + part, first_moment + part * depth
        return force, first_moment

    def _steel(self, stretches: Floats) -> tuple[Floats, Floats]:
        strains, stresses = stretches.copy(), np.empty_like(stretches)
        for k, layer in enumerate(self.layers):
            f_y = layer.yield_strength
            if isinstance(layer, TendonLayer):
                strains[..., k] = np.minimum(strains[..., k] + layer.prestrain, layer.elongation)
                stresses[..., k] = hardening_steel_stress(
                    strains[..., k], f_y, layer.tensile_strength, layer.elongation, layer.modulus
                )
            else:
                stresses[..., k] = steel_stress(strains[..., k], f_y, layer.modulus)
        return strains, stresses
