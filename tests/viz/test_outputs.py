import csv
import json
from pathlib import Path

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from typer.testing import CliRunner

import postproc
from models import strained_beam
from postproc.cli import app
from postproc_viz import colours, picture
from postproc_viz.scene import cell_peaks


@pytest.fixture
def no_opengl(tmp_path, monkeypatch):
    """VTK as it behaves with no OpenGL: it kills its process."""
    (tmp_path / "broken").mkdir()
    (tmp_path / "broken" / "pyvista.py").write_text("import os; os._exit(139)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "broken"))


@pytest.fixture
def no_picture(monkeypatch):
    monkeypatch.setattr(
        picture, "write", lambda report, path, language: path.write_bytes(b"picture")
    )


def shares_of_colour(report, folder):
    if skipped := report.write(folder):
        assert "Error" not in skipped[0]
        pytest.skip("this machine cannot render")
    above_legend = imread(folder / "peak.png")[:850, :, :3]
    return {
        colour: np.isclose(above_legend, to_rgb(colour), atol=0.01).all(axis=2).mean()
        for colour in colours.PALETTE
    }


@pytest.mark.parametrize(
    ("scales", "colour"),
    [((1,), colours.PASSING[4]), ((5,), colours.FAILING), ((1, np.nan), colours.UNCHECKED)],
)
def test_the_picture_shows_the_peak(tmp_path, scales, colour):
    model = strained_beam(scales=scales)
    model.case["members"] = {"頂版 $x|y$": model.case["members"]["beam"]}
    shares = shares_of_colour(model.check(), tmp_path)
    assert shares[colour] > 0.05
    assert colour == colours.FAILING or shares[colours.FAILING] == 0


def test_the_scale_breaks_just_above_one():
    found = colours.bands(np.array([0, 0.1, 0.11, 1.0, 1 + 1e-9, np.inf, np.nan]))
    assert found.tolist() == [0, 0, 1, 9, 10, 10, 11]


def test_a_passing_check_does_not_colour_what_another_could_not_check():
    model = strained_beam()
    model.fields["shear_force"][0, 0] = np.nan
    assert np.isnan(cell_peaks(model.check())).all()


@pytest.mark.usefixtures("no_opengl")
def test_a_machine_that_cannot_render_gets_everything_else(tmp_path):
    out = tmp_path / "out"
    out.mkdir()
    (out / "peak.png").write_bytes(b"from an earlier run")
    case = strained_beam().save(tmp_path)
    result = CliRunner().invoke(app, ["check", str(case), "--json", "--out", str(out)])
    assert result.exit_code == 0
    assert "peak.png was not written" in result.stderr
    assert "libosmesa6" in result.stderr
    assert sorted(path.name for path in out.iterdir()) == ["checks.csv", "summary.json"]
    assert json.loads((out / "summary.json").read_text(encoding="utf-8")) == json.loads(
        result.stdout
    )


@pytest.mark.usefixtures("no_picture")
def test_csv_keeps_names_as_text(tmp_path):
    model = strained_beam()
    model.case["members"] = dict.fromkeys(["=1+1", '頂版, "A"'], model.case["members"]["beam"])
    model.check(checks=["shear"]).write(tmp_path)
    assert (tmp_path / "checks.csv").read_bytes().startswith(b"\xef\xbb\xbfcheck,")
    with (tmp_path / "checks.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["target"] for row in rows] == ["'=1+1", '頂版, "A"']
    assert float(rows[0]["demand"]) == pytest.approx(454.9, abs=0.1)


@pytest.mark.usefixtures("no_picture")
@pytest.mark.parametrize("fault", ["full disk", "file open in Excel"])
def test_a_failed_write_leaves_the_earlier_report_whole(tmp_path, monkeypatch, fault):
    strained_beam().check().write(tmp_path)
    (tmp_path / "notes.txt").write_text("the user's own")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    replace = Path.replace

    def refuse(*_):
        raise OSError(13, fault)

    if fault == "full disk":
        monkeypatch.setattr(picture, "write", refuse)
    else:
        monkeypatch.setattr(
            Path, "replace", lambda a, b: (refuse if a.name == "checks.csv" else replace)(a, b)
        )
    with pytest.raises(postproc.InputError, match=fault):
        strained_beam(scales=(5,)).check().write(tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
