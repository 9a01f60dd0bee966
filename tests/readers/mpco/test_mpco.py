"""MPCO files: stages, partitions and damage in files written here, and STKO's own samples."""

import shutil
import subprocess
import sys

import h5py
import numpy as np
import pytest

from postproc.case.source import open_results
from postproc.errors import InputError
from postproc_readers.mpco.files import read_side_files
from reader_contract import Known, ReaderContract
from readers.mpco_files import Elements, write_stage
from readers.reading import everything, opened

NODES = {5: (0, 0), 3: (0, 1), 9: (0, 2), 7: (0, 3)}
BEAMS = [[30, 5, 3], [10, 3, 9], [20, 9, 7]]
TIMES = [0.5, 1.0, 0.1, 0.2, 0.3]
RANDOM = np.random.default_rng(3)
MOVES, FORCES = RANDOM.normal(size=(5, 4, 2)), RANDOM.normal(size=(5, 3, 6))


def write(path, steps=slice(0, 5), beams=slice(0, 3), **stage):
    nodes = slice(beams.start, beams.stop + 1)
    forces = {"localForce": ("N_1,V_1,M_1,N_2,V_2,M_2", FORCES[steps, beams])}
    kind = Elements("3-ElasticBeam2d", 1, 1, BEAMS[beams], results=forces)
    some = dict(list(NODES.items())[nodes])
    return write_stage(path, some, [kind], TIMES[steps], MOVES[steps, nodes], **stage)


class TestContract(ReaderContract):
    @pytest.fixture(params=["a clock reset", "stages", "partitions"])
    def known(self, request, tmp_path):
        fields = {"displacement": MOVES.copy(), "bending_moment": FORCES[..., [2, 5]] * [-1, 1]}
        path = tmp_path / "結果.mpco"
        if request.param == "stages":  # numbered so that sorting as text would be wrong
            write(path, slice(0, 2), slice(0, 2), number=2, first_step=7)
            write(path, slice(2, 5), slice(1, 3), number=10, first_step=9)
            fields["displacement"][:2, 3] = fields["displacement"][2:, 0] = np.nan
            fields["bending_moment"][:2, 2] = fields["bending_moment"][2:, 0] = np.nan
        elif request.param == "partitions":
            write(tmp_path / "a.part-0.mpco", beams=slice(0, 1))
            path = write(tmp_path / "a.part-1.mpco", beams=slice(1, 3))
        else:
            write(path)
        points = list(NODES.values())
        return Known({"path": str(path)}, points, [30, 10, 20], TIMES, fields, stage_lengths=[2, 3])


def test_only_steps_that_every_result_has(tmp_path):
    with h5py.File(path := write(tmp_path / "a.mpco"), "a") as file:
        del file["MODEL_STAGE[1]/RESULTS/ON_NODES/DISPLACEMENT/DATA/STEP_4"]
    results = opened(path)
    assert list(results.times) == TIMES[:4]
    assert "1 step that only some results have" in results.gaps[0]


@pytest.mark.parametrize("parts", [["0.mpco"], ["0.mpco", "2.mpco"]])
def test_a_missing_partition_is_a_gap(tmp_path, parts):
    for n, part in enumerate(parts):
        write(tmp_path / f"a.part-{part}", beams=slice(n, n + 1))
    assert opened(tmp_path / "a.part-*.mpco").gaps == ["Partitions of a.mpco are missing: 1."]


def test_a_beam_that_the_recorder_left_out_is_missing_and_not_exempt(tmp_path):
    strains = {"section.deformation": ("eps,kappaZ", np.ones((1, 1, 3, 2)))}
    classes = [
        Elements("73-ForceBeamColumn2d", 1, 1000, BEAMS[:1], (-1, 0, 1), results=strains),
        Elements("62-DispBeamColumn2d", 1, 1000, BEAMS[1:2], (-1, 0, 1)),
        Elements("3-ElasticBeam2d", 1, 1, BEAMS[2:]),  # which has no sections
    ]
    results = opened(write_stage(tmp_path / "a.mpco", NODES, classes, [1.0]))
    assert sorted(results.mesh.element_ids[results.defined_on["curvature"]]) == [10, 30]


def test_a_killed_writer_leaves_a_gap(tmp_path):
    script = (
        "import h5py, os, sys; f = h5py.File(sys.argv[1], 'a', libver='latest');"
        "f.swmr_mode = True; f.flush(); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", script, path := write(tmp_path / "a.mpco")], check=True)
    before = path.read_bytes()
    results = opened(path)
    assert np.array_equal(everything(results, "displacement"), MOVES)
    assert "never closed" in results.gaps[0]
    results.close()
    assert path.read_bytes() == before
    path.write_bytes(before[:-300])
    with pytest.raises(InputError, match="cut off"):
        opened(path)


@pytest.mark.parametrize("damage", [lambda b: b[:-300], lambda b: b[:44] + b"bad!" + b[48:]])
def test_a_cut_file_or_a_bad_checksum_is_refused(tmp_path, damage):
    path = write(tmp_path / "a.mpco")
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(InputError, match="cut off"):
        opened(path)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("META/NUM_COMPONENTS", [[5]], "does not describe the 6 columns"),
        ("ID", [[30], [10], [99]], "element 99 is used but not defined"),
        ("DATA/STEP_2", np.zeros((2, 6)), "STEP_2 has shape"),
    ],
)
def test_damage_is_named(tmp_path, name, value, message):
    with h5py.File(path := write(tmp_path / "a.mpco"), "a") as file:
        (group,) = file["MODEL_STAGE[1]/RESULTS/ON_ELEMENTS/localForce"].values()
        del group[name]
        group[name] = value
    with pytest.raises(InputError, match=message):
        everything(opened(path), "axial_force")


def test_a_tag_used_again_is_refused(tmp_path):
    path = write(tmp_path / "a.mpco")
    write_stage(path, NODES, [Elements("3-Beam", 1, 1, [[30, 5, 7]])], [9], MOVES, number=2)
    with pytest.raises(InputError, match="two elements have the tag 30"):
        opened(path)


class TestPublicFiles:
    @pytest.fixture
    def folder(self, shared):
        return shared / "solver_files" / "mpco"

    @pytest.mark.parametrize(
        ("name", "lengths", "cells"),
        [("frame_dispbeam", [10, 10], 11), ("frame_elastic", [10, 10], 3), ("zl_springs", [5], 2)],
    )
    def test_steps_and_values(self, folder, name, lengths, cells):
        results = opened(path := next((folder / name).glob("*.mpco")))
        assert [len(stage.steps) for stage in results.stages] == lengths
        assert (results.mesh.cell_count, results.gaps, results.warnings) == (cells, [], [])
        moves = everything(results, "displacement")
        with h5py.File(path) as file:
            for step in range(sum(lengths)):
                group = file[f"MODEL_STAGE[{step // 10 + 1}]/RESULTS/ON_NODES/DISPLACEMENT"]
                assert results.times[step] == group[f"DATA/STEP_{step}"].attrs["TIME"][0]
                assert np.array_equal(moves[step], group[f"DATA/STEP_{step}"])

    def test_springs_with_two_headers(self, folder):
        results = opened(folder / "zl_springs" / "zl_springs.mpco")
        expected = np.array([[200, np.nan, np.nan], [100, 50, 25]])
        assert everything(results, "basicForce")[-1] == pytest.approx(expected, nan_ok=True)
        assert "axial_force" not in results.fields

    @pytest.mark.parametrize(
        ("name", "removed"),
        [
            ("frame_elastic", []),
            ("frame_elastic", ["localForce"]),
            ("frame_dispbeam", []),
            ("frame_dispbeam", ["localForce"]),
            ("frame_dispbeam", ["localForce", "force"]),
        ],
    )
    def test_a_column_is_a_cantilever_under_its_reaction(self, folder, tmp_path, name, removed):
        shutil.copytree(folder / name, tmp_path / name, copy_function=shutil.copyfile)
        with h5py.File(path := tmp_path / name / "results.mpco", "a") as file:
            for stage, request in ((s, r) for s in (1, 2) for r in removed):
                del file[f"MODEL_STAGE[{stage}]/RESULTS/ON_ELEMENTS/{request}"]
        results = opened(path)
        # Element 1 stands on node 1, with its local y along -Y and so its local z along +X.
        assert results.mesh.local_axes[0] == pytest.approx([0, -1, 0], abs=1e-6)
        force = everything(results, "REACTION_FORCE")[-1, 0]
        moment = everything(results, "REACTION_MOMENT")[-1, 0]
        assert abs(force[0]) > 1000
        height = results.mesh.points[results.mesh.blocks[0].nodes[0, 1], 2]
        assert everything(results, "axial_force")[-1, 0] == pytest.approx(-force[2])
        # Pushing the foot towards +X bends the column above it so as to stretch the -X face.
        expected = [-moment[1], -moment[1] + force[0] * height]
        found = everything(results, "lateral_bending_moment")[-1, 0, [0, -1]]
        assert found == pytest.approx(expected, rel=1e-5)
        twist = everything(results, "torsion")[-1, 0]
        assert twist == pytest.approx(-moment[2], abs=1e-9 * abs(moment).max())
        if "force" in removed:
            assert "lateral_shear_force" not in results.fields
        else:
            assert everything(results, "lateral_shear_force")[-1, 0] == pytest.approx(force[0])

    def test_curvature_follows_the_moment_at_lobatto_points(self, folder):
        results = opened(folder / "frame_dispbeam" / "results.mpco")
        lobatto = [-1, -((3 / 7) ** 0.5), 0, (3 / 7) ** 0.5, 1]
        assert results.stations["lateral_curvature"][0, :, 0] == pytest.approx(lobatto)
        curvature = everything(results, "lateral_curvature")[-1][:, [0, -1]]
        stiffness = everything(results, "lateral_bending_moment")[-1] / curvature
        assert stiffness == pytest.approx(abs(stiffness[0, 0]))
        assert len(results.mesh.groups["elasticLobato"]) == 11

    def test_side_files_alone_are_refused(self, folder):
        path = folder / "cdata_only_partitioned" / "results.part-0.mpco.cdata"
        with pytest.raises(InputError, match=r"results are missing.*results\.part-1\.mpco"):
            open_results({"path": str(path), "length_unit": "mm"})
        side = read_side_files([path.with_suffix("")])
        assert side.groups[725] == ["Merge", "New physical property", "Q4"]
