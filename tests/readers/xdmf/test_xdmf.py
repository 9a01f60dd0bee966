import re
import shutil

import h5py
import meshio
import numpy as np
import pytest

import postproc
from models import strained_beam
from postproc.case.source import open_results
from reader_contract import Known, ReaderContract
from readers.reading import opened, read_whole


@pytest.fixture
def case(tmp_path):
    return strained_beam().save(tmp_path)


def edit(case, pattern, replacement, count=1):
    path = case.with_name("results.xdmf")
    text, found = re.subn(pattern, replacement, path.read_text(), count=count)
    assert found
    path.write_text(text)


@pytest.mark.parametrize(
    ("pattern", "replacement", "words"),
    [
        ("/data3<", "/absent<", "cannot read 'shear_force' at step 1"),
        ('Dimensions="6 2"', 'Dimensions="2 6"', "declared with shape"),
        ('Dimensions="6 2"', 'Dimensions="60000000000 2"', "declared with shape"),
        ('Dimensions="6 2"', 'Dimensions="six"', "not a shape"),
        ('"6 2"([^>]*)>results.h5:/data8<', r'"7 2"\1>results.h5:/data0<', "mesh has 6 cells"),
        ('Format="HDF"', 'Format="Binary"', "stored as Binary"),
        ('<Time Value="0.2" />', "", "step 2 has no readable time"),
        ('Value="0.2"', 'Value="nan"', "time of step 2"),
        ('"Temporal"', '"Spatial"', "separate meshes"),
        ('Name="shear_force"', 'Name="axial_force"', "two fields named"),
        ('"Polyline"', '"3DSMesh"', "'3DSMesh' are not supported"),
        ("<Geometry.*</Geometry>", "", "no Geometry"),
        ("^", '<!DOCTYPE x [<!ENTITY a "aaaa">]>', "entity 'a'"),
    ],
)
def test_damage_is_named(case, pattern, replacement, words):
    edit(case, pattern, replacement)
    with pytest.raises(postproc.InputError, match=f"results.xdmf: .*{words}"):
        postproc.check(case)


@pytest.mark.parametrize("dataset", [6, 11, 16])
def test_a_field_absent_at_one_step_is_missing_there(case, dataset):
    edit(case, f"<Attribute [^>]*><DataItem [^>]*>results.h5:/data{dataset}<.*?</Attribute>", "")
    row = postproc.check(case).row("strain", "beam")
    assert row.status == "missing_data"
    assert np.flatnonzero(np.isnan(row.history)).tolist() == [(dataset - 6) // 5]


def test_numbers_and_sets_beside_the_mesh(case):
    numbers = '<DataItem Dimensions="6">9 8 7 6 5 4</DataItem>'
    rows = '<DataItem Dimensions="3">0 1 2</DataItem>'
    edit(
        case,
        "</Topology>",
        f'</Topology><Attribute Name="ElementTag" Center="Cell">{numbers}</Attribute>'
        f'<Set Name="half" SetType="Cell">{rows}</Set>',
    )
    document = postproc.read_case(case)
    document["members"]["beam"] = {"section": "s", "group": "half", "faces": ["0.4 m", "free"]}
    assert list(postproc.check(document).checks[0].elements) == [9, 8, 7]


def test_a_list_of_times_on_the_collection(case):
    edit(case, "<Time [^>]*>", "", count=0)
    times = '<Time TimeType="List"><DataItem Dimensions="3">1 2.5 7</DataItem></Time>'
    edit(case, '"Temporal">', f'"Temporal">{times}')
    assert postproc.check(case).governing.time == 2.5


def test_collections_with_different_times_are_refused(case):
    path = case.with_name("results.xdmf")
    first = re.search(r'<Grid [^>]*"Temporal">.*?</Grid></Grid>', path.read_text())[0]
    second = first.replace('Attribute Name="', 'Attribute Name="other_')
    path.write_text(path.read_text().replace(first, first + second))
    assert postproc.check(case).verdict == "pass"
    edit(case, 'Value="0.2"', 'Value="0.25"')
    with pytest.raises(postproc.InputError, match="different times"):
        postproc.check(case)


def test_beams_among_soil_elements(tmp_path):
    model = strained_beam()
    points = np.vstack([model.points, [[0, -1], [1, -1]]])
    cells = [("quad", [[7, 8, 1, 0]]), ("line", model.lines), ("triangle", [[8, 2, 1]])]
    soil = np.full((1, 2), np.nan)
    data = {name: [soil, values[1], soil] for name, values in model.fields.items()}
    meshio.Mesh(points, cells, cell_data=data).write(tmp_path / "results.xdmf")
    report = postproc.check(model.save_case(tmp_path, path="results.xdmf"))
    assert (report.verdict, list(report.coverage.unchecked_elements)) == ("pass", [1, 8])
    assert report.row("shear", "beam").demand == pytest.approx(454.9, abs=0.1)


def leave_open(case):
    original, live = case.with_name("results.h5"), case.with_name("live.h5")
    with h5py.File(original) as source, h5py.File(live, "w", libver="latest") as writer:
        for name in source:
            writer[name] = source[name][()]
        source.close()
        writer.swmr_mode = True
        writer.flush()
        shutil.copy(live, original)
    with pytest.raises(OSError, match="already open for write"):
        h5py.File(original)


def test_a_file_that_a_killed_writer_left_open(case):
    leave_open(case)
    assert postproc.check(case).verdict == "pass"


@pytest.mark.parametrize("name", ["meshio/out.xdmf", "fenics/no_checkpoint.xdmf"])
def test_public_series_read_as_meshio_reads_them(shared, name):
    path = shared / "solver_files" / "xdmf" / name
    results = opened(path)
    with meshio.xdmf.TimeSeriesReader(path) as reader:
        points, _ = reader.read_points_cells()
        time, point_data, _ = reader.read_data(3)
    found = results.read(range(3, 4), dict.fromkeys(point_data, np.arange(len(points))))
    results.close()
    assert (len(results.times), results.times[3]) == (5, time)
    assert point_data
    assert all((found[name].ravel() == values.ravel()).all() for name, values in point_data.items())


SQUARE = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], float)
TRIANGLES = np.array([(0, 1, 2), (0, 2, 3)])


def item(name, *shape):
    dimensions = " ".join(map(str, shape))
    return f'<DataItem Dimensions="{dimensions}" Format="HDF">r.h5:/{name}</DataItem>'


def series(folder, datasets, step_text, head=""):
    """Three steps on two triangles; later steps include the mesh as OpenGeoSys does."""
    with h5py.File(folder / "r.h5", "w") as file:
        file.update({"points": SQUARE, "cells": TRIANGLES, **datasets})
    mesh = (
        f'<Geometry Type="XYZ">{item("points", 4, 3)}</Geometry>'
        f'<Topology Type="Triangle">{item("cells", 2, 3)}</Topology>'
    )
    again = "".join(f'<xi:include xpointer="element(/1/1/2/1/{n})"/>' for n in (2, 3))
    grids = "".join(
        f'<Grid><Time Value="{n}"/>{again if n else mesh}{step_text(n)}</Grid>' for n in range(3)
    )
    (folder / "r.xdmf").write_text(
        f'<Xdmf xmlns:xi="http://www.w3.org/2001/XInclude"><Domain>{head}'
        f'<Grid GridType="Collection" CollectionType="Temporal">{grids}</Grid></Domain></Xdmf>'
    )
    return folder / "r.xdmf"


def opengeosys(folder, strain):
    def step_text(n):
        tensor = item(f"epsilon|{n} 0 0:1 1 1:1 4 4:3 4 4", 4, 4)
        materials = f'<Attribute Name="MaterialIDs" Center="Cell">{item("ids", 2)}</Attribute>'
        static = '<xi:include xpointer="element(/1/1/2/1/5)"/>' if n else materials
        return f'<Attribute Name="epsilon" Center="Node">{tensor}</Attribute>{static}'

    head = '<Information Name="OGS_VERSION" Value="6.5"/>'
    return series(folder, {"epsilon": strain, "ids": [7, 8]}, step_text, head)


def hyperslabs(folder, strain):
    def step_text(n):
        return (
            '<Attribute Name="strain"><DataItem ItemType="HyperSlab" Dimensions="1 4 4">'
            f'<DataItem Dimensions="3 3">{n} 0 0 1 1 1 1 4 4</DataItem>'
            f"{item('all', 3, 4, 4)}</DataItem></Attribute>"
        )

    return series(folder, {"all": strain}, step_text)


def checkpoint(folder, values, element='ElementFamily="CG" ElementDegree="1"', kind="Vector"):
    """Each step's values in a scrambled vector, which the dofs point into."""
    order = np.random.default_rng(0).permutation(values[0].size)
    dof_of = np.argsort(order).reshape(values[0].shape)
    dofs = dof_of[TRIANGLES].swapaxes(1, 2) if len(dof_of) == 4 else dof_of

    def step_text(n):
        return (
            f'<Attribute ItemType="FiniteElementFunction" {element} ElementCell="triangle" '
            f'Name="strain" Center="Other" AttributeType="{kind}">'
            f"{item('dofs', dofs.size, 1)}{item(f'v{n}', order.size, 1)}</Attribute>"
        )

    vectors = {f"v{n}": step.ravel()[order, None] for n, step in enumerate(values)}
    return series(folder, {"dofs": dofs.reshape(-1, 1), **vectors}, step_text)


STRAIN = np.arange(48.0).reshape(3, 4, 4)


class TestDialects(ReaderContract):
    @pytest.fixture(params=[opengeosys, hyperslabs, checkpoint])
    def known(self, request, tmp_path):
        path = request.param(tmp_path, STRAIN)
        return Known({"path": path}, SQUARE, [1, 2], [0, 1, 2], {"strain": STRAIN})


def test_opengeosys_settles_shear_and_includes_its_static_fields(tmp_path):
    results, values = read_whole(opengeosys(tmp_path, STRAIN))
    assert results.shear_strain == "tensor"
    assert values["MaterialIDs"][..., 0].tolist() == [[7, 8]] * 3


def test_a_plane_tensor_of_fenics_is_not_taken_for_xx_yy_zz_xy(tmp_path):
    tensors = np.tile([1.0, 5, 5, 2], (3, 2, 1))
    path = checkpoint(tmp_path, tensors, 'ElementFamily="DG" ElementDegree="0"', "Tensor")
    results, values = read_whole(path)
    assert (results.fields["strain"].location, *values["strain"][2, 1]) == ("cell", 1, 2, 5)


def test_a_function_of_another_family_is_left_out_aloud(tmp_path):
    results, values = read_whole(
        checkpoint(tmp_path, STRAIN, 'ElementFamily="RT" ElementDegree="1"')
    )
    assert (values, len(results.warnings)) == ({}, 1)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_precision_is_that_of_the_file(tmp_path, dtype):
    strain = (STRAIN / 7).astype(dtype)
    found = read_whole(hyperslabs(tmp_path, strain))[1]["strain"]
    assert (found.dtype, found.tolist()) == (dtype, strain.tolist())


@pytest.mark.parametrize("write", [opengeosys, hyperslabs, checkpoint])
def test_last_steps_that_were_never_written_are_a_gap(tmp_path, write):
    results, values = read_whole(write(tmp_path, STRAIN[:2]))
    assert values["strain"].tolist() == STRAIN[:2].tolist()
    assert "after step 2" in results.gaps[0]


def test_a_last_dataset_that_is_absent_rules_out_a_pass(case):
    with h5py.File(case.with_name("results.h5"), "a") as file:
        del file["data16"]
    report = postproc.check(case)
    assert (report.verdict, len(report.times)) == ("incomplete", 2)


def test_xml_cut_anywhere_is_refused_or_has_a_gap(tmp_path):
    path = hyperslabs(tmp_path, STRAIN)
    text = path.read_text()
    for keep in range(0, len(text), 23):
        path.write_text(text[:keep])
        if whole := min(text[:keep].count("</Grid>"), 3):
            results, values = read_whole(path)
            assert values["strain"].tolist() == STRAIN[:whole].tolist()
            assert "cut off" in results.gaps[0]
        else:
            with pytest.raises(postproc.InputError, match="cut off"):
                read_whole(path)


def test_the_public_checkpoint_holds_what_the_plain_series_does(shared):
    folder = shared / "solver_files" / "xdmf" / "fenics"
    results, values = read_whole(folder / "checkpoint.xdmf")
    plain, plain_values = read_whole(folder / "no_checkpoint.xdmf")
    assert results.times.tolist() == plain.times.tolist()
    assert np.ptp(values["label_u"]) > 0
    assert values["label_u"] == pytest.approx(plain_values["f_5"])


@pytest.mark.parametrize(
    ("name", "data", "steps"),
    [("elder", "elder", 13), ("2D_single_fracture_HT_2D_single_fracture", "2D*HT", 97)],
)
def test_public_opengeosys_series(shared, name, data, steps):
    folder = shared / "solver_files" / "xdmf" / "ogs"
    results, values = read_whole(folder / f"{name}.xdmf")
    with h5py.File(next(folder.glob(f"{data}.h5"))) as file:
        (mesh,) = file["meshes"].values()
        assert (len(results.times), results.times[-1]) == (steps, file["times"][-1])
        assert np.array_equal(results.mesh.points, mesh["geometry"][0])
        assert values.keys() == mesh.keys() - {"geometry", "topology", "TimeValue"}
        assert all(np.array_equal(values[key].ravel(), np.ravel(mesh[key])) for key in values)


@pytest.mark.parametrize(
    "storage",
    [
        {"dtype": ">f8"},
        {"dtype": "f4"},
        {"dtype": "i8"},
        {"compression": "gzip"},
        {"track_times": True},
    ],
)
def test_a_dataset_that_is_stored_unlike_its_fellows(case, storage):
    with h5py.File(case.with_name("results.h5"), "r+") as file:
        del file["data7"]
        file.create_dataset("data7", data=np.full((6, 2), -777.0), **storage)
    _, results = open_results(postproc.read_case(case)["results"])
    found = results.read(range(3), {"axial_force": np.array([1, 4])})["axial_force"]
    results.close()
    assert found[:, 1, 1].tolist() == [-250, -777, -400]


@pytest.mark.parametrize("kept", [0.3, 0.6, 0.9])
def test_a_file_both_left_open_and_cut_is_no_pass_and_no_hang(case, kept):
    leave_open(case)
    data = case.with_name("results.h5").read_bytes()
    case.with_name("results.h5").write_bytes(data[: int(kept * len(data))])
    with pytest.raises(postproc.InputError, match=r"results\.h5"):
        postproc.check(case)
