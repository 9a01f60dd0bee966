"""Works the real window with a real mouse, on a virtual screen."""

import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager

import numpy as np
import pytest
from PIL import ImageGrab

from models import overloaded_beam, strained_beam
from postproc import InputError
from postproc_viz.model import colours

# The command as it is, but telling after each frame what it shows and where.
WATCHED = """
import json
from postproc.cli import main
from postproc_viz.view.controls import Controls

def init(self, drawing, usual=Controls.__init__):
    usual(self, drawing)
    def tell(*_):
        places = {button.words: box.centre for box, button in self.buttons}
        places["element 2"] = drawing.place_of([1]).tolist()
        places["start"], places["end"] = drawing.timeline_area[:2], drawing.timeline_area[2:]
        window, zoom = drawing.plotter.render_window, drawing.canvas.zoom
        (left, top), height = window.GetPosition(), window.GetSize()[1]
        places = {k: [left + x * zoom, top + height - y * zoom] for k, (x, y) in places.items()}
        print(json.dumps({"texts": drawing.canvas.texts, "places": places}), flush=True)
    drawing.plotter.render_window.AddObserver("EndEvent", tell)

Controls.__init__ = init
main()
"""


@contextmanager
def running(*command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@pytest.fixture
def display():
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        pytest.skip("it needs Xvfb and xdotool")
    # By default it restarts whenever its last client leaves, and turns the next one away.
    options = "-noreset", "-displayfd", "1", "-screen", "0", "1400x900x24"
    with running("Xvfb", *options, stdout=subprocess.PIPE) as server:
        yield f":{int(server.stdout.readline())}"


class User:
    def __init__(self, display, log):
        self.display, self.log = display, log

    def does(self, *words):
        subprocess.run(
            ["xdotool", *map(str, words)], env={**os.environ, "DISPLAY": self.display}, check=True
        )

    def frame(self):
        lines = self.log.read_text().split("\n")[:-1]
        return json.loads(lines[-1]) if lines else {"texts": []}

    def place(self, name):
        return np.round(self.frame()["places"][name]).astype(int)

    def clicks(self, name):
        self.does("mousemove", *self.place(name), "click", 1)

    def drags(self, start, end):
        self.does("mousemove", *start, "mousedown", 1, "mousemove", *(start + end) // 2)
        self.does("mousemove", *end, "mouseup", 1)

    def waits_until(self, happened):
        deadline = time.monotonic() + 60
        while not happened():
            assert time.monotonic() < deadline, self.frame()["texts"]
            time.sleep(0.03)

    def reads(self, words):
        self.waits_until(lambda: any(words in text for text in self.frame()["texts"]))

    def sees_failure(self, expected):
        def model_is_red():
            model = np.asarray(ImageGrab.grab((0, 150, 1000, 520), xdisplay=self.display))
            return (model == list(bytes.fromhex(colours.FAILING[1:]))).all(axis=2).mean() > 0.02

        self.waits_until(lambda: model_is_red() == expected)


def test_every_control_of_the_window(tmp_path, display):
    model = overloaded_beam((0.5, 5, 1))
    model.case["select"] = {"checks": ["strain", "shear"]}
    model.case["results"]["duration"] = "0.3 s"
    case = model.save(tmp_path)
    user, environment = User(display, tmp_path / "frames"), {**os.environ, "DISPLAY": display}
    command = sys.executable, "-c", WATCHED, "view", str(case)
    with (
        user.log.open("w") as log,
        running(*command, stdout=log, stderr=subprocess.PIPE, env=environment) as window,
    ):
        user.reads("at time 0.2")
        user.sees_failure(True)
        user.drags(user.place("start"), user.place("end"))
        user.reads("at time 0.3")
        user.sees_failure(False)
        user.clicks("element 2")
        user.reads("Element 2 (beam): shear 0.406; peak shear")
        user.clicks("Peak so far")
        user.sees_failure(True)
        user.clicks("Compressive-edge strain")
        user.sees_failure(False)
        user.clicks("Governing instant")
        user.reads("Compressive-edge strain: peak up to time 0.2")
        user.does("key", "Left")
        user.reads("up to time 0.1")
        user.clicks("Play")
        user.reads("up to time 0.3")

        before = user.place("element 2")
        user.drags(before, before + 120)
        user.waits_until(lambda: (user.place("element 2") != before).any())
        user.does("key", "r")
        user.waits_until(lambda: (user.place("element 2") == before).all())
        user.does("key", "q")
        assert (window.wait(60), window.stderr.read()) == (0, b"")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a screen")
def test_with_no_screen_it_says_so_and_does_not_wait(monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    with pytest.raises(InputError, match=r"no screen|needs OpenGL"):
        strained_beam().check().show()
