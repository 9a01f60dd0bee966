"""The formats that meshio writes, against the contract of all readers."""

import meshio
import numpy as np
import pytest

import postproc
from models import random_frame
from reader_contract import Known, ReaderContract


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


class TestContract(ReaderContract):
    @pytest.fixture(params=FORMATS)
    def saved(self, request, tmp_path):
        model = random_frame(3)
        return model, FORMATS[request.param](model, tmp_path)

    @pytest.fixture
    def known(self, saved):
        model, case = saved
        table = postproc.read_case(case)["results"]
        return Known(table, model.points, model.extras["element_ids"], model.times, model.fields)

    def test_the_report_is_that_of_the_arrays(self, saved):
        model, case = saved
        for row, expected in zip(postproc.check(case).checks, model.check().checks, strict=True):
            assert (row.status, row.element) == (expected.status, expected.element)
            assert row.history == pytest.approx(expected.history, nan_ok=True)
