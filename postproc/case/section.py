"""A reinforced-concrete section: an outline, bars at their places and materials, in mm and MPa.

For every shape, `thickness` and `width` bound the outline, and `top` and `bottom` are the bars that
each face has in tension. Only in a rectangle is their product the area.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, Self

from pydantic import model_validator

from postproc.case import bar_places
from postproc.case.outline import turned
from postproc.case.reinforcement import Bars, PlacedBars
from postproc.case.section_fit import refuse_misfit, refuse_misplaced_bars
from postproc.case.section_geometry import SHEAR_BARS, SectionGeometry
from postproc.errors import BadValue


class Section(SectionGeometry):
    def turned(self) -> Self | None:
        """The section as it bends about its other axis; None if that is not described."""
        return self._turned

    @cached_property
    def _turned(self) -> Self | None:
        if not self.has_two_planes:
            return None
        # Where the tendons lie across the width is not given.
        tendons = tuple(t.model_copy(update={"depth": self.width / 2}) for t in self.tendons)
        keys: dict[str, Any] = dict.fromkeys([*SHEAR_BARS, "sides", "ring"])
        keys |= {"thickness": self.width, "width": self.thickness, "tendons": tendons}
        keys["stirrups"] = self.sides.stirrups if self.sides else None
        if not isinstance(self.axis, str):
            keys["axis"] = tuple(turned(self.axis_point).tolist())
        if self.is_plain and self.sides:
            bars = Bars.model_construct(
                area=self.sides.area, bars=self.sides.bars, depth=self.sides.depth
            )
            return self.model_copy(update=keys | {"top": bars, "bottom": bars})
        keys["bars"] = tuple(
            PlacedBars.model_construct(area=area, at=(tuple(point),))
            for point, area in zip(
                turned(self.places.points).tolist(), self.places.areas.tolist(), strict=True
            )
        )
        if self.is_round:
            keys["stirrups"] = self.stirrups
        elif self.shape != "rectangle":
            rings = [tuple(map(tuple, ring.tolist())) for ring in self.outline.turned().rings]
            keys |= {"shape": "polygon", "corners": rings[0], "holes": tuple(rings[1:])}
        return self.model_copy(update=keys)

    def without_shear_bars(self) -> Self:
        has_sides = self.sides and self.sides.depth
        sides = (
            self.sides.model_copy(update={"stirrups": None}) if self.sides and has_sides else None
        )
        return self.model_copy(update=dict.fromkeys(SHEAR_BARS) | {"sides": sides})

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Section) and self._keys == other._keys)

    def __hash__(self) -> int:
        return hash(self._keys)

    @cached_property
    def _keys(self) -> tuple[object, ...]:
        """pydantic would compare the cached arrays too."""
        return tuple(getattr(self, key) for key in type(self).model_fields)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """What follows from the keys is worked out again."""
        copy = super().model_copy(update=update, deep=deep)
        for cached in copy.__dict__.keys() - type(self).model_fields.keys():
            del copy.__dict__[cached]
        if not copy.is_plain:
            copy._find_faces()
        return copy

    def _find_faces(self) -> None:
        if self.bars or self.ring:
            for face, sign in (("top", 1), ("bottom", -1)):
                area, depth = bar_places.near_face(self.places, sign, self.thickness)
                self.__dict__[face] = Bars.model_construct(area=area, depth=depth)

    @model_validator(mode="after")
    def _completed(self) -> Self:
        width, thickness = self.outline.size.tolist()
        self.__dict__.update(width=width, thickness=thickness)
        refuse_misplaced_bars(self)
        self._find_faces()
        refuse_misfit(self)
        if self.sides and (other := self.turned()):
            try:
                refuse_misfit(other, with_tendons=False)
            except ValueError as error:
                raise BadValue("turned onto its `sides`, {error}", error=error) from None
        return self
