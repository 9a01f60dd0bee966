"""The doubt, its acceptance, and the scope that a pass needs."""

import json
import re
import tomllib

import numpy as np
import pytest

import postproc
from command import command
from models import ROOT, SAMPLE, strained_beam
from postproc.language import in_language
from postproc.plugin import Doubt
from postproc.report import wording
from postproc_checks.jsce.drift.check import DriftCheck
from tools.messages import sources


def culvert(*left_out, name="case.toml", **more):
    case = postproc.read_case(SAMPLE / name) | {"schema": 2}
    case["results"]["duration"] = "6 s"
    for member in left_out:
        del case["members"][member]
    return case | more


def whole_beam(**options):
    model = strained_beam(**options)
    model.case["schema"] = 2
    model.case["results"]["duration"] = "0.3 s"
    return model


def codes(report):
    return [(doubt.code, doubt.target, doubt.accepted) for doubt in report.doubts]


def pasted(text, reason="checked in report 12"):
    lines = "\n".join(re.findall(r'\[\[accept\]\].*?reason = ""', text, re.DOTALL))
    return tomllib.loads(lines.replace('reason = ""', f'reason = "{reason}"'))["accept"]


def test_a_whole_case_has_no_doubt_and_says_what_it_covers():
    report = postproc.check(culvert())
    assert (report.verdict, report.doubts) == ("pass", ())
    assert all("Add [en1998_3]" in text for text in report.warnings)
    assert wording.headline(report).endswith("Covers 84 of 84 elements.")


def test_a_member_left_out_rules_out_a_pass_under_schema_2():
    roof = postproc.check(culvert()).row("shear", "left_roof").elements
    report = postproc.check(culvert("left_roof"))
    assert (report.exit_code, codes(report)) == (3, [("unchecked_elements", None, None)])
    assert set(roof[1:-1]) <= set(report.doubts[0].elements) <= set(roof)  # its ends lie in joints
    assert list(report.to_dict()["doubts"][0]) == ["code", "target", "message", "accepted"]
    assert "72 of 84" in wording.headline(report)


@pytest.mark.parametrize("schema", [{}, {"schema": 1}])
def test_under_schema_1_it_keeps_its_exit_code_and_is_warned(schema):
    case = culvert("left_roof")
    del case["schema"]
    report = postproc.check(case | schema)
    assert (report.exit_code, report.doubts) == (0, ())
    (warning,) = [text for text in report.warnings if "Add [en1998_3]" not in text]
    assert "202, 203" in warning
    assert wording.headline(report).startswith("PASS: Only 72 of 84 elements are checked.")
    assert "84 要素中 72 要素のみ" in in_language(wording.headline(report), "ja")


def test_a_doubt_never_hides_a_failure_and_nor_does_its_acceptance():
    case = culvert("left_roof", name="few_stirrups.toml")
    report = postproc.check(case)
    assert (report.exit_code, len(report.doubts)) == (1, 1)
    assert postproc.check(case | {"accept": pasted(report.doubts[0].message)}).exit_code == 1


@pytest.mark.parametrize("lines_of", [str, lambda r: "\n".join(d.message for d in r.doubts)])
def test_the_lines_that_it_gives_accept_it_and_are_printed_with_the_verdict(lines_of):
    case = culvert("left_roof", select={"checks": ["strain"]})
    del case["results"]["duration"]
    report = postproc.check(case)
    assert {d.code for d in report.doubts} == {"unchecked_elements", "unverified_shear", "no_end"}
    report = postproc.check(case | {"accept": pasted(lines_of(report))})
    assert (report.exit_code, report.warnings, report.incomplete) == (0, (), ())
    assert {doubt["accepted"] for doubt in report.to_dict()["doubts"]} == {"checked in report 12"}
    *_, accepted, verdict = str(report).splitlines()
    assert accepted == "Accepted no_end: checked in report 12"
    assert verdict.startswith("PASS:")
    assert "Accepted doubts: 8." in verdict


@pytest.mark.parametrize("reason", [{}, {"reason": ""}, {"reason": " ... "}])
def test_an_acceptance_needs_a_reason(reason):
    with pytest.raises(postproc.InputError, match=r"accept, item 1.*reason"):
        postproc.check(culvert(accept=[{"doubt": "no_end", **reason}]))


def test_elements_are_accepted_part_by_part():
    case = culvert("left_roof", "right_roof")
    numbers = postproc.check(case).doubts[0].elements
    first, second = (
        {"doubt": "unchecked_elements", "elements": list(own), "reason": reason}
        for own, reason in ((numbers[:5], "a"), (numbers[3:], "b"))
    )
    report = postproc.check(case | {"accept": [first]})
    assert report.exit_code == 3
    assert {d.accepted: d.elements for d in report.doubts} == {"a": numbers[:5], None: numbers[5:]}
    report = postproc.check(case | {"accept": [first, second]})
    assert report.exit_code == 0
    assert {d.accepted: d.elements for d in report.doubts} == {"a": numbers[:5], "b": numbers[5:]}


@pytest.mark.parametrize(
    ("about", "accepts"),
    [
        ({"target": "beam"}, True),
        ({"elements": [1, 2, 3, 4, 5, 6]}, True),
        ({"elements": [1, 2, 3]}, False),
        ({"target": "other"}, False),
        ({}, False),
        ({"target": "beam", "doubt": "unverified_bending"}, False),
    ],
)
def test_an_acceptance_must_name_the_doubts_code_and_target(about, accepts):
    model = whole_beam()
    model.case["accept"] = [{"doubt": "unverified_shear", "reason": "by hand", **about}]
    report = model.check(checks=["strain"])
    assert report.exit_code == (0 if accepts else 3)
    assert ["matches no doubt" in warning for warning in report.warnings] == [True] * (not accepts)


def test_a_row_is_complete_once_its_own_doubt_is_accepted():
    model = whole_beam()
    full = model.check().row("shear", "beam").utilization
    model.fields["shear_force"][0, 2] = np.nan
    report = model.check()
    assert codes(report) == [("missing_values", "beam", None)]
    assert (report.row("shear", "beam").status, report.incomplete) == ("missing_data", ())
    model.case["accept"] = pasted(report.doubts[0].message)
    report = model.check()
    assert (report.exit_code, report.row("shear", "beam").utilization) == (0, full)


def test_accepting_does_not_pass_a_row_that_has_no_result():
    model = whole_beam()
    model.fields["shear_force"][:] = np.nan
    model.case["accept"] = pasted(str(model.check()))
    assert model.check().exit_code == 3


def test_a_short_record_is_a_doubt_of_the_whole_run():
    model = whole_beam()
    model.case["results"]["duration"] = "5 s"
    report = model.check()
    assert codes(report) == [("short_record", None, None)]
    assert "0.3 s of the 5 s" in report.incomplete[0]
    model.case["accept"] = pasted(str(report))
    assert model.check().exit_code == 0


def test_the_verdict_line_says_when_steps_are_left_out():
    report = whole_beam().check(window=(0.25, None))
    assert wording.headline(report).endswith("Only 1 of 3 steps are checked.")


def test_a_plugins_doubt_counts_though_it_has_no_row(monkeypatch):
    monkeypatch.setattr(DriftCheck, "doubts", lambda self: [Doubt("office_rule", "It is 7 mm.")])
    report = whole_beam().check()
    assert (report.exit_code, codes(report)) == (3, [("office_rule", None, None)])


def test_one_step_is_no_history_and_needs_no_duration():
    model = whole_beam(scales=(1.0,))
    del model.case["results"]["duration"]
    assert model.check().exit_code == 0


def with_a_further_line(start, end, **fields):
    model = whole_beam()
    model.lines = np.vstack([model.lines, len(model.points) + np.arange(2)])
    model.points = np.vstack([model.points, start, end])
    for name, values in model.fields.items():
        model.fields[name] = np.pad(values, ((0, 0), (0, 1), (0, 0)))
        model.fields[name][:, -1] = fields.get(name, 0.0)
    return model


@pytest.mark.parametrize(
    ("start", "end", "fields", "structural"),
    [
        ((3, 5), (3, 5), {"bending_moment": 9.0}, False),  # a spring
        ((3, 0), (3, -0.4), {"bending_moment": 9.0}, False),  # a link from the axis to a face
        ((6, 0), (6.4, 0), {"bending_moment": 9.0}, False),  # a joint's rigid zone
        ((6, 0), (6.4, 0), {"bending_moment": 9.0, "curvature": 0.02}, True),  # a hinge there
        ((0, 5), (4, 8), {"axial_force": 9.0}, False),  # a truss
        ((0, 5), (4, 8), {"axial_force": 9.0, "bending_moment": 9.0}, True),
        ((0, 5), (4, 8), {"shear_force": 9.0}, True),
        ((0, 5), (4, 8), {}, True),  # not recorded
        ((6, 0), (6, 1), {"bending_moment": 9.0}, True),
    ],
)
def test_which_lines_are_structural(start, end, fields, structural):
    report = with_a_further_line(start, end, **fields).check()
    assert [d.elements for d in report.doubts] == [(7,)] * structural


def test_zeros_amid_a_loaded_member_are_a_doubt():
    model = whole_beam()
    for name in ("axial_strain", "curvature"):
        model.fields[name][:, 1] = 0
    assert codes(model.check()) == [("zero_elements", "beam", None)]


def test_a_field_that_no_check_needs_cannot_stop_the_run():
    model = whole_beam()
    model.fields["bending_moment"] = np.ones((3, 6, 3))
    model.case["schema"] = 1
    assert model.check(checks=["strain"]).exit_code == 0


@pytest.fixture
def study(tmp_path):
    """Its second run has its curvature's sign wrong."""
    model = whole_beam()
    for run, sign in (("a", 1), ("b", -1)):
        (tmp_path / run).mkdir()
        model.fields["curvature"] *= sign
        model.save(tmp_path / run)
    runs = {run: str(tmp_path / run / "results.xdmf") for run in "ab"}
    return model.case | {"results": model.case["results"] | {"runs": runs}}


def test_a_study_has_the_doubts_of_its_runs(study, tmp_path):
    for _ in range(2):  # the second time, from the runs' folders
        report = postproc.check(study, workers=1, out=tmp_path / "out")
        (doubt,) = report.to_dict()["doubts"]
        assert (doubt["code"], doubt["target"], doubt["run"]) == ("moment_sign", "beam", "b")
        assert [run.verdict for run in report.runs] == ["pass", "incomplete"]
        assert report.exit_code == 3
    assert all(run.reused for run in report.runs)


def test_in_a_study_an_acceptance_need_match_in_one_run_only(study):
    accept = [
        {"doubt": code, "target": "beam", "reason": "x"} for code in ("moment_sign", "torsion")
    ]
    report = postproc.check(study | {"accept": accept}, workers=1)
    (warning,) = report.warnings
    assert (report.exit_code, "(torsion, beam)" in warning) == (0, True)


def test_a_run_that_could_not_be_checked_cannot_be_accepted(study):
    study["results"]["runs"]["b"] = study["results"]["runs"]["b"].replace(".xdmf", ".h5")
    report = postproc.check(study | {"accept": [{"doubt": "run_failed", "reason": "x"}]}, workers=1)
    assert (report.exit_code, codes(report)) == (3, [("run_failed", None, None)])
    assert "[[accept]]\n" not in str(report)


def test_the_command_gives_a_doubt_in_either_language_and_in_json(tmp_path):
    model = whole_beam()
    del model.case["results"]["duration"]
    case = model.save(tmp_path)
    assert "Doubt no_end: The record ends at 0.3 s" in command("check", case).stdout
    assert "疑義 no_end：記録は 0.3 s" in command("check", case, "--lang", "ja").stdout
    done = command("check", case, "--json", "--lang", "ja")
    (doubt,) = json.loads(done.stdout)["doubts"]
    assert (done.exit_code, doubt["message"].isascii()) == (3, True)


def test_the_manual_lists_every_code_and_no_other():
    source = "\n".join(path.read_text(encoding="utf-8") for path in sources())
    raised = re.findall(
        r'(?:Doubt\(\s*|\bcode(?:, \w+)? = |RUN_FAILED = |LOAD_INSIDE = )"([a-z_]+)"', source
    )
    page = (ROOT / "docs" / "checks" / "doubts.md").read_text(encoding="utf-8")
    assert set(re.findall(r"^\| `([a-z_]+)` \|", page, re.MULTILINE)) == set(raised)
