"""A panel's one-way shear in the strips of both directions, and its shear in its plane."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from postproc.plugin import Block, Floats, Outcome, Panel, StripForce, tr
from postproc_checks.aci318 import formulas
from postproc_checks.aci318.terms import ONE_WAY, PHI, Settings, shear_terms
from postproc_checks.codes_shared import members
from postproc_checks.codes_shared import sections as the
from postproc_checks.codes_shared.terms import Reading, Term, Terms, TermsTask, utilization
from postproc_checks.mechanics.layers import no_force

_WAYS = "along", "across"
_SLIGHT = 500  # times rounding: a mean stress of about 0.01 MPa


class PanelShear(TermsTask):
    """Each element takes the worst section of its strips, one each way."""

    akin, overhead, way_label = ("shear",), 8, tr("Direction")

    def __init__(self, panel: Panel, settings: Settings) -> None:
        self._panel, self._from_moments = panel, settings.shear_from == "moment"
        self._terms_of = partial(shear_terms, settings)
        self._shear: StripForce = "moment_slope" if self._from_moments else "shear"
        needs = panel.needs("axial", "moment", self._shear)
        super().__init__(ONE_WAY.check, panel.name, "kN", ONE_WAY.clause, panel.cells, needs)
        self.title, self.lines, self.mode = ONE_WAY.title, ONE_WAY.lines, "shear"
        self.breach = the.prestressed(list(panel.sections))
        self.notes = [*members.uncounted_bars(panel.sections), *panel.remarks()]
        if panel.is_curved and self._from_moments:
            self.breach = tr("It is curved, and needs the results' own shear.")

    def read(self, block: Block) -> Iterator[Reading]:
        planes = {name: self._by_cell(block, way) for way, name in enumerate(_WAYS)}
        unchecked = np.logical_and(*(np.isnan(terms["demand"]) for terms in planes.values()))
        for terms in planes.values():  # where only one way is checked, it stands alone
            alone = np.isnan(terms["demand"]) & ~unchecked
            terms |= {key: np.where(alone, 0.0, terms[key]) for key in ("demand", "capacity")}
        yield Reading(planes, lambda values: values, lambda place: int(self.cells[place[0]]))

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        outcome = super().conclude(worst, record_is_sound)
        if not outcome.details:
            return outcome
        return replace(outcome, details={**outcome.details, "from_moments": self._from_moments})

    def _by_cell(self, block: Block, way: int) -> Terms:
        strips, section = self._panel.strips[way], self._panel.sections[way]
        (near, far), spans = np.hsplit(strips.extents, 2), strips.spans[strips.owners]
        x = np.clip(spans, near, far)
        t = np.where(np.diff(x) > (far - near) / 1000, (x - near) / (far - near), np.nan)
        forces: tuple[StripForce, ...] = "axial", self._shear, "moment"
        diagrams = (self._panel.diagram(block, way, force) for force in forces)
        tension, shear, moment = (ends[..., :1] + t * np.diff(ends) for ends in diagrams)
        acting = members.Acting(-tension)
        terms = {"x_mm": x, **members.shear_terms(self._terms_of, section, acting, shear, moment)}
        # Each cell's sections, padded with its last: two for each of its slices.
        starts, pieces = strips.cover
        counts = np.diff(starts)
        places = np.minimum(starts[:-1, None] + np.arange(counts.max()), starts[1:, None] - 1)
        own = (2 * pieces[places][..., None] + np.arange(2)).reshape(len(counts), -1)
        usages = np.nan_to_num(utilization(terms).reshape(len(shear), -1)[:, own], nan=-1.0)
        worst = own[np.arange(len(own)), usages.argmax(axis=2)]

        def at_worst(values: Floats) -> Floats:
            flat = np.broadcast_to(values, shear.shape).reshape(len(shear), -1)
            return np.where(counts > 0, np.take_along_axis(flat, worst, axis=1), np.nan)

        return {key: at_worst(np.asarray(values)) for key, values in terms.items()}


class InPlaneShear(TermsTask):
    """On every cut right across the panel."""

    way_label = tr("The cut is across the direction")

    def __init__(self, panel: Panel, settings: Settings) -> None:
        self._panel, self._settings = panel, settings
        needs = panel.needs("axial", "sideways_shear")
        super().__init__("aci318_in_plane_shear", panel.name, "kN", "11.5.4", panel.cells, needs)
        self.title, self.lines = tr("Shear in plane, ACI 318"), _wall_lines
        self.breach = the.prestressed(list(panel.sections))
        if settings.wall_height is None:
            self.notes = [
                tr("hw is the panel's own. If the wall is taller, give aci318.wall_height.")
            ]

    def read(self, block: Block) -> Iterator[Reading]:
        panel, settings = self._panel, self._settings
        assert panel.outline is not None
        for way, (name, cuts) in enumerate(zip(_WAYS, panel.cuts, strict=True)):
            tension, shear = panel.cut_forces(block, way)
            along, area = panel.sections[1 - way], panel.thickness * cuts.lengths
            height = max(np.ptp(panel.outline.flat[:, way]), settings.wall_height or 0.0)
            # alpha_c jumps at N = 0, so rounding must not count.
            tension = tension * ~(np.abs(tension) < _SLIGHT * no_force(along) * area / along.area)
            alpha_c = formulas.wall_factor(aspect=height / cuts.lengths, tension=tension / area)
            rho_t = (along.top.area + along.bottom.area) / along.area
            stress = formulas.wall_stress(
                alpha_c=alpha_c, f_c=along.concrete, rho_t=rho_t, f_yt=along.steel
            )
            terms: Terms = {
                **{"cut_mm": cuts.places, "l_mm": cuts.lengths, "h_w_mm": height},
                **{"h_mm": panel.thickness, "f_c_MPa": along.concrete, "f_yt_MPa": along.steel},
                **{"tension_kN": tension / 1e3, "rho_t": rho_t, "alpha_c": alpha_c},
                "phi": settings.phi,
                "demand": np.abs(shear) / 1e3,
                "capacity": settings.phi * stress * area / 1e3,
            }
            yield Reading({name: terms}, cuts.cover.worst, partial(self._cell_of, way))

    def _cell_of(self, way: int, place: tuple[int, ...]) -> int:
        on_cut = self._panel.cuts[way].cover.cells_on(place[0])
        return int(self.cells[on_cut[len(on_cut) // 2]])


def _wall_lines(terms: Mapping[str, float]) -> Iterator[Term]:
    yield Term("cut_mm", tr("Cut, from the first corner"), "x", "mm")
    yield Term("l_mm", tr("Its length of concrete"), "lw", "mm")
    yield Term("h_w_mm", tr("Height of the wall"), "hw", "mm")
    yield Term("tension_kN", tr("Tension across it"), "N", "kN")
    yield from (the.SHEAR, the.THICKNESS, the.CONCRETE, PHI)
    yield Term("rho_t", tr("Ratio of the bars along the cut"), "ρt")
    yield Term("f_yt_MPa", tr("Strength of those bars"), "fyt", the.MPA)
    formula, clause = "min(max(0.25 - 0.16 × ({hw}/{lw} - 1.5), 0.17), 0.25)", "11.5.4.3"
    if terms["tension_kN"] > 0:
        formula, clause = "max(0.17 × (1 - 1000 × {N}/(3.45 × {h} × {lw})), 0)", "11.5.4.4"
    yield Term("alpha_c", tr("Factor for the concrete"), "αc", "", formula, clause)
    formula = "{φ} × min({αc} × √({fc}) + {ρt} × min({fyt}, 420), 0.66 × √({fc})) × {h} × {lw}/1000"
    yield Term("capacity", the.CAPACITY, "φVn", "kN", formula, "11.5.4.3")
