from dataclasses import replace
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
import pyvista as pv

import postproc
from models import strained_beam, walls
from postproc.engine.tracker import FOR_FILES
from postproc.plugin import CellBlock, Mesh
from postproc.report.row import in_single
from postproc_viz.model import utilization
from postproc_viz.model.scene import scene_of
from postproc_viz.stored import hdf5 as store
from postproc_viz.stored import xdmf as paraview
from postproc_viz.view.state import State

# The worked example's shear: 454.9 kN against 934.9 kN, or 1.2 times that with no bar yielding.
SHEAR = 454.9 / (1.2 * 934.9)
CHECKS = ["strain", "shear"]


def written(report, folder):
    store.write(report, folder / "utilization.h5", "en")
    paraview.write(report, folder / "utilization.xdmf", "en")
    return folder / "utilization.xdmf"


def steps_in(path):
    reader = pv.get_reader(path)
    for step in range(reader.number_time_points):
        reader.set_active_time_point(step)
        yield reader.read().copy()


def without_steps(report):
    """As a study's report is."""
    rows = [replace(row, _read_history=None, step=None, _read_steps=None) for row in report.checks]
    return replace(report, checks=tuple(rows), times=np.empty(0), stages=(), displacements=None)


def test_vtk_reads_every_step_in_order_though_the_clock_resets(tmp_path, monkeypatch):
    monkeypatch.setattr(utilization, "_VALUES_PER_BLOCK", 20)
    sway = [0.004, 0.012, -0.008, 0.002, 0.001]
    model = walls(np.outer(sway, [1, 1]))
    model.times = np.array([0.5, 1.0, 0.1, 0.1, 0.2])
    model.extras["element_ids"] = [40, 10, 30, 20]
    report = model.check(checks=["drift"])
    steps = list(steps_in(written(report, tmp_path)))
    assert [step["solver_time"][0] for step in steps] == model.times.tolist()
    assert [step["displacement"][2, 0] for step in steps] == pytest.approx(sway)
    drift = np.array([step["utilization_drift"].max() for step in steps])
    assert drift / report.checks[0].utilization == pytest.approx(np.abs(sway) / 0.012)
    assert steps[0]["element_id"].tolist() == [40, 10, 30, 20]
    assert steps[0].cells.tolist() == [2, 0, 1, 2, 1, 2, 2, 3, 4, 2, 4, 5]
    assert steps[0].points[:, :2] == pytest.approx(model.points)


def test_it_has_what_paraviews_xdmf3_readers_need(tmp_path):
    """They abort on an item with no Format, drop a HyperSlab, and take a part from the text."""
    path = written(
        walls(np.outer([0.004, 0.012, -0.008], [1, 1])).check(checks=["drift"]), tmp_path
    )
    tree = ElementTree.parse(path)
    assert all(i.get("Format") and not i.get("ItemType") for i in tree.iter("DataItem"))
    with h5py.File(path.with_suffix(".h5")) as file:
        for grid, by_vtk in zip(tree.iterfind("Domain/Grid/Grid"), steps_in(path), strict=True):
            for name in ("utilization", "utilization_drift", "displacement"):
                text = grid.find(f"Attribute[@Name='{name}']/DataItem").text
                dataset, part = text.removeprefix("utilization.h5:").split("|")
                start, stride, count, shape = (tuple(map(int, n.split())) for n in part.split(":"))
                assert (file[dataset].shape, set(stride)) == (shape, {1})
                chosen = tuple(slice(a, a + n) for a, n in zip(start, count, strict=True))
                assert file[dataset][chosen][0].tolist() == by_vtk[name].tolist()


def test_what_was_not_fully_checked_has_no_value(tmp_path):
    model = strained_beam()
    whole = list(steps_in(written(model.check(checks=CHECKS), tmp_path)))[1]
    assert whole["utilization"].max() == pytest.approx(SHEAR, rel=1e-3)
    model.fields["shear_force"][0, 0] = np.nan
    step = list(steps_in(written(model.check(checks=CHECKS), tmp_path)))[1]
    assert np.isnan([step["utilization"], step["peak_utilization"]]).all()
    assert (step["utilization_strain"] > 0).all()


def test_single_precision_keeps_a_failure_by_a_hair():
    assert (in_single(np.array([1, 1 + 1e-12, 1e300])) > 1).tolist() == [False, True, True]


def test_a_large_history_that_is_kept_only_for_the_files_loses_nothing(tmp_path):
    count, at_the_limit = 1200, -0.01 / 1.2
    points = np.array([(x, y) for x in range(count + 1) for y in (0, 1)], float)
    quads = 2 * np.arange(count)[:, None] + [0, 2, 3, 1]
    strain = np.zeros((3, count, 3))
    strain[..., 0] = at_the_limit * np.random.default_rng(0).uniform(0.1, 0.9, (3, count))
    strain[1, 7, 0] = at_the_limit * (1 + 1e-9)
    results = postproc.ArrayResults(
        points=points, cells={"quad": quads}, times=[0, 1, 2], cell_fields={"strain": strain}
    )
    case = {"results": {"length_unit": "m", "shear_strain": "tensor"}, "regions": {"all": {}}}
    whole, single = (postproc.check(case, results, keep_history=how) for how in (True, FOR_FILES))
    assert single.checks[0].element_history().dtype == np.float32
    stored = []
    for report in (whole, single):
        store.write(report, tmp_path / store.FILE, "en")
        with h5py.File(tmp_path / store.FILE) as file:
            stored.append(file["utilization"][()])
    np.testing.assert_array_equal(*stored)
    np.testing.assert_allclose(stored[1], strain[..., 0] / at_the_limit, rtol=1e-6)
    assert np.argwhere(stored[1] > 1).tolist() == [[1, 7]]


def test_a_study_has_peaks_only(tmp_path):
    path = written(without_steps(strained_beam().check()), tmp_path)
    reader = pv._vtk.vtkXdmfReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid = pv.wrap(reader.GetOutputDataObject(0))
    assert grid["peak_utilization_shear"].max() == pytest.approx(SHEAR, rel=1e-3)
    with store.saved_scene(tmp_path) as scene:
        assert not scene.has_steps
        assert State(scene, "shear").values()[0].max() == pytest.approx(SHEAR, rel=1e-3)


def test_each_kind_of_cell_arrives_as_itself(tmp_path):
    kinds = {
        **{"vertex": (1, 2), "line3": (3, 21), "triangle": (3, 5), "triangle6": (6, 22)},
        **{"quad8": (8, 23), "quad9": (9, 28), "tetra10": (10, 24), "pyramid": (5, 14)},
        **{"pyramid13": (13, 27), "wedge": (6, 13), "wedge15": (15, 26)},
        **{"hexahedron20": (20, 25), "hexahedron27": (27, 12)},
    }
    blocks = tuple(CellBlock(kind, np.arange(count)[None]) for kind, (count, _) in kinds.items())
    report = strained_beam().check()
    mesh = Mesh(np.random.default_rng(0).random((27, 3)), blocks)
    report = replace(report, structure=replace(report.structure, mesh=mesh, members={}))
    grid = pv.read(written(report, tmp_path))
    assert grid.celltypes.tolist() == [number for _, number in kinds.values()]


def test_a_report_with_no_mesh_leaves_no_earlier_view_behind(tmp_path):
    written(strained_beam().check(), tmp_path)
    postproc.check({}).write(tmp_path)
    assert not [*tmp_path.glob("utilization.*"), *tmp_path.glob("*.png")]


def test_a_saved_folder_shows_what_the_report_did(tmp_path):
    model = walls(np.random.default_rng(0).normal(0, 0.01, (50, 2)))
    report = model.check(checks=["drift"])
    written(report, tmp_path)
    so_far = np.maximum.accumulate(report.checks[0].history)
    with store.saved_scene(tmp_path) as scene:
        saved, fresh = State(scene), State(scene_of(report))
        saved.mode = fresh.mode = "so_far"
        for step in (30, 31, 2, 49, 0, 17, 16, 15):
            saved.step = fresh.step = step
            assert saved.values()[0].max() == pytest.approx(so_far[step])
            assert saved.movement() == pytest.approx(fresh.movement(), abs=1e-3)
        assert scene.headline.japanese == fresh.scene.headline.japanese
        assert [part.name for part in scene.parts] == ["w0", "w1"]


@pytest.mark.parametrize(
    ("fault", "words"), [("cut", "damaged"), ("linked", "damaged"), ("newer", "Upgrade")]
)
def test_a_file_that_cannot_be_trusted_is_refused(tmp_path, fault, words):
    path = written(strained_beam().check(), tmp_path).with_suffix(".h5")
    if fault == "cut":
        path.write_bytes(path.read_bytes()[:-200])
    elif fault == "linked":
        (tmp_path / "other.h5").write_bytes(path.read_bytes())
        with h5py.File(path, "r+") as file:
            del file["times"]
            file["times"] = h5py.ExternalLink("other.h5", "times")
    else:
        with h5py.File(path, "r+") as file:
            file.attrs["schema"] = 2
    with pytest.raises(postproc.InputError, match=words), store.saved_scene(tmp_path):
        pass


@pytest.mark.parametrize("most_bytes", [100, 3000, 12_000])
def test_a_disk_that_fills_under_the_largest_file_is_an_error_and_no_crash(tmp_path, most_bytes):
    resource, report = pytest.importorskip("resource"), strained_beam().check(checks=CHECKS)
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, usual[1]))
    try:
        with pytest.raises(OSError, match="too large"):
            store.write(report, tmp_path / "utilization.h5", "en")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
