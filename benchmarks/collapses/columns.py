"""The ACI 369 columns, each as a short cyclic history of a member between two fixed ends."""

import csv
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import postproc
from postproc.plugin import Section
from postproc.structure.neutral_axis import middle_strain

INCH, KIP = 25.4, 4448.22
MODES = "shear", "shear after yield", "bending"


class Column(NamedTuple):
    """In N and mm."""

    section: dict[str, Any]
    span: float
    compression: float
    force: float  # the largest
    drifts: tuple[float, float]  # at that force, and where a fifth of it is lost
    mode: str
    spliced: bool


def columns(folder: Path) -> Iterator[Column]:
    for row in _rows(folder / "columns_aci369_rectangular.csv"):
        yield _column(_rectangle(row), *row[[12, 34, 41, 42, 43, 49, 36]])
    for row in _rows(folder / "columns_aci369_circular.csv"):
        yield _column(_circle(row), *row[[9, 26, 33, 34, 35, 41, 28]])


def history(column: Column, share: float = 1.0) -> tuple[dict[str, Any], postproc.ArrayResults]:
    """Gravity, a cycle at the largest force, and one at a share of the drift at failure."""
    section, a, (at_peak, at_failure) = Section(**column.section), column.span, column.drifts
    last = share * max(at_peak, at_failure)
    sizes = np.array([0, 1, -1, 0, 0]) * min(at_peak, last) + np.array([0, 0, 0, 1, -1]) * last
    curvature_at_yield = 2 * section.steel / section.steel_modulus / section.thickness
    corner = min(at_peak, curvature_at_yield * a / 3)
    backbone = [0, corner, at_peak, max(at_failure, at_peak * 1.001)], [0, 1, 1, 0.8]
    shares = np.sign(sizes) * np.interp(np.abs(sizes), *backbone)
    hinge = min(section.thickness, 0.99 * a)
    nodes = np.array([0, hinge, 2 * a - hinge, 2 * a])
    x, every = np.column_stack([nodes[:-1], nodes[1:]]), np.ones((len(sizes), 3, 2))
    plastic = (sizes - corner * shares) / (hinge * (1 - hinge / 2 / a))
    curvature = np.multiply.outer(3 * corner * shares / a, 1 - x / a)
    curvature += np.multiply.outer(plastic, [[1], [0], [-1]])
    slopes = np.stack([0 * curvature, -curvature], axis=3).reshape(-1, 2, 2)
    strain = middle_strain(section, slopes, np.full(len(slopes), -column.compression))
    # The member runs up y, so its top face looks to -x.
    at_hinge = 1.5 * corner * shares / a * (hinge**2 - hinge**3 / 3 / a) + plastic * hinge**2 / 2
    aside = np.column_stack([0 * sizes, at_hinge, 2 * a * sizes - at_hinge, 2 * a * sizes])
    results = postproc.ArrayResults(
        points=np.column_stack([0 * nodes, nodes]),
        cells={"line": [[0, 1], [1, 2], [2, 3]]},
        times=np.arange(len(sizes)),
        point_fields={"displacement": np.stack([-aside, 0 * aside], axis=2)},
        cell_fields={
            "axial_force": -column.compression * every,
            "shear_force": -column.force * shares[:, None, None] * every,
            "bending_moment": np.multiply.outer(column.force * shares, a - x),
            "curvature": curvature,
            "axial_strain": strain.reshape(every.shape),
        },
    )
    member = {"section": "s", "start": [0, 0], "end": [0, 2 * a], "faces": ["0 mm", "0 mm"]}
    case = {
        "results": {"length_unit": "mm", "force_unit": "N", "zero_fields": ["axial_force"]},
        "sections": {"s": column.section},
        "members": {"column": member},
        "storeys": {"storey": {"walls": ["column"]}},
    }
    return case, results


def _rows(path: Path) -> Iterator[Any]:
    """By position, since headings repeat. Texts are NaN."""
    with path.open(encoding="latin-1", newline="") as file:
        for row in list(csv.reader(file))[3:]:
            yield np.array([_number(text) for text in row])


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return np.nan


def _column(section: dict[str, Any], *values: float) -> Column:
    span, load, force, at_peak, at_failure, yield_over_shear, spliced = map(float, values)
    mode = MODES[int(yield_over_shear <= 1) + int(yield_over_shear <= 0.6)]
    drifts = at_peak / 100, at_failure / 100
    return Column(section, span * INCH, load * KIP, force * KIP, drifts, mode, bool(spliced))


def _rectangle(row: Any) -> dict[str, Any]:
    h, b, d, across = row[6:10]
    up, right = d - h / 2, min(across - b / 2, b / 2 - row[15])
    levels = np.linspace(-up, up, int(row[19] if row[18] else 0) + 2)[1:-1]
    layers = [(up, *row[14:16]), (-up, *row[16:18]), *((y, row[18], row[20]) for y in levels)]
    bars = [
        {
            "area": f"{np.pi * diameter**2 / 4} in2",
            "at": [[x, float(y)] for x in np.linspace(-right, right, int(count)).tolist()],
        }
        for y, count, diameter in layers
    ]
    shape = {"thickness": f"{h} in", "width": f"{b} in", "length_unit": "in", "bars": bars}
    return shape | _materials(row[33], row[21], row[29] * b * row[26], row[26], row[27])


def _circle(row: Any) -> dict[str, Any]:
    bars, hoop = row[11] * np.pi * row[13] ** 2 / 4, 2 * np.pi * row[18] ** 2 / 4
    ring = {"area": f"{bars} in2", "depth": f"{row[7] + row[18] + row[13] / 2} in"}
    shape = {"shape": "circle", "diameter": f"{row[5]} in", "ring": ring}
    return shape | _materials(row[25], row[14], hoop, row[19], row[20])


def _materials(f_c: float, f_y: float, area: float, spacing: float, f_yt: float) -> dict[str, Any]:
    hoops = {"area": f"{area} in2", "spacing": f"{spacing} in", "steel": f"{f_yt} psi"}
    return {"concrete": f"{f_c} psi", "steel": f"{f_y} psi", "stirrups": hoops}
