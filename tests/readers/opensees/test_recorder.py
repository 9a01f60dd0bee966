import json
import shutil

import h5py
import numpy as np
import pytest

import postproc
from postproc import InputError
from postproc_readers.opensees import Recorder
from reader_contract import Known, ReaderContract


class TestLiveContract(ReaderContract):
    @pytest.fixture
    def known(self, runs, tmp_path):
        factors = np.array([1, 2, 1, 2, 3])[:, None, None]
        return Known(
            {"path": shutil.copy(runs / "staged/named.h5", tmp_path)},
            points=[[0, 0], [0, 1], [0, 2]],
            element_ids=[1, 2],
            times=[1, 2, 1, 2, 3],
            fields={"curvature": factors * -1e-3 * np.array([[4, 3, 2], [2, 1, 0]])},
            stage_lengths=[2, 3],
        )


def test_stages_are_named_or_follow_the_clock(runs, opened):
    assert [stage.name for stage in opened(runs / "staged/named.h5").stages] == ["自重", "shaking"]
    plain = opened(runs / "staged/plain.h5")
    assert [(stage.name, len(stage.steps)) for stage in plain.stages] == [("1", 2), ("2", 3)]
    assert np.isnan(plain.of("shear_force", 1)).all()
    assert plain.of("shear_force", 2)[0] == pytest.approx([2, 2])


def test_a_killed_run_keeps_its_steps_and_cannot_pass(runs, opened):
    results = opened(runs / "killed/live.h5")
    assert results.of("bending_moment", 1)[:, 0] == pytest.approx([-4, -8, -12])
    assert "never closed" in results.gaps[0]
    case = postproc.read_case(runs / "case.toml")
    case["results"]["path"] = runs / "killed/live.h5"
    assert postproc.check(case).verdict == "incomplete"
    case["results"]["path"] = runs / "endings/retried.h5"  # the same three steps, closed
    assert postproc.check(case).verdict == "pass"


@pytest.mark.parametrize(
    ("name", "gap"),
    [
        ("raised", "ZeroDivisionError after 2 s"),
        ("diverged", "did not converge after 2 s"),
        ("changed", "elements 7 came too late"),
    ],
)
def test_a_run_that_went_wrong_has_a_gap(runs, opened, name, gap):
    results = opened(runs / f"endings/{name}.h5")
    assert list(results.times) == [1, 2]
    assert gap in results.gaps[0]
    assert not results.ended


def test_a_successful_retry_is_no_gap(runs, opened):
    results = opened(runs / "endings/retried.h5")
    assert (list(results.times), results.gaps) == ([1, 2, 3], [])
    assert results.ended


def test_a_removed_element_is_missing(runs, opened):
    shear = opened(runs / "endings/changed.h5").of("shear_force", 2)[:, 0]
    assert shear == pytest.approx([2, np.nan], nan_ok=True)


def test_the_script_stops_at_the_first_step_beyond_a_limit(runs, opened):
    report = postproc.check(runs / "case.toml")
    history = report.checks[0].history
    assert history[-2] <= 1 < history[-1]
    reached, utilization = (runs / "stopped/seen.txt").read_text().split()
    assert (reached, float(utilization)) == ("True", pytest.approx(history[-1]))
    assert "told to stop" in opened(runs / "stopped/live.h5").gaps[0]


@pytest.mark.parametrize(
    ("name", "running", "closed", "open_doubts"),
    [
        ("open", "incomplete", "incomplete", ["unverified_shear"]),
        ("accepted", "pass", "pass", []),
        ("diverged", "pass", "incomplete", ["record_gap"]),
        ("skipping", "pass", "incomplete", ["clock_skips"]),
        ("stopped", "fail", "fail", None),
    ],
)
def test_the_closed_report_is_that_of_the_file(models, name, running, closed, open_doubts):
    seen = json.loads((models / "live/seen.json").read_text())[name]
    assert (seen["running"]["verdict"], seen["closed"]["verdict"]) == (running, closed)
    reasons = {doubt["code"]: doubt["accepted"] for doubt in seen["running"]["doubts"]}
    assert reasons["unverified_shear"] == (None if name == "open" else "elsewhere")
    if open_doubts is not None:
        assert [d["code"] for d in seen["closed"]["doubts"] if not d["accepted"]] == open_doubts
    of_file = postproc.check(seen["case"]).to_dict() | {"fingerprint": None}
    del of_file["inputs"]
    assert seen["closed"] == json.loads(json.dumps(of_file))


def test_another_file_is_never_overwritten(tmp_path):
    (tmp_path / "model.py").write_text("mine")
    with pytest.raises(InputError, match="not a Recorder's file"):
        Recorder(None, tmp_path / "model.py")
    assert (tmp_path / "model.py").read_text() == "mine"


def test_an_earlier_run_cannot_stand_in_for_one_with_no_step(runs, tmp_path):
    Recorder(None, shutil.copy(runs / "staged/named.h5", tmp_path)).close()
    assert not list(tmp_path.iterdir())


def test_files_that_cannot_be_used(runs, tmp_path, opened):
    path = tmp_path / "run.h5"
    for name in ("killed/live.h5", "staged/named.h5"):
        whole = (runs / name).read_bytes()
        for size in range(4096, len(whole), 1000):
            path.write_bytes(whole[:size])
            with pytest.raises(InputError, match="cut off"):
                opened(path)
    path.write_bytes(whole)
    with h5py.File(path, "r+") as file:
        file["times"].resize((10**12,))
    with pytest.raises(InputError, match="more values than the file holds"):
        opened(path)
    with h5py.File(path, "r+") as file:
        file.attrs["version"] = 3
    with pytest.raises(InputError, match="Upgrade"):
        opened(path)
