"""Watches the data that a task reads, so that no check can pass on NaN or unrecorded zeros."""

from collections.abc import Collection, Sequence

import numpy as np

from postproc.array_types import Floats
from postproc.engine.task import Observer
from postproc.errors import counted
from postproc.language import say
from postproc.results.block import Block, Need
from postproc.structure.model import Structure


class Audit:
    def __init__(self, needs: Sequence[Need], truly_zero: Collection[str]) -> None:
        self._needs = needs
        self._only_zeros = {index for index, n in enumerate(needs) if n.field not in truly_zero}
        self._first_gap: dict[str, tuple[int, int]] = {}  # field -> step, row
        self.steps_with_gaps = 0

    @property
    def sound(self) -> bool:
        return not self._first_gap and not self._only_zeros

    def watch(self, block: Block) -> None:
        gaps = np.zeros(len(block.steps), bool)
        for index, need in enumerate(self._needs):
            field = block.fields[need.field]
            if index in self._only_zeros and field.nonzero[field.columns(need.rows)].any():
                self._only_zeros.remove(index)
            if field.absent is None:
                continue
            absent = field.absent[:, field.columns(need.rows)]
            if absent.any():
                step, column = np.argwhere(absent)[0]
                self._first_gap.setdefault(need.field, (block.steps[step], need.rows[column]))
                gaps |= absent.any(axis=1)
        self.steps_with_gaps += int(gaps.sum())

    def findings(self, structure: Structure, times: Floats) -> list[str]:
        found, mesh = [], structure.mesh
        for name, (step, row) in self._first_gap.items():
            on_points = structure.catalog.on_points(name)
            number, time = (mesh.node_ids if on_points else mesh.element_ids)[row], times[step]
            found.append(
                say(
                    f"{name} is missing or not a number, first at "
                    f"{'node' if on_points else 'element'} {number}, time {time:.7g}.",
                    f"{name} が欠損しているか数値ではありません"
                    f"（最初は{'節点' if on_points else '要素'} {number}、時刻 {time:.7g}）。",
                )
            )
        if found:
            found.append(
                say(
                    f"That leaves {counted(self.steps_with_gaps, 'step')} not fully checked.",
                    f"{self.steps_with_gaps} ステップの照査が未完了です。",
                )
            )
        for name in dict.fromkeys(self._needs[index].field for index in sorted(self._only_zeros)):
            if name not in self._first_gap:
                found.append(
                    say(
                        f"{name} is zero throughout, as if it was not recorded. "
                        "If it truly is zero, list it in results.zero_fields.",
                        f"{name} が常にゼロで、出力されていない可能性があります。"
                        "実際にゼロであれば results.zero_fields に記載してください。",
                    )
                )
        return found


class AuditedObserver:
    def __init__(self, observer: Observer, truly_zero: Collection[str]) -> None:
        self.observer = observer
        self._audit = Audit(observer.record_needs, truly_zero)
        self._observed = False

    @property
    def sound(self) -> bool:
        return self._observed and self._audit.sound

    def feed(self, block: Block) -> None:
        if self.observer.record_needs and block.has(self.observer.record_needs):
            self._audit.watch(block)
            self.observer.observe(block)
            self._observed = True
