"""Utilization against time, under the model. In the window it is also the time slider."""

import numpy as np

from postproc.plugin import Floats, tr
from postproc_viz.model import colours
from postproc_viz.model.scene import Scene
from postproc_viz.view.canvas import INK, PAPER, RULE, SOFT_INK, Box, Canvas
from postproc_viz.view.state import State, round_below

PICKED = "#c2189b"
_TALLEST = 3.0  # a higher peak is cut off, so that the limit stays in sight
_COLUMN = 2


def paint_timeline(canvas: Canvas, area: Box, state: State) -> None:
    scene, history = state.scene, state.scene.history(state.check)
    highest = min(1.12 * np.fmax.reduce(history, initial=1.0), _TALLEST)

    def height(values: Floats | float) -> Floats:
        share = np.clip(values, 0, highest) / highest
        return np.asarray(area.bottom + share * (area.top - area.bottom))

    places = _places(scene, area)
    x, worst = _thinned(places, history)
    bands = colours.bands(worst)
    if any(layer.in_doubt.any() for layer in state.layers):
        bands = colours.bands(np.where(worst > 1, worst, np.nan))
    picked = state.picked_history()
    fills = [colours.PALETTE[band] if picked is None else "#e6e9ed" for band in bands]
    top, floor = height(np.nan_to_num(worst)), np.full(len(x), area.bottom)
    left, right = x - _COLUMN / 2, x + _COLUMN / 2
    canvas.quads(
        np.transpose([(left, floor), (right, floor), (right, top), (left, top)], (2, 0, 1)), fills
    )
    canvas.line(np.column_stack([x, height(worst)]), SOFT_INK if picked is None else RULE, 1.2)
    if picked is not None:
        canvas.line(np.column_stack([x, height(_thinned(places, picked)[1])]), PICKED, 2)

    for level in (0, 0.5, 1) if highest < 2 else range(int(highest) + 1):
        y = float(height(level))
        canvas.text(f"{level:.1f}", area.left - 10, y, 14, SOFT_INK, align=1)
    limit = float(height(1.0))
    canvas.box(Box(area.left, limit - 0.5, area.right, limit + 1), colours.FAILING)
    canvas.box(Box(area.left, area.bottom - 1, area.right, area.bottom), SOFT_INK)
    _paint_ticks(canvas, area, scene, places)

    if not np.isnan(history).all():
        step = scene.governing_step(state.check)
        canvas.ring((places[step], float(height(history[step]))), 5, INK)
    if state.mode != "peak":
        at = places[state.step]
        canvas.box(Box(at - 1, area.bottom, at + 1, area.top), INK)
        canvas.box(Box(at - 5, area.bottom - 6, at + 5, area.bottom + 8), INK, PAPER)


def step_at(scene: Scene, area: Box, x: float) -> int:
    return int(np.abs(_places(scene, area) - x).argmin())


def _places(scene: Scene, area: Box) -> Floats:
    return np.asarray(np.interp(scene.clock, scene.clock[[0, -1]], [area.left, area.right]))


def _thinned(places: Floats, values: Floats) -> tuple[Floats, Floats]:
    """One value for each narrow column: the worst of its steps, or else between its neighbours."""
    x = np.arange(places[0], places[-1] + _COLUMN / 2, _COLUMN)
    values = np.minimum(values, _TALLEST)
    columns = np.round((places - places[0]) / _COLUMN).astype(int).clip(max=len(x) - 1)
    worst = np.interp(x, places, values)
    worst[columns] = np.nan
    np.fmax.at(worst, columns, values)
    return x, worst


def _paint_ticks(canvas: Canvas, area: Box, scene: Scene, places: Floats) -> None:
    spacing, free_from = round_below(np.ptp(scene.clock) / 6), -np.inf
    for stage in scene.stages:
        own = slice(stage.steps.start, stage.steps.stop)
        times, x = scene.times[own], places[own]
        if not len(times) or x[-1] - x[0] < 30:
            continue
        if len(scene.stages) > 1:
            canvas.box(Box(x[0] - 0.5, area.bottom, x[0] + 0.5, area.top + 16), RULE)
            if canvas.width(stage.name, 13) + 8 < x[-1] - x[0]:
                canvas.text(stage.name, x[0] + 5, area.top + 8, 13, SOFT_INK)
        first, last = np.ceil(times[0] / spacing - 1e-9), np.floor(times[-1] / spacing + 1e-9)
        for time in np.arange(first, last + 1) * spacing:
            at = float(np.interp(time, times, x))
            if at > free_from:
                canvas.box(Box(at - 0.5, area.bottom - 5, at + 0.5, area.bottom), SOFT_INK)
                canvas.text(f"{time + 0:.7g}", at, area.bottom - 17, 14, SOFT_INK, align=0.5)
                free_from = at + 50
    canvas.text(tr("Time"), area.left - 22, area.bottom - 17, 14, SOFT_INK, align=1)
