"""Collects a run's doubts, and settles each against the case's acceptances."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from postproc.case.acceptance import Acceptance, accepting_lines, selector
from postproc.doubt import Doubt
from postproc.errors import at, listed
from postproc.language import joined, tr
from postproc.structure.model import Structure
from postproc.structure.naming import named_cells

_MOST_LISTED = 200  # elements, in the lines to paste


class Acceptances:
    def __init__(self, tables: Sequence[Acceptance], structure: Structure) -> None:
        self.tables, self.structure, mesh = tables, structure, structure.mesh
        places = (f"accept[{number}]" for number in range(1, len(tables) + 1))
        cells = (named_cells(mesh, *pair) for pair in zip(tables, places, strict=True))
        self.elements = [None if c is None else set(mesh.element_ids[c].tolist()) for c in cells]


class Ledger:
    """For one report."""

    def __init__(self, acceptances: Acceptances) -> None:
        self._acceptances, self._structure = acceptances, acceptances.structure
        self._doubts: dict[tuple[object, ...], list[Doubt]] = {}
        self._used: set[tuple[int, str | None]] = set()

    def enter(
        self, doubts: Iterable[Doubt], target: str | None = None, of_row: bool = False
    ) -> list[Doubt]:
        """Returns those that stay open."""
        still_open = []
        for raised in doubts:
            doubt = replace(raised, target=raised.target or target, of_row=of_row)
            for part in self._settled(doubt):
                self._file(part)
                still_open += [part] * (part.accepted is None)
        return still_open

    def enter_if_accepted(self, doubts: Iterable[Doubt]) -> list[Doubt]:
        """Returns the others, which then do not count."""
        parts = [part for doubt in doubts for part in self._settled(doubt)]
        for part in (part for part in parts if part.accepted):
            self._file(part)
        return [part for part in parts if not part.accepted]

    def doubts(self) -> tuple[Doubt, ...]:
        """One for each code and target."""
        return tuple(self._worded(alike) for alike in self._doubts.values())

    def unused(self) -> tuple[str, ...]:
        """A warning for each acceptance, or target of one, that matched nothing."""
        return tuple(
            tr(
                "[[accept]] number {number} ({about}) matches no doubt, and has no effect. Correct "
                "its code or its target, or remove it.",
                number=index + 1,
                about=listed(filter(None, (table.doubt, target))),
            )
            for index, table in enumerate(self._acceptances.tables)
            for target in table.target or (None,)
            if (index, target) not in self._used
        )

    def _file(self, doubt: Doubt) -> None:
        self._doubts.setdefault((doubt.code, doubt.target, doubt.accepted), []).append(doubt)

    def _settled(self, doubt: Doubt) -> list[Doubt]:
        """A doubt that lists its own elements may be accepted part by part."""
        parts, divisible = [], doubt.target is None and bool(doubt.elements)
        if doubt.target is not None and not doubt.elements:
            doubt = replace(doubt, elements=self._structure.elements_of(doubt.target))
        pairs = zip(self._acceptances.tables, self._acceptances.elements, strict=True)
        left = [doubt]
        for index, (table, named) in enumerate(pairs):
            if table.doubt != doubt.code:
                continue
            if named is None:
                whole = doubt.target in (table.target or (None,))
            else:
                whole = bool(doubt.elements) and named.issuperset(doubt.elements)
            if whole or (named and divisible and not named.isdisjoint(doubt.elements)):
                self._used.add((index, doubt.target if table.target else None))
                for rest in left:
                    taken = tuple(n for n in rest.elements if named is None or n in named)
                    if whole or taken:
                        parts.append(replace(rest, accepted=table.reason, elements=taken))
                    others = () if whole or not named else set(rest.elements) - named
                    left = [replace(rest, elements=tuple(sorted(others)))] if others else []
        return parts + left

    def _worded(self, alike: Sequence[Doubt]) -> Doubt:
        first, texts = alike[0], list(dict.fromkeys(doubt.message for doubt in alike))
        about = "" if first.target is None else selector("target", [first.target])
        elements = first.elements
        if first.target is None and elements:
            elements = tuple(dict.fromkeys(n for doubt in alike for n in doubt.elements))
            texts, about = [with_elements(replace(first, elements=elements))], self._about(elements)
        evidence = joined(texts)
        message = at(first.target, evidence)
        if first.accepted is None:
            lines = accepting_lines(first.code, about)
            message = joined([message, tr("To accept it, add to the case:"), lines], "\n", "\n")
        of_row = all(doubt.of_row for doubt in alike)
        worded = {"message": message, "evidence": evidence, "selector": about}
        return replace(first, elements=elements, of_row=of_row, **worded)  # type: ignore[arg-type]

    def _about(self, elements: Sequence[int]) -> str:
        mesh = self._structure.mesh
        doubted = np.isin(mesh.element_ids, elements)
        groups, left = [], doubted.copy()
        for name, rows in sorted(mesh.groups.items(), key=lambda group: -len(group[1])):
            if doubted[rows].all() and left[rows].any():
                groups.append(name)
                left[rows] = False
        if not left.any():
            return selector("group", groups)
        return selector("elements", elements) if len(elements) <= _MOST_LISTED else ""


def with_elements(doubt: Doubt) -> str:
    """Its message, after the elements that it is about if it has no target."""
    if doubt.target is not None or not doubt.elements:
        return at(doubt.target, doubt.message)
    count, numbers = len(doubt.elements), listed(doubt.elements, 8)
    return at(
        tr("Elements {numbers} ({count:,} in all)", numbers=numbers, count=count), doubt.message
    )
