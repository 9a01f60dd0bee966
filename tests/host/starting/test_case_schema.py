import json
import re
import tomllib
from copy import deepcopy

import pytest
from jsonschema import Draft7Validator
from typer.testing import CliRunner

from models import ROOT, SAMPLE
from postproc import registry
from postproc.cli import app

CASES = sorted([*ROOT.glob("sample_results/*/*.toml"), *ROOT.glob("tests/stored/*.toml")])
each_case = pytest.mark.parametrize("path", CASES, ids=lambda p: f"{p.parent.name}/{p.stem}")


@pytest.fixture(scope="module")
def validator():
    schema = json.loads(CliRunner().invoke(app, ["schema"]).stdout)
    Draft7Validator.check_schema(schema)
    return Draft7Validator(schema)


def read(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))


def places(value, place=()):
    yield place, value
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[key], (*place, key))


def changed(case, place, value):
    table = case = deepcopy(case)
    for key in place[:-1]:
        table = table[key] if isinstance(table, list) else table.setdefault(key, {})
    table[place[-1]] = value
    return case


@each_case
def test_it_accepts_every_sample(validator, path):
    validator.validate(read(path))


@each_case
def test_it_rejects_an_unknown_key_in_any_table(validator, path):
    case = read(path)
    for place, value in places(case):
        if isinstance(value, dict):
            assert not validator.is_valid(changed(case, (*place, "misspelt"), "1 m")), place


@each_case
def test_it_rejects_any_quantity_without_its_unit(validator, path):
    case = read(path)
    quantities = [
        (place, match[1])
        for place, value in places(case)
        if (match := re.fullmatch(r"([\d.]+) [^%]+", str(value)))
    ]
    assert quantities or isinstance(case["sections"], str)  # they are in a spreadsheet
    for place, number in quantities:
        # The kind of a random variable's size follows from its name, which the schema cannot see.
        if place[-1] not in ("mean", "characteristic"):
            assert not validator.is_valid(changed(case, place, number)), place
            assert not validator.is_valid(changed(case, place, float(number))), place


@pytest.mark.parametrize(
    ("place", "value", "valid"),
    [
        ("members.left_wall.faces", "auto", True),
        ("members.left_wall.faces", "free", False),
        ("members.left_wall.faces", ["free", "４００㎜"], True),
        ("members.left_wall.faces", ["free", "４００"], False),
        ("members.left_wall.faces", ["auto"], False),
        ("members.left_wall.group", 3, True),
        ("members.left_wall.start", ["0 m", "0 m"], False),
        ("members.file", "members.csv", True),
        ("results.runs", {"Ss1": "a.xdmf"}, True),
        ("results.format", "nastran", False),
        ("results.fields", {"moment": "Mz"}, False),
        ("results.columns", {"moment_i": "M1"}, False),
        ("results.columns", {"bending_moment_i": "M1"}, True),
        ("results.units", {"stress": "MPa"}, True),
        ("results.recorders", [{"file": "a", "response": "force", "elements": [7, "9-12"]}], True),
        ("select.window", ["2 s", "end"], True),
        ("select.window", [2, 10], False),
        ("select.checks", ["sheer"], False),
        ("drift.limit", "1/150", True),
        ("drift.limit", 0.005, True),
        ("drift.axial_stress", "initial", True),
        ("drift.axial_stress", 2, False),
        ("shear.method", "usual", False),
        ("shear.gamma_c", 1.3, True),
        ("schema", 1, True),
        ("schema", 3, False),
        ("accept", [{"doubt": "span_cut", "target": ["a", "b"], "reason": "a pier"}], True),
        ("accept", [{"doubt": "unchecked_elements", "group": 3, "reason": "soil"}], True),
        ("accept", [{"doubt": "no_end"}], False),
        ("accept", {"doubt": "no_end", "reason": "see the log"}, False),
    ],
)
def test_other_ways_to_write_a_value(validator, place, value, valid):
    case = changed(read(SAMPLE / "case.toml"), place.split("."), value)
    assert validator.is_valid(case) == valid


def test_a_named_format_takes_only_its_own_keys(validator):
    results = {"path": "a", "length_unit": "m", "beam_forces": "end"}
    assert validator.is_valid({"results": {**results, "format": "tables"}})
    assert not validator.is_valid({"results": {**results, "format": "xdmf"}})


def test_it_has_the_keys_of_every_check_and_reader(validator):
    keys = validator.schema["properties"]
    for name in registry.names("checks"):
        check = registry.load("checks", name)
        table = keys[name]["additionalProperties"] if check.named_tables else keys[name]
        assert list(table["properties"]) == list(check.Settings.model_fields)
    for name in registry.names("readers"):
        own = registry.load("readers", name).Settings.model_fields
        assert set(own) <= set(keys["results"]["properties"])
