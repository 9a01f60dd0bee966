import pytest

from postproc import units


@pytest.mark.parametrize(
    ("text", "kind", "size"),
    [
        ("0.8 m", "length", 800),
        ("80cm", "length", 800),
        ("８００㎜", "length", 800),
        ("2 in", "length", 50.8),
        ("33.8 cm2", "area", 3380),
        ("3.38e-3 m^2", "area", 3380),
        ("3380 mm²", "area", 3380),
        ("24 N/mm2", "stress", 24),
        ("24000 kN / m**2", "stress", 24),
        ("100 kgf/cm2", "stress", 9.80665),
        ("2 tf", "force", 19613.3),
        ("20 ms", "time", 0.02),
        ("24 Mpa", "stress", 24),
        ("800 Mm", "length", 800),
        ("2 KN", "force", 2e3),
        ("2 MN", "force", 2e6),
        ("2 mN", "force", 2e-3),
        ("8.0D+2 mm", "length", 800),
        ("8.0+002 mm", "length", 800),
        ("1.0-100 mm", "length", 1e-100),
        ("0,8 m", "length", 800),
        ("−2 s", "time", -2),
        ("2d", "time", 172_800),
        ("45°", "angle", 45),
    ],
)
def test_quantities(text, kind, size):
    assert units.quantity(text, kind) == pytest.approx(size, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("value", "kind", "words"),
    [
        (800, "length", "has no unit"),
        ("800", "length", "has no unit"),
        ("mm", "length", "not a number with a unit"),
        ("nan mm", "length", "not a number with a unit"),
        ("1e999 mm", "length", "too large"),
        ("1,200 mm", "length", "comma"),
        ("800 MPa", "length", "not a unit of length"),
        ("800 mm", "area", "not a unit of area"),
        ("2 mn", "force", "not a unit of force"),
        ("1.200,5 mm", "length", "comma"),
        ("240 kg/cm2", "stress", "kgf/cm2"),
        ("9**9**9 mm", "length", "not a unit of length"),
        ("1 lambda", "length", "not a unit of length"),
        ("90 percent", "angle", "not a unit of angle"),
    ],
)
def test_refusals(value, kind, words):
    with pytest.raises(ValueError, match=words):
        units.quantity(value, kind)


@pytest.mark.parametrize("value", [0.01, "0.01", "1 %", "1/100", "１／１００"])
def test_ratios(value):
    assert units.ratio(value) == 0.01


@pytest.mark.parametrize("value", ["1/0", "1 mm", True, float("nan")])
def test_refused_ratios(value):
    with pytest.raises(ValueError, match="not a ratio"):
        units.ratio(value)


def test_the_everyday_units_are_those_of_pint():
    for inner_unit, sizes in units._EVERYDAY.items():
        assert sizes == {unit: units._size_by_pint(unit, inner_unit) for unit in sizes}
