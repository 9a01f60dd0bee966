"""Panels in strain, drift and bending, against hand calculations."""

import numpy as np
import pytest

import postproc
from arithmetic import assert_can_be_repeated
from continua import grid, rotation, solid_wall
from exposures import BASE, cracking
from slabs import codes, curved, mesh, rows, slab

TURN = rotation(0.7, 2.1)


def strain_of(fields, layout=None, settings=None, check="strain", **keys):
    case, arrays = slab(fields, *mesh(**(layout or {})), TURN, **keys)
    return rows(case | {"strain": settings or {}}, arrays, checks=["strain"])[1][check]


def skew(x, y):
    """On the top xx = -0.003, yy = 0.005 and xy = 0.003, whose least principal is -0.004."""
    return {"membrane_strain": (-0.001, 0.001, 0.001), "shell_curvature": (0.005, -0.01, -0.005)}


@pytest.mark.parametrize("layout", [{}, {"triangles": True, "jitter": 0.3}, {"counts": (3, 2)}])
def test_the_principal_strain_on_the_worse_surface(layout):
    row = strain_of(skew, layout, where="centres" if "triangles" in layout else "gauss")
    assert (row.details["face"], row.utilization) == ("top", pytest.approx(0.48))
    assert row.element_peaks == pytest.approx(0.48)
    assert_can_be_repeated(row)


def test_layers_are_carried_out_to_the_surfaces():
    case, arrays = slab(skew, *mesh(), TURN)
    fields, heights = arrays["cell_fields"], np.array([-0.8, 0.1, 0.6])
    middle, bend = fields.pop("membrane_strain"), fields.pop("shell_curvature")
    fields["layer_strain"] = middle - 0.4 * heights[:, None] * bend
    case["results"]["zero_fields"] = []
    results = postproc.ArrayResults(**arrays)
    results.stations["layer_strain"] = np.tile(np.outer(heights, [0, 0, 1]), (180, 1, 1))
    row = postproc.check(case, results, checks=["strain"]).row("strain", "slab")
    assert row.element_peaks == pytest.approx(0.48)


@pytest.mark.parametrize(
    ("corner", "opening"),
    [((2.2, 1.2), None), ((0, 0), None), ((2.4, 1.2), ((2.8, 0.4), (4, 2.6)))],
)
def test_a_patch_slides_and_stays_on_the_concrete(corner, opening):
    def hot(x, y):
        inside = (np.abs(x - corner[0] - 0.2) < 0.2) & (np.abs(y - corner[1] - 0.1) < 0.1)
        return {"membrane_strain": (np.where(inside, -0.016, 0.002), 0, 0)}

    layout = {"counts": (30, 15), "opening": opening}
    row = strain_of(hot, layout)
    assert row.details["mean_strain"] == pytest.approx(0.016 * 0.4 * 0.2 / 0.8**2)
    assert row.details["raw_peak_strain"] == pytest.approx(0.016)
    assert np.diff(row.details["patch_mm"]) == pytest.approx(800)
    assert strain_of(hot, layout, {"averaging_length": "off"}).utilization == pytest.approx(1.92)


def test_a_large_element_is_not_averaged_beyond_its_gauss_points():
    def rising(x, y):
        return {"membrane_strain": (-0.001 * x, 0, 0)}

    row = strain_of(rising, {"counts": (3, 1)}, where="gauss")
    assert row.details["mean_strain"] == pytest.approx(0.001 * (5 + 3**-0.5))


def test_a_curved_wall_is_not_averaged():
    case, arrays = curved(lambda x, y: {"shell_curvature": (0, -0.01 * (x < 1) * (y < 1), 0)})
    row = rows(case, arrays, checks=["strain"])[1]["strain"]
    assert (row.utilization, row.details["face"]) == (pytest.approx(0.48), "bottom")
    assert (row.element_peaks > 1e-9).sum() == 1
    assert_can_be_repeated(row)


def test_shear_strain_in_plane_is_the_mean_between_the_faces():
    def sheared(x, y):
        return {
            "membrane_strain": (0, 0, np.where(x < 0.4, 1, 0.0002 * x)),
            "shell_curvature": (0, 0, 0.01),
        }

    row = strain_of(sheared, check="in_plane_strain")
    assert row.element_peaks == pytest.approx(1.2 * 2 * 0.0006 / 0.002)
    assert "unconfirmed" in row.notes[0]
    assert_can_be_repeated(row)
    own = strain_of(sheared, settings={"in_plane_limit": "0.1 %"}, check="in_plane_strain")
    assert (own.status, own.notes) == ("fail", ())


@pytest.mark.parametrize("named", [{}, {"members": ["slab"]}])
def test_corrosion_lowers_both_limits(named):
    case, arrays = slab(skew, *mesh(counts=(6, 3)))
    case["durability"] = {"sea": BASE | cracking() | named}
    found = rows(case, arrays, checks=["strain"])[1]
    assert (found["strain"].capacity, found["in_plane_strain"].capacity) == pytest.approx(
        (0.008, 0.0016)
    )


@pytest.mark.parametrize("where", ["gauss", "centres", "nodes"])
def test_a_panel_of_solids_is_its_member(where):
    points, cells = grid(np.linspace(0, 6, 31), np.linspace(-0.4, 0.4, 9), [-0.5, 0, 0.5])
    case, arrays = solid_wall(points, cells, "hexahedron", where, TURN)
    case["shear"]["axial_effect"] = "acting_moment"
    member = rows(case, arrays)[1]["strain"]
    corners = np.array([[0, 0, 0.5], [6, 0, 0.5], [6, 0, -0.5], [0, 0, -0.5]]) @ TURN.T
    case["panels"] = {
        "wall": {"section": "s", "corners": corners.tolist(), "faces": ["free", "400 mm"] * 2}
    }
    del case["members"]
    report, found = rows(case, arrays)
    assert found["shear"].utilization == pytest.approx(0.487, rel=0.03)
    assert found["strain"].utilization == pytest.approx(member.utilization, rel=0.03)
    assert found["in_plane_shear"].utilization < 1e-6
    assert not report.doubts


def storey(sway, up=(0, 1, 0), faces=("400 mm", "free") * 2, **layout):
    """The wall of the worked values: 4.8 m high along y, under 500 kN on each metre."""
    points, cells = mesh(size=(6, 4.8), counts=(12, 12), **layout)
    pressed = {"membrane_force": (0, -500, 0), "membrane_strain": (0, -2.5e-5, 0)}
    case, arrays = slab(lambda x, y: pressed, points, cells, TURN, faces=faces)
    x, y, _ = points.T
    moves = np.column_stack([0 * x, -2.5e-5 * y, 0.1 + sway(x) * y])
    arrays["point_fields"] = {"displacement": (moves @ TURN.T)[None]}
    case["storeys"] = {"one": {"walls": ["slab"]} | ({"up": list(TURN @ up)} if up else {})}
    return case, arrays


@pytest.mark.parametrize(
    "layout", [{}, {"up": None}, {"jitter": 0.3, "opening": ((0.5, -1), (2, 3))}]
)
def test_a_wall_drifts_by_its_worst_upright_line(layout):
    report, found = rows(*storey(lambda x: 0.005 * np.exp(-((x - 4.5) ** 2)), **layout))
    assert (found["drift"].demand, found["drift"].capacity) == pytest.approx(
        (0.006, 0.013672), rel=2e-3
    )
    assert report.verdict == "pass"
    assert_can_be_repeated(found["drift"])


def test_drift_alone_does_not_verify_a_panel():
    case, arrays = storey(lambda x: 0.001)
    assert codes(rows(case | {"schema": 2}, arrays, checks=["drift", "shear"])[0]) == [
        "unverified_bending"
    ]


def test_a_wall_that_does_not_stand_is_refused():
    with pytest.raises(postproc.InputError, match="slab does not stand along"):
        rows(*storey(lambda x: 0.001, up=(0, 0, 1)))
    with pytest.raises(postproc.InputError, match="nothing tells which way"):
        rows(*storey(lambda x: 0.001, up=None, faces="free"))


@pytest.mark.parametrize(("twist", "acting"), [(0, 300), (-100, 400), (500, 800)])
def test_bending_adds_the_twist(twist, acting):
    def bent(x, y):
        return {"shell_moment": (300 - 20 * (x - 3.1) ** 2, 0, twist)}

    case, arrays = slab(bent, *mesh(), TURN, where="gauss")
    row = rows(case | {"bending": {}}, arrays, checks=["bending"])[1]["bending"]
    assert (row.details["tension_face"], row.demand) == (
        "bottom",
        pytest.approx(1.05 * acting, rel=1e-3),
    )
    # The bars yield, about 675 mm from the compression.
    assert row.capacity == pytest.approx(2570 * 345 * 675e-6 / 1.1, rel=0.03)
    assert row.element_peaks.max() == pytest.approx(row.utilization)
    assert_can_be_repeated(row)
