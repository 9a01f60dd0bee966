import json
import tomllib
from itertools import pairwise

import meshio
import numpy as np
import pytest

import postproc
from command import command
from models import ROOT, WALL, fixed_beam, strained_beam


def init(results, case, *flags):
    assert command("init", results, "-o", case, *flags).exit_code == 0
    return postproc.read_case(case)


def frame(folder, bars, seed=0):
    """Each bar, as (start, end, group, moment), in three elements of any order and direction."""
    rng = np.random.default_rng(seed)
    elements = [
        (ends[:: rng.choice([1, -1])], group, moment)
        for start, end, group, moment in bars
        for ends in pairwise(np.linspace(start, end, 4))
    ]
    corners, groups, moments = zip(
        *(elements[n] for n in rng.permutation(len(elements))), strict=True
    )
    corners = np.concatenate(corners)
    points = np.pad(corners, ((0, 0), (0, 3 - corners.shape[1])))
    points, nodes = np.unique(points.round(9), axis=0, return_inverse=True)
    data = {"group": [np.array(groups)], "bending_moment": [np.outer(moments, [1.0, 1.0])]}
    meshio.Mesh(points, [("line", nodes.reshape(-1, 2))], cell_data=data).write(folder / "r.vtu")
    return init(folder / "r.vtu", folder / "case.toml")


def ends(case):
    return {name: (*member["start"], *member["end"]) for name, member in case["members"].items()}


@pytest.mark.parametrize("seed", range(3))
def test_a_box_of_two_storeys_with_a_brace_and_a_spring(tmp_path, seed):
    walls = [((x, 0), (x, 3), 1, 5) for x in (0, 5)] + [((x, 3), (x, 7), 1, 5) for x in (0, 5)]
    slabs = [((0, y), (5, y), 2, 5) for y in (0, 3, 7)]
    others = [((0, 0), (5, 3), 3, 0), ((-1, 1), (0, 1), 3, np.nan)]
    case = frame(tmp_path, walls + slabs + others, seed)
    assert ends(case) == {
        "left_wall_1": (0, 0, 0, 3),
        "left_wall_2": (0, 3, 0, 7),
        "right_wall_1": (5, 3, 5, 0),
        "right_wall_2": (5, 7, 5, 3),
        "roof_1": (0, 7, 5, 7),
        "slab_1": (0, 3, 5, 3),
        "floor_1": (5, 0, 0, 0),
    }
    assert [m["section"] for m in case["members"].values()] == ["group_1"] * 4 + ["group_2"] * 3
    assert [storey["walls"] for storey in case["storeys"].values()] == [
        ["left_wall_1", "right_wall_1"],
        ["left_wall_2", "right_wall_2"],
    ]


def test_one_group_for_all_does_not_make_one_section(tmp_path):
    case = frame(tmp_path, [((0, 0), (0, 3), 0, 1), ((0, 3), (4, 5), 0, 1)])
    assert len(case["sections"]) == 2


def test_a_change_of_group_is_no_joint(tmp_path):
    case = frame(tmp_path, [((0, 0), (3, 0), 1, 1), ((3, 0), (6, 0), 2, 1)])
    assert ends(case) == {"beam_1": (0, 0, 6, 0)}
    assert "different groups" in (tmp_path / "case.toml").read_text()


def test_a_tendon_on_the_axis_is_kept_out_by_numbers(tmp_path):
    case = frame(tmp_path, [((0, 0), (6, 0), 1, 1), ((0, 0), (6, 0), 2, 0)])
    groups = meshio.read(tmp_path / "r.vtu").cell_data["group"][0]
    assert case["members"]["beam_1"]["elements"] == list(np.flatnonzero(groups == 1) + 1)


def test_a_smooth_ring_is_cut_into_straight_members(tmp_path):
    angles = np.linspace(0, 2 * np.pi, 401)
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    case = frame(tmp_path, [(a, b, 1, 1) for a, b in pairwise(ring)])
    lengths = [np.hypot(x - u, y - v) for x, y, u, v in ends(case).values()]
    assert sum(lengths) == pytest.approx(2 * np.pi, rel=1e-4)


def test_a_frame_in_3d(tmp_path):
    plan = [(0, 0), (4, 0), (4, 3), (0, 3), (0, 0)]
    columns = [((*p, 0), (*p, 3), 1, 1) for p in plan[:4]]
    case = frame(tmp_path, columns + [((*p, 3), (*q, 3), 2, 1) for p, q in pairwise(plan)])
    assert (len(case["members"]), ends(case)["column_1"]) == (8, (0, 0, 0, 0, 0, 3))
    assert case["storeys"] == {"storey_1": {"walls": [f"column_{n}" for n in (1, 2, 3, 4)]}}
    assert "sides" in case["sections"]["group_1"]
    assert case["members"]["column_1"]["top"] == ""


def test_in_3d_the_top_is_the_local_y_of_the_results(tmp_path):
    data = {"local_axis": [[(0.0, -2, 0)]], "bending_moment": [[(1.0, 1)]]}
    column = meshio.Mesh([(0.0, 0, 3), (0, 0, 0)], [("line", [(0, 1)])], cell_data=data)
    column.write(tmp_path / "r.vtu")
    case = init(tmp_path / "r.vtu", tmp_path / "case.toml")
    assert case["members"]["column_1"]["top"] == [0, -1, 0]


def test_check_stops_until_every_blank_is_filled(tmp_path):
    strained_beam().save(tmp_path)
    (tmp_path / "検討").mkdir()
    case = tmp_path / "検討" / "new.toml"
    init(tmp_path / "results.xdmf", case)
    assert tomllib.loads(case.read_text())["results"]["path"] == "../results.xdmf"
    answers = {
        "length_unit": "m",
        "force_unit": "kN",
        **{key: WALL[key] for key in ("thickness", "width", "concrete", "steel")},
        "bars": "D29@150",
        "depth": "100 mm",
    }

    def filled(but=None):
        text = blank
        for key in answers.keys() - {but}:
            text = text.replace(f'{key} = ""', f'{key} = "{answers[key]}"')
        case.write_text(text)
        return command("check", case)

    blank = case.read_text()
    for key in answers:
        result = filled(but=key)
        assert (result.exit_code, key in result.stderr) == (2, True)
    done = filled()
    assert (done.exit_code, "no_end" in done.stdout) == (3, True)
    blank = blank.replace('# duration = ""', 'duration = "0.3 s"')
    assert filled().exit_code == 0


@pytest.mark.parametrize(
    ("results", "told"),
    [
        ("culvert/results.xdmf", {"duration"}),
        ("tables/case.toml", set()),  # which gives its duration
        ("prestressed_frame/results.h5", set()),  # the Recorder marks its end
        ("plane_wall/results.h5", set()),
    ],
)
def test_it_tells_what_a_pass_needs_and_grants_none_of_it(tmp_path, results, told):
    path = tmp_path / "case.toml"
    done = command("init", ROOT / "sample_results" / results, "-o", path)
    needs = {"duration", "not checked in shear", "[[accept]]", "no strains"}
    assert {need for need in needs if need in done.stdout} == told
    assert all(need in path.read_text(encoding="utf-8") for need in told)
    case = postproc.read_case(path)
    assert (case["schema"], "accept" in case) == (2, False)
    assert ("duration" in case["results"]) == results.endswith(".toml")


def test_it_tells_that_a_frame_with_no_strains_needs_drift(tmp_path):
    done = command("init", fixed_beam().save(tmp_path), "-o", tmp_path / "new.toml")
    assert "only a storey's drift" in done.stdout


def test_nothing_is_overwritten_or_left_behind(tmp_path):
    case = strained_beam().save(tmp_path)
    before = case.read_bytes()
    assert command("init", tmp_path / "results.xdmf", "-o", case).exit_code == 2
    assert command("init", tmp_path / "absent.xdmf", "-o", tmp_path / "new.toml").exit_code == 2
    assert command("init", case, "-o", tmp_path / "absent" / "new.toml").exit_code == 2
    assert (case.read_bytes(), len(list(tmp_path.iterdir()))) == (before, 3)


def test_the_units_can_be_given(tmp_path):
    results = strained_beam().save(tmp_path).with_name("results.xdmf")
    wrong = command("init", results, "-o", tmp_path / "new.toml", "--length-unit", "kN")
    assert (wrong.exit_code, "--length-unit" in wrong.stderr) == (2, True)
    init(results, tmp_path / "new.toml", "--length-unit", "m", "--force-unit", "kN")
    given = tomllib.loads((tmp_path / "new.toml").read_text())["results"]
    assert given == {"path": "results.xdmf", "length_unit": "m", "force_unit": "kN"}


def test_the_settings_of_a_given_case_carry_over(tmp_path):
    model = strained_beam()
    model.fields['曲げ "M"'] = model.fields.pop("bending_moment")
    model.case["results"]["fields"] = {"bending_moment": '-曲げ "M"'}
    case = model.save(tmp_path)
    assert init(case, tmp_path / "new.toml")["results"] == postproc.read_case(case)["results"]


def test_a_plane_mesh_with_bars_gets_a_region(tmp_path):
    points = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
    cells = [("quad", [[0, 1, 2, 3]]), ("line", [[0, 1]])]
    strain = {"strain": np.tile([-1e-3, 0, 0], (4, 1))}
    meshio.Mesh(np.array(points, float), cells, strain).write(tmp_path / "r.vtu")
    case = init(tmp_path / "r.vtu", tmp_path / "case.toml")
    assert (case["regions"], case["results"]["shear_strain"]) == ({"all": {}}, "")
    assert "members" not in case
    assert command("check", tmp_path / "case.toml").exit_code == 2


@pytest.mark.parametrize(("results", "sections"), [("results.xdmf", 7), ("opensees", 3)])
def test_the_public_culvert(shared, tmp_path, results, sections):
    folder = shared / "culvert"
    case = init(folder / results, tmp_path / "case.toml")
    known = postproc.read_case(folder / "case.toml")
    assert (ends(case), len(case["sections"])) == (ends(known), sections)
    case["results"] |= {"length_unit": "m", "force_unit": "kN"}
    for name, member in case["members"].items():
        case["sections"][member["section"]] = known["sections"][known["members"][name]["section"]]
    report = postproc.check(case)
    for row in json.loads((folder / "expected.json").read_text()):
        found = report.row(row["check"], row["target"].replace("box", "storey_1"))
        assert found.utilization == pytest.approx(row["utilization"], rel=0.02)
