"""What Windows does otherwise, as far as any system can imitate it."""

import errno
import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import netCDF4
import pytest
import typer

import postproc
from command import command
from models import ROOT
from postproc.cli.check import check
from readers.every_format import FORMATS, save, strains
from readers.exit_codes import FAIL, INCOMPLETE, exit_code

# In cp932, the second byte of 表 and of ソ is a backslash.
JAPANESE = "山田 太郎/表ソ（計算）"


@pytest.fixture
def home(tmp_path):
    (folder := tmp_path / JAPANESE).mkdir(parents=True)
    return folder


def run_in(home, *arguments):
    settings = {"PYTHONIOENCODING": "cp932", "PYTHONUTF8": "0", "PYTHONWARNDEFAULTENCODING": "1"}
    temporary = dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(home))
    environment = os.environ | settings | temporary
    done = subprocess.run(
        [sys.executable, *arguments], cwd=home, env=environment, capture_output=True, timeout=300
    )
    output, errors = done.stdout.decode("cp932"), done.stderr.decode("cp932")
    # A file that is opened with no encoding would be in cp932 there.
    unsaid = [line.split(": Encoding")[0] for line in errors.splitlines() if "EncodingWarn" in line]
    assert [
        place for place in unsaid if any(p.startswith("postproc") for p in Path(place).parts[-4:])
    ] == []
    return done.returncode, output, errors


def test_a_japanese_folder_and_console(home):
    shutil.copytree(ROOT / "sample_results" / "tables", home / "解析")
    arguments = "check", "解析/case.toml", "--out", "報告 é", "--lang", "ja"
    code, output, errors = run_in(home, "-m", "postproc", *arguments)
    assert code == 0, errors
    assert "右側壁" in output
    assert "\\u" not in output
    summary = json.loads((home / "報告 é" / "summary.json").read_text(encoding="utf-8"))
    assert summary["verdict"] == "pass"
    assert sorted(path.name for path in home.iterdir()) == ["報告 é", "解析"]


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_in_a_japanese_folder(home, name):
    plain = save(name, home.parents[1] / "plain", strains(fails=True)).parent
    assert exit_code(plain.rename(home / "結果") / "case.toml") == FAIL


@pytest.mark.parametrize("name", ["exodus 3", "exodus 4"])
def test_netcdf_is_given_no_japanese_path(home, name, monkeypatch):
    def narrow(path, **options):
        return dataset(str(path).encode("ascii").decode(), **options)

    folder = save(name, home.parents[1] / "plain", strains(fails=True)).parent.rename(home / "結果")
    dataset = netCDF4.Dataset
    monkeypatch.setattr("postproc_readers.exodus.reader._NARROW_PATHS", True)
    monkeypatch.setattr(netCDF4, "Dataset", narrow)
    assert exit_code(folder / "case.toml") == FAIL
    if name == "exodus 3":
        data = (folder / "r.e").read_bytes()
        (folder / "r.e").write_bytes(data[:-400])
        assert exit_code(folder / "case.toml") == INCOMPLETE


SPAWNING = """
import multiprocessing, postproc

if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        print(pool.apply(eval, ["__import__('postproc').check('case.toml', workers=2).verdict"]))
        try:
            pool.apply(postproc.check, ["欠番.toml"])
        except postproc.InputError as error:
            print(error)
"""


def test_a_study_and_an_error_in_a_spawned_process(home):
    for name in ("波1", "波2"):
        save("pvd", home / name, strains(fails=name == "波2"))
    runs = 'runs = ["波1/r.pvd", "波2/r.pvd"]\nlength_unit = "m"\nshear_strain = "tensor"'
    (home / "case.toml").write_text(f"[results]\n{runs}\n[regions.all]\n", encoding="cp932")
    (home / "script.py").write_text(SPAWNING, encoding="utf-8")
    _, output, errors = run_in(home, "script.py")
    assert output.split()[:1] == ["fail"], errors
    assert "欠番.toml" in output


@pytest.mark.parametrize("as_json", [False, True])
def test_a_closed_pipe_leaves_the_exit_code(tmp_path, monkeypatch, as_json):
    class Closed(io.TextIOWrapper):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    case = save("pvd", tmp_path, strains(fails=True))
    with Closed((tmp_path / "pipe").open("wb")) as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        with pytest.raises(typer.Exit) as end:
            check(case, as_json=as_json)
    assert end.value.exit_code == FAIL


def test_a_report_that_excel_holds_open_stays_whole(tmp_path, monkeypatch):
    def replace(path, target):
        if path == out / "checks.xlsx":
            raise PermissionError(errno.EACCES, "Permission denied")
        return free(path, target)

    monkeypatch.setattr("postproc_viz.view.picture.write", lambda *_: None)
    case, out, free = save("pvd", tmp_path, strains(fails=False)), tmp_path / "out", Path.replace
    postproc.check(case, out=out)
    before = {path.name: path.read_bytes() for path in out.iterdir()}
    monkeypatch.setattr(Path, "replace", replace)
    done = command("check", case, "--out", out, "--lang", "ja")
    assert (done.exit_code, "Excel" in done.stderr) == (2, True)
    after = {path.name: path.read_bytes() for path in out.iterdir()}
    assert after.pop("UNFINISHED.txt")
    assert after == before
