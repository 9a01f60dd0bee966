"""What each family of elements gives: signs, components and the places of Gauss points."""

import numpy as np
import pytest

import postproc
from postproc.errors import InputError
from readers.cell_geometry import assert_in_vtk_order, ideal_points
from readers.mpco_files import Elements, write_stage
from readers.reading import everything, opened

G = 3**-0.5
BEAM = {1: (0, 0, 0), 2: (0, 2, 0)}
PLATE = {1: (0, 0, 0), 2: (2, 0, 0), 3: (2, 1, 0), 4: (0, 1, 0)}
FIBRES = [(y, z, 3.0 if y > 0 else 1.0) for y in (-0.1, 0.3) for z in (-0.2, 0.2)]


def saved(folder, nodes, *classes):
    return write_stage(folder / "a.mpco", nodes, classes, [1.0])


def beam(results, positions=(-1, 0, 1), fibres=()):
    return Elements("74-ForceBeamColumn3d", 1, 1000, [[1, 1, 2]], positions, fibres, results)


def first(results, name):
    return everything(results, name)[0, 0]


@pytest.mark.parametrize("request_name", ["localForce", "force", "section.force"])
def test_a_cantilever_loaded_along_each_axis(tmp_path, request_name):
    """Length 2 along Y, with local y along -X. The tip load is 3, 5 and 7 along local x, y, z,
    with a torque of 4.
    """
    names, values = {
        "localForce": (
            "N_1,Vy_1,Vz_1,T_1,My_1,Mz_1,N_2,Vy_2,Vz_2,T_2,My_2,Mz_2",
            [-3, -5, -7, -4, 14, -10, 3, 5, 7, 4, 0, 0],
        ),
        "force": (
            "Px_1,Py_1,Pz_1,Mx_1,My_1,Mz_1,Px_2,Py_2,Pz_2,Mx_2,My_2,Mz_2",
            [5, -3, -7, -14, -4, -10, -5, 3, 7, 0, 4, 0],
        ),
        "section.force": ("P,Mz,Vy,My,Vz,T", [[3, 10, -5, -14, 7, 4], [3, 0, -5, 0, 7, 4]]),
    }[request_name]
    path = saved(tmp_path, BEAM, beam({request_name: (names, [[values]])}, (-1, 1)))
    (tmp_path / "a.mpco.cdata").write_text("*LOCAL_AXES\n1 0.707107 0 0 0.707107\n")
    results = opened(path, beam_integration="lobatto")
    assert results.mesh.local_axes[0] == pytest.approx([-1, 0, 0])
    # A load towards +y stretches the -y face at the root, and likewise for z.
    expected = {
        "axial_force": [3, 3],
        "bending_moment": [10, 0],
        "shear_force": [-5, -5],
        "lateral_bending_moment": [14, 0],
        "lateral_shear_force": [-7, -7],
        "torsion": [4, 4],
    }
    for name, ends in expected.items():
        assert first(results, name) == pytest.approx(ends)


def test_bars_are_told_from_a_thin_cover_and_a_tee_gets_its_mid_depth(tmp_path):
    web = [(y, 0.0, 0.03) for y in (-0.25, -0.15, -0.05, 0.05)]
    cover, flange = [(-0.31, 0.0, 0.006)], [(0.2, 0.0, 0.16)]
    bars = [(y, z, 0.001) for y in (-0.3, 0.24) for z in (-0.1, 0.1)]
    strains = ("eps,kappaZ,kappaY", [[[[0.0, 1.0, 0.0]] * 3]])
    kind = beam({"section.deformation": strains}, fibres=web + cover + flange + bars)
    kind.materials = [1] * 4 + [2, 1] + [3] * 4
    results = opened(saved(tmp_path, BEAM, kind))
    assert list(results.fibres[0].is_bar) == [False] * 6 + [True] * 4
    # It reaches from -0.32 to 0.3. The strain is zero at the centroid.
    centroid = (-0.012 - 0.00186 + 0.032 - 0.00012) / 0.29
    assert first(results, "axial_strain") == pytest.approx([centroid + 0.01] * 3, abs=1e-4)


def test_fibres_are_passed_on_without_their_materials(tmp_path):
    results = opened(saved(tmp_path, BEAM, beam({"axialForce": ("N", [[[1]]])}, fibres=FIBRES)))
    (fibres,) = results.fibres
    assert np.column_stack([fibres.places, fibres.areas]) == pytest.approx(np.array(FIBRES))
    assert (list(fibres.cells), fibres.is_bar.any()) == ([0], False)


def test_trusses_and_links_are_not_structural_but_an_unknown_wall_is(tmp_path):
    names = ["12-Truss", "86-TwoNodeLink", "162-MVLEM"]
    others = [Elements(name, 1, 1, [[tag, 1, 2]]) for tag, name in enumerate(names, start=2)]
    results = opened(saved(tmp_path, BEAM, beam({"axialForce": ("N", [[[1]]])}), *others))
    assert sorted(results.mesh.element_ids[results.not_structural]) == [2, 3]
    assert results.rest_is_structural


def test_global_forces_need_axes_in_3d_only(tmp_path):
    forces = {"force": ("Px_1,Py_1,Mz_1,Px_2,Py_2,Mz_2", [[[5, -3, -10, -5, 3, 0]]])}
    results = opened(saved(tmp_path, {1: (0, 0), 2: (0, 2)}, beam(forces)))
    found = [first(results, name) for name in ("axial_force", "shear_force", "bending_moment")]
    assert np.array(found) == pytest.approx(np.array([[3, 3], [-5, -5], [10, 0]]))
    names = ",".join(f"{kind}{axis}_{end}" for end in "12" for kind in "PM" for axis in "xyz")
    in_3d = beam({"force": (names, np.ones((1, 1, 12)))})
    results = opened(write_stage(tmp_path / "b.mpco", BEAM, [in_3d], [1.0]))
    assert "bending_moment" not in results.fields


def test_the_side_file_of_another_model_is_refused(tmp_path):
    path = saved(tmp_path, BEAM, beam({"axialForce": ("N", [[[1]]])}))
    (tmp_path / "a.mpco.cdata").write_text("*LOCAL_AXES\n1 1 0 0 0\n")
    with pytest.raises(InputError, match="element 1 another direction"):
        opened(path)


@pytest.mark.parametrize(
    ("stored", "rule", "expected"),
    [
        ((-1, -0.394806, 0.394806, 1), None, (-0.861136, -0.339981, 0.339981, 0.861136)),
        ((-1, -0.447214, 0.447214, 1), None, (-1, -0.447214, 0.447214, 1)),
        ((-1, 1), "legendre", (-G, G)),
        ((-1, 0, 1), "legendre", (-0.774597, 0, 0.774597)),
        ((-1, 0, 1), "lobatto", (-1, 0, 1)),
        ((-1, 0, 1), None, None),
        ((-1, -0.7, 0.2, 1), None, None),
    ],
)
def test_stretched_gauss_points(tmp_path, stored, rule, expected):
    strains = {"section.deformation": ("eps,kappaZ", np.ones((1, 1, len(stored), 2)))}
    results = opened(saved(tmp_path, BEAM, beam(strains, stored)), beam_integration=rule)
    if expected is None:
        assert "Set beam_integration" in results.gaps[0]
    else:
        assert results.gaps == []
        assert results.stations["curvature"][0, :, 0] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("request_name", ["section.deformation", "section.fiber.strain"])
def test_strain_is_moved_from_the_centroid_to_mid_thickness(tmp_path, request_name):
    """The centroid is at y = 0.2, and the middle at y = 0.1."""
    by_fibre = [[1 - (y - 0.2) * 20 + z * 30] for y, z, _ in FIBRES]
    stored = {
        "section.deformation": ("eps,kappaZ,kappaY,theta", [[[[1, 20, 30, 0]] * 3]]),
        "section.fiber.strain": ("eps11", [[[by_fibre] * 3]]),
    }
    kind = beam({request_name: stored[request_name]}, fibres=FIBRES)
    results = opened(saved(tmp_path, BEAM, kind), beam_integration="lobatto")
    for name, value in {"axial_strain": 3, "curvature": 20, "lateral_curvature": -30}.items():
        assert first(results, name) == pytest.approx([value] * 3)


def test_fibres_without_coordinates_are_not_used(tmp_path):
    kind = beam({"section.fiber.strain": ("eps11", np.ones((1, 1, 3, 4, 1)))})
    results = opened(saved(tmp_path, BEAM, kind))
    assert "curvature" not in results.fields
    assert "record section.deformation" in results.warnings[0]


def test_shell_signs_axes_and_what_is_missing(tmp_path):
    forces = {"section.force": ("Fxx,Fyy,Fxy,Mxx,Myy,Mxy,Vxz,Vyz", [[[np.arange(1, 9)] * 4]])}
    names = ["53-ShellMITC4", "156-ShellDKGQ", "203-ASDShellQ4"]
    classes = [Elements(c, 200, 201, [[n, *PLATE]], results=forces) for n, c in enumerate(names)]
    results = opened(saved(tmp_path, PLATE, *classes))
    mitc, thin, unoriented = np.argsort(results.mesh.element_ids)
    moment, shear = (everything(results, name)[0] for name in ("shell_moment", "shell_shear"))
    assert list(moment[mitc]) == list(moment[thin]) == [-4, -5, -6] * 4
    assert list(shear[mitc]) == [-7, -8] * 4
    assert list(results.mesh.local_axes[mitc]) == [1, 0, 0]
    assert np.isnan([*shear[thin], *moment[unoriented]]).all()
    assert "shell_moment" not in results.defined_on
    assert "ASDShellQ4 elements is not used: their local axes" in results.warnings[0]


def test_shell_layers(tmp_path):
    layers = [(0, z, 0.1) for z in (-0.1, 0, 0.1)]
    strains = [[1 - 40 * z, 2 - 50 * z, 3 - 60 * z, 9, 9] for _, z, _ in layers]
    stored = {"section.fiber.strain": ("C1,C2,C3,C4,C5", [[[strains] * 4]])}
    shell = Elements("53-ShellMITC4", 200, 201, [[1, *PLATE]], (), layers, stored)
    results = opened(saved(tmp_path, PLATE, shell))
    assert first(results, "membrane_strain") == pytest.approx([1, 2, 3] * 4)
    assert first(results, "shell_curvature") == pytest.approx([40, 50, 60] * 4)
    assert [plate.thickness for plate in results.plates] == pytest.approx([0.3])


def test_plane_elements_with_one_and_four_points(tmp_path):
    four = {"material.stress": ("sigma11,sigma22,sigma12", np.arange(12).reshape(1, 1, 4, 3))}
    one = {"material.stress": ("sigma11,sigma22,sigma33,sigma12", [[[[1, 2, 9, 3]]]])}
    quad = Elements("31-FourNodeQuad", 200, 201, [[1, *PLATE]], results=four)
    triangle = Elements("33-Tri31", 100, 100, [[2, 1, 2, 3]], results=one)
    results = opened(saved(tmp_path, {n: p[:2] for n, p in PLATE.items()}, quad, triangle))
    assert everything(results, "stress")[0].tolist() == [list(range(12)), [1, 2, 3] * 4]
    assert results.stations["stress"][:, 1].tolist() == [[G, -G, 0], [0, 0, 0]]


def test_a_brick_counts_its_third_coordinate_fastest(tmp_path):
    nodes = dict(enumerate(ideal_points("hexahedron").tolist(), start=1))
    values = np.arange(48).reshape(1, 1, 8, 6)
    stored = {"strains": ("eps11,eps22,eps33,eps12,eps13,eps23", values)}
    brick = Elements("56-Brick", 400, 401, [[1, *nodes]], results=stored)
    results = opened(saved(tmp_path, nodes, brick))
    assert results.shear_strain == "engineering"
    assert list(first(results, "strain")[6:12]) == [6, 7, 8, 9, 11, 10]
    assert results.stations["strain"][0, 1] == pytest.approx([-G, -G, G])


@pytest.mark.parametrize(
    ("kind", "geometry", "corners"),
    [("quad9", 202, 4), ("tetra10", 301, 4), ("hexahedron20", 401, 8), ("hexahedron27", 402, 8)],
)
def test_mid_nodes_in_any_order(tmp_path, kind, geometry, corners):
    nodes = dict(enumerate(ideal_points(kind).tolist(), start=1))
    row = [1, *range(1, corners + 1), *range(len(nodes), corners, -1)]
    classes, moves = [Elements("1-Any", geometry, 0, [row])], np.zeros((1, len(nodes), 3))
    mesh = opened(write_stage(tmp_path / "a.mpco", nodes, classes, [1.0], moves)).mesh
    assert_in_vtk_order(kind, mesh.points[mesh.blocks[0].nodes[0]])


def test_only_a_class_that_cannot_be_concrete_is_a_point(tmp_path):
    wall = Elements("212-MVLEM_3D", 500, 0, [[2, 1, 2, 3, 4]])
    joint = Elements("71-Joint2D", 0, 0, [[3, 1, 2, 3, 4]])
    path = write_stage(tmp_path / "a.mpco", PLATE, [wall, joint], [1.0], np.ones((1, 4, 3)))
    assert {block.kind for block in opened(path).mesh.blocks} == {"MVLEM_3D of 4 nodes", "vertex"}


LINE = {1: (0, 0), 2: (4, 0), 3: (0, 0)}
LOBATTO = (-1, -((3 / 7) ** 0.5), 0, (3 / 7) ** 0.5, 1)
END_FORCES = "N_1,V_1,M_1,N_2,V_2,M_2"


def plane_beam(results, positions=LOBATTO, name="73-ForceBeamColumn2d"):
    return Elements(name, 1, 1000, [[1, 1, 2]], positions, results=results)


def report_of(path, check, faces=("0 mm", "0 mm"), **keys):
    bars = {"area": "2000 mm2", "depth": "60 mm"}
    section = {"thickness": "500 mm", "width": "400 mm", "concrete": "30 MPa", "steel": "345 MPa"}
    case = {
        "results": {"path": path, "length_unit": "m", "force_unit": "kN", **keys},
        "sections": {"s": section | {"top": bars, "bottom": bars}},
        "members": {"m": {"section": "s", "start": [0, 0], "end": [4, 0], "faces": list(faces)}},
    }
    return postproc.check(case, checks=[check])


@pytest.mark.parametrize(
    ("name", "names", "read"),
    [("62-DispBeamColumn2d", "N1,V1,M1,N2,V2,M2", True), ("999-OtherBeam2d", END_FORCES, False)],
)
def test_only_confirmed_classes_are_read_however_they_spell(tmp_path, name, names, read):
    forces = {"localForce": (names, [[[5, -10, -40, -5, 10, 0]]])}
    results = opened(saved(tmp_path, LINE, plane_beam(forces, name=name)))
    assert ("bending_moment" in results.fields) == read
    assert list(first(results, "bending_moment")) == [40, 0] if read else results.warnings


def test_a_point_load_is_placed_by_the_moments_at_sections(tmp_path):
    sections = [[-5, min(75 * (2 + 2 * x), 25 * (2 - 2 * x))] for x in LOBATTO]  # 100 at x = 1
    forces = {"localForce": (END_FORCES, [[[5, 75, 0, -5, 25, 0]]])}
    path = saved(tmp_path, LINE, plane_beam(forces | {"section.force": ("P,Mz", [[sections]])}))
    report = report_of(path, "bending")
    assert (report.checks[0].demand, report.doubts) == (pytest.approx(1.05 * 75), ())


@pytest.mark.parametrize(("face", "doubts"), [("500 mm", []), ("0 mm", ["joint_offsets"])])
def test_a_joint_offset_is_placed_by_the_faces(tmp_path, face, doubts):
    forces = {"localForce": (END_FORCES, [[[5, -10, -35, -5, 10, 0]]])}
    report = report_of(saved(tmp_path, LINE, plane_beam(forces)), "bending", (face, "free"))
    assert [doubt.code for doubt in report.doubts] == doubts
    assert doubts or report.checks[0].demand == pytest.approx(1.05 * 35)


@pytest.mark.parametrize(("inner", "doubts"), [([0.75 * G], []), ([0.1, 0.2], ["unknown_weights"])])
def test_a_hinge_rule_is_known_by_its_places(tmp_path, inner, doubts):
    """HingeEndpoint, with hinges as long as the section is thick."""
    strains = {
        "section.deformation": ("eps,kappaZ", [[[[0, 0.02]] + [[1e-9, 1e-9]] * (2 + len(inner))]])
    }
    path = saved(tmp_path, LINE, plane_beam(strains, (-1, -0.75 * G, *inner, 1)))
    report = report_of(path, "strain", beam_integration="lobatto", zero_fields=["axial_strain"])
    assert [doubt.code for doubt in report.doubts] == doubts
    assert doubts or report.checks[0].details["mean_strain"] == pytest.approx(0.02 * 0.25)


@pytest.mark.parametrize(("moments", "doubts"), [((-40, 0), ["unread_hinge"]), ((0, -40), [])])
def test_a_spring_under_a_moment_may_be_a_hinge(tmp_path, moments, doubts):
    forces = {"localForce": (END_FORCES, [[[5, -10, moments[0], -5, 10, moments[1]]]])}
    bent = [[-1e-6, (-moments[0] * (1 - x) + moments[1] * (1 + x)) / 2e5] for x in LOBATTO]
    beam = plane_beam(forces | {"section.deformation": ("eps,kappaZ", [[bent]])})
    path = saved(tmp_path, LINE, beam, Elements("19-ZeroLength", 1, 0, [[2, 3, 1]]))
    assert [doubt.code for doubt in report_of(path, "strain").doubts] == doubts
