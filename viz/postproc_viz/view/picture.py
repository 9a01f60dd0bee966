"""peak.png, and a picture of any instant."""

import pickle
import sys
from contextlib import closing
from pathlib import Path

from postproc.plugin import Language, Report
from postproc_viz.model.scene import scene_of
from postproc_viz.view.opengl import in_child
from postproc_viz.view.state import State

_SIZE = (1600, 1000)


def write(report: Report, path: Path, language: Language) -> None:
    if report.structure.mesh.cell_count:
        job = pickle.dumps((scene_of(report).peaks_only(), path, language))
        in_child("-m", __name__, given=job)


write.in_child = True  # type: ignore[attr-defined]


def save_picture(state: State, path: Path, language: Language, width: int | None = None) -> None:
    from PIL import Image

    from postproc_viz.view.drawing import Drawing, frame_size

    drawing = Drawing(
        state, language, frame_size(width) if width else _SIZE, off_screen=True, notebook=False
    )
    with closing(drawing.plotter):
        drawing.grow_to_fit()
        Image.fromarray(drawing.image()).save(path, "PNG")


if __name__ == "__main__":
    scene, target, words = pickle.load(sys.stdin.buffer)
    save_picture(State(scene), target, words)
