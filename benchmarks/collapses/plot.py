"""Every specimen's utilization as it failed, by code and failure mode."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from benchmarks.collapses.columns import MODES
from benchmarks.collapses.tally import OF_COLUMNS, OF_WALLS, Trials

_COLOURS = "#d55e00", "#e69f00", "#0072b2"
_LEAST, _MOST = 0.1, 10


def draw(trials: Trials, path: Path) -> None:
    figure, scatter = Figure(figsize=(10, 6), layout="constrained"), np.random.default_rng(0)
    rows = [(f"Columns: {code}", own, trials.columns) for code, own in OF_COLUMNS.items()]
    rows += [(f"Walls: {code}", own, trials.walls) for code, own in OF_WALLS.items()]
    for side, axes in enumerate(figure.subplots(1, 2, sharey=True)):
        for row, (_, checks, both) in enumerate(rows):
            for k, (mode, colour) in enumerate(zip(MODES, _COLOURS, strict=True)):
                found = (t.worst(checks) for t in both[side] if t.mode == mode)
                x = np.clip([value for value in found if value is not None], _LEAST, _MOST)
                y = row + 0.26 * (k - 1) + scatter.uniform(-0.09, 0.09, len(x))
                label = None if row or side else f"Failed in {mode}"
                axes.scatter(x, y, 6, colour, alpha=0.7, linewidths=0, label=label)
        axes.axvspan(0.9 * _LEAST, 1, color="0.92", zorder=0)
        axes.set(xscale="log", xlim=(0.9 * _LEAST, 1.1 * _MOST), ylim=(len(rows) - 0.5, -0.5))
        axes.set_xticks([0.1, 0.3, 1, 3, 10], ["≤ 0.1", "0.3", "1", "3", "≥ 10"])
        axes.set_yticks(range(len(rows)), [label for label, _, _ in rows])
        axes.set_title(("With the default factors", "Without factors")[side])
        axes.set_xlabel("Utilization at failure (grey: it would have passed)")
    figure.legend(loc="outside lower center", ncols=3, markerscale=2.5, frameon=False)
    figure.savefig(path, dpi=100)
