"""When things first happened in a record."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from postproc.array_types import Floats
from postproc.language import tr
from postproc.results.base import Stage

DAMAGE = {
    "cracking": tr("Cracking"),
    "bar_yield": tr("Bars yield"),
    "strain_0.2_percent": tr("Compression 0.2 %"),
    "strain_1_percent": tr("Compression 1 %"),
}


@dataclass(frozen=True)
class Instant:
    time: float
    step: int
    stage: str | None

    @classmethod
    def of(cls, step: int, times: Floats, stages: Sequence[Stage]) -> Self:
        stage = next((stage.name for stage in stages if step in stage.steps), None)
        return cls(float(times[step]), step, stage)


@dataclass(frozen=True)
class Exceedance:
    """The steps at which a utilization is above 1."""

    first: Instant
    steps: int
    duration: float

    @classmethod
    def of(cls, history: Floats, times: Floats, stages: Sequence[Stage]) -> Self:
        """A step counts for half the time to each neighbour that is checked, in its stage."""
        over = history > 1
        spans = np.where(np.isnan(history[:-1] + history[1:]), 0.0, np.diff(times).clip(0))
        spans[[s.steps.start - 1 for s in stages if 0 < s.steps.start <= len(spans)]] = 0.0
        duration = float(spans @ (over[:-1] / 2 + over[1:] / 2))
        first = Instant.of(int(over.argmax()), times, stages)
        return cls(first, int(over.sum()), float(f"{duration:.7g}"))
