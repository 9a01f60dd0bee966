"""What acts on a panel, and no check takes up."""

import numpy as np
import pytest

from slabs import codes, curved, mesh, rows, slab


def stretched(xx, yy, xy):
    forces = np.array([xx, yy, xy])
    return lambda x, y: {"membrane_force": forces, "membrane_strain": forces / 2e7}


@pytest.mark.parametrize(("shear", "expected"), [(900, []), (1200, ["in_plane"])])
def test_a_curved_walls_shear_in_plane_is_doubted_beyond_its_bars(shear, expected):
    # 5.95 × 345 × 0.8 / 1.15 / 1.1 / 1.2 / 1.05 = 1030 kN/m
    assert codes(rows(*curved(stretched(-2000, -2000, shear)))[0]) == expected


def test_tension_right_across_is_doubted_and_that_of_an_edge_is_not():
    def yielded(share):
        return lambda x, y: {
            "membrane_force": (2200 * share(y), 0, 0),
            "membrane_strain": (0.002 * share(y), 0, 0),
        }

    assert codes(rows(*slab(yielded(np.ones_like), *mesh()))[0]) == ["axial_tension"]
    assert codes(rows(*slab(yielded(lambda y: y < 1), *mesh()))[0]) == []


def test_an_elastic_wall_that_bends_in_its_plane_beyond_its_bars_is_doubted():
    def bent(x, y):
        return {
            "membrane_force": (6000 * (y - 1.5), 0, 0),
            "membrane_strain": (3e-4 * (y - 1.5), 0, 0),
        }

    assert codes(rows(*slab(bent, *mesh()))[0]) == ["beyond_strength"]


@pytest.mark.parametrize(
    ("kind", "expected"), [("tensor", []), ("engineering", ["strains_against_displacements"])]
)
def test_a_halved_shear_strain_is_doubted(kind, expected):
    points, cells = mesh(jitter=0.2)
    case, arrays = slab(stretched(0, 0, 1000), points, cells)
    arrays["point_fields"] = {"displacement": (points[:, [1]] * [1e-4, 0, 0])[None]}
    case["results"]["shear_strain"] = kind
    assert codes(rows(case, arrays)[0]) == expected


def test_bars_that_shear_in_plane_has_yielded_are_no_wrong_unit():
    cracked = {"membrane_force": (0, -50, 2000), "membrane_strain": (0.002, 0.002, 0.0025)}
    assert codes(rows(*slab(lambda x, y: cracked, *mesh()))[0]) == []


def test_a_wall_through_a_floor_is_doubted():
    points, cells = mesh(size=(6, 8), counts=(6, 8))
    both = np.vstack([points] * 2), np.vstack([cells, cells + len(points)])
    case, arrays = slab(stretched(0, -500, 0), *both, faces=["400 mm", "free"] * 2)
    arrays["points"][len(points) :] = points[:, [0, 2, 1]] + [0, 4, 0]
    arrays["point_fields"] = {"displacement": (arrays["points"][:, [1]] * [0, -2.5e-5, 1e-3])[None]}
    corners = [[0, 4, 0], [6, 4, 0], [6, 4, 8], [0, 4, 8]]
    case["panels"]["floor"] = {"section": "s", "corners": corners, "faces": ["auto"] + ["free"] * 3}
    report, _ = rows(case | {"storeys": {"one": {"walls": ["slab"]}}}, arrays)
    assert ("wall_through_floor", "slab") in [(doubt.code, doubt.target) for doubt in report.doubts]
    assert any("slab runs through its joint with floor" in one for one in report.warnings)
