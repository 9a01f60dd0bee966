"""The remedy for a panel's shear out of its plane, with the ratio that each element needs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from postproc.plugin import Block, Flags, Floats, Panel, Remedy, Section, Spool, tr
from postproc_checks.jsce.shear.remedy.design import AMPLE, Design
from postproc_checks.jsce.shear.remedy.kept import KeptSteps
from postproc_checks.jsce.shear.remedy.search import Search, Trial, to_three_digits
from postproc_checks.jsce.shear.settings import ShearSettings
from postproc_checks.jsce.shear.strips import StripShears

_LEVELS = 5  # of the map


class PanelRemedy:
    def __init__(
        self, panel: Panel, settings: ShearSettings, ways: Sequence[StripShears], spool: Spool
    ) -> None:
        self._panel, self._ways = panel, ways
        self._kept = KeptSteps(spool, settings, panel.sections)

    def watch(self, block: Block, utilization: Floats) -> None:
        self._kept.keep(utilization, lambda: [f for way in self._ways for f in way.forces(block)])

    def remedy(self, scale: float) -> Remedy | None:
        if not self._kept.is_whole:
            return None
        search = Search(self._kept, scale)
        design = Design.of(self._panel.sections, self._trial, search, True, True)
        measure, needed = design.measure(), self._map(design)
        where = tr(
            "Needed in {count:,} of its {total:,} elements, in both directions' sections.",
            count=int((needed > 0).sum()),
            total=len(needed),
        )
        texts = (measure.texts[0], *[where] * (design.ratio is not None), *measure.texts[1:])
        return Remedy((replace(measure, texts=texts),), needed)

    def _map(self, design: Design) -> Floats:
        def fails(ratio: float) -> Flags:
            return design.search.peaks(self._trial(design.with_ratio(ratio))) > 1

        failing = fails(0.0)
        needed, most = np.where(failing, np.inf, np.nan), design.ratio or AMPLE
        steps = np.linspace(design.present, most, _LEVELS + 1)[1:-1].tolist()
        levels = [*map(to_three_digits, steps), most] if design.ratio else [0.005, 0.01, 0.02, most]
        for level in levels:
            needed[np.isinf(needed) & ~fails(level)] = level
        return needed

    def _trial(self, sections: Sequence[Section]) -> Trial:
        rules = [way.rule_of(one) for way, one in zip(self._ways, sections, strict=True)]

        def usage(forces: Sequence[Floats]) -> list[Floats]:
            return [
                way.strips.cover.worst(way.usage((forces[k], forces[k + 1], forces[k + 2]), rule))
                for way, rule, k in zip(self._ways, rules, (0, 3), strict=True)
            ]

        return usage
