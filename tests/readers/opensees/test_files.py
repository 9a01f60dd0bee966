"""Finding, aligning and refusing recorder files."""

import json

import numpy as np
import pytest

import postproc
from postproc import InputError
from reader_contract import Known, ReaderContract

TIMES = [0.5, 1.0, 0.1, 0.2, 0.3]


def write_model(path, points, elements, ndf=3, sections=()):
    nodes = [{"name": tag, "ndf": ndf, "crd": list(point)} for tag, point in points.items()]
    model = {
        "properties": {"sections": list(sections)},
        "geometry": {"nodes": nodes, "elements": elements},
    }
    path.write_text(json.dumps({"StructuralAnalysisModel": model}, indent=1))


def write_xml(path, owners, names, rows):
    lines = ['<?xml version="1.0"?>', "<OpenSees>", "<TimeOutput>"]
    lines += ["<ResponseType>time</ResponseType>", "</TimeOutput>"]
    for owner in owners:
        lines += [f"<{owner}>", *(f"<ResponseType>{name}</ResponseType>" for name in names)]
        lines += [f"</{owner.split()[0]}>"]
    lines += ["<Data>", *(" ".join(map(str, row)) for row in rows), "</Data>", "</OpenSees>", ""]
    path.write_bytes("\r\n".join(lines).encode())


def write_forces(path, times=TIMES, tags=(9, 5)):
    rows = [[t, *(v for tag in tags for v in (-tag * t, 1, 2, tag * t, -1, 3))] for t in times]
    owners = [f'ElementOutput eleTag="{tag}"' for tag in tags]
    write_xml(path, owners, ["N_1", "V_1", "M_1", "N_2", "V_2", "M_2"], rows)


def write_disp(path, times=TIMES, names=("D1", "D2"), scale=1):
    rows = [[t, *(scale * t, -t)[: len(names)]] for t in times]
    write_xml(path, ['NodeOutput nodeTag="30" coord1="0" coord2="2"'], names, rows)


def edit(path, old, new):
    assert old in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old, new))


@pytest.fixture
def folder(tmp_path):
    """Named so that only their content tells what the files are."""
    beams = [
        {"name": 5, "type": "ElasticBeam2d", "nodes": [10, 20]},
        {"name": 9, "type": "ElasticBeam2d", "nodes": [20, 30]},
    ]
    write_model(tmp_path / "a.txt", {10: (0, 0), 20: (0, 1), 30: (0, 2)}, beams)
    write_forces(tmp_path / "b.dat")
    write_disp(tmp_path / "c.dat")
    return tmp_path


class TestContract(ReaderContract):
    @pytest.fixture
    def known(self, folder):
        t, nan = np.array(TIMES)[:, None, None], np.nan
        return Known(
            {"path": folder},
            points=[[0, 0], [0, 1], [0, 2]],
            element_ids=[5, 9],
            times=TIMES,
            fields={
                "axial_force": t * np.array([[5, 5], [9, 9]]),
                "displacement": t * np.array([[nan, nan], [nan, nan], [1, -1]]),
            },
            stage_lengths=[2, 3],
        )


def test_a_file_cut_at_any_byte_never_looks_whole(folder, opened):
    whole = (folder / "c.dat").read_bytes()
    (folder / "c.dat").unlink()
    for size in [0, *range(35, whole.index(b"</Data>") + 6, 3)]:
        (folder / "c.xml").write_bytes(whole[:size])
        results = opened(folder, format="opensees")
        assert results.gaps
        if "displacement" in results.fields:
            x = results.of("displacement", 30)[:, 0]
            count = np.isfinite(x).sum()
            assert list(x[:count]) == TIMES[:count]


def test_files_are_aligned_by_time_within_a_stage(folder, opened):
    write_disp(folder / "c.dat", [0.5, 1.0, 0.1, 0.3])
    results = opened(folder)
    x = results.of("displacement", 30)[:, 0]
    assert x == pytest.approx([0.5, 1.0, 0.1, np.nan, 0.3], nan_ok=True)
    assert "c.dat lacks 1 of the steps" in results.gaps[0]


def test_a_recorder_added_after_gravity(runs, opened):
    results = opened(runs / "staged")
    moment = results.of("bending_moment", 1)[:, 0]
    assert moment == pytest.approx([np.nan, np.nan, -4, -8, -12], nan_ok=True)
    assert results.gaps == []
    assert "peak.xml is not read" in results.warnings[0]
    assert "force.xml begins with stage 2" in results.warnings[1]


def test_an_unrecorded_direction_and_a_windows_nan_are_missing(folder, opened):
    write_disp(folder / "c.dat", names=["D2"])
    edit(folder / "c.dat", b"0.2 0.2", b"0.2 -nan(ind)")
    x, y = opened(folder).of("displacement", 30).T
    assert np.isnan(x).all()
    assert y == pytest.approx([0.5, 1.0, 0.1, np.nan, 0.3], nan_ok=True)


def test_partitions_merge_by_tag_but_two_runs_do_not(folder, opened):
    write_forces(folder / "b.dat", tags=[9])
    write_forces(folder / "b2.dat", tags=[5])
    write_disp(folder / "c2.dat")
    assert opened(folder).of("axial_force", 5)[1] == pytest.approx([5, 5])
    write_disp(folder / "c2.dat", scale=2)
    with pytest.raises(InputError, match="record the same results"):
        opened(folder)


def test_a_material_that_prints_bad_json_spoils_nothing(folder, opened):
    edit(folder / "a.txt", b'"sections": []', b'"sections": [\n{"name": "1", "type": Odd,\n]')
    assert list(opened(folder).mesh.element_ids) == [5, 9]


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("c.dat", b"<ResponseType>D2</ResponseType>", b"", "names 1 columns, but its rows hold 2"),
        ("c.dat", b'coord2="2"', b'coord2="3"', "node 30 is not in"),
        ("b.dat", b'eleTag="9"', b'eleTag="8"', "element 8 is not in"),
        ("c.dat", b"0.2 0.2 -0.2", b"0.2 0.2", "row 4 has another length"),
        ("c.dat", b"0.2 0.2", b"0.2 *****", "row 4 holds '\\*"),
        ("c.dat", b"<TimeOutput>\r\n<ResponseType>time</ResponseType>", b"", "with -time"),
        ("a.txt", b"\n }\n}", b"", "model is cut off"),
        ("a.txt", b'"crd"', b'"where"', "entry 10 of its nodes"),
    ],
)
def test_refusals(folder, opened, name, old, new, message):
    edit(folder / name, old, new)
    with pytest.raises(InputError, match=message):
        opened(folder).of("displacement", 30)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"file": "b.dt", "elements": [9, 5]}, "Did you mean 'b.dat'"),
        ({"file": "b.dat", "elements": [9]}, "a time and 6 values, but each row holds 13"),
        ({"file": "b.dat", "elements": [9, 6]}, "element 6, which the model lacks"),
        ({"file": "b.dat", "elements": ["9..5"]}, "is not a tag"),
        ({"file": "b.dat", "nodes": [10]}, "`nodes` with `dofs`"),
    ],
)
def test_wrong_declarations(folder, opened, keys, message):
    with pytest.raises(InputError, match=message):
        opened(folder, recorders=[{"response": "localForce", **keys}])


def test_the_culvert_agrees_with_its_expected_results(shared):
    report = postproc.check(shared / "culvert/case_opensees.toml")
    for expected in json.loads((shared / "culvert/expected.json").read_text()):
        row = report.row(expected["check"], expected["target"])
        assert row.utilization == pytest.approx(expected["utilization"], rel=0.02)


def test_the_diverged_culvert_opens(shared, opened):
    results = opened(shared / "culvert/opensees_diverged")
    last_row = (shared / "culvert/opensees_diverged/disp.xml").read_text().splitlines()[-3].split()
    assert [results.times[-1], *results.of("displacement", 7)[-1]] == [*map(float, last_row[:3])]


@pytest.mark.parametrize("name", ["rc_portal", "brick_cantilever"])
def test_bare_text_is_refused_with_what_it_lacks(shared, opened, name):
    with pytest.raises(InputError, match=r"there is no model.*are not declared"):
        opened(shared / "solver_files/opensees_text" / name)


def test_the_portal_with_a_model_and_declarations(shared, opened, tmp_path):
    files, model = shared / "solver_files/opensees_text/rc_portal", tmp_path / "model.json"
    column = {"name": 1, "type": "ForceBeamColumn2d", "nodes": [1, 3], "sections": ["1"] * 5}
    write_model(
        model,
        {1: (0, 0), 3: (0, 144), 4: (360, 144)},
        [{**column, "integration": {"type": "Lobatto"}}],
        sections=[{"name": "1", "type": "FiberSection2d"}],
    )
    recorders = [
        {"file": "ele1secDef.out", "elements": 1, "response": "section 1 deformation"},
        {"file": "ele1secForce.out", "elements": 1, "response": "section 1 force"},
    ]
    results = opened(model, files, recorders=recorders)
    assert (results.of("curvature", 1)[:, 0] == np.loadtxt(files / "ele1secDef.out")[:, 2]).all()
    assert (
        results.of("ele1secForce.out", 1) == np.loadtxt(files / "ele1secForce.out")[:, 1:]
    ).all()
    nodes = {"nodes": [3, 4], "response": "disp"}
    results = opened(model, files, recorders=[{"file": "node32.out", "dofs": [1, 2, 3], **nodes}])
    assert (results.of("displacement", 4) == np.loadtxt(files / "node32.out")[:, 4:6]).all()
    with pytest.raises(InputError, match="envelope"):
        opened(model, files, recorders=[{"file": "disp.out", "dofs": [1], **nodes}])


def test_the_cut_bricks_with_a_model_and_declarations(shared, opened, tmp_path):
    files, model = shared / "solver_files/opensees_text/brick_cantilever", tmp_path / "model.json"
    corners = [(x, y, z) for z in range(11) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
    bricks = [
        {"name": n + 1, "type": "Brick", "nodes": [*range(4 * n, 4 * n + 8)]} for n in range(10)
    ]
    write_model(model, dict(enumerate(corners)), bricks)
    recorders = [
        {"file": "Elem.out", "elements": "1-10", "response": "material 1 strains"},
        {"file": "Node.out", "nodes": 43, "dofs": [1], "response": "disp"},
    ]
    results = opened(model, files, recorders=recorders)
    strains = results.of("strain", 10)
    assert (strains[:, :6] == np.loadtxt(files / "Elem.out", max_rows=998)[:, -6:]).all()
    assert np.isnan(strains[:, 6:]).all()
    assert np.isfinite(results.of("displacement", 43)[:, 0]).sum() == 876
    assert len(results.gaps) == 3


def test_a_region_cannot_pass_over_a_class_that_is_not_known(tmp_path):
    points = [(0, 0), (1, 0), (1, 1), (0, 1), (2, 0), (1.5, 0), (1.5, 0.5), (1, 0.5)]
    elements = [
        {"name": 1, "type": "FourNodeQuad", "nodes": [1, 2, 3, 4]},
        {"name": 2, "type": "SixNodeTri", "nodes": [2, 5, 3, 6, 7, 8]},
        {"name": 3, "type": "ASDAbsorbingBoundary2D", "nodes": [1, 2, 3, 4]},
    ]
    write_model(tmp_path / "model.json", dict(enumerate(points, 1)), elements, ndf=2)
    (tmp_path / "strain.out").write_text("0.1" + " -0.001 0 0" * 4 + "\n")
    recorder = {"file": "strain.out", "elements": [1], "response": "strains"}
    results = {"path": tmp_path, "length_unit": "m", "recorders": [recorder]}
    with pytest.raises(InputError, match=r"elements 2 are .*\(SixNodeTri of 6 nodes\)"):
        postproc.check({"results": results, "regions": {"all": {}}})
    for keys in ({"group": "FourNodeQuad"}, {"box": [[0, 0], [1, 1]]}):
        report = postproc.check({"results": results, "regions": {"some": keys}})
        assert report.checks[0].utilization == pytest.approx(0.12)
        assert report.to_dict()["coverage"]["unchecked_elements"] == [2, 3]
    report.write(tmp_path / "out")
    assert (tmp_path / "out" / "report.html").is_file()
