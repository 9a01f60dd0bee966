"""Tells an elastic analysis by its one stiffness, at low moments and at high ones alike."""

import numpy as np

from postproc.plugin import Floats, compiled
from postproc_checks.evidence.bounds import ELASTIC_EXCESS, MOMENT, moment_within

_SAME = 1.01
_TELLING, _VARIED = 0.2, 0.7  # of the largest moment


class Linearity:
    """Looks at the clear length, at the steps where a moment is near the section's strength."""

    def __init__(self, span: tuple[float, float]) -> None:
        self._span = span
        # The least and the most, of curvature over moment and of the moment's size.
        self._ranges = np.array([[np.inf, -np.inf]] * 2)

    def observe(
        self, summary: Floats, forces: tuple[Floats, Floats, Floats], faces: tuple[Floats, ...]
    ) -> None:
        """A `force_summary`; the edges, shear and moment; and the edges, top and bottom."""
        _widen(summary, *forces, faces[0], faces[1], faces[2], self._span, self._ranges)

    @property
    def is_elastic(self) -> bool:
        (stiffest, softest), (least, most) = self._ranges
        return bool(softest < _SAME * stiffest and least < _VARIED * most)


@compiled
def _widen(
    summary: Floats,
    edges: Floats,
    shear: Floats,
    moment: Floats,
    strain_edges: Floats,
    top: Floats,
    bottom: Floats,
    span: tuple[float, float],
    ranges: Floats,
) -> None:
    for step in range(len(summary)):
        if summary[step, ELASTIC_EXCESS] == 0 or ranges[0, 1] > _SAME * ranges[0, 0]:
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
                size = abs(moment_within(shear[step], moment[step], k, length, t))
                bent = abs(bottom[step, segment, end] - top[step, segment, end])
                if size > _TELLING * summary[step, MOMENT] and bent >= 0:
                    for row, value in enumerate((bent / size, size)):
                        ranges[row, 0] = min(ranges[row, 0], value)
                        ranges[row, 1] = max(ranges[row, 1], value)
