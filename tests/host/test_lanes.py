import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from postproc import lanes
from postproc.structure.gather import gather


@given(st.lists(st.floats(), max_size=80))
def test_the_highest_is_pythons_own_without_nan(values):
    expected = max((one for one in values if one > -math.inf), default=math.nan)
    assert lanes.highest(np.array(values, float)) == pytest.approx(expected, 0, 0, nan_ok=True)


@given(st.integers(1, 600), st.integers(1, 3), st.integers(1, 2), st.integers(0, 99))
def test_what_is_gathered_is_numpys_weighted_sum(steps, members, terms, seed):
    rng = np.random.default_rng(seed)
    stored = rng.normal(size=(steps, 300)).astype(np.float32)
    stored[rng.random(stored.shape) < 0.01] = rng.choice([np.nan, np.inf, 1e30])
    places = rng.integers(0, rng.choice([3, 300]), (members, terms, 5))
    weights = rng.normal(size=(terms, 5))
    usable = np.where(np.abs(stored) < 1e25, stored, np.nan)
    expected = np.einsum("smtk,tk->kms", usable[:, places], weights).reshape(5, -1)
    np.testing.assert_allclose(gather(stored, places, weights, 1e25), expected, atol=1e-14)
