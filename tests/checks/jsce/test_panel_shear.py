"""Panels in shear, against the worked values of a member and hand calculations."""

import numpy as np
import pytest

from continua import moment, rotation
from slabs import mesh, rows, slab

TURN = rotation(0.7, 2.1)


def one_way(x, y):
    """The fixed-ended wall of `models`, whose end span has a utilization of 0.487."""
    return {
        "membrane_force": (-500, 0, 0),
        "shell_moment": (moment(x), 0, 0),
        "shell_shear": (600 - 200 * x, 0),
        "membrane_strain": (-2.5e-5, 0, 0),
        "shell_curvature": (moment(x) / 1.07e6, 0, 0),
    }


@pytest.mark.parametrize(
    ("options", "where", "within"),
    [
        ({}, "gauss", 0.002),
        ({"counts": (15, 12)}, "centres", 0.02),
        ({"triangles": True}, "centres", 0.01),
        ({"jitter": 0.3, "counts": (30, 15)}, "gauss", 0.02),
        ({"jitter": 0.3, "counts": (30, 15), "triangles": True}, "centres", 0.02),
    ],
)
def test_a_one_way_slab_is_its_member_on_any_mesh(options, where, within):
    case, arrays = slab(one_way, *mesh(**options), TURN, where, factors=(0.5, 1.0, 0.2))
    case["shear"]["axial_effect"] = "acting_moment"
    report, found = rows(case, arrays)
    row = found["shear"]
    assert (row.utilization, row.step) == (pytest.approx(0.487, rel=within), 1)
    assert row.details["a_mm"] == pytest.approx(868, rel=2 * within)
    assert not np.isnan(row.element_peaks).any()
    assert row.element_peaks.min() == pytest.approx(0.288, rel=2 * within)
    assert row.working[-1].value == pytest.approx(row.utilization)
    assert report.verdict == "pass"
