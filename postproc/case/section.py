"""A rectangular reinforced-concrete section, in mm and MPa."""

from typing import Annotated, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from postproc.case.reinforcement import Bars, Sides, SteelStrength, Stirrups, Tendon
from postproc.case.table import Length, Table, believable, like
from postproc.errors import BadValue
from postproc.language import tr

# Beyond this share of the concrete, an area of steel has the wrong unit.
_MOST_STEEL = 0.15


class Section(Table):
    thickness: Length = like('"800 mm"')
    width: Length = like('"1 m"')
    concrete: Annotated[float, believable("stress", 5, 200, "MPa")] = like('"24 MPa"')
    steel: SteelStrength = like('"345 MPa"')
    steel_modulus: Annotated[float, believable("stress", 100e3, 300e3, "MPa")] = 200e3
    # Where these two are None, a check that needs them takes its code's default.
    concrete_modulus: Annotated[float, believable("stress", 5e3, 70e3, "MPa")] | None = None
    aggregate_size: Annotated[float, believable("length", 5, 150, "mm")] | None = None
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
                raise BadValue("turned onto its `sides`, {error}", error=error) from None
        return self

    def _refuse_misfit(self) -> None:
        if self.top.area == self.bottom.area == 0:
            raise BadValue("neither face has bars, and the checks need them. Give their area.")
        for face, bars in ((tr("top"), self.top), (tr("bottom"), self.bottom)):
            if bars.depth < 1:
                raise BadValue(
                    "the {face} bars lie {depth:g} mm deep. Check the unit.",
                    face=face,
                    depth=bars.depth,
                )
            if bars.depth > self.thickness / 2:
                raise BadValue(
                    "the {face} bars lie {depth:g} mm deep, past the middle of a section "
                    "{thickness:g} mm thick. Give the depth from their own face, and check the "
                    "units.",
                    face=face,
                    depth=bars.depth,
                    thickness=self.thickness,
                )
            if self.steel_ratio(bars) > _MOST_STEEL:
                raise BadValue(
                    "the {face} bars ({area:g} mm2) do not fit a section {section.width:g} mm wide "
                    "and {section.thickness:g} mm thick. Check the units.",
                    face=face,
                    area=bars.area,
                    section=self,
                )
        if self.stirrup_ratio > _MOST_STEEL:
            raise BadValue(
                "the stirrups would be {share:.0%} of the concrete. Check the units of "
                "their area and spacing.",
                share=self.stirrup_ratio,
            )

    def _refuse_misfit_of_tendons(self) -> None:
        if self.tendons and self.forces_include_prestress is None:
            raise BadValue(
                "it has tendons, so say whether the results' forces include their prestress. "
                "Add forces_include_prestress = true if the analysis applied it as loads, or "
                "false if the tendons are part of the elements' section or were left out."
            )
        if self.forces_include_prestress and not self.tendons:
            raise BadValue("`forces_include_prestress` is true, with no `tendons`. Add them.")
        for tendon in self.tendons:
            if not self.thickness / 100 <= tendon.depth <= self.thickness / 2:
                raise BadValue(
                    "a tendon lies {depth:g} mm deep in a section {thickness:g} mm thick. Give "
                    "the depth from the nearer face, and check the units.",
                    depth=tendon.depth,
                    thickness=self.thickness,
                )
            if tendon.area == 0:
                raise BadValue("a tendon has no area. Give it, or remove the tendon.")
        force = sum(tendon.area * tendon.effective_stress for tendon in self.tendons)
        if force > self.concrete * self.width * self.thickness:
            raise BadValue(
                "the prestress of {force:g} kN would crush the concrete. Check the units.",
                force=force / 1000,
            )
