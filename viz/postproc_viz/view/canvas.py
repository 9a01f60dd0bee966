"""Flat shapes and text over the 3D view, in pixels from the lower left corner."""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingCore import (
    vtkActor2D,
    vtkPolyDataMapper2D,
    vtkTextActor,
    vtkTextProperty,
    vtkTextRenderer,
)

from postproc.plugin import Floats, Language, in_language
from postproc_viz.view.fonts import japanese_font

INK, SOFT_INK, RULE, PAPER = "#20242a", "#5b6470", "#cfd4db", "#ffffff"
_DPI = 72  # at which a font's size is in pixels


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @property
    def centre(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.bottom + self.top) / 2

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.bottom <= y <= self.top

    def meets(self, other: "Box") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.bottom < other.top and other.bottom < self.top

    def grown(self, by: float) -> "Box":
        return Box(self.left - by, self.bottom - by, self.right + by, self.top + by)


class Canvas:
    """Painted afresh for each frame, between `begin` and `end`. Text lies above all shapes."""

    def __init__(self, renderer: Any, language: Language) -> None:
        # Otherwise VTK would typeset a name with $ or | in it as mathematics.
        vtkTextRenderer.GetInstance().SetDefaultBackend(vtkTextRenderer.FreeType)
        self.language = language
        self.zoom = 1.0  # pixels to each unit of the layout
        self.texts: list[str] = []
        self._renderer = renderer
        self._quads: list[Floats] = []
        self._colours: list[Any] = []
        self._text_actors: list[Any] = []
        self._mapper = vtkPolyDataMapper2D()
        self._mapper.SetScalarModeToUseCellData()
        shapes = vtkActor2D()
        shapes.SetMapper(self._mapper)
        renderer.AddViewProp(shapes)

    def begin(self, zoom: float) -> None:
        self.zoom, self.texts, self._quads, self._colours = zoom, [], [], []
        self._renderer.GetRenderWindow().SetDPI(_DPI)

    def end(self) -> None:
        corners = np.concatenate(self._quads).reshape(-1, 2) * self.zoom
        shapes = pv.PolyData.from_regular_faces(
            np.pad(corners, ((0, 0), (0, 1))), np.arange(len(corners)).reshape(-1, 4)
        )
        shapes.cell_data["colour"] = np.concatenate(self._colours)
        self._mapper.SetInputData(shapes)
        for number, actor in enumerate(self._text_actors):
            actor.SetVisibility(number < len(self.texts))

    def quads(self, corners: Any, colours: str | Sequence[str]) -> None:
        self._quads.append(np.reshape(corners, (-1, 4, 2)))
        each = [colours] * len(self._quads[-1]) if isinstance(colours, str) else colours
        self._colours.append(np.array([rgb(colour) for colour in each], np.uint8).reshape(-1, 3))

    def box(self, box: Box, fill: str, outline: str | None = None) -> None:
        box = Box(*np.round(np.multiply(box, self.zoom)) / self.zoom)
        if outline:
            self.box(box.grown(max(1, round(self.zoom)) / self.zoom), outline)
        left, bottom, right, top = box
        right, top = max(right, left + 1 / self.zoom), max(top, bottom + 1 / self.zoom)
        self.quads([(left, bottom), (right, bottom), (right, top), (left, top)], fill)

    def line(self, points: Any, colour: str, width: float = 1.0) -> None:
        """Through the points, with a gap at any that is NaN."""
        points = np.asarray(points, float)
        lengths = np.linalg.norm(np.diff(points, axis=0), axis=1)
        start, end = points[:-1][lengths > 0], points[1:][lengths > 0]
        along = (end - start) / lengths[lengths > 0, None] * max(width, 1 / self.zoom) / 2
        aside = along[:, ::-1] * [-1, 1]
        start, end = start - along / 2, end + along / 2
        self.quads(np.stack([start - aside, end - aside, end + aside, start + aside], 1), colour)

    def ring(self, centre: Any, radius: float, colour: str) -> None:
        angles = np.linspace(0, 2 * np.pi, 33)
        points = np.add(centre, radius * np.column_stack([np.cos(angles), np.sin(angles)]))
        self.line(points, PAPER, 5.5)
        self.line(points, colour, 2.5)

    def text(
        self, text: str, x: float, y: float, size: float, colour: str = INK, align: float = 0
    ) -> None:
        """One line, whose middle is at height y. `align` is 0 for left, 0.5, or 1 for right."""
        text = self.worded(text)
        if len(self.texts) == len(self._text_actors):
            self._text_actors.append(vtkTextActor())
            self._renderer.AddViewProp(self._text_actors[-1])
        actor = self._text_actors[len(self.texts)]
        self.texts.append(text)
        actor.SetInput(text)
        _set_font(actor.GetTextProperty(), self._font(text), round(size * self.zoom))
        actor.GetTextProperty().SetColor(*np.divide(rgb(colour), 255))
        actor.GetTextProperty().SetVerticalJustificationToCentered()
        left = x - align * self.width(text, size)
        actor.SetPosition(round(left * self.zoom), round((y - size / 12) * self.zoom))

    def worded(self, text: str) -> str:
        return " ".join(in_language(text, self.language).splitlines())

    def width(self, text: str, size: float) -> float:
        text = self.worded(text)
        return _width(text, self._font(text), round(size * self.zoom)) / self.zoom

    def _font(self, text: str) -> str | None:
        return japanese_font() if self.language == "ja" or not text.isascii() else None

    def wrapped(self, text: str, size: float, width: float) -> list[str]:
        lines, rest = [], self.worded(text)
        while (needed := self.width(rest, size)) > width and len(rest) > 1:
            cut = max(1, int(len(rest) * width / needed))
            while cut > 1 and self.width(rest[:cut], size) > width:
                cut -= 1
            gap = max(rest.rfind(mark, cut // 2, cut) for mark in " 、。") + 1
            lines.append(rest[: gap or cut].rstrip())
            rest = rest[gap or cut :]
        return [*lines, rest]


@cache
def rgb(colour: str) -> tuple[int, ...]:
    return tuple(bytes.fromhex(colour[1:]))


def _set_font(style: Any, font: str | None, size: int) -> None:
    style.SetFontSize(size)
    if font:
        style.SetFontFile(font)
    style.SetFontFamilyAsString("File" if font else "Arial")


@lru_cache(4096)
def _width(text: str, font: str | None, size: int) -> int:
    style, bounds = vtkTextProperty(), [0, 0, 0, 0]
    _set_font(style, font, size)
    vtkTextRenderer.GetInstance().GetBoundingBox(style, text, bounds, _DPI)
    return bounds[1] - bounds[0]
