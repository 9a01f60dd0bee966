import numpy as np
import pytest
import pyvista as pv

from readers.mpco_files import Elements, write_stage


def test_pyvista_opens_an_mpco_file_at_any_step(tmp_path):
    moves = np.arange(18.0).reshape(3, 3, 2)
    beams = Elements("3-ElasticBeam2d", 1, 1, [[30, 5, 3], [10, 3, 9]])
    nodes = {5: (0, 0), 3: (0, 1), 9: (0, 2)}
    path = write_stage(tmp_path / "a.mpco", nodes, [beams], [0.5, 1.0, 0.1], moves)
    grid = pv.read(path)
    assert grid["element_id"].tolist() == [30, 10]
    assert grid.cells.tolist() == [2, 0, 1, 2, 1, 2]
    reader = pv.get_reader(path)
    assert reader.time_values == pytest.approx([0.5, 1.0, 1.5])
    reader.set_active_time_value(reader.time_values[2])
    last = reader.read()
    assert last["solver_time"] == [0.1]
    assert last.warp_by_vector("displacement").points[2].tolist() == [16, 19, 0]


def test_no_reader_of_pyvista_is_replaced():
    ours = [one for one in pv.registered_readers() if one.source.startswith("postproc")]
    assert [(one.extension, one.override) for one in ours] == [(".mpco", False)]
