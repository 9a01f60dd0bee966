import numpy as np
import pytest

from models import overloaded_beam, strained_beam


@pytest.fixture
def model():
    model = overloaded_beam((0.5, 5.0, 0.2, 1.0, 0.4))
    model.times = np.array([0.5, 1.0, 0.1, 0.2, 0.3], np.float32)
    return model


def checked(report):
    return np.flatnonzero(~np.isnan(report.checks[0].history)).tolist()


def test_a_clock_that_goes_back_starts_a_stage_and_keeps_its_order(model):
    report = model.check()
    assert (report.governing.step, report.governing.stage, report.governing.time) == (1, "1", 1.0)
    assert "time 1 in stage 1" in str(report)


@pytest.mark.parametrize(
    ("options", "steps"),
    [
        ({"stages": ["2"]}, [2, 3, 4]),
        ({"window": (0.2, 0.5)}, [0, 3, 4]),
        ({"window": (None, 0.1)}, [2]),
        ({"window": (0, 0.3), "stages": ["2"]}, [2, 3, 4]),
    ],
)
def test_steps_can_be_selected(model, options, steps):
    report = model.check(**options)
    assert (checked(report), report.verdict) == (steps, "pass")
    assert f"Checked {len(steps)} of 5 steps" in str(report)


def test_arguments_override_the_case(model):
    model.case["select"] = {"checks": ["strain"], "stages": [1], "window": ["start", "600 ms"]}
    assert checked(model.check()) == [0]
    report = model.check(checks=["shear"], stages=["2"], window=(0.2, None))
    assert ([row.check for row in report.checks], checked(report)) == (["shear"], [3, 4])


def test_stages_can_be_named(model):
    model.extras["stages"] = {"gravity": 1, "shaking": 4}
    assert model.check(stages=["shaking"]).governing.stage == "shaking"


@pytest.mark.parametrize("window", [(0.1, 20), (-5, 0.3)])
def test_a_window_that_the_record_does_not_fill_is_incomplete(model, window):
    report = model.check(window=window, stages=["2"])
    assert report.verdict == "incomplete"
    assert "the record (0.1 to 0.3 s)" in report.incomplete[0]


def test_missing_data_outside_the_selection_does_not_matter(model):
    for values in model.fields.values():
        values[:2] = np.nan
    assert model.check(stages=["2"]).verdict == "pass"


@pytest.mark.parametrize(
    ("times", "verdict"),
    [
        ([0.1, 0.2, 0.3, 0.4, 0.5], "pass"),
        ([0.0, 0.1, 0.2, 0.3, 0.4], "incomplete"),
        ([32.1, 32.2, 32.3, 32.4, 32.5], "pass"),
        ([32.05, 32.1, 32.15, 32.2, 32.25], "incomplete"),
        ([0.5, 1.0, 0.1, 0.2, 0.3], "incomplete"),
    ],
)
def test_a_record_shorter_than_expected(times, verdict):
    model = strained_beam(scales=[1] * 5)
    model.times = np.array(times)
    model.case["results"]["duration"] = "0.5 s"
    report = model.check()
    assert report.verdict == verdict
    assert (report.checks[0].status == "pass") == (verdict == "pass")


@pytest.mark.parametrize(
    ("shaken", "duration", "verdict"),
    [
        (2.0, "2 s", "pass"),
        (2.0, "3 s", "pass"),
        (1.5, "2 s", "incomplete"),
        (1.5, "3 s", "incomplete"),
    ],
)
def test_gravity_on_the_same_clock_does_not_hide_an_early_stop(shaken, duration, verdict):
    times = np.r_[0.25, 0.5, 0.75, 1 + np.arange(0, shaken + 0.01, 0.05)]
    model = strained_beam(scales=[1] * len(times))
    model.times, model.case["results"]["duration"] = times, duration
    assert model.check().verdict == verdict


def test_stages_that_share_a_name_are_all_checked():
    model = strained_beam(scales=(5, 1))
    model.extras["stages"] = {1: 1, "1": 1}
    assert model.check().verdict == model.check(stages=["1"]).verdict == "fail"
