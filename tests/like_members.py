"""Checks a case twice: with like members together, and with no member like another."""

from unittest import mock

import numpy as np

import postproc
from postproc.engine.targets import Targets
from postproc.structure.beams import BeamMember


def together_and_alone(case, results=None, **options):
    """The report, once both agree to the last bit; and the names in each batch."""
    batches, feed = [], Targets._feed

    def noting(self, batch, block, selected):
        batches.append([target.name for target in batch])
        feed(self, batch, block, selected)

    with mock.patch.object(Targets, "_feed", noting):
        together = postproc.check(case, results, **options)
    with (
        mock.patch.object(BeamMember, "_traits", property(id)),
        mock.patch("postproc.structure.batches._MOST_IN_A_BATCH", 0),
    ):
        alone = postproc.check(case, results, **options)
    assert together.to_dict() == alone.to_dict()
    for row, twin in zip(together.checks, alone.checks, strict=True):
        np.testing.assert_array_equal(row.element_history(), twin.element_history())
        np.testing.assert_array_equal(row.history, twin.history)
        np.testing.assert_array_equal(row.element_peaks, twin.element_peaks)
    for name in together.structure.members:
        own, its = (report.responses.loops(name) for report in (together, alone))
        np.testing.assert_equal(own, its)
    return together, batches
