"""Reads the fields that tasks ask for, in blocks of steps."""

import math
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from postproc.array_types import Floats, Ints
from postproc.case.catalog import Catalog
from postproc.engine.examiner import Examiner
from postproc.engine.task import Observer, Task
from postproc.errors import InputError
from postproc.language import tr
from postproc.results.base import Results
from postproc.results.block import Block, FieldBlock, Need, rows_by_field
from postproc.results.roles import ROLES

# Each task costs some Python for each block, so many tasks get larger blocks.
_LEAST_BYTES, _BYTES_PER_TASK, _MOST_BYTES = 32 * 2**20, 2**19, 128 * 2**20
_MOST_BLOCK_STEPS = 2000
_ROWS_OF_A_LARGE_STEP = 8000
# Glances grow sparser, up to a prime stride that no usual period of a load is a multiple of.
_STEPS_PER_STRIDE, _LONGEST_STRIDE = 8, 17
_MOST_STAGES = 10  # whose first and last steps are glanced at too


class Feed:
    def __init__(
        self,
        results: Results,
        catalog: Catalog,
        tasks: Sequence[Task],
        observers: Sequence[Observer],
        examiners: Sequence[Examiner],
        set_aside: Callable[[InputError], None],
        overhead: float,
    ) -> None:
        """`overhead` is the Python that a block costs, as `Task` counts it."""
        self._set_aside = set_aside
        self._results = results
        self._catalog = catalog
        self._block_bytes = int(min(max(overhead * _BYTES_PER_TASK, _LEAST_BYTES), _MOST_BYTES))
        needs: list[Need] = []
        observed: list[Need] = []
        for task in tasks:
            for need in task.needs:
                catalog.require(need.field, task.check)
            needs += task.needs
        for observer in observers:
            if all(catalog.has(need.field) for need in observer.record_needs):
                observed += observer.record_needs
        self._relied_on = {need.field for need in (*needs, *observed)}
        observed += [need for e in examiners if not e.glances for need in e.record_needs]
        self._at_every_step = {
            selected: {catalog.name(need.field) for need in own}
            for selected, own in ((True, [*needs, *observed]), (False, observed))
        }
        observed += [need for e in examiners if e.glances for need in e.record_needs]
        self._selected_rows = rows_by_field([*needs, *observed])
        self._other_rows = rows_by_field(observed)
        self._layouts = {
            role: catalog.layout(role) for role in self._selected_rows if role in ROLES
        }
        self._precisions: dict[str, int] = {}  # the bytes of a value, of the fields read so far
        self._scales = {role: catalog.scale(role) for role in self._selected_rows}

    def reads(self, selected: bool) -> bool:
        return bool(self._selected_rows if selected else self._other_rows)

    @property
    def is_worth_reading_ahead(self) -> bool:
        """Large steps are read mostly outside Python, and small blocks leave room for another."""
        counts = [len(rows) for rows in self._selected_rows.values()]
        rows = sum(counts) if self._results.reads_in_bulk else max(counts, default=0)
        return rows >= _ROWS_OF_A_LARGE_STEP and self._block_bytes <= _MOST_BYTES / 2

    def blocks(
        self, steps: range, selected: bool, block_steps: int | None
    ) -> Generator[Block, None, None]:
        rows = self._selected_rows if selected else self._other_rows
        names = {role: self._catalog.name(role) for role in rows}
        by_name = rows_by_field(Need(names[role], rows[role]) for role in rows)
        whole = {n: own for n, own in by_name.items() if n in self._at_every_step[selected]}
        glanced = {name: own for name, own in by_name.items() if name not in whole}
        while steps:
            size = block_steps or self._steps_that_fit(by_name)
            part, steps = steps[:size], steps[size:]
            glances = self._glances(part)
            values = self._results.read(part, whole) if whole else {}
            values |= self._read_at(part, glances, glanced) if glanced else {}
            self._precisions |= {name: own.itemsize for name, own in values.items()}
            fields = {
                role: FieldBlock(
                    by_name[name],
                    self._usable(role, np.ascontiguousarray(values[name])),
                    self._scales[role],
                )
                for role, name in names.items()
            }
            for role in self._relied_on & fields.keys():
                _ = fields[role].absent  # while it is fresh in the cache, and off the checks' way
            yield Block(part, fields, glances=glances)
            del values, fields

    def _glances(self, steps: range) -> tuple[int, ...]:
        results = self._results
        bounds = {stage.steps.start - k for stage in results.stages[1:_MOST_STAGES] for k in (0, 1)}
        bounds |= set() if results.growing else {len(results.times) - 1}
        return tuple(
            place
            for place, step in enumerate(steps)
            if step in bounds or step % min(1 + step // _STEPS_PER_STRIDE, _LONGEST_STRIDE) == 0
        )

    def _read_at(
        self, steps: range, places: Sequence[int], rows: dict[str, Ints]
    ) -> dict[str, Floats]:
        fields = self._results.fields
        values = {n: np.full((len(steps), len(rows[n]), fields[n].width), np.nan) for n in rows}
        for place in places:
            for name, read in self._results.read(steps[place : place + 1], rows).items():
                values[name][place] = read[0]
        return values

    def _steps_that_fit(self, rows: dict[str, Ints]) -> int:
        fields, precisions = self._results.fields, self._precisions
        size = sum(len(rows[name]) * fields[name].width * precisions.get(name, 8) for name in rows)
        return int(min(max(self._block_bytes // max(size, 1), 1), _MOST_BLOCK_STEPS))

    def _usable(self, role: str, values: Floats) -> Floats:
        try:
            return self._vetted(role, values)
        except InputError as error:
            if role in self._relied_on:
                raise
            self._set_aside(error)
        return np.full((*values.shape[:2], math.prod(self._layouts[role])), np.nan)

    def _vetted(self, role: str, values: Floats) -> Floats:
        """Refuse values that are not laid out as their number suggested, and drop padding."""
        if role not in self._layouts:
            return values
        samples, components = self._layouts[role]
        field = f"{self._results.source}: '{self._catalog.name(role)}'"
        if values.shape[2] > samples * components:
            if (np.abs(values[..., 2]) > 0).any():
                raise InputError(
                    "{field} has 3 values per cell, and {role} needs 2{meaning}. Export it so.",
                    field=field,
                    role=role,
                    meaning=tr(", for ends i and j") if ROLES[role].kind == "beam" else "",
                )
            return np.ascontiguousarray(values[..., :2])
        if components == 9:
            tensors = np.nan_to_num(values[-1].reshape(-1, 3, 3), posinf=0, neginf=0)
            lopsided = np.abs(tensors - tensors.swapaxes(1, 2)).max(initial=0)
            if lopsided > 1e-3 * np.abs(tensors).max(initial=0):
                raise InputError(
                    "{field} has nine values that are not a symmetric tensor. Export xx yy xy, or "
                    "xx yy zz xy yz zx.",
                    field=field,
                )
        return values


def read_ahead(blocks: Iterator[Block]) -> Generator[Block, None, None]:
    """Reads each block while the one before it is checked."""
    with ThreadPoolExecutor(1) as reader:
        coming = reader.submit(next, blocks, None)
        while (block := coming.result()) is not None:
            coming = reader.submit(next, blocks, None)
            yield block
