"""Results do not depend on how the same structure and forces are written down."""

from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models import random_frame

seeds = st.integers(0, 10_000)
methods = st.sampled_from(["equivalent_span", "ordinary"])
BEAM_FIELDS = ("axial_force", "shear_force", "bending_moment", "axial_strain", "curvature")


def frame(seed, method):
    model = random_frame(seed)
    model.case["shear"] = {"method": method}
    return model


def rows_of(report):
    """Rows with no values would agree whatever was changed. Only drift may be out of range."""
    known = [row.check for row in report.checks if row.complete and row.check != "drift"]
    assert (len(report.checks), known) == (7, ["strain"] * 3 + ["shear"] * 3)
    return report.checks


def assert_same(one, other, same_elements=True, rel=1e-6):
    """Of the rows. A random frame's strains contradict its forces, so its doubts mean nothing."""
    for row, twin in zip(rows_of(one), other.checks, strict=True):
        assert (twin.check, twin.status, twin.time) == (row.check, row.status, row.time)
        assert twin.utilization == pytest.approx(row.utilization, rel=rel)
        assert twin.history == pytest.approx(row.history, rel=rel, nan_ok=True)
        if same_elements:
            order, twin_order = np.argsort(row.elements), np.argsort(twin.elements)
            assert twin.element_history()[:, twin_order] == pytest.approx(
                row.element_history()[:, order], rel=rel, abs=1e-12, nan_ok=True
            )


@given(
    seeds,
    methods,
    st.sampled_from([("mm", 1000), ("cm", 100), ("in", 1 / 0.0254)]),
    st.sampled_from([("N", 1000), ("MN", 0.001), ("tf", 1 / 9.80665)]),
)
def test_units(seed, method, length, force):
    model = frame(seed, method)
    other = model.copy()
    other.case["results"] = {"length_unit": length[0], "force_unit": force[0]}
    other.case["sections"]["s"] |= {"thickness": "0.8 m", "concrete": "24000 kN/m2"}
    other.points *= length[1]
    for member in other.case["members"].values():
        member |= {key: list(np.multiply(member[key], length[1])) for key in ("start", "end")}
    other.fields["displacement"] *= length[1]
    other.fields["axial_force"] *= force[1]
    other.fields["shear_force"] *= force[1]
    other.fields["bending_moment"] *= force[1] * length[1]
    other.fields["curvature"] /= length[1]
    assert_same(model.check(), other.check())


@given(seeds, methods)
def test_order_and_direction_of_elements_and_order_of_nodes(seed, method):
    model, rng = frame(seed, method), np.random.default_rng(seed)
    other = model.copy()
    turned = rng.random(len(other.lines)) < 0.5
    other.lines[turned] = other.lines[turned, ::-1]
    order, node_order = rng.permutation(len(other.lines)), rng.permutation(len(other.points))
    for name in BEAM_FIELDS:
        sign = -1 if name in ("bending_moment", "curvature") else 1
        other.fields[name][:, turned] = sign * other.fields[name][:, turned, ::-1]
        other.fields[name] = other.fields[name][:, order]
    other.lines = np.argsort(node_order)[other.lines[order]]
    other.points = other.points[node_order]
    other.fields["displacement"] = other.fields["displacement"][:, node_order]
    other.extras["element_ids"] = other.extras["element_ids"][order]
    one, two = model.check(), other.check()
    assert_same(one, two)
    assert [row.element for row in one.checks] == [row.element for row in two.checks]


@given(seeds, methods)
def test_direction_of_members(seed, method):
    model = frame(seed, method)
    other = model.copy()
    section = other.case["sections"]["s"]
    section["top"], section["bottom"] = section["bottom"], section["top"]
    for member in other.case["members"].values():
        member |= {"start": member["end"], "end": member["start"], "faces": member["faces"][::-1]}
    assert_same(model.check(), other.check())


@given(seeds, methods, st.floats(0, 2 * np.pi), st.floats(-1000, 1000))
def test_rotating_and_moving_the_model(seed, method, angle, shift):
    model = frame(seed, method)
    other = model.copy()
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    other.points = other.points @ turn + shift
    other.fields["displacement"] = other.fields["displacement"] @ turn
    for member in other.case["members"].values():
        member |= {key: list(member[key] @ turn + shift) for key in ("start", "end")}
    assert_same(model.check(), other.check())


@given(seeds, methods, st.floats(0.1, 0.9))
def test_splitting_elements_under_the_same_forces(seed, method, t):
    model = frame(seed, method)
    other = model.copy()
    ends = model.points[model.lines]
    new_nodes = len(model.points) + np.arange(len(ends))
    other.points = np.vstack([model.points, ends[:, 0] * (1 - t) + ends[:, 1] * t])
    other.lines = np.vstack(
        [np.c_[model.lines[:, 0], new_nodes], np.c_[new_nodes, model.lines[:, 1]]]
    )
    other.extras = {}
    other.fields["displacement"] = np.pad(
        model.fields["displacement"], ((0, 0), (0, len(ends)), (0, 0))
    )
    inner = {name: model.fields[name] @ [1 - t, t] for name in BEAM_FIELDS}
    # The moment grows by the area under the shear.
    shear_so_far = (model.fields["shear_force"][..., 0] + inner["shear_force"]) / 2
    length_so_far = t * np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    inner["bending_moment"] = model.fields["bending_moment"][..., 0] + shear_so_far * length_so_far
    for name in BEAM_FIELDS:
        near, far = np.moveaxis(model.fields[name], 2, 0)
        halves = np.dstack([near, inner[name]]), np.dstack([inner[name], far])
        other.fields[name] = np.concatenate(halves, axis=1)
    assert_same(model.check(), other.check(), same_elements=False, rel=1e-5)


@given(seeds, methods, st.integers(1, 4))
def test_block_size(seed, method, block_steps):
    model = frame(seed, method)
    whole, in_blocks = model.check(), model.check(block_steps=block_steps)
    assert_same(whole, in_blocks, rel=1e-12)
    assert [row.element for row in whole.checks] == [row.element for row in in_blocks.checks]


@given(seeds, methods)
def test_single_precision(seed, method):
    model = frame(seed, method)
    other = model.copy()
    other.points = other.points.astype(np.float32)
    other.fields = {name: values.astype(np.float32) for name, values in other.fields.items()}
    assert_same(model.check(), other.check(), same_elements=False, rel=1e-3)


@given(seeds, methods)
def test_a_window_shows_a_part_of_the_same_history(seed, method):
    model = frame(seed, method)
    for whole, part in zip(
        rows_of(model.check()), model.check(window=(0.1, 0.3)).checks, strict=True
    ):
        assert part.history[1:4] == pytest.approx(whole.history[1:4], nan_ok=True)
        assert np.isnan(part.history[[0, 4]]).all()


@given(seeds, methods)
def test_a_row_agrees_with_itself(seed, method):
    for row in rows_of(frame(seed, method).check()):
        if row.utilization is None:
            assert row.status == "out_of_range"
            continue
        values = row.element_history()
        assert np.nanmax(values) == pytest.approx(row.utilization)
        assert values[row.step, list(row.elements).index(row.element)] == pytest.approx(
            row.utilization
        )
        assert np.fmax.reduce(values, axis=0) == pytest.approx(row.element_peaks, nan_ok=True)
        if row.capacity:
            assert row.demand / row.capacity == pytest.approx(row.utilization)


@given(seeds, methods)
def test_threads(seed, method):
    model = frame(seed, method)
    with (
        mock.patch.multiple("postproc.engine.targets", _WORTH_THREADS=0),
        mock.patch("postproc.engine.feed._ROWS_OF_A_LARGE_STEP", 0),
    ):
        assert_same(model.check(workers=1), model.check(workers=4, block_steps=2), rel=1e-12)
