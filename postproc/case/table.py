"""The building blocks of the case file's schema, for the host and for plugins."""

import sys
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cache
from numbers import Real
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, PlainValidator, ValidationError, model_validator
from pydantic_core import ErrorDetails

from postproc import units
from postproc.errors import BadValue, CaseError, at, either, unknown
from postproc.language import joined, tr
from postproc.sheets.text import plain

OR_SEVERAL = object()  # marks a key that takes a table, or a list of them
_BOUNDS = {"gt": ">", "ge": ">=", "lt": "<", "le": "<="}
_NOT_A_TABLE = tr("is not a table. Write its keys under a [header] or in { }.")
_NOT_A_LIST = tr("is not a list. Write the values in [ ], with commas between.")
# By the first word of pydantic's kind of error.
_NOT_OF_TYPE = {
    "model": _NOT_A_TABLE,
    "dict": _NOT_A_TABLE,
    "tuple": _NOT_A_LIST,
    "list": _NOT_A_LIST,
    "int": tr("is not a whole number. Write it like 2, with no quotes."),
    "string": tr("is not text. Write it in quotes."),
    "bool": tr("is not true or false. Write one of them, with no quotes."),
}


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
        for key, choices in _choices(cls).items():
            if key in given:
                given[key] = _chosen(given[key], choices)
        also = cls._also_required(given)
        for key, field in cls.model_fields.items():
            if key not in given and (key in also or field.is_required()):
                if key not in also and not field.examples:
                    raise BadValue("`{key}` is missing. Add it.", key=key)
                line = f"{key} = {also.get(key) or (field.examples or [])[0]}"
                raise BadValue("`{key}` is missing. Add it, like {line}.", key=key, line=line)
        return given

    @classmethod
    def _also_required(cls, given: Mapping[str, Any]) -> dict[str, str]:
        """Keys that those given call for, each with the TOML to suggest."""
        return {}


def respelt(table: Mapping[str, Any], known: Collection[str] | None = None) -> dict[str, Any]:
    """With the keys that differ only in case or width from known ones, by default any, as those."""
    spelt: dict[str, Any] = {}
    for key, value in table.items():
        usual = key if known and key in known else plain(str(key)).lower()
        name = usual if known is None or usual in known else key
        if name in spelt:
            raise BadValue("`{name}` is given twice, in different letters. Keep one.", name=name)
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
            if isinstance(part, int):
                place = tr("{place}, item {number}", place=place, number=part + 1)
            else:
                place = joined([place, part], ".", ".") if place else part
        raise CaseError(place, _in_plain_words(first)) from None


def _in_plain_words(error: ErrorDetails) -> str:
    kind, context = error["type"], error.get("ctx", {})
    if kind == "value_error":
        return at("", context["error"])
    if kind == "missing":
        return tr("the list is too short. Add this item.")
    if kind == "too_short":
        return tr("the list is too short. Give at least {count}.", count=context["min_length"])
    if kind == "too_long":
        return tr("the list is too long. Give at most {count}.", count=context["max_length"])
    if kind == "literal_error":
        choices = either(context["expected"].split(" or "))
        problem = tr("is not a choice here. Use {choices}.", choices=choices)
    elif bounds := [f"{sign} {context[key]}" for key, sign in _BOUNDS.items() if key in context]:
        problem = tr("is out of range. It must be {bound}.", bound=bounds[0])
    else:
        problem = _NOT_OF_TYPE.get(kind.split("_")[0]) or tr("is refused: {why}.", why=error["msg"])
    return joined([repr(error["input"]), problem], " ", " ")


def number(value: object) -> float:
    largest: Any = sys.float_info.max  # compared, as a huge integer cannot be made a float
    if isinstance(value, bool) or not isinstance(value, Real) or not abs(value) <= largest:
        raise BadValue(
            "{value!r} is not a plain number. Write it with no quotes and no unit.", value=value
        )
    return float(value)


def positive(value: object, kind: units.Kind, *, or_zero: bool = False) -> float:
    size = units.quantity(value, kind)
    if size <= 0 and not or_zero:
        raise BadValue('"{value}" must be more than zero.', value=value)
    if size < 0:
        raise BadValue('"{value}" must be zero or more.', value=value)
    return size


def within(value: object, kind: units.Kind, least: float, most: float, unit: str) -> float:
    size = units.quantity(value, kind)
    if not least <= size <= most:
        raise BadValue(
            '"{value}" is {size:g} {unit}, outside {bounds} {unit}. Check the number and its unit.',
            value=value,
            size=size,
            unit=unit,
            bounds=tr("{least:g} to {most:g}", least=least, most=most),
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
            also = tr("It can also be {choices}.", choices=either(f'"{word}"' for word in words))
            raise ValueError(joined([error, also])) from None

    return PlainValidator(validate)


Number = Annotated[float, PlainValidator(number)]
Length = Annotated[float, PlainValidator(lambda value: positive(value, "length"))]
Area = Annotated[float, PlainValidator(lambda value: positive(value, "area", or_zero=True))]
Time = Annotated[float, PlainValidator(lambda value: units.quantity(value, "time"))]
