import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import plain_reference
from models import random_frame

seeds = st.integers(0, 10_000)


def histories(seed, check, reference, **settings):
    model = random_frame(seed, steps=2)
    model.case[check] = settings
    report = model.check(checks=[check])
    for name in model.case["members"]:
        row, member = report.row(check, name), plain_reference.Member(model, name)
        yield row.history, np.array([reference(member, step) for step in range(2)])


@given(seeds)
def test_equivalent_span(seed):
    reference = plain_reference.Member.by_equivalent_span
    for found, expected in histories(seed, "shear", reference, high_cyclic_stress="never"):
        assert found == pytest.approx(expected, rel=1e-3)


@given(seeds)
def test_ordinary_method(seed):
    reference = plain_reference.Member.by_ordinary_method
    settings = {"method": "ordinary", "high_cyclic_stress": "never"}
    for found, expected in histories(seed, "shear", reference, **settings):
        assert (found >= expected * (1 - 1e-9)).all()
        assert found == pytest.approx(expected, rel=2e-3)


@given(seeds)
def test_mean_strain(seed):
    for found, expected in histories(seed, "strain", plain_reference.Member.strain_utilization):
        assert found == pytest.approx(expected, rel=1e-3)
