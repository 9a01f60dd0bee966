"""Averages over a record how strains, and what the displacements make of them, have changed."""

from collections.abc import Callable, Sequence

import numpy as np

from postproc.plugin import Floats

_FAR_BETTER = 9  # in the squares of two mismatches


class Changes:
    """Solvers often zero the displacements after the static loads, and keep the strains.

    So both count from the first step, and only a record that never changes is taken by its totals.
    `terms` turns the arrays that `observe` takes into what is averaged. Steps come first in all.
    """

    def __init__(self, terms: Callable[..., Floats]) -> None:
        self._terms = terms
        self._last: list[Floats] = []
        self._so_far: list[Floats] = []
        self._first = self._sums = np.zeros(0)
        self._count = 0

    @property
    def means(self) -> Floats | None:
        if not self._last:
            return None
        return self._sums / self._count if self._count else self._first

    def observe(
        self, strain: Floats, stretch: Floats, *others: Floats, as_they_are: Sequence[Floats]
    ) -> None:
        now = [strain, stretch, *others]
        if not self._last:
            self._first = np.nan_to_num(self._terms(*(x[:1] for x in (*now, *as_they_are)))[0])
            self._last, self._sums = [x[:1] for x in now], np.zeros_like(self._first)
            self._so_far = [np.zeros_like(x[0]) for x in now]
        steps = [np.diff(x, axis=0, prepend=last) for x, last in zip(now, self._last, strict=True)]
        self._last = [x[-1:].copy() for x in now]
        anew = _FAR_BETTER * _squared(steps[0] - stretch) < _squared(steps[0] - steps[1])
        steps[1][anew] = stretch[anew]
        # Where either is missing, neither has changed.
        lost = np.isnan(steps[0] + steps[1])
        for step in steps:
            step[lost if step.shape == lost.shape else np.isnan(step)] = 0
        changes = [x.cumsum(axis=0) + before for x, before in zip(steps, self._so_far, strict=True)]
        self._so_far = [x[-1].copy() for x in changes]
        changed = _squared(changes[0]) + _squared(changes[1]) > 0
        self._count += int(changed.sum())
        self._sums += np.nansum(self._terms(*changes, *as_they_are)[changed], axis=0)


def _squared(values: Floats) -> Floats:
    return np.asarray(np.nansum(np.square(values.reshape(len(values), -1)), axis=1))
