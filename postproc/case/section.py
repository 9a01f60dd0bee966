"""A rectangular reinforced-concrete section, in mm and MPa."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Field, PlainValidator, ValidationInfo, field_validator, model_validator

from postproc import units
from postproc.case import jis
from postproc.case.table import Area, Length, Table, like, respelt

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
        given = respelt(given, cls.model_fields) if isinstance(given, Mapping) else given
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


_TendonStress = Annotated[float, _believable("stress", 100, 2500, "MPa")]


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
    modulus: Annotated[float, _believable("stress", 150e3, 250e3, "MPa")] = 200e3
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
                raise ValueError(f"`{lower}` is above `{higher}`. Check both.")
        if not 0.02 <= self.elongation <= 0.2:
            raise ValueError('`elongation` is outside 2 to 20 %. Write it like "3.5 %".')
        return self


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
    tendons: tuple[Tendon, ...] = ()
    forces_include_prestress: Annotated[bool, Field(strict=True)] | None = None

    def turned(self) -> Self | None:
        """The section as it bends about its other axis; None without `sides`."""
        if self.sides is None:
            return None
        bars = Bars.model_construct(
            area=self.sides.area, bars=self.sides.bars, depth=self.sides.depth
        )
        sizes = {"thickness": self.width, "width": self.thickness}
        steel = {"top": bars, "bottom": bars, "stirrups": self.sides.stirrups, "sides": None}
        # Where the tendons lie across the width is not given.
        tendons = tuple(t.model_copy(update={"depth": self.width / 2}) for t in self.tendons)
        return self.model_copy(update=sizes | steel | {"tendons": tendons})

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
        self._refuse_misfit_of_tendons()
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

    def _refuse_misfit_of_tendons(self) -> None:
        if self.tendons and self.forces_include_prestress is None:
            raise ValueError(
                "it has tendons, so say whether the results' forces include their prestress. Add "
                "forces_include_prestress = true if the analysis applied it as loads, or false if "
                "the tendons are part of the elements' section or were left out."
            )
        if self.forces_include_prestress and not self.tendons:
            raise ValueError("`forces_include_prestress` is true, with no `tendons`. Add them.")
        for tendon in self.tendons:
            if not self.thickness / 100 <= tendon.depth <= self.thickness / 2:
                raise ValueError(
                    f"a tendon lies {tendon.depth:g} mm deep in a section {self.thickness:g} mm "
                    "thick. Give the depth from the nearer face, and check the units."
                )
            if tendon.area == 0:
                raise ValueError("a tendon has no area. Give it, or remove the tendon.")
        force = sum(tendon.area * tendon.effective_stress for tendon in self.tendons)
        if force > self.concrete * self.width * self.thickness:
            raise ValueError(
                f"the prestress of {force / 1000:g} kN would crush the concrete. Check the units."
            )
