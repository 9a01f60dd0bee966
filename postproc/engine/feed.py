"""Connects the fields that tasks ask for to those in the results, and reads them in blocks."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from postproc.array_types import Floats, Ints
from postproc.case.source import Source
from postproc.engine.task import Task
from postproc.errors import CaseError, InputError, listed, unknown
from postproc.results.base import Results
from postproc.results.block import Block, FieldBlock, Need, rows_by_field
from postproc.results.roles import ROLES

_BLOCK_BYTES = 32 * 2**20
_MOST_BLOCK_STEPS = 1000


class _Binding(NamedTuple):
    name: str  # in the results
    scale: float


class Feed:
    def __init__(self, results: Results, source: Source, tasks: Sequence[Task]) -> None:
        self._results = results
        self._source = source
        for role in source.fields.keys() & ROLES.keys():
            name, _ = self._name_and_sign(role)
            if name not in results.fields:
                raise CaseError(f"results.fields.{role}", unknown("field", name, results.fields))
        needs: list[Need] = []
        observed: list[Need] = []
        for task in tasks:
            self._require_fields(task)
            needs += task.needs
            if all(self._present(need.field) for need in task.record_needs):
                observed += task.record_needs
        self._selected_rows = rows_by_field([*needs, *observed])
        self._other_rows = rows_by_field(observed)
        self._bindings = {role: self._bind(role) for role in self._selected_rows}

    @property
    def reads_unselected_steps(self) -> bool:
        return bool(self._other_rows)

    def blocks(self, steps: range, selected: bool, block_steps: int | None) -> Iterator[Block]:
        rows = self._selected_rows if selected else self._other_rows
        by_name = rows_by_field(Need(self._bindings[role].name, rows[role]) for role in rows)
        size = block_steps or self._steps_that_fit(by_name)
        for first in range(0, len(steps), size):
            part = steps[first : first + size]
            values = self._results.read(part, by_name)
            fields = {}
            for role in rows:
                name, scale = self._bindings[role]
                fields[role] = FieldBlock(by_name[name], self._unpadded(role, values[name]), scale)
            yield Block(part, fields)

    def _steps_that_fit(self, rows: dict[str, Ints]) -> int:
        numbers = sum(len(rows[name]) * self._results.fields[name].width for name in rows)
        return int(np.clip(_BLOCK_BYTES // (8 * max(numbers, 1)), 1, _MOST_BLOCK_STEPS))

    def _name_and_sign(self, role: str) -> tuple[str, float]:
        name = self._source.fields.get(role, role)
        if name.startswith("-") and name not in self._results.fields:
            return name[1:], -1.0
        return name, 1.0

    def _present(self, role: str) -> bool:
        return self._name_and_sign(role)[0] in self._results.fields

    def _require_fields(self, task: Task) -> None:
        for need in task.needs:
            if not self._present(need.field):
                raise InputError(
                    f"{self._results.source}: the {task.check} check needs the field "
                    f"'{need.field}', and the fields here are: {listed(self._results.fields, 60)}. "
                    "Give its name under [results.fields], or leave the check out with "
                    "[select] checks."
                )

    def _bind(self, role: str) -> _Binding:
        name, sign = self._name_and_sign(role)
        if role not in ROLES:
            return _Binding(name, sign)
        kind, force_power, length_power, _ = ROLES[role]
        location = "point" if kind == "vector" else "cell"
        field = self._results.fields[name]
        if field.location != location or field.width not in (2, 3):
            meaning = "x and y" if location == "point" else "ends i and j"
            raise InputError(
                f"{self._results.source}: '{name}' has {field.width} per {field.location}, and "
                f"{role} needs 2 values per {location}, for {meaning}. Export it so, or name "
                "another field under [results.fields]."
            )
        if force_power and self._source.force_unit is None:
            raise CaseError("results", '`force_unit` is missing. Add it, like force_unit = "kN".')
        force_unit = self._source.force_unit or 1.0
        return _Binding(
            name, sign * force_unit**force_power * self._source.length_unit**length_power
        )

    def _unpadded(self, role: str, values: Floats) -> Floats:
        """Drop the zero with which VTK formats pad a pair to a vector."""
        if role not in ROLES or values.shape[2] == 2:
            return values
        if (np.abs(values[..., 2]) > 0).any() and ROLES[role].kind == "beam":
            raise InputError(
                f"{self._results.source}: '{self._bindings[role].name}' has 3 values per cell, "
                f"and {role} needs 2, for ends i and j. Export it so."
            )
        return values[..., :2]
