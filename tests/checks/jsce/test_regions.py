import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import postproc
from continua import SIX, check, grid, rotation


def block(strain, dimension=3, on="cell_fields", region=None, **results):
    """Four cells in a row along x, numbered 11 to 14."""
    points, cells = grid(range(5), *[[0, 1]] * (dimension - 1))
    case = {
        "results": {"length_unit": "m", "shear_strain": "tensor", **results},
        "regions": {"core": region or {}},
    }
    arrays = {
        "points": points,
        "cells": {"hexahedron" if dimension == 3 else "quad": cells},
        "times": np.arange(len(strain)),
        "element_ids": [11, 12, 13, 14],
        "groups": {"left": [0, 1], "last": [3]},
        on: {"strain": strain},
    }
    return case, arrays


def uniform(components):
    return np.tile(components, (1, 4, 1)).astype(float)


@pytest.mark.parametrize(
    ("components", "dimension", "shear_strain", "principal"),
    [
        ([0, 0, 0.004], 2, "tensor", 0.004),
        ([0, 0, 0.004], 2, "engineering", 0.002),
        ([0.002, -0.004, 0.004], 2, "tensor", 0.006),
        ([0, 0, -0.007, 0.004], 2, "tensor", 0.007),
        ([0, 0, 0, 0, 0.003, 0.004], 3, "tensor", 0.005),
        ([-0.001, -0.001, -0.001, 0, 0, 0], 3, "engineering", 0.001),
        ([0.001, 0.002, 0.003, 0, 0, 0], 3, "tensor", 0),
        ([0, 0, 0.004, 0, 0, 0.003, 0.004, 0.003, 0], 3, None, 0.005),
    ],
)
def test_principal_strain_by_hand(components, dimension, shear_strain, principal):
    (row,) = check(*block(uniform(components), dimension, shear_strain=shear_strain)).checks
    assert (row.status, row.target) == ("pass", "core")
    assert row.utilization == pytest.approx(1.2 * principal / 0.01, abs=1e-9)


@given(st.integers(0, 10_000), st.sampled_from([None, (1, 1, 1), (1, 0, 0), (1, 1, 1e-7)]))
def test_principal_strain_is_that_of_lapack(seed, pattern):
    rng = np.random.default_rng(seed)
    values = rng.normal(0, 0.004, (20, 4, 3) if pattern is None else (20, 4, 1)) * (pattern or 1)
    turn = rotation(*rng.uniform(0, 6, 2))
    tensors = turn @ (values[..., None] * np.eye(3)) @ turn.T
    (row,) = check(*block(tensors[(..., *SIX)])).checks
    expected = 120 * np.maximum(-np.linalg.eigvalsh(tensors)[..., 0], 0)
    assert row.element_history() == pytest.approx(expected, abs=1e-7)


def test_the_worst_gauss_point_counts_unaveraged():
    strain = np.full((2, 4, 8, 6), 1e-6)
    strain[1, 2, 5, 1] = -0.009
    (row,) = check(*block(strain)).checks
    assert (row.status, row.element, row.time, row.details["sampling_point"]) == ("fail", 13, 1, 6)
    assert row.utilization == pytest.approx(1.08, rel=1e-5)


def test_an_element_takes_its_worst_node():
    strain = np.zeros((1, 10, 3))
    strain[0, 4, 0] = -0.005
    (row,) = check(*block(strain, 2, "point_fields")).checks
    assert (row.element_peaks.round(6).tolist(), row.details["node"]) == ([0, 0.6, 0.6, 0], 5)


@pytest.mark.parametrize(
    ("region", "elements"),
    [
        ({}, [11, 12, 13, 14]),
        ({"group": "left"}, [11, 12]),
        ({"group": ["left", "last"]}, [11, 12, 14]),
        ({"elements": [14, 12]}, [12, 14]),
        ({"box": [[3, 1, 1], [1, 0, 0]]}, [12, 13]),
        ({"group": "left", "box": [[1, 0], [9, 9]]}, [12]),
    ],
)
def test_ways_to_name_a_region(region, elements):
    report = check(*block(uniform([-0.001] * 6), region=region))
    assert list(report.checks[0].elements) == elements
    assert sorted({11, 12, 13, 14} - set(elements)) == list(report.coverage.unchecked_elements)


@pytest.mark.parametrize("component", range(6))
@pytest.mark.parametrize("value", [np.nan, np.inf, 1e300])
def test_a_component_that_is_no_number_is_no_pass(component, value):
    strain = uniform([1e-4] * 6)
    strain[0, 1, component] = value
    assert check(*block(strain)).verdict != "pass"


def test_zero_throughout_is_no_pass():
    assert check(*block(uniform([0] * 6))).verdict == "incomplete"


def test_allowing_corrosion_lowers_the_limit():
    region = {"durability_limit_state": "no_cracking"}
    (row,) = check(*block(uniform([-0.007, 0, 0]), 2, region=region)).checks
    assert (row.status, row.utilization) == ("fail", pytest.approx(1.2 * 0.007 / 0.008))


def test_strain_in_percent():
    (row,) = check(*block(uniform([-0.5, 0, 0]), 2, units={"strain": "%"})).checks
    assert row.utilization == pytest.approx(0.6)


@pytest.mark.parametrize(
    ("components", "options", "words"),
    [
        ([1e-3] * 6, {"shear_strain": None}, "Add shear_strain"),
        ([1e-3] * 3, {}, "needs xx yy zz xy yz zx"),
        (np.arange(9) / 1e4, {}, "not a symmetric tensor"),
        ([1e-3] * 6, {"region": {"box": [[9, 9], [10, 10]]}}, "no element has its centre in it"),
    ],
)
def test_what_cannot_be_used(components, options, words):
    with pytest.raises(postproc.InputError, match=words):
        check(*block(uniform(components), **options))


@pytest.mark.parametrize("value", [-1e19, -1e20, -1e22, -9e24, -1e25, -9.97e36])
def test_one_absurd_compression_is_never_passed_over(value):
    strain = uniform([1e-4] * 6)
    strain[0, 1, 0] = value
    assert check(*block(strain)).verdict == ("fail" if value > -1e25 else "incomplete")


@pytest.mark.parametrize("region", [{}, {"group": ["left", "last"]}, {"box": [[0, 0], [9, 9]]}])
def test_solids_of_an_unknown_kind_are_not_left_out(region):
    strain = uniform([-1e-4] * 6)
    strain[0, 3, 0] = -0.05
    case, arrays = block(strain, region=region)
    cells = arrays["cells"]["hexahedron"]
    arrays["cells"] = {"hexahedron": cells[:3], "polyhedron8": cells[3:]}
    with pytest.raises(postproc.InputError, match="elements 14 are of a kind"):
        check(case, arrays)
    case["regions"]["core"] = {"group": "left"}
    assert check(case, arrays).verdict == "pass"
