"""The JSON schema of a table as it is written, which is not how it is held.

A field held as a float may be written "800 mm". Its annotation cannot tell, so its validator is
asked: it is given plain numbers, and one that takes none of them needs a unit. Ranges, the kind
of a unit and rules between keys are left to `postproc check`.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, PlainValidator, TypeAdapter
from pydantic.fields import FieldInfo

from postproc.case.table import OR_SEVERAL

Schema = dict[str, Any]

_NUMBERS = [0, *(digit * 10**power for power in range(-9, 10) for digit in range(1, 10))]
_BARE_NUMBER = r"^\s*[-+]?[0-9０-９.．]*([eE][-+]?[0-9]+)?\s*$"
_SHORTHANDS = {"string": "name", "integer": 1, "boolean": True}


def table_schema(table: type[BaseModel]) -> Schema:
    fields = table.model_fields
    return {
        "type": "object",
        "properties": {key: _of_field(field) for key, field in fields.items()},
        "required": [key for key, field in fields.items() if field.is_required()],
        "additionalProperties": False,
    }


def any_of(*choices: Schema) -> Schema:
    flat = [one for choice in choices for one in choice.get("anyOf", [choice])]
    distinct = [choice for place, choice in enumerate(flat) if choice not in flat[:place]]
    return distinct[0] if len(distinct) == 1 else {"anyOf": distinct}


def _of_field(field: FieldInfo) -> Schema:
    hint = {"description": f"Like {field.examples[0]}"} if field.examples else {}
    extra = field.json_schema_extra if isinstance(field.json_schema_extra, dict) else {}
    return _of_type(field.annotation, field.metadata) | hint | extra


def _of_type(held: Any, marks: Sequence[Any] = ()) -> Schema:
    origin, parts = get_origin(held), get_args(held)
    if origin is Annotated:
        return _of_type(parts[0], [*parts[1:], *marks])
    marks = [one for m in marks for one in (m.metadata if isinstance(m, FieldInfo) else [m])]
    if OR_SEVERAL in marks:
        return any_of(one := _of_type(held), {"type": "array", "items": one, "minItems": 1})
    for mark in marks:
        if isinstance(mark, PlainValidator):
            return _as_parsed(held, TypeAdapter(Annotated[Any, mark]).validate_python)
    if any(isinstance(mark, BeforeValidator) for mark in marks):
        others = [mark for mark in marks if not isinstance(mark, BeforeValidator)]
        return any_of(_of_type(held, others), *_shorthands(held, marks))
    if origin in (Union, UnionType):
        return any_of(*(_of_type(part, marks) for part in parts if part is not NoneType))
    if origin in (tuple, list):
        return _of_list(parts, origin is tuple and parts[-1] is not Ellipsis, marks)
    if origin in (Mapping, dict):
        return {"type": "object", "additionalProperties": _of_type(parts[1])}
    if isinstance(held, type) and issubclass(held, BaseModel):
        return table_schema(held)
    return _adapter(held, marks).json_schema()


def _of_list(parts: Sequence[Any], fixed: bool, marks: Sequence[Any]) -> Schema:
    items = any_of(*(_of_type(part) for part in parts if part is not Ellipsis))
    schema: Schema = {"type": "array", "items": items}
    for keyword, bound in (("minItems", "min_length"), ("maxItems", "max_length")):
        lengths = [getattr(mark, bound) for mark in marks if hasattr(mark, bound)]
        if fixed or lengths:
            schema[keyword] = len(parts) if fixed else lengths[0]
    return schema


def _as_parsed(held: Any, parse: Callable[[Any], object]) -> Schema:
    if get_origin(held) in (Mapping, dict):
        return {"type": "object"}
    numbers = any(_takes(parse, number) for number in _NUMBERS)
    quoted_numbers = any(_takes(parse, str(number)) for number in _NUMBERS)
    choices: list[Schema] = [{"const": word} for word in _words(held)]
    if numbers:
        choices.append({"type": "number"})
    if quoted_numbers:
        choices.append({"type": "string"})
    elif not (numbers and held in (float, int)):
        choices.append({"type": "string", "not": {"pattern": _BARE_NUMBER}})
    one = any_of(*choices)
    return any_of(one, {"type": "array", "items": one}) if get_origin(held) is tuple else one


def _shorthands(held: Any, marks: Sequence[Any]) -> Iterator[Schema]:
    """What else is taken for the whole value, such as one name for a list of names."""
    parse = _adapter(held, marks).validate_python
    yield from ({"type": kind} for kind, value in _SHORTHANDS.items() if _takes(parse, value))
    yield from ({"const": word} for word in _words(held) if _takes(parse, word))


def _words(held: Any) -> list[Any]:
    if get_origin(held) is Literal:
        return list(get_args(held))
    return [word for part in get_args(held) for word in _words(part)]


def _adapter(held: Any, marks: Sequence[Any]) -> TypeAdapter[Any]:
    return TypeAdapter(Annotated[held, *marks] if marks else held)


def _takes(parse: Callable[[Any], object], value: object) -> bool:
    try:
        parse(value)
    except (ValueError, TypeError, AttributeError):
        return False
    return True
