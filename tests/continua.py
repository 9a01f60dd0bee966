"""The fixed-ended wall of `models` as plane, solid and shell elements, with its exact fields.

It lies along x from 0 to 6 m, 0.8 m thick in y and 1 m wide in z, until `turn` rotates it.
"""

import copy
from itertools import product

import numpy as np

import postproc
from models import WALL

E, AREA, INERTIA = 25e6, 0.8, 0.8**3 / 12
SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
CUBE = np.array([(*corner, z) for z in (-1, 1) for corner in SQUARE])
SIX = ([0, 1, 2, 0, 1, 2], [0, 1, 2, 1, 2, 0])
THREE = ([0, 1, 0], [0, 1, 1])


def moment(x):
    return -600 + 600 * x - 100 * x**2


def stress(points):
    x, y = points[..., 0], points[..., 1]
    tensor = np.zeros((*x.shape, 3, 3))
    tensor[..., 0, 0] = -500 / AREA - moment(x) * y / INERTIA
    tensor[..., 0, 1] = tensor[..., 1, 0] = -(600 - 200 * x) * (0.16 - y**2) / (2 * INERTIA)
    return tensor


def displacement(points):
    """Bent, warped by its shear, turned through 0.005 and moved."""
    x, y, _ = points.T
    slope = (-600 * x + 300 * x**2 - 100 * x**3 / 3) / (E * INERTIA) + 0.005
    warp = -(600 - 200 * x) * (0.16 * y - y**3) / 3 / (E * INERTIA)  # none at the faces
    sag = (-300 * x**2 + 100 * x**3 - 25 * x**4 / 3) / (E * INERTIA) + 0.005 * x
    sag -= (600 * x - 100 * x**2) * 0.32 / 3 / (E * INERTIA)
    return np.column_stack([-500 * x / (E * AREA) - y * slope + warp, sag, 0 * x]) + 0.03


def rotation(about_z, about_x=0.0):
    c, s, d, t = np.cos(about_z), np.sin(about_z), np.cos(about_x), np.sin(about_x)
    return np.array([[1, 0, 0], [0, d, -t], [0, t, d]]) @ [[c, -s, 0], [s, c, 0], [0, 0, 1]]


def grid(*axes):
    """Points in three dimensions, and quadrilaterals or bricks."""
    points = np.array(list(product(*axes)), float)
    numbers = np.arange(len(points)).reshape([len(axis) for axis in axes])
    corners = ((SQUARE if len(axes) == 2 else CUBE) + 1) // 2
    firsts = np.array(list(product(*(range(len(axis) - 1) for axis in axes))))
    cells = numbers[tuple(np.moveaxis(firsts[:, None] + corners, 2, 0))]
    return np.pad(points, ((0, 0), (0, 3 - len(axes)))), cells


def sampled(points, cells, where):
    if where == "nodes":
        return points[:, None]
    if where == "centres":
        return points[cells].mean(axis=1, keepdims=True)
    corners = SQUARE if cells.shape[1] == 4 else CUBE
    return ((1 + corners[:, None] * corners / 3**0.5) / 2).prod(axis=2) @ points[cells]


def case_for(turn, spatial, **results):
    size = 3 if spatial else 2
    member = {
        "section": "s",
        "start": [0] * size,
        "end": list(6 * turn[:size, 0]),
        "faces": ["400 mm", "400 mm"],
    }
    if spatial:
        member["top"] = list(turn[:, 1])
    return {
        "results": {"length_unit": "m", "force_unit": "kN", **results},
        "sections": {"s": copy.deepcopy(WALL)},
        "members": {"wall": member},
        "shear": {"high_cyclic_stress": "always"},
    }


def solid_wall(points, cells, kind, where, turn=None, shear_strain="tensor", soil=0.0):
    """A case and the arguments of its results. Soil beyond the faces has absurd stresses."""
    turn = np.eye(3) if turn is None else turn
    spatial = kind in ("hexahedron", "tetra")
    places = sampled(points, cells, where)
    tensors = turn @ stress(places) @ turn.T
    tensors[np.abs(places[..., 1]) > 0.401] = soil
    stresses = tensors[(..., *(SIX if spatial else THREE))]
    strains = stresses / E
    strains[..., 3 if spatial else 2 :] *= 2 if shear_strain == "engineering" else 1
    size = 3 if spatial else 2
    arrays = {
        "points": (points @ turn.T)[:, :size],
        "cells": {kind: cells},
        "times": [0.1],
        "point_fields": {"displacement": (displacement(points) @ turn.T)[None, :, :size]},
        "cell_fields": {},
    }
    arrays["point_fields" if where == "nodes" else "cell_fields"] |= {
        "stress": stresses[None],
        "strain": strains[None],
    }
    return case_for(turn, spatial, shear_strain=shear_strain), arrays


def shell_wall(turn, seed, layers=False, along=30):
    """Three metres wide, with each element's nodes starting anywhere and running either way."""
    flat, cells = grid(np.linspace(0, 6, along + 1), np.linspace(-1.5, 1.5, 5))
    points, rng = flat[:, [0, 2, 1]], np.random.default_rng(seed)
    cells = np.array([np.roll(cell, rng.integers(4))[:: rng.choice([1, -1])] for cell in cells])
    x = sampled(points, cells, "gauss")[..., :1]
    local_x = points[cells[:, 1]] - points[cells[:, 0]]
    local_y = points[cells[:, 3]] - points[cells[:, 0]]
    up = np.sign(np.cross(local_x, local_y)[:, 1])[:, None, None]
    along = np.sign(np.column_stack([local_x[:, 0], local_y[:, 0]]))[:, None]
    uniaxial = np.pad(along**2, ((0, 0), (0, 0), (0, 1))) + 0 * x
    membrane, curvature = -500 / AREA / E * uniaxial, up * moment(x) / (E * INERTIA) * uniaxial
    fields = {
        "membrane_force": -500 * uniaxial,
        "shell_moment": up * moment(x) * uniaxial,
        "shell_shear": up * (600 - 200 * x) * along,
        "membrane_strain": membrane,
        "shell_curvature": curvature,
    }
    if layers:
        del fields["membrane_strain"], fields["shell_curvature"]
        surfaces = [(membrane + sign * 0.4 * curvature).mean(axis=1) for sign in (1, -1)]
        fields["layer_strain"] = np.stack(surfaces, axis=1)
    arrays = {
        "points": points @ turn.T,
        "cells": {"quad": cells},
        "times": [0.1],
        "point_fields": {"displacement": (displacement(points) @ turn.T)[None]},
        "cell_fields": {name: values[None] for name, values in fields.items()},
    }
    return case_for(turn, True, shear_strain="engineering"), arrays


def check(case, arrays, **options):
    return postproc.check(case, postproc.ArrayResults(**arrays), **options)
