"""Chloride at the bar (6.5.4(1)), which both limit states start from."""

import math
from collections.abc import Sequence

from postproc.plugin import Doubt, Finding, Floats, Values, tr
from postproc_checks.jsce import labels
from postproc_checks.jsce.durability import formulas
from postproc_checks.jsce.durability.cracks import SteelStress
from postproc_checks.jsce.durability.outlook import Growth, Kind, against_age, close_ages, opening
from postproc_checks.jsce.durability.settings import USUAL_CHLORIDE_LIMIT, Crack, Exposure

_KIND = Kind("chloride", tr("Chloride at the bar"), "kg/m3", "6.5-5", ("Cd", "Clim"))
FIGURE_TITLE = tr("Chloride at the bar against age")
CONCENTRATION = tr("Chloride (kg/m3)")
THRESHOLD = tr("Chloride at which corrosion starts")
SURFACE = tr("Chloride at the surface")
IN_THE_MIX = tr("Chloride in the mix")
ORDINARY_DIFFUSION = "10^(-3.9 × ({W/C})^2 + 7.2 × {W/C} - 2.5)"
_D_P = tr("Predicted diffusion coefficient")
_D_D = tr("Design diffusion coefficient")
_FROST = tr(
    "Under freezing and thawing, 6.5.4(1)b advises a chloride limit below 1.2 kg/m3. Give it as "
    "chloride_limit."
)
_INLAND = tr("Table 6.5-1 ends 1 km from the shore. Its last value is used.")
_DECIDES = tr(
    "The limit state is no corrosion (6.5.4(1)), so this row decides, and cracking by corrosion is "
    "not checked."
)


class Ingress:
    """How chloride reaches the bars of one exposure, with the account of it so far."""

    def __init__(self, exposure: Exposure, stress: SteelStress | None, doubts: Sequence[Doubt]):
        self.exposure, self.account = exposure, opening(exposure, doubts)
        self.account.working.given(labels.WATER_CEMENT, "W/C", self._ratio)
        self._c_0 = self._surface()
        self._d_d = self._diffusion(stress)
        self._account_for_concentration()

    @property
    def _ratio(self) -> float:
        return self.exposure.water_cement

    def at(self, cover: float, age: Values) -> Floats:
        from_outside = formulas.chloride_at_bar(
            c_0=self._c_0, cover=cover, d_d=self._d_d, age=age, gamma_cl=self.exposure.gamma_cl
        )
        return from_outside + (self.exposure.mix_chloride or 0.0)

    def _surface(self) -> float:
        given, coast = self.exposure.surface_chloride, self.exposure.coast
        working = self.account.working
        if isinstance(given, float):
            working.given(SURFACE, "C0", given, "kg/m3")
            return given
        if coast:
            c_0 = float(formulas.surface_chloride(distance_m=coast.distance, height_m=coast.height))
            inland = coast.distance + 25 * coast.height
            working.given(tr("Distance from the shore"), "x", coast.distance, "m")
            working.given(tr("Height above the sea"), "z", coast.height, "m")
            working.step(tr("Equivalent distance"), "xe", "{x} + 25 × {z}", inland, "m", "6.5.4")
            self.account.notes += [_INLAND] * (inland > formulas.COAST_DISTANCES[-1])
        else:
            c_0 = formulas.SPLASH_ZONE_CHLORIDE if given == "splash" else formulas.COAST_CHLORIDE[0]
        working.given(SURFACE, "C0", c_0, "kg/m3", tr("Table 6.5-1"))
        return c_0

    def _diffusion(self, stress: SteelStress | None) -> float:
        exposure, working = self.exposure, self.account.working
        if d_p := exposure.diffusion:
            working.given(_D_P, "Dp", d_p, "cm2/year")
        elif exposure.cement == "ordinary":
            d_p = float(formulas.diffusion_ordinary(self._ratio))
            working.step(_D_P, "Dp", ORDINARY_DIFFUSION, d_p, "cm2/year", "6.5-8")
        else:
            d_p = float(formulas.diffusion_blended(self._ratio))
            formula = "10^(-3.0 × ({W/C})^2 + 5.4 × {W/C} - 2.2)"
            working.step(_D_P, "Dp", formula, d_p, "cm2/year", "6.5-9")
        working.given(tr("Factor on the prediction"), "γp", exposure.gamma_p, clause="6.1.4")
        self.account.details["D_p_cm2_per_year"] = d_p
        d_k = exposure.gamma_p * d_p
        if exposure.crack and stress:
            return self._with_cracks(d_k, exposure.crack, stress)
        self.account.notes.append(tr("No `crack` is given, so the cover is taken to be uncracked."))
        d_d = float(formulas.design_diffusion(d_k=d_k, gamma_c=exposure.gamma_c))
        working.step(_D_D, "Dd", "{γc} × {γp} × {Dp}", d_d, "cm2/year", "6.5-6")
        return d_d

    def _with_cracks(self, d_k: float, crack: Crack, stress: SteelStress) -> float:
        stress.explain(self.account, crack)
        width, allowed = stress.widths or crack.given_widths
        w_over_l = formulas.crack_ratio(
            sigma_se=stress.value, e_s=stress.modulus, shrinkage=crack.shrinkage
        )
        d_d = formulas.design_diffusion(
            d_k=d_k,
            gamma_c=self.exposure.gamma_c,
            w_over_l=w_over_l,
            w_over_wa=width / allowed,
            d_0=crack.diffusion,
        )
        self.account.details["w_over_l"] = float(w_over_l)
        if not math.isnan(d_d):
            step = self.account.working.step
            label = tr("Crack width over spacing")
            step(label, "w/l", "3 × ({σse} / {Es} + {ε'csd})", w_over_l, clause="6.5-7")
            formula = "{γc} × {γp} × {Dp} + {w/l} × ({w} / {wa})^2 × {D0}"
            step(_D_D, "Dd", formula, d_d, "cm2/year", "6.5-6")
        return float(d_d)

    def _account_for_concentration(self) -> None:
        exposure, working = self.exposure, self.account.working
        c_d = float(self.at(exposure.cover, exposure.service_life))
        working.given(tr("Factor on the concentration"), "γcl", exposure.gamma_cl, clause="6.1.4")
        if not math.isnan(c_d):
            formula = "{γcl} × {C0} × (1 - erf(0.1 × {c} / (2 × √({Dd} × {t}))))"
            if exposure.mix_chloride is not None:
                working.given(IN_THE_MIX, "Ci", exposure.mix_chloride, "kg/m3")
                formula += " + {Ci}"
            clause = "6.5-10" if exposure.may_corrode else "6.5-5"
            working.step(tr("Design chloride at the bar"), "Cd", formula, c_d, "kg/m3", clause)
        working.given(THRESHOLD, "Clim", exposure.chloride_limit, "kg/m3", "6.5.4")
        self.account.details |= {
            "C_d_kg_m3": c_d,
            "C_0_kg_m3": self._c_0,
            "C_lim_kg_m3": exposure.chloride_limit,
            "D_d_cm2_per_year": self._d_d,
            **exposure.model_dump(
                include={"water_cement", "cement", "limit_state", "gamma_p", "gamma_cl"}
            ),
        }
        if exposure.freezes and exposure.chloride_limit >= USUAL_CHLORIDE_LIMIT:
            self.account.notes.append(_FROST)


def chloride(name: str, ingress: Ingress) -> Finding:
    exposure, account = ingress.exposure, ingress.account.copy()
    ages = close_ages(exposure)

    def growth_under(cover: float) -> Growth:
        return Growth(ages, exposure.gamma_i * ingress.at(cover, ages), exposure.chloride_limit)

    account.notes.append(_DECIDES)
    growth = growth_under(exposure.cover)
    figure = against_age(FIGURE_TITLE, CONCENTRATION, growth, exposure.service_life)
    return _KIND.finding(name, exposure, growth_under, account, [figure])
