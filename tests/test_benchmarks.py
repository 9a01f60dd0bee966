"""The speed benchmark's parts, on small records. Nothing is timed."""

from collections import Counter

import meshio
import pytest

import postproc
from benchmarks.speed import records, user_script
from benchmarks.speed.__main__ import Timed, require_agreement, timed


@pytest.mark.parametrize(("kind", "size"), [("solids", 1000), ("frames", 8)])
def test_the_users_script_finds_what_postproc_does(tmp_path, kind, size):
    getattr(records, f"make_{kind}")(tmp_path, size, 30)
    rows = postproc.check(tmp_path / "case.toml").checks
    rows = sorted(rows, key=lambda row: row.utilization)
    with meshio.xdmf.TimeSeriesReader(tmp_path / "results.xdmf") as series:
        series.read_points_cells()
        expected = getattr(user_script, kind)(series)
    assert {row.check: row.utilization for row in rows} == pytest.approx(expected, rel=0.005)


def test_the_box_of_shells_gets_every_check_and_no_doubt(tmp_path):
    records.make_shells(tmp_path, 1400, 30)
    report = postproc.check(tmp_path / "case.toml")
    assert Counter(row.check for row in report.checks) == {
        **dict.fromkeys(["strain", "in_plane_strain", "shear", "in_plane_shear"], 21),
        "drift": 1,
    }
    assert not report.doubts


def test_a_program_that_crashes_is_not_timed():
    with pytest.raises(SystemExit, match="ended with 1"):
        timed("-c", "raise SystemExit(1)", repeats=1)
    assert "fail" in timed("-c", """print('{"verdict": "fail"}'); exit(1)""", repeats=1).output


@pytest.mark.parametrize("theirs", ["0.51", "NaN"])
def test_a_script_that_disagrees_stops_it(theirs):
    ours = Timed(1, 1, '{"checks": [{"check": "shear", "utilization": 0.5}]}')
    with pytest.raises(SystemExit, match=r"postproc finds 0\.5"):
        require_agreement(ours, Timed(1, 1, f'{{"shear": {theirs}}}'))
