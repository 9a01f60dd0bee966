"""One walk through a .fil file: its mesh, its sets, and where each increment begins."""

from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

import numpy as np

from postproc.plugin import CellBlock, Mesh, sheets, tr
from postproc_readers.fil.elements import Type, type_of
from postproc_readers.fil.records import Records
from postproc_readers.indexing.numbering import Numbering

ELEMENT, NODE, FREEDOMS, START, END = 1900, 1901, 1902, 2000, 2001
_MORE_NODES, _SET, _MORE_OF_SET, _LABEL = 1990, 1933, 1934, 1940
_MODEL = (ELEMENT, NODE, FREEDOMS, START, _MORE_NODES, _SET, _MORE_OF_SET, _LABEL)
_FIRST_OF_MODEL, _EIGENMODE = 1000, 1980


@dataclass
class Increment:
    start: int
    time: float
    step: int
    is_perturbation: bool
    keys: set[int] = field(default_factory=set)

    @property
    def is_mode(self) -> bool:
        return _EIGENMODE in self.keys


class Index:
    def __init__(self, records: Records) -> None:
        self.increments: list[Increment] = []
        self.freedoms: list[int] = []  # for each, its place from 1 among a node's values, or 0
        self._nodes: list[Any] = []
        self._elements: list[list[Any]] = []
        self._sets: list[list[Any]] = []
        self._labels: dict[str, str] = {}
        current: Increment | None = None
        self.lost = 0  # signs of an increment that has lost its start or its end
        for key, values, start in records.records(_MODEL):
            if key == START:
                self.lost += current is not None
                total, own, _, _, _, step, _, perturbed, *_ = values
                # The total time stands still in a perturbation step.
                current = Increment(start, total + own * bool(perturbed), step, bool(perturbed))
            elif key == END and current is not None:
                self.increments.append(current)
                current = None
            elif current is not None:
                current.keys.add(key)
            elif key < _FIRST_OF_MODEL:
                self.lost += 1
            elif not self.increments:
                self._add(key, list(values))
        self.cut = records.cut or current is not None

    def mesh(self) -> tuple[Mesh, list[Type], list[str]]:
        """With each cell's type, and the name of that."""
        numbers = np.array([node[0] for node in self._nodes], np.int64)
        # A node of a beam or a shell may go on with its normal.
        width = min(min((len(node) - 1 for node in self._nodes), default=3), 3)
        points = np.array([node[1 : 1 + width] for node in self._nodes], np.float64)
        nodes = Numbering(tr("node"), numbers)
        elements = sorted(self._elements, key=lambda element: (element[1], len(element)))
        blocks, types, names = [], [], []
        for (name, length), run in groupby(elements, lambda one: (_text(one[1:2]), len(one))):
            own = type_of(name, length - 2)
            table = np.array([element[2:] for element in run], np.int64)[:, own.corners]
            # A spring to the ground has a node 0.
            rows = nodes.find(table)[0] if own.kind == "vertex" else nodes.rows(table)
            blocks.append(CellBlock(own.kind, rows))
            types += [own] * len(rows)
            names += [name] * len(rows)
        element_numbers = np.array([element[0] for element in elements], np.int64)
        numbering, groups = Numbering(tr("element"), element_numbers), {}
        for label, *members in self._sets:
            rows, found = numbering.find(np.array(members, np.int64))
            name = _text([label])
            groups[self._labels.get(name, name)] = np.unique(rows[found])
        return Mesh(points, tuple(blocks), element_numbers, numbers, groups), types, names

    def _add(self, key: int, values: list[Any]) -> None:
        if key == NODE:
            self._nodes.append(values)
        elif key in (ELEMENT, _SET):
            (self._elements if key == ELEMENT else self._sets).append(values)
        elif key in (_MORE_NODES, _MORE_OF_SET):
            (self._elements if key == _MORE_NODES else self._sets)[-1] += values
        elif key == _LABEL:
            self._labels[str(values[0])] = _text(values[1:])
        elif key == FREEDOMS:
            self.freedoms = values[:6]


def _text(words: list[bytes]) -> str:
    try:
        return sheets.decode(b"".join(words)).strip()
    except UnicodeDecodeError:
        return b"".join(words).decode("latin-1").strip()
