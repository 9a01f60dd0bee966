"""What heads the report, and how much of it is printed."""

import datetime
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from postproc.case.table import Table


def _as_text(value: object) -> object:
    """A revision and a date are often written without quotes."""
    return str(value) if type(value) in (int, datetime.date) else value


_Text = Annotated[str, BeforeValidator(_as_text)]


class Project(Table):
    name: _Text = ""
    structure: _Text = ""
    document: _Text = ""
    revision: _Text = ""
    date: _Text = ""
    signatures: Annotated[tuple[_Text, ...], Field(max_length=6)] | None = None
    print: Literal["all", "governing"] = "all"
