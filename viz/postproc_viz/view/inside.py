"""The flags and buttons that hide parts, cut the model open, and show one panel flat."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np

from postproc.plugin import InputError, at, listed, tr, unknown
from postproc_viz.model.cutaway import Cut, Cutaway
from postproc_viz.model.parts import Part
from postproc_viz.model.scene import Scene
from postproc_viz.view.state import State

AXES = ("x", "y", "z")
_CUT_STEPS = 20  # from one side of the structure to the other


def cutaway_of(scene: Scene, hide: Sequence[str], cut: str | None, panel: str | None) -> Cutaway:
    if panel is not None:
        if hide or cut is not None:
            raise InputError("--panel shows one panel alone. Leave out --hide and --cut.")
        panels = {part.name: part for part in scene.panels}
        if panel not in panels:
            raise InputError(at("--panel", unknown("panel", panel, panels)))
        return Cutaway(flat=panels[panel])
    hidden: list[Part] = []
    for name in hide:
        named = [p for p in scene.parts if p.name == name or fnmatchcase(p.name, name)]
        if not named:
            problem = unknown("target", name, (part.name for part in scene.parts))
            raise InputError(at("--hide", problem))
        hidden += named
    return Cutaway(tuple(dict.fromkeys(hidden)), None if cut is None else _cut_of(scene, cut))


def _cut_of(scene: Scene, text: str) -> Cut:
    name, given, number = (word.strip() for word in text.lower().partition("="))
    try:
        axis, position = AXES.index(name), float(number) if given else None
    except ValueError:
        raise InputError(
            "--cut {cut}: give x, y or z, or a plane in the results' length unit, like y=2.5.",
            cut=text,
        ) from None
    low, high = _reach(scene, axis)
    if position is None:
        return Cut(axis, (low + high) / 2)
    if not low <= position * scene.length_unit <= high:
        raise InputError(
            "--cut {cut} misses the structure. Give a place from {low:.6g} to {high:.6g}.",
            cut=text,
            low=low / scene.length_unit,
            high=high / scene.length_unit,
        )
    return Cut(axis, position * scene.length_unit)


def _reach(scene: Scene, axis: int) -> tuple[float, float]:
    along = scene.surface.vertices[scene.surface.structure_vertices, axis]
    return (float(along.min()), float(along.max())) if len(along) else (0.0, 0.0)


def switch_cut(state: State, axis: int) -> None:
    was_on = state.cutaway.cut is not None and state.cutaway.cut.axis == axis
    cut = None if was_on and not state.cutaway.flat else _cut_of(state.scene, AXES[axis])
    state.cutaway = Cutaway(state.cutaway.hidden, cut)


def switch_flat(state: State) -> None:
    """The panel that was clicked, or else the worst."""
    panels, peaks = state.scene.panels, [layer.peaks for layer in state.layers]

    def rank(part: Part) -> tuple[bool, float]:
        worst = (np.fmax.reduce(own[part.cells], initial=-1.0) for own in peaks)
        return state.picked in part.cells, max(worst, default=-1.0)

    flat = None if state.cutaway.flat else max(panels, key=rank, default=None)
    state.cutaway = replace(state.cutaway, flat=flat)


def move(state: State, way: int) -> None:
    """On to the next panel, or the cut further along its axis."""
    cutaway, panels = state.cutaway, state.scene.panels
    if cutaway.flat:
        flat = panels[(panels.index(cutaway.flat) + way) % len(panels)]
        state.cutaway = replace(cutaway, flat=flat)
    elif cutaway.cut:
        axis, position = cutaway.cut
        low, high = _reach(state.scene, axis)
        position = min(max(position + way * (high - low) / _CUT_STEPS, low), high)
        state.cutaway = replace(cutaway, cut=Cut(axis, position))


def hide_picked(state: State) -> None:
    owners = [part for part in state.scene.parts if state.picked in part.cells]
    if owners and not state.cutaway.flat:
        smallest = min(owners, key=lambda part: len(part.cells))
        state.cutaway = replace(state.cutaway, hidden=(*state.cutaway.hidden, smallest))
        state.picked = None


def show_all(state: State) -> None:
    state.cutaway = Cutaway()


def described(state: State, failing: int) -> Iterator[str]:
    """`failing` counts the elements that fail and are taken away."""
    cutaway = state.cutaway
    if cutaway.flat:
        yield tr("only {name}", name=cutaway.flat.name)
    else:
        if cutaway.cut:
            place = round(cutaway.cut.position / state.scene.length_unit, 9) + 0.0
            digits = max(4, math.ceil(math.log10(abs(place) + 1)) + 1)
            yield tr("cut at {plane}", plane=f"{AXES[cutaway.cut.axis]} = {place:.{digits}g}")
        if cutaway.hidden:
            yield tr("without {names}", names=listed((part.name for part in cutaway.hidden), 3))
    if failing:
        yield tr("failing elements not shown: {count}", count=failing)
