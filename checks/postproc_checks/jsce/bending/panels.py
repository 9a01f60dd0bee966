"""A panel's bending: each strip's N and M, with the twist added, against its N-M curve."""

from dataclasses import replace

import numpy as np

from postproc.plugin import Block, Doubt, Floats, Outcome, Panel, PanelStrip, Task, Working, tr
from postproc_checks.common.thinned_path import ThinnedPath
from postproc_checks.jsce.bending.members import MemberBending, assess
from postproc_checks.jsce.bending.planes import ByPlanes
from postproc_checks.jsce.bending.settings import BendingSettings
from postproc_checks.jsce.bending.working import CLAUSE, TITLE
from postproc_checks.jsce.panel_terms import DIRECTION, DIRECTIONS, strip_lines, strip_terms
from postproc_checks.mechanics.stations import Stations, included_prestress

_WITH_TWIST = tr(
    "M is the strip's moment with the size of the twisting moment added (Wood and Armer). Shear in "
    "the plane is checked apart, on the same bars."
)


class PanelBending(Task):
    def __init__(self, panel: Panel, settings: BendingSettings) -> None:
        self._panel, self._settings = panel, settings
        self._forces = [StripForces(panel, way) for way in (0, 1)]
        self._rules = [ByPlanes(PanelStrip.of(panel, way, 0), settings) for way in (0, 1)]
        self._paths = [ThinnedPath(3), ThinnedPath(3)]  # of each way's worst section at each step
        needs = self._forces[0].needs
        super().__init__(
            "bending", panel.name, "kN·m", CLAUSE, panel.cells, needs, title=TITLE, mode="bending"
        )

    def evaluate(self, block: Block) -> Floats:
        by_cell = []
        for way, path in enumerate(self._paths):
            stations, usage = self._usage(block, way)
            worst = np.fmax(usage, -1).reshape(len(usage), -1).argmax(axis=1)
            at = np.arange(len(usage)), *np.divmod(worst, usage.shape[2])
            path.extend(
                np.column_stack([stations.compression[at], stations.moments[0][at], usage[at]])
            )
            by_cell.append(self._panel.strips[way].cover.worst(usage.max(axis=2)))
        return np.asarray(np.fmax(*by_cell))

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        usages = [np.fmax(self._usage(worst, way)[1][0].max(axis=1), -1) for way in (0, 1)]
        way = int(usages[1].max() > usages[0].max())
        number = self._panel.strips[way].strip_of(int(usages[way].argmax()))
        strip = PanelStrip.of(self._panel, way, number)
        alone = MemberBending(strip, self._settings, StripForces(self._panel, way, number))
        alone.evaluate(worst)
        outcome, terms, working = (
            alone.conclude(worst, record_is_sound),
            strip_terms(strip),
            Working(),
        )
        working.given(DIRECTION, "", DIRECTIONS[terms["direction"]])
        self.unit, details = alone.unit, {**terms, **outcome.details}
        forces = np.array([-1e3 * details["N_kN"], 1e6 * details["M_kNm"]])
        return replace(
            outcome,
            details=details,
            working=[*working, *strip_lines(terms), *outcome.working],
            figures=self._rules[way].figures(self._paths[way].points(), False, forces),
        )

    def _usage(self, block: Block, way: int) -> tuple[Stations, Floats]:
        stations = self._forces[way].stations(block)
        return stations, assess(self._rules[way], stations)[2]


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
