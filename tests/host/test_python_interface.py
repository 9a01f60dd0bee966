import tracemalloc

import h5py
import numpy as np
import pytest

import postproc
from models import SAMPLE, strained_beam


def test_the_sample_passes_and_yields_its_bars():
    report = postproc.check(SAMPLE / "case.toml")
    assert (report.verdict, len(report.checks)) == ("pass", 15)
    (warning,) = report.warnings
    assert warning.startswith("In left_wall, right_wall, middle_wall, the bars yield both ways")
    details = report.row("shear", "middle_wall").details
    assert (details["high_cyclic_stress"], details["high_cyclic_stress_basis"]) == (True, "strains")
    assert list(report.row("strain", "left_wall").elements) == list(range(101, 113))
    assert sum(path.stat().st_size for path in SAMPLE.glob("results.*")) < 3e6


def test_the_sample_with_few_stirrups_fails_in_its_outer_walls():
    report = postproc.check(SAMPLE / "few_stirrups.toml")
    failed = [(row.check, row.target) for row in report.checks if row.status != "pass"]
    assert (report.exit_code, failed) == (1, [("shear", "left_wall"), ("shear", "right_wall")])


def test_a_history_can_be_read_in_parts():
    row = strained_beam(scales=(1, 2, 3, 4, 5)).check(block_steps=2).checks[0]
    assert row.element_history(1, 4) == pytest.approx(np.outer([0.4, 0.6, 0.8], row.element_peaks))
    assert row.element_history(4, 4).shape == (0, 6)


def test_a_history_that_was_not_kept_says_so():
    with pytest.raises(ValueError, match="keep_history=True"):
        strained_beam().check(keep_history=False).checks[0].element_history()


def test_progress_is_told_after_each_block():
    calls = []
    strained_beam().check(block_steps=2, progress=lambda *steps: calls.append(steps))
    assert calls == [(2, 3), (3, 3)]


def test_a_record_on_disk_is_never_held_whole(tmp_path):
    model = strained_beam(elements=100, scales=np.linspace(0.1, 1, 4000))
    model.check(window=(0.1, 0.1))  # loads the kernels
    record_bytes = sum(values.nbytes for values in model.fields.values())
    with h5py.File(tmp_path / "record.h5", "w") as file:
        model.fields = {k: file.create_dataset(k, data=v) for k, v in model.fields.items()}
        tracemalloc.start()
        report = model.check(block_steps=50, keep_history=False)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
    assert report.governing.step == 3999
    assert peak < record_bytes / 10


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"cell_fields": {"curvature": np.ones((2, 3, 2))}}, r"which here is \(2, 1, ...\)"),
        ({"cells": {"line": [[1, 2]]}}, "refers to a point outside 0 to 1"),
        ({"cells": [[0, 1]]}, "give cells by kind"),
        ({"cells": {"line": [[0, 0.5]]}}, "whole numbers"),
        ({"node_ids": [4, 4]}, "node number 4 is used more than once"),
        ({"element_ids": [1, 2]}, "2 element numbers for 1 elements"),
        ({"times": []}, "no steps"),
        ({"times": [0, np.nan]}, "time of step 2"),
        ({"stages": {"gravity": 1}}, "must share the 2 steps"),
        ({"groups": {"wall": [True]}}, "whole numbers"),
        ({"points": [[0, 0], [1]]}, "real numbers"),
    ],
)
def test_arrays_that_do_not_fit_together(change, words):
    arrays = {"points": [[0, 0], [1, 0]], "cells": {"line": [[0, 1]]}, "times": [0, 1]}
    with pytest.raises(postproc.InputError, match=words):
        postproc.ArrayResults(**{**arrays, **change})


@pytest.mark.parametrize("width", [1, 3, 6])
def test_a_beam_field_needs_its_two_ends(width):
    model = strained_beam()
    model.fields["curvature"] = np.ones((3, 6, width))
    with pytest.raises(postproc.InputError, match="ends i and j"):
        model.check()
