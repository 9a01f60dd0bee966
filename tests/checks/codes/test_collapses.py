from itertools import islice

import pytest

import postproc
from benchmarks.collapses import columns, plot, tally, walls


def test_the_histories_hold_what_was_measured(shared):
    specimens = list(columns.columns(shared / "experiments"))
    assert (len(specimens), sum(one.spliced for one in specimens)) == (498, 13)
    for column in specimens[:326:60]:
        case, results = columns.history(column)
        del case["storeys"]
        report = postproc.check(case, results, checks=["en1998_3", "aci318"])
        assert not report.doubts
        assert report.row("aci318_shear", "column").demand == pytest.approx(column.force / 1e3)
        rotation = report.row("en1998_3_rotation", "column")
        assert rotation.demand == pytest.approx(max(column.drifts))
        assert rotation.details["L_v_mm"] == pytest.approx(column.span)
    for wall in islice(filter(walls.is_whole, walls.walls(shared / "experiments")), 3):
        report = postproc.check(*walls.history(wall), checks=["aci318"])
        row = report.row("aci318_in_plane_shear", "wall")
        assert row.demand / row.details["l_mm"] == pytest.approx(wall["v_test"] / wall["lw"])


def test_the_tally_counts_a_pass_only_where_every_row_passes(tmp_path):
    def trial(mode, shear, rest):
        checks = {c for own in (tally.OF_COLUMNS | tally.OF_WALLS).values() for c in own}
        return tally.Trial(mode, {c: shear if c.endswith("shear") else rest for c in checks}, True)

    factored = [trial("shear", 0.9, 1.1), trial("shear", 0.9, None), trial("bending", 0.9, 0.9)]
    bare = [trial("shear", 0.5, 0.5), *factored[1:]]
    trials = tally.Trials((factored, bare), (factored, bare), factored[2:], [])
    row = (
        "| Columns | Manual, shear and strain | 0 (1) of 1 | 0 (0) of 0 | 1 (1) of 1 | 1 (2) of 2 |"
    )
    assert row in tally.table(trials)
    plot.draw(trials, tmp_path / "plot.png")
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
