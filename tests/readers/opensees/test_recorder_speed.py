"""Steps that cannot fail wait for a report, and that changes neither the stop nor the report."""

import tomllib

import pytest

import postproc
from benchmarks.speed.buildings import DT, Building, under_gravity
from needs import need_opensees
from postproc.engine.run import Run
from postproc_readers.opensees import Recorder

FRAME, STEPS = Building((1,), 2, 3), 80


def recorded(path, settings, ask):
    ops, case = under_gravity(FRAME, STEPS, 30.0), tomllib.loads(FRAME.plane_case()) | settings
    with Recorder(ops, path, case=case) as recorder:
        while recorder.record(ops.analyze(1, DT)) and ops.getTime() < STEPS * DT:
            assert not ask or recorder.report.verdict != "fail"
    case["results"]["path"] = str(path)
    return recorder.report, postproc.check(case)


@pytest.mark.parametrize(
    ("check", "settings"),
    [
        ("strain", {"gamma_a": 10.0, "gamma_i": 2.5}),
        ("shear", {"gamma_a": 3.0}),
        ("drift", {"gamma_a": 10.0}),
    ],
)
def test_it_stops_at_the_first_step_that_fails(check, settings, tmp_path, monkeypatch):
    need_opensees()
    settings = {check: settings, "select": {"checks": [check]}}
    asked, _ = recorded(tmp_path / "asked.h5", settings, ask=True)
    reports, report = [], Run.report
    monkeypatch.setattr(Run, "report", lambda *given: reports.append(1) or report(*given))
    live, whole = recorded(tmp_path / "live.h5", settings, ask=False)
    assert live.verdict == "fail"
    assert 10 < len(live.times) == len(asked.times) < STEPS
    assert [row.to_dict() for row in live.checks] == [row.to_dict() for row in whole.checks]
    assert len(reports) <= 5
