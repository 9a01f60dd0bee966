from contextlib import closing

import numpy as np
import pytest
from PIL import Image, ImageSequence

from command import command
from continua import check, grid, rotation, shell_wall, solid_wall
from models import strained_beam
from needs import need_opengl
from postproc_viz.model import colours
from postproc_viz.model.scene import scene_of
from postproc_viz.stored import hdf5 as store
from postproc_viz.view import command as viewing
from postproc_viz.view import movie, opengl, picture
from postproc_viz.view.drawing import Drawing
from postproc_viz.view.fonts import japanese_font
from postproc_viz.view.state import State

CHECKS = ["strain", "shear"]


@pytest.fixture(scope="module", autouse=True)
def _opengl():
    need_opengl()
    opengl.require_opengl()  # once here, and not for each picture
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(viewing, "require_opengl", lambda: None)
        yield


def share(image, colour, within=4):
    """Of the middle of a picture, clear of the legend and the timeline."""
    pixels = np.asarray(image.convert("RGB") if isinstance(image, Image.Image) else image, int)
    height, width, _ = pixels.shape
    model = pixels[height // 5 : height * 3 // 4, : width * 4 // 5]
    return (np.abs(model - list(bytes.fromhex(colour[1:]))) <= within).all(axis=2).mean()


def drawn(report, language="en"):
    drawing = Drawing(State(scene_of(report)), language, (800, 500), off_screen=True)
    with closing(drawing.plotter):
        return drawing.image(), drawing.canvas.texts


def test_peak_png_shows_a_failure_that_has_passed(tmp_path):
    picture.write(strained_beam(scales=(1, 5, 1)).check(checks=CHECKS), tmp_path / "peak.png", "en")
    with Image.open(tmp_path / "peak.png") as image:
        assert share(image, colours.FAILING) > 0.03


@pytest.mark.parametrize(
    ("scales", "colour", "label"),
    [
        ((1,), colours.PASSING[4], "shear 0.406"),
        ((1, np.nan), colours.UNCHECKED, "not fully checked"),
    ],
)
def test_a_beam_has_the_colour_of_its_peak(scales, colour, label):
    image, texts = drawn(strained_beam(scales=scales).check(checks=CHECKS))
    assert share(image, colour) > 0.03
    assert share(image, colours.FAILING) == 0
    assert texts[-2:] == ["beam", label]


@pytest.mark.parametrize("kind", ["quad", "hexahedron", "shell"])
def test_continua_show_through_their_soil(kind):
    axes = [np.linspace(0, 6, 16), [-1, -0.4, 0, 0.4, 1], [-0.5, 0.5]]
    if kind == "shell":
        model = shell_wall(rotation(0.3, 0.2), seed=0)
    else:
        model = solid_wall(*grid(*axes[: 2 if kind == "quad" else 3]), kind, "gauss")
        del model[1]["point_fields"]  # a rigid sway, which its strains contradict
    assert share(drawn(check(*model))[0], colours.PASSING[4], within=22) > 0.005


@pytest.mark.skipif(not japanese_font(), reason="there is no Japanese font")
@pytest.mark.parametrize("names", [("頂版", "底版"), ("$x|y$", "$x|y")])
def test_every_letter_of_a_name_is_drawn(names):
    model, images = strained_beam(), []
    member = model.case["members"]["beam"]
    for name in names:
        model.case["members"] = {name: member}
        image, texts = drawn(model.check(checks=CHECKS), "ja")
        assert {name, "照査値", "せん断力 0.406"} <= set(texts)
        images.append(image)
    assert (images[0] != images[1]).any()


@pytest.fixture
def saved(tmp_path):
    """One step in 400 fails, in the second stage."""
    model = strained_beam(scales=np.where(np.arange(400) == 301, 5, 1))
    model.times = np.tile(np.arange(200) / 10, 2)
    store.write(model.check(checks=CHECKS), tmp_path / store.FILE, "en")
    return tmp_path


@pytest.mark.parametrize(
    ("flags", "fails"),
    [
        ("--time governing", True),
        ("--time 10.1 --stage 1", False),
        ("--time 15 --stage 2 --so-far", True),
        ("--check strain", False),
    ],
)
def test_a_picture_of_a_saved_folder(saved, flags, fails):
    assert command("view", saved, "--picture", saved / "a.png", *flags.split()).exit_code == 0
    with Image.open(saved / "a.png") as image:
        assert (share(image, colours.FAILING) > 0.03) == fails


@pytest.mark.parametrize("name", ["a.gif", "a.mp4"])
def test_a_thinned_movie_keeps_the_peak(saved, monkeypatch, name):
    monkeypatch.setattr(movie, "_EVEN_FRAMES", 3)
    monkeypatch.setattr(movie, "_SIZE", (640, 400))
    ffmpeg = pytest.importorskip("imageio_ffmpeg") if name == "a.mp4" else None
    assert command("view", saved, "--movie", saved / name).exit_code == 0
    if ffmpeg:
        _, *raw = ffmpeg.read_frames(str(saved / name))
        frames = [Image.frombytes("RGB", (640, 400), frame) for frame in raw]
    else:
        with Image.open(saved / name) as gif:
            frames = ImageSequence.all_frames(gif)
    failing = [share(frame, colours.FAILING, within=12) > 0.02 for frame in frames]
    assert (failing[0], failing[-2], failing[-1]) == (False, True, False)


def test_an_interrupted_movie_leaves_the_earlier_one(saved, monkeypatch):
    def interrupt(state, path, language, width):
        path.write_bytes(b"half")
        raise KeyboardInterrupt

    monkeypatch.setattr(viewing, "save_movie", interrupt)
    (saved / "a.gif").write_bytes(b"earlier")
    assert command("view", saved, "--movie", saved / "a.gif").exit_code == 2
    assert [path.read_bytes() for path in saved.iterdir() if path.suffix == ".gif"] == [b"earlier"]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--time 10", "Choose one with --stage"),
        ("--time 99", "outside the record"),
        ("--time nan", "outside the record"),
        ("--time soon", "the word governing"),
        ("--time 1 --stage 3", "unknown stage"),
        ("--stage 1", "Give --time too"),
        ("--check sheer", "Did you mean 'shear'"),
        ("--scale -1", "0 or more"),
        ("--movie a.avi", ".gif or .mp4"),
    ],
)
def test_bad_flags_get_one_message(saved, flags, words):
    result = command("view", saved, "--picture", saved / "a.png", *flags.split())
    assert (result.exit_code, words in result.stderr) == (2, True)
    assert not (saved / "a.png").exists()
