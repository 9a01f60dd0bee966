"""Joins beam elements into straight runs from joint to joint."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np

from postproc.array_types import Flags, Floats, Ints
from postproc.structure.supports import places_of

_KINK = np.cos(np.radians(1.0))
_IN_A_FLOOR = 0.1  # the sine of a slope at most
# As a share of a run's length: half of what a member may stray from its line.
_OFF_LINE = 5e-4

_Arm = tuple[int, int]  # a beam, and which of its ends


@dataclass(frozen=True, eq=False)
class Run:
    beams: Ints  # in order, as rows of the corners given
    backwards: Flags  # for each: its end j comes first
    path: Floats  # (beams + 1, 3)

    @property
    def ends(self) -> Floats:
        return self.path[[0, -1]]

    @cached_property
    def length(self) -> float:
        return float(np.linalg.norm(self.path[-1] - self.path[0]))

    @cached_property
    def direction(self) -> Floats:
        return np.asarray((self.path[-1] - self.path[0]) / self.length)

    @property
    def distances(self) -> Floats:
        return np.asarray((self.path - self.path[0]) @ self.direction)

    def reversed(self) -> "Run":
        return Run(self.beams[::-1], ~self.backwards[::-1], self.path[::-1])

    def cut(self, points: list[int]) -> list["Run"]:
        """At these inner points of its path."""
        bounds = pairwise([0, *points, len(self.beams)])
        return [Run(self.beams[a:b], self.backwards[a:b], self.path[a : b + 1]) for a, b in bounds]

    def in_order(self, at_ends: np.ndarray) -> np.ndarray:
        """From (all beams, 2, ...) to (its beams, 2, ...), with the nearer end first."""
        order = np.where(self.backwards[:, None], [1, 0], [0, 1])
        return np.asarray(at_ends[self.beams[:, None], order])

    def holds(self, points: Floats) -> np.ndarray:
        """Which points lie on it."""
        offsets = points - self.path[0]
        along = np.clip(offsets @ self.direction, 0, self.length)
        aside = np.linalg.norm(offsets - along[..., None] * self.direction, axis=-1)
        return np.asarray(aside <= 2 * _OFF_LINE * self.length)


def straight_runs(corners: Floats, up: int | None = None) -> list[Run]:
    """From the two ends of each beam, as (beams, 2, 3). Beams with no length are left out.

    Given the axis that is `up`, a run goes on through a joint of only level beams, since none of
    those is known to carry another.
    """
    if not len(corners):
        return []
    arms: dict[int, list[_Arm]] = defaultdict(list)
    for beam, places in enumerate(places_of(corners.reshape(-1, 3)).reshape(-1, 2).tolist()):
        for end, place in enumerate(places if places[0] != places[1] else ()):
            arms[place].append((beam, end))
    onward: dict[_Arm, _Arm] = {}
    for own in arms.values():
        ways = np.array([corners[beam, 1 - end] - corners[beam, end] for beam, end in own])
        ways /= np.linalg.norm(ways, axis=1, keepdims=True)
        if len(own) == 2 or (up is not None and np.abs(ways[:, up]).max() < _IN_A_FLOOR):
            for a, b in combinations(range(len(own)), 2):
                if -ways[a] @ ways[b] >= _KINK and not {own[a], own[b]} & onward.keys():
                    onward |= {own[a]: own[b], own[b]: own[a]}
    runs: list[Run] = []
    taken: set[int] = set()
    # A smooth ring has no joint, and is begun anywhere.
    for first in sorted((arm for own in arms.values() for arm in own), key=onward.__contains__):
        chain: list[_Arm] = []
        arm: _Arm | None = first
        while arm and arm[0] not in taken:
            chain.append(arm)
            taken.add(arm[0])
            arm = onward.get((arm[0], 1 - arm[1]))
        if chain:
            beams, ends = np.array(chain).T
            path = np.vstack([corners[beams, ends], corners[beams[-1], 1 - ends[-1]]])
            runs += _straightened(Run(beams, ends == 1, path))
    return runs


def _straightened(run: Run) -> list[Run]:
    """A gentle curve is cut where it is farthest from its chord, until each part is straight."""
    chord, cut = run.path[-1] - run.path[0], len(run.beams) // 2
    if chord.any():
        aside = np.linalg.norm(np.cross(run.path - run.path[0], chord), axis=1) / (chord @ chord)
        if aside.max() <= _OFF_LINE:
            return [run]
        cut = int(aside.argmax())
    return [straight for part in run.cut([cut]) for straight in _straightened(part)]
