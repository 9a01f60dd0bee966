import json
import os
import signal
import socket
import subprocess
import sys
import time

import numpy as np
import pytest
from typer.testing import CliRunner

import postproc
from models import strained_beam
from postproc import registry
from postproc.cli import app
from postproc.study import job, workers

# With every force times a scale, the worked example's 0.487 scales too.
WORKED = 454.9 / 934.9


@pytest.fixture(autouse=True)
def only_the_quick_output(monkeypatch):
    names = registry.names
    monkeypatch.setattr(registry, "names", lambda k: ["checks.csv"] if k == "outputs" else names(k))


def save_run(folder, scale, **options):
    folder.mkdir(exist_ok=True)
    model = strained_beam(scales=(0.1, scale), **options)
    model.case["shear"] = {"high_cyclic_stress": "always"}
    model.save(folder)
    return model


def study(folder, scales, runs="motion*/results.xdmf"):
    for name, scale in scales.items():
        model = save_run(folder / name, scale)
    return model.save_case(folder, runs=runs)


def test_the_envelope_names_the_run_that_governs(tmp_path):
    case = study(tmp_path, {"motion2": 1.5, "motion10": 0.5})
    save_run(
        tmp_path / "motion3",
        1.0,
        axial_strain=-9e-5,
        curvature=lambda x: (600 * x - 600 - 100 * x**2) / 3e5,
    )
    report = postproc.check(case, workers=1)
    assert [(run.name, run.verdict) for run in report.runs] == [
        (name, "pass") for name in ("motion2", "motion3", "motion10")
    ]
    shear, strain = report.row("shear", "beam"), report.row("strain", "beam")
    assert (report.verdict, shear.run, strain.run) == ("pass", "motion2", "motion3")
    assert shear.utilization == pytest.approx(1.5 * WORKED, rel=1e-3)
    assert np.nanmax(shear.element_peaks) == shear.utilization
    assert report.runs[2].checks[1].utilization == pytest.approx(0.5 * WORKED, rel=1e-3)
    assert "governs at 0.730 (run motion2, element" in str(report)
    assert report.to_dict()["checks"][0]["run"] == "motion3"


@pytest.mark.parametrize(
    ("runs", "names"),
    [
        (["motion1/results.xdmf", "motion2/*.xdmf"], ["motion1", "motion2"]),
        ({"東西": "motion2/results.xdmf", "up/down": "motion1/results.xdmf"}, ["東西", "up/down"]),
        ("motion1/*.xdmf", ["results"]),
    ],
)
def test_ways_to_list_runs(tmp_path, runs, names):
    case = study(tmp_path, {"motion1": 1, "motion2": 1}, runs)
    report = postproc.check(case, workers=1, out=tmp_path / "out")
    assert (report.verdict, [run.name for run in report.runs]) == ("pass", names)


@pytest.mark.parametrize("lost", ["results.h5", "results.xdmf"])
@pytest.mark.parametrize(("scale", "code"), [(1, 3), (3, 1)])
def test_a_broken_run_is_reported_and_the_others_finish(tmp_path, lost, scale, code):
    case = study(tmp_path, {"motion1": 1, "motion2": scale})
    (tmp_path / "motion1" / lost).unlink()
    result = CliRunner().invoke(app, ["check", str(case), "--json", "--workers", "1"])
    summary = json.loads(result.stdout)
    assert result.exit_code == code
    assert f"{lost} does not exist" in summary["runs"][0]["error"]
    assert summary["incomplete"][0].startswith("Run motion1: ")
    assert summary["runs"][1]["checks"][1]["utilization"] == pytest.approx(scale * WORKED, rel=1e-3)
    assert "pass" not in {row["status"] for row in summary["checks"]}


def test_missing_data_in_a_milder_run_is_no_pass(tmp_path):
    assert (
        postproc.check(study(tmp_path, {"motion1": 1, "motion2": np.nan}), workers=1).exit_code == 3
    )


def test_a_failure_does_not_hide_that_another_run_lacks_data(tmp_path):
    report = postproc.check(study(tmp_path, {"motion1": 3, "motion2": np.nan}), workers=1)
    row = report.row("shear", "beam")
    assert (row.status, row.complete) == ("fail", False)
    assert row.notes[0] == "It is not fully checked in: motion2."


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"runs": "other*/results.xdmf"}, "nothing matches"),
        ({"runs": []}, "it is empty"),
        ({"runs": [1]}, "not a path"),
        ({"path": "x.xdmf"}, "both `path` and `runs`"),
        ({"force_unit": "t"}, "not a unit of force"),
    ],
)
def test_a_fault_of_the_whole_study(tmp_path, change, words):
    case = postproc.read_case(study(tmp_path, {"motion1": 1, "motion2": 1}))
    case["results"] |= change
    with pytest.raises(postproc.InputError, match=words):
        postproc.check(case, workers=1)


class TestRerun:
    @pytest.fixture
    def rerun(self, tmp_path):
        case = postproc.read_case(study(tmp_path, {"motion1": 1, "motion2": 1.2}))

        def rerun(**options):
            report = postproc.check(case, workers=1, out=tmp_path / "out", **options)
            return report, [run.reused for run in report.runs]

        self.case, self.first = case, rerun()[0]
        return rerun

    def test_unchanged_runs_are_skipped_and_reported_alike(self, rerun, monkeypatch):
        monkeypatch.setattr(job, "Run", None)
        report, reused = rerun()
        assert reused == [True, True]
        assert report.to_dict()["checks"] == self.first.to_dict()["checks"]
        assert report.checks[1].working == self.first.checks[1].working
        assert report.checks[1].title.japanese == "せん断力"

    def test_changed_values_count_even_with_the_same_size_and_date(self, rerun, tmp_path):
        before = {path: path.stat() for path in (tmp_path / "motion1").iterdir()}
        save_run(tmp_path / "motion1", 3)
        for path, stat in before.items():
            os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))
        report, reused = rerun()
        assert (report.verdict, reused) == ("fail", [False, True])
        folders = {f"runs/{path.name}" for path in (tmp_path / "out" / "runs").iterdir()}
        assert folders == {run.folder for run in report.runs}

    def test_changed_settings_count(self, rerun):
        assert rerun(window=(0.1, 0.1))[1] == [False, False]
        self.case["shear"]["gamma_i"] = 2.0
        assert rerun()[0].verdict == "fail"

    def test_another_program_counts(self, rerun, monkeypatch):
        monkeypatch.setattr(job, "_package_digest", lambda name: "another")
        assert rerun()[1] == [False, False]

    def test_a_damaged_or_emptied_folder_is_made_again(self, rerun, tmp_path):
        one, other = (tmp_path / "out" / run.folder for run in self.first.runs)
        (one / "run.json").write_text((one / "run.json").read_text()[:500])
        (other / "checks.csv").unlink()
        assert rerun()[1] == [False, False]


def test_local_processes_need_no_set_up_and_equal_the_serial_result(tmp_path):
    case = study(tmp_path, {f"motion{n}": n / 2 for n in range(1, 5)})
    script = tmp_path / "no_main_guard.py"
    script.write_text(
        "import json, sys, postproc\n"
        "print(json.dumps(postproc.check(sys.argv[1], workers=2).to_dict()))"
    )
    result = subprocess.run([sys.executable, script, case], capture_output=True, check=True)
    assert json.loads(result.stdout) == postproc.check(case, workers=1).to_dict()


class Act:
    """A job that reaches its process as a text to evaluate."""

    def __init__(self, name, text):
        self.name, self.text = name, text

    def __reduce__(self):
        return str, (self.text,)


def test_a_process_that_dies_breaks_only_its_own_run(monkeypatch):
    monkeypatch.setattr(workers, "do", eval)
    monkeypatch.setattr(workers, "replace", lambda job, threads: job)
    acts = {"a": "'a'", "b": "__import__('os')._exit(9)", "c": "'c'"}
    jobs = [Act(name, text) for name, text in acts.items()]
    ended = dict(workers.on_this_machine(jobs, 2))
    assert (ended["a"], ended["c"], "died" in ended["b"].error) == ("a", "c", True)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture
def cluster(tmp_path):
    distributed = pytest.importorskip("distributed")
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    worker = ["distributed.cli.dask_worker", address, "--no-nanny", "--nthreads", "1", *local]
    commands = [["distributed.cli.dask_scheduler", "--port", str(port), *local], worker, worker]
    processes = [
        subprocess.Popen([sys.executable, "-m", *command], cwd=tmp_path, stderr=subprocess.DEVNULL)
        for command in commands
    ]
    try:
        with distributed.Client(address, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
            yield client
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.skipif(os.name == "nt", reason="it kills a worker with SIGKILL")
def test_a_cluster_that_loses_a_worker_equals_the_serial_result(tmp_path, cluster):
    case = study(tmp_path, {f"motion{n}": n / 4 for n in range(1, 11)})
    pids = cluster.run(os.getpid)
    address = cluster.scheduler.address
    command = [sys.executable, "-m", "postproc", "check", case, "--json", "--scheduler", address]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        deadline = time.monotonic() + 60
        while not (busy := [worker for worker, runs in cluster.processing().items() if runs]):
            assert time.monotonic() < deadline
            time.sleep(0.01)
        os.kill(pids[busy[0]], signal.SIGKILL)
        output, _ = process.communicate(timeout=120)
    assert len(cluster.nthreads()) == 1
    assert (process.returncode, json.loads(output)) == (
        1,
        postproc.check(case, workers=1).to_dict(),
    )


def test_no_scheduler(tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "_SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as deaf:  # held, so that nothing else can answer on its port
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(postproc.InputError, match="No scheduler answers"):
            postproc.check(study(tmp_path, {"motion1": 1}), scheduler=address)
