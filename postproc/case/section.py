"""A rectangular reinforced-concrete section, in mm and MPa."""

from collections.abc import Mapping
from typing import Annotated, Self

from pydantic import Field, PlainValidator, ValidationInfo, field_validator, model_validator

from postproc import units
from postproc.case import jis
from postproc.case.table import Area, Length, Table, like

# Beyond this share of the concrete, an area of steel has the wrong unit.
_MOST_STEEL = 0.15


def _within(value: object, kind: units.Kind, least: float, most: float, unit: str) -> float:
    size = units.quantity(value, kind)
    if not least <= size <= most:
        raise ValueError(
            f'"{value}" is {size:g} {unit}, outside {least:g} to {most:g} {unit}. '
            "Check the number and its unit."
        )
    return size


def _believable(kind: units.Kind, least: float, most: float, unit: str) -> PlainValidator:
    return PlainValidator(lambda value: _within(value, kind, least, most, unit))


def _steel_strength(value: object) -> float:
    return jis.yield_strength(value) or _within(value, "stress", 100, 2500, "MPa")


SteelStrength = Annotated[float, PlainValidator(_steel_strength)]
_Callout = Annotated[jis.Callout, PlainValidator(jis.callout)]


class _Reinforcement(Table):
    """Given as an `area`, or as `bars`, from which the section works the area out."""

    area: Area = 0.0
    bars: _Callout | None = None

    @property
    def diameter(self) -> float | None:
        """The nominal diameter, where the bars are named."""
        return self.bars.diameter if self.bars else None

    @model_validator(mode="before")
    @classmethod
    def _area_or_bars(cls, given: object) -> object:
        # An unknown key has a better message of its own.
        if isinstance(given, Mapping) and given.keys() <= cls.model_fields.keys():
            if "area" in given and given.get("bars") is not None:
                raise ValueError("it has both `area` and `bars`. Keep one.")
            if "area" not in given and given.get("bars") is None:
                raise ValueError(
                    '`area` is missing. Add it, like area = "3380 mm2", '
                    'or name the bars, like bars = "D25@150".'
                )
        return given


class Bars(_Reinforcement):
    depth: Length = like('"100 mm"')  # from the face to the bars' centre

    @property
    def spacing(self) -> float | None:
        """From centre to centre, where the bars are named with it."""
        return self.bars.spacing if self.bars else None

    def across(self, width: float) -> Self:
        """With the area that the named bars have within a width."""
        if self.bars is None:
            return self
        if self.bars.number and not self.bars.spacing:
            count = float(self.bars.number)
        elif self.bars.spacing and not self.bars.number:
            count = width / self.bars.spacing
        else:
            raise ValueError('give either the spacing, like "D25@150", or the count, like "6-D25".')
        if self.depth < self.bars.diameter / 2:
            raise ValueError(
                f"bars {self.depth:g} mm deep would stand out of the concrete. Check the unit."
            )
        return self.model_copy(update={"area": count * self.bars.area})


class Stirrups(_Reinforcement):
    """`area` is that of all legs in one spacing."""

    spacing: Length = 0.0  # along the member; `across` requires it, here or in `bars`
    legs: Annotated[int, Field(strict=True, gt=0, lt=10_000)] | None = None
    leg_spacing: Length | None = None
    steel: SteelStrength | None = None  # by default that of the main bars
    angle: Annotated[float, _believable("angle", 30, 90, "deg")] = 90.0

    def across(self, width: float) -> Self:
        """With the spacing of the named bars, and the area of their legs within a width."""
        named_spacing = self.bars.spacing if self.bars else None
        spacing = named_spacing or self.spacing
        if not spacing:
            raise ValueError('`spacing` is missing. Add it, like spacing = "200 mm".')
        if self.spacing not in (0, spacing):
            raise ValueError("`spacing` differs from that in `bars`. Keep one.")
        if self.bars is None:
            if self.legs or self.leg_spacing:
                raise ValueError("`area` is of all legs already. Give `bars` in its place.")
            return self
        ways = (self.bars.number, self.legs, self.leg_spacing and width / self.leg_spacing)
        counts = [count for count in ways if count]
        if len(counts) != 1:
            raise ValueError(
                "give the legs, in one way: their count within the width, like legs = 2, or "
                'their spacing across it, like leg_spacing = "300 mm".'
            )
        if counts[0] * self.bars.diameter > width:
            raise ValueError(
                f"{counts[0]:g} legs do not fit side by side in {width:g} mm. Check the units."
            )
        return self.model_copy(update={"area": counts[0] * self.bars.area, "spacing": spacing})


class Sides(Bars):
    """The bars of each side face, and the stirrups that cross the width."""

    stirrups: Stirrups | None = None

    def across(self, width: float) -> Self:
        try:
            stirrups = self.stirrups.across(width) if self.stirrups else None
        except ValueError as error:
            raise ValueError(f"for its `stirrups`, {error}") from None
        return super().across(width).model_copy(update={"stirrups": stirrups})


class Section(Table):
    thickness: Length = like('"800 mm"')
    width: Length = like('"1 m"')
    concrete: Annotated[float, _believable("stress", 5, 200, "MPa")] = like('"24 MPa"')
    steel: SteelStrength = like('"345 MPa"')
    steel_modulus: Annotated[float, _believable("stress", 100e3, 300e3, "MPa")] = 200e3
    # Where these two are None, a check that needs them takes its code's default.
    concrete_modulus: Annotated[float, _believable("stress", 5e3, 70e3, "MPa")] | None = None
    aggregate_size: Annotated[float, _believable("length", 5, 150, "mm")] | None = None
    top: Bars = like('{ area = "3380 mm2", depth = "100 mm" }')
    bottom: Bars = like('{ area = "2570 mm2", depth = "100 mm" }')
    stirrups: Stirrups | None = None
    sides: Sides | None = None

    def turned(self) -> Self | None:
        """The section as it bends about its other axis; None without `sides`."""
        if self.sides is None:
            return None
        bars = Bars.model_construct(
            area=self.sides.area, bars=self.sides.bars, depth=self.sides.depth
        )
        sizes = {"thickness": self.width, "width": self.thickness}
        steel = {"top": bars, "bottom": bars, "stirrups": self.sides.stirrups, "sides": None}
        return self.model_copy(update=sizes | steel)

    def effective_depth(self, tension_bars: Bars) -> float:
        return self.thickness - tension_bars.depth

    def steel_ratio(self, tension_bars: Bars) -> float:
        return tension_bars.area / (self.width * self.effective_depth(tension_bars))

    @property
    def stirrup_ratio(self) -> float:
        return self.stirrups.area / (self.width * self.stirrups.spacing) if self.stirrups else 0.0

    @field_validator("top", "bottom", "stirrups", "sides")
    @classmethod
    def _with_area(
        cls, steel: Bars | Stirrups | None, info: ValidationInfo
    ) -> Bars | Stirrups | None:
        # The size is absent where it was itself refused.
        size = info.data.get("thickness" if info.field_name == "sides" else "width")
        return steel.across(size) if steel and size else steel

    @model_validator(mode="after")
    def _steel_fits(self) -> Self:
        self._refuse_misfit()
        if turned := self.turned():
            try:
                turned._refuse_misfit()
            except ValueError as error:
                raise ValueError(f"turned onto its `sides`, {error}") from None
        return self

    def _refuse_misfit(self) -> None:
        if self.top.area == self.bottom.area == 0:
            raise ValueError("neither face has bars, and the checks need them. Give their area.")
        for face, bars in (("top", self.top), ("bottom", self.bottom)):
            if bars.depth > self.thickness / 2:
                raise ValueError(
                    f"the {face} bars lie {bars.depth:g} mm deep, past the middle of a section "
                    f"{self.thickness:g} mm thick. Give the depth from their own face, "
                    "and check the units."
                )
            if self.steel_ratio(bars) > _MOST_STEEL:
                raise ValueError(
                    f"the {face} bars ({bars.area:g} mm2) do not fit a section {self.width:g} mm "
                    f"wide and {self.thickness:g} mm thick. Check the units."
                )
        if self.stirrup_ratio > _MOST_STEEL:
            raise ValueError(
                f"the stirrups would be {self.stirrup_ratio:.0%} of the concrete. "
                "Check the units of their area and spacing."
            )
