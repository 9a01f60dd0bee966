"""The doubts about plane, solid and shell elements, on fields that have closed forms."""

import numpy as np
import pytest

import postproc
from continua import SIX, SQUARE, THREE, E, check, grid, rotation, sampled, shell_wall, solid_wall

ALONG = np.linspace(0, 6, 31)
REGION = {
    "results": {"length_unit": "m", "force_unit": "kN", "shear_strain": "tensor"},
    "regions": {"all": {}},
}
STRAIN = 1e-4 * np.array([[-3.0, 1.5, 0.5], [1.5, 0.5, -1], [0.5, -1, 0.2]])
MISMATCH = "strains_against_displacements"


def codes(case, arrays, **options):
    return {doubt.code for doubt in check(case, arrays, **options).doubts}


def block(factors, side=4, strain=STRAIN):
    """Bricks in a uniform state, with a Poisson's ratio of 0, times a factor at each step."""
    points, cells = grid(*[np.arange(side + 1) * 0.5] * 3)
    factors = np.reshape(factors, (-1, 1, 1))
    strains = factors * np.tile(strain[SIX], (len(cells), 1))
    return {
        "points": points,
        "cells": {"hexahedron": cells},
        "times": np.arange(len(factors)) / 100,
        "point_fields": {"displacement": factors * (points @ strain)},
        "cell_fields": {"strain": strains, "stress": E * strains},
    }


SHAKING = 1 + 0.5 * np.sin(np.arange(60) / 3)


@pytest.mark.parametrize("factors", [[1.0], [1.0, 1.0], SHAKING])
@pytest.mark.parametrize(
    ("field", "factor", "expected"),
    [
        ("strain", 1, set()),
        ("strain", 1e-2, {MISMATCH, "strains_against_stresses"}),
        ("strain", -1, {MISMATCH, "strains_against_stresses"}),
        ("strain", [1, 1, 1, 0.5, 0.5, 0.5], {MISMATCH}),
        ("displacement", 1e-3, {MISMATCH}),
        ("stress", -1, {"strains_against_stresses"}),
        ("stress", 1e3, {"strains_against_stresses"}),
    ],
)
def test_a_field_scaled(factors, field, factor, expected):
    arrays = block(factors)
    (arrays["point_fields"] | arrays["cell_fields"])[field] *= factor
    assert codes(REGION, arrays) == expected


def test_shear_components_in_another_order():
    arrays = block(SHAKING)
    arrays["cell_fields"]["strain"] = arrays["cell_fields"]["strain"][..., [0, 1, 2, 3, 5, 4]]
    (doubt,) = check(REGION, arrays).doubts
    assert "shear strains" in doubt.message


@pytest.mark.parametrize(("wrong", "groups"), [(slice(0, 200), False), (slice(0, 6), True)])
def test_a_fault_in_one_part_of_a_large_region(wrong, groups):
    arrays = block([0.5, 1], side=16)
    arrays["groups"] = {"part": np.arange(6)} if groups else {}
    assert codes(REGION, arrays) == set()
    arrays["cell_fields"]["strain"][:, wrong] *= 1e-3
    assert codes(REGION, arrays) == {MISMATCH}


@pytest.mark.parametrize("stages", [None, {"static": 30, "shaking": 60}])
@pytest.mark.parametrize("block_steps", [1, 7, None])
def test_displacements_zeroed_after_gravity(stages, block_steps):
    arrays = block([*np.linspace(0, 1, 30), *(1 + (SHAKING - 1) / 5)]) | {"stages": stages}
    moves = arrays["point_fields"]["displacement"]
    moves[30:] -= moves[29]
    assert codes(REGION, arrays, block_steps=block_steps) == set()


def test_the_evidence_does_not_depend_on_blocks_or_suffer_from_gaps():
    arrays = block(SHAKING)
    arrays["point_fields"]["displacement"] *= 10
    arrays["point_fields"]["displacement"][[0, 20], :9] = np.nan
    arrays["cell_fields"]["stress"][5] = np.nan
    (one,), (other,) = (check(REGION, arrays, block_steps=n).doubts for n in (1, None))
    assert (one.code, one.message) == (MISMATCH, other.message)


def test_a_large_rotation_and_free_swelling_are_no_mismatch():
    arrays = block([0, 1])
    stretched = arrays["points"] @ (np.eye(3) * 1.001 + STRAIN)
    arrays["point_fields"]["displacement"][1] = stretched @ rotation(0.2).T - arrays["points"]
    assert codes(REGION, arrays) == set()


@pytest.mark.parametrize(("stress", "expected"), [(2e3, set()), (20e3, {"beyond_strength"})])
def test_tension_with_no_crack(stress, expected):
    assert codes(REGION, block([1], strain=np.diag([stress / E, -1e-4, 0]))) == expected


def test_smeared_bars_may_carry_tension():
    arrays = block([1], strain=np.diag([0.002, -1e-4, 0]))
    arrays["cell_fields"]["stress"] *= 14e3 / (0.002 * E)
    assert codes(REGION, arrays) == set()


def test_fields_that_no_check_needs_are_read_at_few_steps():
    class Counting(postproc.ArrayResults):
        def read(self, steps, rows):
            read.extend([*rows] * len(steps))
            return super().read(steps, rows)

    read = []
    postproc.check(REGION, Counting(**block(1 + np.arange(1000) / 1e4, 1)), keep_history=False)
    assert read.count("strain") >= 1000
    assert 50 < read.count("stress") < 100


def bricks(width=1.0, where="gauss"):
    mesh = grid(ALONG, np.linspace(-0.4, 0.4, 3), np.linspace(-width / 2, width / 2, 5))
    case, arrays = solid_wall(*mesh, "hexahedron", where)
    return case, arrays, sampled(*mesh, where)


@pytest.mark.parametrize(("stress", "expected"), [(200, set()), (1000, {"other_axis"})])
@pytest.mark.parametrize(("component", "width"), [(5, 1), (4, 2)])
def test_a_solids_shear_sideways_or_crosswise(stress, expected, component, width):
    case, arrays, _ = bricks(width)
    arrays["cell_fields"]["stress"][..., component] = stress
    assert codes(case, arrays) == expected


@pytest.mark.parametrize(("moment", "expected"), [(300, []), (3000, ["3,000 kN m"])])
def test_a_solid_bent_about_its_other_axis(moment, expected):
    case, arrays, places = bricks()
    arrays["cell_fields"]["stress"][..., 0] += moment * places[..., 2] / (0.8 / 12)
    doubts = check(case, arrays).doubts
    assert [doubt.code for doubt in doubts] == ["other_axis"] * len(expected)
    assert all(text in doubt.message for text, doubt in zip(expected, doubts, strict=True))


def test_friction_on_a_face_bends_with_no_shear():
    """300 kPa on the top face: N = -500 - 300 x, which acts 0.4 m above the axis."""
    mesh = grid(ALONG, np.linspace(-0.4, 0.4, 9))
    case, arrays = solid_wall(*mesh, "quad", "gauss")
    x, y, _ = np.moveaxis(sampled(*mesh, "gauss"), 2, 0)
    shear = 300 * (y + 0.4) * (7.5 * y - 1) / 1.6
    stress = np.stack([-625 - 300 * x * (1.25 + 9.375 * y), 0 * x, shear], axis=2)
    arrays["cell_fields"] = {"stress": stress[None]}
    assert codes(case, arrays, checks=["shear"]) == set()


@pytest.mark.parametrize(("share", "expected"), [(1, set()), (0.75, {"shear_equilibrium"})])
def test_one_wild_slice_does_not_hide_lost_shear(share, expected):
    case, arrays = solid_wall(*grid(ALONG, np.linspace(-0.4, 0.4, 5)), "quad", "gauss")
    stress = arrays["cell_fields"]["stress"].reshape(30, -1, 3)
    stress[..., 2] *= share
    stress[2, :, 2] *= 4
    assert codes(case, arrays, checks=["shear"]) == expected


@pytest.mark.parametrize(("strain", "expected"), [(1e-4, set()), (0.02, {"other_strain"})])
def test_a_shells_strain_in_another_direction(strain, expected):
    case, arrays = shell_wall(rotation(1, 2), seed=0)
    arrays["cell_fields"]["membrane_strain"][..., 2] = strain
    assert codes(case, arrays) == expected


@pytest.mark.parametrize("factor", [-1, 1e-3, 1e3])
def test_a_shells_shear_with_a_wrong_sign_or_unit(factor):
    case, arrays = shell_wall(rotation(1, 2), seed=0)
    arrays["cell_fields"]["shell_shear"] *= factor
    assert "shear_equilibrium" in codes(case, arrays)


@pytest.mark.parametrize("layers", [1, 2])
def test_tapered_elements_in_pure_bending(layers):
    """Their Gauss points' strains are worked out from their nodes, as a solver does."""
    points, cells = grid(ALONG, np.linspace(-0.4, 0.4, layers + 1))
    points = points[:, :2]
    points[:, 0] += 0.15 * points[:, 1] * np.cos(points[:, 0] * 5 * np.pi)
    moves = 1e-3 * np.column_stack([-points.prod(axis=1), points[:, 0] ** 2 / 2])
    slopes = SQUARE.T * (1 + SQUARE[:, ::-1, None] * SQUARE.T[::-1] / 3**0.5)
    gradient = np.linalg.solve(slopes @ points[cells][:, None], slopes @ moves[cells][:, None])
    strain = (gradient + gradient.swapaxes(2, 3))[(..., *THREE)] / 2
    arrays = {"points": points, "cells": {"quad": cells}, "times": [1.0]}
    arrays |= {"point_fields": {"displacement": moves[None]}, "cell_fields": {"strain": [strain]}}
    assert codes(REGION, arrays) == set()


@pytest.mark.parametrize(("factor", "expected"), [(1, set()), (1e-2, {MISMATCH})])
@pytest.mark.parametrize("height", [None, 7.0])
def test_triangles_beside_quadrilaterals(factor, expected, height):
    points, cells = grid(range(5), range(5))
    points[:, 2] = height or 0
    triangles = cells[8:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)
    strain = np.tile(STRAIN[THREE], (1, 24, 1))
    strain[:, 8:] *= factor
    arrays = {
        "points": points if height else points[:, :2],
        "cells": {"quad": cells[:8], "triangle": triangles},
        "times": [1.0],
        "point_fields": {"displacement": [points[:, :2] @ STRAIN[:2, :2]]},
        "cell_fields": {"strain": strain},
    }
    assert codes(REGION, arrays) == expected


def model_of(kind):
    if kind == "shell":
        return shell_wall(rotation(0), seed=0)
    return (
        bricks()[:2]
        if kind == "solid"
        else solid_wall(*grid(ALONG, [-0.4, 0, 0.4]), "quad", "gauss")
    )


@pytest.mark.parametrize("kind", ["plane", "solid", "shell"])
def test_a_span_cut_in_parts(kind):
    case, arrays = model_of(kind)
    assert codes(case, arrays) == set()
    whole = case["members"].pop("wall")
    cut = [x / 3 for x in whole["end"]]
    case["members"]["near"] = whole | {"end": cut, "faces": ["400 mm", "0 mm"]}
    case["members"]["far"] = whole | {"start": cut, "faces": ["0 mm", "400 mm"]}
    assert codes(case, arrays) == {"span_cut"}


@pytest.mark.parametrize("kind", ["plane", "solid", "shell"])
def test_a_storey_without_gravity(kind):
    case, arrays = model_of(kind)
    case["storeys"] = {"only": {"walls": ["wall"]}}
    assert codes(case, arrays) == set()
    if kind == "shell":
        arrays["cell_fields"]["membrane_force"] *= 1e-9
    else:
        arrays["cell_fields"]["stress"][..., 0] += 500 / 0.8
    assert "no_static_load" in codes(case, arrays)
