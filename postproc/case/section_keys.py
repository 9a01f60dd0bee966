"""The keys of a section, as they are read, in mm and MPa."""

from collections.abc import Mapping
from functools import cache
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import (
    Field,
    PlainValidator,
    TypeAdapter,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
)

from postproc import units
from postproc.case import shapes
from postproc.case.reinforcement import (
    Bars,
    Layers,
    PlacedBars,
    PostInstalled,
    Ring,
    Sides,
    SteelStrength,
    Stirrups,
    Tendon,
    Where,
)
from postproc.case.table import OR_SEVERAL, Length, Table, believable, like
from postproc.errors import BadValue

_Corners = Annotated[tuple[Where, ...], Field(min_length=3, max_length=1000)]
_NO_BARS = Bars.model_construct(area=0.0, depth=0.0)
_BARS_OF_FACES = {
    "top": '{ area = "3380 mm2", depth = "100 mm" }',
    "bottom": '{ area = "2570 mm2", depth = "100 mm" }',
}


class SectionKeys(Table):
    """A key's validator may use those above it."""

    shape: shapes.Shape = "rectangle"
    # Of `corners`, `holes`, `at` and `axis`, which are held in mm.
    length_unit: Annotated[float, PlainValidator(lambda u: units.unit_size(u, "length"))] = 0.0
    thickness: Length = 0.0
    width: Length = 0.0
    diameter: Length | None = None
    bore: Length | None = None
    web: Length | None = None
    flange: Length | None = None
    bottom_flange: Length | None = None
    top_width: Length | None = None
    bottom_width: Length | None = None
    corners: _Corners | None = None
    holes: tuple[_Corners, ...] = ()
    axis: Literal["centroid", "middle"] | Where = "centroid"
    concrete: Annotated[float, believable("stress", 5, 200, "MPa")] = like('"24 MPa"')
    steel: SteelStrength = like('"345 MPa"')
    steel_modulus: Annotated[float, believable("stress", 100e3, 300e3, "MPa")] = 200e3
    # Where these two are None, a check that needs them takes its code's default.
    concrete_modulus: Annotated[float, believable("stress", 5e3, 70e3, "MPa")] | None = None
    aggregate_size: Annotated[float, believable("length", 5, 150, "mm")] | None = None
    top: Annotated[Bars, OR_SEVERAL] = _NO_BARS
    bottom: Annotated[Bars, OR_SEVERAL] = _NO_BARS
    ring: Annotated[Ring | None, OR_SEVERAL] = None
    bars: tuple[PlacedBars, ...] = ()
    stirrups: Stirrups | None = None
    bent_bars: Stirrups | None = None
    post_installed: PostInstalled | None = None
    sides: Sides | None = None
    tendons: tuple[Tendon, ...] = ()
    forces_include_prestress: Annotated[bool, Field(strict=True)] | None = None

    @classmethod
    def _also_required(cls, given: Mapping[str, Any]) -> dict[str, str]:
        keys = [key for key, value in given.items() if value is not None]
        needed = shapes.needed_keys(shape := given.get("shape", "rectangle"), keys)
        if given.get("bars") or given.get("corners") or not isinstance(given.get("axis", ""), str):
            needed["length_unit"] = '"mm"'
        if not given.get("bars") and shape in shapes.ROUND:
            needed["ring"] = '{ bars = "24-D25", depth = "100 mm" }'
        elif not given.get("bars") and needed:
            needed |= _BARS_OF_FACES
        elif given.keys() & _BARS_OF_FACES:
            raise BadValue(
                "it has `bars` beside `top` or `bottom`. Give all its bars in one of the two ways."
            )
        return needed

    @field_validator("corners", "holes")
    @classmethod
    def _in_mm(cls, points: Any, info: ValidationInfo) -> Any:
        return _scaled(points, info.data.get("length_unit", 1.0))

    @field_validator("axis", mode="wrap")
    @classmethod
    def _word_or_point(
        cls, given: object, handler: ValidatorFunctionWrapHandler, info: ValidationInfo
    ) -> Any:
        try:
            axis = handler(given)
        except ValueError:
            raise BadValue('write "centroid", "middle" or a point, like [0, 150].') from None
        return axis if isinstance(axis, str) else _from_the_middle((axis,), info.data)[0]

    @field_validator("bars")
    @classmethod
    def _placed(cls, groups: tuple[PlacedBars, ...], info: ValidationInfo) -> Any:
        return tuple(g.placed(_from_the_middle(g.at, info.data)) for g in groups)

    @field_validator("top", "bottom", "ring", mode="wrap")
    @classmethod
    def _in_layers(
        cls, given: object, handler: ValidatorFunctionWrapHandler, info: ValidationInfo
    ) -> Any:
        kind = Ring if info.field_name == "ring" else Bars
        several = isinstance(given, list | tuple)
        layers = _list_of(kind).validate_python(given) if several else [handler(given)]
        if layers[0] is None or not (outline := shapes.outline_of(info.data)):
            return layers[0]
        thickness, sign = outline.size[1], -1 if info.field_name == "bottom" else 1

        def length(depth: float) -> float:
            if kind is Ring:
                return float(np.pi * (thickness - 2 * depth))
            return outline.width_at(sign * (thickness / 2 - depth)) or float(outline.size[0])

        return Layers.of([layer.across(length(layer.depth)) for layer in layers])

    @field_validator("stirrups", "bent_bars", "post_installed", "sides")
    @classmethod
    def _with_area(cls, steel: Sides | Stirrups | None, info: ValidationInfo) -> Any:
        if steel is None or not (outline := shapes.outline_of(info.data)):
            return steel
        if isinstance(steel, Stirrups) and steel.leg_spacing and info.data["shape"] in shapes.ROUND:
            raise BadValue("give a round section's legs by their count. A hoop has legs = 2.")
        outline = outline.turned() if info.field_name == "sides" else outline
        width, thickness = outline.size.tolist()
        if info.data["shape"] != "rectangle":
            width = outline.least_width(-0.35 * thickness, 0.35 * thickness)
        return steel.across(width)


@cache
def _list_of(kind: type[Bars]) -> TypeAdapter[Any]:
    return TypeAdapter(Annotated[tuple[kind, ...], Field(min_length=1)])  # type: ignore[valid-type, arg-type]


def _scaled(points: Any, unit: float) -> Any:
    if isinstance(points, tuple):
        return tuple(_scaled(part, unit) for part in points)
    return points and points * unit


def _from_the_middle(points: shapes.Corners, keys: Mapping[str, Any]) -> shapes.Corners:
    """A polygon's points share the origin of its corners."""
    corners = np.array(keys.get("corners") or [(0.0, 0.0)])
    middle = (corners.min(axis=0) + corners.max(axis=0)) / 2
    moved = np.multiply(points, keys.get("length_unit", 1.0)) - middle
    return tuple(map(tuple, moved.tolist()))
