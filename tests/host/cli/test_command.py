import json
import os
import subprocess
import sys

import pytest

import postproc.api
from command import command
from models import SAMPLE, strained_beam
from postproc.report.row import utilization_text


@pytest.mark.parametrize(
    ("scales", "verdict", "code"),
    [((1,), "pass", 0), ((1, 5), "fail", 1), ((1, float("nan")), "incomplete", 3)],
)
def test_verdicts_and_exit_codes(tmp_path, scales, verdict, code):
    case = strained_beam(scales=scales).save(tmp_path)
    as_json, as_table = command("check", case, "--json"), command("check", case)
    assert (as_json.exit_code, as_table.exit_code) == (code, code)
    assert json.loads(as_json.stdout)["verdict"] == verdict
    assert as_table.stdout.splitlines()[-1].startswith(verdict.upper())


def test_json_keeps_the_contract(tmp_path):
    model = strained_beam(elements=[0, 0.5, 3, 6])
    model.extras["element_ids"] = [244, 245, 246]
    model.case["shear"] = {"high_cyclic_stress": "always", "gamma_i": 0.9}
    result = command(
        "check", model.save(tmp_path), "--json", "--checks", "shear", "--from", 0.2, "--to", 0.2
    )
    summary = json.loads(result.stdout)
    (row,) = summary["checks"]
    assert (summary["schema"], summary["settings"]["shear"]["gamma_i"]) == (1, 0.9)
    assert row.pop("element") in (245, 246)
    assert row.pop("details")["d_mm"] == 700
    assert row.pop("notes")
    assert row == {
        "check": "shear",
        "target": "beam",
        "status": "pass",
        "utilization": pytest.approx(0.9 * 454.9 / 934.9, rel=1e-3),
        "time": 0.2,
        "demand": pytest.approx(0.9 * 454.9, abs=0.1),
        "capacity": pytest.approx(934.9, abs=0.1),
        "unit": "kN",
        "clause": "6.4-8",
        "step": 1,
        "stage": "1",
        "complete": True,
    }
    assert result.stderr.startswith("warning: shear.gamma_i is 0.9")


def test_the_table_puts_the_worst_first_and_keeps_names_whole(tmp_path):
    model = strained_beam(scales=(5,))
    name = "[bold]a_very_long_name_for_a_member_that_no_narrow_window_can_hold"
    model.case["members"] = {name: model.case["members"]["beam"]}
    lines = command("check", model.save(tmp_path), COLUMNS="40").stdout.splitlines()
    assert lines[2].split()[:3] == ["shear", name, "FAIL"]
    assert lines[2].split()[-1] == "6.4-8"
    assert lines[-1].startswith(f"FAIL: shear of {name} governs at")


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.3, "0.300"),
        (0.9991, "1.000"),
        (1.0, "1.000"),
        (1 + 1e-12, "1.001"),
        (float("inf"), "inf"),
    ],
)
def test_utilization_is_rounded_up(value, text):
    assert utilization_text(value) == text


@pytest.mark.parametrize("error", [RuntimeError("broken"), MemoryError(), KeyboardInterrupt()])
def test_a_run_that_cannot_finish_exits_with_2(monkeypatch, error):
    def broken(*_, **__):
        raise error

    monkeypatch.setattr(postproc.api, "check", broken)
    result = command("check", "case.toml")
    assert (result.exit_code, len(result.stderr.splitlines())) == (2, 1)


@pytest.mark.parametrize(("terminal", "shown"), [("1", True), ("", False)])
def test_long_work_shows_progress_on_a_terminal(tmp_path, monkeypatch, terminal, shown):
    monkeypatch.setattr("postproc.cli.progress._SECONDS_BEFORE_PROGRESS", 0)
    monkeypatch.setattr("postproc.engine.feed._MOST_BLOCK_STEPS", 1)
    result = command(
        "check",
        strained_beam().save(tmp_path),
        "--json",
        FORCE_COLOR=terminal or None,
        TERM="xterm",
    )
    assert ("Checking" in result.stderr) is shown
    assert json.loads(result.stdout)["verdict"] == "pass"


@pytest.mark.parametrize(("terminal", "times"), [("1", 1), ("", 0)])
def test_a_first_run_says_that_it_is_compiling(tmp_path, monkeypatch, capsys, terminal, times):
    from postproc.cli.progress import progress_bar
    from postproc.cores import compiled

    monkeypatch.setenv("FORCE_COLOR", terminal) if terminal else monkeypatch.delenv(
        "FORCE_COLOR", 0
    )
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    for expected in (times, 0):
        with progress_bar():
            loop = compiled(lambda x: x + 1)
            assert (loop(1), loop(0.5)) == (2, 1.5)
        assert capsys.readouterr().err.count("Compiling") == expected


def test_a_console_that_cannot_show_a_name(tmp_path):
    model = strained_beam()
    model.case["results"]["duration"] = "0.3 s"
    model.case["members"] = {"頂版": model.case["members"]["beam"]}
    line = [sys.executable, "-m", "postproc", "check", model.save(tmp_path)]
    result = subprocess.run(
        line, capture_output=True, env={**os.environ, "PYTHONIOENCODING": "cp1252"}
    )
    assert (result.returncode, result.stderr) == (0, b"")


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"numpy", "pydantic"}),
        (["check", str(SAMPLE / "case.toml")], {"vtkmodules", "pyvista", "meshio", "postproc_viz"}),
    ],
)
def test_only_what_a_run_needs_is_imported(arguments, unwanted):
    script = (
        "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr));"
        "from postproc.cli import main; main()"
    )
    result = subprocess.run(
        [sys.executable, "-c", script, *arguments], capture_output=True, text=True
    )
    assert result.returncode == 0
    assert "typer" in result.stderr.split()
    assert not unwanted & set(result.stderr.split())
