"""The other checks in one case: in threads, in pieces, reversed, on continua and in a study."""

import shutil

import pytest

import postproc
from continua import check, grid, rotation, shell_wall, solid_wall
from exposures import AGEING, BASE
from models import ROOT, fixed_beam

SAMPLES = ROOT / "sample_results"
SCATTER = {"bias": 1.1, "cov": 0.1, "distribution": "lognormal"}
DAMAGE = {
    "method": "moment_curvature",
    "yield_moment": "1200 kN*m",
    "yield_curvature": "0.003 1/m",
    "ultimate_ductility": 12,
    "beta": 0.15,
}


def tables(member):
    scatter = dict.fromkeys(("concrete", "steel", "load"), SCATTER)
    reliability = {"limit_state": "jsce", "member": member, "target_index": 2, "samples": 1000}
    return {
        "bending": {},
        "capacity_design": {},
        "damage": {"d": DAMAGE},
        "ageing": {"a": AGEING},
        "reliability": {"r": reliability | scatter},
    }


def frame():
    case = postproc.read_case(SAMPLES / "prestressed_frame" / "case.toml")
    crack = {"width": "0.1 mm", "allowed_width": "0.3 mm", "shrinkage": 0, "stage": "gravity"}
    exposure = BASE | {"cover": "60 mm", "members": ["left", "right"], "crack": crack}
    return case | tables("left") | {"prestress": {}, "durability": {"x": exposure}}


def summary(report):
    return {
        (row.check, row.target): (
            row.status,
            pytest.approx(row.utilization, rel=1e-5),
            row.details.get("first_failing_year"),
        )
        for row in report.checks
    }


@pytest.fixture(scope="module")
def plain():
    report = postproc.check(frame(), workers=1)
    # Rows with no utilization would agree whatever was changed.
    known = {row.check for row in report.checks if row.utilization}
    assert known >= {"bending", "capacity_design", "damage", "reliability", "chloride"}
    assert known >= {"ageing_shear", "ageing_bending", "prestress_tendon", "prestress_ductility"}
    return report


def test_threads_and_pieces_change_nothing(plain, monkeypatch):
    monkeypatch.setattr("postproc.engine.targets._WORTH_THREADS", 0)
    assert summary(postproc.check(frame(), workers=4, block_steps=97)) == summary(plain)


def test_reversed_members_change_nothing(plain):
    case = frame()
    for member in case["members"].values():  # their sections are symmetric
        member |= {"start": member["end"], "end": member["start"], "faces": member["faces"][::-1]}
    assert summary(postproc.check(case)) == summary(plain)


def test_no_setting_is_unset(plain):
    assert plain.settings.keys() >= {"bending", "capacity_design", "prestress"}
    assert [key for own in plain.settings.values() for key in own if own[key] is None] == []


@pytest.mark.parametrize("kind", ["quad", "shell"])
def test_a_continuum_agrees_with_its_beam(kind):
    if kind == "shell":
        case, arrays = shell_wall(rotation(0.4, 0.7), seed=1)
    else:
        along, across = [x / 10 for x in range(61)], [y / 20 for y in range(-8, 9)]
        case, arrays = solid_wall(*grid(along, across), "quad", "gauss", rotation(0.4))
    model, names = fixed_beam(), ["bending", "capacity_design", "ageing"]
    model.case |= tables("beam") | {"shear": case["shear"]}
    expected = {row.check: row.utilization for row in model.check(checks=names).checks}
    assert [value > 0 for value in expected.values()] == [True] * 4
    found = check(case | tables("wall"), arrays, checks=names).checks
    assert {row.check: row.utilization for row in found} == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("name", ["bending", "capacity_design", "damage", "ageing", "durability"])
def test_a_member_that_is_left_out_is_named(name):
    case = frame()
    table = next(iter(case[name].values()), {}) | {"members": ["left"]}
    case[name] = {"only": table} if case[name] else table
    warnings = postproc.check(case, checks=[name]).warnings
    assert f"{name}: `members` leaves out beam, right." in warnings


def test_doubtful_damage_settings_are_warned_of():
    report = postproc.check(frame() | {"damage": {"d": DAMAGE | {"limit": 1}}}, checks=["damage"])
    for words in ("beyond repair", "sections differ"):
        assert any(words in warning for warning in report.warnings)


def test_a_study_keeps_its_rows_until_the_hazard_file_changes(tmp_path, monkeypatch):
    monkeypatch.setattr("postproc.report.report.Report.write", lambda _, out, **__: bare(out))
    folder = shutil.copytree(SAMPLES / "corroding_pier", tmp_path / "pier")
    case = frame()
    case["results"]["runs"] = {"one": case["results"].pop("path")}
    case["damage"] |= postproc.read_case(folder / "case.toml")["damage"]
    first, second = (postproc.check(case, out=tmp_path / "out", workers=1) for _ in range(2))
    assert (first.runs[0].reused, second.runs[0].reused) == (False, True)
    assert [(r.utilization, r.notes, len(r.figures)) for r in second.checks] == [
        (r.utilization, r.notes, len(r.figures)) for r in first.checks
    ]
    with (folder / "illustrative_hazard.csv").open("a") as file:
        file.write("3000,1e-10\n")
    assert not postproc.check(case, out=tmp_path / "out", workers=1).runs[0].reused


def bare(out):
    """In place of the pages, which are slow to draw."""
    out.mkdir(parents=True, exist_ok=True)
    return []
