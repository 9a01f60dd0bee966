import re
from xml.etree import ElementTree

import pytest

from arithmetic import worked_out
from models import strained_beam
from postproc_viz.page import mathml


def read_back(markup):
    """As a reader would take the typeset formula, whatever text it came from."""
    xml = re.sub(r"=(false|prefix|normal)", r'="\1"', str(markup).replace("<wbr>", ""))

    def read(node):
        parts = [read(child) for child in node]
        if node.tag == "mrow" and parts[0] == parts[-1] == "|":
            return f"abs({''.join(parts[1:-1])})"
        forms = {"mfrac": "(({})/({}))", "msup": "(({})^({}))", "msqrt": "√({})", "mspace": "×"}
        return forms[node.tag].format(*parts) if node.tag in forms else node.text or "".join(parts)

    return read(ElementTree.fromstring(f"<all>{xml}</all>")).replace("−", "-").removeprefix("=")


@pytest.mark.parametrize(
    "text",
    [
        "8 / 4 / 2 × 3",
        "8 / 4/2",
        "3 / √(1 + 2 + 3 + 4 + 5 + 6 + 7)^3",
        "2 × 9/3 / 5 × 7 / 11",
        "3 - (2 - 7) - (-4)",
        "-2^2 + (-3)^2 + 2^3^2",
        "(1 + 2)/(3 × 4)^(1/3)",
        "6 / 1.5e-05 + 2.5e+10^2 / 1e+20",
        "5 × abs(1 - 8) / √(2 + 7) × (sin(30°) + cos(60°))",
        "1 × 2 × 3 × 4 × 5 × 6 × 7 × 8 × 9 × 10 × 11 / 12 / 13 × 14",
        "7 / (1 + 2 + 3 + 4 + 5 + 6 + 7 + 8 + 9 + 10) × 3",
        "min(max(-0.17 + 0.3 × 1717.6/610 + 0.33/0.28 + 1 + 2 + 3 + 4 + 5, 0), 100)",
    ],
)
def test_a_typeset_formula_has_the_value_of_its_text(text):
    typeset = mathml.formula(text)
    assert typeset.startswith("<math>")
    assert worked_out(read_back(typeset)) == pytest.approx(worked_out(text), rel=1e-12)


def test_the_checks_own_formulas_are_typeset_and_keep_their_values():
    report = strained_beam().check(checks=["strain", "shear", "bending"])
    lines = [line for row in report.checks for line in row.working if line.formula]
    assert len(lines) > 20
    for line in lines:
        assert mathml.formula(line.formula).startswith("<math>")
        typeset = read_back(mathml.formula(line.substituted))
        assert worked_out(typeset) == pytest.approx(worked_out(line.substituted), rel=1e-12)


def test_a_name_has_its_subscript_and_its_prime():
    assert mathml.symbol("f'cd") == (
        "<math><msub><mrow><mi>f</mi><mtext>′</mtext></mrow><mtext>cd</mtext></msub></math>"
    )
    assert "<mtext>yd,s</mtext>" in mathml.formula("max(Vyd,s, Vyd,d)")


@pytest.mark.parametrize("text", ["a <b> c", "see table #3", "(a", "a)", "min(a,b)", "{0}", "a +"])
def test_what_is_not_arithmetic_stays_text(text):
    assert mathml.formula(text).unescape() == f"= {text}"
    assert "<" not in mathml.formula(text)
