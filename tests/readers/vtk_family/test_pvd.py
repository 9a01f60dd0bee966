import re
import subprocess
import sys

import meshio
import numpy as np
import pytest
import pyvista

import postproc
from models import strained_beam
from needs import need_opensees
from reader_contract import Known, ReaderContract
from readers.reading import read_whole

POINTS = np.array([(x, 0, 0) for x in range(5)], float)
LINES = np.array([(n, n + 1) for n in range(4)])
TIMES = [0.5, 1.0, 0.1, 0.2]
MOVES = np.random.default_rng(1).normal(size=(4, 5, 3))
FORCES = np.random.default_rng(2).normal(size=(4, 4, 2))


def write_piece(path, step, cells=slice(None), ghosts=None, numbered=False, shift=0):
    used, lines = np.unique(LINES[cells], return_inverse=True)
    on_points = {"displacement": MOVES[step, used] + shift}
    on_cells = {"axial_force": FORCES[step, cells].copy()}
    if ghosts:
        on_cells["vtkGhostType"] = np.array(ghosts, np.uint8)
        on_cells["axial_force"][np.array(ghosts, bool)] = 99
    if numbered:
        on_points["node_id"], on_cells["element_id"] = 50 - used, np.arange(11, 15)[cells]
    cell_data = {name: [values] for name, values in on_cells.items()}
    meshio.Mesh(POINTS[used], [("line", lines.reshape(-1, 2))], on_points, cell_data).write(path)
    return path.name


def write_index(folder, steps, times=TIMES):
    entries = "".join(
        f'<DataSet timestep="{time}" part="{part}" file="{file}"/>\n'
        for time, files in zip(times, steps, strict=False)
        for part, file in enumerate(files)
    )
    (folder / "r.pvd").write_text(f"<VTKFile><Collection>\n{entries}</Collection></VTKFile>")
    return folder / "r.pvd"


def serial(folder, step):
    return [write_piece(folder / f"s{step}.vtu", step)]


def parts(folder, step, **options):
    halves = slice(2), slice(2, 4)
    return [write_piece(folder / f"s{step}_{n}.vtu", step, halves[n], **options) for n in (0, 1)]


def numbered_parts(folder, step):
    return parts(folder, step, numbered=True)


def partitions(folder, step):
    files = (
        write_piece(folder / f"s{step}_0.vtu", step, slice(3), ghosts=[0, 0, 1]),
        write_piece(folder / f"s{step}_1.vtu", step, slice(1, 4), ghosts=[1, 0, 0]),
    )
    pieces = "".join(f'<Piece Source="{file}"/>' for file in files)
    (folder / f"s{step}.pvtu").write_text(
        f"<VTKFile><PUnstructuredGrid>{pieces}</PUnstructuredGrid></VTKFile>"
    )
    return [f"s{step}.pvtu"]


def pieces_in_one_file(folder, step):
    one, two = ((folder / name).read_text() for name in parts(folder, step))
    second = re.search("<Piece.*</Piece>", two, re.DOTALL)[0]
    for name in parts(folder, step):
        (folder / name).unlink()
    (folder / f"s{step}.vtu").write_text(one.replace("</Piece>", f"</Piece>{second}"))
    return [f"s{step}.vtu"]


def series(folder, layout=serial):
    return write_index(folder, [layout(folder, step) for step in range(4)])


class TestContract(ReaderContract):
    @pytest.fixture(params=[serial, parts, numbered_parts, partitions, pieces_in_one_file])
    def known(self, request, tmp_path):
        numbers = range(11, 15) if request.param is numbered_parts else range(1, 5)
        fields = {"displacement": MOVES, "axial_force": FORCES}
        table = {"path": series(tmp_path, request.param)}
        return Known(table, POINTS, numbers, TIMES, fields, stage_lengths=[2, 2])


def test_a_series_is_checked_as_its_arrays_are(tmp_path):
    model = strained_beam()
    for step in range(3):
        points = np.pad(model.points, ((0, 0), (0, 1)))
        mesh = meshio.Mesh(points, [("line", model.lines)], **model.step_data(step))
        mesh.write(tmp_path / f"{step}.vtu")
    write_index(tmp_path, [[f"{step}.vtu"] for step in range(3)], model.times)
    report = postproc.check(model.save_case(tmp_path, path="r.pvd"))
    assert report.verdict == "pass"
    assert report.row("shear", "beam").demand == pytest.approx(454.9, abs=0.1)


def test_files_without_an_index(tmp_path):
    series(tmp_path, partitions)
    assert read_whole(tmp_path / "s2.pvtu")[1]["axial_force"].tolist() == FORCES[2:3].tolist()
    results, values = read_whole(tmp_path / "s*.pvtu", time_step="2 s")
    assert (list(results.times), values["axial_force"].tolist()) == ([0, 2, 4, 6], FORCES.tolist())


@pytest.mark.parametrize("mode", ["ascii", "inline", "raw", "base64"])
@pytest.mark.parametrize("compressor", ["None", "ZLib", "LZMA"])
@pytest.mark.parametrize(("header", "order"), [(32, "BigEndian"), (64, "LittleEndian")])
def test_a_lone_file_that_vtk_wrote(tmp_path, mode, compressor, header, order):
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

    grid = pyvista.UnstructuredGrid(
        [4, 0, 1, 2, 3], [8], [[0.0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0]]
    )
    grid.field_data["TimeValue"], grid.cell_data["ひずみ"] = [2.5], np.float32([0.25])
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputData(grid)
    writer.SetFileName(str(tmp_path / "結果.vtu"))
    writer.SetDataMode({"ascii": 0, "inline": 1}.get(mode, 2))
    writer.SetEncodeAppendedData(mode == "base64")
    writer.SetHeaderType(header)
    writer.SetBlockSize(32)
    getattr(writer, f"SetCompressorTypeTo{compressor}")()
    getattr(writer, f"SetByteOrderTo{order}")()
    writer.Write()
    results, values = read_whole(tmp_path / "結果.vtu")
    (block,) = results.mesh.blocks
    assert (block.kind, block.nodes.tolist(), *results.times) == ("quad", [[0, 1, 3, 2]], 2.5)
    assert results.mesh.points.tolist() == grid.points.tolist()
    assert (values["ひずみ"].dtype, values["ひずみ"].item()) == (np.float32, 0.25)


def test_a_value_too_small_for_its_declared_type(tmp_path):
    mesh = meshio.Mesh(POINTS, [("line", LINES)], cell_data={"a": [np.float32([1, 2, 3, 7])]})
    mesh.write(tmp_path / "s.vtu", binary=False)
    text = (tmp_path / "s.vtu").read_text()
    (tmp_path / "s.vtu").write_text(re.sub(r"7\.0+e\+00", "1e-200", text))
    assert read_whole(tmp_path / "s.vtu")[1]["a"].ravel().tolist() == [1, 2, 3, 0]


def test_the_two_sides_of_an_interface_stay_apart(tmp_path):
    files = [
        write_piece(tmp_path / "a.vtu", 0, slice(2)),
        write_piece(tmp_path / "b.vtu", 0, slice(2, 4), shift=1),
    ]
    moves = read_whole(write_index(tmp_path, [files]))[1]["displacement"][0]
    assert moves == pytest.approx(np.vstack([MOVES[0, :3], MOVES[0, 2:] + 1]))


def test_parts_that_each_count_from_one_are_not_laid_over_each_other(tmp_path):
    for name in parts(tmp_path, 0):
        mesh = meshio.read(tmp_path / name)
        mesh.cell_data["element_id"] = [np.array([1, 2])]
        mesh.write(tmp_path / name)
    with pytest.raises(postproc.InputError, match="element_id 1 stands for different cells"):
        read_whole(write_index(tmp_path, [["s0_0.vtu", "s0_1.vtu"]]))


def test_a_mesh_that_changes_needs_numbers(tmp_path):
    def write(numbered):
        spans = slice(2), slice(4), slice(1, 3)
        files = [write_piece(tmp_path / f"{n}.vtu", n, spans[n], None, numbered) for n in range(3)]
        return write_index(tmp_path, [[file] for file in files])

    expected = FORCES[:3].copy()
    expected[0, 2:] = expected[2, [0, 3]] = np.nan
    assert read_whole(write(True))[1]["axial_force"] == pytest.approx(expected, nan_ok=True)
    with pytest.raises(postproc.InputError, match=r"1\.vtu: the mesh of this step differs"):
        read_whole(write(False))


@pytest.mark.parametrize("keep", [None, 0, -30])
@pytest.mark.parametrize("step", [1, 3])
def test_a_cut_or_missing_piece_is_a_gap(tmp_path, keep, step):
    index, piece = series(tmp_path, partitions), tmp_path / f"s{step}_1.vtu"
    piece.unlink() if keep is None else piece.write_bytes(piece.read_bytes()[:keep])
    results, values = read_whole(index)
    assert values["axial_force"].tolist() == np.delete(FORCES, step, axis=0).tolist()
    assert piece.name in results.gaps[0]


def test_a_cut_index_keeps_its_whole_steps(tmp_path):
    index = series(tmp_path, parts)
    index.write_text(index.read_text().partition("s2_1.vtu")[0])
    results, _ = read_whole(index)
    assert (list(results.times), results.gaps) == (TIMES[:2], ["r.pvd is cut off after step 2."])


@pytest.mark.parametrize(
    ("pattern", "replacement", "words"),
    [
        ("</VTKFile>", "", "cut off"),
        ('NumberOfCells="4"', 'NumberOfCells="5"', "4 values, where 5 times 1"),
        ('NumberOfPoints="5"', 'NumberOfPoints="5000000000"', "where 5000000000 times 3"),
        ("<Piece.*</Piece>", "", "mesh is empty"),
        ("<Piece.*</Piece>", '<Piece NumberOfPoints="0" NumberOfCells="0"/>', "mesh is empty"),
        (r'(Name="axial_force"[^>]*>\s*).{40}', r"\1", "more data than the file holds"),
        ("vtkZLib", "vtkLZ4", "only zlib and LZMA"),
        ("<PointData>", "<PointData", "not well-formed"),
        ("<VTKFile", '<!DOCTYPE x [<!ENTITY a "aaaa">]><VTKFile', "entity 'a'"),
    ],
)
def test_damage_is_named_and_nothing_is_printed(tmp_path, capfd, pattern, replacement, words):
    path = tmp_path / serial(tmp_path, 0)[0]
    path.write_text(re.sub(pattern, replacement, path.read_text(), count=1, flags=re.DOTALL))
    with pytest.raises(postproc.InputError, match=f"s0.vtu: .*{words}"):
        read_whole(path)
    assert capfd.readouterr() == ("", "")


CANTILEVER_AND_BLOCK = """
import os
import openseespy.opensees as ops
ops.model("basic", "-ndm", 2, "-ndf", 3)
for tag, y in ((11, 0), (12, 1), (13, 2)):
    ops.node(tag, 0, y)
ops.fix(11, 1, 1, 1)
ops.geomTransf("Linear", 1)
ops.element("elasticBeamColumn", 5, 11, 12, 1, 1e4, 0.1, 1)
ops.section("Elastic", 1, 1e4, 1, 0.1)
ops.beamIntegration("Lobatto", 1, 1, 3)
ops.element("forceBeamColumn", 7, 12, 13, 1, 1)
ops.model("basic", "-ndm", 2, "-ndf", 2)
for tag, x, y in ((21, 1, 0), (22, 2, 0), (23, 2, 1), (24, 1, 1)):
    ops.node(tag, x, y)
    ops.fix(tag, 1 - y, 1)
ops.nDMaterial("ElasticIsotropic", 1, 1e4, 0.25)
ops.element("quad", 9, 21, 22, 23, 24, 1, "PlaneStress", 1)
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
ops.load(13, 1, -3, 0)
ops.load(23, 2, 0)
ops.load(24, 2, 0)
for name, request in (("forces", "localForce"), ("strains", "strains")):
    os.mkdir(name)
    ops.recorder("PVD", name, "disp", "eleResponse", request)
ops.integrator("LoadControl", 0.5)
ops.analysis("Static")
ops.analyze(2)
ops.loadConst("-time", 0)
ops.analyze(1)
ops.wipe()
"""


def test_the_opensees_recorder(tmp_path):
    need_opensees()
    run = subprocess.run(
        [sys.executable, "-c", CANTILEVER_AND_BLOCK], cwd=tmp_path, capture_output=True
    )
    assert run.returncode == 0, run.stderr
    results, values = read_whole(tmp_path / "forces.pvd")
    numbers = results.mesh.element_ids.tolist()
    beams = [numbers.index(5), numbers.index(7)]
    assert (sorted(numbers), *results.mesh.node_ids) == ([5, 7, 9], 11, 12, 13, 21, 22, 23, 24)
    assert list(results.times) == [1, 0.5]
    assert "written over" in results.gaps[0]
    # The tip is pushed to the right hand, which stretches the left face. PL^3/3EI = 8/3000.
    assert values["bending_moment"][0, beams] == pytest.approx(np.array([[-2, -1], [-1, 0]]))
    assert values["shear_force"][0, beams] == pytest.approx(1)
    assert values["axial_force"][0, beams] == pytest.approx(-3)
    assert values["displacement"][0, 2, 0] == pytest.approx(8 / 3000)
    assert results.defined_on["axial_force"].tolist() == sorted(beams)
    results, values = read_whole(tmp_path / "strains.pvd")
    # gamma = tau/G = 4/4000.
    assert results.shear_strain == "engineering"
    assert values["strain"][0, numbers.index(9)] == pytest.approx([0, 0, 1e-3] * 4)


def test_opengeosys_in_parallel_is_what_vtk_reads_in_serial(shared):
    folder = shared / "solver_files" / "pvd_vtu" / "ogs_mechanics"
    truth = pyvista.read(folder / "serial" / "mesh_ts_1_t_1.000000.vtu")
    for run in ("serial", "parallel"):
        results, values = read_whole(folder / run / "mesh.pvd")
        points = results.mesh.points
        assert (len(points), results.mesh.cell_count, *results.times) == (58, 90, 0, 1)
        same = np.linalg.norm(points[:, None] - truth.points, axis=2).argmin(axis=1)
        assert values["strain"][1] == pytest.approx(truth["epsilon"][same], abs=1e-9)
        assert values["stress"][1] == pytest.approx(truth["sigma"][same], abs=1e-2)
        assert values["sigma_avg"][1].sum() == pytest.approx(truth["sigma_avg"].sum())
        assert results.shear_strain == "tensor"
