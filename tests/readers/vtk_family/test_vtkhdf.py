import h5py
import numpy as np
import pytest
import pyvista

import postproc
from reader_contract import Known, ReaderContract
from readers.reading import read_whole

POINTS = np.array([(x, 0, 0) for x in range(5)], float)
TIMES = [0.5, 1.0, 0.1]
MOVES = np.random.default_rng(1).normal(size=(3, 5, 3))
FORCES = np.random.default_rng(2).normal(size=(3, 4, 2))
NODES_OF_PARTS = [0, 1, 2, 2, 3, 4]


def write(folder, kind="UnstructuredGrid", static=True):
    """Four lines in two parts, whose mesh is stored once or at every step."""
    copies, advance = (1, np.zeros(3, int)) if static else (3, np.arange(3))
    cells = {
        "NumberOfCells": [2] * 2 * copies,
        "NumberOfConnectivityIds": [4] * 2 * copies,
        "Offsets": [0, 2, 4] * 2 * copies,
        "Connectivity": [0, 1, 1, 2] * 2 * copies,
    }
    with h5py.File(folder / "r.vtkhdf", "w") as file:
        root = file.create_group("VTKHDF")
        root.attrs.update(Type=np.bytes_(kind), Version=[2, 0])
        root["NumberOfPoints"] = [3] * 2 * copies
        root["Points"] = np.tile(POINTS[NODES_OF_PARTS], (copies, 1))
        root["PointData/displacement"] = MOVES[:, NODES_OF_PARTS].reshape(-1, 3)
        root["CellData/axial_force"] = FORCES.reshape(-1, 2)
        if kind == "PolyData":
            for group in ("Vertices", "Lines", "Polygons", "Strips"):
                for name, values in cells.items():
                    root[f"{group}/{name}"] = np.multiply(values, group == "Lines")
        else:
            root.update({**cells, "Types": np.full(4 * copies, 3, np.uint8)})
        steps = root.create_group("Steps")
        steps.attrs["NSteps"] = 3
        starts = np.outer(advance, [0, 1, 0, 0] if kind == "PolyData" else [1])
        steps.update(Values=TIMES, PartOffsets=2 * advance, NumberOfParts=[2] * 3)
        steps.update(PointOffsets=6 * advance, CellOffsets=4 * starts)
        steps["ConnectivityIdOffsets"] = 8 * starts
        steps["PointDataOffsets/displacement"] = [0, 6, 12]
        steps["CellDataOffsets/axial_force"] = [0, 4, 8]
    return folder / "r.vtkhdf"


def change(path, name, values):
    with h5py.File(path, "a") as file:
        del file["VTKHDF"][name]
        if values is not None:
            file["VTKHDF"][name] = values
    return path


LAYOUTS = [(kind, static) for kind in ("UnstructuredGrid", "PolyData") for static in (True, False)]


class TestContract(ReaderContract):
    @pytest.fixture(params=LAYOUTS, ids=str)
    def known(self, request, tmp_path):
        table = {"path": write(tmp_path, *request.param)}
        fields = {"displacement": MOVES, "axial_force": FORCES}
        return Known(table, POINTS, [1, 2, 3, 4], TIMES, fields, stage_lengths=[2, 1])


@pytest.mark.parametrize("layout", LAYOUTS, ids=str)
def test_vtk_reads_these_test_files_alike(tmp_path, layout):
    reader = pyvista.HDFReader(write(tmp_path, *layout)).reader
    reader.SetStep(2)
    reader.Update()
    grid = pyvista.wrap(reader.GetOutputDataObject(0))
    grid = grid.cast_to_multiblock().combine() if hasattr(grid, "n_partitions") else grid
    assert grid["axial_force"].tolist() == FORCES[2].tolist()


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("CellData/axial_force", FORCES.reshape(-1, 2)[:-1]),
        ("Steps/Values", TIMES[:2]),
        ("Steps/CellDataOffsets/axial_force", [0, 4]),
    ],
)
def test_a_last_step_that_is_not_whole_is_a_gap(tmp_path, name, values):
    results, found = read_whole(change(write(tmp_path), name, values))
    assert found["axial_force"].tolist() == FORCES[:2].tolist()
    assert results.gaps == ["r.vtkhdf holds the first 2 of its 3 steps."]


def test_without_its_offsets_a_field_does_not_stay_at_the_first_step(tmp_path):
    _, found = read_whole(change(write(tmp_path), "Steps/CellDataOffsets", None))
    assert found["axial_force"].tolist() == FORCES.tolist()


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("Types", None, "Types"),
        ("NumberOfPoints", [3, 3_000_000_000], "no whole step"),
        ("Connectivity", [0, 1, 1, 7] * 2, "do not fit"),
        ("Points", POINTS, "Points has 5 rows, and 6 are declared"),
    ],
)
def test_damage_is_named(tmp_path, name, values, words):
    with pytest.raises(postproc.InputError, match=f"r.vtkhdf.*{words}"):
        read_whole(change(write(tmp_path), name, values))


def test_values_that_were_never_written_are_not_zeros(tmp_path):
    path = change(write(tmp_path), "CellData/axial_force", None)
    with h5py.File(path, "a") as file:
        file.create_dataset("VTKHDF/CellData/axial_force", (12, 2), "f8", chunks=True)
    with pytest.raises(postproc.InputError, match="more values than the file holds"):
        read_whole(path)


def test_another_type_of_dataset_is_refused(tmp_path):
    with pytest.raises(postproc.InputError, match="it holds ImageData"):
        read_whole(write(tmp_path, "ImageData"))


def test_the_public_state(shared):
    path = shared / "solver_files" / "vtkhdf" / "can-vtu.hdf"
    results, values = read_whole(path)
    truth = pyvista.read(path)
    assert np.array_equal(results.mesh.blocks[0].nodes, truth.cells_dict[12])
    assert np.array_equal(results.mesh.node_ids, truth["GlobalNodeId"])
    assert np.array_equal(values["DISPL"][0], truth["DISPL"])
    assert np.array_equal(values["EQPS"].ravel(), truth["EQPS"])


def test_the_public_transient(shared):
    path = shared / "solver_files" / "vtkhdf" / "warping_spheres.vtkhdf"
    results, values = read_whole(path)
    assert (len(results.times), results.mesh.cell_count) == (100, 3360)
    with h5py.File(path) as file:
        stored = file["VTKHDF/PointData/SpatioTemporalHarmonics"][()]
    assert np.array_equal(values["SpatioTemporalHarmonics"].ravel(), stored)
