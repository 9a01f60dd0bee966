"""The walls, each as a panel under its axial load and its largest shear."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from python_calamine import CalamineWorkbook

import postproc
from benchmarks.collapses.columns import MODES

Wall = dict[str, float]
_NEEDED = "hw", "lw", "tw", "fc", "rv", "rh", "fyv", "fyh", "v_test", "failure_mode"


def walls(folder: Path) -> Iterator[Wall]:
    book = CalamineWorkbook.from_path(folder / "walls_tan2022.xlsx")
    header, *rows = book.get_sheet_by_index(0).to_python()
    for row in rows:
        yield {name: float(str(row[header.index(name)] or 0)) for name in (*_NEEDED, "N")}


def is_whole(wall: Wall) -> bool:
    """It has web bars both ways, and lacks no value."""
    return all(wall[name] > 0 for name in _NEEDED)


def mode_of(wall: Wall) -> str:
    return MODES[int(wall["failure_mode"]) - 1]


def history(wall: Wall) -> tuple[dict[str, Any], postproc.ArrayResults]:
    """The web alone, with both forces spread evenly along it."""
    length, height = wall["lw"], wall["hw"]
    corners = [[0, 0, 0], [length, 0, 0], [length, height, 0], [0, height, 0]]
    membrane = 1000 / length * np.array([[[0, -wall["N"], wall["v_test"]]]])
    fields = {"shell_shear": np.zeros((1, 1, 2)), "shell_moment": np.zeros((1, 1, 3))}
    results = postproc.ArrayResults(
        points=np.array(corners),
        cells={"quad": [[0, 1, 2, 3]]},
        times=[0.0],
        cell_fields={"membrane_force": membrane, **fields},
    )
    panel = {"section": "h", "cross_section": "v", "corners": corners, "faces": "0 mm"}
    case = {
        "results": {"length_unit": "mm", "force_unit": "N", "zero_fields": list(fields)},
        "sections": {way: _section(wall, way) for way in "hv"},
        "panels": {"wall": panel},
    }
    return case, results


def _section(wall: Wall, way: str) -> dict[str, Any]:
    bars = {"area": f"{500 * wall['tw'] * wall['r' + way]} mm2", "depth": f"{wall['tw'] / 4} mm"}
    return {
        "thickness": f"{wall['tw']} mm",
        "width": "1 m",
        "concrete": f"{wall['fc']} MPa",
        "steel": f"{wall['fy' + way]} MPa",
        "top": bars,
        "bottom": bars,
    }
