"""docs/checks/clauses.md names every equation, and only functions that exist."""

import importlib
import re

import pytest

from models import ROOT

TEXT = (ROOT / "docs/checks/clauses.md").read_text(encoding="utf-8")


def test_every_function_named_imports():
    names = re.findall(r"`([\w.]+)\(\)`", TEXT)
    assert len(names) > 50
    for name in names:
        module, _, function = name.rpartition(".")
        assert callable(
            getattr(importlib.import_module(f"postproc_checks.jsce.{module}"), function)
        )


@pytest.mark.parametrize(("section", "count"), [("3.2", 8), ("6.3", 4), ("6.4", 14), ("6.5", 29)])
def test_every_equation_has_a_row(section, count):
    cells = re.findall(r"^\| (.+?) \|", TEXT, re.MULTILINE)
    clauses = {clause for cell in cells for clause in cell.split(", ")}
    assert {f"{section}-{number}" for number in range(1, count + 1)} <= clauses
