"""Legacy VTK, Akantu's VTU, .series, VTM and EnSight, as their writers lay them out."""

import base64
import json
import re
import struct

import numpy as np
import pytest
import pyvista

import postproc
from reader_contract import Known, ReaderContract
from readers.cubes import CUBE, STRAIN, TILTED, checked, in_order, outcome, write_vtu
from readers.every_format import FORMATS, POINTS, TIMES, strains
from readers.reading import everything, opened

VALUES = in_order(TILTED, "xx yy zz xy yz zx")


def grid(scale=1.0, shift=0.0):
    cube = pyvista.UnstructuredGrid({12: np.arange(8)[None]}, CUBE + shift)
    cube.cell_data["strain"] = scale * np.array([VALUES])
    return cube


@pytest.mark.parametrize("binary", [False, True])
def test_legacy_files_of_pyvista_with_their_names(tmp_path, binary):
    cube = grid()
    cube["strain"] = [in_order(TILTED, order := "xx yy zz xy xz yz")]
    for column, name in enumerate(order.split()):
        cube.GetCellData().GetArray("strain").SetComponentName(column, name)
    cube.save(tmp_path / "a.vtk", binary=binary)
    assert outcome(checked(tmp_path / "a.vtk")) == (1.152, [])


def kratos(path):
    """No line end follows the cell types."""
    path.write_bytes(
        b"# vtk DataFile Version 4.0\nvtk output\nBINARY\nDATASET UNSTRUCTURED_GRID\n"
        + b"POINTS 8 float\n%b\nCELLS 1 9\n" % CUBE.astype(">f4").tobytes()
        + struct.pack(">9i", 8, *range(8))
        + b"\nCELL_TYPES 1\n%bCELL_DATA 1\nFIELD FieldData 2\n" % struct.pack(">i", 12)
        + b"KRATOS_ELEMENT_ID 1 1  int\n%b\n" % struct.pack(">i", 70)
        + b"strain 6 1  float\n%b" % struct.pack(">6f", *VALUES)
    )
    return path


def test_a_binary_file_of_kratos_whole_and_cut(tmp_path, capfd):
    first, second = kratos(tmp_path / "a_1.vtk"), kratos(tmp_path / "a_2.vtk")
    assert outcome(checked(tmp_path / "a_*.vtk")) == (1.152, [])
    assert checked(first, fields={"element_id": "KRATOS_ELEMENT_ID"}).checks[0].element == 70
    second.write_bytes(first.read_bytes()[:-2])
    assert outcome(checked(tmp_path / "a_*.vtk")) == (1.152, ["record_gap"])
    with pytest.raises(postproc.InputError, match=r"a_2\.vtk: VTK cannot read it"):
        checked(second)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("surplus", [0, 6])
def test_akantu_counts_the_header_too(tmp_path, surplus):
    def encoded(array):
        values = np.array(array[2].split(), "<f8" if "Float" in array[1] else "<i4")
        data = values.tobytes() + bytes(8 * surplus * ("strain" in array[1]))
        text = base64.b64encode(struct.pack("<I", len(data) + 4) + data).decode()
        return f'<DataArray{array[1]} format="binary">\n{text}\n<'

    path = write_vtu(tmp_path / "a.vtu", {"strain": VALUES})
    path.write_text(re.sub(r"<DataArray([^>]*)>([^<]*)<", encoded, path.read_text()))
    if surplus:  # VTK would give each cell some other cell's values
        with pytest.raises(postproc.InputError, match="holds 12 values, where 1 times 6"):
            checked(path)
    else:
        assert outcome(checked(path)) == (1.152, [])


@pytest.mark.parametrize(("size", "points"), [(4, CUBE[:4]), (9, CUBE)])
def test_akantu_pads_its_strain(tmp_path, size, points):
    values = {"strain": np.pad(STRAIN, (0, size - 3)).ravel()}
    path = write_vtu(tmp_path / "a.vtu", values, (), points)
    path.write_text(path.read_text().replace(f'Components="{size**2}"', f'Components="{size}"'))
    assert outcome(checked(path, shear_strain=None)) == (1.26, [])


def test_a_series_of_blocks(tmp_path):
    files = [{"name": f"s{n}.vtm", "time": 0.5 * n} for n in (1, 2, 3)]
    for entry, scale in zip(files, (0.5, 1, 0.25), strict=True):
        soil = pyvista.ImageData(dimensions=(3, 2, 2), origin=(5, 0, 0))
        walls = pyvista.MultiBlock({"左": grid(scale / 2), "right": grid(scale, 2)})
        pyvista.MultiBlock({"walls": walls, "soil": soil}).save(tmp_path / entry["name"])
    (path := tmp_path / "s.vtm.series").write_text(json.dumps({"files": files}))
    results = opened(path)
    assert {k: v.tolist() for k, v in results.mesh.groups.items()} == {
        "左": [0], "right": [1], "soil": [2, 3]
    }  # fmt: skip
    assert results.times.tolist() == [0.5, 1, 1.5]
    xx = [-3.5e-3, -7e-3, np.nan, np.nan]
    assert everything(results, "strain")[1, :, 0] == pytest.approx(xx, nan_ok=True)


@pytest.mark.parametrize("text", ['{"files": [{"name": "a.vtu", "ti', '{"files": []}', "[]"])
def test_a_damaged_series(tmp_path, text):
    (tmp_path / "a.series").write_text(text)
    with pytest.raises(postproc.InputError, match=r"a\.series: it"):
        opened(tmp_path / "a.series")


@pytest.mark.parametrize(
    ("shift", "times", "xx"),
    [(2, [1, 2], [[-7, -21], [-14, -28]]), (0, [1, 2, 1, 2], [[-7], [-14], [-21], [-28]])],
    ids=["two parts", "two stages of one mesh"],
)
def test_a_pvd_that_lists_part_after_part(tmp_path, shift, times, xx):
    lines = []
    for n, (part, time) in enumerate([(0, 1), (0, 2), (1, 1), (1, 2)], start=1):
        write_vtu(tmp_path / f"{n}.vtu", {"strain": n * np.array(VALUES)}, (), CUBE + shift * part)
        lines.append(f'<DataSet timestep="{time}" part="{part}" file="{n}.vtu"/>')
    (tmp_path / "a.pvd").write_text(f"<VTKFile><Collection>{''.join(lines)}</Collection></VTKFile>")
    results = opened(tmp_path / "a.pvd")
    assert results.times.tolist() == times
    assert 1000 * everything(results, "strain")[..., 0] == pytest.approx(np.array(xx))


class TestEnSight(ReaderContract):
    @pytest.fixture
    def known(self, tmp_path):
        FORMATS["ensight"](tmp_path, TIMES[:3], strain := strains(False)[:3])
        fields = {"strain": np.insert(strain, 2, 0, axis=2)}
        return Known({"path": str(tmp_path / "r.case")}, POINTS, [1, 2, 3], TIMES[:3], fields)


def binary_ensight(folder, where):
    def record(*items):
        return b"".join(
            item.encode().ljust(80) if isinstance(item, str) else np.array(item, kind).tobytes()
            for item in items
            for kind in ["<i4" if np.array(item).dtype.kind == "i" else "<f4"]
        )

    head = "C Binary", "a", "b", "node id off", "element id off", "part", 1, "wall", "coordinates"
    (folder / "a.geo").write_bytes(record(*head, 8, CUBE.T, "hexa8", 1, np.arange(1, 9)))
    kind, count = ("hexa8", 1) if where == "element" else ("coordinates", 8)
    for number, scale in ((10, 1), (20, 0.5)):
        values = np.repeat(in_order(scale * TILTED, "xx yy zz xy xz yz"), count)
        (folder / f"e.0{number}").write_bytes(record("e", "part", 1, kind, values))
    (folder / "a.case").write_text(
        f"FORMAT\ntype: ensight gold\nGEOMETRY\nmodel: a.geo\nVARIABLE\ntensor symm per {where}: 1 "
        "strain e.***\nTIME\ntime set: 1\nnumber of steps: 2\nfilename numbers: 10 20\n"
        "time values:\n0.1\n0.2\n"
    )
    return folder / "a.case"


@pytest.mark.parametrize("where", ["element", "node"])
def test_binary_ensight_whole_and_cut(tmp_path, where):
    report = checked(path := binary_ensight(tmp_path, where))
    assert (outcome(report), report.times.tolist()) == ((1.152, []), [0.1, 0.2])
    assert list(report.structure.mesh.groups) == ["wall"]
    (tmp_path / "e.020").write_bytes((tmp_path / "e.020").read_bytes()[:-4])
    assert outcome(checked(path)) == (1.152, ["record_gap"])


def test_values_cut_from_ensight_text_are_not_zeros(tmp_path):
    FORMATS["ensight"](tmp_path, TIMES[:3], strains(False)[:3])
    (tmp_path / "r1.ten").write_bytes((tmp_path / "r1.ten").read_bytes()[:-13])
    with pytest.raises(postproc.InputError, match=r"r1\.ten: its values do not fit the mesh"):
        checked(tmp_path / "r.case")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("0.2\n", "0.1\n", "do not all rise"),
        ("gold", "", "only EnSight Gold"),
        ("a.geo", "b", "absent"),
    ],
)
def test_an_ensight_case_that_cannot_be_read(tmp_path, old, new, words):
    path = binary_ensight(tmp_path, "node")
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(postproc.InputError, match=words):
        opened(path)
