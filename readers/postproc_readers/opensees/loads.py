"""Loads inside a beam that are not uniform, as a running OpenSeesPy lists them."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from postproc.plugin import Floats
from postproc_readers.opensees.beams import INSIDE, flexible_length
from postproc_readers.opensees.columns import Column
from postproc_readers.opensees.model import Model
from postproc_readers.opensees_shared.spans import Load, departures, stations_for

# By class tag: how many numbers it lists. The first two are uniform.
_SIZES = {3: 2, 5: 3, 4: 3, 6: 4, 12: 6, 121: 8}
_Listing = tuple[list[int], list[int], list[float]]


def load_factors(ops: Any) -> dict[int, float]:
    return {pattern: ops.getLoadFactor(pattern) for pattern in _patterns(ops)}


class InnerLoads:
    """Their stations are fixed at the first step; their sizes are followed at every step."""

    def __init__(self, ops: Any, model: Model, beams: set[int]) -> None:
        self._ops, self._model, self._beams = ops, model, beams
        self.unplaced: set[int] = set()  # beams with a load that their stations cannot show
        if not hasattr(ops, "getPatterns"):  # an older OpenSeesPy lists no pattern's loads
            self.unplaced = beams.intersection(ops.getEleLoadTags())
        self._seen: dict[int, tuple[_Listing, Floats]] = {}
        loads = defaultdict(list)
        for pattern in _patterns(self._ops):
            for tag, load in self._loads(self._listing(pattern)):
                loads[tag].append(load)
        self._stations = {tag: stations_for(own) for tag, own in loads.items()}
        self._first: dict[int, int] = {}
        self.columns: list[Column] = []
        for tag, (places, _) in self._stations.items():
            self._first[tag] = len(self.columns)
            for point, place in enumerate(places.tolist(), start=1):
                self.columns += [Column("inside", tag, name, point, place) for name in INSIDE]

    def values(self) -> Floats:
        total = np.zeros(len(self.columns))
        for pattern in _patterns(self._ops):
            listing = self._listing(pattern)
            if pattern not in self._seen or self._seen[pattern][0] != listing:
                self._seen[pattern] = listing, self._effects(listing)
            if listing[0]:
                total += self._ops.getLoadFactor(pattern) * self._seen[pattern][1]
        return total

    def _effects(self, listing: _Listing) -> Floats:
        effects = np.zeros(len(self.columns))
        for tag, load in self._loads(listing):
            places, beyond = self._stations.get(tag, (np.zeros(0), np.zeros(0, bool)))
            if not load.fits(places, beyond):
                self.unplaced.add(tag)
            if len(places):
                shear, moment = departures(load, places, beyond, self._length(tag))
                own = np.column_stack([-shear[:, 0], shear[:, 1:], moment[:, 1:]]).ravel()
                effects[self._first[tag] : self._first[tag] + len(own)] += own
        return effects

    def _listing(self, pattern: int) -> _Listing:
        ops = self._ops
        if not (tags := ops.getEleLoadTags(pattern)):
            return [], [], []
        return tags, ops.getEleLoadClassTags(pattern), ops.getEleLoadData(pattern)

    def _length(self, tag: int) -> float:
        return flexible_length(self._model, self._model.elements[tag])

    def _loads(self, listing: _Listing) -> Iterator[tuple[int, Load]]:
        tags, kinds, data = listing
        # Other classes, such as heat, list numbers too. One of them takes what is left.
        others = [kind for kind in kinds if kind not in _SIZES]
        each, odd = divmod(len(data) - sum(_SIZES.get(k, 0) for k in kinds), len(others) or 1)
        in_step = not odd and each >= 0 and (not each or len(set(others)) == 1)
        starts = np.cumsum([0, *(_SIZES.get(kind, each) for kind in kinds)]).tolist()
        for tag, kind, start in zip(tags, kinds, starts, strict=False):
            if tag in self._beams and kind in _SIZES and kind not in (3, 5):
                if in_step:
                    yield tag, _load(kind, data[start : start + _SIZES[kind]], self._length(tag))
                else:
                    self.unplaced.add(tag)


def _patterns(ops: Any) -> list[int]:
    return list(ops.getPatterns()) if hasattr(ops, "getPatterns") else []


def _load(kind: int, v: list[float], length: float) -> Load:
    if kind in (4, 6):
        force = np.array([v[-2], v[0], v[1] if kind == 6 else 0.0])
        return Load(v[-1], v[-1], force * (0 <= v[-1] <= 1), force * (0 <= v[-1] <= 1))
    if kind == 12:
        (begins, ends), near, far = v[4:], [v[2], v[0], 0.0], [v[3], v[1], 0.0]
    else:
        (begins, ends), near, far = v[3:5], [v[2], v[0], v[1]], [v[7], v[5], v[6]]
    loaded = (ends - begins) * length
    return Load(begins, ends, np.array(near) * loaded, np.array(far) * loaded)
