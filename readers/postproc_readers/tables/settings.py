"""The keys of `[results]` that say what one solver's tables differ in from another's."""

from collections.abc import Mapping
from typing import Literal

from pydantic import Field, field_validator

from postproc.plugin import ROLES, BadValue, Source, sheets, unknown
from postproc_readers.tables.vocabulary import COLUMNS, QUANTITIES


class TablesSource(Source):
    columns: Mapping[str, str] = Field(
        {}, json_schema_extra={"propertyNames": {"enum": [*COLUMNS]}}
    )
    plane: Literal["xy", "xz"] | None = None
    beam_forces: Literal["section", "end"] | None = None

    @field_validator("columns")
    @classmethod
    def _known_columns(cls, columns: Mapping[str, str]) -> Mapping[str, str]:
        named: dict[str, str] = {}
        for column, heading in columns.items():
            if column not in COLUMNS:
                raise ValueError(unknown("column", column, COLUMNS))
            name = sheets.heading(heading).name
            if not name:
                raise BadValue("`{column}` has no heading. Give that of its column.", column=column)
            if heading.startswith("-"):
                field = QUANTITIES[column].field if column in QUANTITIES else "axial_force"
                raise BadValue(
                    "'{heading}' cannot be negated here. Give the heading alone, and add fields = "
                    '{{ {field} = "-{field}" }}.',
                    heading=heading,
                    field=field,
                )
            if named.setdefault(name, column) != column:
                raise BadValue(
                    "`{other}` and `{column}` have one heading. Correct one.",
                    other=named[name],
                    column=column,
                )
        return columns

    @field_validator("fields")
    @classmethod
    def _only_converted_fields(cls, fields: Mapping[str, str]) -> Mapping[str, str]:
        # A column under its own name has had neither its unit nor its signs converted.
        for role, name in fields.items():
            if role in ROLES and name.removeprefix("-") not in ROLES:
                raise BadValue(
                    "a table's heading, like '{name}', goes under [results.columns]. Here, only "
                    'change the sign: {role} = "-{role}".',
                    name=name,
                    role=role,
                )
        return fields
