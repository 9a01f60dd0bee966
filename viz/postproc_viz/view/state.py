"""What is on show at the moment: which check, which step, and the values that follow."""

import math
from functools import cached_property
from typing import Literal

import numpy as np

from postproc.plugin import Floats
from postproc_viz.model.cutaway import Cutaway
from postproc_viz.model.scene import Layer, Scene, worst_of
from postproc_viz.model.utilization import blocks

Mode = Literal["instant", "so_far", "peak"]

_BOOKMARKS = 16  # running peaks kept along the record, so that going back rereads little
_SWAY = 0.05  # the largest displacement as drawn, as a share of the structure's size


class State:
    def __init__(self, scene: Scene, check: str | None = None, scale: float | None = None) -> None:
        self.scene, self.check = scene, check
        self.mode: Mode = "peak"
        self.step = scene.governing_step(check) if len(scene.times) else 0
        self.deformed = True
        self.picked: int | None = None
        self.cutaway = Cutaway()
        self._scale = scale
        self._running: dict[str, dict[int, Floats]] = {}
        self._picked_history: tuple[object, Floats] | None = None

    @property
    def layers(self) -> list[Layer]:
        return self.scene.layers_of(self.check)

    def go_to(self, step: int) -> None:
        self.step = min(max(step, 0), len(self.scene.times) - 1)
        if self.mode == "peak":
            self.mode = "instant"

    def values(self) -> tuple[Floats, list[Floats]]:
        """Each cell's utilization: the worst, and that of each of `layers`."""
        each = [self._values_of(layer) for layer in self.layers]
        return worst_of(self.layers, each, self.scene.element_ids.shape), each

    def _values_of(self, layer: Layer) -> Floats:
        if self.mode == "peak" or layer.read is None:
            return layer.peaks
        if self.mode == "instant":
            return np.asarray(layer.read(range(self.step, self.step + 1))[0])
        # By the number of steps that each covers.
        known = self._running.setdefault(layer.check, {0: np.full(len(layer.peaks), np.nan)})
        spacing, stop = math.ceil(len(self.scene.times) / _BOOKMARKS), self.step + 1
        done = max(count for count in known if count <= stop)
        worst = known[done]
        for count in [count for count in known if count % spacing]:
            del known[count]
        while done < stop:
            until = min(stop, done - done % spacing + spacing)
            for steps in blocks(range(done, until), len(worst)):
                worst = np.fmax(worst, np.fmax.reduce(layer.read(steps)))
            known[until], done = worst, until
        return worst

    def picked_history(self) -> Floats | None:
        if (cell := self.picked) is None or not self.scene.has_steps:
            return None
        if self._picked_history is None or self._picked_history[0] != (cell, self.check):
            history = np.full(len(self.scene.times), np.nan)
            for steps in blocks(range(len(history)), len(self.scene.element_ids)):
                for layer in self.layers:
                    if layer.read and not np.isnan(layer.peaks[cell]):
                        part = history[steps.start : steps.stop]
                        np.fmax(part, layer.read(steps)[:, cell], out=part)
            if any(layer.in_doubt[cell] for layer in self.layers):
                history[~(history > 1)] = np.nan
            self._picked_history = (cell, self.check), history
        return self._picked_history[1]

    def movement(self) -> Floats | None:
        """How far each mesh point is drawn from its place; None for the undeformed shape."""
        if self.mode == "peak" or not self.deformed or self.cutaway.flat or not self.scale:
            return None
        moved = self._deformation(self.step)
        return None if moved is None else moved * self.scale

    @cached_property
    def scale(self) -> float:
        """A round magnification, the same at every step."""
        if self._scale is not None:
            return self._scale
        steps = np.linspace(0, len(self.scene.times) - 1, 30).astype(int).tolist()
        steps += [self.scene.governing_step(layer.check) for layer in self.scene.layers]
        shapes = (self._deformation(step) for step in set(steps))
        nodes = self.scene.surface.node_rows[self.scene.surface.structure_vertices]
        largest = max((np.abs(s[nodes]).max() for s in shapes if s is not None), default=0.0)
        size = np.ptp(
            self.scene.surface.vertices[self.scene.surface.structure_vertices], axis=0
        ).max()
        # Less than this is the rounding of single precision.
        return round_below(max(_SWAY * size / largest, 1.0)) if largest > 1e-7 * size else 1.0

    def _deformation(self, step: int) -> Floats | None:
        """Without the structure's mean movement, which would carry it out of the picture."""
        if self.scene.displacements is None:
            return None
        moved = self.scene.displacements(range(step, step + 1))[0]
        moved = np.where(np.isfinite(moved), moved, np.nan)
        own = moved[self.scene.surface.node_rows[self.scene.surface.structure_vertices]]
        own = own[~np.isnan(own).any(axis=1)]
        return np.nan_to_num(moved - own.mean(axis=0)) if len(own) else None


def round_below(value: float) -> float:
    """The largest of 1, 2, 5, 10, 20, ... or their tenths that is no more than a value."""
    power = 10.0 ** math.floor(math.log10(value))
    return power * max((digit for digit in (2, 5) if digit * power <= value), default=1)
