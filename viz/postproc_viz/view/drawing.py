"""The whole view: verdict, model, colour scale and timeline, the same in every medium."""

import math
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import numpy as np
import pyvista as pv

from postproc.plugin import Floats, Language, at, joined, tr
from postproc_viz.model import colours
from postproc_viz.model.cutaway import Sight, from_the_middle
from postproc_viz.model.parts import Part
from postproc_viz.view import inside
from postproc_viz.view.body import Body
from postproc_viz.view.canvas import INK, PAPER, RULE, SOFT_INK, Box, Canvas
from postproc_viz.view.fonts import japanese_font
from postproc_viz.view.heading import MARGIN, Heading
from postproc_viz.view.labels import (
    FAILED,
    NOT_CHECKED,
    Anchor,
    paint_labels,
    reading,
    readings_of,
    short_name,
)
from postproc_viz.view.state import State
from postproc_viz.view.timeline import PICKED, paint_timeline

_LAYOUT = (1280, 800)  # the size at which one unit of the layout is a pixel
_LEGEND_WIDTH = 190
_MOST_NAMED = 4  # checks in a caption
_ROOM_FOR_PROVISOS = 110  # the height that acceptances and doubts may take from the model
_TALLEST = 4000  # pixels, which any OpenGL can draw
_VIDEO_BLOCK = 16  # pixels; an encoder rescales a frame that is no multiple of it


def frame_size(width: int) -> tuple[int, int]:
    """The nearest that an encoder takes."""
    blocks = round(width / _VIDEO_BLOCK)
    return _VIDEO_BLOCK * blocks, _VIDEO_BLOCK * math.ceil(blocks * _LAYOUT[1] / _LAYOUT[0])


class Drawing:
    def __init__(
        self, state: State, language: Language, size: tuple[int, int], **options: Any
    ) -> None:
        self.state = state
        with pv.vtk_verbosity("error"):  # or it warns of having no screen, and needs none
            self.plotter = pv.Plotter(window_size=list(size), lighting="none", **options)
        self.plotter.set_background(PAPER)
        self.body = Body(self.plotter, state)
        # Words with no font to show them would come out blank.
        self.canvas = Canvas(self.plotter.renderer, language if japanese_font() else "en")
        # Paints buttons along the bottom, given the width, and returns their height.
        self.paint_controls: Callable[[float], float] = lambda width: 0.0
        self.model_area = self.timeline_area = Box(0, 0, 0, 0)
        self._fitted: object = None
        self._flat = state.cutaway.flat
        self._wrapped: tuple[object, Heading] | None = None
        self.refresh()
        self.plotter.render_window.AddObserver("StartEvent", lambda *_: self.paint())

    def refresh(self) -> None:
        """Follow a change of the state."""
        self._worst, self._each = self.state.values()
        self._movement = self.state.movement()
        self.body.show(self._worst, self._movement)
        if self._flat is not self.state.cutaway.flat:
            self._flat = self.state.cutaway.flat
            self.reset_camera()
        self.plotter.renderer.ResetCameraClippingRange()
        parts = [self._flat] if self._flat else self.state.scene.parts
        shown = (part for part in parts if self.body.shown[part.cells].any())
        self._readings = list(readings_of(self.canvas, self.state.layers, self._each, shown))

    def grow_to_fit(self) -> None:
        """Make a picture taller by what its acceptances and doubts take."""
        width, height = self.plotter.window_size
        self.canvas.begin(zoom := width / _LAYOUT[0])
        more = self._heading(width / zoom).height_of_provisos * zoom
        height += _VIDEO_BLOCK * math.ceil(more / _VIDEO_BLOCK)
        self.plotter.render_window.SetSize(width, min(height, _TALLEST))

    def reset_camera(self) -> None:
        self.body.face_front()
        self._fitted = None

    def image(self) -> Any:
        """(height, width, 3) bytes."""
        self.refresh()
        # Outside `render`, which would swallow an error and leave a picture without its words.
        self.paint()
        self.plotter.render()
        return self.plotter.screenshot(return_img=True)

    def paint(self) -> None:
        canvas, size = self.canvas, self.plotter.render_window.GetSize()
        if not min(size):
            return
        canvas.begin(max(0.5, min(np.divide(size, _LAYOUT))))
        width, height = np.divide(size, canvas.zoom)
        timed = len(self.state.scene.times) > 1 and bool(self.state.layers)
        room = _ROOM_FOR_PROVISOS + height - _LAYOUT[1]
        top = self._heading(width).paint(height, room, self._caption())
        bottom = self._paint_foot(width, timed)
        canvas.box(Box(width - _LEGEND_WIDTH, bottom + 1, width, top - 1), PAPER)
        self.model_area = Box(4, bottom + 4, width - _LEGEND_WIDTH, top - 4)
        if self._fitted != size:
            self._fitted = size
            left, low, right, high = self.model_area
            self.body.fit(
                Box(*np.multiply((left + 110, low + 40, right - 110, high - 40), canvas.zoom)), size
            )
        self._paint_legend(width - _LEGEND_WIDTH + 16, bottom, top)
        if not self.state.scene.surface.plane:
            self._paint_axes(MARGIN + 30, bottom + 50)
        gap = 14 if self.state.scene.surface.plane else 44
        locate = partial(self._locate, cache(partial(self.body.sight, canvas.zoom)))
        paint_labels(canvas, self.model_area, self._readings, locate, self._paint_rings(), gap)
        canvas.end()

    def _heading(self, width: float) -> Heading:
        key = (width, self.canvas.zoom)
        if self._wrapped is None or self._wrapped[0] != key:
            self._wrapped = key, Heading(self.canvas, self.state.scene, width)
        return self._wrapped[1]

    def _caption(self) -> str:
        layers, unseen = self.state.layers, int((self._worst[~self.body.shown] > 1).sum())
        shown = joined([*self._what_is_shown(), *inside.described(self.state, unseen)], ", ", "、")
        if len(layers) < 2:
            return at(layers[0].title if layers else tr("no check"), shown)
        if len(layers) > _MOST_NAMED:
            return at(tr("All checks"), shown)
        checks = joined((short_name(self.canvas, layer) for layer in layers), ", ", "・")
        return tr("Worst of {checks}: {shown}", checks=checks, shown=shown)

    def _what_is_shown(self) -> Iterator[str]:
        state, scene = self.state, self.state.scene
        if state.mode == "peak":
            yield tr("peak of each element")
            if len(times := scene.times[~np.isnan(scene.history(state.check))]):
                yield tr("time {first:.7g} to {last:.7g}", first=times.min(), last=times.max())
            return
        time = f"{scene.times[state.step]:.7g}"
        if len(scene.stages) > 1:
            stage = next((stage.name for stage in scene.stages if state.step in stage.steps), "")
            time = tr("{time:.7g} in stage {stage}", time=scene.times[state.step], stage=stage)
        if state.mode == "instant":
            yield tr("at time {instant}", instant=time)
        else:
            yield tr("peak up to time {instant}", instant=time)
        if self._movement is not None:
            yield tr("deformation x {scale:g}", scale=state.scale)

    def _paint_foot(self, width: float, timed: bool) -> float:
        canvas, state = self.canvas, self.state
        floor = self.paint_controls(width)
        top = floor + (176 if timed else 0 if state.picked is None else 36)
        canvas.box(Box(0, floor, width, top), PAPER)
        canvas.box(Box(0, top, width, top + 1), RULE)
        if state.picked is not None:
            number, cell = state.scene.element_ids[state.picked], np.array([state.picked])
            owners = [part.name for part in state.scene.parts if state.picked in part.cells]
            now = reading(canvas, state.layers, self._each, cell)[1]
            peak = reading(canvas, state.layers, [layer.peaks for layer in state.layers], cell)[1]
            name = f"{number} ({', '.join(owners)})"
            words = tr("Element {name}: {now}; peak {peak}", name=name, now=now, peak=peak)
            canvas.text(words, MARGIN, top - 18, 15, PICKED)
        elif timed:
            canvas.text(tr("Worst utilization at each step"), MARGIN, top - 18, 15, SOFT_INK)
        if timed:
            self.timeline_area = Box(MARGIN + 44, floor + 34, width - MARGIN, top - 46)
            paint_timeline(canvas, self.timeline_area, state)
        return top

    def _paint_legend(self, left: float, floor: float, ceiling: float) -> None:
        canvas, count, above, below = self.canvas, len(colours.PASSING), 38, 82
        tall = min(22, (ceiling - floor - above - below) // (count + 1))
        bottom = (floor + below + ceiling - above - tall * (count + 1)) / 2

        def swatch(low: float, colour: str) -> None:
            canvas.box(Box(left, low, left + 24, low + tall), colour)

        canvas.box(Box(left, bottom, left + 24, bottom + tall * (count + 1)), PAPER, RULE)
        for number, colour in enumerate((*colours.PASSING, colours.FAILING)):
            swatch(bottom + number * tall, colour)
        for number in range(0, count + 1, 2):
            canvas.text(f"{number / count:.1f}", left + 32, bottom + number * tall, 14)
        top = bottom + tall * (count + 1)
        canvas.text(tr("fails"), left + 32, top - 5, 14, FAILED)
        canvas.text(tr("Utilization"), left, top + 22, 16)
        swatch(bottom - 33 - tall / 2, colours.UNCHECKED)
        canvas.text(NOT_CHECKED, left + 32, bottom - 33, 14)
        canvas.ring((left + 12, bottom - 66), 8, INK)
        canvas.text(tr("worst element"), left + 32, bottom - 66, 14)

    def _paint_axes(self, x: float, y: float) -> None:
        turn = pv.array_from_vtkmatrix(self.plotter.camera.GetViewTransformMatrix())
        for name, way in zip("xyz", turn[:2, :3].T, strict=True):
            if np.hypot(*way) < 0.2:  # it points at the reader
                continue
            self.canvas.line([(x, y), (x, y) + 28 * way], SOFT_INK, 1.5)
            self.canvas.text(name, x + 39 * way[0], y + 39 * way[1], 14, SOFT_INK, align=0.5)

    def _paint_rings(self) -> list[Box]:
        """A ring shows through whatever hides its element, such as the outside of a solid."""
        values = np.where(self.body.shown, self._worst, np.nan)
        tied = np.flatnonzero(values == np.fmax.reduce(values))
        # A span's elements share one value. Of these, mark the one that the table names.
        named = [np.intersect1d(tied, layer.peak_cells) for layer in self.state.layers]
        worst = next((int(cells[0]) for cells in (*named, tied) if len(cells)), None)
        taken = []
        for cell, radius, colour in ((worst, 15, INK), (self.state.picked, 10, PICKED)):
            if cell is None or not self.body.shown[cell]:
                continue
            if self.model_area.holds(*(xy := self.place_of(np.array([cell])))):
                self.canvas.ring(xy, radius, colour)
                taken.append(Box(*xy, *xy).grown(radius))
        return taken

    def place_of(self, cells: np.ndarray, offset: Floats | float = 0.0) -> Floats:
        """The middle of some cells, on the canvas."""
        scene = self.state.scene
        centre = scene.centres[cells].mean(axis=0) + offset
        if self._movement is not None:
            centre += self._movement[scene.centre_nodes[cells]].mean(axis=(0, 1))
        return self.body.on_screen(centre) / self.canvas.zoom

    def _locate(self, sight: Callable[[], Sight], part: Part) -> Anchor:
        cells = part.cells[self.body.shown[part.cells]]
        if part.flat is not None:
            cells = from_the_middle(cells, self.state.scene.centres)
            places = self.body.on_screen(self.state.scene.centres[cells]) / self.canvas.zoom
            seen = sight().first_seen(part, places)
            place = self.place_of(cells[[seen or 0]])
            return Anchor(place, np.zeros(2), (sight(), places[seen or 0]), behind=seen is None)
        centres = self.state.scene.centres[cells]
        distances = np.linalg.norm(centres - centres.mean(axis=0), axis=1)
        # Its middle cells, since a ring or a corner has its centre outside itself.
        cells = cells[distances <= 1.01 * distances.min() + 1e-6]
        cells = cells if part.to_face.any() else cells[:1]
        anchor = self.place_of(cells)
        return Anchor(anchor, self.place_of(cells, part.to_face) - anchor)
