"""A section at failure, by plane sections, in N, mm and MPa."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from postproc.plugin import Floats, Section, Values, compiled
from postproc_checks.mechanics.laws import Concrete, hardening_steel_stress, steel_stress
from postproc_checks.mechanics.layers import Layer, TendonLayer

_POINTS, _FEW_POINTS = 4000, 240
_GAUSS = (0.5 - 0.15**0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15**0.5, 5 / 18)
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
    moment: Floats  # about the centroid, and the neutral axis's direction
    skew_moment: Floats  # at right angles: it compresses the right, with that face as the top


class Ultimate:
    """One branch of the N-M curve: the concrete crushes, or a tendon breaks first.

    Args:
        towards: The unit vector (across, up) from the neutral axis to the compressed face.
        coarse: The curve has few points, closer where the neutral axis is shallow.
    """

    def __init__(
        self,
        section: Section,
        towards: tuple[float, float],
        law: Concrete,
        layers: Sequence[Layer | TendonLayer],
        coarse: bool = False,
    ) -> None:
        self.section, self.law, self.layers, self._coarse = section, law, layers, coarse
        # To (right, down), with the compressed face as the top.
        turn = np.array([[towards[1], -towards[0]], [-towards[0], -towards[1]]])
        edges = (section.outline.edges - section.outline.centroid) @ turn
        self.to_centroid, self._thickness = -edges[..., 1].min(), np.ptp(edges[..., 1])
        self._edges = edges[edges[:, 0, 1] != edges[:, 1, 1]] + [0, self.to_centroid]
        places = np.reshape([(layer.across, layer.level) for layer in layers], (-1, 2)) @ turn
        self._rights, self.depths = places[:, 0], places[:, 1] + self.to_centroid
        self._areas, self._moduli, self._strengths = (
            np.reshape([layer[1:4] for layer in layers], (-1, 3)).astype(float).T
        )
        self._tendons = {k: one for k, one in enumerate(layers) if isinstance(one, TendonLayer)}
        self._crushing = float(law.crushing_strain)
        # The neutral axis lies at h tan(angle), and outside the concrete if a tendon breaks.
        self._angles = (-np.pi / 2 if section.tendons else 0.0) + _EDGE, np.pi / 2 - _EDGE

    @property
    def curve(self) -> tuple[Floats, Floats, Floats]:
        """Compression, which rises from the greatest tension; moment; and angle."""
        return self._curve[:3]

    @cached_property
    def _curve(self) -> tuple[Floats, Floats, Floats, Floats]:
        angles = np.linspace(*self._angles, _FEW_POINTS if self._coarse else _POINTS)
        if self._coarse:
            angles *= np.maximum(np.abs(angles) / (np.pi / 2), 0.01)
        found = self._failure(angles)
        return np.maximum.accumulate(found.compression), found.moment, angles, found.skew_moment

    def moments(self, compression: Values) -> tuple[Floats, Floats]:
        """M_u and the skew moment; beyond the ends of the curve, those at the ends."""
        forces, moments, _, skews = self._curve
        return np.asarray(np.interp(compression, forces, moments)), np.asarray(
            np.interp(compression, forces, skews)
        )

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
        return float(self._failure(np.arctan(neutral_axis / self._thickness)).compression)

    def _failure(self, angle: Values) -> Failure:
        x = np.asarray(self._thickness * np.tan(angle))
        flatness = np.maximum(x, 0) / self._crushing
        for k, tendon in self._tendons.items():
            stretch = tendon.elongation - tendon.prestrain
            flatness = np.maximum(flatness, (self.depths[k] - x) / stretch)
        curvature = 1 / flatness
        sums = _concrete(self._edges, x.ravel(), np.ravel(self.law.peak_strain * flatness))
        force, first_moment, skew = self.law.peak_stress * sums.reshape(3, *x.shape)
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
            force * self.to_centroid - first_moment + tensions @ (self.depths - self.to_centroid),
            skew - tensions @ self._rights,
        )

    def _steel(self, strains: Floats) -> tuple[Floats, Floats]:
        stresses = steel_stress(strains, self._strengths, self._moduli)
        for k, one in self._tendons.items():
            strains[..., k] = np.minimum(strains[..., k] + one.prestrain, one.elongation)
            stresses[..., k] = hardening_steel_stress(
                strains[..., k],
                one.yield_strength,
                one.tensile_strength,
                one.elongation,
                one.modulus,
            )
        return strains, stresses


@compiled
def _concrete(edges: Floats, neutral_axes: Floats, parabolas: Floats) -> Floats:
    """The integrals of stress over its peak, and of that times the depth and the way to the right.

    By Green's theorem they run round the outline, where three Gauss points are exact on the plateau
    and on the parabola. `parabolas` are the depths that the latter takes up.
    """
    sums = np.zeros((3, len(neutral_axes)))
    for k in range(len(neutral_axes)):
        x, parabola = neutral_axes[k], parabolas[k]
        force = first_moment = skew = 0.0 * (x + parabola)
        for edge in range(len(edges)):
            right, begin, end = edges[edge, 0, 0], edges[edge, 0, 1], edges[edge, 1, 1]
            slope = (edges[edge, 1, 0] - right) / (end - begin)
            for low, high in ((-np.inf, x - parabola), (x - parabola, x)):
                near, far = min(max(begin, low), high), min(max(end, low), high)
                if near == far:
                    continue
                for place, weight in _GAUSS:
                    depth = near + place * (far - near)
                    share, side = min((x - depth) / parabola, 1.0), right + slope * (depth - begin)
                    part = share * (2 - share) * side * weight * (near - far)
                    force, first_moment = force + part, first_moment + part * depth
                    skew += part * side / 2
        sums[0, k], sums[1, k], sums[2, k] = force, first_moment, skew
    return sums


def with_no_moment(compression: Floats, moment: Floats) -> tuple[float, float]:
    """The least and the greatest compression at which a branch's moment is not negative."""
    peak = int(moment.argmax())
    rising = np.maximum.accumulate(moment[: peak + 1])
    falling = np.minimum.accumulate(moment[peak:])
    least = np.interp(0, rising, compression[: peak + 1])
    return min(float(least), 0.0), float(np.interp(0, -falling, compression[peak:]))
