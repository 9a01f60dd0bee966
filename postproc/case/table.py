"""The building blocks of the case file's schema, for the host and for plugins."""

import sys
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cache
from numbers import Real
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, PlainValidator, ValidationError, model_validator
from pydantic_core import ErrorDetails

from postproc import units
from postproc.errors import CaseError, unknown
from postproc.language import tr
from postproc.sheets.text import plain


class Table(BaseModel):
    """One table of the case file. An unknown key is an error that suggests the nearest one."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _has_the_right_keys(cls, given: object) -> object:
        if not isinstance(given, Mapping):
            return given
        given = respelt(given, cls.model_fields)
        # Unknown keys first: a misspelt key would otherwise be reported as a missing one.
        for key in given:
            if key not in cls.model_fields:
                raise ValueError(unknown("key", str(key), cls.model_fields))
        for key, field in cls.model_fields.items():
            if field.is_required() and key not in given:
                example = f", like {key} = {field.examples[0]}" if field.examples else ""
                raise ValueError(
                    tr("`{key}` is missing. Add it{example}.", key=key, example=example)
                )
        for key, choices in _choices(cls).items():
            if key in given:
                given[key] = _chosen(given[key], choices)
        return given


def respelt(table: Mapping[str, Any], known: Collection[str] | None = None) -> dict[str, Any]:
    """With the keys that differ only in case or width from known ones, by default any, as those."""
    spelt: dict[str, Any] = {}
    for key, value in table.items():
        usual = key if known and key in known else plain(str(key)).lower()
        name = usual if known is None or usual in known else key
        if name in spelt:
            raise ValueError(
                tr("`{name}` is given twice, in different letters. Keep one.", name=name)
            )
        spelt[name] = value
    return spelt


@cache
def _choices(table: type[Table]) -> dict[str, set[object]]:
    def words(annotation: object) -> Iterator[object]:
        for part in get_args(annotation):
            yield from [part] if get_origin(annotation) is Literal else words(part)

    found = {key: set(words(field.annotation)) for key, field in table.model_fields.items()}
    return {key: choices for key, choices in found.items() if choices}


def _chosen(value: object, choices: set[object]) -> object:
    if isinstance(value, list):
        return [_chosen(item, choices) for item in value]
    usual = plain(value).lower() if isinstance(value, str) else None
    return usual if usual in choices else value


def like(example: str) -> Any:
    """Declare a required key, with the TOML to suggest when it is missing."""
    return Field(examples=[example])


AnyTable = TypeVar("AnyTable", bound=Table)


def validated(table: type[AnyTable], given: object, place: str = "") -> AnyTable:
    try:
        return table.model_validate(given)
    except ValidationError as errors:
        first = errors.errors()[0]
        for part in first["loc"]:
            place += f", item {part + 1}" if isinstance(part, int) else f".{part}"
        raise CaseError(place.removeprefix("."), _in_plain_words(first)) from None


def _in_plain_words(error: ErrorDetails) -> str:
    kind, context = error["type"], error.get("ctx", {})
    if kind == "value_error":
        return str(context["error"])
    if kind == "missing":
        return "the list is too short. Add this item."
    if kind == "literal_error":
        return f"{error['input']!r} is not a choice here. Use {context['expected']}."
    if kind in ("model_type", "dict_type"):
        return f"{error['input']!r} is not a table. Write its keys under a [header] or in {{ }}."
    if kind in ("tuple_type", "list_type"):
        return f"{error['input']!r} is not a list. Write the values in [ ], with commas between."
    if kind == "too_short":
        return f"the list is too short. Give at least {context['min_length']}."
    if kind == "too_long":
        return f"the list is too long. Give at most {context['max_length']}."
    return f"{error['msg']}, not {error['input']!r}."


def number(value: object) -> float:
    largest: Any = sys.float_info.max  # compared, as a huge integer cannot be made a float
    if isinstance(value, bool) or not isinstance(value, Real) or not abs(value) <= largest:
        raise ValueError(
            tr("{value!r} is not a plain number. Write it with no quotes and no unit.", value=value)
        )
    return float(value)


def positive(value: object, kind: units.Kind, *, or_zero: bool = False) -> float:
    size = units.quantity(value, kind)
    if size < 0 or (size == 0 and not or_zero):
        raise ValueError(
            tr(
                '"{value}" must be {value2}.',
                value=value,
                value2="zero or more" if or_zero else "more than zero",
            )
        )
    return size


def within(value: object, kind: units.Kind, least: float, most: float, unit: str) -> float:
    size = units.quantity(value, kind)
    if not least <= size <= most:
        raise ValueError(
            tr(
                '"{value}" is {size:g} {unit}, outside {least:g} to {most:g} {unit}. Check the '
                "number and its unit.",
                value=value,
                size=size,
                unit=unit,
                least=least,
                most=most,
            )
        )
    return size


def believable(kind: units.Kind, least: float, most: float, unit: str) -> PlainValidator:
    return PlainValidator(lambda value: within(value, kind, least, most, unit))


def word_or(words: tuple[str, ...], parse: Callable[[object], float]) -> PlainValidator:
    """Validate a setting that is either one of some words or a number."""

    def validate(value: Any) -> str | float:
        if isinstance(value, str) and value in words:
            return value
        try:
            return parse(value)
        except ValueError as error:
            choices = " or ".join(f'"{word}"' for word in words)
            raise ValueError(
                tr("{error} It can also be {choices}.", error=error, choices=choices)
            ) from None

    return PlainValidator(validate)


Number = Annotated[float, PlainValidator(number)]
Length = Annotated[float, PlainValidator(lambda value: positive(value, "length"))]
Area = Annotated[float, PlainValidator(lambda value: positive(value, "area", or_zero=True))]
Time = Annotated[float, PlainValidator(lambda value: units.quantity(value, "time"))]
