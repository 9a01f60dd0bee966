"""The forces along a panel's strips, with the twist added to the moment."""

import numpy as np

from postproc.plugin import Block, Doubt, Panel, tr
from postproc_checks.mechanics.stations import Stations, included_prestress

_WITH_TWIST = tr(
    "M is the strip's moment with the size of the twisting moment added (Wood and Armer). Shear in "
    "the plane is checked apart, on the same bars."
)


class StripForces:
    """As a member's, for all the strips that run one way, or for one of them."""

    def __init__(self, panel: Panel, way: int, number: int | None = None) -> None:
        self._panel, self._way, strips = panel, way, panel.strips[way]
        self.needs = panel.needs("axial", "moment", "twist")
        self._slices = slice(None) if number is None else strips.slices_of(number)
        self._edges = strips.edges if number is None else strips.edges_of(number)
        extents, spans = strips.extents[self._slices], strips.spans[strips.owners[self._slices]]
        # The two ends of each slice's clear part, and its middle.
        self._x = np.clip(extents, spans[:, :1], spans[:, 1:]) @ [[1, 0, 0.5], [0, 1, 0.5]]
        self._shares = (self._x - extents[:, :1]) / np.diff(extents)

    def stations(self, block: Block, watch: bool = False) -> Stations:
        panel, way, t = self._panel, self._way, self._shares
        tension, moment, twist = (
            (ends := panel.diagram(block, way, force)[:, self._slices])[..., :1] + t * np.diff(ends)
            for force in ("axial", "moment", "twist")
        )
        # The parabola that has the slice's mean.
        means = panel.means(block, way, "moment")[:, self._slices]
        bulge = means - panel.diagram(block, way, "moment")[:, self._slices].mean(axis=2)
        of_tendons = included_prestress(panel.sections[way])
        moment += 6 * bulge[..., None] * t * (1 - t) - of_tendons[1]
        both = np.maximum(moment + np.abs(twist), 0), np.minimum(moment - np.abs(twist), 0)
        compression = np.tile(-tension - of_tendons[0], 2)
        x = np.broadcast_to(np.tile(self._x, 2), compression.shape)
        return Stations(self._edges, slice(0, len(t)), x, compression, [np.dstack(both)], [])

    def notes(self) -> list[str]:
        return [_WITH_TWIST]

    def doubts(self) -> list[Doubt]:
        return []
