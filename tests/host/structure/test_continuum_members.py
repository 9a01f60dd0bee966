"""The worked example holds whatever the wall is made of.

Its bottom face at x has a strain of (-625 + M(x) * 9.375) / 25e6. Between 0.4 and 1.2 m the
mean moment is -189.33 kN m, and at mid-span over 0.8 m it is 294.67.
"""

import numpy as np
import pytest
from scipy.spatial import Delaunay

import postproc
from continua import check, grid, rotation, shell_wall, solid_wall
from models import SIDES

MEAN_STRAIN = (625 + 294.667 * 9.375) / 25e6
ALONG = np.linspace(0, 6, 31)


def plane(layers=4, where="gauss", **options):
    return solid_wall(*grid(ALONG, np.linspace(-0.4, 0.4, layers + 1)), "quad", where, **options)


def assert_worked_example(case, arrays, rel, leaves_some=False):
    case = {**case, "storeys": {"box": {"walls": ["wall"]}}}
    report = check(case, arrays)
    strain, drift, shear = report.checks
    assert (report.verdict, report.doubts) == ("pass", ())
    assert [text.startswith("Elements") for text in report.warnings] == [True] * leaves_some
    assert (strain.details["face"], shear.details["tension_face"]) == ("top", "top")
    assert strain.details["mean_strain"] == pytest.approx(MEAN_STRAIN, rel=rel)
    assert drift.details["drift"] == pytest.approx(0.005, rel=1e-4)
    assert drift.details["walls"]["wall"]["sigma_0_MPa"] == pytest.approx(0.625, rel=3 * rel)
    assert (shear.demand, shear.capacity) == pytest.approx((454.9, 934.9), rel=rel)
    assert shear.details["a_mm"] == pytest.approx(868, rel=rel)
    assert shear.details["M_kNm"] == pytest.approx(-169.2, rel=2 * rel)
    return report


@pytest.mark.parametrize("angle", [0, 0.5, np.pi / 2, 4])
@pytest.mark.parametrize("shear_strain", ["tensor", "engineering"])
@pytest.mark.parametrize(
    ("where", "layers", "rel"),
    [("gauss", 1, 2e-3), ("gauss", 4, 2e-3), ("centres", 8, 0.01), ("nodes", 16, 0.005)],
)
def test_plane_elements_at_any_angle(angle, shear_strain, where, layers, rel):
    model = plane(layers, where, turn=rotation(angle), shear_strain=shear_strain)
    assert_worked_example(*model, rel)


def test_faces_that_cut_through_elements():
    mesh = grid(np.linspace(0, 6, 24), np.linspace(-0.4, 0.4, 5))
    assert_worked_example(*solid_wall(*mesh, "quad", "gauss"), rel=0.01)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("where", ["centres", "nodes"])
def test_an_irregular_mesh_of_triangles(seed, where):
    points, _ = grid(np.linspace(0, 6, 91), np.linspace(-0.4, 0.4, 13))
    free = np.column_stack([points[:, 0] % 6 > 0, np.abs(points[:, 1]) < 0.39, 0 * points[:, 0]])
    points += free * np.random.default_rng(seed).uniform(-0.02, 0.02, points.shape)
    model = solid_wall(points, Delaunay(points[:, :2]).simplices, "triangle", where)
    assert_worked_example(*model, rel=0.02)


@pytest.mark.parametrize("width", [1, 3])
def test_a_strip_of_solids_at_any_angle(width):
    mesh = grid(ALONG, np.linspace(-0.4, 0.4, 3), np.linspace(-width / 2, width / 2, 5))
    assert_worked_example(
        *solid_wall(*mesh, "hexahedron", "gauss", rotation(0.7, 1.1)), 2e-3, width > 1
    )


def test_tetrahedra():
    points, bricks = grid(np.linspace(0, 6, 61), np.linspace(-0.4, 0.4, 11), [-0.5, 0, 0.5])
    six = [[0, 6, a, b] for a, b in [(1, 2), (2, 3), (3, 7), (7, 4), (4, 5), (5, 1)]]
    model = solid_wall(points, bricks[:, six].reshape(-1, 4), "tetra", "centres")
    assert_worked_example(*model, rel=0.02)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("layers", [False, True])
def test_a_strip_of_shells_whatever_their_local_axes(seed, layers):
    report = assert_worked_example(
        *shell_wall(rotation(seed, 2 * seed), seed, layers), 2e-3, leaves_some=True
    )
    assert len(report.checks[0].elements) == 26 * 2


def with_soil():
    heights = [-0.8, -0.4, -0.2, 0, 0.2, 0.4, 0.8]
    return solid_wall(*grid(ALONG, heights), "quad", "gauss", soil=-1e9)


def test_soil_and_joints_count_for_nothing_and_are_reported_unchecked():
    report = assert_worked_example(*with_soil(), rel=2e-3, leaves_some=True)
    assert len(report.coverage.unchecked_elements) == 30 * 6 - 26 * 4


def test_a_section_that_takes_in_soil_is_warned_of():
    case, arrays = with_soil()
    concrete = np.flatnonzero(np.arange(180) % 6 % 5)
    arrays["groups"] = {"concrete": concrete, "soil": np.setdiff1d(range(180), concrete)}
    case["sections"]["s"]["thickness"] = "1.6 m"
    assert "several groups" in check(case, arrays).warnings[0]
    case["members"]["wall"]["group"] = "concrete"
    with pytest.raises(postproc.InputError, match="fill 50%"):
        check(case, arrays)


def test_embedded_bars_count_in_the_section_forces():
    case, arrays = plane()
    before = check(case, arrays).row("shear", "wall").details
    # 100 kN in a level bar 0.3 m above the axis, in one that rises 0.6 m in 6, and in a stirrup.
    ends = [(0, 0.3), (6, 0.3), (0, -0.3), (6, 0.3), (1, -0.3), (1, 0.3), (0, 0.9), (6, 0.9)]
    arrays["cells"]["line"] = len(arrays["points"]) + np.arange(8).reshape(4, 2)
    arrays["points"] = np.vstack([arrays["points"], ends])
    arrays["point_fields"] = {}
    fields = arrays["cell_fields"]
    for name in ("stress", "strain"):
        fields[name] = np.pad(
            fields[name], ((0, 0), (0, 4), (0, 0), (0, 0)), constant_values=np.nan
        )
    with pytest.raises(postproc.InputError, match="needs the field 'axial_force'"):
        check(case, arrays)
    fields["axial_force"] = np.full((1, 124, 2), 100.0)
    row = check(case, arrays).row("shear", "wall")
    x, along = row.details["section_mm"] / 1000, 100 / 1.01**0.5
    assert (row.status, before["N_kN"]) == ("pass", pytest.approx(-500))
    assert row.details["N_kN"] == pytest.approx(-400 + along)
    assert row.details["V_kN"] == pytest.approx(600 - 200 * x - along / 10)
    moment = -600 + 600 * x - 100 * x**2 - 30 - along * (0.1 * x - 0.3)
    assert row.details["M_kNm"] == pytest.approx(moment, rel=1e-4)


@pytest.mark.parametrize(
    ("outer", "inner", "face"),
    [(-0.006, -0.002, 0.008), (-0.006, -0.009, 0.006), (-0.001, 0.005, 0.004)],
)
def test_strain_is_carried_to_the_face_but_never_eased(outer, inner, face):
    case, arrays = plane(where="centres")
    strain = arrays["cell_fields"]["strain"].reshape(30, 4, 3)
    strain[:] = 1e-9
    strain[10:14, :2, 0] = outer, inner
    strain[12, 0, 0] *= 1 + 1e-6
    row = check(case, arrays).row("strain", "wall")
    assert row.details["mean_strain"] == pytest.approx(face, rel=1e-5)
    assert (row.details["face"], row.element) == ("bottom", 12 * 4 + 1)
    assert row.details["window_mm"] == pytest.approx([2000, 2800])


def test_the_worst_place_across_a_solid_counts():
    case, arrays = solid_wall(*grid(ALONG, [-0.4, 0, 0.4], [-0.5, 0, 0.5]), "hexahedron", "centres")
    arrays["cell_fields"]["strain"].reshape(30, 2, 2, 6)[:, :, 1, 0] = -0.005
    assert check(case, arrays).row("strain", "wall").demand == pytest.approx(0.006)


def test_a_solid_with_side_bars_is_checked_about_both_axes():
    mesh = grid(ALONG, np.linspace(-0.4, 0.4, 3), [-0.5, 0, 0.5])
    case, arrays = solid_wall(*mesh, "hexahedron", "gauss")
    case["sections"]["s"] |= {"thickness": "1 m", "width": "800 mm", "sides": SIDES}
    case["members"]["wall"]["top"] = [0, 0, 1]
    row = check(case, arrays).row("shear", "wall")
    assert row.details["plane"] == "lateral"
    assert (row.demand, row.capacity) == pytest.approx((454.9, 934.9), rel=2e-3)


@pytest.mark.parametrize(("check_name", "field"), [("strain", "strain"), ("shear", "stress")])
def test_one_missing_value_in_the_core_is_no_pass(check_name, field):
    case, arrays = plane()
    arrays["cell_fields"][field][0, 61, 0, 1] = np.nan
    assert check(case, arrays).row(check_name, "wall").status == "missing_data"


@pytest.mark.parametrize(
    ("table", "change", "words"),
    [
        ("sections", {"thickness": "700 mm"}, "reach past the faces"),
        ("sections", {"thickness": "900 mm"}, "fill 89%"),
        ("members", {"start": [0, 5], "end": [6, 5]}, "off the mesh"),
        ("members", {"end": [8, 0]}, "fill 0%"),
        ("members", {"top": [0, 0, 1]}, "must lie in the plane"),
    ],
)
def test_a_member_that_does_not_match_its_elements(table, change, words):
    case, arrays = plane()
    next(iter(case[table].values())).update(change)
    with pytest.raises(postproc.InputError, match=words):
        check(case, arrays)


@pytest.mark.parametrize("name", ["strain", "shear"])
def test_one_sample_through_the_thickness_is_refused(name):
    with pytest.raises(postproc.InputError, match="sampled once through the thickness"):
        check(*plane(1, "centres"), checks=[name])


@pytest.mark.parametrize(("along", "doubted"), [(1, True), (2, False)])
def test_one_shell_cannot_show_the_load_on_its_span(along, doubted):
    report = check(*shell_wall(np.eye(3), 0, along=along))
    assert ("coarse_mesh" in {doubt.code for doubt in report.doubts}) == doubted
