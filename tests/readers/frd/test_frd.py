"""CalculiX .frd files: written here, run in the solver, and public."""

import re

import numpy as np
import pytest

import postproc
from postproc.errors import InputError
from reader_contract import Known, ReaderContract
from readers.calculix_decks import CUBE, NODES, OUTPUT, PULL, frd_text, run_cube, step
from readers.cell_geometry import assert_in_vtk_order
from readers.cubes import checked, outcome
from readers.reading import everything, opened

TIMES = [0.1, 0.2, 0.2, 0.3]
RANDOM = np.random.default_rng(1)
FIELDS = {
    name: RANDOM.normal(size=(4, 8, width)).round(4)
    for name, width in {"DISP": 3, "SDV": 8, "STRESS": 6, "TOSTRAIN": 6}.items()
}
FIELDS["STRESS"][:, 2] = np.nan


def written(folder, text):
    (folder / "a.frd").write_bytes(text.encode())
    return folder / "a.frd"


class TestContract(ReaderContract):
    @pytest.fixture(params=[("\n", 2, "utf-8"), ("\r\n", 2, "cp932"), ("\r\n", 3, "cp932")])
    def known(self, request, tmp_path):
        newline, digits, encoding = request.param
        path = tmp_path / "結果.frd"
        path.write_text(frd_text(TIMES, FIELDS, digits), encoding, newline=newline)
        names = {"DISP": "displacement", "STRESS": "stress", "TOSTRAIN": "strain", "SDV": "SDV"}
        fields = {names[name]: values for name, values in FIELDS.items()}
        return Known({"path": str(path)}, CUBE, [70], TIMES, fields)

    def test_node_numbers_and_materials(self, results):
        assert list(results.mesh.node_ids) == NODES
        assert list(results.mesh.groups) == ["コンクリート"]


def test_a_file_cut_anywhere_is_refused_or_has_a_gap_and_true_values(tmp_path):
    text = frd_text(TIMES, FIELDS)
    counts = set()
    for size in [*range(0, len(text) - 2, 37), len(text) - 6]:
        try:
            results = opened(written(tmp_path, text[:size]))
        except InputError:
            assert size < text.index("SDV")
            continue
        count = len(results.times)
        counts.add(count)
        assert "no end record" in results.gaps[0]
        assert everything(results, "displacement") == pytest.approx(FIELDS["DISP"][:count])
        if count > 1:
            assert everything(results, "strain") == pytest.approx(FIELDS["TOSTRAIN"][:count])
    assert counts == {1, 2, 3, 4}


def test_asterisks_are_missing(tmp_path):
    text = frd_text(TIMES, FIELDS).replace(f"{FIELDS['DISP'][1, 4, 2]:12.5E}", "*" * 12)
    expected = FIELDS["DISP"].copy()
    expected[1, 4, 2] = np.nan
    found = everything(opened(written(tmp_path, text)), "displacement")
    assert found == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (" -2        11", " -2        99", "node 99 is used but not defined"),
        (" -2        11", " -2", "element 70 has 7 nodes"),
        ("70    1", "70   33", "unknown shape 33"),
        (f"2C{8:30}", f"2C{10**12:30}", "declares 1000000000000 nodes and holds 8"),
        (f"3C{1:30}", f"3C{2:30}", "declares 2 elements and holds 1"),
        (" 9999\n", " 9999\n    1C\n", "two files are joined"),
        (f"{FIELDS['DISP'][1, 4, 2]:12.5E}", "", "'DISP' at step 2, node 25 has 2 values"),
        (
            f"25{FIELDS['DISP'][1, 4, 0]:12.5E}",
            f"11{FIELDS['DISP'][1, 4, 0]:12.5E}",
            "'DISP' at step 2, node 11 is listed twice",
        ),
    ],
)
def test_damage_is_named(tmp_path, old, new, message):
    path = written(tmp_path, frd_text(TIMES, FIELDS).replace(old, new))
    with pytest.raises(InputError, match=message):
        everything(opened(path), "displacement")


class TestRealRuns:
    def test_compression_in_two_steps(self, tmp_path):
        first = step("*STATIC,DIRECT\n0.5,1", options=",NLGEOM")
        results = opened(run_cube(tmp_path, first + step("*STATIC", "*CLOAD\nTOP,3,-0.5\n")))
        assert list(results.times) == [0.5, 1, 2]
        assert [(s.name, len(s.steps)) for s in results.stages] == [("1", 2), ("2", 1)]
        assert (results.gaps, results.warnings) == ([], [])
        assert list(results.mesh.groups) == ["CONCRETE"]
        load = np.array([0.5, 1, 2])[:, None]
        stress, strain = everything(results, "stress")[:, 0], everything(results, "strain")[:, 0]
        assert stress == pytest.approx(load * [0, 0, -1, 0, 0, 0], abs=0.01)
        assert strain * 1000 == pytest.approx(load * [0.25, 0.25, -1, 0, 0, 0], abs=0.01)

    def test_a_region_passes_only_while_the_end_record_is_there(self, tmp_path):
        path = run_cube(tmp_path, step("*STATIC"))
        case = tmp_path / "case.toml"
        case.write_text('[results]\npath = "cube.frd"\nlength_unit = "m"\n[regions.all]\n')
        report = postproc.check(case)
        assert (report.verdict, report.checks[0].element) == ("pass", 70)
        assert report.checks[0].details["principal_strain"] == pytest.approx(1e-3, rel=1e-4)
        path.write_text(path.read_text().removesuffix(" 9999\n"))
        assert postproc.check(case).verdict == "incomplete"

    def test_restrained_heating_shows_in_the_strain(self, tmp_path):
        material = "*EXPANSION\n1e-5\n*INITIAL CONDITIONS,TYPE=TEMPERATURE\nALL,0\n"
        body = "*BOUNDARY\nTOP,3,3\n*TEMPERATURE\nALL,100\n*EL FILE\nE,ME\n"
        results = opened(run_cube(tmp_path, step("*STATIC", body), material))
        assert everything(results, "strain")[..., 2] == pytest.approx(-1e-3, rel=1e-4)
        assert everything(results, "TOSTRAIN")[..., 2] == pytest.approx(0, abs=1e-9)

    def test_modes_are_left_out_of_a_modal_dynamic_history(self, tmp_path):
        steps = step("*FREQUENCY,STORAGE=YES\n4", OUTPUT) + step("*MODAL DYNAMIC\n0.01,0.03")
        results = opened(run_cube(tmp_path, steps))
        assert results.times == pytest.approx([0.01, 0.02, 0.03])
        assert results.gaps == []
        assert "4 result sets" in results.warnings[0]

    @pytest.mark.parametrize(
        "steps",
        [
            step("*FREQUENCY\n4", OUTPUT),
            step("*BUCKLE\n2"),
            step("*FREQUENCY,STORAGE=YES\n4", "") + step("*STEADY STATE DYNAMICS\n1,5,3"),
            step("*FREQUENCY,STORAGE=YES\n4", "")
            + step("*STEADY STATE DYNAMICS\n1,5,3", PULL + "*EL FILE\nE\n"),
        ],
        ids=["modes", "buckling", "harmonic", "harmonic strain"],
    )
    def test_no_time_history_is_refused(self, tmp_path, steps):
        with pytest.raises(InputError, match="no time history"):
            opened(run_cube(tmp_path, steps))

    @pytest.mark.parametrize(
        "output", [OUTPUT, "*NODE FILE\n*EL FILE\n"], ids=["modes", "no modes"]
    )
    @pytest.mark.parametrize("procedure", ["*MODAL DYNAMIC", "*DYNAMIC,DIRECT"])
    def test_a_modal_step_lacks_the_dead_load(self, tmp_path, procedure, output):
        modes = step("*FREQUENCY,STORAGE=YES\n4", output)
        quake = step(f"{procedure}\n0.001,0.003", OUTPUT)
        gravity = step("*STATIC", f"{PULL}{OUTPUT}*EL PRINT,ELSET=CUBE\nELSE\n")
        results = opened(run_cube(tmp_path, gravity + modes + quake))
        assert len(results.times) == 4
        # The cube stays at -0.001 unless its load is forgotten.
        kept = everything(results, "strain")[1, :, 2].mean() < -0.0009
        assert kept == (procedure != "*MODAL DYNAMIC")
        assert [doubt.code for doubt in results.doubts] == ["modal_step"] * (not kept)

    @pytest.mark.parametrize("begins_whole", [False, True])
    def test_elements_that_a_step_adds(self, tmp_path, begins_whole):
        nodes = "".join(f"{n},{x},{y},2\n" for n, (x, y, _) in enumerate(CUBE[4:], start=31))
        model = f"*NODE\n{nodes}*ELEMENT,TYPE=C3D8,ELSET=NEW\n71,25,26,27,8,31,32,33,34\n"
        model += "*SOLID SECTION,ELSET=NEW,MATERIAL=CONCRETE\n"
        steps = [step("*STATIC", OUTPUT, ",NLGEOM")] * begins_whole + [
            step("*STATIC", f"*MODEL CHANGE,TYPE=ELEMENT,{how}\nNEW\n{PULL}{OUTPUT}", ",NLGEOM")
            for how in ("REMOVE", "ADD")
        ]
        results = opened(run_cube(tmp_path, model + "".join(steps)))
        assert results.mesh.cell_count == 1 + begins_whole
        assert [doubt.code for doubt in results.doubts] == ["omitted_elements"] * (not begins_whole)

    def test_total_strain_under_heat_is_a_doubt(self, tmp_path):
        heat = "*TEMPERATURE\nALL,100\n*NODE FILE\nU,NT\n*EL FILE\n"
        start = "*INITIAL CONDITIONS,TYPE=TEMPERATURE\nALL,0\n*BOUNDARY\nTOP,3,3\n"
        for asked, doubts in (("E\n", ["total_strain"]), ("E,ME\n", [])):
            path = run_cube(tmp_path, start + step("*STATIC", heat + asked), "*EXPANSION\n1e-5\n")
            assert outcome(checked(path))[1] == doubts

    def test_modes_after_gravity_are_no_earthquake(self, tmp_path):
        results = opened(run_cube(tmp_path, step("*STATIC") + step("*FREQUENCY\n4", OUTPUT)))
        assert len(results.times) == 1
        assert "ends with no time history" in results.gaps[0]

    @pytest.mark.parametrize(
        "steps",
        [
            step("*STATIC\n0.1,1,0.01,0.1"),
            step("*STATIC,DIRECT\n0.1,1"),
            step("*DYNAMIC,DIRECT\n0.1,1", options=",INC=3"),
        ],
        ids=["cut back", "diverged", "out of increments"],
    )
    def test_a_run_that_stops_early_has_a_gap_and_no_end(self, tmp_path, steps):
        results = opened(run_cube(tmp_path, steps, "*PLASTIC\n0.55,0\n"))
        assert results.times[-1] < 0.7
        assert "no end record" in results.gaps[0]
        assert not results.ended

    def test_a_finished_run_shows_its_end(self, tmp_path):
        results = opened(run_cube(tmp_path, step("*STATIC,DIRECT\n0.25,1"), "*PLASTIC\n2,0\n"))
        assert (results.times[-1], results.ended) == (1, True)

    def test_binary_is_refused(self, tmp_path):
        with pytest.raises(InputError, match="binary"):
            opened(run_cube(tmp_path, step("*STATIC", PULL + "*NODE OUTPUT\nU\n")))


class TestPublicFiles:
    @pytest.fixture
    def folder(self, shared):
        return shared / "solver_files" / "frd"

    @pytest.mark.parametrize(
        ("name", "times", "cells", "stored"),
        [
            ("mesh", [0.5, 1], 61, "TOSTRAIN"),
            ("beamt", [1], 32, "MESTRAIN"),
            ("patch_c3d8i", [1], 7, "TOSTRAIN"),
        ],
    )
    def test_steps_and_values(self, folder, name, times, cells, stored):
        path = folder / f"{name}.frd"
        results = opened(path)
        assert (list(results.times), results.mesh.cell_count, results.gaps) == (times, cells, [])
        blocks = re.findall(rf"-4  {stored}(.*?)\n -3", path.read_text(), re.DOTALL)
        expected = np.array([re.findall(r"-?\d\.\d+E[-+]\d\d", b) for b in blocks], float)
        assert np.array_equal(everything(results, "strain").reshape(len(times), -1), expected)

    def test_all_twelve_shapes_are_in_vtk_order(self, folder):
        mesh = opened(folder / "mesh.frd").mesh
        assert len({block.kind for block in mesh.blocks}) == 12
        for block in mesh.blocks:
            for nodes in block.nodes:
                assert_in_vtk_order(block.kind, mesh.points[nodes])

    def test_the_patch_test_has_its_principal_strains(self, folder):
        """Normal strains and engineering shears of 0.001 give 0.002, and 0.0005 twice."""
        results = opened(folder / "patch_c3d8i.frd")
        assert results.shear_strain == "tensor"
        tensors = everything(results, "strain")[0][:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]
        expected = np.tile([5e-4, 5e-4, 2e-3], (16, 1))
        assert np.linalg.eigvalsh(tensors) == pytest.approx(expected, rel=1e-4)

    def test_mode_shapes_are_refused(self, folder):
        with pytest.raises(InputError, match="no time history, only 16 result sets"):
            opened(folder / "modal_dynamic_staticbeam2.frd")
