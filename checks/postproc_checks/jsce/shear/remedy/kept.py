"""The forces at the few steps that can decide a remedy, kept as the record goes by."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from postproc.plugin import Floats, InputError, Section, Spool
from postproc_checks.jsce.shear.settings import ShearSettings

# More shear bars can lower a deep beam's capacity through phi, but by less than this factor.
_MOST_LOSS = 1.25
_UPRIGHT_FOR_LEANING = 2**0.5
_VALUES_AT_ONCE = 2**20


class KeptSteps:
    def __init__(self, spool: Spool, settings: ShearSettings, sections: Sequence[Section]) -> None:
        scale = 1.0 if settings.high_cyclic_stress == "never" else max(settings.gamma_cyclic, 1.0)
        leaning = any(one.stirrups and one.stirrups.angle != 90 for one in sections)
        # A step below this passes whatever is added, and however the record goes on.
        self.floor = 1 / (scale * _MOST_LOSS * (_UPRIGHT_FOR_LEANING if leaning else 1.0))
        self._spool, self.count = spool, 0
        self.is_whole = True

    def keep(self, utilization: Floats, forces: Callable[[], Sequence[Floats]]) -> None:
        """`forces` are arrays by step, and are asked for only if a step is kept."""
        above = utilization > self.floor
        if not self.is_whole or not above.any():
            return
        steps = np.flatnonzero(above.any(axis=1))
        parts = [one[steps] for one in forces()]
        values = np.concatenate([one.reshape(len(steps), -1) for one in parts], axis=1)
        if not self.count:
            self._shapes = [one.shape[1:] for one in parts]
            self._track = self._spool.new_track(values.shape[1])
            self._at_once = max(_VALUES_AT_ONCE // values.shape[1], 1)
        try:
            self._track.append(range(self.count, self.count + len(steps)), values)
        except InputError:  # a full disk may cost the remedy, but not the verdict
            self.is_whole = False
        self.count += len(steps)

    def __iter__(self) -> Iterator[list[Floats]]:
        bounds = np.cumsum([np.prod(shape) for shape in self._shapes])[:-1]
        for first in range(0, self.count, self._at_once):
            values = self._track.read(range(first, min(first + self._at_once, self.count)))
            parts = zip(np.split(values, bounds, axis=1), self._shapes, strict=True)
            yield [np.ascontiguousarray(part).reshape(-1, *shape) for part, shape in parts]
