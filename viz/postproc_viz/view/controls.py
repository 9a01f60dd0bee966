"""The window's buttons, keys and mouse."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from vtkmodules.vtkInteractionStyle import vtkInteractorStyleTrackballCamera

from postproc.plugin import tr
from postproc_viz.model.cutaway import Cutaway
from postproc_viz.view import inside
from postproc_viz.view.canvas import INK, PAPER, RULE, SOFT_INK, Box
from postproc_viz.view.drawing import Drawing
from postproc_viz.view.state import Mode
from postproc_viz.view.timeline import step_at

_SECONDS_TO_PLAY = 15
_SLOWEST_STEP = 0.4  # seconds, for a record of few steps
_CLICK = 4  # pixels that the mouse may move in what is still a click
_ROW, _MARGIN, _CHOSEN = 38, 32, "#24459a"
_MODES: dict[Mode, str] = {
    "instant": tr("This instant"),
    "so_far": tr("Peak so far"),
    "peak": tr("Peak overall"),
}
_HINT = tr("Click an element for its history. Drag to turn, Shift-drag to move, scroll to zoom.")


class Button(NamedTuple):
    words: str
    press: Callable[[], object]
    chosen: bool = False


class Controls:
    def __init__(self, drawing: Drawing) -> None:
        self.drawing, self._state = drawing, drawing.state
        self.buttons: list[tuple[Box, Button]] = []
        self._playing_since: tuple[float, int] | None = None
        self._pressed_at: tuple[int, int] | None = None
        self._sliding = False
        drawing.paint_controls = self._paint
        self._interactor = drawing.plotter.iren.interactor
        # An observer on the style takes the place of VTK's own handling of that event.
        self._style = vtkInteractorStyleTrackballCamera()
        for event, handle in {
            "LeftButtonPressEvent": self._press,
            "LeftButtonReleaseEvent": self._release,
            "MouseMoveEvent": self._move,
            "KeyPressEvent": self._key,
            "CharEvent": lambda *_: None,
        }.items():
            self._style.AddObserver(event, handle)
        drawing.plotter.iren.clear_key_event_callbacks()
        drawing.plotter.iren.style = self._style
        self._interactor.AddObserver("LeftButtonDoubleClickEvent", self._press)

    def tick(self, *_: Any) -> None:
        """Called many times a second. A slow machine skips steps, but never the governing one."""
        if self._playing_since is None:
            return
        state, (began, first) = self._state, self._playing_since
        count, governing = len(state.scene.times), state.scene.governing_step(state.check)
        step = first + int(
            (time.monotonic() - began) / min(_SECONDS_TO_PLAY / count, _SLOWEST_STEP)
        )
        if step != state.step:
            state.go_to(governing if state.step < governing < step else step)
            if state.step == count - 1:
                self._playing_since = None
            self._changed()

    def _rows(self) -> list[list[list[Button]]]:
        """Each row's groups of buttons."""
        state = self._state
        checks: dict[str | None, str] = {None: tr("All checks")}
        checks |= {layer.check: layer.title for layer in state.scene.layers}
        choices = [
            Button(title, partial(setattr, state, "check", check), state.check == check)
            for check, title in checks.items()
        ]
        shape = [Button(tr("Reset view"), self.drawing.reset_camera)]
        if not state.scene.has_steps:
            return [[shape, choices], *self._to_see_inside()]
        if state.scene.displacements is not None:
            shape.insert(0, Button(tr("Deformed"), self._switch_shape, state.deformed))
        playing = self._playing_since is not None
        play = Button(tr("Pause") if playing else tr("Play"), self._play, playing)
        jump = Button(tr("Governing instant"), self._jump)
        modes = [
            Button(words, partial(self._set_mode, mode), state.mode == mode)
            for mode, words in _MODES.items()
        ]
        return [[[play, jump], modes, shape], [choices], *self._to_see_inside()]

    def _to_see_inside(self) -> list[list[list[Button]]]:
        state, cutaway = self._state, self._state.cutaway
        if state.scene.surface.plane and not state.scene.panels:
            return []
        cut = None if cutaway.flat or not cutaway.cut else cutaway.cut.axis
        ways = [
            Button(tr("Cut {axis}", axis=name), partial(inside.switch_cut, state, n), cut == n)
            for n, name in enumerate(inside.AXES)
        ]
        if state.scene.panels:
            flat = cutaway.flat is not None
            ways.append(Button(tr("One panel, flat"), partial(inside.switch_flat, state), flat))
        offered = {
            Button(tr("Back"), partial(inside.move, state, -1)): cutaway.flat or cutaway.cut,
            Button(tr("Forward"), partial(inside.move, state, 1)): cutaway.flat or cutaway.cut,
            Button(tr("Hide this part"), partial(inside.hide_picked, state)): (
                state.picked is not None and not cutaway.flat
            ),
            Button(tr("Show all"), partial(inside.show_all, state)): cutaway != Cutaway(),
        }
        return [[ways, [button for button, applies in offered.items() if applies]]]

    def _paint(self, width: float) -> float:
        canvas, placed, row = self.drawing.canvas, [], -1
        for groups in self._rows():
            x, row = float(_MARGIN), row + 1
            for group in groups:
                for button in group:
                    wide = max(canvas.width(button.words, 15) + 24, 72)
                    if x + wide > width - _MARGIN:
                        x, row = _MARGIN, row + 1
                    placed.append((x, x + wide, row, button))
                    x += wide + 5
                x += 20
        height = _ROW * (row + 1) + 36
        canvas.box(Box(0, 0, width, height), "#f2f4f7")
        self.buttons = []
        for left, right, row, button in placed:
            box = Box(left, height - _ROW * (row + 1), right, height - _ROW * row - 10)
            canvas.box(box, *((_CHOSEN, _CHOSEN) if button.chosen else (PAPER, RULE)))
            canvas.text(button.words, *box.centre, 15, PAPER if button.chosen else INK, align=0.5)
            self.buttons.append((box, button))
        canvas.text(_HINT, _MARGIN, 17, 13, SOFT_INK)
        return height

    def _play(self) -> None:
        state = self._state
        if self._playing_since is None:
            state.go_to(0 if state.step == len(state.scene.times) - 1 else state.step)
        self._playing_since = None if self._playing_since else (time.monotonic(), state.step)

    def _go_to(self, step: int) -> None:
        self._playing_since = None
        self._state.go_to(step)

    def _jump(self) -> None:
        self._go_to(self._state.scene.governing_step(self._state.check))

    def _set_mode(self, mode: Mode) -> None:
        self._state.mode = mode
        if mode == "peak":
            self._playing_since = None

    def _switch_shape(self) -> None:
        self._state.deformed = not self._state.deformed

    def _changed(self) -> None:
        self.drawing.refresh()
        self.drawing.plotter.render()

    def _pointer(self) -> tuple[float, float]:
        x, y = np.divide(self._interactor.GetEventPosition(), self.drawing.canvas.zoom)
        return x, y

    def _press(self, *_: Any) -> None:
        at = self._pointer()
        if button := next((button for box, button in self.buttons if box.holds(*at)), None):
            button.press()
            self._changed()
        elif self._state.scene.has_steps and self.drawing.timeline_area.grown(14).holds(*at):
            self._sliding = True
            self._move()
        elif self.drawing.model_area.holds(*at):
            self._pressed_at = self._interactor.GetEventPosition()
            self._style.OnLeftButtonDown()

    def _move(self, *_: Any) -> None:
        if self._sliding:
            self._go_to(step_at(self._state.scene, self.drawing.timeline_area, self._pointer()[0]))
            self._changed()
        elif not self._is_click():
            self._pressed_at = None
            self._style.OnMouseMove()

    def _release(self, *_: Any) -> None:
        self._style.OnLeftButtonUp()
        if self._is_click():
            self._state.picked = self.drawing.body.cell_at(*self._interactor.GetEventPosition())
            self._changed()
        self._sliding, self._pressed_at = False, None

    def _is_click(self) -> bool:
        if self._pressed_at is None:
            return False
        moved = np.subtract(self._interactor.GetEventPosition(), self._pressed_at)
        return bool(np.abs(moved).max() <= _CLICK)

    def _key(self, *_: Any) -> None:
        key, step = (self._interactor.GetKeySym() or "").lower(), self._state.step
        actions: dict[str, Callable[[], object]] = {
            "r": self.drawing.reset_camera,
            "h": partial(inside.hide_picked, self._state),
            "f": partial(inside.switch_flat, self._state),
            "a": partial(inside.show_all, self._state),
            "down": partial(inside.move, self._state, -1),
            "up": partial(inside.move, self._state, 1),
        }
        for axis, name in enumerate(inside.AXES):
            actions[name] = partial(inside.switch_cut, self._state, axis)
        if self._state.scene.has_steps:
            actions |= {"space": self._play, "g": self._jump}
            actions["left"] = partial(self._go_to, step - 1)
            actions["right"] = partial(self._go_to, step + 1)
        if key == "q" and not self.drawing.plotter.notebook:
            self._interactor.TerminateApp()
        elif key in actions:
            actions[key]()
            self._changed()
