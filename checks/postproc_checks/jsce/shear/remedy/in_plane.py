"""The remedy for a panel's shear in its plane: the bars along the cuts, which are its stirrups."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from postproc.plugin import Block, Floats, Measure, Panel, Remedy, Spool, tr
from postproc_checks.jsce.panel_terms import WAYS
from postproc_checks.jsce.shear.remedy.bars import in_each_face
from postproc_checks.jsce.shear.remedy.design import AMPLE
from postproc_checks.jsce.shear.remedy.kept import KeptSteps
from postproc_checks.jsce.shear.remedy.search import Search, Trial, to_three_digits
from postproc_checks.jsce.shear.settings import ShearSettings
from postproc_checks.jsce.shear.wall_capacity import WallCapacity


class InPlaneRemedy:
    def __init__(
        self, panel: Panel, settings: ShearSettings, walls: Sequence[WallCapacity], spool: Spool
    ) -> None:
        self._panel, self._walls, self._factor = panel, walls, settings.on_response
        self._kept = KeptSteps(spool, settings, ())

    def watch(self, block: Block, utilization: Floats) -> None:
        forces = partial(self._panel.cut_forces, block)
        self._kept.keep(utilization, lambda: [*forces(0), *forces(1)])

    def remedy(self, scale: float) -> Remedy | None:
        if not self._kept.is_whole:
            return None
        search = Search(self._kept, scale)
        measures = tuple(one for way in (0, 1) for one in self._measure(way, search))
        crushed = [one for one in measures if one.terms["stirrup_ratio"] is None]
        if crushed:  # one thickness serves both directions
            measures = (replace(max(crushed, key=lambda one: one.need), zone="thickness"),)
        return Remedy(measures) if measures else None

    def _measure(self, way: int, search: Search) -> Iterator[Measure]:
        thickness, along = self._panel.thickness, WAYS[1 - way]
        present = float(self._walls[way].along) / thickness
        ratio = search.least(partial(self._trial, way), present, AMPLE, to_three_digits)
        terms = {"stirrup_ratio": ratio, "present_ratio": present, "direction": along}
        if ratio is None:
            crushing = search.peak(self._trial(way, AMPLE))
            size = 10.0 * math.ceil(thickness * crushing / 10)
            text = tr(
                "The web crushes (6.4-1), so bars cannot help. A thickness of {size:g} mm in place "
                "of {present:g} mm would, with enough bars.",
                size=size,
                present=thickness,
            )
            yield Measure(along, crushing, (text,), terms | {"thickness_mm": size})
        elif ratio > present:
            bars = in_each_face(self._panel.sections[1 - way], ratio * thickness / 2)
            text = tr(
                "Bars of {ratio:.3g} % in place of {present:.3g} %, both faces together, in "
                "`{key}`{bars}.",
                ratio=100 * ratio,
                present=100 * present,
                key=("cross_section", "section")[way],
                bars=tr(": {bars} in each face", bars=bars) if bars else "",
            )
            yield Measure(along, ratio, (text,), terms | {"bars": bars})

    def _trial(self, way: int, ratio: float) -> Trial:
        wall = replace(self._walls[way], along=ratio * self._panel.thickness)
        return lambda forces: [
            self._factor * np.abs(forces[2 * way + 1]) / wall.under(forces[2 * way])
        ]
