import numpy as np
import pytest

import postproc
from models import strained_beam, warnings_of


@pytest.fixture
def model():
    model = strained_beam()
    model.extras = {"element_ids": [60, 50, 40, 30, 20, 10], "groups": {"all": range(6)}}
    model.case["shear"] = {"high_cyclic_stress": "always"}
    return model


def find(model, **keys):
    member = model.case["members"]["beam"]
    del member["start"], member["end"]
    member |= keys
    return model.check()


def with_element(model, nodes, points=()):
    model.points = np.vstack([model.points, *points])
    model.lines = np.vstack([model.lines, nodes])
    model.fields = {k: np.pad(v, ((0, 0), (0, 1), (0, 0))) for k, v in model.fields.items()}
    model.extras["element_ids"].append(99)
    return model


@pytest.mark.parametrize(
    "keys",
    [
        {"start": [0, 0], "end": [6, 0]},
        {"start": [0.002, 0, 0], "end": [6, -0.002, 0]},
        {"group": "all"},
        {"group": "all", "end": [6, 0]},
        {"elements": [10, 30, 20, 60, 50, 40]},
    ],
)
def test_ways_to_find_a_member(model, keys):
    row = find(model, **keys).row("shear", "beam")
    assert list(row.elements) == [60, 50, 40, 30, 20, 10]
    assert row.capacity == pytest.approx(934.9, abs=0.1)


def test_start_turns_a_named_member_round(model):
    report = find(model, group="all", start=[6, 0])
    assert report.row("shear", "beam").details["tension_face"] == "bottom"
    assert warnings_of(report) == ()


def test_a_direction_that_was_not_given_is_reported(model):
    (warning,) = warnings_of(find(model, group="all"))
    assert "beam is taken to start at [0, 0]" in warning


def test_a_steep_member_runs_upwards(model):
    model.points = (6 - model.points[:, :1]) * [-0.6, 0.8]
    assert list(find(model, group="all").checks[0].elements) == [10, 20, 30, 40, 50, 60]


def test_an_end_that_may_be_free_is_warned_of(model):
    model.case["members"]["beam"]["faces"] = ["400 mm", "0 mm"]
    (warning,) = warnings_of(model.check())
    assert "no beam joins its end" in warning


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"group": "al"}, "unknown group 'al'. Did you mean 'all'"),
        ({"elements": [60, 55]}, "no element 55"),
        ({"elements": [60, 50, 20, 10]}, r"gap with no beam element from \[2, 0\] to \[4, 0\]"),
        ({"group": "all", "start": [3, 0]}, "off the straight line"),
        ({"group": "all", "elements": [60]}, "both"),
    ],
)
def test_named_members_that_cannot_be_used(model, keys, words):
    with pytest.raises(postproc.InputError, match=words):
        find(model, **keys)


def test_a_gap_on_the_line(model):
    model.points = np.vstack([model.points, [2.5, 1]])
    model.lines[2, 1] = 7
    with pytest.raises(postproc.InputError, match=r"members.beam: there is a gap .* \[2, 0\]"):
        model.check()


def test_two_elements_in_one_place(model):
    with pytest.raises(postproc.InputError, match="elements 40, 99 overlap"):
        with_element(model, [2, 3]).check()
    assert find(model, group="all").verdict == "pass"


@pytest.mark.parametrize("point", [[3, 0], [3, 2]])
def test_springs_and_branches_are_left_out_and_reported(model, point):
    report = with_element(model, [3, 7], [point]).check()
    assert report.verdict == "pass"
    assert report.to_dict()["coverage"]["unchecked_elements"] == [99]
    assert "No check covers elements 99" in str(report)


def test_a_frame_out_of_the_plane_is_refused(model):
    model.points = np.c_[model.points, model.points[:, 0]]
    with pytest.raises(postproc.InputError, match=r"members\.beam\.end"):
        model.check()
