"""Agreement with a separate implementation and with laboratory tests."""

import json

import pytest

import postproc
from benchmarks import laboratory_shear
from models import ROOT
from postproc_checks.jsce.shear.settings import ShearSettings


def test_reference_culvert(shared):
    report = postproc.check(shared / "culvert" / "case.toml")
    expected = json.loads((shared / "culvert" / "expected.json").read_text())
    assert (report.verdict, len(report.checks)) == ("fail", len(expected))
    for known in expected:
        row = report.row(known["check"], known["target"])
        assert row.utilization == pytest.approx(known["utilization"], rel=0.002)
        assert row.time == pytest.approx(known["time"])


def test_a_run_that_diverged_and_closed_its_files_is_caught_by_its_duration(shared):
    case = postproc.read_case(shared / "culvert" / "case_opensees.toml")
    case["results"]["duration"] = "5 s"
    assert postproc.check(case, checks=["strain"]).verdict == "pass"
    case["results"]["path"] += "_diverged"
    report = postproc.check(case, checks=["strain"])
    assert report.verdict == "incomplete"
    assert "lasts 2.72 s of the 5 s" in report.incomplete[0]
    assert postproc.check(case).verdict == "fail"


def test_laboratory_tests(shared):
    found = [
        (len(c.ratios), c.ratios.mean(), c.ratios.std(ddof=1) / c.ratios.mean())
        for c in laboratory_shear.compare(shared / "experiments")
    ]
    known = [(393, 1.307, 0.156), (393, 1.123, 0.143), (322, 1.271, 0.215), (494, 1.158, 0.206)]
    assert found[:4] == [pytest.approx(row, abs=5e-4) for row in known]
    assert found[4] == pytest.approx((196, 2.84, 0.56), abs=0.007)


def test_with_the_usual_factors_one_tested_wall_is_overrated(shared):
    walls = laboratory_shear.walls(shared / "experiments" / "walls_tan2022.xlsx", ShearSettings())
    assert walls.ratios[walls.ratios < 1] == pytest.approx([0.77], abs=0.005)


def test_the_validation_page_holds_the_scripts_table(shared):
    page = (ROOT / "docs/checks/validation.md").read_text(encoding="utf-8")
    assert laboratory_shear.table(shared / "experiments") in page
