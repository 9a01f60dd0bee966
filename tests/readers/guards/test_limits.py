"""Files that claim too much, or point elsewhere, are refused before anything is allocated."""

import base64
import contextlib
import re
import socket
import tracemalloc
import zipfile
import zlib

import h5py
import meshio
import netCDF4
import numpy as np
import pytest

import postproc
from readers.every_format import QUADS, SPATIAL, save, strains

# The file, and in it the values of the step that fails.
IN_HDF5 = {
    "xdmf": ("r.h5", "data6"),
    "vtkhdf": ("r.vtkhdf", "VTKHDF/CellData/strain"),
    "exodus 4": ("r.e", "vals_elem_var1eb1"),
    "live": ("r.h5", "fields/strain/values"),
    "mpco": (
        "r[1].mpco",
        "MODEL_STAGE[1]/RESULTS/ON_ELEMENTS/material.strain/31-FourNodeQuad[201:1:0]/DATA/STEP_4",
    ),
}
LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))


@pytest.fixture
def written(tmp_path):
    return lambda name, **keys: save(name, tmp_path, strains(fails=True), **keys)


@pytest.fixture
def url():
    """The address of a socket of our own, which nothing may connect to."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield f"http://127.0.0.1:{server.getsockname()[1]}/r"
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def refusal(case):
    """Why there is no verdict."""
    try:
        report = postproc.check(case, keep_history=False, workers=1)
    except postproc.InputError as error:
        return str(error)
    assert report.exit_code == 3
    return " ".join(report.incomplete)


def frugal_refusal(case):
    refusal(case)  # so that imports are not counted
    tracemalloc.start()
    try:
        found = refusal(case)
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()
    return found


def edit(path, old, new):
    text, count = re.subn(old, lambda _: new, path.read_text(), count=1)
    assert count
    path.write_text(text)


@contextlib.contextmanager
def replacing(folder, name):
    file_name, dataset = IN_HDF5[name]
    with h5py.File(folder / file_name, "a") as file:
        values, time = file[dataset][()], file[dataset].attrs.get("TIME", 0)
        del file[dataset]
        yield file, dataset, values
        if file.get(dataset, getlink=True).__class__ is h5py.HardLink:
            file[dataset].attrs["TIME"] = time


@pytest.mark.parametrize("name", IN_HDF5)
@pytest.mark.parametrize("way", ["link", "link by way of another", "storage", "virtual"])
def test_hdf5_values_in_another_file(tmp_path, written, name, way):
    case, other = written(name), str(tmp_path / "other.bin")
    with replacing(tmp_path, name) as (file, dataset, values):
        with h5py.File(other, "w") as elsewhere:
            elsewhere["values"] = values
        if way == "link":
            file[dataset] = h5py.ExternalLink(other, "values")
        elif way == "storage":
            file.create_dataset(dataset, values.shape, "f8", external=[(other, 0, values.nbytes)])
        elif way == "virtual":
            layout = h5py.VirtualLayout(values.shape, "f8")
            layout[:] = h5py.VirtualSource("absent.h5", "values", values.shape)
            file.create_virtual_dataset(dataset, layout)
        else:
            file["door"], file[dataset] = (
                h5py.ExternalLink(other, "/"),
                h5py.SoftLink("/door/values"),
            )
    assert "is kept in another file" in refusal(case)


@pytest.mark.parametrize("name", sorted(IN_HDF5.keys() - {"exodus 4"}))
@pytest.mark.parametrize("way", ["not at all", "in part", "huge"])
def test_hdf5_values_that_were_never_written(tmp_path, written, name, way):
    case = written(name)
    with replacing(tmp_path, name) as (file, dataset, values):
        shape = (10**11, *values.shape[1:]) if way == "huge" else values.shape
        chunks = None if way == "not at all" else (1, *values.shape[1:])
        made = file.create_dataset(dataset, shape, "f8", chunks=chunks)
        if chunks:
            made[0] = values[0]
    assert "declares more values than the file holds" in frugal_refusal(case)


def test_a_huge_netcdf_variable(tmp_path, written):
    case = written("exodus 4")
    with netCDF4.Dataset(tmp_path / "r.e", "a") as data:
        data.createDimension("many", 10**11)
        data.createVariable("node_num_map", "i4", ["many"], chunksizes=[10])
    assert "declares more values" in frugal_refusal(case)


def test_a_huge_dimension_in_classic_netcdf(tmp_path, written):
    case, path = written("exodus 3"), tmp_path / "r.e"
    path.write_bytes(path.read_bytes().replace(b"nodes\0\0\0\0\0\0\x0c", b"nodes\0\0\0\x7f\0\0\0"))
    assert "cut off or damaged" in frugal_refusal(case)


@pytest.mark.parametrize(
    ("name", "file", "old", "new", "words"),
    [
        ("frd", "r.frd", " {28}12", f"{10**15:30}", "declares 1000000000000000 nodes"),
        ("xdmf", "r.xdmf", '"12 2"', '"12000000000 2"', "declared with shape"),
        ("xdmf inline", "r.xdmf", '"3 3"', '"3 3000000000"', "declared with shape"),
        ("pvd", "s0.vtu", 'Points="12"', 'Points="12000000000"', "are declared"),
        ("xdmf", "r.xdmf", "<Domain>", "<Domain>" + "<a>" * 5000, "nested over 100 deep"),
        ("pvd", "r.pvd", "<Collection>", "<a>" * 5000, "nested over 100 deep"),
    ],
    ids=lambda value: value[:20],
)
def test_counts_and_depth(tmp_path, written, name, file, old, new, words):
    case = written(name)
    edit(tmp_path / file, old, new)
    assert words in frugal_refusal(case)


@pytest.mark.parametrize(("name", "file"), [("pvd", "s4.vtu"), ("sequence vtu", "s[5].vtu")])
@pytest.mark.parametrize(("declared", "words"), [(72, "damaged"), (3 * 10**7, "unpacks to")])
def test_a_vtu_array_that_unpacks_to_too_much(tmp_path, written, name, file, declared, words):
    case, packed = written(name), zlib.compress(bytes(3 * 10**7))
    header = np.array([1, declared, 0, len(packed)], "<u4").tobytes()
    text = (base64.b64encode(header) + base64.b64encode(packed)).decode()
    edit(tmp_path / file, r'(?<=Name="strain" NumberOfComponents="3" format="binary">)[^<]*', text)
    assert words in frugal_refusal(case)


def rewrite_sheet(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, change(data) if "sheet3" in name else data)


def test_a_workbook_that_unpacks_to_too_much(tmp_path, written):
    case = written("xlsx")
    with zipfile.ZipFile(tmp_path / "r.xlsx", "a") as archive:
        archive.writestr("xl/more.xml", "")
        archive.getinfo("xl/more.xml").file_size = 2**31 - 1
    assert "unpacks to over 1 GB" in frugal_refusal(case)


def test_a_workbook_expands_no_entity(tmp_path, written, url):
    case = written("xlsx")
    doctype = f'<!DOCTYPE a [<!ENTITY e0 SYSTEM "{url}">{LAUGHS}]><worksheet'.encode()
    rewrite_sheet(
        tmp_path / "r.xlsx",
        lambda xml: xml.replace(b"<worksheet", doctype).replace(b"-0.03", b"&e9;"),
    )
    assert "declares an XML entity" in refusal(case)


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("xdmf", "r.xdmf"),
        ("pvd", "r.pvd"),
        ("pvd", "s4.vtu"),
        ("pvtu", "s4.pvtu"),
        ("sequence vtu", "s[5].vtu"),
    ],
)
def test_xml_entities(tmp_path, written, url, name, file):
    case = written(name)
    edit(
        tmp_path / file, "(?=<Xdmf|<VTKFile)", f'<!DOCTYPE a [<!ENTITY e0 SYSTEM "{url}">{LAUGHS}]>'
    )
    assert "declares the XML entity" in refusal(case)


def test_an_external_dtd_is_not_fetched(tmp_path, written, url):
    case = written("xdmf")
    edit(tmp_path / "r.xdmf", "(?=<Xdmf)", f'<!DOCTYPE Xdmf SYSTEM "{url}" []>')
    assert postproc.check(case).exit_code == 1


@pytest.mark.parametrize("share", [False, True])
@pytest.mark.parametrize(
    ("name", "file", "reference"),
    [("xdmf", "r.xdmf", "r.h5"), ("pvd", "r.pvd", "s0.vtu"), ("pvtu", "s4.pvtu", "s4_1.vtu")],
)
def test_a_reference_to_the_network(tmp_path, written, url, share, name, file, reference):
    case = written(name)
    # Read as a local path, the share is this very folder.
    start = "\\" + str(tmp_path).replace("/", "\\") + "\\" if share else f"{url}/"
    edit(tmp_path / file, reference, start + reference)
    assert "on the network" in refusal(case)


def test_an_included_file_is_neither_fetched_nor_passed_over(tmp_path, written, url):
    case = written("xdmf")
    edit(tmp_path / "r.xdmf", "(?=<Grid>)", f'<ns0:include href="{url}"/>')
    assert "other XML files are not read" in refusal(case)


def test_what_meshio_would_open_for_a_file(tmp_path, written, url):
    case = written("sequence vtu")
    with contextlib.chdir(tmp_path):
        meshio.Mesh(SPATIAL, [("quad", QUADS)]).write("a.xdmf")
    edit(tmp_path / "a.xdmf", "a.h5", url)
    (tmp_path / "a.inp").write_text(f"*INCLUDE, INPUT={url}\n")
    for pattern, words in (("a*.xdmf", "on the network"), ("a*.inp", "includes other files")):
        edit(case, "path = .*", f'path = "{pattern}"')
        assert words in refusal(case)


def test_netcdf_is_never_given_an_address(tmp_path, written, url, monkeypatch):
    results = {"path": f"{url}.e", "length_unit": "m", "shear_strain": "tensor"}
    case = {"results": results, "regions": {"all": {}}}
    monkeypatch.chdir(tmp_path)
    assert "does not exist" in refusal(case)
    # Even where folders are so named that the address is a path too.
    save("exodus 3", tmp_path / url.removesuffix("/r"), strains(fails=True))
    assert postproc.check(case).exit_code == 1


@pytest.mark.parametrize(
    ("name", "file", "old"),
    [
        ("xdmf inline", "r.xdmf", r"-2\.9\d+e-02"),
        ("pvd ascii", "s4.vtu", r"-3\.0+e-02"),
        ("sequence vtk", "s[5].vtk", r"-0\.03"),
        ("opensees xml", "e.xml", r"-0\.03"),
        ("csv", "strains.csv", r"-0\.03"),
        ("csv", "case.toml", '(?<=length_unit = ")m'),
    ],
)
def test_code_in_place_of_a_value_is_not_run(tmp_path, written, monkeypatch, name, file, old):
    case = written(name)
    monkeypatch.chdir(tmp_path)
    edit(tmp_path / file, old, "__import__('os').mkdir('ran')")
    assert file in refusal(case)
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a = " + "[" * 5000, "nested over 32 deep"),
        ("a = " + "{ a = " * 5000, "nested over 32 deep"),
        ("a." * 50_000 + "a = 1", "nested over 32 deep"),
        ("a = " + "9" * 5000, "not valid TOML"),
        ("#" * (2**24 + 1), "over 16 MB"),
    ],
    ids=range(5),
)
def test_the_size_of_a_case_file(tmp_path, text, words):
    (tmp_path / "case.toml").write_text(text)
    assert words in refusal(tmp_path / "case.toml")
