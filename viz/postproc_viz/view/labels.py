"""Each part's name and worst utilization, placed beside it where there is room."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from postproc.plugin import Floats, tr, tr_in, utilization_text, wording
from postproc_viz.model.cutaway import Sight
from postproc_viz.model.parts import Part
from postproc_viz.model.scene import Layer
from postproc_viz.view.canvas import INK, PAPER, RULE, SOFT_INK, Box, Canvas

FAILED = "#c93400"
NOT_CHECKED = tr_in("legend", "not fully checked")
_MOST_LABELS = 16
_LONGEST_NAME = 32
_TURNS = sorted(range(-170, 180, 10), key=abs)  # degrees from straight outwards


class Anchor(NamedTuple):
    """Where a part is on the canvas."""

    place: Floats
    to_face: Floats
    # For a panel: the undeformed model, which its label stands clear of, and its place in that.
    at_rest: tuple[Sight, Floats] | None = None
    behind: bool = False  # other parts hide it


class Reading(NamedTuple):
    part: Part
    value: float
    words: str
    # What places its label. A panel's are its peak's, so that the label stays put in a movie.
    rank: float
    widest: Sequence[str]


def readings_of(
    canvas: Canvas, layers: list[Layer], each: list[Floats], parts: Iterable[Part]
) -> Iterator[Reading]:
    for part in parts:
        value, words = reading(canvas, layers, each, part.cells)
        if part.flat is None:
            yield Reading(part, value, words, value, [words])
        else:
            peak, longest = reading(canvas, layers, [layer.peaks for layer in layers], part.cells)
            likely = [one for one in layers if (one.peaks[part.cells] > peak / 4).any()]
            widest = [f"{short_name(canvas, layer)} 0.000" for layer in likely]
            yield Reading(part, value, words, peak, [words, longest, *widest])


def short_name(canvas: Canvas, layer: Layer) -> str:
    """A check's key is its shortest name in English, but no word in Japanese."""
    return canvas.worded(layer.title) if canvas.language == "ja" else layer.check


def reading(
    canvas: Canvas, layers: list[Layer], each: list[Floats], cells: np.ndarray
) -> tuple[float, str]:
    """The worst utilization on some cells, NaN if in doubt or -1 if none, and the words for it."""
    worst = [np.fmax.reduce(values[cells], initial=-1.0) for values in each]
    value = float(max(worst, default=-1.0))
    if value <= 1 and any(layer.in_doubt[cells].any() for layer in layers):
        return np.nan, canvas.worded(NOT_CHECKED)
    if value < 0:
        return -1.0, canvas.worded(tr("not checked"))
    name = short_name(canvas, layers[int(np.argmax(worst))])
    failed = f" {canvas.worded(wording.STATUSES['fail'])}" if value > 1 else ""
    return value, f"{name} {utilization_text(value)}{failed}"


def paint_labels(
    canvas: Canvas,
    area: Box,
    readings: list[Reading],
    locate: Callable[[Part], Anchor],
    taken: list[Box],
    gap: float,
) -> None:
    # Failures first, then what is not known, so that these are never the ones left out.
    ranked = sorted(readings, key=lambda one: -1.0 if np.isnan(one.rank) else -one.rank)
    for part, value, words, _, widest in ranked[:_MOST_LABELS]:
        anchor, _, at_rest, behind = found = locate(part)
        # What cannot be seen is labelled only if it stands in the way of a pass, or is the worst.
        if not area.holds(*anchor) or (behind and value <= 1 and part is not ranked[0].part):
            continue
        name = part.name[: _LONGEST_NAME - 3] + "..." if part.name[_LONGEST_NAME:] else part.name
        name = tr("{name} (behind)", name=name) if behind else name
        width = max(canvas.width(name, 14), *(canvas.width(text, 16) for text in widest))
        half = np.array([width / 2 + 9, 22])
        for start, way, distance in _leaders(found, area, gap):
            centre = start + way * (distance + np.abs(way) @ half)
            box = Box(*(centre - half), *(centre + half))
            if area.holds(*box[:2]) and area.holds(*box[2:]) and not any(map(box.meets, taken)):
                break
        else:
            continue
        taken.append(box.grown(4))
        canvas.line([anchor if at_rest else start, centre], SOFT_INK)
        if at_rest and not behind:
            canvas.box(Box(*anchor, *anchor).grown(2.5), INK, PAPER)
        canvas.box(box, PAPER, FAILED if value > 1 else RULE)
        canvas.text(name, centre[0], centre[1] + 10, 14, SOFT_INK, align=0.5)
        canvas.text(words, centre[0], centre[1] - 9, 16, FAILED if value > 1 else INK, align=0.5)


def _leaders(anchor: Anchor, area: Box, gap: float) -> Iterator[tuple[Floats, Floats, float]]:
    """The start, direction and length of each line that may lead to a label, the best first."""
    if anchor.at_rest:
        sight, place = anchor.at_rest
        angles = np.angle(complex(*(place - area.centre))) + np.radians(_TURNS)
        for way in np.column_stack([np.cos(angles), np.sin(angles)]):
            yield place, way, sight.reach(place, way) + 10
        return
    reach = float(np.linalg.norm(anchor.to_face))
    way = anchor.to_face / reach if reach > 0.5 else np.array([0.0, 1.0])
    way = way if way @ (anchor.place - area.centre) > -1 else -way
    for direction, more in ((way, 0), (-way, 0), (way, 50), (-way, 50)):
        yield anchor.place + direction * reach, direction, gap + more
