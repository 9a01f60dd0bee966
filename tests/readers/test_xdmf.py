import re
import shutil

import h5py
import meshio
import numpy as np
import pytest

import postproc
from models import strained_beam
from postproc.case.source import open_results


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
        ('Dimensions="6 2"', 'Dimensions="60000000000 2"', "needs 2 values per cell"),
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


def test_a_file_that_a_killed_writer_left_open(case):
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
    assert postproc.check(case).verdict == "pass"


@pytest.mark.parametrize("name", ["meshio/out.xdmf", "fenics/no_checkpoint.xdmf"])
def test_public_series_read_as_meshio_reads_them(shared, name):
    path = shared / "solver_files" / "xdmf" / name
    _, results = open_results({"path": path, "length_unit": "m"})
    with meshio.xdmf.TimeSeriesReader(path) as reader:
        points, _ = reader.read_points_cells()
        time, point_data, _ = reader.read_data(3)
    found = results.read(range(3, 4), dict.fromkeys(point_data, np.arange(len(points))))
    results.close()
    assert (len(results.times), results.times[3]) == (5, time)
    assert all((found[name].ravel() == values.ravel()).all() for name, values in point_data.items())
