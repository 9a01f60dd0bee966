"""Each member's and panel's rows under every code, side by side."""

from typing import NamedTuple

from postproc.plugin import CheckResult, Report, tr

_OTHER_CODES = "en1998_3_", "asce41_", "aci318_"
_MANUAL = "strain", "drift", "shear", "in_plane_shear"
_GROUPS = tr("Deformation"), tr("Shear failure")


class Comparison(NamedTuple):
    groups: dict[str, dict[str, str]]  # the checks under each heading, with their titles
    targets: dict[str, dict[str, CheckResult]]
    title: str = tr("The codes side by side")
    caution: str = tr(
        "Each code has its own factors and limit state, so the numbers are not margins against the "
        "same event."
    )


def side_by_side(report: Report) -> Comparison | None:
    """None unless there is more than one code."""
    others = [row for row in report.checks if row.check.startswith(_OTHER_CODES)]
    manual = [row for row in report.checks if row.check in _MANUAL]
    if len({row.check.split("_")[0] for row in others}) + bool(manual) < 2:
        return None
    found = Comparison({}, {row.target: {} for row in others})
    for row in sorted([*manual, *others], key=lambda row: row.check.endswith("shear")):
        # A storey's drift stands for each of its walls, whose labels may add a zone or a plane.
        labels = row.details.get("walls", ()) if row.check == "drift" else [row.target]
        names = {
            name for one in labels for name in (one, one.split(" [")[0].split(" (lateral)")[0])
        }
        for name in names & found.targets.keys():
            found.targets[name][row.check] = row
            found.groups.setdefault(_GROUPS[row.check.endswith("shear")], {})[row.check] = row.title
    return found
