"""The intensity at which each check of a study reaches 1."""

from collections.abc import Mapping
from dataclasses import replace

from postproc.report.intensity import Intensity, Reach, curves, first_of, reach_of
from postproc.report.report import Report


def with_reaches(report: Report, intensities: Mapping[str, Intensity]) -> Report:
    if not intensities:
        return report
    rows = {run.name: {(row.check, row.target): row for row in run.checks} for run in report.runs}
    reaches: dict[str, list[Reach]] = {}
    for key in ((row.check, row.target) for row in report.checks if row.step is not None):
        by_motion = curves(intensities, {run: own.get(key) for run, own in rows.items()})
        reaches.setdefault(key[0], []).extend(reach_of(*key, *one) for one in by_motion.items())
    return replace(report, intensities=intensities, reaches=tuple(map(first_of, reaches.values())))
