"""What every reader must do, whatever its format."""

import meshio
import numpy as np
import pytest

import postproc
from models import random_frame
from postproc.case.source import open_results
from postproc.results.labels import labelled_mesh


def xdmf(data_format):
    return lambda model, folder: model.save(folder, data_format)


def sequence(suffix, **options):
    def save(model, folder):
        for step in range(len(model.times)):
            points = np.pad(model.points, ((0, 0), (0, 1)))
            mesh = meshio.Mesh(points, [("line", model.lines)], **model.step_data(step))
            mesh.write(folder / f"step_{step + 8}.{suffix}", **options)
        return model.save_case(folder, path=f"step_*.{suffix}", time_step="0.1 s")

    return save


FORMATS = {
    "xdmf over hdf5": xdmf("HDF"),
    "xdmf inline": xdmf("XML"),
    "vtu files": sequence("vtu"),
    "vtk files": sequence("vtk"),
    "xdmf files": sequence("xdmf"),
    "med files": sequence("med"),
}


@pytest.fixture(params=FORMATS)
def saved(request, tmp_path):
    model = random_frame(3)
    return model, FORMATS[request.param](model, tmp_path)


@pytest.fixture
def opened(saved):
    model, case = saved
    _, results = open_results(postproc.read_case(case)["results"])
    yield model, results
    results.close()


def test_mesh_numbers_and_times(opened):
    model, results = opened
    mesh = labelled_mesh(results, {})
    assert mesh.points[:, :2] == pytest.approx(model.points)
    assert (mesh.cells_of_kind("line", 2)[1] == model.lines).all()
    assert list(mesh.element_ids) == list(model.extras["element_ids"])
    assert results.times == pytest.approx(model.times)
    assert (results.gaps, results.warnings) == ([], [])


def test_any_block_of_steps_and_rows(opened):
    model, results = opened
    rows = np.array([0, 2, 3])
    for steps in (range(3, 5), range(1), range(1, 4)):
        block = results.read(steps, dict.fromkeys(model.fields, rows))
        for name, values in model.fields.items():
            assert block[name][..., :2] == pytest.approx(values[steps][:, rows])


def test_the_report_is_that_of_the_arrays_and_no_file_changes(saved):
    model, case = saved
    before = {path: path.read_bytes() for path in case.parent.iterdir()}
    for row, expected in zip(postproc.check(case).checks, model.check().checks, strict=True):
        assert (row.status, row.element) == (expected.status, expected.element)
        assert row.history == pytest.approx(expected.history, nan_ok=True)
    assert {path: path.read_bytes() for path in case.parent.iterdir()} == before
