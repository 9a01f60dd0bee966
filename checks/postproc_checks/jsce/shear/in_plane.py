"""A panel's shear in its plane, on every cut right across it and on each pier."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from postproc.plugin import (
    UTILIZATION,
    Block,
    Figure,
    Floats,
    Mark,
    Outcome,
    Panel,
    Section,
    Series,
    Spool,
    Task,
    Working,
    tr,
)
from postproc_checks.jsce import labels
from postproc_checks.jsce.labels import MPA
from postproc_checks.jsce.panel_terms import DIRECTIONS, WAYS
from postproc_checks.jsce.shear import formulas
from postproc_checks.jsce.shear.cyclic import YieldedMesh, cyclic_stress
from postproc_checks.jsce.shear.details import KN
from postproc_checks.jsce.shear.remedy.in_plane import InPlaneRemedy
from postproc_checks.jsce.shear.settings import ShearSettings
from postproc_checks.jsce.shear.wall_capacity import wall_of
from postproc_checks.jsce.shear.working import concrete_lines, crushing_lines

_TITLE = tr("Shear in plane")
_IN_FULL = tr(
    "The bars count in full here, and again in bending out of the plane: the two are not combined."
)
_PIER = tr("Openings divide this cut. One pier or lintel governs, and is checked by itself.")
_PLACE = tr("Cut, from the first corner")


class InPlaneShear(Task):
    def __init__(
        self, panel: Panel, settings: ShearSettings, bars: YieldedMesh, spool: Spool
    ) -> None:
        self._panel, self._settings, self._bars = panel, settings, bars
        self._capacities = [
            wall_of(panel, way, panel.cuts[way].lengths, settings) for way in (0, 1)
        ]
        self._remedy = InPlaneRemedy(panel, settings, self._capacities, spool)
        needs = panel.needs("axial", "sideways_shear")
        super().__init__(
            "in_plane_shear", panel.name, "kN", "6.4-3", panel.cells, needs, bars.needs, _TITLE
        )

    def evaluate(self, block: Block) -> Floats:
        one, other = (self._panel.cuts[w].cover.worst(self._by_cut(block, w)) for w in (0, 1))
        self._remedy.watch(block, np.fmax(one, other, out=one))
        return one

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        settings = self._settings
        cyclic = cyclic_stress(settings, self._bars.on_both_faces, record_is_sound)
        usages = [np.nan_to_num(self._by_cut(worst, way)[0], nan=-1.0) for way in (0, 1)]
        way = int(usages[1].max() > usages[0].max())
        cuts, cut = self._panel.cuts[way], int(usages[way].argmax())
        (tensions,), (shears,) = self._panel.cut_forces(worst, way)
        everywhere = replace(self._capacities[way], cyclic=cyclic.scale)
        wall, tension = replace(everywhere, length=cuts.lengths[cut]), tensions[cut]
        terms = {
            "cut_mm": cuts.places[cut],
            "l_mm": wall.length,
            "N_kN": tension / KN,
            "V_kN": shears[cut] / KN,
            "b_mm": wall.thickness,
            "d_mm": wall.d,
            "crossing_bars_mm2_per_m": np.multiply(1000, wall.crossing),
            "bars_along_mm2_per_m": np.multiply(1000, wall.along),
            "A_s_mm2": wall.tension_bars,
            "f_cd_MPa": wall.f_cd,
            "f_td_MPa": wall.f_td,
            "f_vcd_MPa": formulas.f_vcd(wall.f_cd),
            "f_wcd_MPa": formulas.f_wcd(wall.f_cd),
            "f_wyd_MPa": wall.f_wyd,
            "beta_d": formulas.beta_d(wall.d),
            "beta_p": formulas.beta_p(wall.p_w),
            "beta_n": wall.beta_n(tension),
            "V_cd_kN": wall.concrete * wall.beta_n(tension) / KN,
            "V_sd_kN": wall.bars / KN,
            "V_wcd_kN": wall.crushing / KN,
            "gamma_cyclic": cyclic.scale,
            "gamma_bc": settings.gamma_bc * cyclic.scale,
            "gamma_bs": settings.gamma_bs * cyclic.scale,
            **settings.model_dump(include={f"gamma_{x}" for x in "iacs"}),
        }
        details = {"direction": WAYS[way], **{key: float(one) for key, one in terms.items()}}
        demands, capacities = (
            settings.on_response * np.abs(shears) / KN,
            everywhere.under(tensions) / KN,
        )
        demand, capacity = float(demands[cut]), float(capacities[cut])
        on_cut = cuts.cover.cells_on(cut)
        return Outcome(
            demand=demand,
            capacity=capacity,
            clause="6.4-1" if wall.under(tension) == wall.crushing else "6.4-3",
            cell=int(self.cells[on_cut[len(on_cut) // 2]]),
            scale=cyclic.scale,
            details=details | cyclic.details,
            notes=[*cyclic.notes, _IN_FULL, *[_PIER] * (cut >= cuts.whole)],
            working=_working(details, self._panel.sections[way], demand, capacity),
            figures=[_figure(cuts.places / 1000, demands, capacities, cut)],
            remedy=self._remedy.remedy(cyclic.scale) if demand > capacity else None,
        )

    def _by_cut(self, block: Block, way: int) -> Floats:
        tension, shear = self._panel.cut_forces(block, way)
        return self._settings.on_response * np.abs(shear) / self._capacities[way].under(tension)


def _working(terms: Mapping[str, Any], section: Section, demand: float, capacity: float) -> Working:
    working = Working()
    working.given(tr("Normal to the cut"), "", DIRECTIONS[terms["direction"]])
    for label, symbol, key, unit in (
        (_PLACE, "xy"[WAYS.index(terms["direction"])], "cut_mm", "mm"),
        (tr("Its length of concrete"), "l", "l_mm", "mm"),
        (tr("Tension across it"), "N", "N_kN", "kN"),
        (tr("Shear force"), "V", "V_kN", "kN"),
        (labels.GAMMA_I, "γi", "gamma_i", ""),
        (labels.GAMMA_A, "γa", "gamma_a", ""),
    ):
        working.given(label, symbol, terms[key], unit)
    working.step(tr("Design shear"), "Vd", "{γi} × {γa} × abs({V})", demand, "kN")
    working.given(labels.THICKNESS, "b", terms["b_mm"], "mm")
    working.step(labels.EFFECTIVE_DEPTH, "d", "0.8 × {l}", terms["d_mm"], "mm")
    working.given(tr("Bars that cross the cut"), "as", terms["crossing_bars_mm2_per_m"], "mm²/m")
    working.step(labels.TENSION_BARS, "As", "{as} × {l}/2 / 1000", terms["A_s_mm2"], "mm²")
    concrete_lines(working, terms, section)
    label = tr("Design tensile strength of concrete")
    working.step(label, "ftd", "0.23 × {f'ck}^(2/3) / {γc}", terms["f_td_MPa"], MPA, "3.2-2")
    formula = "min(max(1 - 1000 × {N}/({ftd} × {b} × {l}), 0), 1)"
    working.step(labels.BETA_N, "βn", formula, terms["beta_n"])
    formula = "{βd} × {βp} × {βn} × {fvcd} × {b} × {d} / {γbc} / 1000"
    working.step(labels.CONCRETE_SHARE, "Vcd", formula, terms["V_cd_kN"], "kN", "6.4-4")
    working.given(tr("Bars along the cut"), "aw", terms["bars_along_mm2_per_m"], "mm²/m")
    working.given(tr("Their design strength, at most 400"), "fwyd", terms["f_wyd_MPa"], MPA)
    working.given(tr("Member factor, stirrups"), "γbs", terms["gamma_bs"])
    formula = "{aw}/1000 × {fwyd} × {d}/1.15 / {γbs} / 1000"
    working.step(tr("Those bars' share"), "Vsd", formula, terms["V_sd_kN"], "kN", "6.4-5")
    crushing_lines(working, terms)
    formula = "min({Vcd} + {Vsd}, {Vwcd})"
    working.step(labels.SHEAR_CAPACITY, "Vyd", formula, capacity, "kN", "6.4-3")
    working.step(UTILIZATION, "U", "{Vd} / {Vyd}", demand / capacity)
    return working


def _figure(places: Floats, demands: Floats, capacities: Floats, cut: int) -> Figure:
    order = np.lexsort((-np.nan_to_num(demands / capacities), places))
    worst = order[np.unique(places[order], return_index=True)[1]]  # of those at each place
    series = (
        Series("Vd", places[worst], demands[worst], "area"),
        Series("Vyd", places[worst], capacities[worst], "limit"),
    )
    marks = (Mark(float(places[cut]), "governing", labels.GOVERNING_SECTION),)
    return Figure(_TITLE, tr("Distance from the first corner (m)"), "V (kN)", series, marks)
