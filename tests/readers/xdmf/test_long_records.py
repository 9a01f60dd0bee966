"""Steps that repeat each other are indexed and read in bulk. An odd one among them must not be."""

import re
from contextlib import closing

import h5py
import numpy as np
import pytest

import postproc
from postproc_readers.xdmf.links import Links
from postproc_readers.xdmf.stretch import Stretch
from readers.reading import opened, read_whole

STEPS, ODD = 40, 23
VALUES = np.random.default_rng(0).normal(size=(STEPS, 2, 3, 2)).astype(np.float32)


def item(name, dimensions):
    return f'<DataItem Dimensions="{dimensions}" Format="HDF">\n r.h5:/{name}\n</DataItem>'


def step(number, names=("a", "b")):
    fields = "".join(
        f'\n<Attribute Name="{name}" Center="Cell">{item(f"{own}/{number}", "3 2")}</Attribute>'
        for name, own in zip(names, "ab", strict=False)
    )
    return f'\r\n<Grid>\n<Time Value="{number / 4}"/>{fields}\n</Grid>'


def record(folder, odd=None, **options):
    with h5py.File(folder / "r.h5", "w", **options) as file:
        file.update({"points": np.eye(4, 3), "cells": [[0, 1], [1, 2], [2, 3]]})
        for number, both in enumerate(VALUES):
            file.update({f"a/{number}": both[0], f"b/{number}": both[1]})
    mesh = (
        f'<Grid><Geometry Type="XYZ">{item("points", "4 3")}</Geometry><Topology Type="Polyline" '
        f'NodesPerElement="2">{item("cells", "3 2")}</Topology></Grid>'
    )
    steps = "".join(odd if odd and number == ODD else step(number) for number in range(STEPS))
    series = f'<Grid GridType="Collection" CollectionType="Temporal">{steps}</Grid>'
    (folder / "r.xdmf").write_bytes(f"<Xdmf><Domain>{mesh}{series}</Domain></Xdmf>".encode())
    return folder / "r.xdmf"


@pytest.fixture(autouse=True, params=[700, 2**20])
def in_pieces(request, monkeypatch):
    monkeypatch.setattr("postproc_readers.xdmf.repeats._AT_ONCE", request.param)
    monkeypatch.setattr("postproc_readers.xdmf.twins._BYTES_AT_ONCE", request.param)


def test_every_step_has_its_own_time_and_values(tmp_path):
    results, fields = read_whole(record(tmp_path))
    assert results.times.tolist() == [number / 4 for number in range(STEPS)]
    np.testing.assert_array_equal(np.stack([fields["a"], fields["b"]], axis=1), VALUES)


def test_some_rows_at_some_steps(tmp_path):
    results = opened(record(tmp_path))
    found = results.read(range(5, 38), {"b": np.array([0, 2])})["b"]
    results.close()
    np.testing.assert_array_equal(found, VALUES[5:38, 1][:, [0, 2]])


def test_a_step_whose_fields_are_the_other_way_round(tmp_path):
    expected = VALUES[:, 0].copy()
    expected[ODD] = VALUES[ODD, 1]
    np.testing.assert_array_equal(read_whole(record(tmp_path, step(ODD, "ba")))[1]["a"], expected)


def test_a_step_that_lacks_a_field(tmp_path):
    expected = VALUES[:, 1].copy()
    expected[ODD] = np.nan
    np.testing.assert_array_equal(read_whole(record(tmp_path, step(ODD, "a")))[1]["b"], expected)


def test_steps_in_a_comment_are_none(tmp_path):
    path = record(tmp_path, f"<!--{step(0)}{step(1)}{step(2)}-->{step(ODD)}")
    np.testing.assert_array_equal(read_whole(path)[1]["a"], VALUES[:, 0])


def test_a_dataset_of_another_precision_or_never_written(tmp_path):
    path = record(tmp_path)
    with h5py.File(tmp_path / "r.h5", "r+") as file:
        del file[f"a/{ODD}"], file[f"b/{ODD}"]
        file[f"a/{ODD}"] = np.full((3, 2), 0.1)
        file.create_dataset(f"b/{ODD}", (3, 2), np.float32)
    results, rows = opened(path), np.arange(3)
    found = results.read(range(STEPS), {"a": rows})["a"]
    assert (found[ODD] == 0.1).all()
    np.testing.assert_array_equal(found[ODD + 1 :], VALUES[ODD + 1 :, 0])
    with pytest.raises(postproc.InputError, match=f"'b' at step {ODD + 1}"):
        results.read(range(STEPS), {"b": rows})
    results.close()


def test_damage_is_named_at_its_own_line(tmp_path):
    path = record(tmp_path, step(ODD).replace("<Time", "<<Time"))
    line = 1 + len(re.findall(rb"\n", path.read_bytes().partition(b"<<")[0]))
    with pytest.raises(postproc.InputError, match=f"line {line}, column 1"):
        opened(path)


def links_of(path):
    with h5py.File(path) as file:
        header = h5py.h5o.get_info(file["fields"].id).addr
    with closing(Stretch(path)) as stored:
        return Links.of(stored, header, b"/fields/")


def test_a_groups_table_gives_the_headers_that_hdf5_finds(tmp_path):
    with h5py.File(tmp_path / "g.h5", "w") as file:
        names = [f"/fields/{k}_{'x' * (k % 9)}".encode() for k in range(9000, 0, -1)]
        group, one = file.create_group("fields"), file.create_dataset("one", data=[1.0])
        group.attrs.update({f"note{k}": k for k in range(20)})  # they need a second header
        for number, name in enumerate(names):
            file[name] = one if number % 50 else [float(number)]
        group["soft"] = h5py.SoftLink("/one")
        expected = [file.id.links.get_info(name).u for name in names]
    links = links_of(tmp_path / "g.h5")
    assert links.find(names).tolist() == expected
    assert (links.find([b"/fields/soft", b"/fields/1_", b"/fields/1_xx", b"/z", b""]) < 0).all()


@pytest.mark.parametrize("mark", [b"TREE", b"SNOD", b"HEAP"])
def test_a_damaged_table_is_left_to_hdf5(tmp_path, mark):
    with h5py.File(path := tmp_path / "g.h5", "w") as file:
        file.update({f"fields/{k}": [1.0] for k in range(100)})
    whole = path.read_bytes()
    assert len(links_of(path).names) == 100
    begins = whole.rindex(mark)
    with h5py.File(path) as file:
        header = h5py.h5o.get_info(file["fields"].id).addr
    for place in range(begins, begins + 6):
        (spoilt := tmp_path / "spoilt.h5").write_bytes(whole[:place] + b"\xff" + whole[place + 1 :])
        with closing(Stretch(spoilt)) as stored:
            assert Links.of(stored, header, b"") is None


@pytest.mark.parametrize("options", [{}, {"libver": "latest"}, {"userblock_size": 512}])
def test_a_record_that_is_long_enough_for_the_table(tmp_path, monkeypatch, options):
    monkeypatch.setattr("postproc_readers.xdmf.twins._WORTH_A_TABLE", 8)
    monkeypatch.setattr("postproc_readers.xdmf.stretch._WORTH_HOLDING", 4)
    path = record(tmp_path, **options)
    with h5py.File(tmp_path / "r.h5", "r+") as file:
        del file[f"a/{ODD}"]
        file[f"a/{ODD}"] = h5py.SoftLink("/b/1")
    expected = VALUES.copy()
    expected[ODD, 0] = VALUES[1, 1]
    fields = read_whole(path)[1]
    np.testing.assert_array_equal(np.stack([fields["a"], fields["b"]], axis=1), expected)
