"""No step is lost to the way that a clock was stored."""

import numpy as np

import postproc
from models import strained_beam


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
