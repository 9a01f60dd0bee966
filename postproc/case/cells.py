"""Names in the case, and the keys by which a table names elements."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from postproc.case.table import Table
from postproc.errors import BadValue

# Stages and groups are often numbered, and then written without quotes.
Name = Annotated[str, BeforeValidator(lambda name: str(name) if type(name) is int else name)]


def _one_or_more(value: object) -> object:
    return [value] if isinstance(value, str | int) else value


Names = Annotated[tuple[Name, ...], BeforeValidator(_one_or_more), Field(min_length=1)]


class NamedCells(Table):
    group: Names | None = None
    elements: Annotated[tuple[int, ...], Field(min_length=1)] | None = None

    @model_validator(mode="after")
    def _named_once(self) -> Self:
        if self.group is not None and self.elements is not None:
            raise BadValue("it has both `group` and `elements`. Keep one.")
        return self
