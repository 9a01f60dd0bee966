"""Tells an elastic analysis by its one stiffness, at low moments and at high ones alike."""

from collections.abc import Sequence

import numpy as np

from postproc.plugin import Floats, lanes
from postproc_checks.evidence.summaries import ELASTIC_EXCESS, MOMENT, Faces, Forces, moment_within
from postproc_checks.mechanics.moment_curve import ends_at

_SAME = 1.01
_TELLING, _VARIED = 0.2, 0.7  # of the largest moment


class Linearity:
    """Looks at the clear length, at the steps where a moment is near the section's strength."""

    def __init__(self, span: tuple[float, float]) -> None:
        self._span = span
        # The least and the most, of curvature over moment and of the moment's size.
        self._ranges = lanes.Tally(np.array([[np.inf, -np.inf]] * 2))

    def observe(
        self, summary: Floats, forces: Forces, faces: Faces, others: Sequence["Linearity"]
    ) -> None:
        """With a `force_summary`."""
        ranges = lanes.pooled([one._ranges for one in (self, *others)])
        _widen(summary, forces, faces, self._span, ranges)

    @property
    def is_elastic(self) -> bool:
        (stiffest, softest), (least, most) = self._ranges.values
        return bool(softest < _SAME * stiffest and least < _VARIED * most)


@lanes.in_place
def _widen(
    summary: Floats, forces: Forces, faces: Faces, span: tuple[float, float], of_each: Floats
) -> None:
    (edges, _, shear, moment), (strain_edges, top, bottom) = forces, faces
    for step in range(summary.shape[1]):
        if summary[ELASTIC_EXCESS, step] == 0:
            continue
        ranges = of_each[step // (summary.shape[1] // len(of_each))]
        if ranges[0, 1] > _SAME * ranges[0, 0]:
            continue
        k = 0
        for segment in range(len(strain_edges) - 1):
            middle = (strain_edges[segment] + strain_edges[segment + 1]) / 2
            while k < len(edges) - 2 and edges[k + 1] <= middle:
                k += 1
            if strain_edges[segment + 1] <= span[0] or strain_edges[segment] >= span[1]:
                continue
            length = edges[k + 1] - edges[k]
            for end in range(2):
                t = (strain_edges[segment + end] - edges[k]) / length
                v, m = ends_at(shear, k, step), ends_at(moment, k, step)
                size = abs(moment_within(v, m, length, t))
                bent = abs(bottom[end, segment, step] - top[end, segment, step])
                if size > _TELLING * summary[MOMENT, step] and bent >= 0:
                    for row, value in enumerate((bent / size, size)):
                        ranges[row, 0] = min(ranges[row, 0], value)
                        ranges[row, 1] = max(ranges[row, 1], value)
