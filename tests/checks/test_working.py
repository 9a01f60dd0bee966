import pytest
from hypothesis import given
from hypothesis import strategies as st

from arithmetic import assert_can_be_repeated
from models import fixed_beam, random_frame


@given(
    st.integers(0, 10_000),
    st.sampled_from(["equivalent_span", "ordinary"]),
    st.sampled_from(["formula", "flat", "1/150"]),
    st.booleans(),
)
def test_every_calculation_can_be_repeated_by_hand(seed, method, limit, flag):
    model = random_frame(seed)
    model.case["shear"] = {"method": method, "gamma_i": 1.1}
    model.case["drift"] = {"limit": limit, "remove_rotation": flag, "gamma_b": 1.1}
    model.case["strain"] = {"averaging_length": "off" if flag else "thickness"}
    model.case["members"]["left"]["durability_limit_state"] = "no_cracking"
    rows = model.check().checks
    assert len(rows) == 7
    for row in rows:
        assert_can_be_repeated(row, rel=5e-3, absolute=1e-4 * (row.check == "shear"))


def test_the_diagrams_show_the_forces_and_the_spans():
    moment, shear, axial = fixed_beam(elements=1).row("shear").figures
    x, y = moment.series[0].x, moment.series[0].y
    assert y == pytest.approx(-600 + 600 * x - 100 * x**2)
    assert [*shear.series[0].y, *axial.series[0].y] == pytest.approx([600, -600, -500, -500])
    places = {
        style: [round(m.x, 3) for m in moment.marks if m.style == style]
        for style in ("face", "cut")
    }
    assert places == {"face": [0.4, 5.6], "cut": [1.268, 3.0, 4.732]}
