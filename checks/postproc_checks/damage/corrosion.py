"""When bars start to corrode, and how much of them is left at an age."""

import math
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import model_validator

from postproc.plugin import BadValue, Floats, Table, Values, Working, like, tr
from postproc_checks.common.value_kinds import measured, per_year, ratio, whole, within
from postproc_checks.damage import formulas
from postproc_checks.jsce import labels
from postproc_checks.jsce.durability import formulas as durability
from postproc_checks.jsce.durability.chloride import ORDINARY_DIFFUSION, SURFACE

_PAPERS_RATES = (0.03, 0.05)
AGE = tr("Age")
AGE_AXIS = tr("Age (years)")
_RATE = per_year("length", "mm", "0.04 mm/year")

Age = Annotated[int, within(1, 500, whole("year", "50 year"), "year")]
Diameter = Annotated[float, measured("length", 4, 80, "mm")]


class Exposure(Table):
    rate: Annotated[float, within(1e-4, 2, _RATE, "mm/year")] = like('"0.04 mm/year"')
    onset: Annotated[float, measured("time", 0, 500, "year")] | None = None
    surface_chloride: Annotated[float, measured("density", 0.1, 50, "kg/m3")] | None = None
    coast_distance: Annotated[float, measured("length", 0, 1000, "m")] | None = None
    water_cement: Annotated[float, ratio(0.3, 0.7)] | None = None

    @model_validator(mode="after")
    def _sets_the_onset(self) -> Self:
        ways = (self.onset, self.surface_chloride, self.coast_distance)
        if sum(way is not None for way in ways) != 1:
            raise BadValue("give one of `onset`, `surface_chloride` and `coast_distance`.")
        if self.onset is None and self.water_cement is None:
            raise BadValue("`water_cement` is missing. Add it, like water_cement = 0.55.")
        if self.onset is not None and self.water_cement is not None:
            raise BadValue("`water_cement` has no effect on a given `onset`. Keep one.")
        return self

    @property
    def chloride(self) -> float:
        if self.surface_chloride is not None:
            return self.surface_chloride
        return float(durability.surface_chloride(distance_m=self.coast_distance or 0.0))

    def onset_at(self, cover: float) -> float:
        if self.onset is not None:
            return self.onset
        diffusion = durability.diffusion_ordinary(self.water_cement or math.nan)
        return float(formulas.corrosion_onset(cover, self.chloride, diffusion))

    def notes(self) -> list[str]:
        if _PAPERS_RATES[0] <= self.rate <= _PAPERS_RATES[1]:
            return []
        return [
            tr(
                "The corrosion rate of {rate:g} mm/year is outside the paper's 0.03 to 0.05.",
                rate=self.rate,
            )
        ]

    def explain(self, working: Working) -> None:
        working.given(tr("Corrosion rate"), "v", self.rate, "mm/year")
        if self.water_cement is None:
            return
        table = "" if self.coast_distance is None else "Liu Table 4"
        working.given(SURFACE, "C0", self.chloride, "kg/m³", table)
        working.given(labels.WATER_CEMENT, "W/C", self.water_cement)
        label, d_d = tr("Diffusion coefficient"), durability.diffusion_ordinary(self.water_cement)
        working.step(label, "Dd", ORDINARY_DIFFUSION, d_d, "cm²/year", "Liu Eq. 11")


@dataclass(frozen=True)
class CorrodingBars:
    label: str
    diameter: float
    cover: float
    exposure: Exposure

    @property
    def onset(self) -> float:
        return self.exposure.onset_at(self.cover)

    def remaining(self, age: Values) -> Floats:
        return formulas.remaining_area(self.diameter, self.exposure.rate, self.onset, age)

    def explain(self, working: Working, age: int) -> None:
        """After `Exposure.explain`, and a line for the age t. It ends in ξ."""
        bars, given = self.label, working.given
        given(tr("{bars}: diameter", bars=bars), "Ds", self.diameter, "mm")
        given(tr("{bars}: corrosion begins", bars=bars), "TI", self.onset, "year")
        if self.exposure.onset is None:
            given(tr("{bars}: cover", bars=bars), "c", self.cover, "mm")
        if self.exposure.onset is None and math.isfinite(self.onset):
            label = tr("{bars}: chloride there at TI, the limit", bars=bars)
            spread = "(1 - erf(0.1 × {c}/(2 × √({Dd} × {TI}))))"
            formula = f"{formulas.CHLORIDE_FACTOR} × {{C0}} × {spread}"
            working.step(label, "Cd", formula, formulas.CHLORIDE_LIMIT, "kg/m³", "Liu Eq. 10")
        label = tr("{bars}: share of area left", bars=bars)
        if age > self.onset:
            formula = "max(1 - 2 × {v} × ({t} - {TI})/{Ds}, 0)^2"
            working.step(label, "ξ", formula, self.remaining(age), clause="Liu Eq. 13")
        else:
            given(label, "ξ", 1.0, clause="Liu Eq. 12")


def year_notes(year: int | None, last: int) -> list[str]:
    if year is None:
        return [tr("No failure is found up to year {last}. Later ages are not checked.", last=last)]
    if year == 0:
        return [tr("It fails even with no corrosion.")]
    return [tr("It stops passing in year {year}.", year=year)]
