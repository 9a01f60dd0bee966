import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from needs import need_opensees
from postproc.case.source import open_results

CASE = """
[results]
path = "stopped/live.h5"
length_unit = "m"
force_unit = "kN"

[select]
checks = ["strain"]

[sections.wall]
thickness = "400 mm"
width = "100 mm"
concrete = "24 MPa"
steel = "345 MPa"
top = { area = "160 mm2", depth = "80 mm" }
bottom = { area = "160 mm2", depth = "80 mm" }

[members.column]
section = "wall"
start = [0.0, 0.0]
end = [0.0, 2.0]
faces = ["0 mm", "0 mm"]
"""
RUNS = (
    *("space_beams", "plane_beams", "planes", "solids", "shells", "skew_shell"),
    *("staged", "endings", "stopped", "killed"),
)


@pytest.fixture(scope="session")
def runs(tmp_path_factory):
    """A folder for each real analysis. The child ends by killing itself."""
    need_opensees()
    folder = tmp_path_factory.mktemp("opensees")
    (folder / "case.toml").write_text(CASE)
    script = Path(__file__).with_name("solver_runs.py")
    done = subprocess.run([sys.executable, script, folder, *RUNS], capture_output=True, text=True)
    assert done.returncode == -9, done.stderr
    return folder


@pytest.fixture(scope="session")
def models(tmp_path_factory):
    need_opensees()
    folder = tmp_path_factory.mktemp("models")
    (folder / "case.toml").write_text(CASE)
    script = Path(__file__).with_name("model_runs.py")
    done = subprocess.run([sys.executable, script, folder], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture(scope="session")
def usage(tmp_path_factory):
    need_opensees()
    folder = tmp_path_factory.mktemp("usage")
    script = Path(__file__).with_name("usage_runs.py")
    done = subprocess.run([sys.executable, script, folder], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture
def opened():
    """Opens results, and gives them `.of(field, tag)`: that node's or element's (steps, values)."""
    held = []

    def open_one(*paths, **keys):
        _, results = open_results({"path": list(paths), "length_unit": "m", **keys})

        def row(name, tag):
            on_points = results.fields[name].location == "point"
            return list(results.mesh.node_ids if on_points else results.mesh.element_ids).index(tag)

        def of(name, tag):
            rows = {name: np.array([row(name, tag)])}
            return results.read(range(len(results.times)), rows)[name][:, 0]

        results.row, results.of = row, of
        held.append(results)
        return results

    yield open_one
    for results in held:
        results.close()
