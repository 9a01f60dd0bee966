"""The JSON schema of the case file, with the keys of every installed check and reader."""

from postproc import registry
from postproc.case.schema import CASE_SCHEMAS, Case
from postproc.case.sheet_columns import COLUMNS
from postproc.results.roles import LABELS, ROLES
from postproc.starting.table_schema import Schema, any_of, table_schema

_TEXT: Schema = {"type": "string"}


def case_schema() -> Schema:
    case = table_schema(Case)
    keys = case["properties"]
    keys["select"]["properties"]["checks"]["items"] = {"enum": registry.names("checks")}
    for kind in COLUMNS:
        keys[kind] = _or_spreadsheet(keys[kind])
    for name in registry.names("checks"):
        check = registry.load("checks", name)
        table = table_schema(check.Settings)
        named = {"type": "object", "additionalProperties": table}
        keys[name] = named if check.named_tables else table
    return {  # not a message
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": f"postproc case file, version {CASE_SCHEMAS[-1]}",
        **case,
        "properties": {"schema": {"enum": list(CASE_SCHEMAS)}, "results": _results(), **keys},
    }


def _or_spreadsheet(entries: Schema) -> Schema:
    file = any_of(_TEXT, entries["additionalProperties"])
    return {**entries, "type": ["object", "string"], "properties": {"file": file}}


def _results() -> Schema:
    """Any reader's keys, or where `format` is given, that reader's alone."""
    formats = registry.names("readers")
    tables = {name: table_schema(registry.load("readers", name).Settings) for name in formats}
    keys: dict[str, Schema] = {}
    for table in tables.values():
        for key, value in table["properties"].items():
            keys[key] = value if keys.get(key, value) == value else any_of(keys[key], value)
    keys["format"] = {"enum": formats}
    entry = {"path": _TEXT, "intensity": {"type": ["number", "string"]}, "motion": _TEXT}
    run = {
        "type": "object",
        "properties": entry,
        "required": ["path"],
        "additionalProperties": False,
    }
    keys["runs"] = any_of(
        keys["path"], {"type": "object", "additionalProperties": any_of(_TEXT, run)}
    )
    keys["fields"]["propertyNames"] = {"enum": [*ROLES, *LABELS]}
    keys["units"]["propertyNames"] = {"enum": list(ROLES)}
    keys["zero_fields"]["items"] = {"enum": list(ROLES)}
    return {
        "type": "object",
        "properties": keys,
        "required": [key for key in keys if all(key in t["required"] for t in tables.values())],
        "additionalProperties": False,
        "allOf": [
            {
                "if": {"properties": {"format": {"const": name}}, "required": ["format"]},
                "then": {"propertyNames": {"enum": [*table["properties"], "runs"]}},
            }
            for name, table in tables.items()
        ],
    }
