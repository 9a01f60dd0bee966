"""Names decide the order of components; what nothing decides is checked both ways."""

import contextlib

import meshio
import numpy as np
import pytest

import postproc
from readers.cubes import CUBE, STRAIN, TILTED, checked, in_order, outcome, write_vtu, write_xdmf
from readers.reading import everything, opened

OURS, UPPER, XZ_FIRST = "xx yy zz xy yz zx", "xx xy xz yy yz zz", "xx yy zz xy xz yz"
PLANE = CUBE[:4]


@pytest.mark.parametrize(
    ("names", "order"),
    [
        ("XX XY XZ YY YZ ZZ", UPPER),
        ("11 22 33 12 13 23", XZ_FIRST),
        ("E11 E22 E33 E12 E13 E23", XZ_FIRST),
        ("EPXX EPYY EPZZ EPXY EPXZ EPYZ", XZ_FIRST),
        ("X Y Z TXY TXZ TYZ", XZ_FIRST),
        ("e[0,0] e[1,1] e[2,2] e[0,1] e[0,2] e[1,2]", XZ_FIRST),
        ("Mises Max XX YY ZZ XY XZ YZ", "xx xx " + XZ_FIRST),
        ("zz yy xx zx xz xy yx yz zy", "zz yy xx zx xz xy yx yz zy"),
        ("E11 E22 E33 E12 E13 E23 " * 8, f"{XZ_FIRST} " * 8),
        ("C1 C2 C3 C4 C5 C6", OURS),
        (" ".join(f"C{n}" for n in range(48)), f"{OURS} " * 8),
    ],
)
def test_named_components(tmp_path, names, order):
    path = write_vtu(tmp_path / "a.vtu", {"E": in_order(TILTED, order)}, E=names)
    assert outcome(checked(path, fields={"strain": "E"})) == (1.152, [])
    # Negated, the least principal value is 3.5 - 6.103.
    assert outcome(checked(tmp_path / "*.vtu", fields={"strain": "-E"})) == (0.312, [])


@pytest.mark.parametrize(
    ("prefix", "suffixes"),
    [("strain_", XZ_FIRST), ("E", "11 22 33 12 13 23"), ("EPEL", "X Y Z XY XZ YZ")],
)
def test_a_scalar_for_each_component(tmp_path, prefix, suffixes):
    values = zip(suffixes.split(), in_order(TILTED, XZ_FIRST), strict=True)
    scalars = {prefix + suffix: value for suffix, value in values}
    fields = {"strain": prefix.rstrip("_")}
    assert outcome(checked(write_vtu(tmp_path / "a.vtu", scalars), fields=fields)) == (1.152, [])
    scalars.popitem()
    assert checked(write_vtu(tmp_path / "a.vtu", scalars), fields=fields).verdict == "incomplete"


def test_vectors_and_shells_go_by_their_names_too(tmp_path):
    moves = np.tile([9.0, 9, 9, 3, 2, 1], (4, 1))
    on_cell = {"shell_moment": [3, 1, 2], "shell_shear": [2, 1]}
    names = {"displacement": "DRX DRY DRZ DZ DY DX", "shell_moment": "Mxy Mxx Myy"}
    path = write_vtu(
        tmp_path / "a.vtu", on_cell, {"displacement": moves}, PLANE, shell_shear="Q23 Q13", **names
    )
    for name, values in (("displacement", 3), ("shell_moment", 3), ("shell_shear", 2)):
        assert everything(opened(path), name)[0, 0].tolist() == [1, 2, 3][:values]


def test_the_names_of_a_med_file(tmp_path):
    mesh = meshio.Mesh(CUBE, [("hexahedron", [range(8)])])
    mesh.point_data["EPSI"] = np.tile(in_order(TILTED, XZ_FIRST), (8, 1))
    mesh.field_data["med:nom"] = [["EPXX", "EPYY", "EPZZ", "EPXY", "EPXZ", "EPYZ"]]
    mesh.write(tmp_path / "a.med")
    assert outcome(checked(tmp_path / "a.med", fields={"strain": "EPSI"})) == (1.152, [])


def test_other_axes_are_a_doubt_and_a_key_settles_them(tmp_path):
    values = {"strain": in_order(TILTED, XZ_FIRST)}
    path = write_vtu(tmp_path / "a.vtu", values, strain="RR TT ZZ RT RZ TZ")
    assert outcome(checked(path)) == (0.84, ["component_order"])
    assert outcome(checked(path, tensor_order=XZ_FIRST)) == (1.152, [])


@pytest.mark.parametrize(
    ("order", "names", "words"),
    [
        ("xx yy", "", "name each component once"),
        ("xx yy zz xy xy zx", "", "name each component once"),
        ("xx yy zz xy", "", "names 4 components, and 'strain' has 6"),
        (OURS, XZ_FIRST, "the file names the components"),
    ],
)
def test_a_key_that_does_not_fit(tmp_path, order, names, words):
    path = write_vtu(tmp_path / "a.vtu", {"strain": np.ones(6)}, strain=names)
    with pytest.raises(postproc.InputError, match=f"tensor_order: .*{words}"):
        checked(path, tensor_order=order)


def test_two_named_points_are_not_one_tensor(tmp_path):
    values = {"strain": in_order(STRAIN / 2, "xx yy xy") + in_order(STRAIN, "xx yy xy")}
    path = write_vtu(tmp_path / "a.vtu", values, points=PLANE, strain="xx yy xy " * 2)
    assert outcome(checked(path)) == (1.26, [])


@pytest.mark.parametrize(("points", "padding"), [(1, 0), (4, 0), (1, 5)])
def test_a_plane_matrix(tmp_path, points, padding):
    values = {"strain": in_order(STRAIN, "xx xy yx yy") * points + [0] * padding}
    moves = {} if padding else {"displacement": PLANE @ STRAIN}
    path = write_vtu(tmp_path / "a.vtu", values, moves, PLANE)
    assert outcome(checked(path, shear_strain=None)) == (1.26, [])


def test_uniaxial_stress_is_not_taken_for_a_matrix(tmp_path):
    tensor = np.array([[-10, 2.5, 0], [2.5, 2, 0], [0, 0, 2]]) * 1e-3
    values, moves = {"strain": in_order(tensor, "xx yy zz xy")}, {"displacement": PLANE @ tensor}
    assert outcome(checked(write_vtu(tmp_path / "a.vtu", values, moves, PLANE))) == (1.26, [])


def test_four_values_that_are_no_matrix(tmp_path):
    values = {"strain": in_order(STRAIN, "xx yy zz xy")}
    assert outcome(checked(write_vtu(tmp_path / "a.vtu", values, points=PLANE))) == (1.26, [])


def test_four_values_that_may_be_a_matrix(tmp_path):
    # As xx yy zz xy, the principal value is -2 - sqrt(2^2 + 6^2) = -8.32.
    tensor = np.diag([-4e-3, -6e-3, 0])
    values = {"strain": in_order(tensor, "xx xy yx yy")}
    path = write_vtu(tmp_path / "a.vtu", values, points=PLANE)
    assert outcome(checked(path)) == (0.999, ["component_order"])
    assert outcome(checked(path, tensor_order="xx xy yx yy")) == (0.72, [])
    write_vtu(path, values, {"displacement": PLANE @ tensor}, PLANE)
    assert outcome(checked(path)) == (0.72, [])


def test_arrays_of_two_by_two():
    results = postproc.ArrayResults(
        points=PLANE[:, :2],
        cells={"quad": [range(4)]},
        times=[0],
        cell_fields={"strain": np.diag([-4e-3, -6e-3])[None, None]},
    )
    case = {"results": {"length_unit": "m"}, "regions": {"all": {}}}
    assert outcome(postproc.check(case, results)) == (0.72, [])


@pytest.mark.parametrize("format", ["xdmf", "sequence"])
@pytest.mark.parametrize("order", [UPPER, OURS])
def test_tensor6_is_settled_by_the_displacements_or_a_key(tmp_path, order, format):
    path = write_xdmf(tmp_path / "a.xdmf", in_order(STRAIN, order), CUBE @ STRAIN)
    report = checked(path, format=format)
    assert outcome(report) == (1.26, [])
    assert any(f"read as {order}" in warning for warning in report.warnings)
    write_xdmf(path, in_order(STRAIN, order))
    assert outcome(checked(path, format=format, tensor_order=order)) == (1.26, [])
    assert outcome(checked(path, format=format))[1] == ["component_order"]


def test_an_order_that_changes_nothing_is_no_doubt(tmp_path):
    assert outcome(checked(write_xdmf(tmp_path / "a.xdmf", [-5e-3, 0, 0, 0, 0, 0]))) == (0.6, [])


def test_what_meshio_writes_keeps_its_meaning(tmp_path):
    cells, data = [("hexahedron", [range(8)])], {"strain": [np.array([in_order(STRAIN, OURS)])]}
    meshio.Mesh(CUBE, cells, cell_data=data).write(tmp_path / "one.xdmf")
    with contextlib.chdir(tmp_path), meshio.xdmf.TimeSeriesWriter("series.xdmf") as writer:
        writer.write_points_cells(CUBE, cells)
        writer.write_data(0, cell_data=data)
    for name in ("one.xdmf", "series.xdmf", "one*.xdmf"):
        assert outcome(checked(tmp_path / name)) == (1.26, [])


def squeezed(*strains):
    return [[0, -strain, 0] for strain in strains]


def test_a_second_array_that_is_higher_is_a_doubt(tmp_path):
    on_points = {"strain": squeezed(0.01, 0.01, 0, 0)}
    path = write_vtu(tmp_path / "a.vtu", {"strain": squeezed(0.005)[0]}, on_points, PLANE)
    assert outcome(report := checked(path)) == (0.6, ["field_choice"])
    assert "strain is 1.200 and not 0.600" in report.doubts[0].message
    assert outcome(checked(path, fields={"strain": "strain (point)"})) == (1.2, [])
    assert outcome(checked(path, fields={"strain": "strain (cell)"})) == (0.6, [])


def test_a_second_array_that_is_lower_is_only_named(tmp_path):
    on_points = {"strain": squeezed(*[0.004] * 4)}
    path = write_vtu(tmp_path / "a.vtu", {"strain": squeezed(0.005)[0]}, on_points, PLANE)
    assert outcome(report := checked(path)) == (0.6, [])
    assert "is 'strain' on cells, and could be 'strain' on points" in report.warnings[0]


def scalars(prefix, strain, components=OURS):
    return {f"{prefix}_{c}": -strain * (c == "yy") for c in components.split()}


@pytest.mark.parametrize(
    ("arrays", "expected"),
    [
        (scalars("mechanical_strain", 0.01, "xx yy zz"), (0.6, ["field_choice"])),
        (scalars("mechanical_strain", 0.001, "xx yy zz"), (0.6, [])),
        (scalars("mechanical_strain", 0.001) | {"temp": 40}, (0.12, [])),
        ({"temperature": 40}, (0.6, ["total_strain"])),
        ({"thermal_strain_xx": 1e-4}, (0.6, ["total_strain"])),
        ({"temperature": 0}, (0.6, [])),
    ],
)
def test_total_and_mechanical_strain(tmp_path, arrays, expected):
    path = write_vtu(tmp_path / "a.vtu", scalars("total_strain", 0.005) | arrays)
    assert outcome(checked(path)) == expected


def test_displacements_on_points_are_found_beside_those_on_cells(tmp_path):
    path = write_vtu(tmp_path / "a.vtu", {"displacement": [0, 0, 0]}, {"displacement": CUBE})
    assert everything(opened(path), "displacement")[0].tolist() == CUBE.tolist()
