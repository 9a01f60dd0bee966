"""A storey's drift angle against the least limit of all walls."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np

from postproc.plugin import (
    Block,
    Doubt,
    Floats,
    Ints,
    Member,
    Outcome,
    PanelWall,
    Task,
    in_batches,
    tr,
)
from postproc_checks.jsce.drift.base import Base
from postproc_checks.jsce.drift.limits import AxialStresses, WallLimit, by_plane
from postproc_checks.jsce.drift.notes import (
    drift_alone_notes,
    light_bar_notes,
    limit_notes,
    range_note,
)
from postproc_checks.jsce.drift.settings import DriftSettings
from postproc_checks.jsce.drift.slabs import weak_slab_warnings
from postproc_checks.jsce.drift.working import TITLE, drift_working
from postproc_checks.jsce.factors import CORROSION_NOTE, FactoredCheck, durability_factor
from postproc_checks.jsce.strain_or_drift import left_to_drift

_CLAUSES = {"formula": "6.3-1", "flat": "6.2.3"}
_OWN_LIMIT_CLAUSE = "6.3.2"


class DriftCheck(FactoredCheck):
    name = "drift"
    Settings = DriftSettings
    takes_any_section = True
    settings: DriftSettings

    def tasks(self) -> list[Task]:
        walls, swaying = self._all_walls(), self.structure.swaying
        unstrained = left_to_drift(self.structure)
        alone = unstrained if "strain" in self.running else swaying
        # A slab with no strains has no limit of its own for corrosion to lower.
        slabs = {self.structure.members[name] for name in unstrained} - set(walls)
        of_slabs = min(map(durability_factor, slabs), default=1.0)
        # The shaking is the last stage, and the state it starts from is the initial one.
        stresses = AxialStresses(walls, self.settings, self.stages[-1].steps.start, of_slabs)
        self._tasks = [
            StoreyDrift(name, walls, stresses, self.settings, swaying, alone)
            for name, walls in self.structure.storeys.items()
        ]
        return list(self._tasks)

    def warnings(self) -> list[str]:
        return [
            *super().warnings(),
            *(warning for task in self._tasks for warning in task.limit_warnings),
            *weak_slab_warnings(self.structure, self._all_walls()),
        ]

    def settings_shown(self) -> dict[str, Any]:
        shown = super().settings_shown()
        if isinstance(stress := self.settings.axial_stress, float):
            shown["axial_stress"] = f"{stress:g} MPa"
        return {key: value for key, value in shown.items() if value is not None}

    def _all_walls(self) -> list[Member]:
        storeys = self.structure.storeys.values()
        return list(dict.fromkeys(wall for walls in storeys for wall in walls))


def _end_displacements(walls: Sequence[Member], block: Block) -> dict[Member, Floats]:
    found = {}
    for alike, shared in in_batches(walls, block):
        moves = alike[0].end_displacements(shared)
        for k, wall in enumerate(alike):
            found[wall] = moves[shared.own_steps(k)]
    return found


class StoreyDrift(Task):
    def __init__(
        self,
        name: str,
        walls: Sequence[Member],
        stresses: AxialStresses,
        settings: DriftSettings,
        swaying: Sequence[str],
        without_strain: Sequence[str],
    ) -> None:
        from_record = isinstance(settings.axial_stress, str)
        axial = [need for wall in walls for need in wall.needs("axial")] if from_record else []
        moves = [need for wall in walls for need in wall.needs("displacements")]
        super().__init__(
            "drift",
            name,
            "rad",
            _CLAUSES.get(str(settings.limit), _OWN_LIMIT_CLAUSE),
            np.concatenate([wall.cells for wall in walls]),
            needs=moves if settings.own_limit else moves + axial,
            shared=stresses,
            title=TITLE,
            mode="bending",
            parts=[wall.name for wall in walls],
        )
        self._swaying, self._without_strain = swaying, without_strain
        self._counts, planes = [len(wall.cells) for wall in walls], [len(w.planes()) for w in walls]
        self._planes = np.cumsum(planes) - planes, np.cumsum(planes) - 1  # each wall's one or two
        self.likeness = tuple(self._counts), tuple(planes)
        self._walls = {name: view for wall in walls for name, view in by_plane(wall).items()}
        self._settings = settings
        self._stresses = stresses
        # Known once concluded.
        self.limit_warnings: list[str] = []
        self._base = Base(name, list(self._walls.values())) if settings.remove_rotation else None

    @property
    def verifies(self) -> Sequence[str]:
        """The limit presumes that the walls fail before their slabs (6.3.2(3)c)."""
        return self._swaying

    def evaluate(self, block: Block, others: Sequence[Self] = ()) -> Floats:
        (firsts, lasts), demand = (
            self._planes,
            self._settings.on_response * self._drifts(block, others),
        )
        return np.asarray(np.fmax(demand[firsts], demand[lasts]).repeat(self._counts, axis=0).T)

    def _drifts(self, block: Block, others: Sequence[Self]) -> Floats:
        """Their sizes as (walls, steps), with the steps of each storey in turn."""
        alike = self, *others
        moves = _end_displacements([w for one in alike for w in one._walls.values()], block)
        rotations = (one._rotations(block, moves) for one in alike)
        drifts = np.concatenate([(chords - base).T for chords, base in rotations], axis=1)
        return np.asarray(np.abs(drifts))

    @cached_property
    def highest_scale(self) -> float:
        capacity, *_ = self._capacity(self._stresses.extreme_limits())
        return 1 / capacity if capacity > 0 else math.inf

    def ceiling(self, block: Block, others: Sequence[Self] = ()) -> float:
        # All storeys have the least limit of all walls.
        most = float(self._drifts(block, others).max())
        return most * self._settings.on_response * self.highest_scale

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        settings = self._settings
        chords, base = self._rotations(worst)
        drifts = np.abs(chords[0] - base[0])
        index = int(np.nanargmax(drifts))
        name, wall = list(self._walls.items())[index]
        limits = self._stresses.limits()
        capacity, least, flat, reduction = self._capacity(limits)
        largest = float(drifts[index])
        demand = settings.on_response * largest
        breached = {term for limit in limits for term in limit.breaches}
        # More axial load can only lower the limit.
        fails_anyway = breached == {"axial_ratio"} and demand * (1 / capacity) > 1
        in_range = settings.own_limit or not breached or fails_anyway
        notes = (
            [range_note(limits, settings, fails_anyway)] if breached else limit_notes(least, flat)
        )
        notes += light_bar_notes(limits)
        notes += [CORROSION_NOTE] * (reduction < 1) + drift_alone_notes(self._without_strain)
        if not breached and capacity > max(least.by_formula, flat) / settings.gamma_b:
            self.limit_warnings = [
                tr(
                    "drift.limit is above both limits that the manual gives {target}.",
                    target=self.target,
                )
            ]
        valid = capacity if in_range and math.isfinite(capacity) else None
        rotation = float(base[0, index] * np.copysign(1, chords[0, index]))
        details = {
            "wall": name,
            "drift": largest,
            "relative_displacement_mm": abs(float(chords[0, index])) * wall.length,
            "H_mm": wall.length,
            "base_rotation": rotation if self._base else None,
            "limit_by_formula": least.by_formula,
            "limit_flat": flat,
            "limiting_wall": least.name,
            **({"lower_bound": True} if fails_anyway and not settings.own_limit else {}),
            "drift_alone": list(self._without_strain),
            "walls": {limit.name: limit.terms for limit in limits},
            **settings.model_dump(include={f"gamma_{x}" for x in "iabcs"}),
        }
        return Outcome(
            demand=demand,
            capacity=valid,
            clause=self.clause,
            cell=int(wall.cells[0]),
            scale=1 / capacity if in_range else math.nan,
            in_range=in_range,
            details=details,
            working=drift_working(details, settings, demand, valid),
            notes=notes,
            doubts=list(self._doubts(limits, record_is_sound)),
        )

    def _capacity(self, limits: Sequence[WallLimit]) -> tuple[float, WallLimit, float, float]:
        """With the least limit by formula, the flat one, and the factor for durability."""
        settings = self._settings
        # argmin and min put NaN first, so a wall with an unknown limit leaves the limit unknown.
        least = limits[int(np.argmin([limit.by_formula for limit in limits]))]
        flat = min(limit.flat for limit in limits)
        reduction = min(limit.terms["durability_factor"] for limit in limits)
        if isinstance(settings.limit, float):
            capacity = settings.limit * reduction / settings.gamma_b
        else:
            capacity = (flat if settings.limit == "flat" else least.by_formula) / settings.gamma_b
        return capacity, least, flat, reduction

    def signed(self, block: Block) -> dict[str, Floats]:
        """Along each axis, that of the wall that drifts most: positive where its head leads."""
        chords, base = self._rotations(block)
        axes, senses = self._bearings
        drifts = (chords - base) * senses * self._settings.on_response
        found: dict[str, Floats] = {}
        for axis in sorted(set(axes.tolist())):
            own = drifts[:, axes == axis]
            high, low = np.fmax.reduce(own, axis=1), np.fmin.reduce(own, axis=1)
            found["xyz"[axis]] = np.asarray(np.where(high >= -low, high, low))
        return found

    @cached_property
    def _bearings(self) -> tuple[Ints, Floats]:
        """The axis nearest to each wall's top, and the sign that a rotation has along it."""
        walls = self._walls.values()
        rises = np.array([wall.axis.direction for wall in walls])
        tops = np.array([wall.axis.towards_top for wall in walls])
        up, axes = np.abs(rises).sum(axis=0).argmax(), np.abs(tops).round(6).argmax(axis=1)
        return axes, np.copysign(1, rises[:, up] * tops[np.arange(len(tops)), axes])

    def _rotations(
        self, block: Block, known: Mapping[Member, Floats] | None = None
    ) -> tuple[Floats, Floats]:
        """(steps, walls), towards the top face: of each wall's chord, and of the base."""
        known = known or _end_displacements(list(self._walls.values()), block)
        moves = [known[wall] for wall in self._walls.values()]
        chords = [
            wall.axis.towards_top @ (move.T[:, 1] - move.T[:, 0]) / wall.length
            for wall, move in zip(self._walls.values(), moves, strict=True)
        ]
        own = np.array(chords).T
        base = self._base.rotations(moves) if self._base else np.zeros_like(own)
        for k, wall in enumerate(self._walls.values()):
            if isinstance(wall, PanelWall):  # it drifts by its worst upright line
                lines = wall.chords(block)
                worst = np.abs(lines - base[:, k, None]).argmax(axis=1)
                own[:, k] = lines[np.arange(len(lines)), worst]
        return own, base

    def _doubts(self, limits: Sequence[WallLimit], record_is_sound: bool) -> Iterator[Doubt]:
        if self._settings.own_limit or not self._stresses.record_needs:
            return
        if not record_is_sound:
            yield Doubt(
                "record_not_whole",
                tr(
                    "The walls' axial force is not known throughout the record, and the limit "
                    "depends on it. drift.axial_stress can give sigma_0 instead."
                ),
            )
        compressed = any(limit.terms["sigma_0_MPa"] for limit in limits)
        if self._settings.axial_stress == "initial" and not compressed:
            yield Doubt(
                "no_static_load",
                tr(
                    "No wall is in compression at the first step of the last stage, as if gravity "
                    "was not yet applied. Give sigma_0 in drift.axial_stress."
                ),
            )
