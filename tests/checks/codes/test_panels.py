import pytest

import postproc
from arithmetic import assert_can_be_repeated
from slabs import mesh, slab


def aci(fields, **settings):
    case, arrays = slab(fields, *mesh(counts=(6, 3)))
    case |= {"aci318": settings, "select": {"checks": ["aci318"]}}
    return postproc.check(case, postproc.ArrayResults(**arrays))


def spanning(shear_sign=1):
    def fields(x, y):
        shear, moment = shear_sign * (600 - 200 * x), -600 + 600 * x - 100 * x**2
        return {"shell_shear": (shear, 0), "shell_moment": (moment, 0, 0)}

    return fields


def test_one_way_shear_at_the_face():
    row = aci(spanning()).row("aci318_shear", "slab")
    v_n = 0.17 * 24**0.5 * 700 + 397 * 345 * 3.5 / 1000
    assert (row.demand, row.capacity) == pytest.approx((520, 0.75 * v_n))
    assert_can_be_repeated(row)


def test_a_panel_is_cross_examined_for_this_code_too():
    assert "shear_equilibrium" in {doubt.code for doubt in aci(spanning(-1)).doubts}


@pytest.mark.parametrize(
    ("across", "settings", "alpha_c"),
    [(0, {}, 0.17), (1380, {"phi": 0.6}, 0.085), (0, {"wall_height": "30 m"}, 0.17)],
)
def test_shear_in_plane(across, settings, alpha_c):
    report = aci(lambda x, y: {"membrane_force": (0, across, 900)}, **settings)
    row = report.row("aci318_in_plane_shear", "slab")
    stress = min(alpha_c * 24**0.5 + 5950 / 8e5 * 345, 0.66 * 24**0.5)
    assert row.utilization == pytest.approx(900 / 800 / stress / settings.get("phi", 0.75))
    assert_can_be_repeated(row)
