import json

import h5py
import meshio
import pytest

from command import command
from models import SAMPLE, strained_beam


@pytest.mark.parametrize("name", ["results.xdmf", "case.toml", "res*.xdmf"])
def test_json_for_a_file_a_case_and_a_pattern(tmp_path, name):
    model = strained_beam()
    model.times = [1.0, 0.1, 0.2]
    model.save(tmp_path)
    if "*" in name:
        meshio.Mesh(model.points, [("line", model.lines)], **model.step_data(0)).write(
            tmp_path / "results.xdmf"
        )
    contents = json.loads(command("inspect", tmp_path / name, "--json").stdout)
    assert contents["fields"]["curvature"] == {"location": "cell", "width": 2}
    assert (contents["schema"], contents["points"], contents["cells"]) == (1, 7, {"line": 6})
    if "*" in name:
        assert (contents["format"], contents["steps"]) == ("sequence", 1)
    else:
        assert (contents["format"], contents["time_range"]) == ("xdmf", [0.1, 1.0])
        assert contents["stages"][1] == {"name": "2", "steps": 2, "time_range": [0.1, 0.2]}


def test_names_stay_text_and_gaps_are_shown(tmp_path):
    model = strained_beam()
    model.fields["[bold]曲率\nx"] = model.fields.pop("curvature")
    model.save(tmp_path)
    with h5py.File(tmp_path / "results.h5", "a") as file:
        del file["data16"]
    result = command("inspect", tmp_path / "results.xdmf")
    assert result.exit_code == 0
    assert "        [bold]曲率\\nx   2 per cell\n" in result.stdout
    assert "Steps   2 steps, from 0.1 to 0.2 s\n" in result.stdout
    assert "Gaps    results.xdmf lists 3 steps" in result.stdout


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("absent.xdmf", "does not exist"),
        ("none_*.vtu", "no file matches"),
        ("a.xyz", "no reader recognises"),
        ("a.pvd", "XML"),
        ("a.vtu", "no VTU file"),
        ("a.vtkhdf", "does not open"),
        ("a.toml", "no [results]"),
    ],
)
def test_bad_input_is_one_message(tmp_path, name, words):
    if name.startswith("a."):
        (tmp_path / name).write_text("x = 1")
    result = command("inspect", tmp_path / name, "--json")
    (line,) = result.stderr.splitlines()
    assert (result.exit_code, result.stdout) == (2, "")
    assert name in line
    assert words in line


@pytest.mark.parametrize("given", ["results.h5", "."])
def test_the_file_that_was_meant_is_named(given):
    result = command("inspect", SAMPLE / given)
    assert result.exit_code == 2
    assert f"such as {SAMPLE / 'results.xdmf'}." in result.stderr
