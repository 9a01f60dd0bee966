"""Watches the data that a task reads, so that no check can pass on NaN or unrecorded zeros."""

from collections.abc import Collection, Sequence

import numpy as np

from postproc.array_types import Floats, Ints
from postproc.doubt import Doubt
from postproc.engine.task import Observer, call
from postproc.errors import counted
from postproc.language import tr
from postproc.results.block import Block, Need
from postproc.structure.model import Structure


class Audit:
    def __init__(self, needs: Sequence[Need], truly_zero: Collection[str]) -> None:
        self._needs, self._fields = needs, {need.field for need in needs}
        self._any_silent = True
        # For each need, the rows that have held nothing but zeros.
        self._silent = [None if need.field in truly_zero else need.rows for need in needs]
        self._first_gap: dict[str, tuple[int, int]] = {}  # field -> step, row
        self.steps_with_gaps = 0

    @property
    def sound(self) -> bool:
        return not self._first_gap and not self._fields_of_zeros()

    def watch(self, block: Block) -> None:
        if self._any_silent:
            for index, (need, rows) in enumerate(zip(self._needs, self._silent, strict=True)):
                if rows is not None and len(rows):
                    left = block.fields[need.field].silent(rows)
                    # A fixed node stays put, so of displacements only the whole field tells.
                    moved = need.field == "displacement" and len(left) < len(rows)
                    self._silent[index] = left[:0] if moved else left
            self._any_silent = any(rows is not None and len(rows) for rows in self._silent)
        if any(block.fields[name].absent is not None for name in self._fields):
            self._note_gaps(block)

    def _note_gaps(self, block: Block) -> None:
        gaps = np.zeros(len(block.steps), bool)
        for need in self._needs:
            field = block.fields[need.field]
            if field.absent is None:
                continue
            absent = field.absent[:, field.columns(need.rows)]
            if absent.any():
                step, column = np.argwhere(absent)[0]
                self._first_gap.setdefault(need.field, (block.steps[step], need.rows[column]))
                gaps |= absent.any(axis=1)
        self.steps_with_gaps += int(gaps.sum())

    def doubts(self, structure: Structure, times: Floats) -> list[Doubt]:
        found, mesh = [], structure.mesh
        for name, (step, row) in self._first_gap.items():
            on_points = structure.catalog.on_points(name)
            found.append(
                tr(
                    "{name} is missing or not a number, first at {noun} {number}, time {time:.7g}.",
                    name=name,
                    noun=tr("node") if on_points else tr("element"),
                    number=(mesh.node_ids if on_points else mesh.element_ids)[row],
                    time=times[step],
                )
            )
        if found:
            steps = counted(self.steps_with_gaps, "step")
            found.append(tr("That leaves {steps} not fully checked.", steps=steps))
        zeros = (
            tr(
                "{name} is zero throughout, as if it was not recorded. If it truly is zero, list "
                "it in results.zero_fields.",
                name=name,
            )
            for name in self._fields_of_zeros()
            if name not in self._first_gap
        )
        return [Doubt("missing_values", t) for t in found] + [Doubt("zero_field", t) for t in zeros]

    def cells_of_zeros(self, structure: Structure) -> Ints:
        """Those that hold only zeros, among others that do not."""
        silent, loaded = [np.empty(0, np.int64)], [structure.cells_in_joints]
        for need, rows in zip(self._needs, self._silent, strict=True):
            if rows is not None and not structure.catalog.on_points(need.field):
                silent.append(rows)
                loaded.append(np.setdiff1d(need.rows, rows) if len(rows) else need.rows)
        cells = np.concatenate(silent if self.sound else silent[:1])
        return np.setdiff1d(cells, np.concatenate(loaded)) if len(cells) else cells

    def _fields_of_zeros(self) -> list[str]:
        pairs = zip(self._needs, self._silent, strict=True)
        whole = (n.field for n, rows in pairs if rows is not None and len(rows) == len(n.rows))
        return list(dict.fromkeys(whole))


class AuditedObserver:
    def __init__(self, observer: Observer, truly_zero: Collection[str]) -> None:
        self.observer = observer
        self._audit = Audit(observer.record_needs, truly_zero)
        self._observed = False

    @property
    def sound(self) -> bool:
        return self._observed and self._audit.sound

    def feed(self, block: Block, others: Sequence["AuditedObserver"] = ()) -> None:
        if self.observer.record_needs and block.has(self.observer.record_needs):
            for one in (self, *others):
                one._audit.watch(block)
                one._observed = True
            call(self.observer.observe, block, [one.observer for one in others])
