"""The `[damage.NAME]` tables."""

from collections.abc import Callable
from typing import Annotated, Literal, Self

from pydantic import PlainValidator, model_validator

from postproc.plugin import BadValue, Table, like, positive, units, word_or
from postproc_checks.common.value_kinds import Names, bounded, measured, per, ratio, within
from postproc_checks.damage import formulas
from postproc_checks.damage.corrosion import Age, Diameter, Exposure

_YIELD_FORCE = ("yield_force", "yield_displacement")
# For each method: the keys that it needs, and those that it may have.
_KEYS = {
    "moment_curvature": (("yield_moment", "yield_curvature"), ("members",)),
    "force_displacement": (_YIELD_FORCE, ("members",)),
    "pier": (
        (*_YIELD_FORCE, "weight", "response_factor"),
        ("acceleration", "hazard", "service_life", "corrosion"),
    ),
}
_COMMON = {"method", "beta", "ultimate_ductility", "limit"}


def _curvature(value: object) -> float:
    above, length = per(value, "0.004 1/m")
    size = units.ratio(above.removesuffix(" 1")) / units.unit_size(length, "length")
    if not 1e-8 <= size <= 1e-4:
        raise BadValue(
            '"{value}" is outside 0.00001 to 0.1 1/m. Check the number and its unit.', value=value
        )
    return size


def _each_way(parse: Callable[[object], float]) -> PlainValidator:
    def validate(value: object) -> tuple[float, float]:
        both = value if isinstance(value, list | tuple) else (value, value)
        if len(both) != 2:
            raise BadValue("give one value, or two: for the positive and the negative direction.")
        return parse(both[0]), parse(both[1])

    return PlainValidator(validate)


_Pair = tuple[float, float]


class HazardSource(Table):
    path: str = like('"hazard.csv"')
    # The years that a catalogue covers. Without it, the file is a hazard curve.
    period: Annotated[float, measured("time", 1, 1e6, "year")] | None = None


class PierCorrosion(Exposure):
    bar_diameter: Diameter = like('"32 mm"')
    cover: Annotated[float, measured("length", 5, 500, "mm")] | None = None
    steel_ratio: Annotated[float, ratio(1e-4, 0.08)] = like('"1 %"')
    steel: Annotated[float, measured("stress", 100, 2500, "MPa")] = like('"345 MPa"')
    concrete: Annotated[float, measured("stress", 5, 200, "MPa")] = like('"24 MPa"')

    @model_validator(mode="after")
    def _suits_the_equations(self) -> Self:
        if self.onset is None and self.cover is None:
            raise BadValue('`cover` is missing. Add it, like cover = "70 mm".')
        if self.steel_ratio * self.steel > 0.85 * self.concrete:
            raise BadValue(
                "with this much steel, Eq. 14 would gain strength from corrosion. Check "
                "`steel_ratio`, which is that of the tension bars."
            )
        return self


class DamageSettings(Table):
    method: Literal["moment_curvature", "force_displacement", "pier"] = like(
        '"moment_curvature", "force_displacement" or "pier"'
    )
    beta: Annotated[float, within(0.001, 2)] = like("0.15")
    ultimate_ductility: Annotated[float, within(1.01, 200)] = like("9.4")
    limit: Annotated[float, within(0.001, 1)] = formulas.REPAIRABLE

    members: Names | None = None
    yield_moment: Annotated[_Pair, _each_way(lambda x: positive(x, "moment"))] | None = None
    yield_curvature: Annotated[_Pair, _each_way(_curvature)] | None = None
    yield_force: Annotated[_Pair, _each_way(lambda x: positive(x, "force"))] | None = None
    yield_displacement: Annotated[_Pair, _each_way(lambda x: positive(x, "length"))] | None = None

    weight: Annotated[float, PlainValidator(lambda x: positive(x, "force"))] | None = None
    response_factor: (
        Annotated[str | float, word_or(tuple(formulas.RESPONSE_FACTORS), bounded(1, 10))] | None
    ) = None
    acceleration: Annotated[float, measured("acceleration", 1, 1e4, "gal")] | None = None
    hazard: HazardSource | None = None
    service_life: Age | None = None
    corrosion: PierCorrosion | None = None

    @property
    def yield_point(self) -> tuple[_Pair, _Pair]:
        """The force or moment, then the displacement or curvature, each in both directions."""
        force = self.yield_moment or self.yield_force
        deformation = self.yield_curvature or self.yield_displacement
        assert force is not None
        assert deformation is not None
        return force, deformation

    @model_validator(mode="after")
    def _suits_its_method(self) -> Self:
        needed, optional = _KEYS[self.method]
        for key in needed:
            if getattr(self, key) is None:
                raise BadValue(
                    '`{key}` is missing, and method "{method}" needs it.',
                    key=key,
                    method=self.method,
                )
        for key in sorted(self.model_fields_set - {*needed, *optional, *_COMMON}):
            raise BadValue(
                'method "{method}" takes no `{key}`. Remove it.', method=self.method, key=key
            )
        if self.method != "pier":
            return self
        if any(one != other for one, other in self.yield_point):
            raise BadValue("a pier has one yield point. Give that of its weaker direction.")
        if (self.acceleration is None) == (self.hazard is None):
            raise BadValue(
                'give either `acceleration`, like "600 gal", or hazard = { path = "hazard.csv" }.'
            )
        if self.service_life is None and (self.hazard or self.corrosion):
            raise BadValue('`service_life` is missing. Add it, like service_life = "50 year".')
        return self
