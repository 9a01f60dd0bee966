"""The `[[accept]]` tables: the one way past a doubt."""

import json
from collections.abc import Sequence
from typing import Annotated, Self

from pydantic import AfterValidator, model_validator

from postproc.case.cells import Name, NamedCells, Names
from postproc.case.table import like
from postproc.errors import BadValue


def _stated(reason: str) -> str:
    if not any(letter.isalnum() for letter in reason):
        raise BadValue("it is blank. Say why the doubt does not matter; the report prints it.")
    return reason


class Acceptance(NamedCells):
    doubt: Name = like('"unchecked_elements"')
    target: Names | None = None
    reason: Annotated[str, AfterValidator(_stated)] = like('"..."')

    @model_validator(mode="after")
    def _about_one_thing(self) -> Self:
        if self.target and (self.group or self.elements):
            raise BadValue("it has both `target` and `group` or `elements`. Keep one.")
        return self


def selector(key: str, values: Sequence[object]) -> str:
    """As the case file writes it."""
    value = values[0] if len(values) == 1 and key != "elements" else list(values)
    return f"{key} = {json.dumps(value, ensure_ascii=False)}"


def accepting_lines(code: str, about: str) -> str:
    """The reason is left blank, so that pasting alone accepts nothing."""
    return "\n".join(filter(None, ["[[accept]]", selector("doubt", [code]), about, 'reason = ""']))
