"""A live check lets steps wait, and must still tell of a failure at the very step."""

from pathlib import Path

import numpy as np
import pytest

import postproc
from postproc.engine.tracker import Tracker

SAMPLES = Path(__file__).parents[2] / "sample_results"


@pytest.mark.parametrize(
    ("sample", "settings"),
    [
        ("culvert/case.toml", {}),
        (
            "culvert/few_stirrups.toml",
            {"shear": {"method": "ordinary"}, "drift": {"limit": "flat"}},
        ),
        ("round_pier/case.toml", {"shear": {"high_cyclic_stress": "always"}}),
    ],
)
def test_no_utilization_is_above_its_ceiling(sample, settings, monkeypatch):
    ceilings, feed = {}, Tracker.feed

    def noting(self, block, selected, others=()):
        for task in (one.task for one in (self, *others)):
            ceilings.setdefault((task.check, task.target), []).append(task.ceiling(block.alone))
        feed(self, block, selected, others)

    monkeypatch.setattr(Tracker, "feed", noting)
    report = postproc.check({**postproc.read_case(SAMPLES / sample), **settings}, block_steps=7)
    for row in report.checks:
        highest = np.fmax.reduceat(row.history, range(0, len(row.history), 7))
        own = np.array(ceilings[row.check, row.target])
        assert np.isfinite(own).all()
        assert (highest <= own * (1 + 1e-9)).all(), (row.check, row.target)
