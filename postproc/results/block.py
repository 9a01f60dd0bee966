"""Some consecutive steps of the fields that a run needs, handed out in N and mm."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from postproc.array_types import Flags, Floats, Ints
from postproc.results.usable import are_all_below, usable_rows

# No quantity is this large in any unit. Formats use such numbers to mark what was not written.
FILL_VALUE = 1e25

Value = TypeVar("Value")


class Need(NamedTuple):
    """Some rows of a field, which is named by its default name."""

    field: str
    rows: Ints


class Alike(NamedTuple):
    """Like members of beams, as (members, any)."""

    leading: Ints  # the very `cells` of the first
    cells: Ints
    nodes: Ints


@dataclass(frozen=True, eq=False)
class FieldBlock:
    rows: Ints  # ascending
    raw: Floats  # (steps, rows, width) as the reader gave them
    scale: float  # to N and mm, and to our signs

    @cached_property
    def absent(self) -> Flags | None:
        """Where a row holds no usable number, as (steps, rows); None if nowhere."""
        if are_all_below(self.raw.reshape(-1), FILL_VALUE):
            return None
        return np.asarray(~np.all(np.abs(self.raw) < FILL_VALUE, axis=2))

    def silent(self, rows: Ints) -> Ints:
        """Those of these rows that hold no number other than zero, at any step."""
        if self._loaded_at_last is None:
            return rows[:0]
        rows = rows[~self._loaded_at_last[self.columns(rows)]]
        if len(rows) and len(self.raw) > 1:
            rows = rows[~(np.abs(self.raw.take(self.columns(rows), axis=1)) > 0).any(axis=(0, 2))]
        return rows

    @cached_property
    def _loaded_at_last(self) -> Flags | None:
        """The last step settles nearly all rows; None if it does all."""
        loaded = np.asarray((np.abs(self.raw[-1]) > 0).any(axis=1))
        return None if loaded.all() else loaded

    def columns(self, rows: Ints) -> Ints:
        if len(self.rows) and self.rows[-1] == len(self.rows) - 1:
            return rows  # it holds every row
        return self.rows.searchsorted(rows)


@dataclass(frozen=True, eq=False)
class Block:
    steps: range
    fields: Mapping[str, FieldBlock]
    threads: int = 1  # that a task may use on it
    # What has been worked out from it, while the tasks of one target share it.
    memory: dict[object, Any] | None = None
    only_read: bool = False  # whoever has it changes nothing that is remembered
    # Places in `steps`. A field that is only glanced at holds no number at the others.
    glances: tuple[int, ...] = ()
    # Where there are several, a history has the steps of each in turn.
    alike: Alike | None = None

    @property
    def members(self) -> int:
        """How many share each history."""
        return 1 if self.alike is None else len(self.alike.cells)

    def own_steps(self, member: int) -> slice:
        """In such a history."""
        return slice(member * len(self.steps), (member + 1) * len(self.steps))

    @property
    def lent(self) -> "Block":
        """For one who changes nothing, and so needs no copies."""
        return self if self.only_read else replace(self, only_read=True)

    @property
    def alone(self) -> "Block":
        """For one of the members."""
        return self if self.alike is None else replace(self, alike=None, memory={})

    def recall(self, key: object, work_out: Callable[[], Value]) -> Value:
        if self.memory is None:
            return work_out()
        if key not in self.memory:
            self.memory[key] = work_out()
        return cast(Value, self.memory[key])

    def values(self, need: Need) -> Floats:
        """A new array of (steps, rows, width). Whatever is not a usable number is NaN."""
        return self._values(need, 0)

    def vectors(self, need: Need) -> Floats:
        """As `values`, with a zero z where they have none."""
        return self._values(need, 3)

    def _values(self, need: Need, least_width: int) -> Floats:
        raw, rows, scale = self.stored(need)
        return usable_rows(raw, rows, float(scale), FILL_VALUE, max(raw.shape[2], least_width))

    def stored(self, need: Need) -> tuple[Floats, Ints, float]:
        """With no copy, for a compiled loop: the array as read, the rows' places, the scale."""
        field = self.fields[need.field]
        return field.raw, field.columns(need.rows), field.scale

    def has(self, needs: Iterable[Need]) -> bool:
        return all(need.field in self.fields for need in needs)

    def single_step(self, index: int, needs: Iterable[Need]) -> "Block":
        """A small copy of one step, which can outlive this block."""
        return self.rows_at(index, rows_by_field(needs))

    def rows_at(self, index: int, wanted: Mapping[str, Ints]) -> "Block":
        """The same, from `rows_by_field`."""
        fields = {}
        for name, rows in wanted.items():
            field = self.fields[name]
            raw = field.raw[index : index + 1].take(field.columns(rows), axis=1)
            fields[name] = FieldBlock(rows, raw, field.scale)
        return Block(self.steps[index : index + 1], fields)

    @staticmethod
    def joined(blocks: Sequence["Block"]) -> "Block":
        """Some with the same rows as one, whose steps count from 0. It remembers."""
        fields = {
            name: replace(field, raw=np.concatenate([one.fields[name].raw for one in blocks]))
            for name, field in blocks[0].fields.items()
        }
        return Block(range(sum(len(one.steps) for one in blocks)), fields, memory={})


def rows_by_field(needs: Iterable[Need]) -> dict[str, Ints]:
    wanted: dict[str, list[Ints]] = {}
    for need in needs:
        wanted.setdefault(need.field, []).append(need.rows)
    return {name: _distinct(np.concatenate(rows)) for name, rows in wanted.items()}


def _distinct(rows: Ints) -> Ints:
    """As `np.unique`, which is several times slower."""
    rows = np.sort(rows.astype(np.int64, copy=False), kind="stable")
    return np.concatenate([rows[:1], rows[1:][rows[1:] != rows[:-1]]])
