"""A count that claims more than its file holds is refused before it takes much memory."""

import json
import subprocess
import sys
from collections import Counter
from pathlib import Path

import h5py
import meshio
import numpy as np
import pytest

from postproc import InputError
from postproc_readers.meshio_family.one_file import read_one_step
from readers.inflated_counts import FORMATS, POINTS, STRAIN, read, write


def edited(folder, name, old, new):
    path = write(folder, name)
    assert old in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old, new, 1))
    return path


@pytest.mark.skipif(sys.platform != "linux", reason="it needs a limit on a process's memory")
def test_no_inflated_count_takes_memory_or_time(tmp_path):
    command = [sys.executable, "-m", "readers.inflated_counts", tmp_path, "1e7"]
    done = subprocess.run(
        command, cwd=Path(__file__).parents[2], capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stderr
    reads = [json.loads(line) for line in done.stdout.splitlines()]
    assert {read["format"] for read in reads} == set(FORMATS) - {"a_text.stl"}  # it has no counts
    # VTK itself, the margin of 256 MB, and what it fills between two looks on a busy machine.
    assert [read for read in reads if read["helper"] > 1.4e9 or read["seconds"] > 30] == []
    # A large number for a node or a zone is no count, and meshio makes a table that long.
    numbered = dict.fromkeys(("22_text.msh", "41_text.msh", "41_binary.msh"), len(POINTS))
    numbered |= dict.fromkeys(("a_text.f3grid", "a_binary.f3grid"), len(STRAIN))
    costly = [read for read in reads if read["bytes"] > 5e6]
    assert Counter(read["format"] for read in costly) <= Counter(numbered), costly


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("51_text.vtk", b"POINTS 5", b"POINTS 5000", r"before byte \d+ claims .* 15,000 bytes"),
        ("a_binary.ply", b"vertex 5", b"vertex 500000", r"before byte \d+ claims"),
        ("image.vtk", b"3 2 1", b"300 200 100", "DIMENSIONS claims 6,000,000 points"),
        ("41_text.msh", b"$Elements\n1", b"$Elements\n10000", "claims 10,000 blocks"),
    ],
)
def test_the_refusal_names_the_file_the_place_and_the_remedy(tmp_path, name, old, new, words):
    with pytest.raises(InputError, match=rf"{name}: .*{words}.*write it again"):
        read(edited(tmp_path, name, old, new))


def test_a_value_that_the_file_never_gives_is_missing(tmp_path):
    path = edited(tmp_path, "a.avs", b"2 0.75", b"1 0.25")
    np.testing.assert_array_equal(read_one_step(path).cell_data["strain"], [[0.25, np.nan]])


@pytest.mark.parametrize(("name", "file"), [("a.med", "a.med"), ("a.xdmf", "a.h5")])
def test_values_that_were_never_written_are_not_zeros(tmp_path, name, file):
    path = write(tmp_path, name)
    with h5py.File(tmp_path / file, "a") as opened:
        names = []
        opened.visit(names.append)
        datasets = (n for n in names if isinstance(opened[n], h5py.Dataset))
        (strain,) = (n for n in datasets if np.array_equal(opened[n], STRAIN))
        del opened[strain]
        opened.create_dataset(strain, STRAIN.shape, float)
    with pytest.raises(InputError, match="declares more values than the file holds"):
        read_one_step(path)


def test_values_cut_from_exodus_are_not_zeros(tmp_path):
    path = write(tmp_path, "classic.e")
    path.write_bytes(path.read_bytes()[:-8])
    with pytest.raises(InputError, match="cut off"):
        read_one_step(path)


@pytest.mark.parametrize("values", ["", "CELL_DATA 59319\nSCALARS a char\nLOOKUP_TABLE default\n"])
def test_a_structured_grid_may_be_larger_than_its_file(tmp_path, values):
    head = "# vtk DataFile Version 3.0\ngrid\nBINARY\nDATASET STRUCTURED_POINTS\n"
    head += "DIMENSIONS 40 40 40\nORIGIN 0 0 0\nSPACING 1 1 1\n"
    (tmp_path / "a.vtk").write_text(head + (values and values + "\1" * 39**3 + "\n"))
    assert read(tmp_path / "a.vtk").pieces[0].count("cell") == 39**3


@pytest.mark.parametrize("suffix", ["vtu", "xdmf", "med"])
def test_a_packed_file_may_hold_more_values_than_bytes(tmp_path, suffix):
    mesh = meshio.Mesh(np.zeros((120_000, 3)), [("tetra", [[0, 1, 2, 3]])])
    mesh.write(tmp_path / f"a.{suffix}")
    found = read(tmp_path / f"a.{suffix}")
    assert len((found.pieces[0] if suffix == "vtu" else found).points) == 120_000


def test_nodes_may_be_numbered_far_apart(tmp_path):
    (tmp_path / "a.msh").write_text(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2\n1 0 0 0\n2000000 6 0 0\n$EndNodes\n"
        "$Elements\n1\n1 1 2 1 1 1 2000000\n$EndElements\n"
    )
    assert read_one_step(tmp_path / "a.msh").cells[0].data.tolist() == [[0, 1]]


def test_other_users_of_meshio_are_not_bound(tmp_path):
    path = edited(tmp_path, "51_text.vtk", b"POINTS 5", b"POINTS 5000")
    with pytest.raises(InputError, match="claims"):
        read(path)
    with pytest.raises(ValueError, match=r"reshape|unmatched"):  # meshio's own answer
        meshio.read(path)


def test_a_read_that_fills_the_memory_is_stopped_and_the_next_one_works(tmp_path):
    path = edited(tmp_path, "a.avs", b"1 1\nstrain", b"1 200000000\nstrain")
    with pytest.raises(InputError, match=r"a\.avs: .*more time or memory"):
        read_one_step(path)
    assert len(read_one_step(write(tmp_path, "a.avs")).points) == 3


@pytest.mark.parametrize(
    ("name", "file", "old", "new"),
    [
        ("a.avs", "a.avs", b"1 1\nstrain", b"1 3\nstrain"),
        ("a.xml", "a.xml", b'vertex index="1"', b'vertex index="0"'),
        ("a.xml", "a_strain.xml", b'index="1"', b'index="0"'),
        ("41_text.msh", "41_text.msh", b"$Nodes\n1 5", b"$Nodes\n1 6"),
    ],
)
def test_nothing_is_made_up_for_what_a_file_leaves_out(tmp_path, name, file, old, new):
    path = write(tmp_path, name)
    data = (tmp_path / file).read_bytes().split(b"$NodeData")[0]
    assert old in data
    (tmp_path / file).write_bytes(data.replace(old, new))
    with pytest.raises(InputError, match=name):
        read_one_step(path)


def test_a_relative_path_follows_the_working_folder(tmp_path, monkeypatch):
    for folder, name in (("one", "a.off"), ("two", "a.obj")):
        monkeypatch.chdir(write(tmp_path / folder, name).parent)
        assert len(read_one_step(Path(name)).points) == len(POINTS)
