import errno
from pathlib import Path

import pytest

import postproc
from command import command
from models import ROOT

SAMPLES = sorted(case.parent.name for case in ROOT.glob("sample_results/*/case.toml"))


def test_the_default_is_the_culvert_with_its_failing_twin(tmp_path):
    folder = tmp_path / "新しい folder" / "demo"
    done = command("example", folder)
    assert done.exit_code == 0
    assert f'postproc check "{folder / "case.toml"}" --out' in done.output
    verdicts = [postproc.check(case).verdict for case in sorted(folder.glob("*.toml"))]
    assert verdicts == ["pass", "fail"]


@pytest.mark.parametrize("name", SAMPLES)
def test_each_sample_stands_alone_and_has_its_verdict_with_no_doubt(name, tmp_path):
    assert command("example", tmp_path / "alone", "--sample", name).exit_code == 0
    for case in (tmp_path / "alone").glob("*.toml"):
        report = postproc.check(case, keep_history=False)
        verdict = "fail" if case.stem == "few_stirrups" else "pass"
        assert (postproc.read_case(case)["schema"], report.verdict) == (2, verdict)
        assert (report.doubts, report.coverage.scope_unmet) == ((), ())


def test_one_file_in_the_way_stops_all(tmp_path):
    (tmp_path / "results.h5").write_text("mine")
    done = command("example", tmp_path)
    assert (done.exit_code, "results.h5 exists" in done.output) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_file_is_not_a_folder(tmp_path):
    (tmp_path / "demo").write_text("mine")
    done = command("example", tmp_path / "demo")
    assert (done.exit_code, "Give another folder" in done.output) == (2, True)


def test_a_misspelt_sample_is_told_the_nearest(tmp_path):
    done = command("example", tmp_path / "demo", "--sample", "table")
    assert (done.exit_code, "tables" in done.output) == (2, True)
    assert not (tmp_path / "demo").exists()


def test_a_full_disk_leaves_no_file(tmp_path, monkeypatch):
    opened = Path.open

    def until_full(path, mode="r", *rest, **options):
        if mode == "xb" and len(list(tmp_path.iterdir())) == 2:
            raise OSError(errno.ENOSPC, "No space left on device")
        return opened(path, mode, *rest, **options)

    monkeypatch.setattr(Path, "open", until_full)
    done = command("example", tmp_path)
    assert (done.exit_code, "No space" in done.output) == (2, True)
    assert not list(tmp_path.iterdir())


def test_init_keeps_the_length_unit_of_tables_whose_headings_have_units(tmp_path):
    command("example", tmp_path, "--sample", "tables")
    found = tmp_path / "found.toml"
    command("init", tmp_path / "case.toml", "-o", found)
    case = postproc.read_case(found)
    highest = max(member[end][1] for member in case["members"].values() for end in ("start", "end"))
    assert (case["results"]["length_unit"], highest) == ("m", 4.2)
