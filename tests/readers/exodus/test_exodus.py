"""Exodus II files: written here, and public ones from MOOSE."""

import netCDF4
import numpy as np
import pytest

from postproc.errors import InputError
from reader_contract import Known, ReaderContract
from readers.cell_geometry import assert_in_vtk_order, ideal_points
from readers.reading import everything, opened

POINTS = np.array([[x, y] for x in range(4) for y in range(2)], float)
BLOCKS = [("QUAD4", [[1, 3, 4, 2], [3, 5, 6, 4]]), ("quad", [[5, 7, 8, 6]])]
TIMES = [0.0, 0.5, 1.0, 0.1, 0.2]
RANDOM = np.random.default_rng(2)
MOVES = RANDOM.normal(size=(5, 8, 2))
STRAINS = RANDOM.normal(size=(5, 3, 3))
STRAINS[:, 0:2] = np.nan
STRESSES = RANDOM.normal(size=(5, 3, 4))
NODAL = {"DISPLY": MOVES[..., 1], "DISPLX": MOVES[..., 0]}
ELEMENTAL = {
    **{f"elastic_strain_{c}": STRESSES[..., 0] for c in ("xx", "yy", "xy")},
    **{f"total_strain_{c}": STRAINS[..., n] for c, n in {"xy": 2, "xx": 0, "yy": 1}.items()},
    **{f"stress_{c}": STRESSES[..., n] for c, n in {"xx": 0, "xy": 3, "yy": 1, "zz": 2}.items()},
}


def write(path, form="NETCDF3_64BIT_OFFSET", points=POINTS, blocks=BLOCKS, **given):
    nodal, elemental = given.get("nodal", NODAL), given.get("elemental", ELEMENTAL)
    count = sum(len(cells) for _, cells in blocks)
    with netCDF4.Dataset(path, "w", format=form) as data:

        def put(name, dimensions, values, kind="f8"):
            for dimension, size in zip(dimensions.split(), np.shape(values), strict=True):
                if dimension not in data.dimensions:
                    data.createDimension(dimension, None if dimension == "time_step" else size)
            variable = data.createVariable(name, kind, dimensions.split())
            variable[:] = values
            return variable

        def put_names(name, dimension, names):
            if names:
                letters = np.array([text.encode() for text in names], "S33").view("S1")
                put(name, f"{dimension} len_name", letters.reshape(-1, 33), "S1")

        data.setncatts({"version": 5.22, "api_version": 5.22, "title": "test"})
        data.setncatts({"floating_point_word_size": np.int32(8), "file_size": np.int32(1)})
        put("time_whole", "time_step", TIMES)
        if form == "NETCDF3_CLASSIC":  # the layout of older writers
            put("coord", "num_dim num_nodes", points.T)
            put("vals_nod_var", "time_step num_nod_var num_nodes", np.stack([*nodal.values()], 1))
        else:
            data.createDimension("num_dim", points.shape[1])
            for axis, values in zip("xyz", points.T, strict=False):
                put(f"coord{axis}", "num_nodes", values)
            for place, values in enumerate(nodal.values(), 1):
                put(f"vals_nod_var{place}", "time_step num_nodes", values)
        put("elem_num_map", "num_elem", [30, 10, 20][:count], "i4")
        put("node_num_map", "num_nodes", 100 - np.arange(len(points)), "i4")
        put("eb_prop1", "num_el_blk", [5, 9][: len(blocks)], "i4")
        put("eb_status", "num_el_blk", [1] * len(blocks), "i4")
        put("els_prop1", "num_elem_sets", [4], "i4")
        put("elem_els1", "num_ele_els1", [count, 1], "i4")
        put_names("eb_names", "num_el_blk", ["側壁", ""][: len(blocks)])
        put_names("name_nod_var", "num_nod_var", list(nodal))
        put_names("name_elem_var", "num_elem_var", list(elemental))
        first = 0
        for n, (kind, cells) in enumerate(blocks, 1):
            put(f"connect{n}", f"num_el_in_blk{n} num_nod_per_el{n}", cells, "i4").elem_type = kind
            for place, values in enumerate(elemental.values(), 1):
                if not np.isnan(part := values[:, first : first + len(cells)]).all():
                    put(f"vals_elem_var{place}eb{n}", f"time_step num_el_in_blk{n}", part)
            first += len(cells)
    return path


CLASSIC = ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA"]


class TestContract(ReaderContract):
    @pytest.fixture(params=[*CLASSIC, "NETCDF4"])
    def known(self, request, tmp_path):
        table = {"path": str(write(tmp_path / "結果.exo", request.param))}
        fields = {"displacement": MOVES, "strain": STRAINS, "stress": STRESSES}
        return Known(table, POINTS, [30, 10, 20], TIMES, fields, stage_lengths=[3, 2])

    def test_groups_and_what_the_file_leaves_open(self, results):
        groups = {name: list(rows) for name, rows in results.mesh.groups.items()}
        assert groups == {"側壁": [0, 1], "9": [2], "set_4": [0, 2]}
        assert list(results.mesh.node_ids) == list(range(100, 92, -1))
        assert list(results.defined_on["strain"]) == [2]
        assert "stress" not in results.defined_on
        assert results.shear_strain is None


@pytest.mark.parametrize("form", CLASSIC)
def test_a_cut_file_never_yields_zeros(tmp_path, form):
    whole = write(tmp_path / "whole.e", form).read_bytes()
    counts = set()
    for size in [*range(0, len(whole), 101), len(whole) - 1]:
        (tmp_path / "cut.e").write_bytes(whole[:size])
        try:
            results = opened(tmp_path / "cut.e")
        except InputError:
            counts.add(0)
            continue
        counts.add(count := len(results.times))
        assert f"{count} of its 5 steps" in results.gaps[0]
        assert np.array_equal(everything(results, "stress"), STRESSES[:count])
        results.close()
    assert counts == {0, 1, 2, 3, 4}


def test_a_block_that_is_read_in_pieces(tmp_path, monkeypatch):
    monkeypatch.setattr("postproc_readers.exodus.reader._MOST_VALUES_AT_ONCE", 4)
    assert np.array_equal(everything(opened(write(tmp_path / "a.e")), "stress"), STRESSES)


def test_a_cut_netcdf4_file_is_refused(tmp_path):
    path = write(tmp_path / "a.e", "NETCDF4")
    path.write_bytes(path.read_bytes()[:-500])
    with pytest.raises(InputError, match="may be cut off"):
        opened(path)


def test_a_step_that_was_begun_and_not_written_is_missing(tmp_path):
    with netCDF4.Dataset(path := write(tmp_path / "a.e"), "a") as data:
        data["time_whole"][5:7] = [0.3, 0]
    results = opened(path)
    assert "6 of its 7 steps" in results.gaps[0]
    assert np.isnan(everything(results, "stress")[5]).all()


def test_a_part_of_the_strain_does_not_stand_for_it(tmp_path):
    parts = {name: values for name, values in ELEMENTAL.items() if "total" not in name}
    fields = opened(write(tmp_path / "a.e", elemental=parts)).fields
    assert "strain" not in fields
    assert fields["elastic_strain"].width == 3


def test_a_processors_part_is_known_under_any_name(tmp_path):
    with netCDF4.Dataset(path := write(tmp_path / "a.e"), "a") as data:
        data.createDimension("num_elems_global", 12)
    assert "one processor's part" in opened(path).gaps[0]


def test_one_file_of_several_has_a_gap(tmp_path):
    assert "one processor's part" in opened(write(tmp_path / "a.e.4.0")).gaps[0]
    write(tmp_path / "b.e-s002")
    assert "change of mesh" in opened(write(tmp_path / "b.e")).gaps[0]


@pytest.mark.parametrize(
    ("name", "kind", "between"),
    [
        ("HEX20", "hexahedron20", "12 23 34 41 15 26 37 48 56 67 78 85"),
        ("HEX27", "hexahedron27", "12 23 34 41 15 26 37 48 56 67 78 85 17 13 57 18 27 16 38"),
        ("WEDGE15", "wedge15", "12 23 31 14 25 36 45 56 64"),
        ("TETRA10", "tetra10", "12 23 31 14 24 34"),
        ("SHELL8", "quad8", "12 23 34 41"),
        ("TRI6", "triangle6", "12 23 31"),
    ],
)
def test_node_order(tmp_path, name, kind, between):
    """`between` has the two corners that each further node of Exodus lies midway between."""
    corners = ideal_points(kind)[: -len(between.split())]
    middles = [(corners[int(a) - 1] + corners[int(b) - 1]) / 2 for a, b in between.split()]
    points = np.vstack([corners, middles])
    blocks = [(name, [np.arange(len(points)) + 1])]
    path = write(tmp_path / "a.e", points=points, blocks=blocks, nodal={}, elemental={})
    (block,) = opened(path).mesh.blocks
    assert block.kind == kind
    assert_in_vtk_order(kind, points[block.nodes[0]])


class TestPublicFiles:
    @pytest.fixture
    def find(self, shared):
        return lambda name: next((shared / "solver_files" / "exodus").glob(f"*/{name}_out.e"))

    @pytest.mark.parametrize(
        ("name", "steps", "cells", "strain"),
        [
            ("noaction_stress_strain_output", 101, 1, "strain xx yy zz xy yz zx"),
            ("noaction_dynamic_2D", 101, 1, "strain xx yy xy"),
            ("lr_isolator_seismic", 1251, 1, ""),
            ("mesh_gen_cantilever", 3, 16, ""),
            ("mazars_compression", 101, 1, "strain xx - - - - -"),
            ("asr_confined", 6, 920, "total_strain xx yy zz -"),
        ],
    )
    def test_steps_and_values(self, find, name, steps, cells, strain):
        results = opened(find(name))
        assert (len(results.times), results.mesh.cell_count, results.gaps) == (steps, cells, [])
        assert results.shear_strain == "tensor"
        assert ("strain" in results.fields) == bool(strain)
        with netCDF4.Dataset(find(name)) as data:
            assert np.array_equal(results.times, data["time_whole"][:])
            place = list(netCDF4.chartostring(data["name_nod_var"][:])).index("disp_y") + 1
            found = everything(results, "displacement")[..., 1]
            assert np.array_equal(found, data[f"vals_nod_var{place}"][:])
            for column, suffix in enumerate(strain.split()[1:]):
                found = everything(results, "strain")[..., column]
                if suffix == "-":
                    assert np.isnan(found).all()
                    continue
                names = list(netCDF4.chartostring(data["name_elem_var"][:]))
                place = names.index(f"{strain.split()[0]}_{suffix}") + 1
                assert np.array_equal(found[:, :880], data[f"vals_elem_var{place}eb1"][:])

    def test_moose_shear_is_half_the_angle(self, find):
        results = opened(find("noaction_stress_strain_output"))
        moves, heights = everything(results, "displacement")[-1], results.mesh.points[:, 2]
        angle = np.polyfit(heights, moves[:, 0], 1)[0]
        assert abs(angle) > 1e-3
        assert everything(results, "strain")[-1, 0, 5] == pytest.approx(angle / 2, rel=0.01)

    def test_a_variable_on_one_block(self, find):
        values = everything(opened(find("asr_confined")), "ASR_strain")
        assert np.isfinite(values[:, :880]).all()
        assert np.isnan(values[:, 880:]).all()
