"""The mistakes. Each takes an honest trial, and gives it spoiled, or None if it does not apply."""

import copy
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from benchmarks.spoiled_frames.analysis import DivergedError, analyse
from benchmarks.spoiled_frames.designs import Case, Design, Floats, case_of, draw, pick
from postproc.plugin import BeamDetails, Results, Stage
from postproc_readers.opensees.live_file import LiveResults

FORCES = ("axial_force", "shear_force", "bending_moment", "torsion")


class Record(Results):
    """A Recorder's file, held in memory so that its values can be changed."""

    def __init__(self, path: Path) -> None:
        with h5py.File(path) as file:
            read = LiveResults(file, path)
            super().__init__(read.source, read.mesh, read.times, read.fields, read.stages)
            vars(self).update({key: getattr(read, key) for key in vars(self)})
            counts = {"point": len(read.mesh.points), "cell": read.mesh.cell_count}
            rows = {name: np.arange(counts[one.location]) for name, one in read.fields.items()}
            self.values = read.read(range(len(read.times)), rows)

    def read(self, steps: range, rows: Mapping[str, Any]) -> dict[str, Floats]:
        return {
            name: self.values[name][steps.start : steps.stop, own] for name, own in rows.items()
        }


@dataclass(frozen=True)
class Trial:
    design: Design
    case: Case
    record: Record
    folder: Path

    def copy(self) -> "Trial":
        record = copy.copy(self.record)
        record.values = dict(record.values)
        return replace(self, case=copy.deepcopy(self.case), record=record)

    def choose(self, names: list[str]) -> str:
        return str(pick(np.random.default_rng(self.design.seed), *names))


def _trial(design: Design, folder: Path) -> Trial | None:
    path = folder / "{}_{}{}.h5".format(*design.seed, design.flaw)
    diverged = path.with_suffix(".diverged")
    if not (path.exists() or diverged.exists()):
        try:
            analyse(design, draft := path.with_suffix(".draft"))
            draft.rename(path)
        except DivergedError:
            draft.rename(diverged)
    return None if diverged.exists() else Trial(design, case_of(design), Record(path), folder)


def honest(seed: int, folder: Path) -> Trial:
    """The first of this seed's designs whose analysis converges. Records are kept in `folder`."""
    return next(filter(None, (_trial(draw(seed, attempt), folder) for attempt in count())))


def _scaled(fields: tuple[str, ...], factor: float, trial: Trial) -> Trial | None:
    spoiled = trial.copy()
    values = spoiled.record.values
    names = [name for name in values if name.removeprefix("lateral_") in fields]
    values |= {name: values[name] * factor for name in names}
    # Nothing is spoiled where there is only rounding, as in the N of a beam on rollers.
    idle = fields == ("axial_force",) and trial.design.shape == "beam"
    return spoiled if names and not idle else None


def _increments(trial: Trial) -> Trial | None:
    if trial.design.gravity != "staged" or not trial.design.walls:
        return None
    spoiled, first = trial.copy(), trial.record.stages[-1].steps.start
    record = spoiled.record
    record.times = record.times[first:]
    record.stages = (Stage("lateral", range(len(record.times))),)
    for name, values in trial.record.values.items():
        record.values[name] = values[first:] - values[first - 1] * (name != "local_axis")
    return spoiled


def _rerun(flaw: str, trial: Trial) -> Trial | None:
    design = trial.design
    applies = {
        "weightless": bool(design.walls),
        "elastic": design.element != "elastic",
        "collapse": design.loading == "earthquake" and design.element != "elastic",
        "spring": design.shape in ("pier", "frame", "gable") and design.element != "elastic",
    }
    spoiled = _trial(replace(design, flaw=flaw), trial.folder) if applies[flaw] else None
    if spoiled and flaw == "elastic":
        # It is beyond strength where yielding has taken a third off the honest moment.
        ours, theirs = (_largest(one, "bending_moment") for one in (trial, spoiled))
        return spoiled if theirs > 1.5 * ours and _yields(trial) else None
    if spoiled and flaw == "spring":
        # As from a solver whose results do not show its springs.
        spoiled.record.beams = replace(spoiled.record.beams, hinges=BeamDetails().hinges)
        return spoiled if _yields(trial) else None
    return spoiled


def _largest(trial: Trial, field: str) -> float:
    return float(np.nanmax(np.abs(trial.record.values[field])))


def _yields(trial: Trial) -> bool:
    unit = 1e3 if trial.design.units[0] == "m" else 1.0
    thinnest = min(member.section.thickness for member in trial.design.members)
    return _largest(trial, "curvature") * thinnest / unit > 0.005


def _dropped(trial: Trial) -> Trial | None:
    spoiled = trial.copy()
    del spoiled.case["members"][name := trial.choose(list(trial.case["members"]))]
    for storey in spoiled.case["storeys"].values():
        storey["walls"] = [wall for wall in storey["walls"] if wall != name]
    return spoiled if spoiled.case["members"] else None


def _split(trial: Trial) -> Trial | None:
    spoiled = trial.copy()
    name = trial.choose(list(trial.case["members"]))
    member, points = spoiled.case["members"][name], trial.record.mesh.points
    start, end = np.array(member["start"]), np.array(member["end"])
    points, length = points[:, : len(start)], np.linalg.norm(end - start)
    near, far = (np.linalg.norm(points - one, axis=1) / length for one in (start, end))
    inner = np.flatnonzero((near + far < 1 + 1e-9) & (near > 0.2) & (far > 0.2))
    if not len(inner):
        return None
    cut, (before, after) = points[inner[len(inner) // 2]].tolist(), member["faces"]
    spoiled.case["members"]["rest"] = member | {"start": cut, "faces": ["0 mm", after]}
    member |= {"end": cut, "faces": [before, "0 mm"]}
    return spoiled


def _upside_down(trial: Trial) -> Trial | None:
    spoiled = trial.copy()
    if not (names := [m.name for m in trial.design.members if m.section.top != m.section.bottom]):
        return None
    section = spoiled.case["sections"][trial.choose(names)]
    section["top"], section["bottom"] = section["bottom"], section["top"]
    return spoiled


def _on_its_side(trial: Trial) -> Trial | None:
    spoiled = trial.copy()
    sections = {member.name: member.section for member in trial.design.members}
    oblong = [name for name, s in sections.items() if abs(np.log(s.width / s.thickness)) > 0.2]
    if trial.design.dimensions == 2 or not oblong:
        return None
    member = spoiled.case["members"][trial.choose(oblong)]
    across = np.cross(np.subtract(member["end"], member["start"]), member["top"])
    member["top"] = (across / np.linalg.norm(across)).tolist()
    return spoiled


def _out_of_its_storey(trial: Trial) -> Trial | None:
    spoiled = trial.copy()
    if not (storeys := spoiled.case["storeys"]):
        return None
    walls = storeys[trial.choose(list(storeys))]["walls"]
    walls.remove(trial.choose(walls))
    return spoiled


def _through_a_floor(trial: Trial) -> Trial | None:
    spoiled = trial.copy()
    storeys, members = spoiled.case["storeys"], spoiled.case["members"]
    if len(storeys) < 2:
        return None
    for low, high in zip(storeys["storey0"]["walls"], storeys.pop("storey1")["walls"], strict=True):
        wall, above = members[low], members.pop(high)
        own, its = (int(one["end"][-1] > one["start"][-1]) for one in (wall, above))
        wall[("start", "end")[own]] = above[("start", "end")[its]]
    return spoiled


Spoiling = Callable[[Trial], Trial | None]
_UNITS = {"forces": FORCES, "displacements": ("displacement",), "curvatures": ("curvature",)}
_SIGNS = {
    "N": "axial_force",
    "M": "bending_moment",
    "V": "shear_force",
    "curvature": "curvature",
    "axial strain": "axial_strain",
}
# By kind, and then by name.
SPOILINGS: dict[str, dict[str, Spoiling]] = {
    **{
        f"A unit, by {size}": {
            f"{name} x {factor:g}": partial(_scaled, fields, factor)
            for name, fields in _UNITS.items()
            for factor in (size, 1 / size)
        }
        for size in (1000, 10)
    },
    "A sign": {f"-{name}": partial(_scaled, (one,), -1) for name, one in _SIGNS.items()},
    "One field, a tenth of its size": {
        f"{name} / 10": partial(_scaled, (one,), 0.1)
        for name, one in _SIGNS.items()
        if name != "curvature"
    },
    "Gravity removed": {"increments": _increments, "weightless": partial(_rerun, "weightless")},
    "Elastic beyond strength": {"elastic": partial(_rerun, "elastic")},
    "A member dropped or split": {"dropped": _dropped, "split": _split},
    "A member turned": {"upside down": _upside_down, "on its side": _on_its_side},
    "A wall out of its storey, or through a floor": {
        "out of its storey": _out_of_its_storey,
        "through a floor": _through_a_floor,
    },
    "A hinge spring": {"spring": partial(_rerun, "spring")},
    "Cut while running away": {"collapse": partial(_rerun, "collapse")},
}
