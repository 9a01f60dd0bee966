"""A case of schema 2, as the release that introduced it read it. It is never written again."""

import json

import postproc
from command import command
from models import ROOT

CASE = ROOT / "tests" / "stored" / "case_schema_2.toml"


def test_it_passes_with_its_reason_beside_the_verdict():
    done = command("check", CASE, "--json")
    summary = json.loads(done.stdout)
    assert (done.exit_code, summary["verdict"]) == (0, "pass")
    assert [(d["code"], d["target"], d["accepted"]) for d in summary["doubts"]] == [
        ("unverified_bending", "cantilever", "Bending is verified in report 12.")
    ]


def test_without_its_acceptance_it_is_incomplete():
    case = postproc.read_case(CASE)
    del case["accept"]
    assert postproc.check(case).verdict == "incomplete"
