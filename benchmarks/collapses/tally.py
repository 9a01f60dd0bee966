"""Runs each specimen, and counts those that would have passed."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import postproc
from benchmarks.collapses import columns, walls
from benchmarks.collapses.columns import MODES

WITH_FACTORS: dict[str, dict[str, Any]] = {
    "en1998_3": {"limit_state": "NC"},
    "asce41": {"level": "CP"},
    "aci318": {},
}
WITHOUT_FACTORS: dict[str, dict[str, Any]] = {
    "strain": {"gamma_a": 1},
    "drift": {"gamma_a": 1},
    "shear": dict.fromkeys(("gamma_a", "gamma_c", "gamma_bc", "gamma_bs", "gamma_cyclic"), 1),
    "en1998_3": WITH_FACTORS["en1998_3"]
    | {"gamma_el_rotation": 1, "gamma_el_shear": 1, "seismic_detailing": True},
    "asce41": WITH_FACTORS["asce41"],
    "aci318": {"phi": 1},
}
OF_COLUMNS = {
    "Manual, shear alone": ("shear",),
    "Manual, shear and strain": ("shear", "strain"),
    "Manual, shear and drift": ("shear", "drift"),
    "EN 1998-3 at NC": ("en1998_3_shear", "en1998_3_rotation"),
    "ASCE 41 at CP": ("asce41_shear", "asce41_rotation"),
    "ACI 318, shear alone": ("aci318_shear",),
}
OF_WALLS = {
    "Manual, in plane": ("in_plane_shear",),
    "ACI 318, in plane": ("aci318_in_plane_shear",),
}
_SOUND = 0.5  # of the drift at failure


class Trial(NamedTuple):
    mode: str
    utilizations: dict[str, float | None]  # None where it is out of range
    warned: bool

    def worst(self, checks: Sequence[str]) -> float | None:
        """None unless the code covers it in all of these."""
        own = [value for check in checks if (value := self.utilizations[check]) is not None]
        return max(own) if len(own) == len(checks) else None

    def passes(self, checks: Sequence[str]) -> bool:
        return (worst := self.worst(checks)) is not None and worst <= 1


class Trials(NamedTuple):
    """Each pair is with the factors, and without."""

    columns: tuple[list[Trial], list[Trial]]
    walls: tuple[list[Trial], list[Trial]]
    failed: list[Trial]  # the columns that the manual alone passes as they fail
    sound: list[Trial]  # and those that it passes long before


def run(folder: Path) -> Trials:
    specimens = [one for one in columns.columns(folder) if not one.spliced]
    histories = [(one.mode, *columns.history(one)) for one in specimens]
    early = ((one.mode, *columns.history(one, _SOUND)) for one in specimens)
    whole = [one for one in walls.walls(folder) if walls.is_whole(one)]
    panels = [(walls.mode_of(one), *walls.history(one)) for one in whole]
    factored = _trials(histories, WITH_FACTORS)
    in_plane = {"select": {"checks": ["shear", "aci318"]}}
    # The warning is silent once another code is in the case.
    passed = (one for one, trial in zip(histories, factored, strict=True) if _manual_passes(trial))
    return Trials(
        (factored, _trials(histories, WITHOUT_FACTORS)),
        (_trials(panels, WITH_FACTORS | in_plane), _trials(panels, WITHOUT_FACTORS | in_plane)),
        _trials(passed, {}),
        list(filter(_manual_passes, _trials(early, {}))),
    )


def table(trials: Trials) -> Iterator[str]:
    yield "| Specimens | Code | Shear | Shear after yield | Bending | All |"
    yield "|---|---|---|---|---|---|"
    kinds = ("Columns", OF_COLUMNS, trials.columns), ("Walls", OF_WALLS, trials.walls)
    for kind, codes, both in kinds:
        for code, checks in codes.items():
            cells = []
            for modes in (*((mode,) for mode in MODES), MODES):
                factored, bare = ([t for t in own if t.mode in modes] for own in both)
                passed = [sum(t.passes(checks) for t in own) for own in (factored, bare)]
                covered = sum(t.worst(checks) is not None for t in bare)
                cells.append(f"{passed[0]} ({passed[1]}) of {covered}")
            yield f"| {kind} | {code} | {' | '.join(cells)} |"
    yield "\n| Columns that the manual passes | Shear | Shear after yield | Bending | All |"
    yield "|---|---|---|---|---|"
    for label, own in (
        ("Warned as they fail", trials.failed),
        ("Warned at half that drift", trials.sound),
    ):
        groups = [*([t for t in own if t.mode == mode] for mode in MODES), own]
        cells = [f"{sum(t.warned for t in group)} of {len(group)}" for group in groups]
        yield f"| {label} | {' | '.join(cells)} |"


def _manual_passes(trial: Trial) -> bool:
    return trial.passes(("shear", "strain")) or trial.passes(("shear", "drift"))


def _trials(
    histories: Iterable[tuple[str, dict[str, Any], postproc.ArrayResults]], tables: dict[str, Any]
) -> list[Trial]:
    trials = []
    for mode, case, results in histories:
        report = postproc.check(case | tables, results, keep_history=False, workers=1)
        warned = any("Laboratory columns" in warning for warning in report.warnings)
        trials.append(Trial(mode, {row.check: row.utilization for row in report.checks}, warned))
    return trials
