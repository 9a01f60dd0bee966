"""A section's strength about both axes at once, in N and mm, with compression positive.

A pair of moments is one complex number: the main plane's, plus i times the lateral plane's.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from postproc.plugin import Floats, Section, Values
from postproc_checks.mechanics.laws import Concrete
from postproc_checks.mechanics.layers import Layer, TendonLayer
from postproc_checks.mechanics.ultimate import Ultimate, with_no_moment

Moments = NDArray[np.complex128]

_AXES = 96  # directions of the neutral axis
# Of the table: axial forces in tension and in all, and directions of the moment.
_IN_TENSION, _LEVELS, _WAYS = 60, 200, 384


class Surface:
    """A table of the ultimate moment, by the axial force and the moment's direction.

    Directions are evenly spaced on the section as if it were square, so a thin wall is as exact.
    """

    def __init__(
        self, section: Section, law: Concrete, layers: Sequence[Layer | TendonLayer]
    ) -> None:
        self._section, self._law, self._layers = section, law, layers
        self._turns = np.linspace(0, 2 * np.pi, _AXES, endpoint=False)
        branches = [self._branch(turn) for turn in self._turns]
        self.steel_tension = -float(branches[0].curve[0][0])
        ends = np.array([with_no_moment(*branch.curve[:2]) for branch in branches])
        # With uneven bars the tips need a moment to be reached. They are cut off.
        self.most_tension, self.most_compression = -ends[:, 0].max(), ends[:, 1].min()
        self._levels = np.interp(
            range(_LEVELS),
            [0, _IN_TENSION, _LEVELS - 1],
            [-self.most_tension, 0, self.most_compression],
        )
        found = np.array(
            [
                self._moments(turn, branch, np.append(self._levels, branch.balanced))
                for turn, branch in zip(self._turns, branches, strict=True)
            ]
        ).T
        self._contours = self._squared(found[:-1])
        self._radii = np.array([_radii(contour) for contour in self._contours])
        self._balanced = np.angle(self._squared(found[-1])), [one.balanced for one in branches]

    def moment(self, compression: Values, towards: Moments) -> Floats:
        """The size of M_u in the direction of `towards`; zero beyond the ends of the surface."""
        towards = np.where(towards == 0, 1, towards)
        squared = self._squared(towards)
        level = np.interp(compression, self._levels, np.arange(_LEVELS))
        way = np.angle(squared) % (2 * np.pi) * (_WAYS / 2 / np.pi)
        row, column = (
            np.minimum(np.nan_to_num(one).astype(int), most)
            for one, most in ((level, _LEVELS - 2), (way, _WAYS - 1))
        )
        below, above = (
            self._radii[k, column] * (column + 1 - way)
            + self._radii[k, column + 1] * (way - column)
            for k in (row, row + 1)
        )
        within = (compression >= self._levels[0]) & (compression <= self._levels[-1])
        return np.asarray(
            (below + (above - below) * (level - row)) * within * abs(towards) / abs(squared)
        )

    def balanced(self, towards: Moments) -> Floats:
        """The compression above which the farthest steel no longer yields."""
        ways = np.angle(self._squared(towards))
        return np.asarray(np.interp(ways, *self._balanced, period=2 * np.pi))

    def neutral_axis(self, compression: float, towards: complex) -> tuple[float, float]:
        """Its angle in degrees, by which the compressed side lies right of the top; its depth."""
        contour = self._contours[np.abs(self._levels - compression).argmin()]
        past = np.angle(contour / self._squared(np.array(towards)))
        low = self._turns[((past <= 0) & (np.roll(past, -1) > 0)).argmax()] - self._turns[2]
        high = low + self._turns[5]
        for _ in range(10):
            branch = self._branch(turn := (low + high) / 2)
            is_past = np.angle(self._moments(turn, branch, compression) / towards) > 0
            low, high = (low, turn) if is_past else (turn, high)
        angle = np.angle(self._normal(turn), deg=True)
        return float(angle), float(branch.at(compression).neutral_axis)

    def _normal(self, turn: float) -> complex:
        """To the neutral axis, as up + i across."""
        normal = complex(np.cos(turn) / self._section.thickness, np.sin(turn) / self._section.width)
        return normal / abs(normal)

    def _branch(self, turn: float) -> Ultimate:
        normal = self._normal(turn)
        return Ultimate(
            self._section, (normal.imag, normal.real), self._law, self._layers, coarse=True
        )

    def _moments(self, turn: float, branch: Ultimate, compression: Values) -> Any:
        moment, skew = branch.moments(compression)
        return (moment + 1j * skew) * self._normal(turn)

    def _squared(self, moments: Any) -> Moments:
        return np.asarray(
            moments.real / self._section.thickness + 1j * moments.imag / self._section.width
        )


def _radii(contour: Moments) -> Floats:
    """From the origin to a contour in each direction, once round. Zero unless it is inside."""
    closed = np.append(contour, contour[0])
    angles = np.unwrap(np.angle(closed))
    if angles[-1] - angles[0] < np.pi:
        return np.zeros(_WAYS + 1)
    ways = (np.linspace(0, 2 * np.pi, _WAYS + 1) - angles[0]) % (2 * np.pi) + angles[0]
    after = np.searchsorted(np.maximum.accumulate(angles), ways, "right").clip(1, len(contour))
    one, other = closed[after - 1] * np.exp(-1j * ways), closed[after] * np.exp(-1j * ways)
    share = np.clip(-one.imag / np.maximum(other.imag - one.imag, 1e-100), 0, 1)
    return np.asarray(np.maximum(one.real + share * (other.real - one.real), 0))
