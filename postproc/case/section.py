"""A rectangular reinforced-concrete section, in mm and MPa."""

from typing import Annotated, Self

from pydantic import PlainValidator, model_validator

from postproc import units
from postproc.case.table import Area, Length, Table, like

# Beyond this share of the concrete, an area of steel has the wrong unit.
_MOST_STEEL = 0.15


def _believable(kind: units.Kind, least: float, most: float, unit: str) -> PlainValidator:
    def validate(value: object) -> float:
        size = units.quantity(value, kind)
        if not least <= size <= most:
            raise ValueError(
                f'"{value}" is {size:g} {unit}, outside {least:g} to {most:g} {unit}. '
                "Check the number and its unit."
            )
        return size

    return PlainValidator(validate)


SteelStrength = Annotated[float, _believable("stress", 100, 2500, "MPa")]


class Bars(Table):
    area: Area = like('"3380 mm2"')
    depth: Length = like('"100 mm"')  # from the face to the bars' centre


class Stirrups(Table):
    area: Area = like('"397 mm2"')  # of all legs in one spacing
    spacing: Length = like('"200 mm"')
    steel: SteelStrength | None = None  # by default that of the main bars
    angle: Annotated[float, _believable("angle", 30, 90, "deg")] = 90.0


class Sides(Bars):
    """The bars of each side face, and the stirrups that cross the width."""

    stirrups: Stirrups | None = None


class Section(Table):
    thickness: Length = like('"800 mm"')
    width: Length = like('"1 m"')
    concrete: Annotated[float, _believable("stress", 5, 200, "MPa")] = like('"24 MPa"')
    steel: SteelStrength = like('"345 MPa"')
    steel_modulus: Annotated[float, _believable("stress", 100e3, 300e3, "MPa")] = 200e3
    top: Bars = like('{ area = "3380 mm2", depth = "100 mm" }')
    bottom: Bars = like('{ area = "2570 mm2", depth = "100 mm" }')
    stirrups: Stirrups | None = None
    sides: Sides | None = None

    def turned(self) -> Self | None:
        """The section as it bends about its other axis; None without `sides`."""
        if self.sides is None:
            return None
        bars = Bars.model_construct(area=self.sides.area, depth=self.sides.depth)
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

    @model_validator(mode="after")
    def _steel_fits(self) -> Self:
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
        if turned := self.turned():
            try:
                type(self)._steel_fits(turned)  # type: ignore[operator]
            except ValueError as error:
                raise ValueError(f"turned onto its `sides`, {error}") from None
        return self
