"""Draws a scene off-screen. As a program, it reads the scene from `picture.write`."""

import pickle
import sys
import textwrap
from pathlib import Path

import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingCore import vtkTextRenderer

from postproc.plugin import Floats, Ints
from postproc_viz import colours
from postproc_viz.fonts import font_for
from postproc_viz.scene import Scene

# The picture is laid out in pixels, from its lower left corner.
_WIDTH, _HEIGHT = 1600, 1000
_MODEL_AREA = np.array([[90.0, 170.0], [1510.0, 850.0]])
_VERDICT_COLOURS = {"pass": "#1a2a74", "fail": "#d03800", "incomplete": "#7a5c00"}
_MOST_LABELS = 40


def draw(scene: Scene, path: Path) -> None:
    plotter = pv.Plotter(off_screen=True, window_size=[_WIDTH, _HEIGHT], lighting="none")
    # Otherwise VTK would typeset a name with $ or | in it as mathematics.
    vtkTextRenderer.GetInstance().SetDefaultBackend(vtkTextRenderer.FreeType)
    _add_model(plotter, scene)
    _add_legend(plotter)
    _add_text(plotter, scene.caption, (60, _HEIGHT - 45), 24, "left")
    title = textwrap.fill(scene.title, 105)
    _add_text(plotter, title, (60, _HEIGHT - 95), 28, "left", _VERDICT_COLOURS[scene.verdict])
    plotter.enable_parallel_projection()
    centre = (_WIDTH / 2, _HEIGHT / 2)
    plotter.camera_position = [(*centre, 1000.0), (*centre, 0.0), (0.0, 1.0, 0.0)]
    plotter.camera.parallel_scale = _HEIGHT / 2
    plotter.camera.clipping_range = (900.0, 1100.0)
    plotter.screenshot(path)
    plotter.close()


def _add_model(plotter: pv.Plotter, scene: Scene) -> None:
    corners = np.concatenate([scene.quads.reshape(-1, 2), scene.other_beams.reshape(-1, 2)])
    if not len(corners):
        return
    low, high = corners.min(axis=0), corners.max(axis=0)
    scale = 1 / ((high - low) / np.ptp(_MODEL_AREA, axis=0)).max()

    def in_pixels(points: Floats) -> Floats:
        return np.asarray((points - (low + high) / 2) * scale + _MODEL_AREA.mean(axis=0))

    if len(scene.other_beams):
        ends = np.pad(in_pixels(scene.other_beams).reshape(-1, 2), ((0, 0), (0, 1)))
        plotter.add_mesh(pv.line_segments_from_points(ends), color=colours.UNCHECKED, line_width=4)
    if len(scene.quads):
        _add_quads(plotter, in_pixels(scene.quads), colours.bands(scene.utilization))
    for anchor, label in scene.labels if len(scene.labels) <= _MOST_LABELS else ():
        x, y = in_pixels(anchor)
        _add_text(plotter, label, (x, y), 20 if len(scene.labels) < 16 else 13, boxed=True)


def _add_quads(plotter: pv.Plotter, quads: Floats, bands: Ints) -> None:
    # Where members overlap in a joint, the worse one is in front.
    points = np.dstack([quads, np.repeat(bands[:, None], 4, axis=1)])
    points[bands == colours.PALETTE.index(colours.FAILING), :, 2] = len(colours.PALETTE)
    mesh = pv.PolyData.from_regular_faces(
        points.reshape(-1, 3), np.arange(4 * len(quads)).reshape(-1, 4)
    )
    rgb = np.array([pv.Color(colour).int_rgb for colour in colours.PALETTE], np.uint8)
    mesh.cell_data["colour"] = rgb[bands]
    plotter.add_mesh(
        mesh, scalars="colour", rgb=True, show_edges=True, edge_color="#6b7480", lighting=False
    )


def _add_legend(plotter: pv.Plotter) -> None:
    steps = len(colours.PASSING)
    width, bottom, top = 80.0, 70.0, 100.0
    lefts = 240 + width * np.array([*range(steps + 1), steps + 2.5])
    quads = [[(x, bottom), (x + width, bottom), (x + width, top), (x, top)] for x in lefts]
    _add_quads(plotter, np.array(quads), np.arange(len(colours.PALETTE)))
    for step in range(0, steps + 1, 2):
        _add_text(plotter, f"{step / steps:.1f}", (lefts[step], 50), 20)
    _add_text(plotter, "fails", (lefts[-2] + width / 2 + 10, 50), 20)
    _add_text(plotter, "not fully checked", (lefts[-1] + width / 2, 50), 20)


def _add_text(
    plotter: pv.Plotter,
    text: str,
    at: tuple[float, float],
    size: int,
    align: str = "center",
    colour: str = "#20242a",
    boxed: bool = False,
) -> None:
    actor = pv.Text(text, position=at)
    style = actor.prop
    style.font_size, style.color = size, colour
    style.justification_horizontal, style.justification_vertical = align, "center"
    if font := font_for(text):
        style.set_font_file(font)
    if boxed:
        style.background_color, style.background_opacity = "white", 0.92
        style.show_frame, style.frame_color = True, "#6b7480"
        actor.input = "\n".join(f" {line} " for line in text.splitlines())
    plotter.add_actor(actor)


if __name__ == "__main__":
    draw(pickle.load(sys.stdin.buffer), Path(sys.argv[1]))
