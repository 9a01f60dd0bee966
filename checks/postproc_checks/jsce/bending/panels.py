"""A panel's bending: each strip's N and M, with the twist added, against its N-M curve."""

from dataclasses import replace

import numpy as np

from postproc.plugin import Block, Floats, Outcome, Panel, PanelStrip, Task, Working
from postproc_checks.common.thinned_path import ThinnedPath
from postproc_checks.jsce.bending.members import MemberBending, assess
from postproc_checks.jsce.bending.planes import ByPlanes
from postproc_checks.jsce.bending.settings import BendingSettings
from postproc_checks.jsce.bending.working import CLAUSE, TITLE
from postproc_checks.jsce.panel_terms import DIRECTION, DIRECTIONS, strip_lines, strip_terms
from postproc_checks.mechanics.stations import Stations
from postproc_checks.mechanics.strip_forces import StripForces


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
