"""Beams that give their forces at one point: the shear's sign, that point, and so the ends."""

from collections.abc import Callable
from itertools import product

import numpy as np

from postproc.plugin import Floats, Ints, tr
from postproc_readers.settling.lines import Lines
from postproc_readers.settling.results import NEGLIGIBLE, SettlingResults

FORCES = (
    "axial_force",
    "shear_force",
    "lateral_shear_force",
    "bending_moment",
    "lateral_bending_moment",
    "torsion",
)
_SHEARS, _MOMENTS = slice(1, 3), slice(3, 5)
_MISFIT = 0.25  # in squares: of the shear's own share, or of the rival's misfit
_SIGN = tr(
    "Each gives its forces at one point, and no beams that follow each other show the sign of the "
    "shear. So the moments at their two ends may be exchanged. Divide each member into several "
    "elements."
)
_PLACE = tr(
    "Their moments are taken to be at mid-span, as in Hughes-Liu beams. Resultant beams give them "
    "at end 1, and the data do not tell which these are."
)


class OnePointBeams:
    """`read` gives a step's FORCES for all the lines, as (beams, 6)."""

    def __init__(
        self, results: SettlingResults, lines: Lines, read: Callable[[int], Floats]
    ) -> None:
        self._results, self._lines = results, lines
        self._signs, self._places = np.ones(2), np.full(len(lines.cells), 0.5)
        joints = lines.joints
        towards = 2 * joints.ends - 1
        # For each sign of the shear and each place of the moment: by plane and joint, its jump.
        self._jumps = {key: np.zeros((len(towards), 2)) for key in product((1, -1), (0.5, 0.0))}
        self._shares, peaks = np.zeros((len(towards), 2)), np.zeros((len(lines.cells), 2))
        for step in results.sampled_steps:
            forces = read(step).astype(np.float64)
            rises = forces[:, _SHEARS] * lines.lengths[:, None]
            peaks = np.fmax(peaks, np.abs(rises))
            self._shares += np.nan_to_num((rises[joints.beams] ** 2).mean(axis=1))
            for (sign, place), jumps in self._jumps.items():
                levers = sign * (joints.ends - place)[..., None]
                there = forces[joints.beams, _MOMENTS] + levers * rises[joints.beams]
                jumps += np.nan_to_num(there[:, 0] - joints.turns * there[:, 1]) ** 2
        self._loaded = peaks > NEGLIGIBLE * peaks.max(initial=0)
        for plane in (0, 1):
            if sign := self._sign(plane):
                self._signs[plane] = sign
            else:
                results.doubt(lines.cells[self._loaded[:, plane]], _SIGN)

    def settle_place(self, beams: Ints) -> None:
        """Of some that are alike, and may give their moments at end i."""
        joints = self._lines.joints
        own = np.isin(joints.beams, beams).all(axis=1) & joints.alone
        middle, end = (
            sum(self._jumps[sign, place][own, plane].sum() for plane, sign in self._planes)
            for place in (0.5, 0.0)
        )
        telling = max(middle, end) > NEGLIGIBLE**2 * self._shares[own].sum()
        if telling and end < _MISFIT * middle:
            self._places[beams] = 0.0
        elif not (telling and middle < _MISFIT * end):
            self._results.doubt(self._lines.cells[beams[self._loaded[beams].any(axis=1)]], _PLACE)

    def at_ends(self, name: str, forces: Floats, beams: Ints) -> Floats:
        """One of the FORCES as (beams, 2), from all six of these beams."""
        index = FORCES.index(name)
        shears = forces[:, _SHEARS] * self._signs
        values = shears[:, index - 1] if "shear" in name else forces[:, index]
        if "moment" not in name:
            return np.repeat(values[:, None], 2, axis=1)
        rise = shears[:, index - _MOMENTS.start] * self._lines.lengths[beams]
        return np.asarray(values[:, None] + rise[:, None] * ([0, 1] - self._places[beams, None]))

    @property
    def _planes(self) -> list[tuple[int, int]]:
        return list(enumerate(map(int, self._signs)))

    def _sign(self, plane: int) -> int:
        """That with which the moment runs on from beam to beam; zero if neither does."""
        alone = self._lines.joints.alone
        for own in (alone, ~alone):
            for sign in (1, -1):
                misfit = min(self._jumps[sign, place][own, plane].sum() for place in (0.5, 0.0))
                if misfit < _MISFIT * self._shares[own, plane].sum():
                    return sign
        return 0
