"""Finding panels on a mesh."""

import numpy as np
import pytest

import postproc
from continua import grid, rotation
from slabs import mesh, rows, shaft, slab

TURN = rotation(0.7, 2.1)


def plain(x, y):
    return {"membrane_force": (-100, -100, 0), "membrane_strain": (-5e-6, -5e-6, 0)}


def by_elements(case, count, **keys):
    case["panels"]["slab"] = {"section": "s", "elements": list(range(1, count + 1)), **keys}


def test_corners_take_the_shells_within_and_fix_the_axes():
    case, arrays = slab(plain, *mesh(counts=(6, 3), triangles=True), TURN)
    corners = np.array([[0, 0, 0], [0, 3, 0], [4, 3, 0], [4, 0, 0]])
    case["panels"]["slab"]["corners"] = (corners @ TURN.T).tolist()
    panel = rows(case, arrays)[0].structure.panels["slab"]
    assert len(panel.cells) == 24
    assert panel.outline.axes == pytest.approx(
        np.array([[0, 1, 0], [1, 0, 0], [0, 0, -1]]) @ TURN.T
    )
    assert panel.faces == (None, 400, None, 400)


def test_an_outline_is_drawn_round_named_elements():
    case, arrays = slab(plain, *mesh(counts=(6, 3), jitter=0.2), TURN)
    by_elements(case, 18, top=list(TURN[:, 2]), faces="free")
    outline = rows(case, arrays)[0].structure.panels["slab"].outline
    found = sorted((outline.corners @ TURN).round(3).tolist())
    assert found == [[0, 0, 0], [0, 3000, 0], [6000, 0, 0], [6000, 3000, 0]]
    assert np.abs(outline.axes @ TURN) == pytest.approx(np.eye(3), abs=1e-9)


def test_auto_finds_the_face_of_the_adjoining_panel():
    points, cells = mesh(counts=(6, 3))
    case, arrays = slab(plain, np.vstack([points] * 2), np.vstack([cells, cells + len(points)]))
    arrays["points"][len(points) :] = points[:, [0, 2, 1]]
    case["sections"]["thin"] = case["sections"]["s"] | {"thickness": "500 mm"}
    case["panels"]["slab"]["faces"] = "auto"
    corners = [[0, 0, 0], [0, 0, 3], [6, 0, 3], [6, 0, 0]]
    case["panels"]["wall"] = {
        "section": "thin",
        "corners": corners,
        "faces": ["free"] * 3 + ["auto"],
    }
    report, _ = rows(case, arrays)
    assert report.structure.panels["slab"].faces == pytest.approx((250, 0, 0, 0))
    assert report.structure.panels["wall"].faces == (None, None, None, pytest.approx(400))
    assert any("adjoins its edges 2, 3, 4" in warning for warning in report.warnings)


def test_the_top_of_a_curved_wall_is_its_outer_face():
    case, arrays = slab(plain, *mesh(counts=(32, 4)))
    arrays["points"], arrays["cells"]["quad"] = shaft()
    by_elements(case, 128, along=[0, 0, 1])
    panel = rows(case, arrays)[0].structure.panels["slab"]
    outwards = panel.corners.mean(axis=1) * [1, 1, 0]
    assert panel.is_curved
    assert panel.axes[:, 2] == pytest.approx(outwards / np.linalg.norm(outwards[0]))
    del case["panels"]["slab"]["along"]
    with pytest.raises(postproc.InputError, match="do not lie in one plane"):
        rows(case, arrays)


def test_a_panel_of_solids_is_those_between_its_faces():
    points, cells = grid(np.linspace(-0.4, 6.4, 18), [0, 1, 2], [-0.4, 0, 0.4])
    case, _ = slab(plain, *mesh(size=(6, 2)))
    case |= {"schema": 2, "select": {"checks": ["strain"]}}
    del case["results"]["zero_fields"], case["shear"]
    strain = np.broadcast_to([-1e-5, 0, 0, 0, 0, 0], (1, len(cells), 6))
    arrays = {"points": points, "cells": {"hexahedron": cells}, "times": [0.0]}
    report, _ = rows(case, arrays | {"cell_fields": {"strain": strain}})
    assert len(report.structure.panels["slab"].cells) == 13 * 4
    assert "unchecked_elements" not in [doubt.code for doubt in report.doubts]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"corners": [[0, 0, 0], [6, 3, 0], [6, 0, 0], [0, 3, 0]]}, "convex outline"),
        ({"corners": [[0, 0, 0], [6, 0, 0], [6, 3, 1], [0, 3, 0]]}, "one plane"),
        ({"corners": [[0, 0, 1], [6, 0, 1], [6, 3, 1], [0, 3, 1]]}, "off the mesh"),
        ({"faces": ["free", "3 m", "free", "3.1 m"]}, "no clear area"),
        ({"faces": ["free", "auto"]}, "one for each edge"),
        ({"cross_section": "thin"}, "Only the bars may differ"),
        ({"along": [0, 0, 1]}, "along the panel everywhere"),
        ({"top": [0, 0, 1]}, "Remove `top`"),
    ],
)
def test_a_panel_that_cannot_be_is_refused(keys, message):
    case, arrays = slab(plain, *mesh(counts=(6, 3)), **keys)
    case["sections"]["thin"] = case["sections"]["s"] | {"thickness": "500 mm"}
    with pytest.raises(postproc.InputError, match=f"panels.slab.*{message}"):
        rows(case, arrays)


def test_shells_that_lie_on_each_other_are_refused():
    points, cells = mesh(counts=(6, 3))
    with pytest.raises(postproc.InputError, match="elements 5, 19 overlap"):
        rows(*slab(plain, points, np.vstack([cells, cells[4]])))


def test_a_wrong_length_unit_is_refused():
    case, arrays = slab(plain, *mesh(counts=(6, 3)))
    case["results"]["length_unit"] = "mm"
    with pytest.raises(postproc.InputError, match="cannot fit a panel of 6 × 3 mm"):
        rows(case, arrays)
