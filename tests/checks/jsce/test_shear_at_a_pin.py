"""A moment that is zero at a pin may also be zero within the element that ends there."""

import numpy as np
import pytest

from models import beam


@pytest.mark.parametrize("at_the_pin", [0.0, 1e-14, -1e-14])
def test_a_propped_cantilever_of_one_element_is_cut_at_a_quarter(at_the_pin):
    """Under a uniform load q, M starts at -q L^2/8 and is zero at L/4, and V at 5L/8."""
    loads = np.linspace(20, 90, 300)
    model = beam(
        elements=1,
        scales=loads,
        axial_force=-1e-9,
        shear_force=lambda x: 3.75 - x,
        bending_moment=lambda x: -4.5 + 3.75 * x - x**2 / 2,
    )
    model.fields["bending_moment"][:, 0, 1] = at_the_pin
    row = model.row("shear")
    bounds = sorted({x for span in row.details["spans"] for x in span["span_mm"]})
    assert bounds == pytest.approx([400, 1500, 3750, 5600])
    # The spans are the same under every load, and with no axial force so is the capacity.
    assert row.history / loads == pytest.approx(row.utilization / loads[-1], rel=1e-9)
