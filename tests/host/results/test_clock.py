"""No step is lost to the way that a clock was stored."""

import numpy as np

import postproc
from models import strained_beam
from postproc.results.clock import skipped_steps


def test_a_window_keeps_a_first_step_that_single_precision_rounds_down():
    model = strained_beam(scales=(0.1, 5, 0.1))
    model.times = np.float32([0.6, 0.7, 0.8])  # 0.69999999
    assert model.check(window=(0.7, None)).verdict == "fail"


def test_a_step_lost_from_an_earlier_stage_rules_out_a_pass(tmp_path):
    model = strained_beam(scales=[1] * 8)
    model.times = np.array([1.0, 2, 3, 5, 6, 1, 2, 3])
    report = postproc.check(model.save(tmp_path))
    assert report.verdict == "incomplete"
    assert "jump from 3 to 5 s" in report.incomplete[0]


def test_accepting_a_clock_that_skips_does_not_accept_a_record_that_is_cut(tmp_path):
    model = strained_beam(scales=[1] * 5)
    model.times = np.array([1.0, 2, 3, 5, 6])
    model.case["accept"] = [{"doubt": "clock_skips", "reason": "written every other second"}]
    assert postproc.check(model.save(tmp_path)).verdict == "pass"
    cut = model.results()
    cut.gaps.append("It did not converge.")
    assert postproc.check(model.case, cut).verdict == "incomplete"


def test_where_times_are_exact_a_load_factor_is_no_clock():
    results = strained_beam(scales=[1] * 9).results()
    results.times = np.cumsum([1, 0.99, 0.97, 0.96, 1.9, 0.94, 0.92, 0.91, 0.9])
    assert len(skipped_steps(results)) == 1
    results.clock_tolerance = 1e-6
    assert skipped_steps(results) == []
    results.times = np.cumsum([0.1] * 4 + [0.2] + [0.1] * 4)
    assert len(skipped_steps(results)) == 1


def test_a_load_factor_that_rises_ever_more_slowly_is_no_clock():
    results = strained_beam(scales=[1] * 13).results()
    results.times, results.clock_tolerance = np.cumsum([1, 9, 60, *0.9 ** np.arange(10)]), 1e-6
    assert skipped_steps(results) == []
