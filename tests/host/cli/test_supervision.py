"""A library that crashes or hangs on a file ends in an error that names it."""

import os
import signal
import subprocess
import sys
import time
from contextlib import closing

import h5py
import psutil
import pytest

import postproc
from postproc import supervision
from postproc.supervision import Helpers, Stopped
from readers.every_format import save, strains

posix = pytest.mark.skipif(os.name == "nt", reason="it needs POSIX signals")

STAND_IN = """
import os, sys, time
from pathlib import Path
from postproc.plugin import Reader, watched

def spin():
    sum(range(10**15))  # with Python's lock held, as h5py hangs

class StandIn(Reader):
    def recognises(self, paths):
        return paths[0].suffix == ".standin"

    def open(self, source):
        with watched(source.path[0]):
            source.path[0].with_suffix(".entered").touch()
            ACTS[source.path[0].stem]()

ACTS = {
    "aborts": os.abort, "spins": spin, "sleeps": lambda: time.sleep(600),
    **{f"exits{code}": lambda code=code: os._exit(code) for code in (0, 1, 3)},
}
"""


@pytest.fixture
def start(tmp_path):
    """Starts the command, with the stand-in reader and a limit of so many seconds."""
    (tmp_path / "stand_in.py").write_text(STAND_IN)
    (record := tmp_path / "stand_in-1.dist-info").mkdir()
    (record / "METADATA").write_text("Name: stand_in\nVersion: 1\n")
    (record / "entry_points.txt").write_text("[postproc.readers]\nstandin = stand_in:StandIn\n")
    (tmp_path / "temp").mkdir()
    started = []

    def start(*arguments, seconds, **options):
        script = (
            "import signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
            f"import postproc.supervision as s; s._SECONDS = {seconds}; s._WAITING = 0.5;"
            "from postproc.__main__ import main; main()"
        )
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        names = {"TMPDIR": str(tmp_path / "temp"), "PYTHONIOENCODING": "utf-8"}
        line = [sys.executable, "-c", script, *arguments]
        options |= {"cwd": tmp_path, "env": os.environ | names, "encoding": "utf-8"}
        started.append(subprocess.Popen(line, **options))
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()


def case_of(folder, act):
    (folder / f"{act}.standin").touch()
    case = f'[results]\npath = "{act}.standin"\nlength_unit = "m"\n[regions.all]\n'
    (folder / "case.toml").write_text(case)
    return folder / "case.toml"


def error_of(process):
    output, errors = process.communicate(timeout=120)
    assert (process.returncode, output) == (2, "")
    line, *others = errors.splitlines()
    assert not others, errors
    return line


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.parametrize("act", ["aborts", "sleeps", "exits0", "exits1", "exits3"])
def test_a_reader_that_never_answers(tmp_path, start, act):
    line = error_of(start("check", case_of(tmp_path, act), seconds=0.5))
    assert f"{act}.standin: " in line
    assert ("was stopped" if act == "sleeps" else "died") in line
    assert not list((tmp_path / "temp").iterdir())


def test_the_message_follows_the_language(tmp_path, start):
    process = start("check", case_of(tmp_path, "aborts"), "--lang", "ja", seconds=60)
    assert "aborts.standin：読み込み中" in error_of(process)


def test_a_closed_pipe_leaves_the_code_at_2(tmp_path, start):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "wb") as pipe:
        assert start("check", case_of(tmp_path, "aborts"), seconds=60, stderr=pipe).wait() == 2


# Found by seeded overwrites: after what, how far, and the new byte.
DAMAGE = {
    "crash": ("vtkhdf", "r.vtkhdf", b"Type\0\0\0\0\x19", 9, 0xE7),
    "hang": ("vtkhdf", "r.vtkhdf", b"GCOL", 24, 0x8F),
    "netcdf hang": ("exodus 4", "r.e", b"\x0b" + bytes(7) + b"\x08" + bytes(7), 8, 0xFC),
}


def damaged(folder, kind):
    name, file, landmark, offset, byte = DAMAGE[kind]
    case = save(name, folder, strains(fails=True))
    if name == "vtkhdf":
        with h5py.File(folder / file, "a") as opened:
            opened["VTKHDF"].attrs["Type"] = "UnstructuredGrid"  # of variable length
    data = bytearray((folder / file).read_bytes())
    data[data.index(landmark, data.index(b"GCOL") * ("hang" in kind)) + offset] = byte
    (folder / file).write_bytes(data)
    return case, folder / file


@pytest.mark.parametrize("kind", DAMAGE)
def test_a_file_that_truly_defeats_the_library(tmp_path, start, kind):
    case, file = damaged(tmp_path / "run", kind)
    line = error_of(start("check", case, seconds=1))
    assert f"{file.name}: " in line
    if "cannot be read as" in line:
        pytest.skip("this version of the library refuses the file by itself")
    assert ("died" if kind == "crash" else "was stopped") in line


def test_in_a_study_only_that_run_is_lost(tmp_path, monkeypatch):
    monkeypatch.setattr(supervision, "_SECONDS", 2)
    case = postproc.read_case(save("vtkhdf", tmp_path / "whole", strains(fails=False)))
    files = [damaged(tmp_path / kind, kind)[1] for kind in ("crash", "hang")]
    del case["results"]["path"]
    case["results"]["runs"] = list(map(str, [*files, tmp_path / "whole" / "r.vtkhdf"]))
    report = postproc.check(case, workers=2)
    assert report.verdict == "incomplete"
    errors = "".join(run.error or "" for run in report.runs)
    assert all(f"{file}: " in errors for file in files)
    assert [run.verdict for run in report.runs].count("pass") == 1


@pytest.mark.parametrize("end", ["terminate", "kill", pytest.param("interrupt", marks=posix)])
def test_a_hung_child_does_not_outlive_the_command(tmp_path, start, end):
    process = start("check", case_of(tmp_path, "spins"), seconds=600)
    until((tmp_path / "spins.entered").exists)
    children = psutil.Process(process.pid).children(recursive=True)
    if end == "interrupt":
        process.send_signal(signal.SIGINT)
        assert "interrupted" in error_of(process)
    else:
        getattr(process, end)()
        process.communicate(timeout=60)  # which ends only when no child holds the pipes
    assert children
    until(lambda: not list((tmp_path / "temp").iterdir()))


@posix
def test_ctrl_c_at_a_terminal_gives_one_message(tmp_path, start):
    process = start("check", case_of(tmp_path, "sleeps"), seconds=600, start_new_session=True)
    until((tmp_path / "sleeps.entered").exists)
    os.killpg(process.pid, signal.SIGINT)
    assert "interrupted" in error_of(process)


@posix
def test_the_time_of_a_suspension_does_not_count(tmp_path, start):
    process = start("check", case_of(tmp_path, "sleeps"), seconds=0.75, start_new_session=True)
    until((tmp_path / "sleeps.entered").exists)
    os.killpg(process.pid, signal.SIGSTOP)
    time.sleep(2)
    os.killpg(process.pid, signal.SIGCONT)
    time.sleep(0.2)
    assert process.poll() is None


SLOW = """
import threading, time
from postproc.supervision import watched
def work():
    end = time.thread_time() + 0.6
    while time.thread_time() < end:
        pass
"""


@pytest.mark.parametrize(
    ("code", "honest"),
    [
        ("with watched('small'): work()", False),
        ("with watched('big'): work()", True),
        ("with watched('small'): time.sleep(0.6)", True),
        ("with watched('small'): pass\nwork()", True),
        ("t = threading.Thread(target=work); t.start()\nwith watched('small'): t.join()", True),
    ],
    ids=["a hang", "a big file", "a slow drive", "other work", "another thread's work"],
)
def test_only_a_read_that_its_size_cannot_explain_is_stopped(tmp_path, monkeypatch, code, honest):
    monkeypatch.setattr(supervision, "_SECONDS", 0.25)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "big").write_bytes(bytes(10**6))
    with closing(Helpers()) as helpers:
        if honest:
            helpers.call(exec, SLOW + code, {})
        else:
            with pytest.raises(Stopped, match="small: "):
                helpers.call(exec, SLOW + code, {})
