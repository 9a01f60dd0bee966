import re

import meshio
import numpy as np
import pytest
import pyvista

import postproc
from models import strained_beam
from readers.reading import opened


def save(folder, names, model=None, **results):
    model = model or strained_beam(scales=np.linspace(0.5, 1, len(names)))
    points = np.pad(model.points, ((0, 0), (0, 1)))
    for step, name in enumerate(names):
        meshio.Mesh(points, [("line", model.lines)], **model.step_data(step)).write(folder / name)
    return model.save_case(folder, **{"path": "s*.vtu", **results})


@pytest.mark.parametrize(
    "names",
    [
        ["s9.vtu", "s10.vtu", "s11.vtu"],
        ["s_0.125.vtu", "s_0.25.vtu", "s_0.5.vtu"],
        ["s2_000.vtu", "s2_100.vtu", "s2_200.vtu", "s2_230.vtu"],
    ],
)
def test_files_are_read_in_the_order_of_their_numbers(tmp_path, names):
    report = postproc.check(save(tmp_path, names))
    assert report.verdict == "pass"
    assert (np.diff(report.checks[0].history) > 0).all()
    assert "hold no times" in report.warnings[0]


def test_a_missing_file_is_noticed_unless_the_files_are_listed(tmp_path):
    names = ["s1.vtu", "s2.vtu", "s4.vtu"]
    report = postproc.check(save(tmp_path, names))
    assert report.verdict == "incomplete"
    assert "between s2.vtu and s4.vtu" in report.incomplete[0]
    assert postproc.check(save(tmp_path, names, path=names)).verdict == "pass"


@pytest.mark.parametrize(
    ("clock", "times"),
    [
        ({"times": ["1 s", "2500 ms"]}, [1, 2.5]),
        ({"time_step": "0.02 s", "first_time": "0.1 s"}, [0.1, 0.12]),
    ],
)
def test_times_from_the_case(tmp_path, clock, times):
    assert postproc.check(save(tmp_path, ["s1.vtu", "s2.vtu"], **clock)).times.tolist() == times


def test_times_from_files_that_vtk_wrote(tmp_path):
    case = save(tmp_path, ["s1.vtu", "s2.vtu"])
    for name, time in (("s1.vtu", 0.25), ("s2.vtu", 0.75)):
        grid = pyvista.read(tmp_path / name)
        grid.field_data["TimeValue"] = [time]
        grid.save(tmp_path / name)
    assert postproc.check(case).times.tolist() == [0.25, 0.75]


@pytest.mark.parametrize(
    ("results", "words"),
    [
        ({"times": ["1 s"]}, "1 times for 2 files"),
        ({"timestep": "1 s"}, "Did you mean 'time_step'"),
        ({"path": "t*.vtu"}, "no file matches"),
    ],
)
def test_settings_that_cannot_be_used(tmp_path, results, words):
    with pytest.raises(postproc.InputError, match=words):
        postproc.check(save(tmp_path, ["s1.vtu", "s2.vtu"], **results))


def test_a_field_absent_from_one_file(tmp_path):
    case = save(tmp_path, ["s1.vtu", "s2.vtu"])
    model = strained_beam()
    del model.fields["curvature"]
    save(tmp_path, ["s1.vtu"], model)
    assert postproc.check(case).row("strain", "beam").status == "missing_data"


@pytest.mark.parametrize("change", ["cells", "numbers"])
def test_a_file_of_another_mesh(tmp_path, change):
    model = strained_beam()
    model.extras["element_ids"] = np.arange(6)
    case = save(tmp_path, ["s1.vtu", "s2.vtu", "s3.vtu"], model)
    if change == "cells":
        model.lines = model.lines[::-1]
    else:
        model.extras["element_ids"] = np.arange(6)[::-1]
    save(tmp_path, ["s2.vtu"], model)
    with pytest.raises(postproc.InputError, match=r"s2\.vtu: the mesh .* differs"):
        postproc.check(case)


@pytest.mark.parametrize("keep", [0, 900])
def test_a_cut_file_amid_others_is_a_gap(tmp_path, capsys, keep):
    case = save(tmp_path, ["s1.vtu", "s2.vtu", "s3.vtu"])
    (tmp_path / "s2.vtu").write_bytes((tmp_path / "s2.vtu").read_bytes()[:keep])
    report = postproc.check(case)
    assert (report.verdict, len(report.times)) == ("incomplete", 2)
    assert "s2.vtu: it is cut off" in report.incomplete[0]
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize("keep", [0, 900])
def test_a_cut_last_file_is_a_gap(tmp_path, keep):
    case = save(tmp_path, ["s1.vtu", "s2.vtu", "s3.vtu"], times=["1 s", "2 s", "3 s"])
    (tmp_path / "s3.vtu").write_bytes((tmp_path / "s3.vtu").read_bytes()[:keep])
    report = postproc.check(case)
    assert (report.verdict, report.times.tolist()) == ("incomplete", [1, 2])
    assert "s3.vtu" in report.incomplete[0]


def test_a_text_file_cut_inside_its_last_number_is_a_gap(tmp_path):
    case = save(tmp_path, ["s1.vtk", "s2.vtk"], path="s*.vtk")
    for path in tmp_path.glob("*.vtk"):
        meshio.read(path).write(path, binary=False)
    assert postproc.check(case).verdict == "pass"
    last = tmp_path / "s2.vtk"
    last.write_bytes(last.read_bytes().rstrip()[:-2])
    assert postproc.check(case).verdict == "incomplete"


def test_a_second_piece_is_not_silently_dropped(tmp_path):
    save(tmp_path, ["s1.vtu"])
    path = tmp_path / "s1.vtu"
    path.write_text(re.sub("<Piece.*</Piece>", r"\g<0>\g<0>", path.read_text(), flags=re.DOTALL))
    assert opened(path, format="sequence").mesh.cell_count == 12


def test_further_steps_in_a_gmsh_file_are_not_silently_dropped(tmp_path):
    data = '$NodeData\n1\n"u"\n1\n{0}.0\n3\n{0}\n1\n2\n1 1.0\n2 2.0\n$EndNodeData\n'
    (tmp_path / "s.msh").write_text(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2\n1 0 0 0\n2 6 0 0\n$EndNodes\n"
        "$Elements\n1\n1 1 2 1 1 1 2\n$EndElements\n" + data.format(0) + data.format(1)
    )
    with pytest.raises(postproc.InputError, match="several steps"):
        postproc.check(strained_beam().save_case(tmp_path, path="s.msh"))
