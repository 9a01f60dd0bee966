"""The corrosion of one exposure's bars under some cover, and its limits (6.5.4(2))."""

import math
from functools import cached_property

import numpy as np

from postproc.plugin import Floats, Values
from postproc_checks.jsce import materials
from postproc_checks.jsce.durability import formulas
from postproc_checks.jsce.durability.chloride import Ingress
from postproc_checks.jsce.durability.outlook import Growth, horizon
from postproc_checks.jsce.durability.settings import Corrosion


class Rust:
    def __init__(self, ingress: Ingress, own: Corrosion, cover: float) -> None:
        self._ingress, self.exposure, self.own, self.cover = ingress, ingress.exposure, own, cover
        life = self.exposure.service_life
        self.ages = np.union1d(formulas.ages_until(horizon(self.exposure)), [life])
        self.end = int(np.searchsorted(self.ages, life))  # the service life's place among them
        self.chloride = ingress.at(cover, self.ages)
        self._bar = {"cover": cover, "diameter": own.bar_diameter}

    @property
    def has_started(self) -> bool:
        return bool(self.chloride[self.end] >= self.exposure.chloride_limit)

    @cached_property
    def terms_of_rate_1(self) -> dict[str, Floats]:
        own, cl, ratio = self.own, self.chloride, self.exposure.water_cement
        return {
            "v_11": formulas.rate_11(chloride=cl, water_cement=ratio, **self._bar),
            "v_12": formulas.rate_12(
                chloride=cl, temperature=own.temperature, humidity=own.humidity, oxygen=own.oxygen
            ),
            "v_12_standard": formulas.rate_12_standard(cl),
        }

    @cached_property
    def rates(self) -> dict[int, Floats]:
        """V_1 to V_4 at each age; V_4 is that on a day of rain."""
        mix = {"water_cement": self.exposure.water_cement, "cover": self.cover}
        unchecked = {
            1: formulas.rate_1(**self.terms_of_rate_1),
            2: formulas.rate_2(chloride=self.chloride, **mix),
            3: formulas.rate_3(chloride=self.chloride, **mix),
            4: formulas.rate_4(chloride=self.chloride, conductance=self.conductance(0)),
        }
        return {n: self._once_started(rate, self.chloride) for n, rate in unchecked.items()}

    def conductance(self, days_since_rain: Values) -> Floats:
        return formulas.conductance(
            days_since_rain=days_since_rain, cover=self.cover, humidity=self.own.humidity
        )

    @cached_property
    def amounts(self) -> dict[int, Floats]:
        """Q_1E to Q_4E at each age. The last is summed day by day."""
        days = formulas.ages_until(horizon(self.exposure), 1 / 365)
        chloride = self._ingress.at(self.cover, days)
        cycle = self.conductance(np.arange(self.own.rain_interval, dtype=float))
        rate = formulas.rate_4(chloride=chloride, conductance=np.resize(cycle, len(days)))
        daily = formulas.corrosion_amount(rates=self._once_started(rate, chloride), ages=days)
        yearly = {
            n: formulas.corrosion_amount(rates=self.rates[n], ages=self.ages) for n in (1, 2, 3)
        }
        return {**yearly, 4: np.interp(self.ages, days, daily)}

    @cached_property
    def largest_amount(self) -> Floats:
        return np.asarray(np.max([self.amounts[n] for n in (2, 3, 4)], axis=0))

    @cached_property
    def limits_2(self) -> dict[str, float]:
        """Q_2cr by each of its equations."""
        bars = {**self._bar, "clear_spacing": self.own.clear_spacing}
        rust = self.own.model_dump(include={"creep", "expansion", "angle"})
        return {
            "6.5-23": float(formulas.cracking_amount_slab(**bars, **rust)),
            "6.5-24": float(formulas.cracking_amount_corner(**bars, **rust)),
            "6.5-25": float(formulas.cracking_amount_simple(**bars)),
        }

    @property
    def equation_2(self) -> str:
        if self.own.bar_position == "corner":
            return "6.5-24"
        simple = self.own.simple_limit and not math.isnan(self.limits_2["6.5-25"])
        return "6.5-25" if simple else "6.5-23"

    @cached_property
    def thickness(self) -> Floats:
        return formulas.rust_thickness(amount=self.largest_amount, gamma_q=self.own.gamma_q)

    @cached_property
    def pressure(self) -> Floats:
        return formulas.rust_pressure(
            r_0=self.thickness,
            dv_d=self.own.gamma_q2 * self.own.rust_expansion,
            e_c=materials.youngs_modulus(self.own.concrete),
            e_rust=self.own.rust_modulus,
            **self._bar,
        )

    def growth(self, method: int) -> Growth:
        own = self.own
        if method == 1:
            design = formulas.design_corrosion(amount=self.amounts[1], gamma_q=own.gamma_q)
            limit = float(formulas.cracking_amount_1(**self._bar))
        elif method == 2:
            design = formulas.design_corrosion(amount=self.largest_amount, gamma_q=own.gamma_q)
            limit = self.limits_2[self.equation_2]
        else:
            stress = formulas.cover_stress(pressure=self.pressure, **self._bar)
            design = formulas.design_cover_stress(stress=stress, gamma_sigma=own.gamma_sigma)
            limit = float(materials.tensile_strength(own.concrete)) / self.exposure.gamma_c
        return Growth(self.ages, self.exposure.gamma_i * design, limit)

    def _once_started(self, rate: Floats, chloride: Floats) -> Floats:
        # A product, so that unknown chloride leaves the rate unknown.
        return np.asarray(rate * (chloride >= self.exposure.chloride_limit))
