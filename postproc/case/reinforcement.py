"""The bars, stirrups and tendons of a section, in mm and MPa."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from postproc import units
from postproc.case import bar_names
from postproc.case.table import Area, Length, Number, Table, believable, like, respelt, within
from postproc.errors import BadValue


def _steel_strength(value: object) -> float:
    return bar_names.yield_strength(value) or within(value, "stress", 100, 2500, "MPa")


SteelStrength = Annotated[float, PlainValidator(_steel_strength)]
_Callout = Annotated[bar_names.Callout, PlainValidator(bar_names.callout)]
Where = tuple[Number, Number]  # across, and up
_MOST_EFFECTIVE = 0.9


class _Reinforcement(Table):
    """Given as an `area`, or as `bars`, from which the section works the area out."""

    _may_have_none: ClassVar[set[str]] = set()  # with just these keys

    area: Area = 0.0
    bars: _Callout | None = None

    @property
    def diameter(self) -> float | None:
        """The nominal diameter, where the bars are named."""
        return self.bars.diameter if self.bars else None

    @model_validator(mode="before")
    @classmethod
    def _area_or_bars(cls, given: object) -> object:
        given = respelt(given, cls.model_fields) if isinstance(given, Mapping) else given
        # An unknown key has a better message of its own.
        if isinstance(given, Mapping) and given.keys() <= cls.model_fields.keys():
            bare = bool(given) and given.keys() == cls._may_have_none
            if "area" in given and given.get("bars") is not None:
                raise BadValue("it has both `area` and `bars`. Keep one.")
            if "area" not in given and given.get("bars") is None and not bare:
                raise BadValue(
                    '`area` is missing. Add it, like area = "3380 mm2", or name the bars, like '
                    'bars = "D25@150".'
                )
        return given


class Bars(_Reinforcement):
    depth: Length = like('"100 mm"')  # from the face to the bars' centre

    @property
    def spacing(self) -> float | None:
        """From centre to centre, where the bars are named with it."""
        return self.bars.spacing if self.bars else None

    @property
    def count(self) -> int | None:
        """Of named bars, to the nearest whole one."""
        if self.bars is None:
            return None
        return self.bars.number or max(round(self.area / self.bars.area), 1)

    @property
    def layers(self) -> Sequence["Bars"]:
        """The outermost first."""
        return (self,)

    def across(self, width: float) -> Self:
        """With the area that the named bars have within a width."""
        if self.bars is None:
            return self
        if self.bars.number and not self.bars.spacing:
            count = float(self.bars.number)
        elif self.bars.spacing and not self.bars.number:
            count = width / self.bars.spacing
        else:
            raise BadValue('give either the spacing, like "D25@150", or the count, like "6-D25".')
        if self.depth < self.bars.diameter / 2:
            raise BadValue(
                "bars {depth:g} mm deep would stand out of the concrete. Check the unit.",
                depth=self.depth,
            )
        return self.model_copy(update={"area": count * self.bars.area})


class Ring(Bars):
    """Evenly spaced round a circle, with one at the top."""


class Layers(Bars):
    """Several layers, which are also their whole area at the depth of its centre."""

    each: tuple[Bars, ...]

    @staticmethod
    def of(layers: Sequence[Bars]) -> Bars:
        area = sum(layer.area for layer in layers)
        if len(layers) == 1 or not area:
            return layers[0]
        depth = sum(layer.area * layer.depth for layer in layers) / area
        each = sorted((layer for layer in layers if layer.area), key=lambda layer: layer.depth)
        return Layers.model_construct(area=area, depth=depth, each=tuple(each))

    @property
    def layers(self) -> Sequence[Bars]:
        return self.each


class PlacedBars(_Reinforcement):
    """Like bars at points of the section. `area` is that of one."""

    at: Annotated[tuple[Where, ...], Field(min_length=1)] = like("[[-200, 300], [200, 300]]")

    def placed(self, at: Sequence[tuple[float, float]]) -> Self:
        if self.bars and (self.bars.number or self.bars.spacing):
            raise BadValue('there is one bar at each point. Give only its size, like "D25".')
        return self.model_copy(
            update={"at": at, "area": self.bars.area if self.bars else self.area}
        )


class Stirrups(_Reinforcement):
    """`area` is that of all legs in one spacing."""

    spacing: Length = 0.0  # along the member; `across` requires it, here or in `bars`
    legs: Annotated[int, Field(strict=True, gt=0, lt=10_000)] | None = None
    leg_spacing: Length | None = None
    steel: SteelStrength | None = None  # by default that of the main bars
    angle: Annotated[float, believable("angle", 30, 90, "deg")] = 90.0
    top_leans_to: Literal["start", "end"] | None = None  # of the member

    def leans_for(self, shear: float) -> bool:
        """Whether they are known to cross the cracks of a V of this sign at the better angle."""
        return self.angle == 90 or self.top_leans_to == ("start" if shear >= 0 else "end")

    def across(self, width: float) -> Self:
        """With the spacing of the named bars, and the area of their legs within a width."""
        named_spacing = self.bars.spacing if self.bars else None
        spacing = named_spacing or self.spacing
        if not spacing:
            raise BadValue('`spacing` is missing. Add it, like spacing = "200 mm".')
        if self.top_leans_to and self.angle == 90:
            raise BadValue('`top_leans_to` needs their angle. Add it, like angle = "45 deg".')
        if self.spacing not in (0, spacing):
            raise BadValue("`spacing` differs from that in `bars`. Keep one.")
        if self.bars is None:
            if self.legs or self.leg_spacing:
                raise BadValue("`area` is of all legs already. Give `bars` in its place.")
            return self
        ways = (self.bars.number, self.legs, self.leg_spacing and width / self.leg_spacing)
        counts = [count for count in ways if count]
        if len(counts) != 1:
            raise BadValue(
                "give the legs, in one way: their count within the width, like legs = 2, or "
                'their spacing across it, like leg_spacing = "300 mm".'
            )
        if counts[0] * self.bars.diameter > width:
            raise BadValue(
                "{legs:g} legs do not fit side by side in {width:g} mm. Check the units.",
                legs=counts[0],
                width=width,
            )
        return self.model_copy(update={"area": counts[0] * self.bars.area, "spacing": spacing})


class PostInstalled(Stirrups):
    """Shear bars that are grouted into drilled holes, and so hold less near their ends."""

    effectiveness: Annotated[float, PlainValidator(units.ratio)] | None = None
    anchorage: Length | None = None
    plates: Literal["one_end", "both_ends"] = "one_end"

    def effective(self, between_bars: float) -> float:
        """beta_aw. Zero where the section is too thin to anchor them."""
        if self.anchorage is None:
            return self.effectiveness or 0.0
        lost = self.anchorage * (2 if self.plates == "both_ends" else 1)
        return min(1 - lost / (2 * between_bars), _MOST_EFFECTIVE) if lost <= between_bars else 0.0

    @model_validator(mode="after")
    def _has_effectiveness(self) -> Self:
        if (self.effectiveness is None) == (self.anchorage is None):
            raise BadValue(
                'give either their `anchorage` length, like "80 mm", or their `effectiveness`, '
                "like 0.8."
            )
        if self.effectiveness is not None and not 0 < self.effectiveness <= _MOST_EFFECTIVE:
            raise BadValue("`effectiveness` must be above 0, and at most 0.9.")
        if self.steel is None:
            raise BadValue('`steel` is missing. Add that of the new bars, like steel = "SD345".')
        return self


class Sides(Bars):
    """The bars of each side face, and the stirrups that cross the width."""

    _may_have_none = {"stirrups"}  # noqa: RUF012

    depth: Length = 0.0
    stirrups: Stirrups | None = None

    @classmethod
    def _also_required(cls, given: Mapping[str, Any]) -> dict[str, str]:
        return {"depth": '"100 mm"'} if given.keys() & {"area", "bars"} else {}

    def across(self, width: float) -> Self:
        try:
            stirrups = self.stirrups.across(width) if self.stirrups else None
        except ValueError as error:
            raise BadValue("for its `stirrups`, {error}", error=error) from None
        return super().across(width).model_copy(update={"stirrups": stirrups})


_TendonStress = Annotated[float, believable("stress", 100, 2500, "MPa")]


class Tendon(Table):
    """One layer of bonded tendons."""

    face: Literal["top", "bottom"] = like('"bottom"')
    depth: Length = like('"150 mm"')  # from that face to their centre
    area: Area = like('"592 mm2"')
    tensile_strength: _TendonStress = like('"1850 MPa"')
    yield_strength: _TendonStress = like('"1570 MPa"')
    initial_stress: _TendonStress = like('"1300 MPa"')  # as prestressed, before the losses
    effective_stress: _TendonStress = like('"1100 MPa"')  # after them, with no load
    proportional_limit: _TendonStress | None = None
    modulus: Annotated[float, believable("stress", 150e3, 250e3, "MPa")] = 200e3
    elongation: Annotated[float, PlainValidator(units.ratio)] = 0.035  # at rupture

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        for lower, higher in (
            ("effective_stress", "initial_stress"),
            ("initial_stress", "yield_strength"),
            ("proportional_limit", "yield_strength"),
            ("yield_strength", "tensile_strength"),
        ):
            if (getattr(self, lower) or 0) > getattr(self, higher):
                raise BadValue(
                    "`{lower}` is above `{higher}`. Check both.", lower=lower, higher=higher
                )
        if not 0.02 <= self.elongation <= 0.2:
            raise BadValue('`elongation` is outside 2 to 20 %. Write it like "3.5 %".')
        return self
