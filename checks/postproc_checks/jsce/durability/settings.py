"""A `[durability.NAME]` table: one exposure. Values are held in the units of `formulas`."""

import math
import re
import unicodedata
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, StrictBool, model_validator

from postproc.plugin import BadValue, Name, Table, like, word_or
from postproc_checks.common.value_kinds import (
    Names,
    bounded,
    in_unit,
    measured,
    per_year,
    ratio,
    whole,
    within,
)
from postproc_checks.jsce.factors import Factor

USUAL_CHLORIDE_LIMIT = 1.2
_PLACES = ("splash", "shoreline", "underground", "underwater", "none")

_CHLORIDE = bounded(0.01, 100, in_unit("density", "kg/m3"), "kg/m3")

Diffusion = Annotated[
    float, within(0.001, 10_000, per_year("area", "cm2", "0.9 cm2/year"), "cm2/year")
]


def _celsius(value: object) -> float:
    text = unicodedata.normalize("NFKC", str(value)).strip()
    match = re.fullmatch(r"([+-]?\d+(?:\.\d*)?)\s*(?:°C|degC)", text)
    if match is None:
        raise BadValue('{value!r} is not a temperature. Write it like "15 degC".', value=value)
    return float(match[1])


def _as_table(value: object) -> object:
    if value is None:
        raise BadValue("give a table, true or false.")
    return {} if value is True else None if value is False else value


class Coast(Table):
    distance: Annotated[float, measured("length", 0, 1e6, "m")] = like('"200 m"')
    height: Annotated[float, measured("length", 0, 1000, "m")] = 0.0


class Carbonation(Table):
    water_binder: Annotated[float, ratio(0.2, 1.5)] | None = None
    beta_e: Annotated[float, within(1.0, 1.6)] = 1.6
    remainder: Annotated[float, measured("length", 10, 25, "mm")] | None = None
    gamma_p: Factor = 1.1
    gamma_cb: Factor = 1.15
    # Of alpha_p = a + b W/B, in mm/√year.
    a: Annotated[float, within(-50, 50)] | None = None
    b: Annotated[float, within(0, 100)] | None = None

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if (self.a is None) != (self.b is None):
            raise BadValue("`a` and `b` go together. Give both, or neither.")
        return self

    def own_rate(self, water_binder: float) -> float | None:
        return None if self.a is None or self.b is None else self.a + self.b * water_binder


class Crack(Table):
    width: Annotated[float, measured("length", 0, 10, "mm")] | None = None
    allowed_width: Annotated[float, measured("length", 0.01, 2, "mm")] | None = None
    shrinkage: Annotated[float, ratio(0, 0.002)] = like("150e-6")
    steel_stress: Annotated[float, measured("stress", 0, 700, "MPa")] | None = None
    stage: Name | None = None
    step: Literal["first", "last"] = "last"
    diffusion: Diffusion = 200.0
    # Only where the width is calculated:
    environment: Literal["ordinary", "corrosive", "severe"] | None = None
    bar_spacing: Annotated[float, measured("length", 10, 2000, "mm")] | None = None
    plain_bars: StrictBool = False

    @property
    def k_1(self) -> float:
        return 1.3 if self.plain_bars else 1.0

    @property
    def given_step(self) -> str | None:
        return self.step if "step" in self.model_fields_set else None

    @property
    def is_calculated(self) -> bool:
        return self.width is None

    @property
    def given_widths(self) -> tuple[float, float]:
        """The width and its limit; NaN for one that is to be calculated."""
        return math.nan if self.width is None else self.width, self.allowed_width or math.nan

    @model_validator(mode="after")
    def _one_width(self) -> Self:
        if self.is_calculated and self.stage is None:
            raise BadValue(
                'give the `width`, like "0.15 mm", or the static stage to calculate it from, like '
                "stage = 1."
            )
        unused = self.model_fields_set & {"environment", "bar_spacing", "plain_bars"}
        if unused and not self.is_calculated:
            raise BadValue(
                "`{key}` is for a width that is calculated. Remove it, or `width`.", key=min(unused)
            )
        if (self.allowed_width is None) == (self.environment is None):
            raise BadValue(
                'give the limit in one way: like allowed_width = "0.3 mm", or for a width that is '
                'calculated, like environment = "corrosive".'
            )
        return self

    @model_validator(mode="after")
    def _one_stress(self) -> Self:
        if (self.steel_stress is None) == (self.stage is None):
            raise BadValue(
                'give the steel stress in one way: like steel_stress = "120 MPa", or as the '
                "static stage of the results, like stage = 1."
            )
        return self


class Corrosion(Table):
    bar_diameter: Annotated[float, measured("length", 4, 60, "mm")] = like('"22 mm"')
    bar_spacing: Annotated[float, measured("length", 10, 2000, "mm")] = like('"150 mm"')
    bar_position: Literal["slab", "corner"] = like('"slab" or "corner"')
    # The range is that of Table 3.2-1, which gives Young's modulus.
    concrete: Annotated[float, measured("stress", 18, 80, "MPa")] = like('"30 MPa"')
    temperature: Annotated[float, within(-10, 60, _celsius, "degC")] = like('"15 degC"')
    humidity: Annotated[float, ratio(0.1, 1)] = like('"70 %"')
    oxygen: Annotated[float, ratio(0.001, 0.25)] = like('"20 %"')
    rain_interval: Annotated[int, within(1, 365, whole("day", "10 day"), "day")] = like('"10 day"')
    methods: Annotated[tuple[Literal[1, 2, 3], ...], Field(min_length=1)] = (1, 2, 3)
    simple_limit: StrictBool = False
    creep: Annotated[float, within(0.4, 0.6)] = 0.4
    expansion: Annotated[float, within(1, 7)] = 3.2
    angle: Annotated[float, measured("angle", 45, 360, "deg")] = 360.0
    rust_expansion: Annotated[float, within(1, 7)] = 1.3
    rust_modulus: Annotated[float, measured("stress", 100, 200e3, "MPa")] = 245.0
    gamma_q: Factor = 1.3
    gamma_q2: Factor = 1.3
    gamma_sigma: Factor = 1.0

    @property
    def clear_spacing(self) -> float:
        return self.bar_spacing - self.bar_diameter

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.clear_spacing <= 0:
            raise BadValue("the bars overlap. Give `bar_spacing` from centre to centre.")
        if self.gamma_q2 * self.rust_expansion <= 1:
            raise BadValue("this rust would not swell. Raise `rust_expansion` or `gamma_q2`.")
        return self


class FreezeThaw(Table):
    relative_modulus: Annotated[float, ratio(0.01, 1.2)] = like('"90 %"')
    climate: Literal["severe", "mild"] = like('"severe" or "mild"')
    saturated: StrictBool = like("true")
    thickness: Annotated[float, measured("length", 20, 20_000, "mm")] = like('"700 mm"')
    gamma_p: Factor = 1.0


class FreezeThawMix(Table):
    air: Annotated[float, ratio(0.001, 0.2)] = like('"4.5 %"')
    water_cement_limit: Annotated[float, ratio(0.3, 0.65)] = like("0.55")


class Exposure(Table):
    service_life: Annotated[float, measured("time", 1, 1000, "year")] = like('"50 year"')
    cover: Annotated[float, measured("length", 5, 500, "mm")] = like('"90 mm"')
    water_cement: Annotated[float, ratio(0.2, 0.9)] = like("0.45")
    cement: Literal["ordinary", "blast_furnace", "fly_ash", "silica_fume"] = like('"ordinary"')
    surface_chloride: Annotated[float | str, word_or((*_PLACES, "coast"), _CHLORIDE)] = like(
        '"9 kg/m3", "splash", "coast" or "none"'
    )
    coast: Coast | None = None
    limit_state: Literal["no_corrosion", "no_cracking"] = "no_corrosion"
    members: Names | None = None
    regions: Names | None = None
    chloride_limit: Annotated[float, measured("density", 0.1, 5, "kg/m3")] = USUAL_CHLORIDE_LIMIT
    diffusion: Diffusion | None = None
    gamma_i: Factor = 1.1
    gamma_c: Factor = 1.0
    gamma_p: Factor = 1.2
    gamma_cl: Factor = 1.3
    carbonation: Annotated[Carbonation | None, BeforeValidator(_as_table)] = Field(
        default_factory=Carbonation
    )
    crack: Crack | None = None
    corrosion: Corrosion | None = None
    freeze_thaw: FreezeThaw | None = None
    freeze_thaw_mix: FreezeThawMix | None = None
    mix_chloride: Annotated[float, measured("density", 0, 20, "kg/m3")] | None = None

    @property
    def freezes(self) -> bool:
        return bool(self.freeze_thaw or self.freeze_thaw_mix)

    @property
    def salty(self) -> bool:
        return self.surface_chloride != "none"

    @property
    def cracked(self) -> bool:
        return bool(self.crack and self.crack.width != 0)

    @property
    def may_corrode(self) -> bool:
        return self.limit_state == "no_cracking"

    def lowered_factors(self) -> Iterator[tuple[str, float, float]]:
        """Each factor below its default: its key, its value and the default."""
        parts: Mapping[str, Any] = {"": self, **{f"{key}.": part for key, part in self}}
        for prefix, part in parts.items():
            for key, value in part if isinstance(part, Table) else ():
                usual = type(part).model_fields[key].default
                if key.startswith("gamma_") and value < usual:
                    yield prefix + key, value, usual

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.surface_chloride == "coast") != (self.coast is not None):
            raise BadValue(
                'surface_chloride = "coast" and `coast` go together. Give both, like coast = { '
                'distance = "200 m", height = "4 m" }, or neither.'
            )
        if self.may_corrode and not self.salty:
            raise BadValue('"no_cracking" is a limit state for chloride. Give surface_chloride.')
        if self.may_corrode and self.corrosion is None:
            raise BadValue(
                '"no_cracking" needs the bars and the climate. Add a `corrosion` table, '
                'beginning like corrosion.bar_diameter = "22 mm".'
            )
        if self.crack and self.crack.stage is not None and not self.members:
            raise BadValue('`crack.stage` needs members. Name them, like members = ["roof"].')
        if self.crack and self.crack.is_calculated and self.regions:
            raise BadValue(
                "cracks are not calculated in `regions`. Give them an exposure of their own, with "
                "crack.width."
            )
        water_binder = self.carbonation.water_binder if self.carbonation else None
        if water_binder and water_binder < self.water_cement:
            raise BadValue(
                "`carbonation.water_binder` counts only part of the binder, so it cannot be "
                "below `water_cement`, which counts all of it. Correct one of them."
            )
        own = self.carbonation
        rate = own.own_rate(water_binder or self.water_cement) if own else None
        if rate is not None and rate <= 0:
            raise BadValue(
                "`carbonation.a` and `b` give no carbonation at all. They are in mm/√year, for W/B "
                "as a ratio such as 0.55."
            )
        kept = self.salty or self.carbonation or self.crack or self.freezes
        if not kept and self.mix_chloride is None:
            raise BadValue("it leaves nothing to check. Keep carbonation or chloride.")
        return self
