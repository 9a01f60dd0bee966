"""Durability and ageing, where the structure has panels."""

import numpy as np
import pytest

import postproc
from slabs import codes, mesh, rows, slab

SALT = {
    "service_life": "50 year",
    "cover": "80 mm",
    "water_cement": 0.4,
    "cement": "ordinary",
    "surface_chloride": "1 kg/m3",
}
AGEING = {
    "ages": ["50 year"],
    "rate": "0.04 mm/year",
    "surface_chloride": "9 kg/m3",
    "water_cement": 0.45,
    "bar_diameter": "19 mm",
    "stirrup_diameter": "13 mm",
}


def bent(xx, yy, axial=0):
    moments = np.array([xx, yy, 0])
    fields = {"shell_moment": moments, "shell_curvature": moments / 1.07e6}
    fields |= {"membrane_force": (axial, 0, 0), "membrane_strain": (axial / 2e7, 0, 0)}
    return slab(lambda x, y: fields, *mesh(counts=(6, 3)))


# Z is 0.10667 m3 and A is 0.8 m2, for each metre.
@pytest.mark.parametrize(
    ("forces", "stress"),
    [
        ((100, 0), None),
        ((320, 0), 3),
        ((0, -320), 3),
        ((320, 0, 400), 3.5),
        ((320, 0, -2000), None),
    ],
)
def test_a_panel_that_the_static_load_cracks_has_no_uncracked_cover(forces, stress):
    case, arrays = bent(*forces)
    report, _ = rows(case | {"durability": {"sea": SALT}}, arrays)
    assert codes(report) == (["cracked_cover"] if stress else [])
    assert all(f"has {stress} MPa" in doubt.message for doubt in report.doubts)


def test_ageing_does_not_pass_over_panels_in_silence():
    case, arrays = bent(100, 0)
    with pytest.raises(postproc.InputError, match="members, and not panels"):
        rows(case | {"ageing": {"salt": AGEING}}, arrays)
    ends = {"start": [0, 0.5, 0], "end": [6, 0.5, 0], "top": [0, 0, 1], "faces": ["0 mm"] * 2}
    case["members"] = {"strip": {"section": "s", **ends}}
    assert codes(rows(case | {"ageing": {"salt": AGEING}}, arrays)[0]) == ["panels_not_aged"]
    report, _ = rows(case | {"ageing": {"salt": AGEING | {"members": ["strip"]}}}, arrays)
    assert codes(report) == []
    assert "ageing: `members` leaves out slab." in report.warnings
    with pytest.raises(postproc.InputError, match="members, and not panels"):
        rows(case | {"ageing": {"salt": AGEING | {"members": ["slab"]}}}, arrays)
