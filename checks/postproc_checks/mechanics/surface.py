"""A section's strength about both axes at once, in N and mm, with compression positive.

A pair of moments is one complex number: the main plane's, plus i times the lateral plane's.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from postproc.plugin import Floats, Section, Values, compiled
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
        self._balanced = np.interp(
            np.linspace(0, 2 * np.pi, _WAYS + 1),
            np.angle(self._squared(found[-1])),
            [branch.balanced for branch in branches],
            period=2 * np.pi,
        )

    def moment(self, compression: Values, towards: Moments) -> Floats:
        """The size of M_u in the direction of `towards`; zero beyond the ends of the surface."""
        return self.along(towards)[0](compression)

    def along(self, towards: Moments) -> tuple[Callable[[Values], Floats], Floats]:
        """In these directions: M_u by the compression, and the balanced compression."""
        size = self._section.thickness, self._section.width
        # numpy's is the faster by far.
        angles = np.arctan2(towards.imag * size[0], towards.real * size[1])
        found = _directions(towards.ravel(), np.ravel(angles), size, self._balanced)
        ways, scales, balanced = found.reshape(3, *towards.shape)

        def moment(compression: Values) -> Floats:
            forces, own = np.broadcast_arrays(np.asarray(compression, float), ways)
            radii = _look_up(self._radii, self._levels, forces.flatten(), own.flatten())
            return np.asarray(radii.reshape(forces.shape) * scales)

        return moment, balanced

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


@compiled
def _directions(
    towards: Moments, angles: Floats, size: tuple[float, float], table: Floats
) -> Floats:
    """For each: its place among the table's directions, its length over that when squared, and the
    table's value there. No moment at all is taken to lie in the main plane.
    """
    found = np.empty((3, len(towards)))
    for k in range(len(towards)):
        main, lateral, way = towards[k].real ** 2, towards[k].imag ** 2, angles[k] / (2 * np.pi)
        squared = main / size[0] ** 2 + lateral / size[1] ** 2
        way = _WAYS * (way + (way < 0)) if squared > 0 else 0.0
        column = min(int(way), _WAYS - 1)
        found[0, k] = way
        found[1, k] = np.sqrt((main + lateral) / squared) if squared > 0 else size[0]
        found[2, k] = table[column] + (table[column + 1] - table[column]) * (way - column)
    return found


@compiled
def _look_up(radii: Floats, levels: Floats, forces: Floats, ways: Floats) -> Floats:
    found = np.zeros(len(forces))
    in_tension, in_compression = -_IN_TENSION / levels[0], (_LEVELS - 1 - _IN_TENSION) / levels[-1]
    for k in range(len(forces)):
        level = _IN_TENSION + forces[k] * (in_tension if forces[k] < 0 else in_compression)
        if 0 <= level <= _LEVELS - 1:
            row, column = min(int(level), _LEVELS - 2), min(int(ways[k]), _WAYS - 1)
            up, on = level - row, ways[k] - column
            below = radii[row, column] * (1 - on) + radii[row, column + 1] * on
            above = radii[row + 1, column] * (1 - on) + radii[row + 1, column + 1] * on
            found[k] = below + (above - below) * up
    return found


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
