"""Works out a calculation's substituted formulas, as a reviewer with a calculator would."""

import math
import re

import pytest

FUNCTIONS = {
    **{name: getattr(math, name) for name in ("sqrt", "sin", "cos", "exp", "erf", "log10")},
    **{"min": min, "max": max, "abs": abs, "ln": math.log, "π": math.pi},
}


def worked_out(text):
    text = text.replace("×", "*").replace("^", "**").replace("√", "sqrt")
    return eval(re.sub("°", "*π/180", text), {"__builtins__": {}}, FUNCTIONS)


def assert_can_be_repeated(row, rel=1e-3, absolute=1e-12):
    """Each line follows from its numbers, and is in Japanese too. The last is the utilization."""
    assert row.working
    for line in row.working:
        assert line.label.japanese != line.label, line
        if line.formula:
            assert worked_out(line.substituted) == pytest.approx(
                line.value, rel=rel, abs=absolute
            ), line
    if row.utilization is not None:
        assert row.working[-1].value == pytest.approx(row.utilization)
    assert all(text.japanese != text for text in (row.title, *row.notes))
