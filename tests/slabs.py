"""Panels of shells that carry given fields, in kN and m, on meshes that are awkward on purpose."""

import copy

import numpy as np

import postproc
from continua import grid, sampled
from models import WALL

SHELL_FIELDS = "membrane_force", "shell_moment", "shell_shear", "membrane_strain", "shell_curvature"
FOLLOW_THE_NORMAL = "shell_moment", "shell_shear", "shell_curvature"


def mesh(size=(6, 3), counts=(30, 6), triangles=False, jitter=0.0, opening=None, seed=0):
    """In the x-y plane. Each element's nodes start anywhere, and run either way."""
    rng = np.random.default_rng(seed)
    points, cells = grid(*(np.linspace(0, a, n + 1) for a, n in zip(size, counts, strict=True)))
    if opening:
        centres = points[cells].mean(axis=1)[:, :2]
        cells = cells[~((centres > opening[0]) & (centres < opening[1])).all(axis=1)]
    inner = np.bincount(cells.ravel(), minlength=len(points)) == 4
    points[inner, :2] += jitter * np.divide(size, counts) * rng.uniform(-1, 1, (inner.sum(), 2))
    if triangles:
        cells = np.vstack([cells[:, [0, 1, 2]], cells[:, [0, 2, 3]]])
    return points, np.array([np.roll(c, rng.integers(4))[:: rng.choice([1, -1])] for c in cells])


def in_local_axes(points, cells, name, values):
    """From (steps, cells, places, components) in the plane's axes. Shear strains are tensors'."""
    first = points[cells[:, 1]] - points[cells[:, 0]]
    up = np.sign(np.cross(first, points[cells[:, 2]] - points[cells[:, 0]])[:, 2])
    c, s = (first[:, :2] / np.linalg.norm(first, axis=1, keepdims=True)).T
    turn = np.array([[c, s], [-s * up, c * up]]).transpose(2, 0, 1)[:, None]
    if name == "shell_shear":
        local = (turn @ values[..., None])[..., 0]
    else:
        tensors = turn @ values[..., [[0, 2], [2, 1]]] @ turn.swapaxes(2, 3)
        local = tensors[..., [0, 1, 0], [0, 1, 1]]
    return local * (up[:, None, None] if name in FOLLOW_THE_NORMAL else 1)


def slab(fields, points, cells, turn=None, where="centres", factors=(1.0,), **keys):
    """A case and its results' arguments. `fields` gives components from x and y, or they are 0."""
    turn = np.eye(3) if turn is None else turn
    x, y, _ = np.moveaxis(sampled(points, cells, where), 2, 0)
    given, cell_fields = fields(x, y), {}
    for name in SHELL_FIELDS:
        parts = given.get(name, (0, 0) if name == "shell_shear" else (0, 0, 0))
        values = np.multiply.outer(factors, np.stack([part + 0.0 * x for part in parts], axis=2))
        cell_fields[name] = in_local_axes(points, cells, name, values)
    (a, b, _) = points.max(axis=0)
    corners = np.array([[0, 0, 0], [a, 0, 0], [a, b, 0], [0, b, 0]]) @ turn.T
    panel = {"section": "s", "corners": corners.tolist(), "faces": ["free", "400 mm"] * 2}
    case = {
        "results": {
            "length_unit": "m",
            "force_unit": "kN",
            "shear_strain": "tensor",
            "zero_fields": list(SHELL_FIELDS),
        },
        "sections": {"s": copy.deepcopy(WALL)},
        "panels": {"slab": panel | keys},
        "shear": {"high_cyclic_stress": "always"},
    }
    arrays = {
        "points": points @ turn.T,
        "cells": {"quad" if cells.shape[1] == 4 else "triangle": cells},
        "times": np.arange(len(factors)) / 10,
        "cell_fields": cell_fields,
    }
    return case, arrays


def shaft(radius=5.0, height=4.0, counts=(32, 4)):
    """Points and cells of a cylinder round z, every other one inside out."""
    flat, cells = grid(np.arange(counts[0] + 1), np.linspace(0, height, counts[1] + 1))
    angle = 2 * np.pi * flat[:, 0] / counts[0]
    points = np.column_stack([radius * np.cos(angle), radius * np.sin(angle), flat[:, 1]])
    cells = cells % (counts[0] * (counts[1] + 1))
    cells[::2] = cells[::2][:, [0, 3, 2, 1]]
    return points[: counts[0] * (counts[1] + 1)], cells


def curved(fields):
    """As `slab`, on a shaft whose x is round it and y up it. Its `section` has the upright bars."""
    points, cells = shaft()
    flat, same = grid(np.arange(33.0), np.linspace(0, 4, 5))
    same[::2] = same[::2][:, [0, 3, 2, 1]]
    case, arrays = slab(fields, flat, same)
    case["panels"]["slab"] = {"section": "s", "group": "shaft", "along": [0, 0, 1]}
    shape = {"points": points, "cells": {"quad": cells}, "groups": {"shaft": range(len(cells))}}
    return case, arrays | shape


def codes(report):
    return sorted({doubt.code for doubt in report.doubts})


def rows(case, arrays, **options):
    """The report, and its rows by check."""
    report = postproc.check(case, postproc.ArrayResults(**arrays), **options)
    return report, {row.check: row for row in report.checks}
