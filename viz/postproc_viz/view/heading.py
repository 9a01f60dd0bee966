"""The top of a view: the verdict, each acceptance and open doubt, and a caption."""

from typing import NamedTuple

from postproc.plugin import tr
from postproc_viz.model.scene import Scene
from postproc_viz.view.canvas import INK, PAPER, RULE, SOFT_INK, Box, Canvas
from postproc_viz.view.labels import FAILED

MARGIN = 32
_VERDICT_COLOURS = {"pass": "#1a2a74", "fail": FAILED, "incomplete": "#7a5c00"}
_ACCEPTED_BAR, _OPEN_BAR = "#c08a00", "#5d6470"
_VERDICT_SIZE, _VERDICT_LINE, _SIZE, _LINE, _GAP, _INDENT = 21, 28, 14, 19, 5, 12
_CAPTION = 52  # its height, with the margins above and below


class _Proviso(NamedTuple):
    lines: list[str]
    bar: str

    @property
    def height(self) -> int:
        return _LINE * len(self.lines) + _GAP


class Heading:
    """Wrapped to one width."""

    def __init__(self, canvas: Canvas, scene: Scene, width: float) -> None:
        self._canvas, self._width = canvas, width
        self._colour = _VERDICT_COLOURS[scene.verdict]
        self._verdict = canvas.wrapped(scene.headline, _VERDICT_SIZE, width - 2 * MARGIN)
        self._provisos = [
            _Proviso(canvas.wrapped(text, _SIZE, width - 2 * MARGIN - _INDENT), bar)
            for texts, bar in ((scene.acceptances, _ACCEPTED_BAR), (scene.doubts, _OPEN_BAR))
            for text in texts
        ]

    @property
    def height_of_provisos(self) -> int:
        return sum(proviso.height for proviso in self._provisos)

    def paint(self, top: float, room: float, caption: str) -> float:
        """`room` is for the acceptances and doubts. Returns the height of the lower edge."""
        canvas, provisos = self._canvas, self._within(room)
        y = top - 14 - _VERDICT_LINE * len(self._verdict)
        low = y + 14 - _CAPTION - sum(proviso.height for proviso in provisos)
        canvas.box(Box(0, low, self._width, top), PAPER)
        canvas.box(Box(0, low, 8, top), self._colour)
        canvas.box(Box(0, low - 1, self._width, low), RULE)
        for number, line in enumerate(self._verdict, start=1):
            canvas.text(line, MARGIN, top - _VERDICT_LINE * number, _VERDICT_SIZE, self._colour)
        for proviso in provisos:
            canvas.box(Box(MARGIN, y - proviso.height, MARGIN + 4, y - _GAP), proviso.bar)
            for number, line in enumerate(proviso.lines):
                canvas.text(line, MARGIN + _INDENT, y - _GAP - _LINE * (number + 0.5), _SIZE, INK)
            y -= proviso.height
        size = min(16, 16 * (self._width - 2 * MARGIN) // max(canvas.width(caption, 16), 1))
        canvas.text(caption, MARGIN, low + 20, size, SOFT_INK)
        return low

    def _within(self, room: float) -> list[_Proviso]:
        """Each whole or not at all, since half a reason can say something else."""
        if self.height_of_provisos <= room:
            return self._provisos
        shown, room = [], room - _LINE - _GAP
        for proviso in self._provisos:
            if proviso.height <= room:
                shown.append(proviso)
                room -= proviso.height
        more = tr(
            "Acceptances and doubts that do not fit here: {count}. report.html has them all.",
            count=len(self._provisos) - len(shown),
        )
        return [*shown, _Proviso([more], _OPEN_BAR)]
