"""What is declared and shipped, and a third party's package. .ci/run installs the wheel itself."""

import gettext
import json
import os
import re
import subprocess
import sys
import tarfile
import zipfile
from email import message_from_bytes
from pathlib import Path

import numpy as np
import pytest
from hatchling.builders.sdist import SdistBuilder
from hatchling.builders.wheel import WheelBuilder

from models import ROOT

CASE = """
[results]
path = "column.npz"
length_unit = "m"
force_unit = "kN"
first_node = 1

[select]
checks = ["thrust"]

[thrust]
share = 0.25

[sections.column]
thickness = "500 mm"
width = "400 mm"
concrete = "30 MPa"
steel = "SD345"
top = { bars = "3-D22", depth = "60 mm" }
bottom = { bars = "3-D22", depth = "60 mm" }

[members.column]
section = "column"
start = [0, 0]
end = [0, 4]
faces = ["0 mm", "0 mm"]
"""


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    (path,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    with zipfile.ZipFile(path) as archive:
        yield archive


def test_the_wheel_has_its_types_templates_scripts_and_samples(wheel):
    packages = ("postproc", "postproc_readers", "postproc_checks", "postproc_viz")
    page = [*ROOT.glob("viz/*/page/assets/*"), *ROOT.glob("viz/*/page/templates/*")]
    assert page
    assert set(wheel.namelist()) >= {
        *(f"{package}/py.typed" for package in packages),
        *(path.relative_to(ROOT / "viz").as_posix() for path in page),
        *("postproc/samples/culvert/results.h5", "postproc/samples/tables/forces.csv"),
    }
    tops = {name.split("/")[0] for name in wheel.namelist() if ".dist-info" not in name}
    assert tops == set(packages)


def test_a_wheel_from_the_sdist_compiles_its_own_catalogue(tmp_path):
    compiled = "postproc/locale/ja/LC_MESSAGES/postproc.mo"
    (sdist,) = SdistBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with tarfile.open(sdist) as archive:
        assert [name for name in archive.getnames() if name.endswith(".mo")] == []
        archive.extractall(tmp_path, filter="data")
    source = tmp_path / Path(sdist).name.removesuffix(".tar.gz")
    (source / compiled).write_bytes(b"stale")
    (wheel,) = WheelBuilder(str(source)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive, archive.open(compiled) as file:
        assert not gettext.GNUTranslations(file).gettext("none").isascii()


def test_openseespy_is_only_an_extra(wheel):
    (name,) = (name for name in wheel.namelist() if name.endswith("/METADATA"))
    required = message_from_bytes(wheel.read(name)).get_all("Requires-Dist")
    solver = [line for line in required if "opensees" in line.lower()]
    assert solver
    assert all(re.search(r"extra == .(test|opensees).", line) for line in solver)


@pytest.fixture(scope="module")
def with_plugin(tmp_path_factory):
    """Runs the command with docs/plugin_example installed."""
    target = tmp_path_factory.mktemp("site")
    offline = ["--no-index", "--no-build-isolation", "--quiet", "--target", target]
    pip = [sys.executable, "-m", "pip", "install", *offline, ROOT / "docs" / "plugin_example"]
    subprocess.run(pip, check=True)
    source = (check := target / "postproc_thrust" / "check.py").read_text(encoding="utf-8")

    def run(*arguments, mode=None):
        """With `mode`, its task is as if that were written in it."""
        check.write_text(source.replace("mode=None", f"mode={mode!r}"), encoding="utf-8")
        command = [sys.executable, "-m", "postproc", *arguments]
        paths = filter(None, [str(target), os.environ.get("PYTHONPATH")])
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(paths)}
        return subprocess.run(command, env=environment, capture_output=True, encoding="utf-8")

    return run


def column(folder, peak, static=600.0, case=CASE):
    axial = np.full((3, 2, 2), -static)
    axial[1, 1, 0] = -peak
    mesh = {"points": [[0, 0], [0, 2], [0, 4]], "lines": [[1, 2], [2, 3]]}
    np.savez(folder / "column.npz", **mesh, times=[0, 0.1, 0.2], axial_force=axial)
    (folder / "case.toml").write_text(case)
    return folder / "case.toml"


def test_a_third_partys_reader_and_check_reach_the_report(with_plugin, tmp_path):
    done = with_plugin("check", column(tmp_path, 1800), "--json", "--out", tmp_path / "out")
    assert done.returncode == 1, done.stderr
    (row,) = json.loads(done.stdout)["checks"]
    # 0.25 × 30 MPa × 400 mm × 500 mm = 1500 kN
    assert [row["utilization"], row["demand"], row["capacity"]] == pytest.approx([1.2, 1800, 1500])
    assert (row["check"], row["time"], row["element"]) == ("thrust", 0.1, 2)
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert re.search(r"<mfrac>(<[^>]+>)*1800(<[^>]+>)*1500", page)


def test_they_give_no_pass_on_missing_or_cut_off_data(with_plugin, tmp_path):
    case = column(tmp_path, np.nan)
    assert with_plugin("check", case).returncode == 3
    record = tmp_path / "column.npz"
    record.write_bytes(record.read_bytes()[:-40])
    done = with_plugin("check", case)
    assert (done.returncode, "not a whole record" in done.stderr) == (2, True)


def doubts_of(done):
    return [(d["code"], d["target"], d["accepted"]) for d in json.loads(done.stdout)["doubts"]]


def test_a_doubt_of_their_row_leaves_it_incomplete(with_plugin, tmp_path):
    done = with_plugin("check", column(tmp_path, -100, static=-100.0), "--json")
    assert (done.returncode, json.loads(done.stdout)["checks"][0]["complete"]) == (3, False)
    assert ("thrust_sign", "column", None) in doubts_of(done)


def test_a_doubt_of_their_check_stands_until_it_is_accepted(with_plugin, tmp_path):
    slender = CASE.replace('"500 mm"', '"250 mm"')  # L/h = 16, and the limit is 750 kN
    done = with_plugin("check", column(tmp_path, 700, case=slender), "--json")
    assert (done.returncode, doubts_of(done)) == (3, [("thrust_slender", "column", None)])
    slender += '[[accept]]\ndoubt = "thrust_slender"\ntarget = "column"\nreason = "braced"'
    done = with_plugin("check", column(tmp_path, 700, case=slender), "--json")
    assert (done.returncode, doubts_of(done)) == (0, [("thrust_slender", "column", "braced")])


@pytest.mark.parametrize(("mode", "left"), [(None, {"bending", "shear"}), ("shear", {"bending"})])
def test_their_mode_counts_towards_the_scope(with_plugin, tmp_path, mode, left):
    done = with_plugin("check", column(tmp_path, 700), "--json", mode=mode)
    unmet = set(json.loads(done.stdout)["coverage"]["scope_unmet"])
    assert unmet == {"no_end", *(f"unverified_{one}" for one in left)}


def test_their_keys_are_in_the_schema(with_plugin):
    keys = json.loads(with_plugin("schema").stdout)["properties"]
    assert keys["thrust"]["properties"]["share"]["maximum"] == 1
    assert keys["results"]["properties"]["first_node"] == {"type": "integer"}
